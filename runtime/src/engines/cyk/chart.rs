//! The CYK chart: for each rule and start position, a row with one bit for each end position.
//!
//! Rows are filled from the last start to the first. With `A = B C`, each end `k` in the row of `B` adds
//! the whole row of `C` at `k` to the row of `A`, 64 cells at a time.
//!
//! We depart from the textbook order in two ways. A worklist visits only the cells that are set, so
//! sparse charts are cheap. And a production is abandoned once `A` has every end that `C` has from any
//! start, so dense charts are cheap too: with `S = S S | "b"`, the first split already gives every end.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::CykTables;
use crate::id::{Nonterminal, Terminal};

const BITS: usize = u64::BITS as usize;

/// Which ranges of the input each rule derives. Positions count tokens.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(crate) terminals: Vec<Terminal>,
    rule_count: usize,
    /// The rows, each without its leading and trailing empty words.
    words: Vec<u64>,
    /// The location of each row, ordered by descending start and then by rule.
    rows: Vec<RowLocation>,
}

/// Where a row is in [`Chart::words`], and which words of the full row those are.
#[derive(Clone, Copy, Debug, Default)]
struct RowLocation {
    offset: usize,
    first: u32,
    len: u32,
}

/// A bit set of positions. `words[0]` is word number `first` of the full set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'c> {
    pub(crate) first: usize,
    pub(crate) words: &'c [u64],
}

/// The rows of the start that is being filled, at full width.
struct OpenRows {
    /// The number of words in a full row.
    width: usize,
    rows: Vec<u64>,
    /// For each rule `B`, the ends in its row that have been tried as the split of each `A = B C`.
    followed: Vec<u64>,
    /// For each rule, its ends from all later starts.
    any_ends: Vec<u64>,
    /// For each rule, the words that may hold ends still to be tried. Empty unless the rule is pending.
    unfollowed: Vec<Range<usize>>,
    /// For each rule, the words that may hold ends.
    used: Vec<Range<usize>>,
    /// The worklist of rules whose rows have gained ends.
    pending: Vec<usize>,
}

impl Chart {
    /// The most memory that the chart of `length` tokens can take.
    pub(super) fn bytes_for(tables: &CykTables, length: usize) -> u128 {
        let words = Self::words_for_a_rule(length) + 3 * (length / BITS + 1) as u128;
        tables.rule_count() as u128 * (words * 8 + length as u128 * size_of::<RowLocation>() as u128)
    }

    /// A row has no end before its start, so on average it is half of the full width.
    fn words_for_a_rule(length: usize) -> u128 {
        length as u128 * (length / (2 * BITS) + 2) as u128
    }

    pub(super) fn new(tables: &CykTables, terminals: Vec<Terminal>) -> Self {
        let (rule_count, length) = (tables.rule_count(), terminals.len());
        // Untouched room costs nothing, and growing by doubling could pass the limit.
        let words = Vec::with_capacity(rule_count * Self::words_for_a_rule(length) as usize);
        let mut chart = Self { terminals, rule_count, words, rows: Vec::with_capacity(rule_count * length) };
        let mut open_rows = OpenRows::new(rule_count, length / BITS + 1);
        let mut splits = Vec::new();
        for start in (0..length).rev() {
            let end = Row { first: (start + 1) / BITS, words: &[1 << ((start + 1) % BITS)] };
            for &rule in tables.rules_of(chart.terminals[start]) {
                open_rows.add(rule as usize, end);
            }
            while let Some(first) = open_rows.pending.pop() {
                let offset = open_rows.take_unfollowed(first, &mut splits);
                for (rule, second) in tables.pairs_of(first) {
                    open_rows.combine(&chart, rule, Row { first: offset, words: &splits }, second);
                }
            }
            open_rows.move_into(&mut chart);
        }
        chart
    }

    /// Whether `rule` derives the tokens in `span`, which must not be empty.
    pub fn derives(&self, rule: Nonterminal, span: Range<usize>) -> bool {
        self.ends(rule, span.start).has(span.end)
    }

    /// The ends of the non-empty ranges from `start` that `rule` derives.
    #[inline]
    pub(crate) fn ends(&self, rule: Nonterminal, start: usize) -> Row<'_> {
        let Some(from_last) = self.terminals.len().checked_sub(start + 1) else {
            return Row { first: 0, words: &[] };
        };
        let RowLocation { offset, first, len } = self.rows[from_last * self.rule_count + rule.index()];
        Row { first: first as usize, words: &self.words[offset..offset + len as usize] }
    }
}

impl OpenRows {
    fn new(rule_count: usize, width: usize) -> Self {
        let rows = vec![0; rule_count * width];
        let (followed, any_ends) = (rows.clone(), rows.clone());
        let (unfollowed, used) = (vec![0..0; rule_count], vec![0..0; rule_count]);
        Self { width, rows, followed, any_ends, unfollowed, used, pending: Vec::new() }
    }

    /// Gives `rule` the ends that `second` has from each of `splits`.
    fn combine(&mut self, chart: &Chart, rule: usize, splits: Row<'_>, second: usize) {
        // Before this word, `second` has no end that `rule` lacks and that a split could give it.
        let mut lacking = splits.first;
        for (index, &word) in (splits.first..).zip(splits.words) {
            let mut word = word;
            while word != 0 {
                let split = index * BITS + word.trailing_zeros() as usize;
                word &= word - 1;
                self.add(rule, chart.ends(Nonterminal(second as u32), split));
                let has = &self.rows[rule * self.width..][..self.width];
                let possible = &self.any_ends[second * self.width..][..self.width];
                while possible[lacking] & !has[lacking] == 0 {
                    lacking += 1;
                    if lacking == self.width {
                        return;
                    }
                }
            }
        }
    }

    /// Adds `ends` to the row of `rule`, and queues the rule if any end is new.
    #[inline]
    fn add(&mut self, rule: usize, ends: Row<'_>) {
        let row = &mut self.rows[rule * self.width + ends.first..][..ends.words.len()];
        let mut gained = 0;
        for (word, &more) in row.iter_mut().zip(ends.words) {
            gained |= more & !*word;
            *word |= more;
        }
        if gained != 0 {
            if self.unfollowed[rule].is_empty() {
                self.pending.push(rule);
            }
            widen(&mut self.unfollowed[rule], ends.first..ends.first + ends.words.len());
        }
    }

    /// Moves the untried ends of `rule` into `words`, and returns the index of the first word.
    fn take_unfollowed(&mut self, rule: usize, words: &mut Vec<u64>) -> usize {
        let range = core::mem::take(&mut self.unfollowed[rule]);
        widen(&mut self.used[rule], range.clone());
        let indexes = rule * self.width + range.start..rule * self.width + range.end;
        let pairs = self.rows[indexes.clone()].iter().zip(&mut self.followed[indexes]);
        words.clear();
        words.extend(pairs.map(|(&word, followed)| word & !core::mem::replace(followed, word)));
        range.start
    }

    /// Appends the finished rows to the chart, and empties them for the next start.
    fn move_into(&mut self, chart: &mut Chart) {
        for (rule, used) in self.used.iter_mut().enumerate() {
            let used = core::mem::take(used);
            let (first, len) = (used.start as u32, used.len() as u32);
            chart.rows.push(RowLocation { offset: chart.words.len(), first, len });
            for index in rule * self.width + used.start..rule * self.width + used.end {
                let word = core::mem::take(&mut self.rows[index]);
                chart.words.push(word);
                self.any_ends[index] |= word;
                self.followed[index] = 0;
            }
        }
    }
}

fn widen(range: &mut Range<usize>, more: Range<usize>) {
    *range =
        if range.start == range.end { more } else { range.start.min(more.start)..range.end.max(more.end) };
}

impl Row<'_> {
    #[inline]
    pub(crate) fn has(&self, position: usize) -> bool {
        self.words
            .get((position / BITS).wrapping_sub(self.first))
            .is_some_and(|word| word >> (position % BITS) & 1 == 1)
    }

    /// The positions that are also in `other`, a set at full width, in descending order.
    pub(crate) fn common<'a>(&'a self, other: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        let words = self.words.iter().zip(other.get(self.first..).unwrap_or_default());
        words.enumerate().rev().flat_map(move |(index, (a, b))| {
            let mut word = a & b;
            core::iter::from_fn(move || {
                let bit = word.checked_ilog2()?;
                word ^= 1 << bit;
                Some((self.first + index) * BITS + bit as usize)
            })
        })
    }
}
