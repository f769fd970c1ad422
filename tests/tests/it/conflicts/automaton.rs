//! The automaton and its tables against canonical LR(1), state by state.

use std::collections::BTreeSet;

use keller_generator::base::id::{Id, IdVec};
use keller_generator::front::grammar::END;
use keller_generator::limits::{Limit, Limits};
use keller_generator::tables;
use keller_generator::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use keller_generator::theory::lr::{
    self, Action, Associativity, Automaton, ConflictPolicy, Level, LevelId, Precedence, StateId,
};
use keller_runtime::engines::lr as packed;
use keller_runtime::id as ids;
use keller_tests::oracle;
use keller_tests::random::{self, Rng, Size};

use super::canonical::{self, Canonical};

struct Case {
    cfg: Cfg,
    precedence: Precedence,
    leftovers: ConflictPolicy,
    exact: Vec<usize>,
}

impl Case {
    fn plain(cfg: Cfg) -> Self {
        Self { cfg, precedence: Precedence::default(), leftovers: ConflictPolicy::Keep, exact: Vec::new() }
    }

    fn random(seed: u64) -> Self {
        let mut rng = Rng::new(!seed);
        let size = Size { letters: 2 + rng.below(4), rules: 2 + rng.below(5), alternatives: 3, length: 3 };
        let mut cfg = random::cfg_of_size(seed, size);
        if rng.percent(30) {
            add_twins(&mut cfg, &mut rng);
        }
        if rng.percent(25) {
            cfg.starts.push(RuleId::new(rng.below(cfg.rule_count)));
        }
        let kinds = [
            Associativity::Left,
            Associativity::Right,
            Associativity::NonAssociative,
            Associativity::Unresolved,
        ];
        let levels: Vec<_> =
            LevelId::all(3).map(|id| Level { id, associativity: *rng.pick(&kinds) }).collect();
        let percent = *rng.pick(&[0, 50, 100]);
        let mut level = || rng.percent(percent).then(|| *rng.pick(&levels));
        let precedence = Precedence {
            terminals: (0..cfg.terminal_count).map(|terminal| level().filter(|_| terminal > 1)).collect(),
            productions: cfg.productions.iter().map(|_| level()).collect(),
        };
        let leftovers = if rng.percent(30) { ConflictPolicy::YaccDefaults } else { ConflictPolicy::Keep };
        let percent = *rng.pick(&[0, 0, 30, 100]);
        let exact = (0..cfg.terminal_count).filter(|_| rng.percent(percent)).collect();
        Self { cfg, precedence, leftovers, exact }
    }

    fn build(&self) -> Automaton {
        let exact = self.exact.iter().copied().collect();
        lr::build_with(&self.cfg, END, &self.precedence, self.leftovers, &exact, &Limits::default()).unwrap()
    }
}

/// Adds two rules with the same right side in several contexts, which is where LALR(1) fails.
fn add_twins(cfg: &mut Cfg, rng: &mut Rng) {
    let letters: Vec<_> = random::alphabet(cfg).into_iter().map(Symbol::Terminal).collect();
    let [start, first, second] = [0, 1, 2].map(|offset| RuleId::new(cfg.rule_count + offset));
    let right: Vec<_> =
        (0..rng.below(3)).map(|_| *rng.pick(&letters)).chain([Symbol::Rule(cfg.starts[0])]).collect();
    let right = right[..1 + rng.below(right.len())].to_vec();
    for left in [first, second] {
        cfg.productions.push(Production { left, right: right.clone() });
        for &before in &letters {
            cfg.productions.push(Production {
                left: start,
                right: vec![before, Symbol::Rule(left), *rng.pick(&letters)],
            });
        }
    }
    (cfg.rule_count, cfg.starts) = (cfg.rule_count + 3, vec![start]);
}

#[test]
fn every_state_acts_as_the_canonical_states_that_it_stands_for() {
    let (mut split, mut deterministic) = (0, 0);
    for seed in 0..1600 {
        let case = Case::random(seed);
        let (ours, canonical) = (case.build(), canonical::build(&case.cfg, &case.precedence, case.leftovers));
        compare(&case, &ours, &canonical, seed);
        let kernels: BTreeSet<_> = ours.states.iter().map(|state| &state.kernel).collect();
        split += usize::from(
            case.exact.is_empty() && ours.states.len() > kernels.len() + 2 * case.cfg.starts.len(),
        );
        deterministic += usize::from(ours.conflicts.is_empty());
    }
    assert!(split >= 114 && deterministic >= 847, "too tame: {split} split, {deterministic} deterministic");
}

/// Walks both automata in step.
fn compare(case: &Case, ours: &Automaton, canonical: &Canonical, seed: u64) {
    let mut pending: Vec<_> = ours.starts.iter().copied().zip(canonical.states.ids()).collect();
    let (mut pairs, mut real_conflicts) = (BTreeSet::new(), BTreeSet::new());
    while let Some(pair) = pending.pop() {
        if !pairs.insert(pair) {
            continue;
        }
        let (state, model) = (&ours.states[pair.0], &canonical.states[pair.1]);
        assert!(state.gotos.iter().map(|goto| &goto.0).eq(model.gotos.keys()), "seed {seed}");
        pending.extend(state.gotos.iter().map(|&(rule, target)| (target, model.gotos[&rule])));
        for terminal in TerminalId::all(case.cfg.terminal_count) {
            let mut actions: Vec<_> = state.actions_on(terminal).collect();
            let mut expected = model.actions.get(&terminal).cloned().unwrap_or_default();
            if expected.len() > 1 {
                real_conflicts.insert((pair.0, terminal));
            }
            if let ([Action::Shift(target), ..], [Action::Shift(model), ..]) =
                (&mut actions[..], &mut expected[..])
            {
                pending.push((*target, *model));
                *model = *target;
            }
            let context = format!("seed {seed}, {terminal:?}: {actions:?} for {expected:?}");
            actions.retain(|&action| action != Action::Reject || !expected.is_empty());
            assert!(expected.iter().all(|action| actions.contains(action)), "{context}");
            // A reduction that the context does not allow never leads to a shift.
            let is_open = expected.is_empty() && !case.exact.contains(&terminal.index());
            let may_differ = is_open || actions.len() > 1 && !expected.is_empty();
            let mut extra = actions.iter().filter(|action| !expected.contains(action));
            assert!(extra.all(|action| may_differ && matches!(action, Action::Reduce(_))), "{context}");
        }
    }
    let reached: BTreeSet<_> = pairs.iter().map(|pair| pair.0).collect();
    assert_eq!(reached.len(), ours.states.len(), "seed {seed}");
    assert_eq!(ours.has_resolved_conflicts, canonical.settled, "seed {seed}");
    assert_eq!(ours.conflicts.is_empty(), real_conflicts.is_empty(), "seed {seed}");
    for conflict in &ours.conflicts {
        let is_real =
            conflict.states.iter().any(|&state| real_conflicts.contains(&(state, conflict.terminal)));
        assert!(is_real, "seed {seed}: {conflict:?}");
    }
}

#[test]
fn packed_tables_give_the_canonical_verdicts_and_never_loop() {
    let mut refused = 0;
    for seed in 0..1500 {
        let case = Case::random(seed);
        let ours = case.build();
        refused += usize::from(ours.reduction_loop.is_some());
        if !ours.conflicts.is_empty() || ours.reduction_loop.is_some() {
            continue;
        }
        let canonical = canonical::build(&case.cfg, &case.precedence, case.leftovers);
        let tables = tables::lr::pack(&case.cfg, &ours, &Default::default());
        let alphabet = random::alphabet(&case.cfg);
        for word in oracle::words(&alphabet, 6 - alphabet.len().min(3)) {
            let verdict = run_canonical(&case.cfg, &canonical, &word);
            assert_eq!(run_packed(&tables, &word), verdict, "seed {seed}, {word:?}");
        }
    }
    assert!((1..100).contains(&refused), "{refused} grammars were refused for a loop");
}

/// More steps than any run on a short word takes, unless it is endless.
const MANY_STEPS: usize = 10_000;

/// Acceptance, or how many letters were shifted.
fn run_canonical(cfg: &Cfg, canonical: &Canonical, word: &[TerminalId]) -> Result<(), usize> {
    let (mut stack, mut read) = (vec![StateId::new(0)], 0);
    for _ in 0..MANY_STEPS {
        let state = &canonical.states[*stack.last().unwrap()];
        match state.actions.get(word.get(read).unwrap_or(&END)).map_or(Action::Reject, |actions| actions[0]) {
            Action::Shift(target) => {
                stack.push(target);
                read += 1;
            }
            Action::Reduce(id) => {
                stack.truncate(stack.len() - cfg.productions[id].right.len());
                stack.push(canonical.states[*stack.last().unwrap()].gotos[&cfg.productions[id].left]);
            }
            Action::Accept => return Ok(()),
            Action::Reject => return Err(read),
        }
    }
    panic!("the canonical parser loops, and nobody said so");
}

fn run_packed(tables: &packed::LrTables, word: &[TerminalId]) -> Result<(), usize> {
    let (mut stack, mut read) = (vec![tables.start(ids::Entry(0))], 0);
    for _ in 0..MANY_STEPS {
        let terminal = ids::Terminal(word.get(read).unwrap_or(&END).index() as u16);
        match tables.action(*stack.last().unwrap(), terminal) {
            packed::Action::Shift(target) => {
                stack.push(target);
                read += 1;
            }
            packed::Action::Reduce(production) => {
                let (left, length) = tables.production(production);
                stack.truncate(stack.len() - length);
                stack.push(tables.goto(*stack.last().unwrap(), left));
            }
            packed::Action::Accept => return Ok(()),
            packed::Action::Error => return Err(read),
            packed::Action::Split(_) => panic!("a deterministic table has no split"),
        }
    }
    panic!("the packed parser loops");
}

/// Every cell of the automaton is in the tables, and what is absent is an error or a reduction.
pub fn assert_packed_faithfully(cfg: &Cfg, automaton: &Automaton) {
    let tables = tables::lr::pack(cfg, automaton, &Default::default());
    let pack = |action| match action {
        Action::Shift(target) => packed::Action::Shift(ids::State(target.index() as u32)),
        Action::Reduce(production) => packed::Action::Reduce(ids::Production(production.index() as u32)),
        Action::Accept => packed::Action::Accept,
        Action::Reject => packed::Action::Error,
    };
    for (id, state) in automaton.states.entries() {
        let id = ids::State(id.index() as u32);
        let default = packed::Action::decode(tables.default_actions[id.index()]);
        assert!(
            default == packed::Action::Error
                || matches!(default, packed::Action::Reduce(_)) && !state.may_loop
        );
        for terminal in TerminalId::all(cfg.terminal_count) {
            let mut expected: Vec<_> = state.actions_on(terminal).map(pack).collect();
            if expected.is_empty() {
                expected.push(default);
            }
            match tables.action(id, ids::Terminal(terminal.index() as u16)) {
                packed::Action::Split(split) => {
                    assert_eq!(tables.choices(split).collect::<Vec<_>>(), expected)
                }
                action => assert_eq!([action], *expected),
            }
        }
        for &(rule, target) in &state.gotos {
            assert_eq!(tables.goto(id, ids::Nonterminal(rule.index() as u32)).index(), target.index());
        }
    }
}

#[test]
fn large_and_small_tables_hold_every_cell() {
    for seed in (0..50).step_by(3) {
        let size = Size { letters: 2 + seed as usize, rules: 2 + seed as usize, alternatives: 5, length: 4 };
        let case = Case::plain(random::cfg_of_size(seed, size));
        assert_packed_faithfully(&case.cfg, &case.build());
    }
}

#[test]
fn long_rows_that_differ_a_little_share_their_cells() {
    let keywords: Vec<String> = (0..250).map(|i| format!("\"k{i}\"")).collect();
    let statements: Vec<String> = (0..250).map(|i| format!("\"k{i}\" (Name | \"k{i}\" \"!\")?")).collect();
    let (_, resolution) =
        super::resolve(&format!("S = {}; Name = {};", statements.join(" | "), keywords.join(" | ")));
    assert_packed_faithfully(&resolution.bnf.cfg, &resolution.automaton);
    assert!(
        tables::lr::pack(&resolution.bnf.cfg, &resolution.automaton, &IdVec::default()).actions.len() < 3000
    );
}

#[test]
fn an_entry_with_no_production_rejects_everything() {
    let cfg =
        Cfg { terminal_count: 3, rule_count: 1, productions: IdVec::default(), starts: vec![RuleId::new(0)] };
    let automaton = Case::plain(cfg).build();
    assert!(automaton.states[automaton.starts[0]].actions.is_empty());
}

/// `count` rules, each made by `right` from a token of its own, itself and the next rule.
fn chain(count: usize, rights: impl Fn(Symbol, Symbol, Symbol) -> Vec<Vec<Symbol>>) -> Cfg {
    let mut productions = IdVec::default();
    for left in RuleId::all(count) {
        let (token, next) = (TerminalId::new(2 + left.index()), RuleId::new(left.index() + 1));
        for right in rights(Symbol::Terminal(token), Symbol::Rule(left), Symbol::Rule(next)) {
            productions.push(Production { left, right });
        }
    }
    productions
        .push(Production { left: RuleId::new(count), right: vec![Symbol::Terminal(TerminalId::new(1))] });
    Cfg { terminal_count: count + 2, rule_count: count + 1, productions, starts: vec![RuleId::new(0)] }
}

#[test]
fn a_chain_of_fifty_thousand_rules_is_fine() {
    let automaton = Case::plain(chain(50_000, |token, _, next| vec![vec![token], vec![next]])).build();
    assert_eq!((automaton.states.len(), automaton.conflicts.len()), (100_003, 0));
}

#[test]
fn few_huge_states_stop_at_the_limit() {
    let ladder = chain(400, |token, this, next| vec![vec![this, token, next], vec![next]]);
    let mut limits = Limits::default();
    limits.set(Limit::LrStates, 1300);
    let result = lr::build(&ladder, END, &Precedence::default(), &Default::default(), &limits);
    assert_eq!(result.unwrap_err().limit, Limit::LrStates);
    assert_eq!(Case::plain(ladder).build().states.len(), 1203);
}

/// Each word is both a column and a function, with the lookahead of whichever clause holds the phrase. The
/// column always wins, so no clause needs its own copy of the phrase.
#[test]
fn yaccs_choice_among_reductions_splits_only_where_it_varies() {
    let choice = |item: fn(usize) -> String| (0..60).map(item).collect::<Vec<_>>().join(" | ");
    let words = choice(|number| format!(r#""word{number}""#));
    let grammar = format!(
        r#"pub S = {}; Phrase = "(" Phrase ")" | Column | Function; Column = {words}; Function = {words};"#,
        choice(|number| format!(r#""<{number}>" Phrase "end{number}""#)),
    );
    let cfg = keller_generator::front::lower::from_text(&grammar).unwrap().cfg();
    let (mut limits, policy) = (Limits::default(), ConflictPolicy::YaccDefaults);
    limits.set(Limit::LrStates, 2000);
    let automaton = lr::build_with(&cfg, END, &Precedence::default(), policy, &Default::default(), &limits);
    assert!(automaton.unwrap().states.len() < 300);
}
