//! The search for the longest match of a recursive token.
//!
//! The search follows the token's network by backtracking, with its own stacks on the heap. It tries the choices in the
//! order in which they are written, and keeps the longest match. A thread that has passed a lazy repetition
//! is *marked*, and is dropped once an earlier thread has matched as far. That is ANTLR's rule, under which
//! `"/*" #[lazy] (COMMENT | ANY)* "*/"` ends at the closer that balances its opener.
//!
//! Three things keep the search linear for the tokens of real languages:
//!
//! - A choice is tried only if it can begin with the next byte, so most choices leave no thread behind.
//! - A thread stops at a node and position where another has been with the same stack of calls.
//! - If no thread from a node and position has returned from its call, none ever will, whatever its stack.
//!   The memo keeps that for later tokens, so the `(` of `((((…` do not each search to the end.
//!
//! Matching a context-free language can still take more than linear time, so the steps are counted too.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::recursive::{Node, NodeId};
use super::scan::{Memo, STRIDE};
use super::tables::{LexState, LexTables};
use super::trailing::Candidate;

/// The limit on steps treats every input as longer by this many bytes, so that it spares short inputs.
const FREE_BYTES: usize = 1 << 18;
/// Recording a visit takes memory, so it counts as this many steps.
const STEPS_PER_VISIT: usize = 16;

/// An index into a search's frames, which stands for a whole stack of calls.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FrameId(usize);

/// The empty stack.
const ROOT: FrameId = FrameId(0);

/// The top of a stack of calls. Equal stacks are one frame, so the frames form a trie.
struct Frame {
    /// The node at which the caller goes on.
    next: NodeId,
    caller: FrameId,
    /// The frames that lie directly on this frame, as a linked list.
    first_callee: Option<FrameId>,
    sibling: Option<FrameId>,
    /// How many threads have returned from this frame.
    returns: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    at: usize,
    node: NodeId,
    frame: FrameId,
    is_marked: bool,
}

/// An entry of the backtracking stack.
enum Pending {
    Thread(Thread),
    /// Every thread that came from `thread` has ended. The rest is the search's state before them.
    Exhausted {
        thread: Thread,
        returns: usize,
        dropped: usize,
        furthest: usize,
    },
}

/// The search has passed the limit on steps.
pub(super) struct TooManySteps;

/// The search for the longest match of one token at one position.
pub(super) struct Search<'a> {
    tables: &'a LexTables,
    memo: &'a mut Memo,
    input: &'a [u8],
    token: &'a Candidate,
    start: Thread,
    frames: Vec<Frame>,
    pending: Vec<Pending>,
    visited: BTreeSet<Thread>,
    /// The number of threads that were dropped before they had failed.
    dropped: usize,
    /// The furthest position that has been looked at since the last recorded visit.
    pub furthest: usize,
    /// The position of the last choice that any thread made.
    last_choice: usize,
    /// How many choices in a row were made at that position.
    choices_in_place: usize,
    /// The position of the first choice after some text. That text counts as the token's opener.
    pub first_choice: Option<usize>,
    /// The end of the longest match so far.
    pub longest: Option<usize>,
}

impl<'a> Search<'a> {
    /// A search at `at`, for the token with this index in the network.
    pub(super) fn new(
        tables: &'a LexTables,
        memo: &'a mut Memo,
        input: &'a [u8],
        token: usize,
        at: usize,
    ) -> Self {
        let node = tables.network.entries[token];
        Self {
            tables,
            memo,
            input,
            token: &tables.network.tokens[token],
            start: Thread { at, node, frame: ROOT, is_marked: false },
            frames: vec![Frame { next: node, caller: ROOT, first_callee: None, sibling: None, returns: 0 }],
            pending: Vec::new(),
            visited: BTreeSet::new(),
            dropped: 0,
            furthest: at,
            last_choice: at,
            choices_in_place: 0,
            first_choice: None,
            longest: None,
        }
    }

    /// Follows every thread to its end.
    pub(super) fn run(&mut self) -> Result<(), TooManySteps> {
        let steps_per_byte = self.tables.network.steps_per_byte as usize;
        let max_steps = self.input.len().saturating_add(FREE_BYTES).saturating_mul(steps_per_byte);
        let mut next = Some(self.start);
        while let Some(thread) = next.or_else(|| self.backtrack()) {
            self.memo.recursion_steps += 1;
            if self.memo.recursion_steps > max_steps {
                return Err(TooManySteps);
            }
            next = self.step(thread);
        }
        Ok(())
    }

    /// The latest thread that is still to be followed.
    fn backtrack(&mut self) -> Option<Thread> {
        loop {
            match self.pending.pop()? {
                Pending::Thread(thread) if self.is_outrun(thread) => self.dropped += 1,
                Pending::Thread(thread) => return Some(thread),
                Pending::Exhausted { thread, returns, dropped, furthest } => {
                    if (returns, dropped) == (self.frames[thread.frame.0].returns, self.dropped) {
                        self.memo.remember_dead_end(thread.node, thread.at, self.furthest);
                    }
                    self.furthest = self.furthest.max(furthest);
                }
            }
        }
    }

    /// Whether `thread` is marked, and an earlier thread has matched at least as far as it has come.
    fn is_outrun(&self, thread: Thread) -> bool {
        thread.is_marked && self.longest.is_some_and(|end| thread.at <= end)
    }

    /// Moves `thread` over its node. Further ways to do so are left pending.
    fn step(&mut self, thread: Thread) -> Option<Thread> {
        self.furthest = self.furthest.max(thread.at);
        match self.tables.network.nodes[thread.node.0 as usize] {
            Node::Match(start, node) => self.match_leaf(start, Thread { node, ..thread }),
            Node::Either(first, second) => self.choose(thread, first, second),
            Node::Lazy(first, second) => {
                let marked = Thread { is_marked: true, ..thread };
                if self.is_outrun(marked) {
                    self.dropped += 1;
                    return None;
                }
                self.choose(marked, first, second)
            }
            Node::Call(node, next) => {
                let called = Thread { node, frame: self.push_frame(thread.frame, next), ..thread };
                (self.may_pass(node, thread.at) && self.visit(called, false)).then_some(called)
            }
            Node::Return => {
                let frame = &mut self.frames[thread.frame.0];
                frame.returns += 1;
                if thread.frame != ROOT {
                    return Some(Thread { node: frame.next, frame: frame.caller, ..thread });
                }
                if self.longest < Some(thread.at)
                    && self.tables.holds(self.memo, self.input, thread.at, self.token)
                {
                    self.longest = Some(thread.at);
                }
                None
            }
        }
    }

    /// Moves `thread` to the end of the longest match from `state`, and leaves the shorter matches pending.
    fn match_leaf(&mut self, mut state: LexState, thread: Thread) -> Option<Thread> {
        let (tables, input) = (self.tables, self.input);
        let (mut at, mut longest) = (thread.at, None);
        loop {
            if tables.is_boundary(input, at) && tables.accept_at(self.memo, input, at, state).is_some() {
                self.pending.extend(longest.replace(Thread { at, ..thread }).map(Pending::Thread));
            }
            match input.get(at).map(|&byte| tables.step(state, byte)) {
                None | Some(LexState::DEAD) => break,
                Some(next) => (state, at) = (next, at + 1),
            }
        }
        self.memo.recursion_steps += at - thread.at;
        self.furthest = self.furthest.max(at);
        longest
    }

    fn choose(&mut self, thread: Thread, first: NodeId, second: NodeId) -> Option<Thread> {
        if thread.at > self.start.at {
            self.first_choice.get_or_insert(thread.at);
        }
        let (may_take_first, may_take_second) =
            (self.may_pass(first, thread.at), self.may_pass(second, thread.at));
        if !may_take_first && !may_take_second {
            return None;
        }
        self.choices_in_place = if thread.at == self.last_choice { self.choices_in_place + 1 } else { 0 };
        // With more choices in one place than there are nodes, a repetition may be going round on no text.
        let may_repeat = self.choices_in_place > self.tables.network.nodes.len();
        let forks = may_take_first && may_take_second;
        // A long stretch without a fork is recorded now and then, so that a later search need not repeat it.
        let is_due = core::mem::replace(&mut self.last_choice, thread.at) / STRIDE != thread.at / STRIDE;
        if (forks || may_repeat || is_due) && !self.visit(thread, forks || may_repeat) {
            return None;
        } else if forks {
            self.pending.push(Pending::Thread(Thread { node: second, ..thread }));
        }
        Some(Thread { node: if may_take_first { first } else { second }, ..thread })
    }

    /// Whether a thread at `at` can get on from `node`, as far as the next byte tells.
    fn may_pass(&self, node: NodeId, at: usize) -> bool {
        self.input.get(at).is_none_or(|&byte| self.tables.network.has_byte(node.0 as usize + 1, byte))
    }

    /// Records that `thread` is at its node, and returns whether following it can find anything new. It is
    /// compared with earlier threads only if it `may_recur`, by a fork or a loop.
    fn visit(&mut self, thread: Thread, may_recur: bool) -> bool {
        if let Some(furthest) = self.memo.dead_end(thread.node, thread.at) {
            self.furthest = self.furthest.max(furthest);
            return false;
        } else if may_recur && !self.visited.insert(thread) {
            self.dropped += 1;
            return false;
        }
        self.memo.recursion_steps += STEPS_PER_VISIT;
        let (returns, furthest) =
            (self.frames[thread.frame.0].returns, core::mem::replace(&mut self.furthest, thread.at));
        self.pending.push(Pending::Exhausted { thread, returns, dropped: self.dropped, furthest });
        true
    }

    /// The stack `caller` with one more call, which returns to `next`.
    fn push_frame(&mut self, caller: FrameId, next: NodeId) -> FrameId {
        let sibling = self.frames[caller.0].first_callee;
        let mut callees = core::iter::successors(sibling, |callee| self.frames[callee.0].sibling);
        callees.find(|callee| self.frames[callee.0].next == next).unwrap_or_else(|| {
            let id = FrameId(self.frames.len());
            self.frames[caller.0].first_callee = Some(id);
            self.frames.push(Frame { next, caller, first_callee: None, sibling, returns: 0 });
            id
        })
    }
}
