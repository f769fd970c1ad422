//! The minimal automaton over tokens, as the runtime's tables.

use fixedbitset::FixedBitSet;
use keller_runtime::engines::dfa::DfaTables;
use rustc_hash::FxHashMap;

use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::END;
use crate::theory::cfg::Cfg;
use crate::theory::regular::{Dfa, Letter, StateId};

/// A grammar's minimal automaton, with a start state for each entry rule.
pub struct TokenDfa {
    dfa: Dfa,
    terminal_count: usize,
}

impl TokenDfa {
    /// The automaton of a grammar that is regular by its shape.
    pub fn new(cfg: &Cfg, limits: &Limits) -> Result<Self, Exceeded> {
        Ok(Self { dfa: super::dfa(cfg, limits)?, terminal_count: cfg.terminal_count })
    }

    /// The number of cells in its table.
    pub fn size(&self) -> usize {
        self.dfa.state_count() * self.dfa.classes().count()
    }

    /// The tables. A state's context is the `significant` tokens that it has a move for; those that
    /// `contexts` lacks are appended.
    pub fn into_tables(self, significant: &FixedBitSet, contexts: &mut Vec<FixedBitSet>) -> DfaTables {
        // Row 0 is the dead state and column 0 the end of the input, so everything else moves up.
        let number = |state: StateId| state.index() as u32 + 1;
        let (dfa, classes) = (&self.dfa, self.dfa.classes());
        let width = classes.count() + 1;
        let mut moves = vec![0; (dfa.state_count() + 1) * width];
        for (state, row) in dfa.states().zip(moves.chunks_mut(width).skip(1)) {
            row[0] = dfa.accept(state).map_or(0, |_| number(state));
            dfa.for_each_move(state, |class, to| row[class.index() + 1] = number(to));
        }
        let column = |terminal: usize| match terminal == END.index() {
            true => 0,
            false => classes.of(terminal as Letter).index() as u16 + 1,
        };
        DfaTables {
            starts: dfa.starts().iter().map(|&start| number(start)).collect(),
            columns: (0..self.terminal_count).map(column).collect(),
            width: width as u32,
            moves: moves.into(),
            contexts: self.contexts(significant, contexts).into(),
        }
    }

    fn contexts(&self, significant: &FixedBitSet, contexts: &mut Vec<FixedBitSet>) -> Vec<u16> {
        let empty = FixedBitSet::with_capacity(self.terminal_count);
        if significant.is_clear() {
            contexts.resize(1, empty);
            return Vec::new();
        }
        let mut known: FxHashMap<Vec<usize>, usize> =
            contexts.iter().enumerate().map(|(number, set)| (set.ones().collect(), number)).collect();
        let of_states = self.dfa.states().map(|state| {
            let moves_on = |&terminal: &usize| self.dfa.next(state, terminal as Letter).is_some();
            *known.entry(significant.ones().filter(moves_on).collect()).or_insert_with_key(|terminals| {
                let mut set = empty.clone();
                set.extend(terminals.iter().copied());
                contexts.push(set);
                contexts.len() - 1
            }) as u16
        });
        std::iter::once(0).chain(of_states).collect()
    }
}
