//! A grammar after lowering: names resolved, templates expanded, EBNF turned into helper rules.
//!
//! Every later stage reads this and nothing earlier.

mod bnf;
mod machine;
mod rule;
mod settings;
mod token;
mod value;

pub use bnf::{Bnf, Origin};
pub use machine::{Machine, Move};
pub use rule::{Alternative, AlternativeId, Helper, NodePolicy, Part, Rule, RuleKind};
pub use settings::{Alphabet, ContextParameter, Settings};
pub use token::{
    Closer, Definition, Delimited, External, ExternalLexer, Indentation, Mode, ModeChange, ModeId, Token,
};
pub use value::{Action, Binding, Recipe, ValueType};

use proc_macro2::TokenStream;

use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::theory::cfg::{RuleId, TerminalId};
use crate::theory::lr::{Associativity, LevelId};

/// The end of the input: the first token of every grammar.
pub const END: TerminalId = TerminalId(0);
/// Text that is no token: the second token of every grammar.
pub const INVALID: TerminalId = TerminalId(1);

/// A lowered grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// The lines of the `//!` comments.
    pub docs: Vec<String>,
    /// The `#![..]` attributes, after the caller's options.
    pub settings: Settings,
    /// The `use` items, each whole.
    pub imports: Vec<TokenStream>,
    /// [`END`], [`INVALID`], then the author's in order of first appearance.
    pub tokens: IdVec<TerminalId, Token>,
    /// The lexer's modes; the first is `main`.
    pub modes: IdVec<ModeId, Mode>,
    /// The `indentation { }` block.
    pub indentation: Option<Indentation>,
    /// The `extern tokens { }` block. With one, no token has a pattern.
    pub external: Option<ExternalLexer>,
    /// The precedence levels, loosest first.
    pub levels: IdVec<LevelId, PrecedenceLevel>,
    /// The author's rules in order, then template instances and helpers.
    pub rules: IdVec<RuleId, Rule>,
    /// Every rule's alternatives.
    pub alternatives: IdVec<AlternativeId, Alternative>,
    /// The entry rules, at least one.
    pub entries: Vec<RuleId>,
    /// The `automaton { }` or `pushdown { }` block from which the rules were derived.
    pub machine: Option<Machine>,
}

/// A name that the author wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Its text, without any `r#`.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// A line of the `precedence` block.
#[derive(Clone, Debug)]
pub struct PrecedenceLevel {
    /// How it settles a tie.
    pub associativity: Associativity,
    /// The names on the line that are no token, which serve `#[prec(..)]` alone.
    pub markers: Vec<Name>,
    /// The line.
    pub span: Span,
}
