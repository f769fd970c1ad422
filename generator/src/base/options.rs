//! What a caller can decide about a grammar from outside it.

use std::collections::BTreeSet;

use crate::base::limits::{Limit, Limits};
use crate::base::named::named;

/// Choices that override a grammar's own `#![..]` attributes.
///
/// ```
/// use keller_generator::limits::Limit;
/// use keller_generator::options::{Engine, Options};
///
/// let options = Options::new().engine(Engine::Pda).start("Expr").limit(Limit::LrStates, 500_000);
/// assert_eq!(options.engine, Some(Engine::Pda));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Overrides `#![engine(..)]`.
    pub engine: Option<Engine>,
    /// Overrides `#![shape(..)]`.
    pub shape: Option<Shape>,
    /// Overrides `#![generate(..)]`.
    pub functions: Option<Vec<Function>>,
    /// The name of the only entry rule. It overrides the grammar's `pub` marks.
    pub start: Option<String>,
    /// Overrides `#![bytes]`. For ABNF it says whether numeric values are octets or characters.
    pub bytes: Option<bool>,
    /// Overrides `#![keep_bom]`.
    pub keep_bom: Option<bool>,
    /// Whether an ANTLR grammar may lose its predicates and its `superClass`, which are otherwise errors.
    pub drop_predicates: bool,
    /// Each limit that is set here overrides the grammar's `#![limit(..)]`.
    pub limits: Limits,
    /// The names for which `#[cfg(feature = "..")]` holds.
    pub features: BTreeSet<String>,
}

impl Options {
    /// Options that leave everything to the grammar.
    pub fn new() -> Self {
        Self::default()
    }

    /// Requires this engine, instead of letting Keller choose.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Requires this code shape, instead of letting the grammar's size decide.
    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape: Some(shape), ..self }
    }

    /// Emits only these functions.
    #[must_use]
    pub fn functions(self, functions: impl IntoIterator<Item = Function>) -> Self {
        Self { functions: Some(functions.into_iter().collect()), ..self }
    }

    /// Makes `rule` the only entry rule.
    #[must_use]
    pub fn start(self, rule: impl Into<String>) -> Self {
        Self { start: Some(rule.into()), ..self }
    }

    /// Sets whether the input is bytes, and not text.
    #[must_use]
    pub fn bytes(self, bytes: bool) -> Self {
        Self { bytes: Some(bytes), ..self }
    }

    /// Sets whether a leading byte-order mark is ordinary input, and is not skipped.
    #[must_use]
    pub fn keep_bom(self, keep_bom: bool) -> Self {
        Self { keep_bom: Some(keep_bom), ..self }
    }

    /// Sets whether an ANTLR grammar may lose its predicates and its `superClass`. The parser may then accept
    /// other inputs than ANTLR's does.
    #[must_use]
    pub fn drop_predicates(self, drop_predicates: bool) -> Self {
        Self { drop_predicates, ..self }
    }

    /// Turns these features on, beside any that are on already.
    #[must_use]
    pub fn features(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.features.extend(names.into_iter().map(Into::into));
        self
    }

    /// Sets one limit.
    #[must_use]
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.limits.set(limit, value);
        self
    }
}

/// The algorithm that a parser uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A minimal finite automaton.
    Dfa,
    /// A deterministic pushdown automaton: an LR(1) parser.
    Dpda,
    /// A nondeterministic pushdown automaton: a generalised LR (GLR) parser.
    Pda,
    /// The Cocke–Younger–Kasami algorithm, bit-parallel.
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
    /// `parse_repaired`.
    ParseRepaired,
    /// `recognize_prefix`.
    RecognizePrefix,
    /// `parse_prefix`.
    ParsePrefix,
    /// `parse_document`.
    ParseDocument,
}

impl Function {
    /// Whether the function runs the grammar's actions, and so needs an entry rule with a type.
    pub(crate) fn runs_actions(self) -> bool {
        matches!(self, Function::Parse | Function::ParseRepaired | Function::ParsePrefix)
    }
}

/// The code shape: whether a parser's automata are emitted as code or as data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The lexer and the parser as control flow.
    Direct,
    /// Compressed tables and the runtime's drivers.
    Tables,
}

named!(Engine { Dfa "dfa", Dpda "dpda", Pda "pda", Cyk "cyk" });
named!(Shape { Direct "direct", Tables "tables" });
named!(Function {
    Recognize "recognize",
    Parse "parse",
    ParseRepaired "parse_repaired",
    ParseTree "parse_tree",
    ParseRecovering "parse_recovering",
    ParseDocument "parse_document",
    ParseForest "parse_forest",
    RecognizePrefix "recognize_prefix",
    ParsePrefix "parse_prefix",
    Tokens "tokens",
    Stream "stream",
});
