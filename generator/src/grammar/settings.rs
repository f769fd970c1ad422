//! What a grammar's `#![..]` attributes say.

use proc_macro2::{Ident, TokenStream};

use crate::diagnostic::Lint;
use crate::limits::Limits;
use crate::source::Span;

/// The settings of a whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `#![engine(..)]`, and where it stands.
    pub engine: Option<(Engine, Span)>,
    /// `#![generate(..)]`. With none, every function that the grammar allows.
    pub functions: Option<Vec<(Function, Span)>>,
    /// `#![shape(..)]`. With none, the grammar's size decides.
    pub shape: Option<Shape>,
    /// `#![bytes]`.
    pub alphabet: Alphabet,
    /// `#![scannerless]`, and where it stands.
    pub scannerless: Option<Span>,
    /// `#![keep_bom]`.
    pub keep_bom: bool,
    /// `#![conflicts(yacc)]`: what precedence leaves goes to the shift, or the earlier alternative.
    pub yacc_defaults: bool,
    /// `#![context(name: Type)]`.
    pub context: Option<ContextParameter>,
    /// `#![limit(name = N)]`.
    pub limits: Limits,
    /// Each lint that is allowed, and the text in which it is: an item, or with `None` everything.
    pub allowed: Vec<(Lint, Option<Span>)>,
}

/// A way to recognise a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A minimal finite automaton.
    Dfa,
    /// Deterministic LR(1).
    Dpda,
    /// Generalised LR.
    Pda,
    /// Bit-parallel CYK.
    Cyk,
}

/// A function of a generated parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// `recognize`.
    Recognize,
    /// `parse`.
    Parse,
    /// `parse_tree`.
    ParseTree,
    /// `parse_recovering`.
    ParseRecovering,
    /// `parse_forest`.
    ParseForest,
    /// `tokens`, the iterator for highlighters.
    Tokens,
    /// `stream`, the push recognizer.
    Stream,
}

/// The form of the emitted hot path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The lexer and the parser as control flow.
    Direct,
    /// Compressed tables and the runtime's drivers.
    Tables,
}

/// What the input is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alphabet {
    /// `&str`: a pattern's letters are Unicode scalar values.
    #[default]
    Chars,
    /// `&[u8]`: a pattern's letters are bytes.
    Bytes,
}

/// The caller's value that every action gets as `name: &mut Type`.
#[derive(Clone, Debug)]
pub struct ContextParameter {
    /// Its name in the actions.
    pub name: Ident,
    /// Its type, which may name `'input` and other lifetimes.
    pub ty: TokenStream,
}

/// Gives an enum the words by which attributes and the command line name its variants.
macro_rules! named {
    ($kind:ident { $($variant:ident $name:literal),* $(,)? }) => {
        impl $kind {
            /// Every variant, in the order of the manual.
            pub const ALL: &[$kind] = &[$($kind::$variant),*];

            /// Its name in attributes.
            pub fn name(self) -> &'static str {
                match self { $($kind::$variant => $name,)* }
            }

            /// The variant of this [name](Self::name).
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.name() == name)
            }
        }
    };
}

named!(Engine { Dfa "dfa", Dpda "dpda", Pda "pda", Cyk "cyk" });
named!(Shape { Direct "direct", Tables "tables" });
named!(Function {
    Recognize "recognize",
    Parse "parse",
    ParseTree "parse_tree",
    ParseRecovering "parse_recovering",
    ParseForest "parse_forest",
    Tokens "tokens",
    Stream "stream",
});
named!(Lint {
    UnusedRule "unused_rule",
    UnusedToken "unused_token",
    UnusedPrecedence "unused_precedence",
    ShadowedToken "shadowed_token",
    UselessRule "useless_rule",
    EmptyLanguage "empty_language",
    Cycle "cycle",
    Conflict "conflict",
});
