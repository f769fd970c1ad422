//! `ambiguity(first)`: finds the first tree of an input during a GLR parse, without keeping the others.
//!
//! # The order
//!
//! A tree is written down as the choices of its leftmost derivation, and two trees are ordered by the first
//! choice in which they differ. `compare` does that on the engine's own nodes, with `choice` for the tables.
//!
//! # Why readings can be dropped early
//!
//! Replacing a subtree by an earlier one over the same text makes the whole tree earlier. So the first tree
//! consists of first trees, and each node of the forest needs only its first reading. A node has all its
//! readings once the reductions for the token after it are made, and `select` then keeps one.
//!
//! That alone leaves `File = Batch*; Batch = Statement+;` quadratic: after `k` statements, the last batch may
//! have begun at any of them, so there are `k` stacks. But stacks with the same states have the same
//! futures, and if one comes first in all of them, the engine drops the other (`stacks`, `glr::prune`).
//!
//! # Example
//!
//! With `S = A "b"?; A = "a" "b"? | "a" "b";` the input `ab` has three trees. The node of `A` over `ab` gets
//! two readings, and keeps that of the first alternative. The node of `S` then gets one reading with that
//! node, and one with the `A` over `a`. Both are of the first alternative of `A`, but the former takes the
//! `"b"` where the latter stops, so the former stays.

mod choice;
mod compare;
mod cycles;
mod listener;
mod memo;
mod select;
mod spines;
mod stacks;
mod trees;

use alloc::vec::Vec;

pub use self::choice::{Choice, Opening};
use self::listener::FirstListener;
use self::spines::Recording;
use crate::engines::glr::{Glr, Listener};
use crate::engines::{Deriver, Discard, Recognizer, Rejection, Sink, Stop};
use crate::forest::from_glr::TreeListener;
use crate::forest::general::{self, ForestEngine, General, RawParse};
use crate::id::{Entry, State};
use crate::recovery::Replay;
use crate::tokens::TokenSource;

/// A general engine that gives the first tree of an ambiguous input, as far as its grammar asks for that.
/// For a grammar with no `ambiguity(first)`, it does what the engine itself does.
///
/// The tree always comes from GLR. CYK would have to keep all readings, since it builds from the root down.
#[derive(Clone, Copy)]
pub struct First<'a, E>(General<'a, E>);

impl<'a, E: ForestEngine> First<'a, E> {
    /// Makes `engine` take the first tree.
    pub fn new(engine: General<'a, E>) -> Self {
        Self(engine)
    }

    fn is_used(&self) -> bool {
        !self.0.tables().choices.is_empty()
    }

    /// Reports the first tree to `sink`. Returns whether it is *tied*: another tree first differs from it in
    /// a rule that has no `ambiguity(first)`.
    fn derive_first(
        &self,
        entry: Entry,
        mut tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<bool, Stop> {
        if self.0.tables().cycles.is_empty() {
            let stack = alloc::vec![self.0.glr().tables().start(entry)];
            let part = self.derive_part(stack, &mut tokens, sink, |_| false)?;
            debug_assert!(!part.is_in_doubt, "the spines of a whole parse decide every comparison");
            return Ok(part.is_tied);
        }
        let parse = self.whole_parse(entry, tokens)?;
        let (root, mut listener) = (parse.root, TreeListener::new(sink, parse));
        listener.accept(root, false)?;
        Ok(listener.is_ambiguous)
    }

    fn derive_part<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Part, Stop> {
        let mut sink = Recording::new(sink, self.0.tables(), stack.len());
        let mut listener = FirstListener::<_, true>::new(&mut sink, self.0.tables());
        let stack = self.0.glr().run_from(stack, tokens, &mut listener, is_due)?;
        Ok(Part { stack, is_tied: listener.is_tied(), is_in_doubt: listener.is_in_doubt() })
    }

    /// The first tree as a raw forest, from a parse with no plain LR. Plain LR reports a symbol before it has
    /// seen the readings that go round a cycle, which would then make a second node for that symbol.
    fn whole_parse(&self, entry: Entry, tokens: impl TokenSource) -> Result<RawParse, Stop> {
        let mut discard = Discard;
        let mut sink = Recording::new(&mut discard, self.0.tables(), 1);
        let mut listener = FirstListener::<_, false>::new(&mut sink, self.0.tables());
        self.0.glr().run(entry, tokens, &mut listener)?;
        Ok(listener.into_parse())
    }

    /// The error for an input whose first tree is tied.
    #[cold]
    fn describe_tie(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        let mut parse = self.whole_parse(entry, tokens)?;
        select::isolate_tie(&mut parse.raw, parse.root);
        self.0.report_only_tree(parse, &mut Discard)
    }
}

/// The result of parsing from a given stack.
struct Part {
    /// The stack at the pause. It is empty on acceptance.
    stack: Vec<State>,
    is_tied: bool,
    /// Whether a comparison needed the inside of a symbol that was on the stack from the start.
    is_in_doubt: bool,
}

impl<E: ForestEngine> Recognizer for First<'_, E> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.0.recognize(entry, tokens)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        self.0.diagnose(entry, tokens)
    }
}

impl<E: ForestEngine> Deriver for First<'_, E> {
    fn derive(&self, entry: Entry, tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop> {
        if !self.is_used() {
            return self.0.derive(entry, tokens, sink);
        }
        // Actions must not run on an input that turns out to be rejected or tied. If no input can be tied,
        // recognition is enough to know that.
        let (is_observable, can_tie) = (general::is_observable(sink), !self.0.tables().settles_all);
        if !E::DERIVES_DIRECTLY || is_observable && !can_tie {
            self.recognize(entry, tokens.clone())?;
        }
        let is_tied = is_observable && can_tie && self.derive_first(entry, tokens.clone(), &mut Discard)?
            || self.derive_first(entry, tokens.clone(), sink)?;
        if is_tied { self.describe_tie(entry, tokens) } else { Ok(()) }
    }
}

impl<E: ForestEngine> Replay for First<'_, E> {
    const IS_RESUMABLE: bool = E::DERIVES_DIRECTLY;

    fn resume<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Option<Vec<State>>, Stop> {
        if !self.is_used() {
            return self.0.resume(stack, tokens, sink, is_due);
        } else if !self.0.tables().cycles.is_empty() {
            return Ok(None);
        }
        let part = self.derive_part(stack, tokens, sink, is_due)?;
        Ok(Some(part.stack).filter(|_| !part.is_tied && !part.is_in_doubt))
    }

    fn replay(
        &self,
        glr: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        match self.is_used() {
            true => self.derive_first(entry, tokens, sink).map(drop),
            false => self.0.replay(glr, entry, tokens, sink),
        }
    }
}
