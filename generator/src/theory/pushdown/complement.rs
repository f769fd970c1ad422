//! The complement of a deterministic pushdown automaton (Hopcroft and Ullman, 1979, 10.2).
//!
//! Swapping final and non-final states is not enough, for two reasons.
//!
//! - A run may fail to read all its input, because it blocks, empties its stack, or loops on epsilon
//!   transitions. The complement sends such a run to a dead state that reads any input.
//! - After the last letter, a run may pass through both final and non-final states. So each state of
//!   the complement remembers, as its [`Phase`], whether the run has been in a final state since the
//!   last letter. The complement accepts only once no epsilon transition is left.

use rustc_hash::FxHashMap;

use super::{Acceptance, Pda, StackSymbol, StateId, Transition};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::TerminalId;

/// What a state of the complement records, besides the state of the original automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// The original automaton has been in a final state since the last letter.
    Accepted,
    /// The original automaton has not been in a final state since the last letter, but may still reach
    /// one.
    Pending,
    /// The original automaton has not been in a final state since the last letter, and has no epsilon
    /// transition left. The complement accepts in this phase.
    Rejected,
}

/// A state and the symbol on top of the stack, which together determine the next transition.
type Top = (StateId, StackSymbol);

impl Pda {
    /// A deterministic automaton that accepts, by final state, the words over `alphabet` that `self`
    /// rejects. The second result gives the original state and the phase of each of its states. States
    /// and stack symbols with ids beyond those of `self` are new. Stops at [`Limit::NormalFormSize`].
    ///
    /// # Panics
    ///
    /// If `self` is not deterministic.
    #[allow(clippy::type_complexity)]
    pub fn complement(
        &self,
        alphabet: &[TerminalId],
        limits: &Limits,
    ) -> Result<(Pda, IdVec<StateId, (StateId, Phase)>), Exceeded> {
        assert!(self.conflicting_transitions().is_none(), "only a deterministic automaton has a complement");
        let mut old = self.by_final_state().with_new_bottom();
        // Neither new state has a transition, so any letter leads from both to `dead`. `accepting_loop`
        // replaces an epsilon loop through a final state: it accepts the input so far, and nothing
        // longer.
        let (dead, accepting_loop) = (old.add_state(), old.add_state());
        let transitions: FxHashMap<_, _> = old
            .transitions
            .iter()
            .map(|transition| ((transition.from, transition.top, transition.input), transition))
            .collect();
        let loops = old.epsilon_loops(|(state, top)| transitions.get(&(state, top, None)).copied());

        let mut states = IdVec::default();
        let mut ids = FxHashMap::default();
        let mut id = |states: &mut IdVec<StateId, _>, state: StateId, phase: Phase| {
            let key =
                (state, if old.is_final(state) || state == accepting_loop { Phase::Accepted } else { phase });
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
                    written.push(Transition {
                        from,
                        input,
                        top,
                        to: id(&mut states, to, phase),
                        push: push.to_vec(),
                    });
                };
                match (loops.get(&(state, top)), transitions.get(&(state, top, None))) {
                    // This phase is entered only where no epsilon transition applies.
                    (_, Some(_)) if phase == Phase::Rejected => {}
                    (Some(&accepts), _) => {
                        write(None, if accepts { accepting_loop } else { dead }, phase, &[top])
                    }
                    (None, Some(transition)) => write(None, transition.to, phase, &transition.push),
                    // The added start state only ever sees the added bottom symbol.
                    (None, None) if state == old.start => {}
                    (None, None) if phase == Phase::Pending => write(None, state, Phase::Rejected, &[top]),
                    (None, None) => {
                        for input in alphabet.iter().copied().map(Some) {
                            match transitions.get(&(state, top, input)) {
                                Some(transition) => {
                                    write(input, transition.to, Phase::Pending, &transition.push)
                                }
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
        Ok((Pda { state_count: states.len(), start, acceptance, transitions: written, ..old }, states))
    }

    /// Finds the endless loops of epsilon transitions. Returns one state and top symbol on each loop,
    /// with whether the loop passes through a final state.
    fn epsilon_loops<'a>(
        &'a self,
        epsilon_transition: impl Fn(Top) -> Option<&'a Transition>,
    ) -> FxHashMap<Top, bool> {
        /// The result of following epsilon transitions from a state and a top symbol.
        #[derive(Clone, Copy)]
        enum Outcome {
            /// The call at this depth is still following them, so meeting this entry again closes a
            /// loop.
            InProgress(usize),
            /// They pop the top symbol and end in this state. The flag tells whether they passed
            /// through a final state.
            Pops(StateId, bool),
            /// They never pop the top symbol: they stop or loop first.
            Stays,
        }
        /// A frame of the explicit stack: a transition from `top`, whose `pushed` symbols have yet to
        /// be popped, starting in `state`.
        struct Call<'a> {
            top: Top,
            state: StateId,
            pushed: &'a [StackSymbol],
            accepts: bool,
        }
        let (mut outcomes, mut loops) = (FxHashMap::default(), FxHashMap::default());
        for first in self.transitions.iter().filter(|transition| transition.input.is_none()) {
            let mut calls: Vec<Call> = Vec::new();
            let mut top = (first.from, first.top);
            loop {
                match (outcomes.get(&top).copied(), epsilon_transition(top), calls.last_mut()) {
                    (None, Some(transition), _) => {
                        outcomes.insert(top, Outcome::InProgress(calls.len()));
                        calls.push(Call {
                            top,
                            state: transition.to,
                            pushed: &transition.push,
                            accepts: self.is_final(top.0),
                        });
                    }
                    (Some(Outcome::Pops(state, accepts)), _, Some(call)) => {
                        (call.state, call.pushed) = (state, &call.pushed[1..]);
                        call.accepts |= accepts;
                    }
                    (outcome, ..) => {
                        if let Some(Outcome::InProgress(depth)) = outcome {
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
