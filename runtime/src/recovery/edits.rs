//! The edits that the search proposes, and where it proposes them.
//!
//! A parser notices a slip late (`x == 1 then` lacks an `if` some tokens before the error), so simple
//! edits are tried at every token of the window, as in Burke and Fisher (1987). Most slips lie at the error
//! or at the end of a line shortly before it, and only those *likely places* get endings and combinations
//! of edits too.

use alloc::vec::Vec;

use super::candidate::{self as cost, Candidate, Cost, Edit, InsertionClass, Rank};
use super::ending::Ending;
use super::layout::is_line_break;
use super::lexer_states::Lookahead;
use super::search::{Search, Task};
use crate::engines::glr::Tops;
use crate::gap::Gap;
use crate::id::Terminal;
use crate::tokens::{Token, TokenSource};

/// This many line ends before the error are likely places. So is any that a misaligned line follows.
const LIKELY_LINE_ENDS: Cost = 3;
/// An edit at a place that is not likely costs this much, and one more for every few tokens of distance.
const UNLIKELY_PLACE: Cost = 3;
const TOKENS_PER_COST: usize = 4;
/// A token is cut only if it is at most this many tokens before the error.
const MAX_CUT_DISTANCE: usize = 16;
/// The most tokens of an ending that are inserted.
const MAX_ENDING: usize = 12;
/// The most tokens of an ending after which another edit is tried.
const MAX_ENDING_BEFORE_EDIT: usize = 2;
/// The most tokens in a run of deletions.
const MAX_DELETED: usize = 12;
/// The most edits in one repair.
const MAX_EDITS: u8 = 3;
/// Planning an ending counts as this many tries.
const TRIES_PER_PLAN: u64 = 64;

impl<T: TokenSource> Search<'_, '_, T> {
    /// Queues the edits at each place of `history`, whose last place is the error.
    pub(super) fn propose_first_edits(&mut self, history: &[Candidate]) {
        let (mut line_ends, mut later_cost, mut later_token) = (0, 0, None::<Token>);
        for (distance, &unedited) in history.iter().rev().enumerate() {
            let next = self.read(unedited);
            let is_line_end = distance > 0 && self.is_line_end(unedited, next);
            line_ends += Cost::from(is_line_end);
            let is_likely =
                distance == 0 || is_line_end && (line_ends <= LIKELY_LINE_ENDS || later_cost > unedited.cost);
            later_cost = unedited.cost;
            let place =
                if is_likely { line_ends } else { UNLIKELY_PLACE + (distance / TOKENS_PER_COST) as Cost };
            let from = Candidate { cost: unedited.cost + place, ..unedited };
            if let Some(terminal) = next.stands_for {
                self.propose_stand_in(from, next, terminal);
            }
            self.propose_other_kinds(from, next);
            // The lexer takes the prefix of an unclosed `b"..` for a token of its own.
            let may_be_prefix = later_token.is_some_and(|later| later.terminal == Terminal::INVALID);
            later_token = Some(next.token);
            if distance <= MAX_CUT_DISTANCE && (may_be_prefix || self.may_have_opener(next.token)) {
                self.enqueue(Task::Cuts, unedited, cost::CUT_AT_LINE_END);
            }
            // An edit at an unlikely place counts as the last that a repair may have.
            let from = Candidate { edits: if is_likely { 0 } else { MAX_EDITS - 1 }, ..from };
            self.enqueue(Task::SingleEdits, from, cost::INSERTION);
            self.enqueue(Task::Deletions, from, cost::DELETION + cost::DELETED_OPENER);
            if is_likely {
                self.enqueue(Task::Endings, from, cost::INSERTION);
            }
        }
    }

    /// Queues more edits for a candidate that is not enough as it is.
    pub(super) fn propose_further_edits(&mut self, candidate: Candidate) {
        self.propose_further(Task::SingleEdits, candidate, cost::FURTHER_EDIT);
        self.propose_further(Task::Endings, candidate, cost::FURTHER_ENDING);
    }

    fn propose_further(&mut self, task: Task, candidate: Candidate, surcharge: Cost) {
        if candidate.edits < MAX_EDITS {
            self.enqueue(task, Candidate { cost: candidate.cost + surcharge, ..candidate }, cost::INSERTION);
        }
    }

    pub(super) fn propose_single_edits(&mut self, from: Candidate) {
        let from = Candidate { edits: from.edits + 1, ..from };
        // Inserting closers is cheap, but must not make it cheap to drop the text that they shut out.
        let surcharge = Cost::from(from.before_insertion.is_some()) * cost::FURTHER_EDIT;
        if let Some(deleted) = self.delete(from, cost::DELETION + surcharge) {
            self.propose(deleted);
            self.propose_further_edits(deleted);
        }
        let mut extended = Vec::new();
        for (terminal, gap, tops) in self.simulation.insertions(from.tops) {
            let is_opener = self.recovery.names.is_opener(terminal);
            let inserted = self.insert(
                from,
                (terminal, gap),
                tops,
                cost::INSERTION + Cost::from(is_opener) * cost::INSERTED_OPENER,
            );
            self.propose(inserted);
            if let Some(replaced) = self.delete(inserted, cost::REPLACEMENT + surcharge) {
                self.propose(replaced);
            }
            // Of the terminals after which the same tokens can come, such as operators, one gets further edits.
            let row = self.action_row(tops);
            if inserted.edits < MAX_EDITS && (is_opener || !extended.contains(&row)) {
                extended.extend((!is_opener).then_some(row));
                self.propose_further_edits(inserted);
            }
        }
    }

    /// Queues `candidate` to be parsed on, unless it fails at once, as most do.
    fn propose(&mut self, candidate: Candidate) {
        // A mode that an inserted token has entered would turn the author's code into text.
        if candidate.invented_modes == 0 && candidate.cost <= self.bound {
            let next = self.read(candidate);
            if self.simulation.step(candidate.tops, next.token.terminal, next.gap).is_some() {
                self.enqueue(Task::Parse, candidate, 0);
            }
            self.propose_other_kinds(candidate, next);
        }
    }

    /// Proposes each other kind for `next`, if that is a `#[classify]` token.
    fn propose_other_kinds(&mut self, from: Candidate, next: Lookahead) {
        for &kind in self.lexer_states.rival_kinds(next).iter().filter(|&&kind| kind != next.token.terminal) {
            let Some(tops) = self.simulation.step(from.tops, kind, next.gap) else { continue };
            let mut candidate = Candidate { edits: from.edits + 1, ..from };
            self.advance(&mut candidate, next, tops);
            let candidate = self.with_edit(candidate, Edit::Reclassify(kind), cost::RECLASSIFICATION);
            // The token is kept, so it helps to confirm the repair, unless it lies before the error.
            let shifts = u32::from(self.lexer_states.progress(from.lexer) >= self.error);
            self.enqueue(Task::Parse, Candidate { shifts, ..candidate }, 0);
        }
    }

    /// A key that is equal for stacks whose top states have the same actions.
    fn action_row(&self, tops: Tops) -> Option<[u32; 3]> {
        let (tables, state) =
            (self.recovery.glr.tables(), self.simulation.stacks.states(tops).next()?.index());
        let shared = tables.shared_rows.get(state).copied().unwrap_or(0);
        Some([tables.action_rows[state], shared, tables.default_actions[state]])
    }

    pub(super) fn propose_endings(&mut self, from: Candidate) {
        let mut candidate = Candidate { edits: from.edits + 1, ..from };
        let mut ending = Ending::new(self.recovery, &self.simulation.stacks, from.tops);
        self.simulation.charge(TRIES_PER_PLAN);
        for length in 1..=MAX_ENDING {
            let cost = if length == 1 { cost::INSERTION } else { cost::LONGER_ENDING };
            let Some((terminal, gap)) = ending.next(self.simulation) else { return };
            let Some(tops) = self.simulation.step(candidate.tops, terminal, gap) else { return };
            candidate = self.insert(candidate, (terminal, gap), tops, cost);
            self.propose(candidate);
            if length <= MAX_ENDING_BEFORE_EDIT {
                self.propose_further(Task::SingleEdits, candidate, cost::FURTHER_ENDING);
            }
        }
    }

    pub(super) fn propose_deletions(&mut self, from: Candidate) {
        let mut candidate = Candidate { edits: from.edits + 1, ..from };
        for length in 1..=MAX_DELETED {
            let next = self.read(candidate);
            if length > 1 && self.is_line_end(candidate, next) {
                return self.propose_further(Task::Endings, candidate, 0);
            }
            let cost = match length {
                1 => cost::DELETION,
                _ if self.recovery.names.is_opener(next.token.terminal) => cost::DELETED_OPENER,
                _ => cost::LONGER_DELETION,
            };
            let Some(longer) = self.delete(candidate, cost) else { return };
            candidate = longer;
            if length > 1 {
                self.propose(candidate);
            }
        }
    }

    /// Lets the malformed token `next` stand for `terminal`. That is free, and counts as no edit.
    fn propose_stand_in(&mut self, from: Candidate, next: Lookahead, terminal: Terminal) {
        let Some(tops) = self.simulation.step(from.tops, terminal, next.gap) else { return };
        let Token { start, end, .. } = next.token;
        let swallows_lines = end == self.text.len()
            && self.text[start..end].trim_ascii_end().iter().any(|&byte| is_line_break(byte));
        if self.text.get(end).is_some_and(|&byte| is_line_break(byte)) {
            // The string may hide brackets, whose absence shows only much later. So its cuts stay in the race.
            self.least_bound = from.cost + cost::CUT_IN_LINE;
        }
        let edit = Edit::StandIn(Token { terminal, start, end });
        let mut candidate = from;
        self.advance(&mut candidate, next, tops);
        let candidate = self.with_edit(candidate, edit, Cost::from(swallows_lines) * cost::SWALLOWED_LINES);
        self.enqueue(Task::Parse, candidate, 0);
        self.enqueue(Task::SingleEdits, candidate, cost::INSERTION);
        self.enqueue(Task::Endings, candidate, cost::INSERTION);
    }

    pub(super) fn propose_cuts(&mut self, from: Candidate) {
        let next = self.read(from);
        for (token, lexer) in self.lexer_states.cuts(self.simulation, from.tops, from.lexer) {
            let Some(tops) = self.simulation.step(from.tops, token.terminal, next.gap) else { return };
            let is_line_end = self.text.get(token.end).is_some_and(|&byte| is_line_break(byte));
            let cost = if is_line_end { cost::CUT_AT_LINE_END } else { cost::CUT_IN_LINE };
            let mut candidate = Candidate { edits: MAX_EDITS - 1, is_cut: true, ..from };
            self.advance(&mut candidate, Lookahead { after: lexer, ..next }, tops);
            let candidate = self.with_edit(candidate, Edit::StandIn(token), cost);
            self.enqueue(Task::Parse, candidate, 0);
            if is_line_end {
                self.propose_further(Task::Endings, candidate, cost::FURTHER_ENDING);
            }
        }
    }

    /// Inserts `terminal`, which gives the stacks `tops`.
    fn insert(
        &mut self,
        mut candidate: Candidate,
        (terminal, gap): (Terminal, Gap),
        tops: Tops,
        cost: Cost,
    ) -> Candidate {
        candidate.before_insertion = Some(core::mem::replace(&mut candidate.tops, tops));
        let depth = self.simulation.stacks.depth(candidate.tops);
        candidate.rank =
            Rank { inserted: InsertionClass::of(self.recovery.names, terminal), depth: depth as u32 };
        let effect = self.lexer_states.mode_effect(candidate.lexer, terminal);
        candidate.invented_modes = effect.invented_after(candidate.invented_modes);
        candidate.lexer = self.lexer_states.insert(candidate.lexer, terminal);
        self.with_edit(candidate, Edit::Insert(terminal, gap), cost)
    }

    /// Deletes the next token. The end of the input cannot be deleted.
    fn delete(&mut self, mut candidate: Candidate, cost: Cost) -> Option<Candidate> {
        if candidate.invented_modes > 0 {
            return None;
        }
        let next = Some(self.read(candidate)).filter(|next| next.token.terminal != Terminal::END)?;
        self.simulation.charge(1);
        candidate.layout.delete(next.indentation);
        candidate.lexer = self.lexer_states.delete(candidate.lexer, next);
        Some(self.with_edit(candidate, Edit::Delete, cost))
    }

    /// Whether `candidate` stands after the last token of a line, and `next` is the token after that.
    fn is_line_end(&self, candidate: Candidate, next: Lookahead) -> bool {
        let is_break = |at: usize| self.text.get(at).is_some_and(|&byte| is_line_break(byte));
        let offset = self.lexer_states.progress(candidate.lexer).offset;
        (next.indentation.is_some() || is_break(next.token.start)) && offset > 0 && !is_break(offset - 1)
    }

    /// Whether `token` has a punctuation mark near its start, as a string has and a name has not.
    fn may_have_opener(&self, token: Token) -> bool {
        let text = self.text.get(token.start..token.end).unwrap_or_default();
        (text.len() > 1 || token.terminal == Terminal::INVALID)
            && text.iter().take(4).any(|&byte| byte.is_ascii_punctuation() && byte != b'_')
    }
}
