//! Turns sequences of tokens into real text, and enumerates and samples the words of a language.

mod generator;
mod lexemes;
mod sample;
mod sentence;
mod words;

pub(super) use generator::{Spacing, TextGenerator};
pub use sample::{Coverage, Samples, Sampling};
pub use words::Words;

use std::fmt;

use crate::front::grammar::Alphabet;
use crate::theory::regular::{Letter, LetterRange};

/// A text, which is UTF-8 unless the grammar is over bytes.
///
/// `{}` displays the text itself, and `{:#}` displays it as a message would name it, such as "the empty
/// word". The debug form has quotes and escapes.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(Vec<u8>);

impl Word {
    /// The bytes of the text.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The text as a string, if it is UTF-8.
    pub fn as_str(&self) -> Option<&str> {
        std::str::from_utf8(&self.0).ok()
    }
}

impl From<Vec<u8>> for Word {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }
}

impl From<String> for Word {
    fn from(text: String) -> Self {
        Self(text.into_bytes())
    }
}

impl AsRef<[u8]> for Word {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl PartialEq<&str> for Word {
    fn eq(&self, text: &&str) -> bool {
        self.0 == text.as_bytes()
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A message describes a word of more characters than this by its length.
        const SHOWN: usize = 200;
        match self.as_str() {
            _ if !f.alternate() => f.pad(&String::from_utf8_lossy(&self.0)),
            Some("") => f.write_str("the empty word"),
            Some(text) if text.chars().nth(SHOWN).is_some() => write!(f, "a word of {} bytes", text.len()),
            Some(text) if !text.contains(char::is_control) && text.trim() == text => write!(f, "`{text}`"),
            _ => write!(f, "{self:?}"),
        }
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&super::print::quoted(&self.0))
    }
}

/// The bytes of `letters`: one byte for each letter, or UTF-8 over characters.
pub(super) fn encode(letters: impl IntoIterator<Item = Letter>, alphabet: Alphabet) -> Vec<u8> {
    match alphabet {
        Alphabet::Bytes => letters.into_iter().map(|letter| letter as u8).collect(),
        Alphabet::Chars => letters.into_iter().filter_map(char::from_u32).collect::<String>().into_bytes(),
    }
}

/// The ranges of characters that are easy to read, the easiest first.
const READABLE: [(char, char); 8] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    (' ', '~'),
    ('\n', '\n'),
    ('\t', '\t'),
    ('À', 'ÿ'),
    ('Α', '\u{9FFF}'),
];

/// The most readable character of `set`, which must not be empty.
pub(super) fn readable(set: &[LetterRange]) -> Letter {
    most_readable(set).1
}

/// The most readable character of `set`, preceded by its rank. A lower rank is more readable.
fn most_readable(set: &[LetterRange]) -> (usize, Letter) {
    let first_of = |(low, high): (char, char)| {
        let range = set.iter().find(|range| range.last >= low as Letter && range.first <= high as Letter)?;
        Some(range.first.max(low as Letter))
    };
    let best = READABLE.into_iter().enumerate().find_map(|(rank, kind)| Some((rank, first_of(kind)?)));
    best.unwrap_or((READABLE.len(), set[0].first))
}

/// A readable text with one character out of each set.
pub(super) fn readable_word<'a>(sets: impl Iterator<Item = &'a [LetterRange]>, alphabet: Alphabet) -> Word {
    Word(encode(sets.map(readable), alphabet))
}

/// SplitMix64 (Steele, Lea and Flood, 2014): a seed gives the same numbers on every platform.
#[derive(Clone, Debug)]
pub(super) struct Random(u64);

impl Random {
    /// A number in `0..bound`.
    fn below(&mut self, bound: usize) -> usize {
        debug_assert!(bound > 0, "the range is empty");
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    /// Picks an item with a probability in proportion to its weight. Returns `None` if all weights are
    /// 0.
    fn pick<T>(&mut self, items: impl Iterator<Item = (usize, T)> + Clone) -> Option<T> {
        let total: usize = items.clone().map(|(weight, _)| weight).sum();
        let mut remaining = self.below(total.max(1));
        for (weight, item) in items {
            if remaining < weight {
                return Some(item);
            }
            remaining -= weight;
        }
        None
    }
}
