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
mod replay;
mod search;
mod simulation;

use alloc::vec;
use alloc::vec::Vec;

pub use self::ending::Endings;
use self::repair_loop::RepairLoop;
pub use self::replay::{RepairedInput, Replay};
use crate::engines::glr::Glr;
use crate::error::{Error, ErrorKind, Input};
use crate::id::Entry;
use crate::metadata::{Names, Shapes};
use crate::tokens::TokenSource;
use crate::tree::Tree;
use crate::tree::build::{TreeBuilder, parse_tree};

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

impl<'a> Recovery<'a> {
    /// Returns a tree and every error, for any input. The first error is the error of `parse_tree`.
    pub fn parse<I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        // Valid input takes the ordinary fast path, and pays nothing for recovery.
        let first = match parse_tree(engine, entry, tokens.clone(), input, self.names, self.shapes) {
            Ok(tree) => return (tree, Vec::new()),
            Err(error) if error.kind() == ErrorKind::Limit => {
                return (TreeBuilder::failure(self.shapes, input), vec![error]);
            }
            Err(error) => error,
        };
        let mut repaired = self.repair(entry, tokens, input);
        let tree = repaired.tree(self, engine, entry, input);
        let mut errors = repaired.errors;
        // The first error must equal that of `parse_tree`, whose hint about an unclosed bracket is found
        // in another way. An error that the repair loop does not meet, such as an ambiguity,
        // is added in front.
        match errors.first_mut() {
            Some(error) if error.kind() != ErrorKind::Limit => *error = first,
            _ => errors.insert(0, first),
        }
        (tree.unwrap_or_else(|| TreeBuilder::failure(self.shapes, input)), errors)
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
