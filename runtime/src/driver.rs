//! The bodies of a generated parser's functions, generic over the engine and the lexer.
//!
//! `parse_tree` is in `tree` and `parse_recovering` in `recovery`, so that a standalone recognizer needs
//! neither module.

use core::cell::Cell;

use crate::engines::{Deriver, Recognizer, Sink, Stop};
use crate::error::{Error, Input, Surroundings, WatchedTokens};
use crate::id::Entry;
use crate::metadata::Names;
use crate::tokens::TokenSource;

/// Checks that `tokens`, which come from `input`, are a sentence of `entry`.
#[inline]
pub fn recognize<I: Input + ?Sized>(
    engine: &impl Recognizer,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
) -> Result<(), Error> {
    engine.recognize(entry, tokens.clone()).map_err(|stop| explain(stop, engine, entry, tokens, input, names))
}

/// Reports the input's one tree to `sink`.
#[inline]
pub fn parse<I: Input + ?Sized>(
    engine: &impl Deriver,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
    sink: &mut impl Sink,
) -> Result<(), Error> {
    let result = engine.derive(entry, tokens.clone(), sink);
    result.map_err(|stop| explain(stop, engine, entry, tokens, input, names))
}

/// Builds the error for a parse that stopped.
///
/// The hot path records no position, so a rejected or too deeply nested input is parsed again to find the
/// position and the expected tokens. `tokens` must therefore stand at the start of the input.
#[cold]
#[inline(never)]
pub fn explain<I: Input + ?Sized>(
    stop: Stop,
    engine: &impl Recognizer,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
) -> Error {
    let text = input.text();
    if !matches!(stop, Stop::Rejected | Stop::Limit(crate::engines::Limit::ParseDepth, _)) {
        return Error::stopped(stop, text, 0);
    }
    let (surroundings, reached) = (Cell::new(Surroundings::default()), Cell::new(0));
    match (engine.diagnose(entry, WatchedTokens::new(tokens, names, &surroundings, &reached)), stop) {
        (Ok(Some(rejection)), Stop::Rejected) => Error::rejected(names, text, rejection, surroundings.get()),
        (Err(stop), _) | (Ok(_), stop) => Error::stopped(stop, text, reached.get()),
    }
}
