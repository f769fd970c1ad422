//! What a caller can decide about a grammar from outside it.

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
    /// In place of `#![engine(..)]`.
    pub engine: Option<Engine>,
    /// In place of `#![shape(..)]`.
    pub shape: Option<Shape>,
    /// In place of `#![generate(..)]`.
    pub functions: Option<Vec<Function>>,
    /// The only entry rule, in place of those marked `pub`.
    pub start: Option<String>,
    /// Each limit that is set here takes the place of the grammar's `#![limit(..)]`.
    pub limits: Limits,
}

impl Options {
    /// Options that leave everything to the grammar.
    pub fn new() -> Self {
        Self::default()
    }

    /// Insists on an engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Insists on a shape of emitted code.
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

    /// Sets one limit.
    #[must_use]
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.limits.set(limit, value);
        self
    }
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
