//! Compares the sets with the textbook's fixpoint iteration, on random grammars.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::theory::cfg::{Production, analysis};

const RULES: usize = 7;
/// These terminals lie in two words of a bit set. Terminal 0 is left for the start marker.
const TERMINALS: [usize; 5] = [1, 2, 3, 64, 69];

type SlowSets = IdVec<RuleId, BTreeSet<usize>>;

fn grammars() -> impl Strategy<Value = Cfg> {
    let rule = || (0..RULES).prop_map(RuleId::new);
    let terminal = prop::sample::select(&TERMINALS[..]).prop_map(TerminalId::new);
    let symbol = prop_oneof![1 => terminal.prop_map(Symbol::Terminal), 2 => rule().prop_map(Symbol::Rule)];
    let production =
        (rule(), prop::collection::vec(symbol, 0..5)).prop_map(|(left, right)| Production { left, right });
    (prop::collection::vec(production, 0..16), prop::collection::vec(rule(), 1..3)).prop_map(
        |(productions, starts)| Cfg {
            terminal_count: 70,
            rule_count: RULES,
            productions: productions.into(),
            starts,
        },
    )
}

fn reversed(cfg: &Cfg) -> Cfg {
    let mut reversed = cfg.clone();
    reversed.productions.iter_mut().for_each(|production| production.right.reverse());
    reversed
}

/// FIRST of `symbols` followed by any terminal of `after`.
fn first_of(
    symbols: &[Symbol],
    after: &BTreeSet<usize>,
    first: &SlowSets,
    nullable: &Nullable,
) -> BTreeSet<usize> {
    match symbols {
        [] => after.clone(),
        [Symbol::Terminal(terminal), ..] => BTreeSet::from([terminal.index()]),
        [Symbol::Rule(rule), rest @ ..] if nullable[*rule] => {
            &first[*rule] | &first_of(rest, after, first, nullable)
        }
        [Symbol::Rule(rule), ..] => first[*rule].clone(),
    }
}

/// FIRST and FOLLOW, by applying their definitions until nothing changes.
fn slow_first_and_follow(cfg: &Cfg, nullable: &Nullable) -> (SlowSets, SlowSets) {
    let mut first = SlowSets::filled(BTreeSet::new(), RULES);
    let mut follow = first.clone();
    cfg.starts.iter().for_each(|&start| _ = follow[start].insert(0));
    loop {
        let (old_first, old_follow) = (first.clone(), follow.clone());
        for Production { left, right } in &cfg.productions {
            first[*left].extend(first_of(right, &BTreeSet::new(), &old_first, nullable));
            for (position, &symbol) in right.iter().enumerate() {
                if let Symbol::Rule(rule) = symbol {
                    follow[rule].extend(first_of(
                        &right[position + 1..],
                        &old_follow[*left],
                        &old_first,
                        nullable,
                    ));
                }
            }
        }
        if first == old_first && follow == old_follow {
            return (first, follow);
        }
    }
}

fn members(sets: RuleSets) -> SlowSets {
    sets.iter().map(|set| set.ones().collect()).collect()
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_sets_are_the_least_fixpoints_of_their_definitions(cfg in grammars()) {
        let nullable = analysis::nullable(&cfg);
        let (slow_first, _) = slow_first_and_follow(&cfg, &nullable);
        let (slow_last, slow_predecessors) = slow_first_and_follow(&reversed(&cfg), &nullable);
        let slow_classes: SlowSets = slow_first.iter().map(|set| set.iter().map(|terminal| terminal % 3).collect()).collect();
        prop_assert_eq!(members(first(&cfg, &nullable)), slow_first);
        prop_assert_eq!(members(first_classes(&cfg, &nullable, 3, &|terminal| terminal.index() % 3)), slow_classes);
        prop_assert_eq!(members(last(&cfg, &nullable)), slow_last);
        prop_assert_eq!(members(predecessors(&cfg, &nullable, TerminalId::new(0))), slow_predecessors);
    }
}
