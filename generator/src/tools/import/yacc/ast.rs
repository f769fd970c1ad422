//! What a yacc file says, less its C code.

use std::collections::BTreeMap;

use super::problem::{Caution, Problem};
use crate::base::source::Span;
use crate::theory::lr::Associativity;

#[derive(Default)]
pub struct File<'a> {
    /// The comments at the very top, which often hold a licence.
    pub heading: Comments<'a>,
    pub tokens: Vec<Declaration<'a>>,
    pub levels: Vec<Level<'a>>,
    pub starts: Vec<Mention<'a>>,
    /// Each rule once, with the alternatives of all its definitions.
    pub rules: Vec<Rule<'a>>,
    /// `%glr-parser`.
    pub is_general: Option<Span>,
    /// For each kind of thing that does not carry over, where it stands.
    pub dropped: BTreeMap<Dropped<'a>, Vec<Span>>,
    pub cautions: Vec<Problem>,
}

/// Comments, each with its delimiters.
pub type Comments<'a> = Vec<&'a str>;

/// How a symbol is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling<'a> {
    Name(&'a str),
    Character(char),
    String(String),
}

#[derive(Clone)]
pub struct Mention<'a> {
    pub spelling: Spelling<'a>,
    pub span: Span,
}

/// A symbol of a `%token` line.
pub struct Declaration<'a> {
    pub token: Mention<'a>,
    pub alias: Option<Mention<'a>>,
    /// Whether the alias is marked for translation, or the token has a `<type>`.
    pub is_described: bool,
    /// Whether its number is 0.
    pub is_end: bool,
    pub comments: Comments<'a>,
}

pub struct Level<'a> {
    pub associativity: Associativity,
    pub members: Vec<Mention<'a>>,
    pub span: Span,
    pub comments: Comments<'a>,
}

pub struct Rule<'a> {
    pub name: &'a str,
    pub span: Span,
    pub alternatives: Vec<Alternative<'a>>,
    pub comments: Comments<'a>,
}

pub struct Alternative<'a> {
    pub parts: Vec<Part<'a>>,
    /// `%prec`.
    pub precedence: Option<Mention<'a>>,
    /// The `:` or `|` before it.
    pub opener: Span,
    pub comments: Comments<'a>,
}

pub enum Part<'a> {
    /// A symbol and its `[name]`.
    Symbol(Mention<'a>, Option<&'a str>),
    /// An action with more after it.
    Action(Span),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dropped<'a> {
    Action,
    /// The prologue or the epilogue.
    Code,
    Directive(&'a str),
    TokenNumber,
    UnusedToken,
    ErrorAlternative,
}

impl<'a> File<'a> {
    /// Every symbol of every alternative.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention<'a>> {
        self.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(Alternative::mentions)
    }

    pub fn drop(&mut self, kind: Dropped<'a>, span: Span) {
        self.dropped.entry(kind).or_default().push(span);
    }

    pub fn caution(&mut self, caution: Caution, span: Span) {
        self.cautions.push(Problem::Caution(caution, span));
    }
}

impl<'a> Alternative<'a> {
    pub fn mentions(&self) -> impl DoubleEndedIterator<Item = &Mention<'a>> {
        self.parts.iter().filter_map(|part| match part {
            Part::Symbol(mention, _) => Some(mention),
            Part::Action(_) => None,
        })
    }
}

impl Spelling<'_> {
    /// As a message shows it.
    pub fn show(&self) -> String {
        crate::base::diagnostic::abridged(&match self {
            Spelling::Name(name) => (*name).to_owned(),
            Spelling::Character(c) => format!("{c:?}"),
            Spelling::String(text) => format!("{text:?}"),
        })
    }
}
