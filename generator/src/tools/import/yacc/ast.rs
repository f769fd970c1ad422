//! The syntax tree of a yacc file, without its code.

use std::collections::BTreeMap;

use super::problem::{Problem, Warning};
use crate::base::source::Span;
use crate::theory::lr::Associativity;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// GNU Bison, which includes POSIX yacc.
    Bison,
    /// The dialect of the Rust library grmtools, with any of its kinds: `Grmtools`, `Original` and `Eco`.
    Grmtools,
}

#[derive(Default)]
pub struct File<'a> {
    /// The comments at the very top, which often hold a licence.
    pub heading: Comments<'a>,
    pub tokens: Vec<TokenDeclaration<'a>>,
    /// The precedence levels, from the loosest to the tightest.
    pub levels: Vec<PrecedenceLevel<'a>>,
    /// The symbols of the `%start` lines.
    pub starts: Vec<SymbolUse<'a>>,
    /// Each rule appears once, with the alternatives of all its definitions.
    pub rules: Vec<Rule<'a>>,
    /// The span of `%glr-parser`, if the file has that directive.
    pub glr_parser: Option<Span>,
    /// The tokens and strings of grmtools' `%epp` lines, which say what messages call a token.
    pub displays: Vec<(SymbolUse<'a>, String)>,
    /// The tokens of grmtools' `%implicit_tokens` lines, which may stand between any two others.
    pub implicit_tokens: Vec<SymbolUse<'a>>,
    /// The symbols of grmtools' `%expect-unused` lines.
    pub expected_unused: Vec<SymbolUse<'a>>,
    /// The spans of everything that does not carry over, by kind.
    pub dropped: BTreeMap<Dropped<'a>, Vec<Span>>,
    pub warnings: Vec<Problem>,
}

/// Comments, each with its delimiters.
pub type Comments<'a> = Vec<&'a str>;

/// How a symbol is written: `NAME`, `'c'` or `"text"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling<'a> {
    Name(&'a str),
    Character(char),
    String(String),
}

/// One occurrence of a symbol in the file.
#[derive(Clone)]
pub struct SymbolUse<'a> {
    pub spelling: Spelling<'a>,
    pub span: Span,
}

/// A symbol of a `%token` line.
pub struct TokenDeclaration<'a> {
    pub token: SymbolUse<'a>,
    /// The string after the name, as in `%token PLUS "+"`.
    pub alias: Option<SymbolUse<'a>>,
    /// Whether the token has a `<type>`, or its alias is marked for translation with `_(..)`. Either
    /// suggests that the alias describes the token to people, and is not the token's text.
    pub is_typed_or_translated: bool,
    /// Whether the token's number is 0, which makes it the end of the input.
    pub is_eof: bool,
    pub comments: Comments<'a>,
    pub grmtools: Option<GrmtoolsToken>,
}

/// What a grmtools grammar tells about a token, in place of Bison's alias.
pub struct GrmtoolsToken {
    /// The text that the generated lexer matches.
    pub text: String,
    /// Whether `text` is only the token's name, and the real pattern is most likely another.
    pub is_text_guessed: bool,
    /// What messages call the token, if that is not its text.
    pub display: Option<String>,
}

/// A line such as `%left '+' '-'`.
pub struct PrecedenceLevel<'a> {
    pub associativity: Associativity,
    pub members: Vec<SymbolUse<'a>>,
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
    /// The token after `%prec`.
    pub precedence: Option<SymbolUse<'a>>,
    /// The span of the `:` or `|` before the alternative. An empty alternative has no other span.
    pub opener: Span,
    pub comments: Comments<'a>,
}

pub enum Part<'a> {
    /// A symbol and its `[name]`.
    Symbol(SymbolUse<'a>, Option<&'a str>),
    /// A mid-rule action, by the span of its `{`. An action at the end of an alternative is not a part.
    Action(Span),
}

/// A kind of thing that the translation leaves out. The user's list of them is in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dropped<'a> {
    Action,
    /// The prologue or the epilogue.
    Code,
    /// The epilogue of a grmtools grammar.
    RustCode,
    /// The `-> Type` of a rule of grmtools.
    RuleType,
    Directive(&'a str),
    TokenNumber,
    UnusedToken,
    /// An alternative that uses yacc's `error` token.
    ErrorAlternative,
}

impl<'a> File<'a> {
    /// Every use of a symbol on the right-hand side of a rule.
    pub fn symbol_uses(&self) -> impl Iterator<Item = &SymbolUse<'a>> {
        self.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(Alternative::symbol_uses)
    }

    pub fn note_dropped(&mut self, kind: Dropped<'a>, span: Span) {
        self.dropped.entry(kind).or_default().push(span);
    }

    pub fn warn(&mut self, warning: Warning, span: Span) {
        self.warnings.push(Problem::Warning(warning, span));
    }
}

impl<'a> Alternative<'a> {
    pub fn symbol_uses(&self) -> impl DoubleEndedIterator<Item = &SymbolUse<'a>> {
        self.parts.iter().filter_map(|part| match part {
            Part::Symbol(symbol_use, _) => Some(symbol_use),
            Part::Action(_) => None,
        })
    }
}

impl Spelling<'_> {
    /// The spelling for a message, abridged if it is long.
    pub fn show(&self) -> String {
        crate::base::diagnostic::abridged(&match self {
            Spelling::Name(name) => (*name).to_owned(),
            Spelling::Character(c) => format!("{c:?}"),
            Spelling::String(text) => format!("{text:?}"),
        })
    }
}
