//! Follows the example of the design note through each step.

use super::*;
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, TerminalId};
use crate::theory::lr::{ConflictPolicy, Precedence, lookahead, merge};

/// The terminals, by number. `$` is the end of the input.
const TERMINALS: &str = "$pqrkxyz";
const RULES: &str = "SAB";

fn example() -> Cfg {
    let symbol = |name| match RULES.find(name) {
        Some(rule) => Symbol::Rule(RuleId::new(rule)),
        None => Symbol::Terminal(TerminalId::new(TERMINALS.find(name).unwrap())),
    };
    let productions = ["A=k", "B=k", "S=pAx", "S=pBy", "S=qAy", "S=qBx", "S=rAx", "S=rBz"].map(|text| {
        let (left, right) = text.split_once('=').unwrap();
        Production {
            left: RuleId::new(RULES.find(left).unwrap()),
            right: right.chars().map(symbol).collect(),
        }
    });
    let (productions, starts) = (productions.to_vec().into(), vec![RuleId::new(0)]);
    Cfg { terminal_count: TERMINALS.len(), rule_count: RULES.len(), productions, starts }
}

fn spell(sets: &Sets, set: SetId) -> String {
    sets.members(set).into_iter().map(|terminal| &TERMINALS[terminal.index()..][..1]).collect()
}

#[test]
fn the_example_splits_one_core_in_three_and_merges_two() {
    let (limits, exact) = (Limits::default(), FixedBitSet::new());
    let rules = PrecedenceRules { precedence: &Precedence::default(), policy: ConflictPolicy::Keep };
    let sets = &mut Sets::new(TERMINALS.len(), &limits);
    let cores = Cores::new(&example(), TerminalId::new(0), sets, &limits).unwrap();
    let after_k = cores.cores.ids().find(|&id| cores.cores[id].reductions.len() == 2).unwrap();
    let slots = [Slot::new(0), Slot::new(1)];
    assert_eq!(cores.cores[after_k].items[0].production, ProductionId::new(0));
    assert_eq!(cores.cores.len(), 18);

    let lalr = lookahead::solve(&cores, &StateGraph::lr0(&cores), sets).unwrap();
    assert_eq!(slots.map(|slot| spell(sets, lalr.get(StateId(after_k.0), slot))), ["xy", "xyz"]);

    let inadequacies = Inadequacies::new(&cores, &lalr, rules, &exact, sets);
    let masks = Masks::new(&inadequacies, &cores, &lalr, sets, &limits).unwrap();
    assert_eq!(slots.map(|slot| spell(sets, masks.slots[after_k][slot])), ["xy", "xy"]);
    assert!(cores.cores.ids().all(|id| masks.may_split[id] == (id == after_k)));

    let exactness = &mut Exactness { terminals: &exact, max_states: None, is_given_up: false };
    let automaton = split(&cores, &lalr, rules, exactness, sets, &limits).unwrap().unwrap();
    assert_eq!(automaton.graph.states.len(), 20);
    let isocores = automaton.graph.states.entries().filter(|(_, state)| state.core == after_k);
    let outcomes: Vec<_> = isocores.map(|(id, _)| automaton.behaviours[id].outcomes.clone()).collect();
    let (a, b) = (Some(OutcomeId::new(0)), Some(OutcomeId::new(1)));
    assert_eq!(outcomes, [[a, b], [b, a], [a, None]]);

    let merged = merge::merge(automaton);
    assert_eq!(merged.states.len(), 19);
    let lookaheads = lookahead::solve(&cores, &merged, sets).unwrap();
    let isocores = merged.states.entries().filter(|(_, state)| state.core == after_k);
    let spelled: Vec<_> =
        isocores.map(|(id, _)| slots.map(|slot| spell(sets, lookaheads.get(id, slot)))).collect();
    assert_eq!(spelled, [["x", "yz"], ["y", "x"]]);
}
