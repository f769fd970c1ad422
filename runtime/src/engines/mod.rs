//! What every engine offers, and what it reports to.

pub mod cyk;
pub mod dfa;
pub mod dpda;
pub mod glr;
pub mod lr;
pub mod push;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::id::{Entry, Production, Terminal};
use crate::tokens::{Fault, Token, TokenSource};

/// An engine that gives verdicts.
pub trait Recognizer {
    /// The hot path, which only says no.
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop>;

    /// The cold path: where and why the input is rejected, or `Ok(None)` if it is not.
    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop>;
}

/// An engine that also finds the input's tree.
pub trait Deriver: Recognizer {
    /// Reports the input's one tree to `sink`. After an error the sink holds nothing of use.
    fn derive(&self, entry: Entry, tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop>;
}

/// Takes a tree in the order of an LR parse: children first, left to right.
pub trait Sink {
    /// Whether the sink's calls can be seen from outside, as actions can. The general engines
    /// report to such a sink only after the whole input has proved to have one tree.
    const OBSERVABLE: bool;

    /// A skipped token. It comes after the shift of the token before it and before the shift of
    /// the token after it, in no fixed order with the reductions in between.
    fn skip(&mut self, token: Token);

    /// A token. [`Terminal::END`] is never shifted.
    fn shift(&mut self, token: Token);

    /// The last symbols reported are the right-hand side of `production`.
    fn reduce(&mut self, production: Production) -> Result<(), Stop>;
}

/// The sink of a recognizer.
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

/// Why an engine gave no answer. Small, since the hot path returns it.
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

/// The place where an input leaves the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The first token with which no sentence goes on.
    pub found: Token,
    /// Exactly the terminals with which one does, in ascending order.
    pub expected: Vec<Terminal>,
    /// What the lexer adds.
    pub fault: Option<Fault>,
}

/// A part of the input that has two readings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    /// The bytes that they cover.
    pub span: Range<usize>,
    /// Two of them, in the `sexp` form with their groups shown.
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
