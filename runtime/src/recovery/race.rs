//! Ranks repairs by how far the parse gets after them.
//!
//! The trials go through the input side by side. Two that reach one stack at one place have the
//! same future, so only the better stays; soon one is left, or a few that differ in an open
//! bracket, and those may need the whole input to be told apart.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::places::Progress;
use super::search::{CONFIRMING_SHIFTS, Search, Trial, is_next_error};
use crate::id::Terminal;
use crate::tokens::TokenSource;

/// The steps that a race may take.
const RACE_WORK: u64 = 600_000;

/// The trial that gets furthest, of those that shift enough tokens after the error or accept.
pub(super) fn race<T: TokenSource>(search: &mut Search<T>, trials: Vec<Trial>) -> Option<Trial> {
    let limit = search.stepper.work() + RACE_WORK;
    let mut field = BTreeMap::<Progress, Vec<Trial>>::new();
    for trial in trials {
        field.entry(search.places.progress(trial.place)).or_default().push(trial);
    }
    let mut best = None;
    while let Some((progress, mut trials)) = field.pop_first() {
        merge(search, &mut trials);
        let mut holding = trials.iter().copied().find(|trial| trial.shifts >= CONFIRMING_SHIFTS);
        best = holding.or(best);
        if holding.is_some() && trials.len() == 1 && field.is_empty() {
            break;
        }
        for trial in trials {
            if search.stepper.work() > limit {
                return best;
            }
            let (token, place) = search.places.read(search.stepper, trial.tops, trial.place);
            if holding.is_none() && is_next_error(token.terminal, trial.shifts) {
                (holding, best) = (Some(trial), Some(trial));
            }
            let Some(tops) = search.stepper.step(trial.tops, token.terminal) else { continue };
            if token.terminal == Terminal::END {
                return Some(trial);
            }
            let (mut next, reached) = (trial, search.places.progress(place));
            (next.tops, next.place) = (tops, place);
            next.shifts += usize::from(progress >= search.error);
            field.entry(reached).or_default().push(next);
        }
    }
    best
}

/// Keeps the best of the trials with each stack, and leaves them in order of rank.
fn merge<T: TokenSource>(search: &Search<T>, trials: &mut Vec<Trial>) {
    if trials.len() == 1 {
        return;
    }
    trials.sort_unstable_by_key(|trial| trial.rank);
    let mut seen = BTreeMap::new();
    trials.retain(|trial| {
        // One that has yet to prove itself does not stand for one that has gone further in that.
        let key = (search.stepper.fingerprint(trial.tops), trial.shifts.min(CONFIRMING_SHIFTS));
        let first = *seen.entry(key).or_insert((trial.rank, trial.tops));
        first.0 == trial.rank || !search.stepper.stacks.same(first.1, trial.tops)
    });
}
