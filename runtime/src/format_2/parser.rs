//! What every parser needs: ids, tokens, errors, and the functions that run an engine.

pub use alloc::vec::Vec;

use alloc::borrow::Cow;

pub use crate::driver::{explain, parse, recognize};
pub use crate::engines::{Sink, Stop};
pub use crate::error::{Error, ErrorKind, Examples};
pub use crate::id::{Context, Entry, Production, Terminal};
pub use crate::metadata::{Names, Shapes, Strings, TerminalSets};
pub use crate::tokens::{Token, TokenSource};

constructors! {
    Names;
    lists {
        with_closers(closers: u16);
    }
    values {
        with_tokens(tokens: Strings = Strings::new("", &[]));
        with_displays(displays: Strings = Strings::new("", &[]));
        with_phrases(phrases: Strings = Strings::new("", &[]));
        with_phrase_first_sets(phrase_first_sets: TerminalSets = TerminalSets::new(&[], &[]));
        with_phrase_predecessors(phrase_predecessors: TerminalSets = TerminalSets::new(&[], &[]));
        with_examples(examples: Examples = Examples::new());
    }
}

constructors! {
    Examples;
    lists {
        with_cores(cores: u32);
        with_terminals(terminals: u16);
        with_core_lists(core_lists: u32);
        with_core_list_ends(core_list_ends: u32);
    }
    values {
        with_details(details: Strings = Strings::new("", &[]));
        with_messages(messages: Strings = Strings::new("", &[]));
    }
}

constructors! {
    Shapes;
    lists {
        with_shape_rules(shape_rules: u32);
        with_roots(roots: u32);
        with_steps(steps: u64);
        with_step_starts(step_starts: u32);
        with_deferred_lengths(deferred_lengths: u32);
    }
    values {
        with_tokens(tokens: Strings = Strings::new("", &[]));
        with_rules(rules: Strings = Strings::new("", &[]));
        with_labels(labels: Strings = Strings::new("", &[]));
        with_shape_names(shape_names: Strings = Strings::new("", &[]));
    }
}

impl Strings {
    /// The strings of `text` that end at `ends`.
    #[inline]
    pub const fn new(text: &'static str, ends: &'static [u32]) -> Self {
        Self { text: Cow::Borrowed(text), ends: Cow::Borrowed(ends) }
    }
}

impl TerminalSets {
    /// The sets of `terminals` that end at `ends`.
    #[inline]
    pub const fn new(terminals: &'static [u16], ends: &'static [u32]) -> Self {
        Self { terminals: Cow::Borrowed(terminals), ends: Cow::Borrowed(ends) }
    }
}

impl Token {
    /// A token of the bytes from `start` to `end`.
    #[inline(always)]
    pub const fn new(terminal: Terminal, start: usize, end: usize) -> Self {
        Self { terminal, start, end }
    }
}

/// A limit that may be more than this target can count.
pub const fn saturated(limit: u64) -> usize {
    if limit > usize::MAX as u64 { usize::MAX } else { limit as usize }
}
