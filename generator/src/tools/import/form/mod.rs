//! The intermediate form of every importer: a `.keller` file as a tree, with comments, in which each
//! piece may say where in the original it comes from.
//!
//! An importer decides what to say, and [`write`] decides how to spell it: quotes, parentheses, line
//! breaks and the source map. The syntax tree of `front` cannot serve, because it has no comments, and
//! its spans point into a text that does not exist yet.
//!
//! Attributes, blocks and statements are general, so new notation of those kinds needs no change here.

mod expr;
mod names;
mod spelling;
mod write;

pub use expr::{Count, Expr};
pub use names::{UniqueNames, identifier};
pub use spelling::{class, comment_lines, hex_escape};
pub use write::write;

use crate::base::source::{Source, Span};

/// Text that is written as it is: a name, a keyword, or a piece of Rust.
#[derive(Clone, Debug)]
pub struct Piece {
    pub text: String,
    /// The span of the original that the text translates. Messages about the text point there.
    pub origin: Option<Span>,
}

/// A line between items or between alternatives. The text has no `//` and no line break.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    /// An empty line. Several in a row count as one.
    Blank,
    Comment(String),
}

/// `#[name]` or `#[name(arguments)]`. In [`ItemKind::Setting`] it is written with `#!`.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: &'static str,
    pub arguments: Vec<Expr>,
    pub origin: Option<Span>,
}

/// An entry of a file or of a block.
#[derive(Clone, Debug)]
pub struct Item {
    /// The comments and empty lines before the item.
    pub lines: Vec<Line>,
    pub attributes: Vec<Attribute>,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// Nothing but the item's lines.
    Lines,
    /// `#![..]`.
    Setting(Attribute),
    /// Expressions with spaces between them and a `;` after them, as in `left "+" "-";`,
    /// `use std::fmt;` and `implied ";" after NAME;`.
    Statement(Vec<Expr>),
    /// `head { items }`, as in `precedence { .. }`, `mode M { .. }` and `extern tokens Type { .. }`.
    Block {
        head: Piece,
        items: Vec<Item>,
    },
    /// A line of `extern tokens`: `token: ty = pattern;`.
    External {
        token: Expr,
        ty: Option<Piece>,
        pattern: Option<Piece>,
    },
    Definition(Definition),
}

/// A rule or a token: `keyword name<parameters>: ty = alternatives;`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub role: Role,
    pub name: Piece,
    pub parameters: Vec<Piece>,
    pub ty: Option<Piece>,
    /// There is at least one.
    pub alternatives: Vec<Alternative>,
    /// Whether each alternative gets a line of its own, even if all would fit on one.
    pub is_vertical: bool,
}

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Rule,
    EntryRule,
    Token,
    Skip,
    Fragment,
}

/// `#[attributes] body -> Name => action // remark`.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// The comments on the lines above the alternative.
    pub lines: Vec<Line>,
    pub attributes: Vec<Attribute>,
    pub body: Expr,
    pub name: Option<Piece>,
    pub action: Option<Action>,
    /// The comment at the end of the alternative's line.
    pub remark: Option<String>,
}

/// `=> block`, or `=>? block` if the block gives a `Result`.
#[derive(Clone, Debug)]
pub struct Action {
    /// A Rust block, with its braces.
    pub block: Piece,
    pub gives_result: bool,
}

impl Piece {
    /// Text that translates `origin`, which may be a span or `None`.
    pub fn new(text: impl Into<String>, origin: impl Into<Option<Span>>) -> Self {
        Self { text: text.into(), origin: origin.into() }
    }
}

impl Line {
    /// The lines of a comment in the syntax of C, which is given with its delimiters.
    pub fn of_comment(comment: &str) -> impl Iterator<Item = Line> + use<> {
        comment_lines(comment).into_iter().map(Line::Comment)
    }

    /// The comment that names the original, and lists what the translation leaves out.
    pub fn provenance(original: &Source, omissions: &[String]) -> Vec<Line> {
        let name = original.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let first = format!("Imported from {name}{}", if omissions.is_empty() { "." } else { ", without:" });
        let rest = omissions.iter().map(|omission| format!("  {omission}"));
        std::iter::once(first).chain(rest).map(Line::Comment).collect()
    }
}

impl Attribute {
    pub fn new(name: &'static str, arguments: impl IntoIterator<Item = Expr>) -> Self {
        Self { name, arguments: arguments.into_iter().collect(), origin: None }
    }

    /// An attribute whose arguments are written as they are, such as `allow(conflict, unused_rule)`.
    pub fn with_words(name: &'static str, words: &[&str]) -> Self {
        Self::new(name, words.iter().map(|&word| Expr::word(word, None)))
    }

    /// The same attribute, as the translation of `origin`.
    pub fn at(self, origin: Span) -> Self {
        Self { origin: Some(origin), ..self }
    }
}

impl Item {
    /// An item with no comment and no attribute.
    pub fn new(kind: ItemKind) -> Self {
        Self { lines: Vec::new(), attributes: Vec::new(), kind }
    }

    /// Comments and empty lines that belong to no item.
    pub fn lines(lines: impl IntoIterator<Item = Line>) -> Self {
        Self { lines: lines.into_iter().collect(), ..Self::new(ItemKind::Lines) }
    }

    pub fn setting(attribute: Attribute) -> Self {
        Self::new(ItemKind::Setting(attribute))
    }
}

impl Definition {
    /// A definition with no parameters and no type.
    pub fn new(role: Role, name: Piece, alternatives: Vec<Alternative>) -> Self {
        Self { role, name, parameters: Vec::new(), ty: None, alternatives, is_vertical: false }
    }
}

impl Alternative {
    /// An alternative that has nothing but its body.
    pub fn new(body: Expr) -> Self {
        let (lines, attributes, name, action, remark) = Default::default();
        Self { lines, attributes, body, name, action, remark }
    }
}
