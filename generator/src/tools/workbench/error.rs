//! Why the workbench has no result.

use std::fmt;

use crate::base::limits::Exceeded;

/// Why a method of [`Language`](super::Language) has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The grammar has errors, which are rendered here.
    Grammar(String),
    /// A construction would exceed a limit.
    Limit(Exceeded),
    /// Precedence resolves a conflict in the grammar of this name, so its rules alone may derive words
    /// that its parser rejects. See
    /// [`Language::ignore_precedence`](super::Language::ignore_precedence).
    Precedence(String),
    /// The operation needs a regular language, and the form of the rules does not show that the
    /// language is regular. The text gives the reason.
    NotRegular(String),
    /// The result may not be context-free, or cannot be written as a grammar. The text gives the
    /// reason.
    NotClosed(String),
    /// The operation does not fit its operands: for example, two grammars have tokens that no single
    /// lexer can serve. The text gives the reason.
    Incompatible(String),
    /// The parser rejects the given word, with this message.
    Rejected(String),
    /// Parsing a word would exceed a limit, which this message names.
    Parse(String),
    /// No sample of the requested kind was found. The text gives the reason.
    NoSample(String),
}

impl From<Exceeded> for Error {
    fn from(exceeded: Exceeded) -> Self {
        Error::Limit(exceeded)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Limit(exceeded) => exceeded.fmt(f),
            Error::Precedence(name) => write!(
                f,
                "precedence settles conflicts in {name}, which can remove words, and the result would not \
                 keep that; pass `--ignore-precedence` to go on with the rules alone"
            ),
            Error::Rejected(message) => write!(f, "the word is not in the language: {message}"),
            Error::Grammar(text)
            | Error::NotRegular(text)
            | Error::NotClosed(text)
            | Error::Incompatible(text)
            | Error::Parse(text)
            | Error::NoSample(text) => f.write_str(text.trim_end()),
        }
    }
}

impl std::error::Error for Error {}
