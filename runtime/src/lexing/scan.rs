//! The longest match (maximal munch), in linear time.
//!
//! With the tokens `a` and `a*b`, each `a` of `aaaa…` would send the automaton to the end of the
//! input and back. Reps (1998) remembers each state and position from which nothing was accepted. We
//! remember only after long backtracking, so ordinary input costs nothing, and only at every sixteenth
//! position: a scan that has joined a failed scan follows the same path, and stops at the next such position.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::tables::{LexState, LexTables};
use crate::id::Terminal;

/// The distance between the positions at which failures are remembered.
const STRIDE: usize = 16;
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
    pub(super) fn scan_with_backtracking(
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
        let (mut state, mut position) = (start, at);
        // The last accepting state and its position, or the start if nothing has been accepted.
        let (mut last_state, mut last_position) = (start, at);
        loop {
            if self.accept(state).is_some() {
                (last_state, last_position) = (state, position);
            } else if position & (STRIDE - 1) == 0 && memo.has_failed(state, position) {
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
        if position - last_position > SHORT_BACKTRACK {
            self.remember_failure(memo, &input[..position], last_position, last_state);
        }
        (self.accept(last_state).map(|terminal| (terminal, last_position)), position)
    }

    /// The longest match at `at` that is not [`Terminal::INVALID`]. `input` must end where the search does.
    pub(super) fn longest_valid_match(
        &self,
        input: &[u8],
        at: usize,
        mut state: LexState,
    ) -> (Terminal, usize) {
        let mut last = (Terminal::INVALID, at);
        for (position, &byte) in input.iter().enumerate().skip(at) {
            state = self.step(state, byte);
            if let Some(terminal) = self.accept(state).filter(|&terminal| terminal != Terminal::INVALID) {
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
        while end < input.len() && self.run(&input[..after(end)], end, any).1 < after(end) {
            end = after(end);
        }
        end
    }

    /// Records that the run from `state` at `at` to the end of `input` accepts nothing more.
    #[cold]
    fn remember_failure(&self, memo: &mut Memo, input: &[u8], at: usize, mut state: LexState) {
        memo.covered_until = memo.covered_until.max(input.len());
        let mut failures = memo.failures.get_or_insert_default().borrow_mut();
        for (position, &byte) in input.iter().enumerate().skip(at) {
            if position & (STRIDE - 1) == 0 && position > at {
                failures.insert(state, position);
            }
            state = self.step(state, byte);
        }
    }
}

/// The states and positions from which scans of one input have failed. Clones share their failures.
#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// No failure is known at or after this position.
    covered_until: usize,
    reached_end: bool,
    failures: Option<Rc<RefCell<Failures>>>,
    /// The first token that won because the input ended. It may be the cause of a later syntax error.
    pub(super) first_truncated: Option<TruncatedToken>,
}

/// A token that the end of the input cut short, so that a shorter token won, as `/` does in `/* a`.
#[derive(Clone, Copy, Debug)]
pub(super) struct TruncatedToken {
    /// The position of both tokens.
    pub(super) at: usize,
    /// The state in which the automaton started.
    pub(super) start: LexState,
    /// The shorter token.
    pub(super) terminal: Terminal,
}

impl Memo {
    /// An empty memo. It does not allocate.
    pub const fn new() -> Self {
        Self { covered_until: 0, reached_end: false, failures: None, first_truncated: None }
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

    fn has_failed(&self, state: LexState, position: usize) -> bool {
        self.covers(position)
            && self.failures.as_ref().is_some_and(|failures| failures.borrow().contains(state, position))
    }
}

/// For each remembered position, a linked list of the states that fail there.
#[derive(Debug, Default)]
struct Failures {
    /// For each remembered position, its first link. Links are counted from 1, and 0 ends a list.
    heads: Vec<usize>,
    /// Each link holds a state and the next link.
    links: Vec<(LexState, usize)>,
}

impl Failures {
    fn contains(&self, state: LexState, position: usize) -> bool {
        let mut link = self.heads.get(position / STRIDE).copied().unwrap_or(0);
        while link != 0 && self.links[link - 1].0 != state {
            link = self.links[link - 1].1;
        }
        link != 0
    }

    fn insert(&mut self, state: LexState, position: usize) {
        let slot = position / STRIDE;
        if slot >= self.heads.len() {
            self.heads.resize(slot + 1, 0);
        }
        self.links.push((state, self.heads[slot]));
        self.heads[slot] = self.links.len();
    }
}
