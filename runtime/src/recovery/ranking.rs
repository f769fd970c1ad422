//! Decides among the finalists of a search, by which of them parses furthest.
//!
//! Finalists cost about the same, and differ deep in the stack, as by an open bracket. That may matter only
//! many lines later. They advance together, the hindmost first, until one is left or [`FAR_HORIZON`] is
//! reached.

use alloc::vec::Vec;

use super::candidate::Candidate;
use super::search::Search;
use crate::id::Terminal;
use crate::tokens::TokenSource;

/// The most tokens after its last edit that a candidate reads.
const FAR_HORIZON: u32 = 512;

/// The finalist that gets furthest, or the earliest of several. The comparison also ends once the
/// simulation's work has reached `max_work`.
pub(super) fn longest_lived<T: TokenSource>(
    search: &mut Search<T>,
    mut finalists: Vec<Candidate>,
    max_work: u64,
) -> Option<Candidate> {
    // A finalist that accepts beats all later finalists, and waits here for the earlier ones.
    let mut accepted = None;
    while finalists.len() + usize::from(accepted.is_some()) > 1 && search.simulation.work() <= max_work {
        // Among finalists that are level the last moves first, so the earliest is the last to fail.
        let progress = |&index: &usize| search.lexer_states.progress(finalists[index].lexer);
        let index = (0..finalists.len()).rev().min_by_key(progress)?;
        let finalist = finalists[index];
        let is_same = |other: &Candidate| {
            other.lexer == finalist.lexer && search.simulation.stacks.known_equal(other.tops, finalist.tops)
        };
        if finalist.shifts >= FAR_HORIZON {
            break;
        } else if finalists[..index].iter().any(is_same) {
            finalists.remove(index);
            continue;
        }
        let next = search.read(finalist);
        match search.simulation.step(finalist.tops, next.token.terminal, next.gap) {
            // The finalist with no edit is the one that completes the sentence at the end of the input.
            tops if next.token.terminal == Terminal::END
                && (tops.is_some() || finalist.last_edit.is_none()) =>
            {
                finalists.truncate(index);
                accepted = Some(finalist);
            }
            Some(tops) => {
                finalists[index] =
                    Candidate { tops, lexer: next.after, shifts: finalist.shifts + 1, ..finalist }
            }
            None => drop(finalists.remove(index)),
        }
    }
    finalists.first().copied().or(accepted)
}
