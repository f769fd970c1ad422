//! The lowered grammar: the only form of a grammar that the later stages read.
//!
//! Lowering resolves names to ids, instantiates templates, and replaces each group, option and
//! repetition by a *helper rule*. What remains is plain BNF with annotations. For example,
//!
//! ```text
//! token NUM = r"[0-9]+";
//! pub Row: Vec<&'input str> = "[" items:NUM* "]";
//! ```
//!
//! has five [`Token`]s ([`END`], [`INVALID`], `NUM`, `"["`, `"]"`), three [`Rule`]s and five
//! [`Alternative`]s, each with a [`Recipe`] for its value:
//!
//! ```text
//! rule   kind               parts          recipe
//! Row    Named              "[" NUM* "]"   Pass(Part(1))
//! NUM+   Helper(List)       NUM            List([Part(0)])
//!                           NUM+ NUM       Push(Part(0), Part(1))
//! NUM*   Helper(Optional)   ()             List([])
//!                           NUM+           Pass(Part(0))
//! ```
//!
//! A [`Grammar`] keeps the author's structure, which trees, actions and messages need. The parsing
//! algorithms run on a [`Bnf`], which is derived from the grammar and may have rules inlined.

mod annotation;
mod bnf;
mod example;
mod function;
mod generics;
mod layers;
mod lookahead;
mod machine;
mod order;
mod recursive;
mod rule;
mod settings;
mod test;
mod token;
mod unreached;
mod value;

pub use annotation::{
    AnnotatedAlternatives, Annotation, Annotations, HighlightClass, LabelPath, NodeAnnotation, OutlineKind,
    Visibility,
};
pub use bnf::{Bnf, Origin};
pub use example::{Example, ExampleEntries};
pub use function::{Kind, Scan};
pub use generics::{GenericParameter, Generics, Predicate};
pub use layers::Layers;
pub use lookahead::{GapForms, NextTokens};
pub use machine::{Machine, MachineTransition};
pub use order::{ChoiceForm, ChoiceRole, Preference, RuleOrder};
pub use recursive::{BodyId, NamedBody, Recursive, Special, empty_bodies, may_be_empty};
pub use rule::{Alternative, AlternativeId, HelperKind, NodePolicy, Part, Rule, RuleKind};
pub use settings::{Alphabet, ContextPassing, Conversion, Settings, UserContext};
pub use test::{Question, Test};
pub use token::{
    CloserPart, Delimited, Delivery, ExternalLexer, ExternalToken, ExternalValue, Indentation, Mode,
    ModeChange, ModeId, Token, TokenDefinition, Trailing, VariantField,
};
pub use value::{Action, Binding, Located, Recipe, ValueType};

use proc_macro2::TokenStream;

use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::theory::cfg::{RuleId, TerminalId};
use crate::theory::lr::{Associativity, LevelId};

/// The token for the end of the input. It has this id in every grammar.
pub const END: TerminalId = TerminalId(0);
/// The token for text that matches no other token. It has this id in every grammar.
pub const INVALID: TerminalId = TerminalId(1);

/// A grammar in BNF, with every name resolved to an id.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// The lines of the `//!` comments.
    pub docs: Vec<String>,
    /// The `#![..]` attributes, overridden by the caller's options.
    pub settings: Settings,
    /// The distinct `use` items, each from its keyword to its `;`.
    pub imports: Vec<TokenStream>,
    /// [`END`], [`INVALID`], and then the author's tokens in order of first appearance.
    pub tokens: IdVec<TerminalId, Token>,
    /// The further terminals into which `@adjacent` and `@new_line` split the tokens.
    pub gap_forms: GapForms,
    /// The lexer's modes. The first is `main`, in which lexing starts.
    pub modes: IdVec<ModeId, Mode>,
    /// The `indentation { }` block.
    pub indentation: Option<Indentation>,
    /// The `extern tokens { }` block. If it is present, the caller supplies the lexer and no token
    /// has a pattern.
    pub external_lexer: Option<ExternalLexer>,
    /// The precedence levels, from the loosest binding to the tightest.
    pub levels: IdVec<LevelId, PrecedenceLevel>,
    /// The author's rules in order of declaration, and then template instances and helper rules. A
    /// template itself is not a rule.
    pub rules: IdVec<RuleId, Rule>,
    /// The alternatives of all rules. Those of one rule need not be adjacent.
    pub alternatives: IdVec<AlternativeId, Alternative>,
    /// The productions of the rules with precedence by alternative. Planning adds these; lowering never does.
    pub layers: Layers,
    /// The entry rules (start symbols). There is at least one.
    pub entries: Vec<RuleId>,
    /// The `automaton { }` or `pushdown { }` block, if the rules were derived from such a block.
    pub machine: Option<Machine>,
    /// The lines of the `messages` blocks.
    pub examples: Vec<Example>,
    /// The editor attributes.
    pub annotations: Annotations,
}

/// A name that the author wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The identifier, without any `r#`.
    pub text: String,
    /// Where the name is written.
    pub span: Span,
}

/// A line of the `precedence` block, such as `left "+" "-";`.
///
/// The line's tokens are not listed here: each refers to its level through [`Token::level`].
#[derive(Clone, Debug)]
pub struct PrecedenceLevel {
    /// How a shift/reduce conflict is resolved when the token and the production both have this level.
    pub associativity: Associativity,
    /// The members of the line that are not tokens, such as `NEG` in `right NEG;`. They exist so
    /// that `#[prec(..)]` can name the level.
    pub markers: Vec<Name>,
    /// The whole line.
    pub span: Span,
}
