//! Error recovery, with no help from the grammar's author.
//!
//! # Problem
//!
//! An editor or a compiler wants every syntax error of an input, and a tree whose nodes have the children
//! that the grammar promises, whatever the input is.
//!
//! # Idea
//!
//! Recovery repairs the *tokens*, and not the tree. At each error it inserts and deletes a few tokens,
//! until the whole input is a sentence. The grammar's own engine then parses that sentence, so the tree
//! is well formed by construction. Inserted tokens are marked as missing, and each run of deleted tokens
//! becomes one error token. Every repair is simulated on GLR stacks, which are persistent and so can be
//! branched freely, and which serve deterministic and general grammars alike.
//!
//! # The steps at one error
//!
//! `repair_loop` reads up to the error and tries these in order. The first that succeeds is applied.
//!
//! 1. **Single edits** (`search`): each deletion, insertion or replacement of one token, at the error or
//!    at one of the up to 63 tokens before it. No edit goes back past the previous repair.
//! 2. **Cheapest edit sequences** (`search`): the CPCT+ search, which starts at the error.
//! 3. **The fallback** (`fallback`): delete tokens until the parse can resume, perhaps after closing some
//!    of the open constructs.
//!
//! An error at the end of the input needs no search: `ending` supplies the shortest text that completes
//! the sentence. Finally `replay` builds the tree.
//!
//! # Costs and ranking
//!
//! An insertion and a deletion each cost 1, so a replacement costs 2. A shift is free. A candidate repair
//! is *confirmed* when the parser, after the error and after the last edit, shifts three tokens, or
//! accepts, or shifts at least one token and then meets a lexical error.
//!
//! Steps 1 and 2 each give a set of candidates, and `ranking` picks the confirmed candidate that parses
//! furthest. Ties go to the lowest `search::Rank`, which prefers, in this order: edits at the error to
//! edits before it; a lower cost; edits nearer to the error; fewer deletions; a closing bracket to a name
//! or number, and that to another literal; a shallower stack.
//!
//! # Example
//!
//! The JSON text `[1 2]` fails at `2`. Inserting `,` and deleting `2` both reach the end of the input,
//! and so does deleting `1`. The last of these starts before the error, and loses. The other two cost 1,
//! and the insertion wins since it deletes nothing. The engine then parses `[1 , 2]`, with the comma
//! marked as missing.
//!
//! # Bounds
//!
//! Work is counted in parser steps (`Simulation::work`) and never in time, so the result is the same on
//! every machine.
//!
//! | What | Bound | When it is reached |
//! |---|---|---|
//! | Listing single edits | `SINGLE_EDIT_WORK` | Edits further from the error are not tried |
//! | CPCT+ | `SEARCH_WORK`, less after nearby errors | What is confirmed so far is ranked |
//! | Each ranking | `RANKING_WORK` | The best candidate so far wins |
//! | All repairs | `WORK_PER_ERROR`, `WORK_PER_TOKEN` | The rest of the input is one error |
//! | Errors | [`Recovery::error_limit`] | The rest of the input is one error |
//!
//! The loop ends because each repair, and each use of the fallback, gets past the token of the error.
//! Ranking is bounded by work and not by distance, so text far after an error can decide its repair.

mod ending;
mod fallback;
mod lexer_states;
mod ranking;
mod repair_loop;
mod repaired;
mod replay;
mod search;
mod simulation;

use alloc::vec;
use alloc::vec::Vec;

pub use self::ending::Endings;
use self::repair_loop::RepairLoop;
pub use self::repaired::RepairedInput;
pub use self::replay::Replay;
use self::replay::{Marking, Persevering, RepairedTokens, RepairedTree};
use crate::driver::explain;
use crate::engines::glr::Glr;
use crate::engines::{Discard, Sink, Stop};
use crate::error::{Error, ErrorKind, Input};
use crate::held::Held;
use crate::id::Entry;
use crate::metadata::{Names, Shapes};
use crate::tokens::TokenSource;
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// The tables and limits with which a grammar's inputs are repaired.
#[derive(Clone, Copy, Debug)]
pub struct Recovery<'a> {
    /// The LR tables, with or without conflicts, and the limits.
    pub glr: Glr<'a>,
    /// The shortest way to complete a sentence from each LR state.
    pub endings: &'a Endings,
    /// The names that error messages use.
    pub names: &'a Names,
    /// The tables that the tree is built from.
    pub shapes: &'a Shapes,
    /// After this many errors, the rest of the input is one error node.
    pub error_limit: usize,
}

/// The result of [`Recovery::derive`].
#[derive(Debug)]
pub struct Repaired {
    /// The syntax errors and the failed actions, in the order of the text.
    pub errors: Vec<Error>,
    /// Whether the sink got a whole sentence. It may not after a limit, or if the language is empty.
    pub is_complete: bool,
}

impl<'a> Recovery<'a> {
    /// Returns a tree and every error, for any input. The first error is the error of `parse_tree`.
    pub fn parse<I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        let failure = || TreeBuilder::failure(self.shapes, input);
        let mut builder = match TreeBuilder::for_input(Held::Borrowed(self.shapes), input) {
            Ok(builder) => builder,
            Err(error) => return (failure(), vec![error]),
        };
        let mut errors = Vec::new();
        if let Err(stop) = engine.derive(entry, tokens.clone(), &mut builder) {
            builder = TreeBuilder::for_input(Held::Borrowed(self.shapes), input).expect("the input fits");
            let sink = &mut RepairedTree(&mut builder);
            let repaired = self.derive_refused(stop, engine, entry, tokens, input, sink);
            if !repaired.is_complete {
                return (failure(), repaired.errors);
            }
            errors = repaired.errors;
        }
        let tree = builder.finish(entry, input).map_err(|error| errors.push(error));
        (tree.unwrap_or_else(|()| failure()), errors)
    }

    /// Repairs the input, and reports the repaired sentence to `sink`, once and in the order of an LR
    /// parse. A token that was inserted or is malformed goes to [`Sink::shift_missing`].
    ///
    /// The parse goes on after a [`Stop::Action`], so a sink that returns one must have completed its
    /// reduction all the same.
    pub fn derive<I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        input: &I,
        sink: &mut impl Sink,
    ) -> Repaired {
        let mut sink = Persevering { sink, failures: Vec::new() };
        // An action cannot be undone, so none runs until the input is known to need no repair.
        let mut repaired = match engine.derive(entry, tokens.clone(), &mut Discard) {
            Err(stop) => self.derive_refused(stop, engine, entry, tokens, input, &mut sink),
            Ok(()) => {
                let stop = engine.derive(entry, tokens, &mut sink).err();
                let errors = Vec::from_iter(stop.map(|stop| Error::stopped(stop, input.text(), 0)));
                Repaired { is_complete: errors.is_empty(), errors }
            }
        };
        repaired.errors.extend(sink.into_errors(input.text()));
        repaired.errors.sort_by_key(|error| error.span().start);
        repaired
    }

    /// Repairs an input that `engine` has refused with `stop`, and reports the result to `sink`.
    fn derive_refused<I: Input + ?Sized>(
        &self,
        stop: Stop,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        input: &I,
        sink: &mut impl Sink,
    ) -> Repaired {
        let first = explain(stop, engine, entry, tokens.clone(), input, self.names);
        if first.kind() == ErrorKind::Limit {
            return Repaired { errors: vec![first], is_complete: false };
        }
        let mut repaired = self.repair(entry, tokens.clone(), input);
        let mut errors = core::mem::take(&mut repaired.errors);
        // An error that the repair loop does not meet, such as an ambiguity, is added in front.
        match errors.first_mut() {
            Some(error) if error.kind() != ErrorKind::Limit => *error = first,
            _ => errors.insert(0, first),
        }
        let drop_value = || tokens.drop_value();
        let sink = &mut Marking::new(sink, &repaired, &drop_value);
        let is_complete = repaired.is_sentence
            && engine
                .replay(self.glr, entry, RepairedTokens::new(&repaired), sink)
                .map_err(|stop| errors.push(Error::stopped(stop, input.text(), 0)))
                .is_ok();
        Repaired { errors, is_complete }
    }

    /// Edits `tokens` into a sentence of `entry`, and collects the errors on the way.
    pub fn repair<I: Input + ?Sized>(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        input: &I,
    ) -> RepairedInput {
        RepairLoop::new(self, entry, tokens, input.text()).run()
    }
}
