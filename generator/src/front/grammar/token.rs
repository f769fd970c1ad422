//! Tokens (terminals), and the lexer features that a grammar can declare: modes, delimited tokens,
//! indentation and external lexers.
//!
//! Tokens *compete* at a position of the input if the lexer tries all of them there. The longest
//! match wins (maximal munch).

use proc_macro2::{Ident, TokenStream};

use super::Name;
use super::{Grammar, Kind, Recursive, Scan, may_be_empty};
use crate::base::id::ids;
use crate::base::source::Span;
use crate::theory::cfg::TerminalId;
use crate::theory::lr::LevelId;
use crate::theory::regular::Regex;

ids! {
    /// An index into [`Grammar::modes`](super::Grammar::modes).
    pub struct ModeId;
}

/// A kind of token: declared with `token` or `skip`, or written as a literal or pattern in a rule.
///
/// Identical definitions are one token. After `token PLUS = "+";`, both `PLUS` and `"+"` in a rule
/// lower to the same [`TerminalId`]. A `fragment` is not a token: it is substituted into the tokens
/// that name it.
#[derive(Clone, Debug)]
pub struct Token {
    /// The declared name, or `None` if the token is only written as a literal or pattern.
    pub name: Option<Name>,
    /// How messages to the grammar's author show the token: its name, or else its literal or
    /// pattern as written, quotes included.
    pub spelling: String,
    /// `#[display("..")]`: how the generated parser's error messages name the token.
    pub display: Option<String>,
    /// The token's text, if its definition is a single literal such as `"if"` or `"if"i`.
    pub literal: Option<Vec<u8>>,
    /// What the token matches.
    pub definition: TokenDefinition,
    /// Whether the token is declared with `skip`, so that the parser never sees it.
    pub skipped: bool,
    /// `#[priority(n)]`, or 0. Among matches of equal length, the higher priority wins.
    pub priority: i32,
    /// Whether the token competes only where the parser can accept it. `#[contextual]` sets this,
    /// and `#![contextual]` sets it for every token that is not skipped.
    pub contextual: bool,
    /// `#[at_start]`: the token competes only at the start of the input.
    pub at_start: bool,
    /// The modes in which the token competes, sorted: the mode of its `mode M { }` block and those
    /// of `#[modes(..)]`, or with neither just `main`.
    pub modes: Vec<ModeId>,
    /// What a match of the token does to the lexer's stack of modes, in order.
    pub mode_changes: Vec<ModeChange>,
    /// What must, or must not, follow a match.
    pub trailing: Trailing,
    /// What the parser gets for a match.
    pub delivery: Delivery,
    /// The token that a line break after this token implies.
    pub implies: Option<TerminalId>,
    /// `#[kinds(..)]`: the tokens into which the token's function may turn it.
    pub kinds: Vec<Kind>,
    /// `#[classify(f)]`: the expression `f`, which the parser asks for one of `kinds`.
    pub classifier: Option<TokenStream>,
    /// The line of the `precedence` block that lists the token.
    pub level: Option<LevelId>,
    /// The lines of the token's doc comment.
    pub docs: Vec<String>,
    /// The name in the token's declaration, or the first use of an undeclared literal or pattern.
    pub span: Span,
}

/// The trailing context of a token. It is no part of the token, and does not count towards its length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trailing {
    /// `#[before(X)]`: the text after the match must begin with a string of `X`.
    pub before: Option<Regex>,
    /// `#[not_before(X)]`: the text after the match must not begin with a string of `X`.
    pub not_before: Option<Regex>,
}

/// What the parser gets for a match of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// The token itself.
    Itself,
    /// `#[kind(T)]`: the token `T`, whose own delivery is [`Delivery::Itself`].
    Kind(TerminalId),
    /// `#[more]`: nothing yet. The text becomes the beginning of the next token.
    More,
}

impl Trailing {
    /// Whether any text may follow.
    pub fn is_empty(&self) -> bool {
        self.before.is_none() && self.not_before.is_none()
    }
}

impl Token {
    /// Whether the token's pattern can match no text, which only a token with a mode command may.
    pub fn may_be_empty(&self) -> bool {
        let has_commands = !self.mode_changes.is_empty();
        matches!(&self.definition, TokenDefinition::Pattern(regex) if has_commands && may_be_empty(regex, &|_| false))
    }
}

impl Grammar {
    /// The token that the parser gets for a match of `token`, unless that has `#[more]`.
    pub fn kind_of(&self, token: TerminalId) -> Option<TerminalId> {
        match self.tokens[token].delivery {
            Delivery::Itself => Some(token),
            Delivery::Kind(kind) => Some(kind),
            Delivery::More => None,
        }
    }

    /// The tokens whose matches the parser gets as `kind`, in the order of their ids.
    pub fn tokens_of_kind(&self, kind: TerminalId) -> impl Iterator<Item = TerminalId> {
        self.tokens.ids().filter(move |&token| self.kind_of(token) == Some(kind))
    }

    /// Whether a line break can stand for `token`.
    pub fn is_implied(&self, token: TerminalId) -> bool {
        self.tokens.iter().any(|trigger| trigger.implies == Some(token))
    }

    /// The tokens that the parser can get with no text. A token may be listed more than once.
    pub fn textless_tokens(&self) -> Vec<TerminalId> {
        let of_lines = self.indentation.iter().flat_map(|block| [block.newline, block.indent, block.dedent]);
        let empty = self.tokens.entries().filter(|(_, token)| !token.skipped && token.may_be_empty());
        let implied = self.tokens.iter().filter_map(|token| token.implies);
        of_lines.chain(empty.filter_map(|(id, _)| self.kind_of(id))).chain(implied).collect()
    }
}

/// What a token matches. Each regular expression is over the grammar's [`Alphabet`](super::Alphabet), and
/// may have [`Special`](super::Special) letters.
#[derive(Clone, Debug)]
pub enum TokenDefinition {
    /// The token has no pattern, and the lexer produces it by other means: the end of the input,
    /// invalid text, the indent and dedent tokens, and a `token NAME;` that is the kind of another
    /// or is implied.
    Synthetic,
    /// The token matches a regular language, with every fragment substituted.
    Pattern(Regex),
    /// The token's body names a token or fragment that names itself.
    Recursive(Recursive),
    /// `opener .. closer`: the token runs from its opener to the first closer.
    Delimited(Delimited),
    /// `#[scan(..)]` or `#[scan_with(..)]`: where the regular expression wins, the author's function
    /// finds the token's end.
    Scanned(Regex, Scan),
    /// The token comes from the caller's lexer.
    External(ExternalToken),
}

/// A token that runs from its opener to the first closer. Only the opener, `before tag after`,
/// competes with other tokens.
///
/// The closer may repeat one labelled piece of the opener, the *tag*. Lua's long string,
/// `"[" eq:"="* "[" .. "]" eq "]"`, lowers to:
///
/// ```text
/// before: "["   tag: "="*   after: "["   closer: [Pattern("]"), Tag, Pattern("]")]
/// ```
#[derive(Clone, Debug)]
pub struct Delimited {
    /// The opener up to its tag, or the whole opener if it has no tag.
    pub before: Regex,
    /// The labelled piece of the opener.
    pub tag: Option<Regex>,
    /// The opener after its tag. Without a tag, it matches only the empty string.
    pub after: Regex,
    /// The parts of the closer, in order.
    pub closer: Vec<CloserPart>,
    /// `#[nested]`: each further opener inside the token needs a closer of its own.
    pub nested: bool,
    /// `#[ends_line]`: a closer counts only if a line break or the end of the input follows it.
    pub ends_line: bool,
}

/// One part of the closer of a [`Delimited`] token.
#[derive(Clone, Debug)]
pub enum CloserPart {
    /// Any string of this regular language.
    Pattern(Regex),
    /// Exactly the text that the opener's tag matched.
    Tag,
}

/// A lexer mode (a start condition, in lex). Only the tokens of the mode on top of the lexer's
/// stack compete. Each token lists its modes in [`Token::modes`].
#[derive(Clone, Debug)]
pub struct Mode {
    /// The mode's name.
    pub name: Name,
    /// `#[may_end]`: the input may end while the mode is pushed.
    pub may_end: bool,
}

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    /// `#[push(M)]`: enter mode `M`.
    Push(ModeId),
    /// `#[pop]`: return to the mode below.
    Pop,
    /// `#[switch(M)]`: replace the top mode by `M`.
    Switch(ModeId),
}

/// The block that makes the lexer turn indentation into tokens, as Python's does:
///
/// ```text
/// indentation { newline NEWLINE; indent INDENT; dedent DEDENT; brackets "(" ")", "[" "]"; }
/// ```
#[derive(Clone, Debug)]
pub struct Indentation {
    /// A token with a pattern, which the parser sees only at the end of a logical line.
    pub newline: TerminalId,
    /// The synthetic token that opens a more deeply indented block.
    pub indent: TerminalId,
    /// The synthetic token that closes an indented block.
    pub dedent: TerminalId,
    /// Pairs of an opening and a closing token, between which line breaks and indentation are ignored.
    pub brackets: Vec<(TerminalId, TerminalId)>,
    /// The whole block.
    pub span: Span,
}

/// `extern tokens Type { .. }`: the parser reads tokens that the caller's own lexer produces.
#[derive(Clone, Debug)]
pub struct ExternalLexer {
    /// The caller's token type, which may name `'input`. With `None`, Keller generates an enum.
    pub ty: Option<TokenStream>,
    /// The block's head, up to its `{`.
    pub span: Span,
}

/// How to recognise one token of an external lexer. It comes from a line of `extern tokens`:
/// `NAME;`, `"+" = Token::Plus;` or `NUM: i64 = Token::Number(n);`.
#[derive(Clone, Debug)]
pub struct ExternalToken {
    /// The Rust pattern that matches the token. `None` means the enum variant named after the token.
    pub pattern: Option<TokenStream>,
    /// With `None`, the token's value is `()`.
    pub value: Option<ExternalValue>,
}

/// The value of an external token.
#[derive(Clone, Debug)]
pub struct ExternalValue {
    /// The variables that the token's pattern binds. One variable is the value itself, and several form a tuple.
    pub variables: Vec<Ident>,
    pub ty: TokenStream,
    /// If the token has no pattern, the field of its variant that each variable is bound to.
    pub fields: Vec<VariantField>,
}

/// A field of an external token's variant: the `i64` of `NUM(i64);`, or the `x: i64` of `POINT { x: i64 };`.
#[derive(Clone, Debug)]
pub struct VariantField {
    /// `None` in a tuple variant.
    pub name: Option<Ident>,
    pub ty: TokenStream,
}
