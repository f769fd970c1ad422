//! Every word of a language, shortest first.

use super::{Spacing, Speller, Word, encode};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::TerminalId;
use crate::theory::language::slices::{Diagrams, Set, Slices};
use crate::theory::regular::{Letter, LetterRange};
use crate::tools::workbench::view::Letters;
use crate::tools::workbench::{Error, Language, Progress};

/// What a word that the parser turns down costs, in steps of the search.
const STEPS_PER_REFUSAL: usize = 200;

/// The iterator of [`Language::words`]. It ends after an error.
pub struct Words<'a> {
    language: &'a Language,
    letters: Letters,
    /// Over tokens: the speller, and the tokens in the order of their texts.
    tokens: Option<(Speller<'a>, Vec<TerminalId>)>,
    /// For each terminal, its characters, or its place in that order.
    keys: IdVec<TerminalId, Vec<LetterRange>>,
    diagrams: Diagrams<'a>,
    slices: Slices,
    lengths: std::ops::RangeInclusive<usize>,
    /// What is left of the current length, last first: how many keys of `word` come before, the
    /// keys that can come next, and the words that follow.
    pending: Vec<(usize, Option<LetterRange>, Set)>,
    word: Vec<Letter>,
}

impl Language {
    /// Every word of at most `max_length` tokens, shortest first and then in alphabetical order.
    ///
    /// Over characters these are all the strings. Otherwise each sequence of tokens comes once, as a
    /// short text that the parser has read back.
    ///
    /// ```
    /// # use keller_generator::workbench::Language;
    /// let words: Result<Vec<_>, _> = Language::pattern("[ab]c*")?.words(2)?.collect();
    /// assert_eq!(words?, ["a", "b", "ac", "bc"]);
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn words(&self, max_length: usize) -> Result<Words<'_>, Error> {
        // Where the exact grammar is too large, the parser turns down what precedence removes.
        let view = self.natural(self.exact_or_wider()?.0)?;
        let (tokens, keys) = match &view.letters.classes {
            Some(classes) => (None, classes.clone()),
            None => {
                let (mut speller, all) = (Speller::new(self)?, &view.letters.host.tokens);
                let mut order: Vec<TerminalId> = all.ids().collect();
                order.sort_by_cached_key(|&id| {
                    speller.plain(id, all[id].modes.first().copied().unwrap_or(Id::new(0)))
                });
                let mut keys = IdVec::filled(Vec::new(), order.len());
                order.iter().zip(0..).for_each(|(&id, place)| keys[id].push(LetterRange::single(place)));
                (Some((speller, order)), keys)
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
            let Some((length, keys, rest)) = self.pending.pop() else {
                let Some(length) = self.lengths.next().filter(|_| !self.slices.is_exhausted()) else {
                    return Ok(None);
                };
                self.language.report(Progress::Searching(length));
                self.pending.push((0, None, self.slices.next(&mut self.diagrams)?));
                continue;
            };
            self.word.truncate(length);
            if let Some(LetterRange { first, last }) = keys {
                self.word.push(first);
                self.pending.extend((first < last).then_some((
                    length,
                    Some(LetterRange { first: first + 1, last }),
                    rest,
                )));
            }
            let (length, known) = (self.word.len(), self.pending.len());
            for (terminal, rest) in self.diagrams.edges(rest) {
                self.pending.extend(self.keys[terminal].iter().map(|&keys| (length, Some(keys), rest)));
            }
            self.pending[known..].sort_unstable_by_key(|&(_, keys, _)| std::cmp::Reverse(keys));
            if rest == Set::EMPTY_WORD {
                match self.text()? {
                    Some(word) => return Ok(Some(word)),
                    None => self.diagrams.spend(STEPS_PER_REFUSAL)?,
                }
            }
        }
    }

    fn text(&mut self) -> Result<Option<Word>, Error> {
        if let Some((speller, order)) = &mut self.tokens {
            let word: Vec<TerminalId> = self.word.iter().map(|&place| order[place as usize]).collect();
            return Ok(speller.spell(&word, Spacing::Tight));
        }
        let text = encode(self.word.iter().copied(), self.letters.host.settings.alphabet);
        let is_sure = !self.language.is_settled()? && !text.starts_with("\u{feff}".as_bytes());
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
