//! The worked examples, on every engine that fits them.

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::cases::{self, Case};

use super::{count, on_engine, planned};

#[test]
fn every_engine_that_fits_gives_the_answers() {
    let mut runs = [0; 4];
    for case in cases::all().iter().filter(|case| case.error_shows.is_none()) {
        let unasked = Interpreter::new(&case.grammar).unwrap();
        check(case, &unasked);
        for (&engine, runs) in Engine::ALL.iter().zip(&mut runs) {
            let fits = match engine {
                Engine::Dfa => unasked.engine() == Engine::Dfa,
                Engine::Dpda => unasked.tree_engine() == Some(Engine::Dpda),
                Engine::Cyk => !case.grammar.contains("precedence") && !case.grammar.contains("contextual"),
                _ => true,
            };
            let asked = on_engine(&case.grammar, engine);
            assert_eq!(asked.is_ok(), fits, "{} on {engine:?}: {:?}", case.name, asked.err());
            if let Ok(asked) = asked {
                assert_eq!(asked.engine(), engine);
                check(case, &asked);
                *runs += 1;
            }
        }
    }
    assert!(runs.iter().zip([23, 26, 46, 42]).all(|(&runs, least)| runs >= least), "{runs:?}");
}

fn check(case: &Case, interpreter: &Interpreter) {
    let context = format!("{} on {:?}", case.name, interpreter.engine());
    for (input, is_accepted) in case.verdicts() {
        assert_eq!(interpreter.recognize(input).is_ok(), is_accepted, "{context}: {input:?}");
    }
    for (input, expected) in &case.expected {
        let error = interpreter.recognize(input.as_str()).unwrap_err();
        assert_eq!(
            &error.expected().iter().map(|token| token.name()).collect::<Vec<_>>(),
            expected,
            "{context}"
        );
    }
    if interpreter.tree_engine().is_none() {
        return;
    }
    for (input, trees) in &case.trees {
        assert_eq!(&count(interpreter, input), trees, "{context}: {input:?}");
        assert_eq!(interpreter.parse_tree(input.as_str()).is_ok(), trees == "1", "{context}: {input:?}");
        assert_eq!(interpreter.parse_first(input.as_str()).is_ok(), trees != "0", "{context}: {input:?}");
    }
    for (input, sexp) in &case.sexp {
        assert_eq!(&interpreter.parse_tree(input.as_str()).unwrap().to_string(), sexp, "{context}");
    }
}

#[test]
fn the_stated_engine_is_chosen_at_the_stated_size() {
    for case in cases::all().iter().filter(|case| case.error_shows.is_none()) {
        let plan = planned(&case.grammar).0.unwrap();
        if let Some(engine) = &case.engine {
            assert_eq!(plan.engine.name(), engine, "{}", case.name);
        }
        if let Some(conflicts) = case.conflicts {
            assert_eq!(plan.lr.unwrap().conflicts, conflicts, "{}", case.name);
        }
        if let Some(states) = case.minimal_dfa_states {
            assert_eq!(plan.dfa.unwrap().state_count() - 1, states, "{}", case.name);
        }
    }
}

#[test]
fn a_faulty_grammar_is_refused_by_every_engine_with_its_example() {
    for case in cases::all() {
        let Some(example) = &case.error_shows else { continue };
        for &engine in Engine::ALL {
            let refused = on_engine(&case.grammar, engine).unwrap_err();
            let messages: String = refused.diagnostics.iter().map(|error| error.message.as_str()).collect();
            let is_shown = [format!("`{example}`"), format!("\"{example}\"")]
                .iter()
                .any(|quoted| messages.contains(quoted));
            assert!(is_shown, "{}: {refused}", case.name);
        }
    }
}
