//! The examples of `messages` blocks.

use crate::base::source::Span;

/// An invalid input, and the message for every input that fails alike: `"let = 1;" => "a name is missing";`.
#[derive(Clone, Debug)]
pub struct Example {
    /// The input. With `extern tokens`, it is the names of tokens between spaces.
    pub input: Vec<u8>,
    /// The message.
    pub message: String,
    /// `#[any_token]`: the message applies whatever token is found.
    pub any_token: bool,
    /// The entry rules from which the input is parsed.
    pub entries: ExampleEntries,
    /// The input's literal.
    pub span: Span,
}

/// The entry rules that an example is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExampleEntries {
    /// The block names the rule with this index in [`Grammar::entries`](super::Grammar::entries).
    One(usize),
    /// The block names no rule, so the example is for the entry rules that read furthest into it.
    All,
    /// The block names no rule, and the caller has kept only one of several entry rules. The example may
    /// be meant for another, so it is left out if it does not fit.
    Incomplete,
}
