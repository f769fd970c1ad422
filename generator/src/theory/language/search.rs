//! Bounded searches for the undecidable questions about context-free grammars, such as ambiguity and
//! equivalence.
//!
//! A search takes one word length at a time. It computes all the words of that length as one decision
//! diagram, and answers the question by set operations on diagrams. So it can cover far more words than
//! could be listed.

use super::slices::{Diagrams, Operation, Slices, WordSet};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::{Cfg, TerminalId};

/// The kind of word to look for. A grammar stands for the language of its first start rule. Two
/// grammars must number their terminals alike.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// Any word of the language.
    Word(&'a Cfg),
    /// A word with two parse trees.
    Ambiguous(&'a Cfg),
    /// A word of which a proper prefix is also a word of the language.
    Prefixed(&'a Cfg),
    /// A word of both languages.
    Common(&'a Cfg, &'a Cfg),
    /// A word of the first language that the second lacks.
    Missing(&'a Cfg, &'a Cfg),
    /// A word of exactly one of the two languages.
    Different(&'a Cfg, &'a Cfg),
}

/// A word that meets a [`Goal`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The word.
    pub word: Vec<TerminalId>,
    /// Whether the word belongs to the language of the first grammar.
    pub in_first: bool,
    /// For [`Goal::Prefixed`], the length of the shortest prefix that is a word of the language.
    pub prefix: Option<usize>,
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome<T> {
    /// The caller took a hit, and made this value of it.
    Found(T),
    /// There is no hit of any length: the candidates are finitely many, and all were searched.
    Exhausted,
    /// The caller took no hit shorter than `below`. Longer hits may exist.
    Stopped {
        /// The first length that was not searched.
        below: usize,
        /// The limit that stopped the search, or `None` if it reached the maximum length.
        limit: Option<Exceeded>,
    },
}

/// The caller is offered at most this many hits of one length, since there can be exponentially many.
const MAX_HITS_PER_LENGTH: usize = 64;

/// Offers `take` the hits of at most `max_length` letters, shortest first, until it returns `Some`.
/// `progress` is called with each length before that length is searched.
pub fn search<T>(
    goal: Goal,
    max_length: usize,
    limits: &Limits,
    mut progress: impl FnMut(usize),
    mut take: impl FnMut(Hit) -> Option<T>,
) -> Outcome<T> {
    let mut below = 0;
    let mut run = || {
        let mut search = Search::new(goal, limits)?;
        let mut refused = false;
        while below <= max_length {
            progress(below);
            let hits = search.next()?;
            for word in search.diagrams.words(hits).take(MAX_HITS_PER_LENGTH) {
                if let Some(taken) = take(search.hit(word)) {
                    return Ok(Some(Outcome::Found(taken)));
                }
                refused = true;
            }
            below += 1;
            if search.is_exhausted() {
                // A refused hit is still a hit, so the search cannot then claim that none exists.
                return Ok((!refused).then_some(Outcome::Exhausted));
            }
        }
        Ok(None)
    };
    match run() {
        Ok(Some(outcome)) => outcome,
        stopped => Outcome::Stopped { below, limit: stopped.err() },
    }
}

struct Search<'a> {
    goal: Goal<'a>,
    diagrams: Diagrams<'a>,
    first: Slices,
    second: Option<Slices>,
    /// The words of the first grammar, for each length searched so far.
    words: Vec<WordSet>,
    /// The words of the next length that have a shorter word of the first grammar as a prefix.
    extensions: WordSet,
}

impl<'a> Search<'a> {
    fn new(goal: Goal<'a>, limits: &'a Limits) -> Result<Self, Exceeded> {
        let (first, second) = match goal {
            Goal::Word(a) | Goal::Ambiguous(a) | Goal::Prefixed(a) => (a, None),
            Goal::Common(a, b) | Goal::Missing(a, b) | Goal::Different(a, b) => {
                (a, Some(Slices::new(b, limits)?))
            }
        };
        let (diagrams, first) = (Diagrams::new(limits), Slices::new(first, limits)?);
        Ok(Self { goal, diagrams, first, second, words: Vec::new(), extensions: WordSet::NOTHING })
    }

    /// The hits of the next length.
    fn next(&mut self) -> Result<WordSet, Exceeded> {
        let diagrams = &mut self.diagrams;
        let in_first = self.first.next(diagrams)?;
        let in_second = self.second.as_mut().map_or(Ok(WordSet::NOTHING), |second| second.next(diagrams))?;
        self.words.push(in_first);
        match self.goal {
            Goal::Word(_) => Ok(in_first),
            Goal::Ambiguous(_) => self.first.ambiguous(diagrams),
            Goal::Prefixed(cfg) => {
                let hits = diagrams.apply(Operation::Intersection, in_first, self.extensions)?;
                let prefixes = diagrams.apply(Operation::Union, in_first, self.extensions)?;
                let any_letter = diagrams.letters(TerminalId::all(cfg.terminal_count));
                self.extensions = diagrams.apply(Operation::Concat, prefixes, any_letter)?;
                Ok(hits)
            }
            Goal::Common(..) => diagrams.apply(Operation::Intersection, in_first, in_second),
            Goal::Missing(..) => diagrams.apply(Operation::Difference, in_first, in_second),
            Goal::Different(..) => {
                let only_first = diagrams.apply(Operation::Difference, in_first, in_second)?;
                let only_second = diagrams.apply(Operation::Difference, in_second, in_first)?;
                diagrams.apply(Operation::Union, only_first, only_second)
            }
        }
    }

    fn hit(&self, word: Vec<TerminalId>) -> Hit {
        let is_word = |&length: &usize| self.diagrams.contains(self.words[length], &word[..length]);
        let prefix = matches!(self.goal, Goal::Prefixed(_)).then(|| (0..word.len()).find(is_word)).flatten();
        Hit { in_first: is_word(&word.len()), prefix, word }
    }

    /// Whether no longer word can be a hit.
    fn is_exhausted(&self) -> bool {
        let (first, second) =
            (self.first.is_exhausted(), self.second.as_ref().is_some_and(Slices::is_exhausted));
        match self.goal {
            Goal::Common(..) => first || second,
            Goal::Different(..) => first && second,
            _ => first,
        }
    }
}
