//! Orders tokens so that the first one to match is the one that the lexer would take.
//!
//! A token *extends* another if one of its texts begins with a whole text of the other, as `1.5` begins
//! with `1`. It must then be tried first. A keyword and a name extend each other, so there the keyword comes
//! first, with a *guard*: `if` must not be followed by a letter that would make it a name. Where two
//! patterns extend each other, the order of the grammar stays, which can differ from the lexer.

use std::collections::HashSet;

use keller_generator::front::grammar::Token;
use keller_generator::theory::regular::{Dfa, Letter, LetterRange, StateId};

use super::pattern;
use crate::language::tokens::fixed_text;

pub struct Competitor {
    dfa: Dfa,
    /// The letters on which the start state has a transition.
    first_letters: Vec<LetterRange>,
    fixed_text: Option<String>,
    at_start: bool,
    is_contextual: bool,
    priority: i32,
}

impl Competitor {
    pub fn new(token: &Token, dfa: Dfa) -> Self {
        let first_letters =
            dfa.transitions(dfa.start()).into_iter().flat_map(|(letters, _)| letters).collect();
        let (fixed_text, first_letters) =
            (fixed_text(token, Some(&dfa)), LetterRange::normalize(first_letters));
        let Token { at_start, contextual: is_contextual, priority, .. } = *token;
        Self { dfa, first_letters, fixed_text, at_start, is_contextual, priority }
    }

    /// Whether this token must be tried before `other`.
    pub fn precedes(&self, other: &Self) -> bool {
        if !overlap(&self.first_letters, &other.first_letters) {
            return false;
        } else if self.at_start != other.at_start {
            return self.at_start;
        }
        match (self.state_after(other).is_some_and(|(_, accepts)| accepts), other.state_after(self)) {
            // The pattern matches the other's fixed text too, as a name matches a keyword.
            (true, _) => self.priority > other.priority,
            (_, Some((_, true))) => self.priority >= other.priority,
            _ => match (self.extends(other), other.extends(self)) {
                (true, true) => self.fixed_text.is_some() && other.fixed_text.is_none(),
                // Only the parser knows if `/` starts a regular expression, and an operator is the safer guess.
                (true, false) => !self.yields_to(other),
                (false, true) => other.yields_to(self),
                (false, false) => self.priority > other.priority,
            },
        }
    }

    /// A lookahead that fails where one more letter would make this fixed text into another token.
    pub fn guard(&self, all: &[&Self]) -> String {
        let mut letters = Vec::new();
        for other in all.iter().filter(|other| self.precedes(other)) {
            let transitions = other.state_after(self).map(|(state, _)| other.dfa.transitions(state));
            let accepted =
                transitions.into_iter().flatten().filter(|&(_, next)| other.dfa.accept(next).is_some());
            letters.extend(accepted.flat_map(|(letters, _)| letters));
        }
        pattern::class(&LetterRange::normalize(letters)).map_or(String::new(), |class| format!("(?!{class})"))
    }

    /// If this token is a pattern and `other` a fixed text, the state after that text and whether it accepts.
    fn state_after(&self, other: &Self) -> Option<(StateId, bool)> {
        let text = other.fixed_text.as_ref().filter(|_| self.fixed_text.is_none())?;
        let state = self.dfa.run(self.dfa.start(), text.chars().map(Letter::from))?;
        Some((state, self.dfa.accept(state).is_some()))
    }

    fn yields_to(&self, other: &Self) -> bool {
        let is_operator =
            other.fixed_text.as_ref().is_some_and(|text| text.chars().all(|c| c.is_ascii_punctuation()));
        self.is_contextual && self.fixed_text.is_none() && is_operator
    }

    /// Runs both automata side by side. They are minimal, so every state can still reach an accepting one.
    fn extends(&self, other: &Self) -> bool {
        let start = (self.dfa.start(), other.dfa.start());
        let (mut pending, mut seen) = (vec![start], HashSet::from([start]));
        while let Some((ours, theirs)) = pending.pop() {
            let (our_moves, their_moves) = (self.dfa.transitions(ours), other.dfa.transitions(theirs));
            if other.dfa.accept(theirs).is_some() && !our_moves.is_empty() {
                return true;
            }
            for (our_letters, our_next) in &our_moves {
                let shared = their_moves.iter().filter(|(letters, _)| overlap(our_letters, letters));
                pending.extend(shared.map(|&(_, next)| (*our_next, next)).filter(|&pair| seen.insert(pair)));
            }
        }
        false
    }
}

/// The indices of `tokens`, each after those that must precede it, and the patterns otherwise in their own
/// order.
pub fn sort(tokens: &[&Competitor]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; tokens.len()]);
    // Starting from the patterns brings together all the keywords that must precede the names.
    let (fixed, patterns): (Vec<usize>, _) =
        (0..tokens.len()).partition(|&it| tokens[it].fixed_text.is_some());
    for root in patterns.into_iter().chain(fixed) {
        // A depth-first search, in which each entry is a token and the next candidate to precede it.
        let mut path = Vec::from_iter((!std::mem::replace(&mut is_seen[root], true)).then_some((root, 0)));
        while let Some((token, from)) = path.pop() {
            match (from..tokens.len()).find(|&other| !is_seen[other] && tokens[other].precedes(tokens[token]))
            {
                Some(other) => {
                    is_seen[other] = true;
                    path.extend([(token, other + 1), (other, 0)]);
                }
                None => order.push(token),
            }
        }
    }
    order
}

/// Whether two sorted sets have a letter in common.
fn overlap(ours: &[LetterRange], theirs: &[LetterRange]) -> bool {
    ours.iter().any(|range| {
        let next = theirs.partition_point(|other| other.last < range.first);
        theirs.get(next).is_some_and(|other| other.first <= range.last)
    })
}
