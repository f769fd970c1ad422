//! Decides what "the same state" means for the examples of a `messages` block.
//!
//! **Problem.** The state in which an LR parser detects an error is an accident. Default reductions and
//! merged lookaheads decide how far it has reduced by then. The state after the last shift is no accident,
//! but says too little: after the `a` of `if a = b` it is `Atom = NAME •`, as after any other name, while
//! after `if f(x)` it is another.
//!
//! **Idea.** Start from the state after the last shift, and reduce every construct that could end there,
//! as Menhir's `%on_error_reduce` would if it named every rule. The states on the way are the *error
//! states*. The last is in the innermost construct that cannot end yet, and is the example's *anchor*: an
//! error *fails alike* if it passes through the anchor. For both conditions above, that is
//! `If = "if" Expr • Block`. The other error states only choose among examples with the same anchor.
//!
//! States are compared by their *cores*: their kernel items, as positions in the author's alternatives. So
//! neither splitting states nor inlining rules tells two errors apart.

use keller_runtime::id::State;
use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Origin};
use crate::theory::cfg::{RuleId, Symbol, analysis};
use crate::theory::lr::{Action, Automaton, Item, StateId};

/// The cores and the error reductions of an automaton's states.
pub(super) struct ErrorStates<'a> {
    bnf: &'a Bnf,
    automaton: &'a Automaton,
    pub cores: IdVec<StateId, u32>,
    /// For each state, the item that is taken to end there, if any can.
    ending_items: IdVec<StateId, Option<Item>>,
}

impl<'a> ErrorStates<'a> {
    pub fn new(grammar: &Grammar, bnf: &'a Bnf, automaton: &'a Automaton) -> Self {
        let mut numbers = FxHashMap::default();
        let cores = automaton.states.entries().map(|(id, state)| {
            let position = |item: &Item| written_position(&bnf.origins[item.production], item.dot as usize);
            let mut positions: Vec<_> = state.kernel.iter().map(position).collect();
            positions.sort_stable();
            positions.dedup();
            // The states at the start and the end of an entry rule have no items, yet all differ.
            let next = numbers.len() as u32;
            *numbers.entry((positions, state.kernel.is_empty().then_some(id))).or_insert(next)
        });
        let nullable = analysis::nullable(&bnf.cfg);
        let can_end = |item: &Item| {
            let production = &bnf.cfg.productions[item.production];
            let (read, rest) = production.right.split_at(item.dot as usize);
            let stays = match *read {
                // `List = List • Item?` would reduce to the state that it is in.
                [Symbol::Rule(first)] => first == bnf.rule_of(grammar, item.production),
                // After `"return" • Expr?`, the error is about that `return`, and not about any statement.
                [Symbol::Terminal(first)] => !rest.is_empty() && grammar.tokens[first].literal.is_some(),
                _ => false,
            };
            !stays && rest.iter().all(|&symbol| matches!(symbol, Symbol::Rule(rule) if nullable[rule]))
        };
        // Of several constructs that could end, the innermost does, which is the one that began last.
        let ending_items = automaton.states.iter().map(|state| {
            let order = |item: &Item| (item.dot, bnf.origins[item.production].alternative);
            state.kernel.iter().copied().filter(can_end).min_by_key(order)
        });
        Self { bnf, automaton, cores: cores.collect(), ending_items: ending_items.collect() }
    }

    /// The value of `LrTables::error_reductions`.
    pub fn reductions(&self) -> Vec<u32> {
        let encode = |item: Item| [item.dot, self.bnf.cfg.productions[item.production].left.0];
        self.ending_items.iter().flat_map(|item| item.map_or([0, 0], encode)).collect()
    }

    /// The cores of the anchors for an example whose stacks have the error states `chains`, sorted.
    ///
    /// An example such as `x = 1; )` is complete before its error, so its last state only says that it stands
    /// at the top level. If the top level is a list, or any left-recursive rule, the same slip can occur
    /// wherever that rule is nested. Every state that could continue the rule is then an anchor too.
    pub fn anchors(&self, chains: &[Vec<State>]) -> Vec<u32> {
        let mut anchors = Vec::new();
        for chain in chains {
            let mut outermost_first = chain.iter().rev().map(|state| StateId(state.0));
            let Some(last) = outermost_first.next() else { continue };
            anchors.push(self.cores[last]);
            if !self.automaton.states[last].actions.iter().any(|&(_, action)| action == Action::Accept) {
                continue;
            }
            let covers_all = |&state: &StateId| self.ending_items[state].is_some_and(|item| item.dot == 1);
            let mut top_level = [last].into_iter().chain(outermost_first.take_while(covers_all));
            if let Some(rule) = top_level.find_map(|state| self.continued_rules(state).next()) {
                let continues = |&state: &StateId| self.continued_rules(state).any(|other| other == rule);
                anchors.extend(self.cores.ids().filter(continues).map(|state| self.cores[state]));
            }
        }
        anchors.sort_unstable();
        anchors.dedup();
        anchors
    }

    /// The rule `L` of each item `L = L • ..` of `state`.
    fn continued_rules(&self, state: StateId) -> impl Iterator<Item = RuleId> {
        self.automaton.states[state].kernel.iter().filter_map(|item| {
            let production = &self.bnf.cfg.productions[item.production];
            (item.dot == 1 && production.right[0] == Symbol::Rule(production.left)).then_some(production.left)
        })
    }
}

/// The position after `dot` symbols of a production, as the alternative that the author wrote around the
/// last of those symbols, and the number of its parts up to there.
fn written_position(origin: &Origin, mut dot: usize) -> (AlternativeId, usize) {
    for (index, part) in origin.parts.iter().enumerate() {
        let width = part.as_ref().map_or(1, Origin::symbol_count);
        match part {
            Some(inlined) if dot < width => return written_position(inlined, dot),
            _ if dot == width => return (origin.alternative, index + 1),
            _ => dot -= width,
        }
    }
    unreachable!("a kernel item has its dot after one of the production's symbols")
}
