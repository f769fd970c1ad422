//! Regular expressions, extended with intersection and complement.

use crate::base::sort::Sort;

/// A member of an alphabet: a character, a byte or a terminal, by its number.
pub type Letter = u32;

/// The letters from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LetterRange {
    /// The lowest.
    pub first: Letter,
    /// The highest.
    pub last: Letter,
}

/// A regular expression. Complement is a [`Regex::Difference`] from all words of an alphabet.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Regex {
    /// One letter out of sorted, disjoint ranges.
    Class(Vec<LetterRange>),
    /// Each in turn. With none, the empty word.
    Concat(Vec<Regex>),
    /// Any one. With none, the empty language.
    Union(Vec<Regex>),
    /// From `min` to `max` times in a row.
    Repeat {
        /// What repeats.
        item: Box<Regex>,
        /// The least number of times.
        min: u32,
        /// The greatest number of times, if there is one.
        max: Option<u32>,
    },
    /// Both.
    Intersection(Box<Regex>, Box<Regex>),
    /// The first but not the second.
    Difference(Box<Regex>, Box<Regex>),
}

impl LetterRange {
    /// The range of one letter.
    pub const fn single(letter: Letter) -> Self {
        Self { first: letter, last: letter }
    }

    /// The same letters as sorted ranges that neither overlap nor touch.
    pub fn normalize(mut ranges: Vec<Self>) -> Vec<Self> {
        ranges.order();
        ranges.dedup_by(|next, kept| {
            let joins = next.first <= kept.last.saturating_add(1);
            if joins {
                kept.last = kept.last.max(next.last);
            }
            joins
        });
        ranges
    }
}

impl Regex {
    /// Exactly this word.
    pub fn word(letters: impl IntoIterator<Item = Letter>) -> Self {
        Self::Concat(
            letters.into_iter().map(|letter| Self::Class(vec![LetterRange::single(letter)])).collect(),
        )
    }

    /// This, from `min` to `max` times in a row.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { item: Box::new(self), min, max }
    }
}
