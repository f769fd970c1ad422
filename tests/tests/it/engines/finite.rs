//! The `dfa` engine against the oracle and against the LR engines.

use keller_generator::base::id::Id;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_generator::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use keller_tests::oracle;
use keller_tests::random::{self, Rng};

use super::on_engine;

/// Layers of two rules. Each layer recurses on one side, and uses later layers anywhere.
fn regular_cfg(seed: u64) -> Cfg {
    const RULES: usize = 6;
    let mut rng = Rng::new(seed);
    let mut productions = Vec::new();
    for first in (0..RULES).step_by(2) {
        let leans_left = rng.percent(50);
        for left in [first, first, first, first + 1, first + 1] {
            let symbol = |rng: &mut Rng| match first + 2 < RULES && rng.percent(35) {
                true => Symbol::Rule(RuleId::new(first + 2 + rng.below(RULES - first - 2))),
                false => Symbol::Terminal(TerminalId::new(2 + rng.below(2))),
            };
            let mut right: Vec<Symbol> = (0..rng.below(3)).map(|_| symbol(&mut rng)).collect();
            if rng.percent(45) {
                right.insert(
                    if leans_left { 0 } else { right.len() },
                    Symbol::Rule(RuleId::new(first + rng.below(2))),
                );
            }
            productions.push(Production { left: RuleId::new(left), right });
        }
    }
    Cfg {
        terminal_count: 4,
        rule_count: RULES,
        productions: productions.into(),
        starts: vec![RuleId::new(0)],
    }
}

#[test]
fn verdicts_are_the_oracle_s_and_errors_are_those_of_pda() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..150 {
        let cfg = regular_cfg(seed);
        let text = random::text(&cfg);
        let (dfa, pda) = (on_engine(&text, Engine::Dfa).unwrap(), on_engine(&text, Engine::Pda).unwrap());
        for word in oracle::words(&random::alphabet(&cfg), 4) {
            let input = random::spell(&word);
            let verdict = dfa.recognize(input.as_str());
            assert_eq!(verdict.is_ok(), oracle::accepts(&cfg, cfg.starts[0], &word), "{input:?} in\n{text}");
            assert_eq!(verdict, pda.recognize(input.as_str()), "{input:?} in\n{text}");
            *(if verdict.is_ok() { &mut accepted } else { &mut rejected }) += 1;
        }
    }
    assert!(accepted >= 1031 && rejected >= 3619, "{accepted} and {rejected}");
}

#[test]
fn entries_share_one_automaton() {
    let first = Interpreter::new(r#"pub A = "a" B; pub B = "b"+; pub None = "n" None;"#).unwrap();
    let verdicts = |rule| ["ab", "bb", "n"].map(|input| first.rule(rule).unwrap().recognize(input).is_ok());
    assert_eq!(first.engine(), Engine::Dfa);
    assert_eq!(["A", "B", "None"].map(verdicts), [[true, false, false], [false, true, false], [false; 3]]);
}

#[test]
fn contextual_tokens_are_read_as_the_lr_engines_read_them() {
    // After `a`, the DFA is in one state where the general engine is in two.
    let text = r#"
        #![contextual]
        skip WS = " ";
        token NAME = r"[a-z]+";
        pub S = "let" NAME ">" ">" | NAME ">>" | P "as" NAME | Q NAME "!";
        P = "a";
        Q = "a";
    "#;
    let [dfa, pda] = [Engine::Dfa, Engine::Pda].map(|engine| on_engine(text, engine).unwrap());
    let unasked = Interpreter::new(text).unwrap();
    assert!(dfa.recognize("let let >>").is_ok() && dfa.recognize("a as as").is_ok());
    for word in oracle::words(&["let ", "a ", "as ", "x ", ">", "!"], 4) {
        let input = word.concat();
        assert_eq!(dfa.recognize(input.as_str()), pda.recognize(input.as_str()), "{input:?}");
        assert_eq!(unasked.recognize(input.as_str()), pda.recognize(input.as_str()), "{input:?}");
    }
}
