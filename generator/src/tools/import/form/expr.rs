//! The expressions of the intermediate form. They hold no parentheses: the writer adds those that
//! Keller's operators need.

use super::{Alternative, Attribute, Piece};
use crate::base::source::Span;

/// The body of a rule or a token, a piece of a body, or an argument of an attribute.
#[derive(Clone, Debug)]
pub enum Expr {
    /// Text that is written as it is and never needs parentheses: a name, a keyword, a number, a
    /// location such as `@<`, a test such as `@end` or `!NAME`, or Rust in an attribute.
    Word(Piece),
    /// `"text"`. The piece holds the characters to match, with no escapes.
    Literal {
        text: Piece,
        ignores_case: bool,
    },
    /// `r"pattern"`. The piece is in the syntax of the `regex` crate.
    Pattern {
        source: Piece,
        ignores_case: bool,
    },
    /// `Template<A, B>`.
    Instance(Piece, Vec<Expr>),
    /// `a b c`, or with no items `()`. A sequence inside another one becomes a group.
    Sequence(Vec<Expr>),
    /// `a | b`.
    Choice(Vec<Expr>),
    /// `(a | b)`, always in parentheses. Its alternatives may have attributes, but no comments.
    Group(Vec<Alternative>),
    /// `label:a`. The label may also be `mut x` or `(x, y)`.
    Labelled(Piece, Box<Expr>),
    /// `#[attribute] a`, as an item of a sequence.
    Attributed(Attribute, Box<Expr>),
    Repeat(Box<Expr>, Count),
    /// `item ++ separator`, or `item ** separator` if it may be empty.
    List {
        item: Box<Expr>,
        separator: Box<Expr>,
        may_be_empty: bool,
    },
    /// Operands with `-`, `&` or `..` between them.
    Infix(&'static str, Vec<Expr>),
}

/// The bounds of a repetition. A `max` of `None` is unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: usize,
    pub max: Option<usize>,
}

impl Count {
    pub const OPTIONAL: Self = Self { min: 0, max: Some(1) };
    pub const ANY: Self = Self { min: 0, max: None };
    pub const SOME: Self = Self { min: 1, max: None };
    pub const NEVER: Self = Self { min: 0, max: Some(0) };
}

impl Expr {
    pub fn word(text: impl Into<String>, origin: impl Into<Option<Span>>) -> Self {
        Self::Word(Piece::new(text, origin))
    }

    /// A literal in which letter case matters.
    pub fn literal(text: impl Into<String>, origin: impl Into<Option<Span>>) -> Self {
        Self::Literal { text: Piece::new(text, origin), ignores_case: false }
    }

    /// A pattern in which letter case matters.
    pub fn pattern(source: impl Into<String>, origin: impl Into<Option<Span>>) -> Self {
        Self::Pattern { source: Piece::new(source, origin), ignores_case: false }
    }

    /// The items one after the other. A single item is returned as it is, and an empty sequence
    /// translates `origin`, so that a message can point at an empty alternative.
    pub fn sequence(mut items: Vec<Expr>, origin: impl Into<Option<Span>>) -> Self {
        match items.len() {
            0 => Self::word("()", origin),
            1 => items.swap_remove(0),
            _ => Self::Sequence(items),
        }
    }

    pub fn labelled(self, label: Piece) -> Self {
        Self::Labelled(label, Box::new(self))
    }

    pub fn repeated(self, count: Count) -> Self {
        Self::Repeat(Box::new(self), count)
    }
}
