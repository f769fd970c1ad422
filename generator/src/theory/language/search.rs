//! Searches, up to a length, for the questions about context-free languages that no algorithm can
//! decide. They compare whole sets of words at once, so the words can be far too many to list.

use super::slices::{Diagrams, Operation, Set, Slices};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::{Cfg, TerminalId};

/// What to look for. A grammar stands for its first start rule; two must share their terminals.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// Any word.
    Word(&'a Cfg),
    /// A word with two trees.
    Ambiguous(&'a Cfg),
    /// A word that has another as a prefix.
    Prefixed(&'a Cfg),
    /// A word of both.
    Common(&'a Cfg, &'a Cfg),
    /// A word of the first alone.
    Missing(&'a Cfg, &'a Cfg),
    /// A word of just one.
    Different(&'a Cfg, &'a Cfg),
}

/// A word that meets a [`Goal`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The word.
    pub word: Vec<TerminalId>,
    /// Whether it belongs to the first grammar.
    pub in_first: bool,
    /// For [`Goal::Prefixed`], the length of its shortest prefix that is a word.
    pub prefix: Option<usize>,
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome<T> {
    /// With what the caller made of a hit.
    Found(T),
    /// There is no hit of any length: the words were finitely many.
    Exhausted,
    /// The caller took no hit shorter than `below`.
    Stopped {
        /// The first length that was not searched.
        below: usize,
        /// The limit that ended the search before its length did.
        limit: Option<Exceeded>,
    },
}

/// How many hits of one length the caller is offered.
const OFFERS: usize = 64;

/// Offers `take` the hits of at most `max_length` letters, shortest first, until it takes one.
/// `progress` hears of each length.
pub fn search<T>(
    goal: Goal,
    max_length: usize,
    limits: &Limits,
    mut progress: impl FnMut(usize),
    mut take: impl FnMut(Hit) -> Option<T>,
) -> Outcome<T> {
    let mut below = 0;
    let mut run = || {
        let mut state = State::new(goal, limits)?;
        let mut refused = false;
        while below <= max_length {
            progress(below);
            let hits = state.next()?;
            for word in state.diagrams.words(hits).take(OFFERS) {
                if let Some(taken) = take(state.hit(word)) {
                    return Ok(Some(Outcome::Found(taken)));
                }
                refused = true;
            }
            below += 1;
            if state.is_exhausted() {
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

struct State<'a> {
    goal: Goal<'a>,
    diagrams: Diagrams<'a>,
    first: Slices,
    second: Option<Slices>,
    /// The slices of the first grammar so far.
    words: Vec<Set>,
    /// The words of the next length that have a shorter word of the first grammar as a prefix.
    extensions: Set,
}

impl<'a> State<'a> {
    fn new(goal: Goal<'a>, limits: &'a Limits) -> Result<Self, Exceeded> {
        let (first, second) = match goal {
            Goal::Word(a) | Goal::Ambiguous(a) | Goal::Prefixed(a) => (a, None),
            Goal::Common(a, b) | Goal::Missing(a, b) | Goal::Different(a, b) => {
                (a, Some(Slices::new(b, limits)?))
            }
        };
        let (diagrams, first) = (Diagrams::new(limits), Slices::new(first, limits)?);
        Ok(Self { goal, diagrams, first, second, words: Vec::new(), extensions: Set::NOTHING })
    }

    /// The hits of the next length.
    fn next(&mut self) -> Result<Set, Exceeded> {
        let diagrams = &mut self.diagrams;
        let ours = self.first.next(diagrams)?;
        let theirs = self.second.as_mut().map_or(Ok(Set::NOTHING), |second| second.next(diagrams))?;
        self.words.push(ours);
        match self.goal {
            Goal::Word(_) => Ok(ours),
            Goal::Ambiguous(_) => self.first.ambiguous(diagrams),
            Goal::Prefixed(cfg) => {
                let hits = diagrams.apply(Operation::Intersection, ours, self.extensions)?;
                let stems = diagrams.apply(Operation::Union, ours, self.extensions)?;
                let any = diagrams.letters(TerminalId::all(cfg.terminal_count));
                self.extensions = diagrams.apply(Operation::Concat, stems, any)?;
                Ok(hits)
            }
            Goal::Common(..) => diagrams.apply(Operation::Intersection, ours, theirs),
            Goal::Missing(..) => diagrams.apply(Operation::Difference, ours, theirs),
            Goal::Different(..) => {
                let only_ours = diagrams.apply(Operation::Difference, ours, theirs)?;
                let only_theirs = diagrams.apply(Operation::Difference, theirs, ours)?;
                diagrams.apply(Operation::Union, only_ours, only_theirs)
            }
        }
    }

    fn hit(&self, word: Vec<TerminalId>) -> Hit {
        let is_word = |&length: &usize| self.diagrams.contains(self.words[length], &word[..length]);
        let prefix = matches!(self.goal, Goal::Prefixed(_)).then(|| (0..word.len()).find(is_word)).flatten();
        Hit { in_first: is_word(&word.len()), prefix, word }
    }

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
