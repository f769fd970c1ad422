//! Regular expressions, extended with intersection and difference.

use crate::base::sort::Sort;

/// A member of an alphabet: a character, a byte or a terminal, by its number.
pub type Letter = u32;

/// The letters from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LetterRange {
    /// The lowest letter.
    pub first: Letter,
    /// The highest letter.
    pub last: Letter,
}

/// A regular expression. A complement is written as a [`Regex::Difference`] from all the words over an
/// alphabet.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Regex {
    /// Any one letter of these ranges, which are sorted and disjoint.
    Class(Vec<LetterRange>),
    /// The items in sequence. With no items, this is the empty word.
    Concat(Vec<Regex>),
    /// Any one of the items. With no items, this is the empty language.
    Union(Vec<Regex>),
    /// An item, repeated from `min` to `max` times.
    Repeat {
        /// The expression that is repeated.
        item: Box<Regex>,
        /// The least number of times.
        min: u32,
        /// The greatest number of times, if there is one.
        max: Option<u32>,
    },
    /// The words that match both expressions.
    Intersection(Box<Regex>, Box<Regex>),
    /// The words that match the first expression and not the second.
    Difference(Box<Regex>, Box<Regex>),
    /// A repetition that prefers to stop. Outside [`Regex::Ordered`] it is the same as [`Regex::Repeat`].
    Lazy {
        /// The expression that is repeated.
        item: Box<Regex>,
        /// The least number of times.
        min: u32,
        /// The greatest number of times, if there is one.
        max: Option<u32>,
    },
    /// The words that an expression matches if its [lazy](Regex::Lazy) repetitions stop as soon as the
    /// rest of the expression has matched. Nothing outside the expression affects where they stop.
    Ordered(Box<Regex>),
}

impl LetterRange {
    /// The range of one letter.
    pub const fn single(letter: Letter) -> Self {
        Self { first: letter, last: letter }
    }

    /// The same letters as sorted ranges that neither overlap nor touch.
    pub fn normalize(mut ranges: Vec<Self>) -> Vec<Self> {
        ranges.sort_stable();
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
    /// The expression that matches exactly this word.
    pub fn word(letters: impl IntoIterator<Item = Letter>) -> Self {
        Self::Concat(
            letters.into_iter().map(|letter| Self::Class(vec![LetterRange::single(letter)])).collect(),
        )
    }

    /// This expression, repeated from `min` to `max` times.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { item: Box::new(self), min, max }
    }

    /// This expression as a whole, within which its lazy repetitions take effect. If it has none, it is
    /// returned as it is.
    pub fn ordered(self) -> Self {
        if self.has_lazy_repetition() { Self::Ordered(Box::new(self)) } else { self }
    }

    /// Whether the expression has a lazy repetition that what follows the expression could stop.
    pub(crate) fn has_lazy_repetition(&self) -> bool {
        match self {
            Self::Lazy { .. } => true,
            Self::Concat(items) | Self::Union(items) => items.iter().any(Self::has_lazy_repetition),
            Self::Repeat { item, .. } => item.has_lazy_repetition(),
            _ => false,
        }
    }
}
