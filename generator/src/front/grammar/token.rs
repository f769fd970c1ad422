//! Tokens and the lexer's declared features.

use proc_macro2::{Ident, TokenStream};

use super::Name;
use crate::base::id::ids;
use crate::base::source::Span;
use crate::theory::cfg::TerminalId;
use crate::theory::lr::LevelId;
use crate::theory::regular::Regex;

ids! {
    /// A mode of the lexer.
    pub struct ModeId;
}

/// A kind of token.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name, unless it only stands as a literal or pattern in rules.
    pub name: Option<Name>,
    /// How the author refers to it: its name, or its literal or pattern as written.
    pub spelling: String,
    /// `#[display("..")]`: what the author's users call it.
    pub display: Option<String>,
    /// The text, if it is one literal, case-insensitive or not.
    pub literal: Option<Vec<u8>>,
    /// What it matches.
    pub definition: Definition,
    /// Whether the parser passes over it.
    pub skipped: bool,
    /// `#[priority(n)]`, or 0.
    pub priority: i32,
    /// `#[contextual]`, or `#![contextual]` on a token that is not skipped.
    pub contextual: bool,
    /// `#[at_start]`: it competes only at the start of the input.
    pub at_start: bool,
    /// The modes in which it competes: that of its `mode M { }` block, `#[modes(..)]`, or `main`.
    pub modes: Vec<ModeId>,
    /// What matching it does to the stack of modes.
    pub mode_change: Option<ModeChange>,
    /// Its precedence.
    pub level: Option<LevelId>,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its declaration, or its first use.
    pub span: Span,
}

/// What a token matches. The letters of each pattern are those of the grammar's alphabet.
#[derive(Clone, Debug)]
pub enum Definition {
    /// No text: the end of the input, invalid text, and the indent and dedent tokens.
    Synthetic,
    /// A regular language.
    Pattern(Regex),
    /// `opener .. closer`.
    Delimited(Delimited),
    /// `#[scan(path)]`: where the pattern wins, `path(rest of the input, from the token's start)`
    /// gives the token's length as an `Option<usize>`.
    Scanned(Regex, TokenStream),
    /// A token of the caller's lexer.
    External(External),
}

/// A token that runs from its opener to the first closer: `"[" eq:"="* "[" .. "]" eq "]"`.
/// The opener, `before tag after`, is what competes with other tokens.
#[derive(Clone, Debug)]
pub struct Delimited {
    /// The opener up to its labelled piece, or all of it.
    pub before: Regex,
    /// The labelled piece.
    pub tag: Option<Regex>,
    /// The rest of the opener.
    pub after: Regex,
    /// The pieces of the closer.
    pub closer: Vec<Closer>,
    /// `#[nested]`: each further opener needs a closer of its own.
    pub nested: bool,
}

/// A piece of a closer.
#[derive(Clone, Debug)]
pub enum Closer {
    /// A regular language.
    Pattern(Regex),
    /// The text that the opener's labelled piece matched.
    Tag,
}

/// A set of tokens that compete with one another.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Its name.
    pub name: Name,
}

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    /// `#[push(M)]`.
    Push(ModeId),
    /// `#[pop]`.
    Pop,
    /// `#[switch(M)]`: replace the top.
    Switch(ModeId),
}

/// `indentation { newline NEWLINE; indent INDENT; dedent DEDENT; brackets "(" ")", "[" "]"; }`
#[derive(Clone, Debug)]
pub struct Indentation {
    /// A token with a pattern, which the parser sees only at the end of a logical line.
    pub newline: TerminalId,
    /// Declared by the block.
    pub indent: TerminalId,
    /// Declared by the block.
    pub dedent: TerminalId,
    /// Pairs of tokens between which lines and indentation do not count.
    pub brackets: Vec<(TerminalId, TerminalId)>,
    /// The block.
    pub span: Span,
}

/// `extern tokens Type { .. }`
#[derive(Clone, Debug)]
pub struct ExternalLexer {
    /// The caller's token type, which may name `'input`. With none, Keller generates an enum.
    pub ty: Option<TokenStream>,
    /// The block.
    pub span: Span,
}

/// A line of `extern tokens`: `NAME;`, `"+" = Token::Plus;` or `NUM: i64 = Token::Number(n);`.
#[derive(Clone, Debug)]
pub struct External {
    /// The Rust pattern. With none, the variant named after the token.
    pub pattern: Option<TokenStream>,
    /// The pattern's one variable and its type: the token's value. With none, that is `()`.
    pub value: Option<(Ident, TokenStream)>,
}
