//! The answers of the worked examples, other than trees and engines.

use std::collections::BTreeSet;

use keller_generator::base::id::IdVec;
use keller_generator::front::lower;
use keller_generator::theory::cfg::{Cfg, RuleId, analysis};
use keller_generator::workbench::{Form, Verdict};
use keller_tests::cases::{self, Case};

use super::{language, pattern, verdict};

/// The cases that have an answer of one kind, with that answer.
fn having<T>(answer: impl Fn(&Case) -> Option<T>) -> Vec<(Case, T)> {
    let found: Vec<_> =
        cases::textbook().into_iter().filter_map(|case| answer(&case).map(|value| (case, value))).collect();
    assert!(!found.is_empty());
    found
}

fn rules_that(case: &Case, property: fn(&Cfg) -> IdVec<RuleId, bool>) -> Vec<String> {
    let grammar = lower::from_text(&case.grammar).unwrap();
    let holds = property(&grammar.cfg());
    grammar.rules.entries().filter(|&(id, _)| holds[id]).map(|(_, rule)| rule.spelling.clone()).collect()
}

#[test]
fn generating_and_useful_rules() {
    for (case, expected) in having(|case| case.generating.clone()) {
        assert_eq!(rules_that(&case, analysis::generating), expected, "{}", case.name);
    }
    for (case, expected) in having(|case| case.useful.clone()) {
        assert_eq!(rules_that(&case, analysis::useful), expected, "{}", case.name);
        let reduced = lower::from_text(&language(&case.grammar).convert(Form::Reduced).unwrap()).unwrap();
        assert!(reduced.rules.iter().map(|rule| &rule.spelling).eq(&expected), "{}", case.name);
    }
}

#[test]
fn decisions() {
    for (case, expected) in having(|case| case.finite) {
        assert_eq!(language(&case.grammar).is_finite().unwrap().verdict, verdict(expected), "{}", case.name);
    }
    for (case, expected) in having(|case| case.empty) {
        assert_eq!(language(&case.grammar).is_empty().unwrap().verdict, verdict(expected), "{}", case.name);
    }
    for (case, expected) in having(|case| case.prefix_free) {
        assert_eq!(
            language(&case.grammar).is_prefix_free(0).unwrap().verdict,
            verdict(expected),
            "{}",
            case.name
        );
    }
    for (case, expected) in having(|case| case.deterministic) {
        assert_eq!(
            language(&case.grammar).is_deterministic().unwrap().verdict,
            verdict(expected),
            "{}",
            case.name
        );
    }
    for (case, other) in having(|case| case.equal_to.clone()) {
        let automaton = language(&case.grammar);
        assert_eq!(automaton.equals(&pattern(&other), 0).unwrap().verdict, Verdict::Yes);
        assert!(automaton.convert(Form::Regex).unwrap().contains(&format!("r\"{other}\"")));
    }
}

#[test]
fn removing_empty_rules() {
    let alternatives = |text: &str| -> BTreeSet<(String, String)> {
        let rules =
            text.split(';').filter_map(|rule| rule.trim().trim_start_matches("pub ").split_once(" = "));
        let pairs = rules
            .flat_map(|(name, body)| body.split(" | ").map(move |right| (name.to_owned(), right.to_owned())));
        pairs.filter(|(name, right)| (name.as_str(), right.as_str()) != ("S", "()")).collect()
    };
    for (case, expected) in having(|case| case.epsilon_free.clone()) {
        let converted = language(&case.grammar).convert(Form::EpsilonFree).unwrap();
        assert_eq!(alternatives(&converted), alternatives(&expected));
    }
}

#[test]
fn cyk_tables() {
    for (case, expected) in having(|case| case.cyk_table.clone()) {
        let table = language(&case.grammar).cyk_table(case.verdicts()[0].0).unwrap();
        let rows: Vec<Vec<String>> =
            table.rows.iter().map(|row| row.iter().map(|cell| cell.join(" ")).collect()).collect();
        assert_eq!(rows, expected, "{}", case.name);
    }
}

#[test]
fn minimal_automata() {
    for (case, states) in having(|case| case.minimal_dfa_states) {
        let language = language(&case.grammar);
        let minimal = lower::from_text(&language.convert(Form::MinimalDfa).unwrap()).unwrap();
        assert_eq!(minimal.machine.unwrap().states.len(), states, "{}", case.name);
        assert_eq!(language.classes().unwrap().classes.len(), states, "{}", case.name);
    }
}

#[test]
fn every_form_keeps_every_verdict() {
    for case in cases::textbook() {
        let original = language(&case.grammar);
        let forms = [
            Form::Grammar,
            Form::EpsilonFree,
            Form::UnitFree,
            Form::Chomsky,
            Form::Greibach,
            Form::PdaFinalState,
            Form::PdaEmptyStack,
        ];
        for text in forms.map(|form| original.convert(form).unwrap()).iter().chain([&case.grammar]) {
            let converted = language(text);
            for (input, is_word) in case.verdicts() {
                assert_eq!(converted.contains(input), Ok(is_word), "{}: {input} in\n{text}", case.name);
            }
        }
    }
}
