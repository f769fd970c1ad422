//! Composes a grammar with its lexer, which gives a pushdown automaton over characters.
//!
//! The lexer becomes a nondeterministic finite transducer that guesses where each token ends. The
//! difficulty is maximal munch: a guess is right only if the lexer could not have matched a longer
//! token. So whenever the transducer ends a token, it keeps running the lexer's DFA from the state in
//! which the token ended. These runs are the *longer matches*. A character that would lead one of them
//! to acceptance is forbidden, and a run is forgotten once it has no way on.
//!
//! Take the tokens `[a-z]+` and `" "`. After guessing that `ab` is a token, the transducer holds one
//! longer match, which accepts on any letter. So `ab` cannot be followed by `c`. A space ends the
//! longer match, and is allowed.
//!
//! A guess survives exactly if no token could have been extended, which is the definition of maximal
//! munch. The longer matches are a set of DFA states, so the transducer is finite.

use rustc_hash::FxHashMap;

use super::view::CfgView;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::pushdown::{self, Acceptance, Pda, StackSymbol, Transition};
use crate::theory::regular::{Dfa, Label, Letter, StateId};

/// The lexer as a nondeterministic automaton that guesses where each token ends. It starts in state 0.
pub struct Transducer {
    states: IdVec<pushdown::StateId, State>,
}

#[derive(Default)]
struct State {
    is_between_tokens: bool,
    /// The transitions that read a class of characters.
    moves: Vec<(TerminalId, pushdown::StateId)>,
    /// The token that can end in this state, and the state after the token has ended.
    end: Option<(TerminalId, pushdown::StateId)>,
}

impl Transducer {
    /// Builds the reachable states. `representatives` has one character of each class that `lexer`
    /// reads.
    pub fn new(
        lexer: &Dfa,
        representatives: &IdVec<TerminalId, Letter>,
        limits: &Limits,
    ) -> Result<Self, Exceeded> {
        // A longer match refutes a guess whichever token it matches. Longer matches therefore run on a
        // copy of the DFA without token labels, which minimises to fewer states. Each original state is
        // made a start state, so that its image can be looked up afterwards.
        let mut unlabelled = lexer.clone();
        for state in lexer.states() {
            unlabelled.set_accept(state, lexer.accept(state).map(|_| Label::ACCEPT));
            unlabelled.add_start(state);
        }
        let unlabelled = unlabelled.minimize();

        // A state's key is the lexer's state within the current token, or `None` between tokens, and
        // the longer matches of the earlier tokens.
        let mut keys: IdVec<pushdown::StateId, (Option<StateId>, Vec<StateId>)> =
            vec![(None, Vec::new())].into();
        let mut ids =
            FxHashMap::from_iter([(keys[pushdown::StateId::new(0)].clone(), pushdown::StateId::new(0))]);
        let mut states = IdVec::<pushdown::StateId, State>::default();
        while let Some((current, longer_matches)) = keys.get(states.len()).cloned() {
            let mut id = |current, mut longer_matches: Vec<StateId>| {
                longer_matches.retain(|&longer| !unlabelled.transitions(longer).is_empty());
                longer_matches.sort_unstable();
                longer_matches.dedup();
                *ids.entry((current, longer_matches)).or_insert_with_key(|key| keys.push(key.clone()))
            };
            let mut state = State { is_between_tokens: current.is_none(), ..State::default() };
            for (terminal, &letter) in representatives.entries() {
                let longer_matches: Vec<_> =
                    longer_matches.iter().filter_map(|&longer| unlabelled.next(longer, letter)).collect();
                if let Some(next) = lexer.next(current.unwrap_or(lexer.start()), letter)
                    && longer_matches.iter().all(|&longer| unlabelled.accept(longer).is_none())
                {
                    state.moves.push((terminal, id(Some(next), longer_matches)));
                }
            }
            if let Some((last, label)) = current.and_then(|state| Some((state, lexer.accept(state)?))) {
                let longer_matches = [&longer_matches[..], &[unlabelled.starts()[1 + last.index()]]].concat();
                state.end = Some((TerminalId::new(label.index()), id(None, longer_matches)));
            }
            states.push(state);
            limits.check(Limit::DfaStates, keys.len())?;
        }
        Ok(Self { states })
    }

    /// The pushdown automaton for the strings of `view`, over `letters` classes of characters, and the
    /// grammar symbol that each stack symbol stands for.
    ///
    /// Its stack guesses a leftmost derivation, and its state is the transducer's. It pops a token by
    /// reading the token's text. A new bottom symbol lets it read skipped tokens after the last token.
    pub fn compose(
        &self,
        view: &CfgView,
        letters: usize,
        limits: &Limits,
    ) -> Result<(Pda, IdVec<StackSymbol, Symbol>), Exceeded> {
        let (top_down, symbols) = Pda::from_grammar(&view.cfg, false);
        let (first, bottom) = (self.states.next_id(), symbols.next_id());
        let push = vec![top_down.bottom, bottom];
        let mut moves =
            vec![Transition { from: first, input: None, top: bottom, to: pushdown::StateId::new(0), push }];
        let is_skipped = |token: TerminalId| view.letters.host.tokens[token].skipped;
        let tokens = symbols.entries().filter_map(|(top, &symbol)| match symbol {
            Symbol::Terminal(token) => Some((top, Some(token))),
            Symbol::Rule(_) => None,
        });
        let mut sources = IdVec::filled(Vec::new(), self.states.len());
        for (from, state) in self.states.entries() {
            state.moves.iter().for_each(|&(input, to)| sources[to].push((from, input)));
        }
        for (top, wanted) in tokens.chain([(bottom, None)]) {
            // Transitions are added backwards from the states in which the wanted token or a skipped
            // token ends, which leaves out the transitions that could never lead to a pop.
            let mut pending = Vec::new();
            for (from, state) in self.states.entries() {
                if let Some((token, to)) =
                    state.end.filter(|&(token, _)| Some(token) == wanted || is_skipped(token))
                {
                    moves.push(Transition {
                        from,
                        input: None,
                        top,
                        to,
                        push: Vec::from_iter(is_skipped(token).then_some(top)),
                    });
                    pending.push(from);
                }
            }
            let mut seen = IdVec::filled(false, self.states.len());
            while let Some(to) = pending.pop() {
                if std::mem::replace(&mut seen[to], true) {
                    continue;
                }
                for &(from, input) in &sources[to] {
                    moves.push(Transition { from, input: Some(input), top, to, push: vec![top] });
                    pending.push(from);
                }
            }
            limits.check(Limit::NormalFormSize, moves.len())?;
        }
        // Rules are expanded, and the input may end, only between tokens.
        for from in self.states.ids().filter(|&state| self.states[state].is_between_tokens) {
            let expansions = top_down.transitions.iter().filter(|step| step.input.is_none());
            moves.extend(expansions.map(|step| Transition { from, to: from, ..step.clone() }));
            moves.push(Transition { from, input: None, top: bottom, to: first, push: Vec::new() });
            limits.check(Limit::NormalFormSize, moves.len())?;
        }
        let pda = Pda {
            terminal_count: letters,
            state_count: self.states.len() + 1,
            symbol_count: symbols.len() + 1,
            start: first,
            bottom,
            acceptance: Acceptance::EmptyStack,
            transitions: moves.into(),
        };
        Ok((pda, symbols))
    }
}
