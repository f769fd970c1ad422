//! Picks the candidate repair after which the parse gets furthest.
//!
//! Parsing the rest of the input once for each candidate would be too slow, so all candidates advance
//! together, the hindmost first. Two candidates with equal stacks and equal progress are taken to have
//! the same future, so only the better ranked is kept. Usually a single candidate is left after a few
//! tokens. Candidates that differ deep in the stack, as by an open bracket, stay apart until that bracket
//! matters or the budget is spent.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::lexer_states::Progress;
use super::search::{CONFIRMING_SHIFTS, Candidate, Search, is_next_error};
use crate::id::Terminal;
use crate::tokens::TokenSource;

/// The steps that one ranking may take.
const RANKING_WORK: u64 = 600_000;

/// The confirmed candidate that gets furthest, or `None` if no candidate is confirmed.
pub(super) fn best_candidate<T: TokenSource>(
    search: &mut Search<T>,
    candidates: Vec<Candidate>,
) -> Option<Candidate> {
    let limit = search.simulation.work() + RANKING_WORK;
    let mut by_progress = BTreeMap::<Progress, Vec<Candidate>>::new();
    for candidate in candidates {
        by_progress.entry(search.lexer_states.progress(candidate.lexer)).or_default().push(candidate);
    }
    let mut best = None;
    while let Some((progress, mut candidates)) = by_progress.pop_first() {
        merge(search, &mut candidates);
        let mut confirmed =
            candidates.iter().copied().find(|candidate| candidate.shifts >= CONFIRMING_SHIFTS);
        // Progress only grows, so a candidate that is confirmed here beats the best so far.
        best = confirmed.or(best);
        if confirmed.is_some() && candidates.len() == 1 && by_progress.is_empty() {
            break;
        }
        for candidate in candidates {
            if search.simulation.work() > limit {
                return best;
            }
            let (token, lexer) = search.lexer_states.read(search.simulation, candidate.tops, candidate.lexer);
            if confirmed.is_none() && is_next_error(token.terminal, candidate.shifts) {
                (confirmed, best) = (Some(candidate), Some(candidate));
            }
            let Some(tops) = search.simulation.step(candidate.tops, token.terminal) else { continue };
            if token.terminal == Terminal::END {
                // The candidates are in order of rank, so the first to accept is the best.
                return Some(candidate);
            }
            let (mut next, reached) = (candidate, search.lexer_states.progress(lexer));
            (next.tops, next.lexer) = (tops, lexer);
            // Tokens before the error were shifted without any repair too, so they confirm nothing.
            next.shifts += usize::from(progress >= search.error);
            by_progress.entry(reached).or_default().push(next);
        }
    }
    best
}

/// Sorts `candidates` by rank, and drops each that has the same stacks as a better candidate.
fn merge<T: TokenSource>(search: &Search<T>, candidates: &mut Vec<Candidate>) {
    if candidates.len() == 1 {
        return;
    }
    candidates.sort_unstable_by_key(|candidate| candidate.rank);
    let mut seen = BTreeMap::new();
    candidates.retain(|candidate| {
        // Equal stacks merge only at equal shift counts: an unconfirmed repair must not replace a
        // confirmed one.
        let key = (search.simulation.fingerprint(candidate.tops), candidate.shifts.min(CONFIRMING_SHIFTS));
        let (best_rank, best_tops) = *seen.entry(key).or_insert((candidate.rank, candidate.tops));
        best_rank == candidate.rank || !search.simulation.stacks.known_equal(best_tops, candidate.tops)
    });
}
