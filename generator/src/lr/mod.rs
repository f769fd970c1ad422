//! LR(1) automata as pure theory.

mod automaton;

pub use automaton::{Action, Associativity, Automaton, Item, Level, LevelId, Precedence, State, StateId};
