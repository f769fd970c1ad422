//! Equivalence classes of letters. Letters that no transition tells apart share a class, and so share a
//! column of the DFA's table.
//!
//! The sets `[a-z]` and `[m]` give three classes: `[m]`, the rest of `[a-z]`, and everything else. A
//! class need not be contiguous, so `\w` adds a single class although it has hundreds of ranges.

use std::ops::Range;

use super::{Letter, LetterRange};
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// A class of letters. Classes are numbered in the order of their lowest letters.
    pub struct ClassId;
}

/// A partition of all letters into classes. It is stored as *runs*: maximal ranges of letters with the
/// same class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Classes {
    /// The first letter of each run, ascending from 0.
    firsts: Vec<Letter>,
    /// The class of each run.
    runs: Vec<ClassId>,
    /// The runs of each class.
    ranges: IdVec<ClassId, Vec<LetterRange>>,
}

impl Classes {
    /// The coarsest partition in which each of `sets` is a union of classes. The ranges within one set
    /// must be disjoint.
    pub fn separating<'a>(sets: impl Iterator<Item = &'a [LetterRange]> + Clone) -> Self {
        let mut firsts = vec![0];
        for range in sets.clone().flatten() {
            firsts.push(range.first);
            firsts.extend(range.last.checked_add(1));
        }
        firsts.sort_unstable();
        firsts.dedup();

        // Partition refinement: each set moves the runs that it covers from their block to a new twin
        // of that block. A twin numbered below `first_twin` belongs to an earlier set, and is not
        // reused.
        let mut blocks = vec![0; firsts.len()];
        let mut twins = vec![0];
        for set in sets {
            let first_twin = twins.len();
            for range in set {
                for block in &mut blocks[runs_in(&firsts, *range)] {
                    if twins[*block] < first_twin {
                        twins[*block] = twins.len();
                        twins.push(0);
                    }
                    *block = twins[*block];
                }
            }
        }
        Self::from_runs(firsts.into_iter().zip(blocks), twins.len())
    }

    /// The number of classes.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    /// Every class, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ClassId> + ExactSizeIterator + Clone + use<> {
        self.ranges.ids()
    }

    /// The class of `letter`.
    pub fn of(&self, letter: Letter) -> ClassId {
        self.runs[self.firsts.partition_point(|&first| first <= letter) - 1]
    }

    /// The letters of `class`, as sorted ranges. No class is empty.
    pub fn ranges(&self, class: ClassId) -> &[LetterRange] {
        &self.ranges[class]
    }

    /// The classes that contain a letter of `set`, in order.
    pub fn intersecting(&self, set: &[LetterRange]) -> Vec<ClassId> {
        let mut classes = Vec::new();
        for &range in set {
            classes.extend_from_slice(&self.runs[runs_in(&self.firsts, range)]);
        }
        classes.sort_ids();
        classes.dedup();
        classes
    }

    /// The coarser partition that joins the classes with equal entries in `blocks`.
    pub(super) fn merged(&self, blocks: &[usize]) -> Self {
        let runs = self.firsts.iter().zip(&self.runs);
        Self::from_runs(runs.map(|(&first, class)| (first, blocks[class.index()])), blocks.len())
    }

    /// Builds the partition from the first letter and the block of each run. Neighbouring runs of one
    /// block are joined, and the blocks are renumbered by their lowest letters.
    fn from_runs(runs: impl Iterator<Item = (Letter, usize)>, block_count: usize) -> Self {
        let mut classes = Self { firsts: Vec::new(), runs: Vec::new(), ranges: IdVec::default() };
        let mut numbers = vec![None; block_count];
        for (first, block) in runs {
            let class = *numbers[block].get_or_insert_with(|| classes.ranges.push(Vec::new()));
            if classes.runs.last() != Some(&class) {
                classes.firsts.push(first);
                classes.runs.push(class);
            }
        }
        for (run, &class) in classes.runs.iter().enumerate() {
            let last = classes.firsts.get(run + 1).map_or(Letter::MAX, |next| next - 1);
            classes.ranges[class].push(LetterRange { first: classes.firsts[run], last });
        }
        classes
    }
}

/// The indices of the runs that overlap `range`.
fn runs_in(firsts: &[Letter], range: LetterRange) -> Range<usize> {
    firsts.partition_point(|&first| first <= range.first) - 1
        ..firsts.partition_point(|&first| first <= range.last)
}
