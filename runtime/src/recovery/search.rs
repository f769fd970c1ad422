//! Finds a cheapest repair: CPCT+ (Diekmann and Tratt 2020).
//!
//! From the error, it tries every sequence of insertions, deletions and shifts in order of cost,
//! merging those that reach one stack at one place, until some can shift three tokens. Of those,
//! the one that then parses furthest wins. In `[1 2]`, inserting `,` and deleting `2` both cost 1
//! and reach the end; keeping the author's text breaks the tie.
//!
//! We depart in two ways. The bound is on steps, not on time. And since a parser notices a mistake
//! late (`x == 1 then` lacks an `if` one token before the error), single edits of the last few
//! dozen tokens compete too, as in Burke and Fisher (1987).

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::Recovery;
use super::places::{PlaceId, Places, Progress, Stepper};
use super::race::race;
use crate::engines::glr::Tops;
use crate::id::Terminal;
use crate::metadata::Names;
use crate::tokens::TokenSource;

/// A repair holds once this many tokens can be shifted after it.
pub(super) const CONFIRMING_SHIFTS: usize = 3;
/// The steps that the single edits may take, and those that the search for longer repairs may.
const SINGLE_EDIT_WORK: u64 = 50_000;
const SEARCH_WORK: u64 = 250_000;
/// Error upon error suggests text in another language, so each one halves the next one's search.
const MAX_HALVINGS: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Shift,
    Insert(Terminal),
    Delete,
}

/// Edits, which start after so many tokens.
pub(super) struct Repair {
    pub shifted: usize,
    pub edits: Vec<Edit>,
}

/// The parse after some edits.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub tops: Tops,
    pub place: PlaceId,
    pub rank: Rank,
    /// The tokens shifted since the error and since the last edit.
    pub shifts: usize,
    last: Option<EditId>,
}

/// Of trials that parse equally far, the least wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// How many tokens before the error the edits start, if they do not start at it.
    is_early: bool,
    cost: usize,
    back: usize,
    deletions: usize,
    /// Of the last insertion: what it is, and the depth of the stack after it. The depth prefers
    /// a `;` that ends a statement to an operator that would join it to the next.
    inserted: (Filler, usize),
    /// When it was made.
    order: usize,
}

#[derive(Clone, Copy)]
struct EditId(usize);

pub(super) struct Search<'s, 'a, T> {
    pub stepper: &'s mut Stepper<'a>,
    pub places: Places<T>,
    /// The place before the token that cannot be shifted.
    pub error: Progress,
    names: &'s Names,
    /// Those to insert, the best first.
    terminals: Vec<Terminal>,
    /// Each edit, after the one before it.
    edits: Vec<(Option<EditId>, Edit)>,
}

/// The best repair for the error that `tops` meet after `shifted` more of `tokens`. `crowded` counts
/// the errors just before it that came close together.
pub(super) fn repair<T: TokenSource>(
    stepper: &mut Stepper,
    recovery: &Recovery,
    tops: Tops,
    tokens: T,
    shifted: usize,
    crowded: u32,
) -> Option<Repair> {
    let (names, first) = (recovery.names, Terminal::INVALID.0 + 1);
    let mut terminals: Vec<Terminal> = (first..recovery.glr.tables().terminal_count).map(Terminal).collect();
    terminals.sort_by_key(|&terminal| Filler::of(names, terminal));
    let mut search =
        Search { stepper, names, places: Places::new(tokens), error: (0, 0), terminals, edits: Vec::new() };
    let mut trail =
        vec![Trial { tops, place: Places::<T>::START, rank: Rank::default(), shifts: 0, last: None }];
    for index in 0..shifted {
        let (token, place) = search.places.read(search.stepper, trail[index].tops, trail[index].place);
        trail.push(Trial {
            tops: search.stepper.step(trail[index].tops, token.terminal)?,
            place,
            ..trail[index]
        });
    }
    search.error = search.places.progress(trail[shifted].place);

    let singles = search.single_edits(&trail);
    let best = race(&mut search, singles).or_else(|| {
        let cheapest = search.cheapest(trail[shifted], SEARCH_WORK >> crowded.min(MAX_HALVINGS));
        race(&mut search, cheapest)
    })?;
    let last_first = core::iter::successors(best.last, |edit| search.edits[edit.0].0);
    let mut edits: Vec<Edit> = last_first.map(|edit| search.edits[edit.0].1).collect();
    edits.reverse();
    Some(Repair { shifted: shifted - best.rank.back, edits })
}

/// Whether a trial that stops at `terminal`, after `shifts` tokens, has reached another error. No
/// repair could have made text that is no token fit, so it does not count against this one.
pub(super) fn is_next_error(terminal: Terminal, shifts: usize) -> bool {
    terminal == Terminal::INVALID && shifts > 0
}

/// What a terminal is, the best to insert first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Filler {
    #[default]
    ClosingBracket,
    /// A name, a number or the like.
    Pattern,
    Literal,
}

impl Filler {
    fn of(names: &Names, terminal: Terminal) -> Self {
        if names.closer(terminal) == Some(terminal) {
            Self::ClosingBracket
        } else if names.displays.get(terminal.index()).starts_with('`') {
            Self::Literal
        } else {
            Self::Pattern
        }
    }
}

impl<T: TokenSource> Search<'_, '_, T> {
    /// Every deletion, insertion and replacement of one token on `trail`, from the error backwards.
    fn single_edits(&mut self, trail: &[Trial]) -> Vec<Trial> {
        let limit = self.stepper.work() + SINGLE_EDIT_WORK;
        // The parse as it was comes first, so that the edits which change nothing merge into it.
        let mut trials = vec![trail[0]];
        for (back, &from) in trail.iter().rev().enumerate() {
            let from = Trial { rank: Rank { is_early: back > 0, back, ..from.rank }, ..from };
            trials.extend(self.delete(from));
            for index in 0..self.terminals.len() {
                if self.stepper.work() > limit {
                    return trials;
                }
                if let Some(inserted) = self.insert(from, self.terminals[index]) {
                    trials.push(inserted);
                    trials.extend(self.delete(inserted));
                }
            }
        }
        trials
    }

    /// The trials of the least cost that hold, or none if the steps run out.
    fn cheapest(&mut self, error: Trial, work: u64) -> Vec<Trial> {
        let limit = self.stepper.work() + work;
        let mut seen = BTreeMap::new();
        let mut level = vec![error];
        loop {
            // A shift costs nothing, so it stays within the level.
            let (mut index, mut holding) = (0, Vec::new());
            while index < level.len() && self.stepper.work() <= limit {
                let trial = level[index];
                let (token, place) = self.places.read(self.stepper, trial.tops, trial.place);
                match self.stepper.step(trial.tops, token.terminal) {
                    Some(_) if token.terminal == Terminal::END || trial.shifts + 1 == CONFIRMING_SHIFTS => {
                        holding.push(trial);
                    }
                    Some(tops) => {
                        let next =
                            self.after(Trial { tops, place, shifts: trial.shifts + 1, ..trial }, Edit::Shift);
                        level.extend(self.is_new(&mut seen, next).then_some(next));
                    }
                    None => holding.extend(is_next_error(token.terminal, trial.shifts).then_some(trial)),
                }
                index += 1;
            }
            if !holding.is_empty() || level.is_empty() || self.stepper.work() > limit {
                return holding;
            }
            // Keep a third of the steps that are left for shifting in the next level.
            let limit = limit - (limit - self.stepper.work()) / 3;
            level.sort_by_key(|trial| core::cmp::Reverse(self.places.progress(trial.place)));
            for trial in core::mem::take(&mut level) {
                let deleted = self.delete(trial);
                level.extend(deleted.filter(|&next| self.is_new(&mut seen, next)));
                // Inserting after a deletion gives nothing that inserting before it does not.
                if self.stepper.work() > limit || self.has_deleted(trial) {
                    continue;
                }
                for index in 0..self.terminals.len() {
                    let inserted = self.insert(trial, self.terminals[index]);
                    level.extend(inserted.filter(|&next| self.is_new(&mut seen, next)));
                }
            }
        }
    }

    fn is_new(&self, seen: &mut BTreeMap<(Progress, u64, usize, bool), Tops>, trial: Trial) -> bool {
        let fingerprint = self.stepper.fingerprint(trial.tops);
        let key = (self.places.progress(trial.place), fingerprint, trial.shifts, self.has_deleted(trial));
        seen.insert(key, trial.tops).is_none_or(|old| !self.stepper.stacks.same(old, trial.tops))
    }

    fn has_deleted(&self, trial: Trial) -> bool {
        trial.last.is_some_and(|edit| self.edits[edit.0].1 == Edit::Delete)
    }

    fn insert(&mut self, trial: Trial, terminal: Terminal) -> Option<Trial> {
        let tops = self.stepper.step(trial.tops, terminal)?;
        let inserted = (Filler::of(self.names, terminal), self.stepper.stacks.depth(tops));
        let rank = Rank { cost: trial.rank.cost + 1, inserted, order: self.edits.len(), ..trial.rank };
        let place = self.places.insert(trial.place, terminal);
        Some(self.after(Trial { tops, place, rank, shifts: 0, ..trial }, Edit::Insert(terminal)))
    }

    fn delete(&mut self, trial: Trial) -> Option<Trial> {
        let (_, place) = self.places.delete(self.stepper, trial.tops, trial.place)?;
        let Rank { cost, deletions, .. } = trial.rank;
        let rank = Rank { cost: cost + 1, deletions: deletions + 1, order: self.edits.len(), ..trial.rank };
        Some(self.after(Trial { place, rank, shifts: 0, ..trial }, Edit::Delete))
    }

    fn after(&mut self, trial: Trial, edit: Edit) -> Trial {
        self.edits.push((trial.last, edit));
        Trial { last: Some(EditId(self.edits.len() - 1)), ..trial }
    }
}
