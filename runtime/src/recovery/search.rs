//! Finds the cheapest repair for one error, by Dijkstra's algorithm over a queue of tasks.
//!
//! A task either proposes edits (see `edits`), or parses on after some edits to see what they lead to. It
//! is queued under the least cost that it can give, so an expensive kind of edit is never even listed if
//! a cheap repair works. Candidates that reach the same stacks in the same lexer state merge, as in CPCT+
//! (Diekmann and Tratt 2020), so the text after the error is usually parsed only once.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Recovery;
use super::candidate::{self, Candidate, Cost, Edit, EditId, InsertionClass, Rank};
use super::layout::{Layout, Levels, LineStart, is_line_break};
use super::lexer_states::{LexerStates, Lookahead, Progress};
use super::ranking::longest_lived;
use super::simulation::Simulation;
use crate::engines::glr::Tops;
use crate::id::Terminal;
use crate::tokens::TokenSource;

/// A repair may start this many tokens before the error.
pub(crate) const WINDOW: usize = 64;
/// A repair is confirmed once this many tokens have been shifted after it.
pub(super) const CONFIRMING_SHIFTS: u32 = 3;
/// The same for a cut. It swaps strings and code, and a few tokens of the wrong kind often fit by chance.
const CONFIRMING_SHIFTS_AFTER_CUT: u32 = 12;
/// A candidate that shifts this many tokens is a finalist.
const HORIZON: u32 = 48;
/// A candidate is a finalist only if it costs at most this much more than the cheapest finalist.
const FINALIST_MARGIN: Cost = 6;
const MAX_FINALISTS: usize = 6;
/// Misaligned lines count among this many tokens before the error.
const ALIGNED_TOKENS_BEFORE: usize = 40;
/// They also count among this many lines after the error.
const ALIGNED_LINES_AFTER: u32 = 2;
/// The line of the error is taken to end after at most this many bytes.
pub(super) const MAX_LINE_LENGTH: usize = 1024;
/// The most tokens that one search tries to shift.
const MAX_TRIES: u64 = 24_000;
/// The most that it tries once it has a finalist.
const MAX_TRIES_WITH_FINALIST: u64 = 1_500;
/// The most reductions that it makes once it has a finalist. On the stacks of a very ambiguous grammar, one try
/// makes hundreds, and candidates never merge.
const MAX_REDUCTIONS_WITH_FINALIST: u64 = 30_000;
/// The most steps that it takes. One try makes many reductions only on a very deep or ambiguous stack.
const MAX_WORK: u64 = 1_000_000;
/// Edits at unlikely places and further edits are many, and seldom win. They wait in the queue as if they
/// cost this much more, so that they cannot use up the search before a run of deletions has been tried.
const SPECULATIVE_DELAY: Cost = 8;
/// The most candidates that are remembered in one lexer state, for later candidates to merge into.
const MAX_VISITS: usize = 16;

/// What to do with a candidate.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Parse on.
    Parse,
    /// Propose each insertion, deletion and replacement of one token.
    SingleEdits,
    /// Propose to insert each beginning of a shortest ending.
    Endings,
    /// Propose to delete each run of tokens that stays on the line.
    Deletions,
    /// Propose to end the next token wherever its closer may be missing.
    Cuts,
}

/// The state of the search at one error.
pub(super) struct Search<'s, 'a, T> {
    pub recovery: &'s Recovery<'a>,
    pub simulation: &'s mut Simulation<'a>,
    pub lexer_states: LexerStates<'s, T>,
    pub text: &'s [u8],
    /// The progress just before the token that cannot be shifted.
    pub error: Progress,
    /// The offset of the line break after that token.
    error_line_end: usize,
    levels: Levels,
    /// The edits of all candidates, each with the edit before it.
    edits: Vec<(Option<EditId>, Edit)>,
    /// Each task with the least cost that it can give.
    tasks: Vec<(Cost, Task, Candidate)>,
    /// Indexes into `tasks`. The index breaks the last ties, which makes the choice deterministic.
    queue: BinaryHeap<Reverse<(Cost, Rank, u32)>>,
    /// For each lexer state, the candidates that have parsed up to it.
    visits: Vec<Vec<Visit>>,
    /// No candidate that costs more than this can win.
    pub bound: Cost,
    /// No finalist lowers the bound below this.
    pub least_bound: Cost,
    /// The candidates that have reached the horizon or accepted, from the cheapest.
    finalists: Vec<Candidate>,
    /// The confirmed candidates that have run into another error.
    stopped: Vec<Candidate>,
}

#[derive(Clone, Copy)]
struct Visit {
    tops: Tops,
    fingerprint: u32,
    cost: Cost,
    is_confirmed: bool,
    /// The depth that the next line should have, as long as a misaligned line would count.
    line_depth: Option<u32>,
}

/// The parser and the lexer at a checkpoint, and how many tokens lie between that and the error.
pub(super) struct Origin<T> {
    pub tops: Tops,
    pub tokens: T,
    pub offset: usize,
    pub shifted: usize,
}

/// The result of a search.
#[derive(Clone)]
pub(super) struct Found {
    /// The edits that lead from the origin past the error, or `None` if no candidate is confirmed. At the end of
    /// the input, `None` also means that the best repair is to complete the sentence there.
    pub edits: Option<Vec<Edit>>,
    /// The furthest position that the lexer has read for the search.
    pub furthest: usize,
}

/// Searches for the repair of the error after `origin`.
pub(super) fn repair<'a, T: TokenSource>(
    recovery: &Recovery<'a>,
    simulation: &mut Simulation<'a>,
    text: &[u8],
    origin: Origin<T>,
) -> Found {
    let mut search = Search {
        recovery,
        simulation,
        lexer_states: LexerStates::new(origin.tokens, origin.offset, text),
        text,
        error: Progress::default(),
        error_line_end: 0,
        levels: Levels::default(),
        edits: Vec::new(),
        tasks: Vec::new(),
        queue: BinaryHeap::new(),
        visits: Vec::new(),
        bound: Cost::MAX,
        least_bound: 0,
        finalists: Vec::new(),
        stopped: Vec::new(),
    };
    let best = search.history(origin.tops, origin.shifted).and_then(|history| {
        search.propose_first_edits(&history);
        search.run()
    });
    let newest_first =
        core::iter::successors(best.and_then(|best| best.last_edit), |edit| search.edits[edit.0 as usize].0);
    let mut edits: Vec<Edit> = newest_first.map(|edit| search.edits[edit.0 as usize].1).collect();
    edits.reverse();
    Found {
        edits: Some(edits).filter(|edits| !edits.is_empty()),
        furthest: search.lexer_states.furthest_read,
    }
}

/// Whether a candidate that stops at `terminal`, after `shifts` tokens, has reached a separate error. No
/// repair could make a lexical error fit, so stopping there confirms the candidate.
pub(super) fn is_next_error(terminal: Terminal, shifts: u32) -> bool {
    terminal == Terminal::INVALID && shifts > 0
}

impl<T: TokenSource> Search<'_, '_, T> {
    /// The unedited parse before each token of the window, and last before the token of the error.
    fn history(&mut self, tops: Tops, shifted: usize) -> Option<Vec<Candidate>> {
        let mut candidate = Candidate {
            tops,
            lexer: LexerStates::<T>::START,
            layout: Layout::default(),
            before_insertion: None,
            cost: 0,
            rank: Rank::default(),
            last_edit: None,
            kept: 0,
            shifts: 0,
            lines: 0,
            edits: 0,
            invented_modes: 0,
            is_cut: false,
        };
        let mut history = Vec::with_capacity(WINDOW + 1);
        for distance in (1..=shifted).rev() {
            // Where the checkpoint lies depends on far text, so nothing before the window may leave a trace.
            if distance <= WINDOW {
                history.push(candidate);
            }
            let next = self.read(candidate);
            let tops = self.simulation.step(candidate.tops, next.token.terminal, next.gap)?;
            candidate.kept += 1;
            if distance > WINDOW {
                (candidate.tops, candidate.lexer) = (tops, next.after);
            } else {
                let is_misaligned = self.advance(&mut candidate, next, tops) == Some(true);
                if is_misaligned && distance <= ALIGNED_TOKENS_BEFORE {
                    candidate.cost += candidate::MISALIGNED_LINE;
                }
                // An edit that makes no difference to the stacks merges into the unedited parse.
                self.is_first_visit(Candidate { cost: 0, ..candidate });
            }
        }
        history.push(candidate);
        // Oddly indented code must not make every early place cheap, or those would use up the search.
        let least = candidate.cost.saturating_sub(candidate::MISALIGNED_LINE);
        history.iter_mut().for_each(|unedited| unedited.cost = unedited.cost.max(least));
        self.error = self.lexer_states.progress(candidate.lexer);
        let found = self.read(candidate).token;
        let line = self.text.get(found.start..).unwrap_or_default().iter().take(MAX_LINE_LENGTH);
        let length = line.take_while(|&&byte| !is_line_break(byte)).count();
        self.error_line_end = if self.text.is_empty() { usize::MAX } else { found.start + length };
        if found.terminal == Terminal::END {
            self.add_finalist(Candidate { cost: candidate.cost + candidate::INSERTION, ..candidate });
        }
        Some(history)
    }

    /// Works off the queue, and returns the best candidate.
    fn run(&mut self) -> Option<Candidate> {
        let mut max_tries = self.simulation.tries() + MAX_TRIES;
        let max_work = self.simulation.work() + MAX_WORK;
        let mut max_reductions = u64::MAX;
        while let Some(Reverse((_, _, index))) = self.queue.pop() {
            let reductions = self.simulation.stacks.reductions();
            if !self.finalists.is_empty() {
                max_tries = max_tries.min(self.simulation.tries() + MAX_TRIES_WITH_FINALIST);
                max_reductions = max_reductions.min(reductions + MAX_REDUCTIONS_WITH_FINALIST);
            }
            if self.simulation.tries() > max_tries
                || reductions > max_reductions
                || self.simulation.work() > max_work
            {
                break;
            }
            let (least, task, candidate) = self.tasks[index as usize];
            match task {
                _ if least > self.bound => {}
                Task::Parse => self.parse(candidate),
                Task::SingleEdits => self.propose_single_edits(candidate),
                Task::Endings => self.propose_endings(candidate),
                Task::Deletions => self.propose_deletions(candidate),
                Task::Cuts => self.propose_cuts(candidate),
            }
        }
        let mut finalists = core::mem::take(&mut self.finalists);
        finalists.retain(|finalist| finalist.cost <= self.bound);
        finalists.truncate(MAX_FINALISTS);
        longest_lived(self, finalists, max_work + MAX_WORK).or_else(|| {
            let progress = |candidate: &Candidate| self.lexer_states.progress(candidate.lexer);
            // A wrong cut gets far too, by turning the code after it into a string.
            let furthest = self.stopped.iter().filter(|stopped| !stopped.is_cut).map(progress).max();
            let surcharge = |stopped: &Candidate| {
                Cost::from(stopped.is_cut || Some(progress(stopped)) < furthest) * candidate::AVOIDABLE_ERROR
            };
            self.stopped.iter().min_by_key(|stopped| stopped.cost + surcharge(stopped)).copied()
        })
    }

    /// Queues `task`, whose cheapest result costs `least` more than `candidate`.
    pub(super) fn enqueue(&mut self, task: Task, candidate: Candidate, least: Cost) {
        let least = candidate.cost + least;
        if least <= self.bound {
            let (delay, rank) = match task {
                Task::Parse => (0, candidate.rank),
                Task::SingleEdits | Task::Endings if candidate.edits > 0 => {
                    (SPECULATIVE_DELAY, Rank::default())
                }
                _ => (0, Rank::default()),
            };
            self.queue.push(Reverse((least + delay, rank, self.tasks.len() as u32)));
            self.tasks.push((least, task, candidate));
        }
    }

    /// Appends `edit` to the candidate's list of edits, and adds its cost.
    pub(super) fn with_edit(&mut self, mut candidate: Candidate, edit: Edit, cost: Cost) -> Candidate {
        let kept = (candidate.kept > 0).then_some(Edit::Shift(candidate.kept as usize));
        for edit in kept.into_iter().chain([edit]) {
            self.edits.push((candidate.last_edit, edit));
            candidate.last_edit = Some(EditId(self.edits.len() as u32 - 1));
        }
        Candidate { cost: candidate.cost + cost, kept: 0, shifts: 0, ..candidate }
    }

    pub(super) fn read(&mut self, candidate: Candidate) -> Lookahead {
        let next = self.lexer_states.read(self.simulation, candidate.tops, candidate.lexer);
        self.with_plausible_kind(candidate, next)
    }

    /// Moves `candidate` past the token `next`, which has given it the stacks `tops`. If the token starts a
    /// line, returns whether that line is misaligned.
    pub(super) fn advance(&mut self, candidate: &mut Candidate, next: Lookahead, tops: Tops) -> Option<bool> {
        let before = core::mem::replace(&mut candidate.tops, tops);
        candidate.lexer = next.after;
        let (simulation, inserted) = (&*self.simulation, candidate.before_insertion.take());
        let line_start = || LineStart {
            depth: simulation.untouched_depth(before, tops),
            inserted_depth: inserted.map(|earlier| simulation.untouched_depth(earlier, before)),
            may_close: InsertionClass::of(self.recovery.names, next.token.terminal)
                != InsertionClass::Pattern,
        };
        candidate.layout.shift(&mut self.levels, next.indentation, line_start)
    }

    /// Shifts tokens until the candidate fails, merges into another, becomes too dear or is a finalist.
    fn parse(&mut self, mut candidate: Candidate) {
        while candidate.shifts < HORIZON {
            let next = self.read(candidate);
            let tops = match self.simulation.try_step(candidate.tops, next.token.terminal, next.gap) {
                Ok(Some(tops)) => tops,
                // A limit is no syntax error, so no repair should delete text to stay below it.
                Err(_) if candidate.shifts > 0 => break,
                Ok(None) | Err(_) => return self.stop(candidate, next),
            };
            if next.token.terminal == Terminal::END {
                break;
            }
            // Tokens before the error were shifted without any repair too, so they confirm nothing.
            let is_past = candidate.is_cut || self.lexer_states.progress(candidate.lexer) >= self.error;
            (candidate.kept, candidate.shifts) = (candidate.kept + 1, candidate.shifts + u32::from(is_past));
            let line = self.advance(&mut candidate, next, tops);
            candidate.lines += u32::from(is_past && line.is_some());
            if line == Some(true) && candidate.lines <= ALIGNED_LINES_AFTER {
                candidate.cost += candidate::MISALIGNED_LINE;
            }
            // Directly after their edits, candidates are many and rarely equal.
            if candidate.kept > 1 && !self.is_first_visit(candidate) || candidate.cost > self.bound {
                return;
            }
        }
        self.add_finalist(candidate);
    }

    fn add_finalist(&mut self, candidate: Candidate) {
        self.bound = self.bound.min(self.least_bound.max(candidate.cost + FINALIST_MARGIN));
        let index = self.finalists.partition_point(|other| other.cost <= candidate.cost);
        self.finalists.insert(index, candidate);
    }

    /// Handles a candidate that cannot shift `next`.
    fn stop(&mut self, candidate: Candidate, next: Lookahead) {
        let follows_stand_in = candidate.edits == 0 && next.token.terminal == Terminal::INVALID;
        let is_confirmed = match candidate.is_cut {
            true => candidate.shifts >= CONFIRMING_SHIFTS_AFTER_CUT && next.token.start > self.error_line_end,
            false => {
                candidate.shifts >= CONFIRMING_SHIFTS
                    || follows_stand_in
                    || is_next_error(next.token.terminal, candidate.shifts)
            }
        };
        if !is_confirmed {
            if candidate.shifts > 0 {
                self.propose_further_edits(candidate);
            }
            return;
        }
        let is_separate = next.token.start < self.error_line_end
            && candidate.cost + candidate::SEPARATE_ERROR < self.bound
            && self.is_separate_error(candidate, next);
        let cost =
            candidate.cost + if is_separate { candidate::SEPARATE_ERROR } else { candidate::LATER_ERROR };
        self.bound = self.bound.min(cost);
        self.stopped.push(Candidate { cost, ..candidate });
    }

    /// Whether the error at `next` is a small slip of its own, and so needs no common cause with the first.
    fn is_separate_error(&mut self, candidate: Candidate, next: Lookahead) -> bool {
        if next.token.terminal == Terminal::INVALID {
            // A string that is open at the end of the line suggests a quote that is missing before it.
            return next.stands_for.is_none() || next.token.end < self.error_line_end;
        }
        let deleted = Candidate { lexer: self.lexer_states.delete(candidate.lexer, next), ..candidate };
        self.goes_on(deleted)
            || self.simulation.insertions(candidate.tops).into_iter().any(|(terminal, _, tops)| {
                let lexer = self.lexer_states.insert(candidate.lexer, terminal);
                self.goes_on(Candidate { tops, lexer, ..candidate })
            })
    }

    /// Whether `candidate` can shift enough tokens to confirm it.
    fn goes_on(&mut self, mut candidate: Candidate) -> bool {
        for shifts in 0..CONFIRMING_SHIFTS {
            let next = self.read(candidate);
            match self.simulation.step(candidate.tops, next.token.terminal, next.gap) {
                Some(_) if next.token.terminal == Terminal::END => break,
                Some(tops) => (candidate.tops, candidate.lexer) = (tops, next.after),
                None => return is_next_error(next.token.terminal, shifts),
            }
        }
        true
    }

    /// Records where `candidate` stands, and returns whether no candidate that is as good has stood there.
    fn is_first_visit(&mut self, candidate: Candidate) -> bool {
        let Candidate { tops, lexer, cost, shifts, .. } = candidate;
        let is_confirmed = shifts >= CONFIRMING_SHIFTS;
        let has_lines_left = shifts > 0 && candidate.lines < ALIGNED_LINES_AFTER;
        let line_depth = candidate.layout.line_depth(&self.levels).filter(|_| has_lines_left);
        if self.visits.len() <= lexer.index() {
            self.visits.resize(lexer.index() + 1, Vec::new());
        }
        let fingerprint = self.simulation.stacks.fingerprint(tops);
        let visits = &mut self.visits[lexer.index()];
        // An unconfirmed repair must not replace a confirmed one.
        let replaces = |visit: &Visit| {
            visit.fingerprint == fingerprint
                && visit.cost <= cost
                && visit.is_confirmed >= is_confirmed
                && visit.line_depth == line_depth
                && self.simulation.stacks.known_equal(visit.tops, tops)
        };
        let is_first = !visits.iter().any(replaces);
        if is_first && visits.len() < MAX_VISITS {
            visits.push(Visit { tops, fingerprint, cost, is_confirmed, line_depth });
        }
        is_first
    }
}
