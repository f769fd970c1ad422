//! The parsing engines, and the traits that connect them to the rest of the runtime.
//!
//! | Module | Engine | Algorithm |
//! |---|---|---|
//! | `dfa` | `dfa` | A finite automaton over tokens |
//! | `dpda` | `dpda` | Deterministic LR(1) |
//! | `glr` | `pda` | Generalised LR |
//! | `cyk` | `cyk` | The CYK chart parser |
//!
//! `lr` holds the tables that `dpda` and `glr` share, and `push` the diagnosis of rejected input.
//! `shadow` runs an LR parser beside an engine whose own states cannot pick a message.

pub mod cyk;
pub mod dfa;
pub mod dpda;
pub mod glr;
pub mod lr;
pub mod push;
pub mod shadow;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::gap::WantedGaps;
use crate::id::{Entry, Production, State, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};

/// An engine that decides whether an input is in the language.
pub trait Recognizer {
    /// The hot path, which rejects an input without saying where or why.
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop>;

    /// The cold path: where and why the input is rejected, or `Ok(None)` if it is accepted.
    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop>;
}

/// An engine that also finds the input's tree.
pub trait Deriver: Recognizer {
    /// Reports the input's one tree to `sink`. After an error the sink holds nothing of use.
    fn derive(&self, entry: Entry, tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop>;
}

/// Receives a tree as the shifts and reductions of an LR parse: children first, from left to right.
pub trait Sink {
    /// Whether the sink has side effects, as the user's actions may. The general engines report to such a
    /// sink only after the whole input has proved to have exactly one tree.
    const OBSERVABLE: bool;

    /// A skipped token. It comes after the shift of the token before it and before the shift of
    /// the token after it, in no fixed order with the reductions in between.
    fn skip(&mut self, token: Token);

    /// A shifted token. [`Terminal::END`] is never shifted.
    fn shift(&mut self, token: Token);

    /// A shifted token that has no usable text. Recovery inserted the token if it is empty. Otherwise it
    /// stands for malformed text, such as a string with a bad escape.
    fn shift_missing(&mut self, token: Token) {
        self.shift(token);
    }

    /// The last symbols reported are the right-hand side of `production`.
    fn reduce(&mut self, production: Production) -> Result<(), Stop>;

    /// [`Sink::reduce`] as an engine's hot loop calls it. A sink can have this inlined, without being
    /// inlined into its many other callers.
    #[inline(always)]
    fn reduce_inline(&mut self, production: Production) -> Result<(), Stop> {
        self.reduce(production)
    }
}

/// A sink that ignores everything.
pub(crate) struct Discard;

impl Sink for Discard {
    const OBSERVABLE: bool = false;

    #[inline(always)]
    fn skip(&mut self, _: Token) {}

    #[inline(always)]
    fn shift(&mut self, _: Token) {}

    #[inline(always)]
    fn reduce(&mut self, _: Production) -> Result<(), Stop> {
        Ok(())
    }
}

/// Why an engine stopped without accepting. It is small, since the hot path returns it.
#[derive(Debug)]
pub enum Stop {
    /// The input is not in the language; [`Recognizer::diagnose`] says more.
    Rejected,
    /// The input has more than one tree.
    Ambiguous(Box<Ambiguity>),
    /// An action failed.
    Action(Box<ActionFailure>),
    /// The parse would pass a limit, whose value is given.
    Limit(Limit, usize),
}

/// A bound on one parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// Bytes of the CYK chart.
    ChartMemory,
    /// Bytes of the graph-structured stack and the forest.
    ForestMemory,
    /// Entries of the parser's stack.
    ParseDepth,
    /// Bytes of input that a tree's offsets can address.
    TreeInput,
}

/// The first syntax error of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The first token with which no sentence continues.
    pub found: Token,
    /// Exactly the terminals that could have come instead after the same gap, in ascending order. If there
    /// are none, they are those that could have come after another gap.
    pub expected: Vec<Terminal>,
    /// The gaps that would let the parser go on, if the gap before `found` is what stops it.
    pub wanted_gaps: Option<WantedGaps>,
    /// The lexical error behind the rejection, if there is one.
    pub fault: Option<LexicalError>,
    /// The error states of each stack that the parser had. It is empty if the grammar has no `messages`.
    pub states: Vec<Vec<State>>,
}

/// A part of the input that has several derivations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    /// The bytes that the derivations cover.
    pub span: Range<usize>,
    /// Two of the derivations, in the `sexp` form with their groups shown.
    pub readings: [String; 2],
}

/// The error that an action returned with `?`.
#[derive(Debug)]
pub struct ActionFailure {
    /// The bytes that the action's alternative covers.
    pub span: Range<usize>,
    /// The action's error.
    pub source: Box<dyn core::error::Error + Send + Sync>,
}
