//! A grammar put through its lexer, which makes it one over characters.
//!
//! The lexer becomes a finite transducer. Longest match is a matter of remembering, after each token,
//! the states in which the lexer could have read on: the text that follows may lead none of these
//! rivals to acceptance. After the token `ab` of `[a-z]+`, for one, no letter may come.

use rustc_hash::FxHashMap;

use super::view::View;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::pushdown::{self, Acceptance, Move, Pda, StackSymbol};
use crate::theory::regular::{Dfa, Label, Letter, StateId};

/// The lexer as a nondeterministic automaton that guesses where each token ends. State 0 starts.
pub struct Transducer {
    places: IdVec<pushdown::StateId, Place>,
}

#[derive(Default)]
struct Place {
    is_between_tokens: bool,
    moves: Vec<(TerminalId, pushdown::StateId)>,
    /// The token that can end here, and the place after it.
    end: Option<(TerminalId, pushdown::StateId)>,
}

impl Transducer {
    /// `samples` has one character of each class that the lexer reads.
    pub fn new(lexer: &Dfa, samples: &IdVec<TerminalId, Letter>, limits: &Limits) -> Result<Self, Exceeded> {
        // Whichever token would match, a longer match spoils the guess, so states that differ only in
        // that are one.
        let mut blind = lexer.clone();
        for state in lexer.states() {
            blind.set_accept(state, lexer.accept(state).map(|_| Label::ACCEPT));
            blind.add_start(state);
        }
        let blind = blind.minimize();

        // A place is the lexer's state within a token, and the rivals of the tokens before.
        let mut keys: IdVec<pushdown::StateId, (Option<StateId>, Vec<StateId>)> =
            vec![(None, Vec::new())].into();
        let mut ids =
            FxHashMap::from_iter([(keys[pushdown::StateId::new(0)].clone(), pushdown::StateId::new(0))]);
        let mut places = IdVec::<pushdown::StateId, Place>::default();
        while let Some((current, rivals)) = keys.get(places.len()).cloned() {
            let mut id = |current, mut rivals: Vec<StateId>| {
                rivals.retain(|&rival| !blind.moves(rival).is_empty());
                rivals.sort_unstable();
                rivals.dedup();
                *ids.entry((current, rivals)).or_insert_with_key(|key| keys.push(key.clone()))
            };
            let mut place = Place { is_between_tokens: current.is_none(), ..Place::default() };
            for (terminal, &letter) in samples.entries() {
                let rivals: Vec<_> = rivals.iter().filter_map(|&rival| blind.next(rival, letter)).collect();
                if let Some(next) = lexer.next(current.unwrap_or(lexer.start()), letter)
                    && rivals.iter().all(|&rival| blind.accept(rival).is_none())
                {
                    place.moves.push((terminal, id(Some(next), rivals)));
                }
            }
            if let Some((state, label)) = current.and_then(|state| Some((state, lexer.accept(state)?))) {
                let rivals = [&rivals[..], &[blind.starts()[1 + state.index()]]].concat();
                place.end = Some((TerminalId::new(label.index()), id(None, rivals)));
            }
            places.push(place);
            limits.check(Limit::DfaStates, keys.len())?;
        }
        Ok(Self { places })
    }

    /// The automaton that guesses a derivation in `view`, and pops a token by reading its text.
    pub fn behind(
        &self,
        view: &View,
        letters: usize,
        limits: &Limits,
    ) -> Result<(Pda, IdVec<StackSymbol, Symbol>), Exceeded> {
        let (guesser, symbols) = Pda::from_grammar(&view.cfg, false);
        let (first, bottom) = (self.places.next_id(), symbols.next_id());
        let push = vec![guesser.bottom, bottom];
        let mut moves =
            vec![Move { from: first, input: None, top: bottom, to: pushdown::StateId::new(0), push }];
        let is_skipped = |token: TerminalId| view.letters.host.tokens[token].skipped;
        let tokens = symbols.entries().filter_map(|(top, &symbol)| match symbol {
            Symbol::Terminal(token) => Some((top, Some(token))),
            Symbol::Rule(_) => None,
        });
        let mut sources = IdVec::filled(Vec::new(), self.places.len());
        for (from, place) in self.places.entries() {
            place.moves.iter().for_each(|&(input, to)| sources[to].push((from, input)));
        }
        for (top, wanted) in tokens.chain([(bottom, None)]) {
            // Backwards from where this token or a skipped one ends, so that no move is in vain.
            let mut pending = Vec::new();
            for (from, place) in self.places.entries() {
                if let Some((token, to)) =
                    place.end.filter(|&(token, _)| Some(token) == wanted || is_skipped(token))
                {
                    moves.push(Move {
                        from,
                        input: None,
                        top,
                        to,
                        push: Vec::from_iter(is_skipped(token).then_some(top)),
                    });
                    pending.push(from);
                }
            }
            let mut seen = IdVec::filled(false, self.places.len());
            while let Some(to) = pending.pop() {
                if std::mem::replace(&mut seen[to], true) {
                    continue;
                }
                for &(from, input) in &sources[to] {
                    moves.push(Move { from, input: Some(input), top, to, push: vec![top] });
                    pending.push(from);
                }
            }
            limits.check(Limit::NormalFormSize, moves.len())?;
        }
        for from in self.places.ids().filter(|&place| self.places[place].is_between_tokens) {
            let guesses = guesser.moves.iter().filter(|step| step.input.is_none());
            moves.extend(guesses.map(|step| Move { from, to: from, ..step.clone() }));
            moves.push(Move { from, input: None, top: bottom, to: first, push: Vec::new() });
            limits.check(Limit::NormalFormSize, moves.len())?;
        }
        let pda = Pda {
            terminal_count: letters,
            state_count: self.places.len() + 1,
            symbol_count: symbols.len() + 1,
            start: first,
            bottom,
            acceptance: Acceptance::EmptyStack,
            moves: moves.into(),
        };
        Ok((pda, symbols))
    }
}
