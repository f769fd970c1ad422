//! Letters that an automaton cannot tell apart share a class, and so a column of its table.
//!
//! The sets `[a-z]` and `[m]` give three classes: `[m]`, the rest of `[a-z]`, and everything else.
//! `\w` has hundreds of ranges and still adds a single class.

use std::ops::Range;

use super::{Letter, LetterRange};
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// One of the [`Classes`]. They are numbered in the order of their lowest letters.
    pub struct ClassId;
}

/// A partition of all letters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Classes {
    /// The first letter of each run of letters with one class, from 0 upwards.
    firsts: Vec<Letter>,
    runs: Vec<ClassId>,
    ranges: IdVec<ClassId, Vec<LetterRange>>,
}

impl Classes {
    /// The coarsest partition in which each of `sets`, a list of disjoint ranges, is a union of classes.
    pub fn separating<'a>(sets: impl Iterator<Item = &'a [LetterRange]> + Clone) -> Self {
        let mut firsts = vec![0];
        for range in sets.clone().flatten() {
            firsts.push(range.first);
            firsts.extend(range.last.checked_add(1));
        }
        firsts.sort_unstable();
        firsts.dedup();

        // Each set moves the runs that it covers from their group to a twin of that group.
        let mut groups = vec![0; firsts.len()];
        let mut twins = vec![0];
        for set in sets {
            let first_twin = twins.len();
            for range in set {
                for group in &mut groups[runs_in(&firsts, *range)] {
                    if twins[*group] < first_twin {
                        twins[*group] = twins.len();
                        twins.push(0);
                    }
                    *group = twins[*group];
                }
            }
        }
        Self::from_runs(firsts.into_iter().zip(groups), twins.len())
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

    /// The letters of `class`, sorted. There is at least one.
    pub fn ranges(&self, class: ClassId) -> &[LetterRange] {
        &self.ranges[class]
    }

    /// The classes that hold a letter of `set`, in order.
    pub fn meeting(&self, set: &[LetterRange]) -> Vec<ClassId> {
        let mut classes = Vec::new();
        for &range in set {
            classes.extend_from_slice(&self.runs[runs_in(&self.firsts, range)]);
        }
        classes.order_ids();
        classes.dedup();
        classes
    }

    /// The partition in which the classes of one group are one class.
    pub(super) fn merged(&self, groups: &[usize]) -> Self {
        let runs = self.firsts.iter().zip(&self.runs);
        Self::from_runs(runs.map(|(&first, class)| (first, groups[class.index()])), groups.len())
    }

    fn from_runs(grouped: impl Iterator<Item = (Letter, usize)>, group_count: usize) -> Self {
        let mut classes = Self { firsts: Vec::new(), runs: Vec::new(), ranges: IdVec::default() };
        let mut numbers = vec![None; group_count];
        for (first, group) in grouped {
            let class = *numbers[group].get_or_insert_with(|| classes.ranges.push(Vec::new()));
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

fn runs_in(firsts: &[Letter], range: LetterRange) -> Range<usize> {
    firsts.partition_point(|&first| first <= range.first) - 1
        ..firsts.partition_point(|&first| first <= range.last)
}
