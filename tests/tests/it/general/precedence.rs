//! The general engine under precedence, against a parser that tries every move of the automaton.

use std::collections::HashSet;

use keller_generator::build_plan;
use keller_generator::front::grammar::END;
use keller_generator::front::lower;
use keller_generator::tables::Plan;
use keller_generator::theory::cfg::{Cfg, TerminalId};
use keller_generator::theory::lr::{Action, Automaton, StateId};
use keller_tests::oracle;
use keller_tests::random::{self, Rng};

use super::differential::seeds;
use super::{count, parser_on};

#[test]
fn pda_counts_the_runs_of_the_automaton() {
    seeds(40).for_each(|seed| check(&operator_grammar(&mut Rng::new(seed))));
}

/// Precedence resolves every conflict in few of the random grammars, so this test draws until it has
/// enough. Each has an infix operator, and so is ambiguous without its precedence.
#[test]
fn pda_and_dpda_agree_where_precedence_resolves_every_conflict() {
    const GRAMMARS: usize = 20;
    let mut seen = HashSet::new();
    let drawn = (0..2000).map(|seed| operator_grammar(&mut Rng::new(seed)));
    let ambiguous = drawn.filter(|text| ["| E B E |", "| E C E |"].iter().any(|infix| text.contains(infix)));
    let resolved =
        ambiguous.filter(|text| seen.insert(text.clone()) && plan_of(text).lr.unwrap().conflicts == 0);
    assert_eq!(resolved.take(GRAMMARS).inspect(|text| check(text)).count(), GRAMMARS);
}

fn plan_of(text: &str) -> Plan {
    build_plan(lower::from_text(&format!("#![engine(pda)] {text}")).unwrap(), &mut Vec::new()).unwrap()
}

/// Compares `pda` with the runs of the automaton on every short word, and with `dpda` if no conflict is left.
fn check(text: &str) {
    let plan = plan_of(text);
    let (lr, pda) = (plan.lr.as_ref().unwrap(), parser_on("pda", text));
    let dpda = (lr.conflicts == 0).then(|| parser_on("dpda", text));
    for word in oracle::words(&random::alphabet(&plan.bnf.cfg), 5) {
        let (input, stack) = (random::spell(&word), &lr.automaton.starts[..1]);
        let runs = runs(&plan.bnf.cfg, &lr.automaton, stack, &word);
        assert_eq!(pda.recognize(&*input).is_ok(), runs > 0, "{input}\n{text}");
        if runs > 0 {
            assert_eq!(count(&pda, &input), runs.to_string(), "{input}\n{text}");
            assert_eq!(pda.parse_forest(&*input).unwrap().trees().count(), runs, "{input}\n{text}");
            assert_eq!(pda.parse_tree(&*input).is_ok(), runs == 1, "{input}\n{text}");
        }
        if let Some(dpda) = &dpda {
            assert_eq!(pda.parse_tree(&*input), dpda.parse_tree(&*input), "{input}\n{text}");
        }
    }
}

/// `a+a` is an `E` after `<`, but not after `-`, which binds tighter.
#[test]
fn a_rule_has_other_trees_in_another_context() {
    let grammar = r#"precedence { nonassoc "<"; level "+"; left "-"; }
        pub E = E "<" E | E "+" E | "-" E | "a";"#;
    let parser = parser_on("pda", grammar);
    for (input, trees) in [("a<a+a+a", "2"), ("-a+a+a", "2"), ("a+-a+a", "2"), ("a<a<a", "0")] {
        assert_eq!(count(&parser, input), trees, "{input}");
    }
}

fn operator_grammar(rng: &mut Rng) -> String {
    let mut levels = String::new();
    for token in ["B", "C"].into_iter().filter(|_| rng.percent(85)).collect::<Vec<_>>() {
        levels += &format!("{} {token}; ", rng.pick(&["left", "right", "nonassoc", "level"]));
    }
    let forms = ["E B E", "E C E", "B E", "E C", "E B E C E", "C E C", "E O E", "E B C? E", "A A", "O E"];
    let alternatives: Vec<_> = (0..2 + rng.below(2)).map(|_| *rng.pick(&forms)).collect();
    format!(
        "token A = \"a\"; token B = \"b\"; token C = \"c\"; precedence {{ {levels} }}
         pub E = A | {}; #[inline] O = B | C C;",
        alternatives.join(" | ")
    )
}

fn runs(cfg: &Cfg, automaton: &Automaton, stack: &[StateId], word: &[TerminalId]) -> usize {
    let lookahead = word.first().copied().unwrap_or(END);
    let actions = automaton.states[stack[stack.len() - 1]].actions.iter();
    let after = |&(_, action): &(_, Action)| match action {
        Action::Accept => 1,
        Action::Reject => 0,
        Action::Shift(state) => runs(cfg, automaton, &[stack, &[state]].concat(), &word[1..]),
        Action::Reduce(id) => {
            let kept = &stack[..stack.len() - cfg.productions[id].right.len()];
            let state = automaton.states[kept[kept.len() - 1]].goto(cfg.productions[id].left).unwrap();
            runs(cfg, automaton, &[kept, &[state]].concat(), word)
        }
    };
    actions.filter(|(terminal, _)| *terminal == lookahead).map(after).sum()
}
