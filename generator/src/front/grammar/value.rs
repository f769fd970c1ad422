//! The values that `parse` builds, and how each alternative makes its own.

use proc_macro2::{Delimiter, Ident, TokenStream};

/// The Rust type of a symbol's value.
#[derive(Clone, Debug)]
pub enum ValueType {
    /// `&'input str`, or `&'input [u8]`: a token, or a rule with no type.
    Text,
    /// `Range<usize>`: the value of `@`.
    Span,
    /// What the author wrote. A template's parameter has become [`ValueType::Spliced`].
    Rust(TokenStream),
    /// The author's type with holes: the pieces, side by side, spell one type.
    Spliced(Vec<ValueType>),
    /// A piece of [`ValueType::Spliced`] in brackets, since no other piece can hold just one.
    Bracketed(Delimiter, Box<ValueType>),
    /// `X?`.
    Option(Box<ValueType>),
    /// A repetition or a separated list.
    Vec(Box<ValueType>),
    /// A group with several values, or with none `()`.
    Tuple(Vec<ValueType>),
}

/// How an alternative makes its value.
#[derive(Clone, Debug)]
pub enum Recipe {
    /// This value as it is.
    Pass(Binding),
    /// The text that the alternative covers.
    Text,
    /// A tuple of these, or with none `()`.
    Tuple(Vec<Binding>),
    /// `None`.
    None,
    /// `Some` of this.
    Some(Binding),
    /// A new list of these, which may be none.
    List(Vec<Binding>),
    /// The first, a list, with the second pushed.
    Push(Binding, Binding),
    /// The first, a list, with the second, a list, appended.
    Append(Binding, Binding),
    /// The author's code.
    Action(Action),
}

/// A value that an alternative can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// That of the part at this position.
    Part(usize),
    /// `@`, which is no part: the span of the whole alternative.
    Span,
}

/// `=> { .. }`
#[derive(Clone, Debug)]
pub struct Action {
    /// The variables, one for each label of the alternative.
    pub parameters: Vec<(Ident, Binding)>,
    /// The block, with its braces. From a macro, it keeps the author's spans.
    pub body: TokenStream,
    /// Whether it can fail: it holds a `?` or a `return` outside any closure or nested item.
    /// Its `return` then takes a `Result`.
    pub fallible: bool,
}
