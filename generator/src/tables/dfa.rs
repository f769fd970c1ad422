//! The tables of the `dfa` engine: a dense matrix of transitions, with a row for each state and a
//! column for each class of terminals that the automaton tells apart.
//!
//! Row 0 is the dead state, so a zero entry rejects. Column 0 is the end of the input, on which an
//! accepting state goes to itself. The automaton's own states and classes are thus numbered from 1.

use keller_runtime::engines::dfa::DfaTables;

use crate::analysis::TokenDfa;
use crate::base::id::Id;
use crate::front::grammar::END;
use crate::theory::regular::{Letter, StateId};

/// Packs the DFA of a grammar that has `terminal_count` terminals.
pub(super) fn pack(TokenDfa { automaton: dfa, contexts }: &TokenDfa, terminal_count: usize) -> DfaTables {
    let row_of = |state: StateId| state.index() as u32 + 1;
    let classes = dfa.classes();
    let width = classes.count() + 1;
    let mut transitions = vec![0; (dfa.state_count() + 1) * width];
    for (state, row) in dfa.states().zip(transitions.chunks_mut(width).skip(1)) {
        row[0] = dfa.accept(state).map_or(0, |_| row_of(state));
        dfa.for_each_transition(state, |class, target| row[class.index() + 1] = row_of(target));
    }
    let column_of = |terminal: usize| match terminal == END.index() {
        true => 0,
        false => classes.of(terminal as Letter).index() as u16 + 1,
    };
    let dead_state_context = (!contexts.is_empty()).then_some(0);
    DfaTables {
        starts: dfa.starts().iter().map(|&start| row_of(start)).collect(),
        columns: (0..terminal_count).map(column_of).collect(),
        width: width as u32,
        transitions: transitions.into(),
        contexts: dead_state_context.into_iter().chain(contexts.iter().map(|context| context.0)).collect(),
    }
}
