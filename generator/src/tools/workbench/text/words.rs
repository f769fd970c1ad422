//! Enumerates the words of a language, shortest first.
//!
//! `theory` gives the words of each length as an acyclic diagram, which is walked depth first in
//! alphabetical order. The order is defined by *keys*: a key is a character, or the rank of a token
//! when the tokens are sorted by their texts.

use super::{Spacing, TextGenerator, Word, encode};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::TerminalId;
use crate::theory::language::slices::{Diagrams, Slices, WordSet};
use crate::theory::regular::{Letter, LetterRange};
use crate::tools::workbench::view::Letters;
use crate::tools::workbench::{Error, Language, Progress};

/// How many search steps a word that the parser rejects is charged. Without a charge, the search could
/// go through rejected words for a very long time.
const STEPS_PER_REJECTED_WORD: usize = 200;

/// The iterator of [`Language::words`]. It ends after an error.
pub struct Words<'a> {
    language: &'a Language,
    letters: Letters,
    /// Over tokens: the text generator, and the token of each key.
    tokens: Option<(TextGenerator<'a>, Vec<TerminalId>)>,
    /// The keys of each terminal.
    keys: IdVec<TerminalId, Vec<LetterRange>>,
    diagrams: Diagrams<'a>,
    slices: Slices,
    /// The lengths that have not been started.
    lengths: std::ops::RangeInclusive<usize>,
    /// The unexplored branches of the current length. The next branch is the last.
    pending: Vec<Branch>,
    /// The keys on the path to the current branch.
    word: Vec<Letter>,
}

/// The words that start with the first `depth` keys of [`Words::word`] and then one of `keys`.
struct Branch {
    depth: usize,
    /// `None` at the root of a diagram, where no key is added.
    keys: Option<LetterRange>,
    /// The suffixes that complete these words.
    rest: WordSet,
}

impl Language {
    /// Every word of at most `max_length` tokens, shortest first and then in alphabetical order.
    ///
    /// Over characters, these are all the strings of the language. Otherwise each sequence of tokens
    /// comes once, as a short text that the parser has checked.
    ///
    /// ```
    /// # use keller_generator::workbench::Language;
    /// let words: Result<Vec<_>, _> = Language::pattern("[ab]c*")?.words(2)?.collect();
    /// assert_eq!(words?, ["a", "b", "ac", "bc"]);
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn words(&self, max_length: usize) -> Result<Words<'_>, Error> {
        // If the exact grammar is too large, the parser filters out the words that precedence removes.
        let view = self.over_characters_if_trivial(self.exact_rules_or_superset()?.0)?;
        let (tokens, keys) = match &view.letters.classes {
            Some(classes) => (None, classes.clone()),
            None => {
                let (mut generator, all) = (TextGenerator::new(self)?, &view.letters.host.tokens);
                let mut order: Vec<TerminalId> = all.ids().collect();
                order.sort_by_cached_key(|&id| {
                    generator.plain(id, all[id].modes.first().copied().unwrap_or(Id::new(0)))
                });
                let mut keys = IdVec::filled(Vec::new(), order.len());
                order.iter().zip(0..).for_each(|(&id, rank)| keys[id].push(LetterRange::single(rank)));
                (Some((generator, order)), keys)
            }
        };
        let (diagrams, slices) = (Diagrams::new(self.limits()), Slices::new(&view.cfg, self.limits())?);
        let (letters, lengths) = (view.letters, 0..=max_length);
        Ok(Words {
            language: self,
            letters,
            tokens,
            keys,
            diagrams,
            slices,
            lengths,
            pending: Vec::new(),
            word: Vec::new(),
        })
    }
}

impl Words<'_> {
    fn advance(&mut self) -> Result<Option<Word>, Error> {
        loop {
            let Some(Branch { depth, keys, rest }) = self.pending.pop() else {
                let Some(length) = self.lengths.next().filter(|_| !self.slices.is_exhausted()) else {
                    return Ok(None);
                };
                self.language.report(Progress::Searching(length));
                self.pending.push(Branch {
                    depth: 0,
                    keys: None,
                    rest: self.slices.next(&mut self.diagrams)?,
                });
                continue;
            };
            self.word.truncate(depth);
            if let Some(LetterRange { first, last }) = keys {
                self.word.push(first);
                if first < last {
                    self.pending.push(Branch {
                        depth,
                        keys: Some(LetterRange { first: first + 1, last }),
                        rest,
                    });
                }
            }
            let (depth, first_new) = (self.word.len(), self.pending.len());
            for (terminal, rest) in self.diagrams.edges(rest) {
                self.pending.extend(self.keys[terminal].iter().map(|&keys| Branch {
                    depth,
                    keys: Some(keys),
                    rest,
                }));
            }
            self.pending[first_new..].sort_unstable_by_key(|branch| std::cmp::Reverse(branch.keys));
            if rest == WordSet::EMPTY_WORD {
                match self.text()? {
                    Some(word) => return Ok(Some(word)),
                    None => self.diagrams.spend(STEPS_PER_REJECTED_WORD)?,
                }
            }
        }
    }

    /// The text of the current word, unless it has none that the parser accepts.
    fn text(&mut self) -> Result<Option<Word>, Error> {
        if let Some((generator, order)) = &mut self.tokens {
            let word: Vec<TerminalId> = self.word.iter().map(|&rank| order[rank as usize]).collect();
            return Ok(generator.text(&word, Spacing::Tight));
        }
        let text = encode(self.word.iter().copied(), self.letters.host.settings.alphabet);
        // The parser must be asked if precedence may remove the word, or if the text starts with a byte
        // order mark, which the lexer may drop.
        let is_sure =
            !self.language.precedence_resolves_conflicts()? && !text.starts_with("\u{feff}".as_bytes());
        Ok((is_sure || self.language.contains(&text)?).then_some(Word(text)))
    }
}

impl Iterator for Words<'_> {
    type Item = Result<Word, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.advance();
        if next.is_err() {
            self.pending.clear();
            self.lengths.nth(usize::MAX);
        }
        next.transpose()
    }
}
