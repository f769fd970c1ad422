//! Gives each parser state its context: the set of contextual tokens that compete when the state reads
//! its next token.
//!
//! A contextual token competes only where the parser can accept it. So a state's context is the set of
//! terminals on which the state has an action, restricted to the *significant* terminals: the
//! contextual tokens whose absence can change how some text is lexed. States with equal sets share a
//! context, and the lexer gets start states for each context.
//!
//! A [`Context`] has 16 bits. The caller must refuse a grammar that has more sets than that can number.

use fixedbitset::FixedBitSet;
use keller_runtime::id::Context;
use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::theory::lr::{self, Action, Automaton};
use crate::theory::regular::{self, Dfa, Letter};

/// Returns the set of tokens of each context, and the context of each state. There is always a
/// context 0.
pub fn of_lr_states(
    automaton: &Automaton,
    significant: &FixedBitSet,
) -> (Vec<FixedBitSet>, IdVec<lr::StateId, Context>) {
    let mut contexts = IdVec::filled(Context(0), automaton.states.len());
    if significant.is_clear() {
        return (vec![significant.clone()], contexts);
    }
    // A token is read only at the start and after a shift. A state that a goto enters inherits its
    // lookahead, so it keeps context 0 and adds no set.
    let mut reads_token = IdVec::filled(false, automaton.states.len());
    for &start in &automaton.starts {
        reads_token[start] = true;
    }
    for &(_, action) in automaton.states.iter().flat_map(|state| &state.actions) {
        if let Action::Shift(target) = action {
            reads_token[target] = true;
        }
    }
    let mut token_sets = Vec::new();
    let mut interner = ContextInterner::new(&mut token_sets, significant.len());
    for (id, state) in automaton.states.entries().filter(|&(id, _)| reads_token[id]) {
        let actions = state.actions.iter().filter(|&&(_, action)| action != Action::Reject);
        let acceptable = actions.map(|&(terminal, _)| terminal.index());
        let mut terminals: Vec<usize> = acceptable.filter(|&index| significant.contains(index)).collect();
        // A terminal with a conflict has several actions in a row.
        terminals.dedup();
        contexts[id] = interner.intern(terminals);
    }
    debug_assert!(!token_sets.is_empty(), "a start state reads a token");
    (token_sets, contexts)
}

/// Returns the context of each state, or no contexts at all if no token is significant. The DFA shares
/// its lexer with the LR automaton, so new sets are appended to the existing `token_sets`.
pub(super) fn of_dfa_states(
    dfa: &Dfa,
    significant: &FixedBitSet,
    token_sets: &mut Vec<FixedBitSet>,
) -> IdVec<regular::StateId, Context> {
    if significant.is_clear() {
        token_sets.resize(1, significant.clone());
        return IdVec::default();
    }
    let mut interner = ContextInterner::new(token_sets, significant.len());
    let contexts = dfa.states().map(|state| {
        let has_transition = |&terminal: &usize| dfa.next(state, terminal as Letter).is_some();
        interner.intern(significant.ones().filter(has_transition).collect())
    });
    contexts.collect()
}

/// Gives equal sets of terminals the same context.
struct ContextInterner<'a> {
    token_sets: &'a mut Vec<FixedBitSet>,
    terminal_count: usize,
    /// The context of each set, keyed by the indices of its terminals in ascending order.
    contexts: FxHashMap<Vec<usize>, Context>,
}

impl<'a> ContextInterner<'a> {
    fn new(token_sets: &'a mut Vec<FixedBitSet>, terminal_count: usize) -> Self {
        let existing = token_sets.iter().enumerate();
        let contexts = existing.map(|(index, set)| (set.ones().collect(), Context(index as u16))).collect();
        Self { token_sets, terminal_count, contexts }
    }

    fn intern(&mut self, terminals: Vec<usize>) -> Context {
        *self.contexts.entry(terminals).or_insert_with_key(|terminals| {
            let mut set = FixedBitSet::with_capacity(self.terminal_count);
            set.extend(terminals.iter().copied());
            self.token_sets.push(set);
            Context((self.token_sets.len() - 1) as u16)
        })
    }
}
