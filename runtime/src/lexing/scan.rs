//! The longest match (maximal munch), in linear time.
//!
//! With the tokens `a` and `a*b`, each `a` of `aaaa…` would send the automaton to the end of the
//! input and back. Reps (1998) remembers each state and position from which nothing was accepted. We
//! remember only after long backtracking, so ordinary input costs nothing, and only at every sixteenth
//! position: a scan that has joined a failed scan follows the same path, and stops at the next such position.

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ops::Range;

use super::recursive::NodeId;
use super::tables::{LexState, LexTables};
use crate::id::Terminal;

/// The distance between the positions at which failures are remembered.
pub(super) const STRIDE: usize = 16;
/// Backtracking over at most this many bytes is cheaper to repeat than to remember.
const SHORT_BACKTRACK: usize = 2 * STRIDE;

impl LexTables {
    /// Returns the longest token at `at` and its end, or [`Terminal::INVALID`] and `at` if there is none.
    /// If all scans of an input share one `memo`, they take linear time in total.
    #[inline]
    pub fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: LexState) -> (Terminal, usize) {
        // Nearly every token ends where the automaton stops, so the first try tracks no accepting states.
        if !memo.covers(at) {
            let (state, end) = self.run_in_rows(input, at, start);
            if let Some(terminal) = self.accept(state) {
                return (terminal, end);
            }
        }
        self.scan_with_backtracking(memo, input, at, start)
    }

    /// Does what [`scan`](Self::scan) does, but returns `None` if more input could change the result.
    #[inline]
    pub(super) fn scan_if_final(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> Option<(Terminal, usize)> {
        if !memo.covers(at) {
            let (state, end) = self.run_in_rows(input, at, start);
            match self.accept(state) {
                _ if end == input.len() => return None,
                Some(terminal) => return Some((terminal, end)),
                None => {}
            }
        }
        Some(self.scan_with_backtracking(memo, input, at, start)).filter(|_| !memo.reached_end())
    }

    /// The length of the longest prefix of `bytes` on which `state` loops. It is 0 for the dead state.
    pub(crate) fn self_loop_length(&self, state: LexState, bytes: &[u8]) -> usize {
        bytes.iter().take_while(|&&byte| state != LexState::DEAD && self.step(state, byte) == state).count()
    }

    /// The slow path of [`scan`](Self::scan), for when the automaton may run past the token's end.
    #[inline(never)]
    fn scan_with_backtracking(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> (Terminal, usize) {
        let (found, stop) = self.search(memo, input, at, start);
        let Some((terminal, end)) = found else { return (Terminal::INVALID, at) };
        if stop == input.len() && end < stop {
            memo.first_truncated.get_or_insert(TruncatedToken { at, start, terminal });
        }
        (terminal, end)
    }

    /// Runs the automaton from `at` until it would die. Returns the last live state and its position.
    #[inline(always)]
    pub(super) fn run(&self, input: &[u8], at: usize, start: LexState) -> (LexState, usize) {
        match self.run_in_rows(input, at, start) {
            (state, _) if self.is_decoding(state) => self.run_decoding(input, at, start),
            last => last,
        }
    }

    /// Does what [`run`](Self::run) does, but also stops in the first state that has no row. Such a state
    /// accepts nothing, which sends a scan to its slow path.
    #[inline(always)]
    fn run_in_rows(&self, input: &[u8], mut at: usize, start: LexState) -> (LexState, usize) {
        let (classes, rows): (&[u8], &[u32]) = (&self.classes[..256], &self.rows);
        let mut state = start.0;
        while at < input.len() {
            let Some(&next) = rows.get(state as usize + classes[input[at] as usize] as usize) else { break };
            if next <= self.last_looping.0 {
                if next == LexState::DEAD.0 {
                    break;
                }
                // Inside a string or a comment the state stays the same, so these lookups do not depend on
                // one another, and the processor can overlap them.
                let row = &rows[next as usize..];
                while at + 1 < input.len() && row[classes[input[at + 1] as usize] as usize] == next {
                    at += 1;
                }
            }
            (state, at) = (next, at + 1);
        }
        (LexState(state), at)
    }

    /// The longest match at `at`, which may be empty.
    pub(super) fn longest_match(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> Option<(Terminal, usize)> {
        self.search(memo, input, at, start).0
    }

    /// Returns the longest match, and the position at which the search for a longer match stopped.
    #[inline(never)]
    fn search(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> (Option<(Terminal, usize)>, usize) {
        match self.has_conditions() {
            true => self.search_with(memo, input, at, start, |memo, at, state| {
                self.accept_at(memo, input, at, state)
            }),
            false => self.search_with(memo, input, at, start, |_, _, state| self.accept(state)),
        }
    }

    /// Does what [`search`](Self::search) does. `accept` gives the token of a state at a position.
    #[inline(always)]
    fn search_with(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
        accept: impl Fn(&mut Memo, usize, LexState) -> Option<Terminal>,
    ) -> (Option<(Terminal, usize)>, usize) {
        let (mut state, mut position) = (start, at);
        // The last match, with its state and its end, or the start if nothing has been accepted.
        let (mut last, mut last_state, mut last_position) = (None, start, at);
        loop {
            if let Some(terminal) = accept(memo, position, state) {
                (last, last_state, last_position) = (Some(terminal), state, position);
            } else if memo.outcome(state, position) == Some(Outcome::Fails) {
                break;
            }
            if position == input.len() {
                break;
            }
            let next = self.step(state, input[position]);
            if next == LexState::DEAD {
                break;
            }
            (state, position) = (next, position + 1);
        }
        memo.reached_end |= position == input.len();
        self.remember_if_long(memo, &input[..position], last_position, last_state, Outcome::Fails);
        (last.map(|terminal| (terminal, last_position)), position)
    }

    /// The longest match that is not [`Terminal::INVALID`], of those from the start of `span` that lie in it.
    pub(super) fn longest_valid_match(
        &self,
        memo: &mut Memo,
        input: &[u8],
        span: Range<usize>,
        mut state: LexState,
    ) -> (Terminal, usize) {
        let mut last = (Terminal::INVALID, span.start);
        for position in span {
            state = self.step(state, input[position]);
            let accepted = self.accept_at(memo, input, position + 1, state);
            if let Some(terminal) = accepted.filter(|&terminal| terminal != Terminal::INVALID) {
                last = (terminal, position + 1);
            }
        }
        last
    }

    /// The end of the invalid text at `at`. That text is the longest prefix of any token from `start`.
    /// If the prefix is empty, the text is one character, and all following characters that cannot begin
    /// a token from the state `any`. So a run of garbage becomes one error.
    pub(super) fn invalid_end(&self, input: &[u8], at: usize, start: LexState, any: LexState) -> usize {
        let is_boundary = |&end: &usize| self.is_boundary(input, end);
        let after = |at: usize| (at + 1..input.len()).find(is_boundary).unwrap_or(input.len());
        if let Some(end) = (at + 1..=self.run(input, at, start).1).rev().find(is_boundary) {
            return end;
        }
        let mut end = after(at);
        let begins_token =
            |at| self.run(&input[..after(at)], at, any).1 == after(at) || self.network.may_start(input, at);
        while end < input.len() && !begins_token(end) {
            end = after(end);
        }
        end
    }

    /// Records the `outcome` of the run from `state` at `at` to the end of `input`, unless it was short.
    #[inline(always)]
    pub(super) fn remember_if_long(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        state: LexState,
        outcome: Outcome,
    ) {
        memo.note_read(input.len());
        if input.len() - at > SHORT_BACKTRACK {
            self.remember(memo, input, at, state, outcome);
        }
    }

    #[cold]
    fn remember(&self, memo: &mut Memo, input: &[u8], at: usize, mut state: LexState, outcome: Outcome) {
        memo.covered_until = memo.covered_until.max(input.len());
        let mut outcomes = memo.outcomes.get_or_insert_default().borrow_mut();
        for (position, &byte) in input.iter().enumerate().skip(at) {
            if position & (STRIDE - 1) == 0 && position > at {
                outcomes.insert(state, position, outcome);
            }
            state = self.step(state, byte);
        }
    }
}

/// Whether the automaton, from some state and position, ever accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Accepts,
    Fails,
}

/// The outcomes of the long scans of one input. Clones share their outcomes.
#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// No outcome is known at or after this position.
    covered_until: usize,
    reached_end: bool,
    /// The furthest position at which a scan has stopped, of those that may read well past their token.
    furthest: Cell<usize>,
    outcomes: Option<Rc<RefCell<Outcomes>>>,
    /// The steps that the searches for recursive tokens have taken.
    pub(super) recursion_steps: usize,
    /// The first token that won because the input ended. It may be the cause of a later syntax error.
    pub(super) first_truncated: Option<TruncatedToken>,
}

/// A token that the end of the input cut short, so that a shorter token won, as `/` does in `/* a`.
#[derive(Clone, Copy, Debug)]
pub(super) struct TruncatedToken {
    /// The position of both tokens.
    pub(super) at: usize,
    /// The state in which the automaton started, or the dead state if the longer token is recursive.
    pub(super) start: LexState,
    /// The shorter token, or else the recursive token.
    pub(super) terminal: Terminal,
}

impl Memo {
    /// An empty memo. It does not allocate.
    pub const fn new() -> Self {
        Self {
            covered_until: 0,
            reached_end: false,
            furthest: Cell::new(0),
            outcomes: None,
            recursion_steps: 0,
            first_truncated: None,
        }
    }

    /// Whether a scan from `at` may repeat a failed scan, and so must go through [`LexTables::scan`].
    #[inline(always)]
    pub fn covers(&self, at: usize) -> bool {
        at < self.covered_until
    }

    /// Whether some search has reached the end of the input, so that more input could change its result.
    #[inline(always)]
    pub fn reached_end(&self) -> bool {
        self.reached_end
    }

    /// Records that a result depends on where the input ends.
    pub(super) fn set_reached_end(&mut self) {
        self.reached_end = true;
    }

    /// Records that a scan has read up to the byte at `position`. A document needs to know what its tokens
    /// depend on, so this must be called by whatever reads further than the byte after its token.
    #[inline(always)]
    pub(super) fn note_read(&self, position: usize) {
        self.furthest.set(self.furthest.get().max(position));
    }

    /// The furthest position that was [noted](Self::note_read).
    pub(super) fn furthest(&self) -> usize {
        if self.reached_end { usize::MAX } else { self.furthest.get() }
    }

    /// The outcome of a run that is in `state` at `position`, if that is known.
    #[inline(always)]
    pub(super) fn outcome(&self, state: LexState, position: usize) -> Option<Outcome> {
        let outcomes =
            self.outcomes.as_ref().filter(|_| position & (STRIDE - 1) == 0 && self.covers(position))?;
        outcomes.borrow().get(state, position)
    }

    /// If no thread of a recursive token returns from `node` at `at`, the furthest position that they read.
    pub(super) fn dead_end(&self, node: NodeId, at: usize) -> Option<usize> {
        self.outcomes.as_ref()?.borrow().dead_ends.get(&(at, node)).copied()
    }

    pub(super) fn remember_dead_end(&mut self, node: NodeId, at: usize, furthest: usize) {
        self.outcomes.get_or_insert_default().borrow_mut().dead_ends.insert((at, node), furthest);
    }
}

/// For each remembered position, a linked list of the states whose outcome there is known.
#[derive(Debug, Default)]
struct Outcomes {
    /// For each remembered position, its first link. Links are counted from 1, and 0 ends a list.
    heads: Vec<usize>,
    /// Each link holds a state, its outcome and the next link.
    links: Vec<(LexState, Outcome, usize)>,
    /// See [`Memo::dead_end`].
    dead_ends: BTreeMap<(usize, NodeId), usize>,
}

impl Outcomes {
    fn get(&self, state: LexState, position: usize) -> Option<Outcome> {
        let mut link = self.heads.get(position / STRIDE).copied().unwrap_or(0);
        while link != 0 && self.links[link - 1].0 != state {
            link = self.links[link - 1].2;
        }
        Some(self.links[link.checked_sub(1)?].1)
    }

    fn insert(&mut self, state: LexState, position: usize, outcome: Outcome) {
        let slot = position / STRIDE;
        if slot >= self.heads.len() {
            self.heads.resize(slot + 1, 0);
        }
        self.links.push((state, outcome, self.heads[slot]));
        self.heads[slot] = self.links.len();
    }
}
