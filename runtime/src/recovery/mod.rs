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
//! `repair_loop` reads up to the error, and `search` looks for the repair of the least cost. The cost has
//! three parts, whose numbers are in `candidate`:
//!
//! 1. **The edits** (`edits`). A malformed string stands for a string at no cost. One token is inserted,
//!    deleted or replaced; a run of tokens on one line is deleted; the beginning of a shortest *ending* of
//!    the sentence is inserted (`ending`); or a string is *cut* where its closer may be missing.
//! 2. **The layout** (`layout`). Each line whose indentation contradicts the depth of the stack adds to it.
//! 3. **What follows.** Running into another error adds to it. A candidate that does so within three tokens
//!    is not *confirmed*, and counts only with further edits.
//!
//! Among candidates of nearly equal cost, `ranking` picks the one that parses furthest. If none is
//! confirmed, `fallback` deletes tokens until the parse can resume. Finally `replay` parses the repaired
//! tokens. `parts` confines all of this to the surroundings of the errors.
//!
//! # Example
//!
//! ```text
//! print(a,
//! x = 1
//! ```
//!
//! This Lua fails at `=`. Replacing `=` by `,` costs 16, but the second line then starts deeper in the
//! stack than the first with the same indentation, which costs 12 more, and the bracket stays open. The
//! shortest ending after the `,` begins with `nil )`. Inserting that costs 14 and aligns the lines, so it wins.
//!
//! # Bounds
//!
//! A repair depends on the state of the parser and the lexer at the start of its window, and on these
//! stretches of text. Nothing else carries over from earlier errors.
//!
//! | What | Bound |
//! |---|---|
//! | Text before the error | `WINDOW`, 64 tokens, and never past the token after the previous repair |
//! | Edits | 3, each of at most 12 tokens, with at most 2 tokens kept between two of them |
//! | Text after the last edit | `FAR_HORIZON`, 512 tokens |
//! | The search | `MAX_TRIES` tokens tried, after which the best candidate so far wins |
//! | The fallback | What it deletes, and three more tokens |
//!
//! Tokens are as the lexer finds them, which may mean looking further, as for a delimiter that is never
//! closed. The first error's hint that a bracket is never closed looks further too, but decides no repair.
//!
//! Work is counted in parser steps and never in time, so the result is the same on every machine. Each repair
//! consumes input and takes bounded work, so the time is linear. After [`Recovery::error_limit`] errors, the
//! rest of the input is one error. The same happens if the errors take `WORK_PER_ERROR` steps each, which
//! only a stack of many thousand symbols can cause.

mod candidate;
mod classified;
mod consequences;
mod edits;
mod ending;
mod fallback;
mod first_error;
mod fused;
mod guesses;
mod layout;
mod lexer_states;
mod part_output;
mod part_parsers;
mod parts;
mod pruned;
mod ranking;
mod repair_loop;
mod repaired;
mod replay;
mod search;
mod search_log;
mod simulation;

use alloc::vec;
use alloc::vec::Vec;

pub use self::ending::Endings;
pub(crate) use self::first_error::{MAX_TOKENS_WITH_SHORTCUTS, Shortcuts};
pub use self::fused::{FusedParts, FusedStacks};
pub use self::part_output::{PartOutput, TokenLog};
pub(crate) use self::part_parsers::{Measured, StackForm, TableParts};
pub use self::part_parsers::{Part, PartParser, SwitchedParts, over_bytes};
pub use self::parts::PART_LENGTH;
pub use self::pruned::PrunedStacks;
pub(crate) use self::repair_loop::RepairLoop;
pub use self::repaired::RepairedInput;
pub use self::replay::Replay;
use self::replay::{Marking, Persevering, RepairedTokens, RepairedTree};
pub(crate) use self::search::WINDOW;
pub(crate) use self::search_log::SearchLog;
use crate::driver::explain;
use crate::engines::glr::Glr;
use crate::engines::{Deriver, Discard, Sink, Stop};
use crate::error::{Error, ErrorKind, Input, Text};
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
    pub fn parse<E: Replay, T: TokenSource, I: Input + ?Sized>(
        &self,
        engine: &E,
        entry: Entry,
        tokens: T,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        self.parse_with(TableParts(engine), entry, tokens, input)
    }

    /// Does what [`parse`](Self::parse) does, with `parser` for the valid parts of the input.
    pub fn parse_with<T: TokenSource, I: Input + ?Sized>(
        &self,
        mut parser: impl PartParser<T, TreeBuilder<'a>>,
        entry: Entry,
        tokens: T,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        self.parse_in_parts(&mut parser, entry, tokens.clone(), input)
            .unwrap_or_else(|| self.parse_whole(parser.engine(), entry, tokens, input))
    }

    /// Does what [`parse`](Self::parse) does in the plain way: it repairs the whole input, and then parses it.
    #[cold]
    pub fn parse_whole<I: Input + ?Sized>(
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
        self.derive_with(TableParts(engine), entry, tokens, input, sink)
    }

    /// Does what [`derive`](Self::derive) does, with `parser` to find the errors.
    pub(crate) fn derive_with<T: TokenSource, I: Input + ?Sized>(
        &self,
        mut parser: impl PartParser<T, TokenLog>,
        entry: Entry,
        tokens: T,
        input: &I,
        sink: &mut impl Sink,
    ) -> Repaired {
        let mut sink = Persevering { sink, failures: Vec::new() };
        // An action cannot be undone, so none runs until every repair is known.
        let in_parts = self.repair_in_parts(&mut parser, entry, tokens.clone(), input.text());
        let engine = parser.engine();
        let mut repaired = match in_parts {
            Some(repaired) if !repaired.errors.is_empty() => {
                self.report(repaired, engine, entry, tokens, input.text(), &mut sink)
            }
            valid => {
                match valid.map_or_else(|| engine.derive(entry, tokens.clone(), &mut Discard), |_| Ok(())) {
                    Err(stop) => self.derive_refused(stop, engine, entry, tokens, input, &mut sink),
                    Ok(()) => {
                        let stop = engine.derive(entry, tokens, &mut sink).err();
                        let errors = Vec::from_iter(stop.map(|stop| Error::stopped(stop, input.text(), 0)));
                        Repaired { is_complete: errors.is_empty(), errors }
                    }
                }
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
        // The repair loop meets only syntax errors.
        let mut errors = Vec::new();
        if !matches!(stop, Stop::Rejected) {
            errors.push(explain(stop, engine, entry, tokens.clone(), input, self.names));
            if errors[0].kind() == ErrorKind::Limit {
                return Repaired { errors, is_complete: false };
            }
        }
        let mut repaired = self.repair(entry, tokens.clone(), input);
        if errors.is_empty() && repaired.errors.first().is_none_or(|error| error.kind() == ErrorKind::Limit) {
            errors.push(explain(Stop::Rejected, engine, entry, tokens.clone(), input, self.names));
        }
        repaired.errors.splice(..0, errors);
        self.report(repaired, engine, entry, tokens, input.text(), sink)
    }

    /// Reports the tokens of `repaired`, which was made from `tokens`, to `sink`.
    fn report(
        &self,
        mut repaired: RepairedInput,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        text: Text,
        sink: &mut impl Sink,
    ) -> Repaired {
        let mut errors = core::mem::take(&mut repaired.errors);
        let drop_value = || tokens.drop_value();
        let sink = &mut Marking::new(sink, &repaired, &drop_value);
        let is_complete = repaired.is_sentence
            && engine
                .replay(self.glr, entry, RepairedTokens::new(&repaired, tokens.spacing()), sink)
                .map_err(|stop| errors.push(Error::stopped(stop, text, 0)))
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
