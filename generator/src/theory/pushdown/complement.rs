//! The complement of a deterministic pushdown automaton (Hopcroft and Ullman, 1979, 10.2).
//!
//! Swapping the final states is not enough, for two reasons. A run may not read all its input,
//! because it blocks, empties its stack or loops on empty moves: such a run is sent to a state that
//! reads anything. And after the last letter a run may pass both final and other states: so a state
//! remembers whether one was final, and the verdict waits until the next letter is due.

use rustc_hash::FxHashMap;

use super::{Acceptance, Move, Pda, StackSymbol, StateId};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::TerminalId;

/// What a state of a complement knows besides the state of the original automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// The original has been in a final state since the last letter.
    Accepted,
    /// It has not, so far.
    Pending,
    /// It has not, and has no empty move left. The complement accepts here.
    Rejected,
}

type Top = (StateId, StackSymbol);

impl Pda {
    /// A deterministic automaton that accepts, by final state, the other words over `alphabet`, and
    /// what each of its states stands for. Ids past this automaton's own are new states and symbols.
    /// Stops at [`Limit::NormalFormSize`].
    ///
    /// # Panics
    /// If this automaton has a [clash](Pda::clash).
    #[allow(clippy::type_complexity)]
    pub fn complement(
        &self,
        alphabet: &[TerminalId],
        limits: &Limits,
    ) -> Result<(Pda, IdVec<StateId, (StateId, Phase)>), Exceeded> {
        assert!(self.clash().is_none(), "only a deterministic automaton has a complement");
        let mut old = self.by_final_state().with_new_bottom();
        let (dead, last_word) = (old.add_state(), old.add_state());
        let moves: FxHashMap<_, _> =
            old.moves.iter().map(|step| ((step.from, step.top, step.input), step)).collect();
        let loops = old.empty_loops(|(state, top)| moves.get(&(state, top, None)).copied());

        let mut states = IdVec::default();
        let mut ids = FxHashMap::default();
        let mut id = |states: &mut IdVec<StateId, _>, state: StateId, phase: Phase| {
            let key =
                (state, if old.is_final(state) || state == last_word { Phase::Accepted } else { phase });
            *ids.entry(key).or_insert_with(|| states.push(key))
        };
        let start = id(&mut states, old.start, Phase::Pending);
        let (mut written, mut size, mut done) = (IdVec::default(), 0, 0);
        while let Some(&(state, phase)) = states.get(done) {
            let from = StateId::new(done);
            done += 1;
            for top in StackSymbol::all(old.symbol_count) {
                let mut write = |input, to, phase, push: &[StackSymbol]| {
                    size += 4 + push.len();
                    written.push(Move {
                        from,
                        input,
                        top,
                        to: id(&mut states, to, phase),
                        push: push.to_vec(),
                    });
                };
                match (loops.get(&(state, top)), moves.get(&(state, top, None))) {
                    (_, Some(_)) if phase == Phase::Rejected => {}
                    (Some(&accepts), _) => write(None, if accepts { last_word } else { dead }, phase, &[top]),
                    (None, Some(step)) => write(None, step.to, phase, &step.push),
                    (None, None) if state == old.start => {}
                    (None, None) if phase == Phase::Pending => write(None, state, Phase::Rejected, &[top]),
                    (None, None) => {
                        for input in alphabet.iter().copied().map(Some) {
                            match moves.get(&(state, top, input)) {
                                Some(step) => write(input, step.to, Phase::Pending, &step.push),
                                None => write(input, dead, Phase::Pending, &[top]),
                            }
                        }
                    }
                }
                limits.check(Limit::NormalFormSize, size)?;
            }
        }
        let acceptance =
            Acceptance::FinalState(states.iter().map(|&(_, phase)| phase == Phase::Rejected).collect());
        Ok((Pda { state_count: states.len(), start, acceptance, moves: written, ..old }, states))
    }

    /// One state and top on each endless loop of empty moves, with whether the loop passes a final state.
    fn empty_loops<'a>(&'a self, empty_move: impl Fn(Top) -> Option<&'a Move>) -> FxHashMap<Top, bool> {
        /// What the empty moves from a state and top come to.
        #[derive(Clone, Copy)]
        enum Outcome {
            /// They are being followed, by the call at this depth.
            Open(usize),
            /// They pop the top and end in this state, having passed a final one or not.
            Pops(StateId, bool),
            Stays,
        }
        struct Call<'a> {
            top: Top,
            state: StateId,
            pushed: &'a [StackSymbol],
            accepts: bool,
        }
        let (mut outcomes, mut loops) = (FxHashMap::default(), FxHashMap::default());
        for first in self.moves.iter().filter(|step| step.input.is_none()) {
            let mut calls: Vec<Call> = Vec::new();
            let mut top = (first.from, first.top);
            loop {
                match (outcomes.get(&top).copied(), empty_move(top), calls.last_mut()) {
                    (None, Some(step), _) => {
                        outcomes.insert(top, Outcome::Open(calls.len()));
                        calls.push(Call {
                            top,
                            state: step.to,
                            pushed: &step.push,
                            accepts: self.is_final(top.0),
                        });
                    }
                    (Some(Outcome::Pops(state, accepts)), _, Some(call)) => {
                        (call.state, call.pushed) = (state, &call.pushed[1..]);
                        call.accepts |= accepts;
                    }
                    (outcome, ..) => {
                        if let Some(Outcome::Open(depth)) = outcome {
                            loops.insert(top, calls[depth..].iter().any(|call| call.accepts));
                        }
                        outcomes.extend(calls.iter().map(|call| (call.top, Outcome::Stays)));
                        break;
                    }
                }
                let call = calls.last().expect("a call was just made or advanced");
                top = match call.pushed.first() {
                    Some(&symbol) => (call.state, symbol),
                    None => {
                        let finished = call.top;
                        outcomes.insert(finished, Outcome::Pops(call.state, call.accepts));
                        calls.pop();
                        finished
                    }
                };
            }
        }
        loops
    }
}
