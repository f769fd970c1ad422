//! Finds the candidate repairs for one error. The parent module describes their costs and ranking.
//!
//! There are two searches. The first lists every edit of a single token. A parser notices a mistake late
//! (`x == 1 then` lacks an `if` some tokens before the error), so edits of the last few dozen tokens
//! compete too, as in Burke and Fisher (1987).
//!
//! If no single edit is confirmed, the second search is CPCT+ (Diekmann and Tratt 2020). From the error,
//! it tries every sequence of insertions, deletions and shifts in order of cost, and merges sequences
//! that reach the same stacks at the same position. It stops at the first cost at which some sequence is
//! confirmed. Unlike the paper, we bound the search by steps and not by time.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::Recovery;
use super::lexer_states::{LexerStateId, LexerStates, Progress};
use super::ranking::best_candidate;
use super::simulation::Simulation;
use crate::engines::glr::Tops;
use crate::id::Terminal;
use crate::metadata::Names;
use crate::tokens::TokenSource;

/// A repair is confirmed once this many tokens have been shifted after it.
pub(super) const CONFIRMING_SHIFTS: usize = 3;
/// The steps that listing the single edits may take.
const SINGLE_EDIT_WORK: u64 = 50_000;
/// The steps that CPCT+ may take.
const SEARCH_WORK: u64 = 250_000;
/// Errors in close succession suggest text in another language, where searching is futile. So each such
/// error halves [`SEARCH_WORK`] for the next, up to this many times.
const MAX_HALVINGS: u32 = 4;

/// One step of a repair. `Shift` keeps the next token of the input, and `Delete` drops it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Shift,
    Insert(Terminal),
    Delete,
}

/// The repair that was chosen.
pub(super) struct Repair {
    /// How many tokens to shift from the checkpoint before the edits begin.
    pub shifted: usize,
    pub edits: Vec<Edit>,
}

/// A candidate repair, and the state of the parser and the lexer after it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub tops: Tops,
    pub lexer: LexerStateId,
    pub rank: Rank,
    /// The number of tokens shifted since the error or the last edit, whichever is later.
    pub shifts: usize,
    /// The end of the candidate's list of edits.
    last_edit: Option<EditId>,
}

/// The tie-break among candidates that parse equally far. The fields are compared in order, and the
/// lowest rank wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// Whether the edits start before the token of the error.
    starts_early: bool,
    /// The number of insertions and deletions.
    cost: usize,
    /// How many tokens before the error the edits start.
    distance: usize,
    /// The number of deletions. Fewer are better, since they keep more of the author's text.
    deletions: usize,
    /// The class of the last inserted terminal.
    inserted: InsertionClass,
    /// The depth of the stack after the last insertion. A shallow stack favours a `;` that ends a
    /// statement over an operator that would join the statement to the next.
    depth: usize,
    /// The order of creation, which makes the choice deterministic.
    order: usize,
}

/// An index into [`Search::edits`].
#[derive(Clone, Copy)]
struct EditId(usize);

/// The state of the search at one error.
pub(super) struct Search<'s, 'a, T> {
    pub simulation: &'s mut Simulation<'a>,
    pub lexer_states: LexerStates<T>,
    /// The progress just before the token that cannot be shifted.
    pub error: Progress,
    names: &'s Names,
    /// The terminals that may be inserted, in the order of their [`InsertionClass`].
    terminals: Vec<Terminal>,
    /// The edits of all candidates, as linked lists that share their beginnings.
    edits: Vec<EditLink>,
}

/// An edit, linked to the edit before it.
struct EditLink {
    previous: Option<EditId>,
    edit: Edit,
}

/// Candidates that agree in all of this, and whose stacks prove equal, are merged by CPCT+.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MergeKey {
    progress: Progress,
    fingerprint: u64,
    shifts: usize,
    /// No insertion may follow a deletion, so this affects the candidate's future.
    ends_with_deletion: bool,
}

/// Finds the best repair for an error, or `None` if no candidate is confirmed within the budgets.
///
/// `tops` and `tokens` are a checkpoint, `shifted` tokens before the error. `nearby_errors` counts the
/// errors in close succession that lead up to this error.
pub(super) fn repair<T: TokenSource>(
    simulation: &mut Simulation,
    recovery: &Recovery,
    tops: Tops,
    tokens: T,
    shifted: usize,
    nearby_errors: u32,
) -> Option<Repair> {
    let (names, first) = (recovery.names, Terminal::INVALID.0 + 1);
    let mut terminals: Vec<Terminal> = (first..recovery.glr.tables().terminal_count).map(Terminal).collect();
    terminals.sort_by_key(|&terminal| InsertionClass::of(names, terminal));
    let mut search = Search {
        simulation,
        names,
        lexer_states: LexerStates::new(tokens),
        error: Progress::default(),
        terminals,
        edits: Vec::new(),
    };
    // `history[i]` is the unedited parse, `i` tokens after the checkpoint.
    let mut history = vec![Candidate {
        tops,
        lexer: LexerStates::<T>::START,
        rank: Rank::default(),
        shifts: 0,
        last_edit: None,
    }];
    for index in 0..shifted {
        let (token, lexer) =
            search.lexer_states.read(search.simulation, history[index].tops, history[index].lexer);
        history.push(Candidate {
            tops: search.simulation.step(history[index].tops, token.terminal)?,
            lexer,
            ..history[index]
        });
    }
    search.error = search.lexer_states.progress(history[shifted].lexer);

    let singles = search.single_edits(&history);
    let best = best_candidate(&mut search, singles).or_else(|| {
        let cheapest_sequences =
            search.cheapest_sequences(history[shifted], SEARCH_WORK >> nearby_errors.min(MAX_HALVINGS));
        best_candidate(&mut search, cheapest_sequences)
    })?;
    let newest_first = core::iter::successors(best.last_edit, |edit| search.edits[edit.0].previous);
    let mut edits: Vec<Edit> = newest_first.map(|edit| search.edits[edit.0].edit).collect();
    edits.reverse();
    debug_assert!(!edits.is_empty(), "the unedited parse fails at the error");
    Some(Repair { shifted: shifted - best.rank.distance, edits })
}

/// Whether a candidate that stops at `terminal`, after `shifts` tokens, has reached a separate error. No
/// repair could make a lexical error fit, so stopping there confirms the candidate.
pub(super) fn is_next_error(terminal: Terminal, shifts: usize) -> bool {
    terminal == Terminal::INVALID && shifts > 0
}

/// The classes of terminals, from the most to the least plausible as an insertion.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum InsertionClass {
    #[default]
    ClosingBracket,
    /// A name, a number or the like.
    Pattern,
    /// A keyword, an operator or other fixed text.
    Literal,
}

impl InsertionClass {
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
    /// Every deletion, insertion and replacement of one token of `history`, from the error backwards.
    fn single_edits(&mut self, history: &[Candidate]) -> Vec<Candidate> {
        let limit = self.simulation.work() + SINGLE_EDIT_WORK;
        // The unedited parse competes too, with the best rank. An edit that makes no difference to the
        // stacks then merges into it, and fails with it at the error.
        let mut candidates = vec![history[0]];
        for (distance, &from) in history.iter().rev().enumerate() {
            let from = Candidate { rank: Rank { starts_early: distance > 0, distance, ..from.rank }, ..from };
            candidates.extend(self.delete(from));
            for index in 0..self.terminals.len() {
                if self.simulation.work() > limit {
                    return candidates;
                }
                if let Some(inserted) = self.insert(from, self.terminals[index]) {
                    candidates.push(inserted);
                    candidates.extend(self.delete(inserted));
                }
            }
        }
        candidates
    }

    /// CPCT+: the confirmed candidates of the lowest cost, as far as `work` steps can find them.
    fn cheapest_sequences(&mut self, error: Candidate, work: u64) -> Vec<Candidate> {
        let limit = self.simulation.work() + work;
        let mut seen = BTreeMap::new();
        // A level holds the candidates of one cost.
        let mut level = vec![error];
        loop {
            // A shift costs nothing, so it stays within the level.
            let (mut index, mut confirmed) = (0, Vec::new());
            while index < level.len() && self.simulation.work() <= limit {
                let candidate = level[index];
                let (token, lexer) = self.lexer_states.read(self.simulation, candidate.tops, candidate.lexer);
                match self.simulation.step(candidate.tops, token.terminal) {
                    Some(_)
                        if token.terminal == Terminal::END || candidate.shifts + 1 == CONFIRMING_SHIFTS =>
                    {
                        confirmed.push(candidate);
                    }
                    Some(tops) => {
                        let next = self.with_edit(
                            Candidate { tops, lexer, shifts: candidate.shifts + 1, ..candidate },
                            Edit::Shift,
                        );
                        level.extend(self.is_new(&mut seen, next).then_some(next));
                    }
                    None => {
                        confirmed.extend(is_next_error(token.terminal, candidate.shifts).then_some(candidate))
                    }
                }
                index += 1;
            }
            if !confirmed.is_empty() || level.is_empty() || self.simulation.work() > limit {
                return confirmed;
            }
            // Keep a third of the steps that are left for shifting in the next level.
            let limit = limit - (limit - self.simulation.work()) / 3;
            // The budget may run out, so the candidates that have come furthest are extended first.
            level.sort_by_key(|candidate| core::cmp::Reverse(self.lexer_states.progress(candidate.lexer)));
            for candidate in core::mem::take(&mut level) {
                let deleted = self.delete(candidate);
                level.extend(deleted.filter(|&next| self.is_new(&mut seen, next)));
                // Inserting after a deletion gives nothing that inserting before it does not.
                if self.simulation.work() > limit || self.ends_with_deletion(candidate) {
                    continue;
                }
                for index in 0..self.terminals.len() {
                    let inserted = self.insert(candidate, self.terminals[index]);
                    level.extend(inserted.filter(|&next| self.is_new(&mut seen, next)));
                }
            }
        }
    }

    /// Records `candidate` in `seen`, and returns whether no equivalent candidate was there.
    fn is_new(&self, seen: &mut BTreeMap<MergeKey, Tops>, candidate: Candidate) -> bool {
        let key = MergeKey {
            progress: self.lexer_states.progress(candidate.lexer),
            fingerprint: self.simulation.fingerprint(candidate.tops),
            shifts: candidate.shifts,
            ends_with_deletion: self.ends_with_deletion(candidate),
        };
        seen.insert(key, candidate.tops)
            .is_none_or(|old| !self.simulation.stacks.known_equal(old, candidate.tops))
    }

    fn ends_with_deletion(&self, candidate: Candidate) -> bool {
        candidate.last_edit.is_some_and(|edit| self.edits[edit.0].edit == Edit::Delete)
    }

    fn insert(&mut self, candidate: Candidate, terminal: Terminal) -> Option<Candidate> {
        let tops = self.simulation.step(candidate.tops, terminal)?;
        let (inserted, depth) =
            (InsertionClass::of(self.names, terminal), self.simulation.stacks.depth(tops));
        let rank = Rank {
            cost: candidate.rank.cost + 1,
            inserted,
            depth,
            order: self.edits.len(),
            ..candidate.rank
        };
        let lexer = self.lexer_states.insert(candidate.lexer, terminal);
        Some(self.with_edit(Candidate { tops, lexer, rank, shifts: 0, ..candidate }, Edit::Insert(terminal)))
    }

    fn delete(&mut self, candidate: Candidate) -> Option<Candidate> {
        let (_, lexer) = self.lexer_states.delete(self.simulation, candidate.tops, candidate.lexer)?;
        let Rank { cost, deletions, .. } = candidate.rank;
        let rank =
            Rank { cost: cost + 1, deletions: deletions + 1, order: self.edits.len(), ..candidate.rank };
        Some(self.with_edit(Candidate { lexer, rank, shifts: 0, ..candidate }, Edit::Delete))
    }

    /// Appends `edit` to the candidate's list of edits.
    fn with_edit(&mut self, candidate: Candidate, edit: Edit) -> Candidate {
        self.edits.push(EditLink { previous: candidate.last_edit, edit });
        Candidate { last_edit: Some(EditId(self.edits.len() - 1)), ..candidate }
    }
}
