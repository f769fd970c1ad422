//! Regular expressions, extended with intersection and complement.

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
