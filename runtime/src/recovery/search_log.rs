//! The results of searches for repairs, which a document keeps so that an edit elsewhere need not repeat them.
//!
//! Everything else about an error is worked out again after each edit, since it is cheap, and depends on far
//! text: on the line, on open brackets, and on the errors before.

use alloc::vec::Vec;

use super::candidate::Edit;
use super::layout::MAX_INDENTATION;
use super::search::{Found, MAX_LINE_LENGTH};
use super::simulation::Simulation;
use crate::lexing::MAX_CUT_LENGTH;

/// The searches of one run of the repair loop, in order. Offsets count from where the loop began.
#[derive(Clone, Default)]
pub(crate) struct SearchLog {
    searches: Vec<LoggedSearch>,
    /// The offset at which the present run began, and the number of searches that it has made.
    origin: usize,
    made: usize,
}

#[derive(Clone)]
struct LoggedSearch {
    found: Found,
    /// The steps that the search took, which count against the limit of recovery.
    work: u64,
}

impl SearchLog {
    /// A search reads at most this many bytes before its window.
    pub(crate) const BEHIND: usize = MAX_INDENTATION + 1;

    /// The log for a run that starts at `origin`, in the same state as the logged run, and before the same text.
    pub(crate) fn replayed_at(mut self, origin: usize) -> Self {
        // A search that finds nothing leaves the error to the fallback, whose reading is not logged.
        let fallback = self.searches.iter().position(|search| search.found.edits.is_none());
        self.searches.truncate(fallback.map_or(usize::MAX, |index| index + 1));
        Self { origin, made: 0, ..self }
    }

    /// The searches have read no text from this many bytes after the run's start on.
    pub(crate) fn reach(&self) -> usize {
        let furthest = self.searches.iter().map(|search| search.found.furthest).max();
        furthest.map_or(0, |furthest| furthest.saturating_add(MAX_CUT_LENGTH.max(MAX_LINE_LENGTH) + 1))
    }

    /// The edits of the next search, which is made by `search` unless it is in the log.
    pub(super) fn next<'a>(
        &mut self,
        simulation: &mut Simulation<'a>,
        search: impl FnOnce(&mut Simulation<'a>) -> Found,
    ) -> Option<Vec<Edit>> {
        if let Some(logged) = self.searches.get(self.made) {
            simulation.charge(logged.work);
        } else {
            let before = simulation.work();
            let Found { edits, furthest } = search(simulation);
            let found = Found {
                edits: moved(edits, self.origin.wrapping_neg()),
                furthest: furthest.saturating_sub(self.origin),
            };
            self.searches.push(LoggedSearch { found, work: simulation.work() - before });
        }
        self.made += 1;
        moved(self.searches[self.made - 1].found.edits.clone(), self.origin)
    }
}

fn moved(mut edits: Option<Vec<Edit>>, distance: usize) -> Option<Vec<Edit>> {
    for edit in edits.iter_mut().flatten() {
        if let Edit::StandIn(token) = edit {
            *token = token.moved(distance);
        }
    }
    edits
}
