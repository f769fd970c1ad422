//! Questions about context-free languages: each witness is shortest, and each proof is true.

use keller_generator::front::lower;
use keller_generator::limits::Limit;
use keller_generator::workbench::{Answer, Error, Form, Verdict};
use keller_tests::random::Rng;
use keller_tests::{oracle, random};

use super::{JSON, LUA, accepted, language, pattern, shown, strings, words};

const LENGTH: usize = 5;

/// Holds an answer against the first of the short strings that `refutes` takes.
#[track_caller]
fn check(
    answer: Result<Answer, Error>,
    refuted: Verdict,
    strings: &[String],
    refutes: impl Fn(&String) -> bool,
    grammars: &str,
) {
    let answer = answer.unwrap();
    let witness = answer.witness.last().map(|word| word.to_string());
    assert_eq!(answer.verdict == refuted, witness.is_some(), "{answer:?} for\n{grammars}");
    let witness = witness.filter(|word| word.len() <= LENGTH);
    assert!(witness.as_ref().is_none_or(&refutes), "{answer:?} for\n{grammars}");
    let shortest = strings.iter().find(|word| refutes(word));
    assert_eq!(witness.map(|word| word.len()), shortest.map(String::len), "{answer:?} for\n{grammars}");
}

#[test]
fn random_grammars_against_the_oracle() {
    let strings = strings("abc", LENGTH);
    for seed in 0..50 {
        let cfgs = [random::cfg(seed), random::cfg(seed / 2 + 500)];
        let texts = cfgs.each_ref().map(random::text);
        let counts = cfgs.each_ref().map(|cfg| {
            let words = oracle::words(&random::alphabet(cfg), LENGTH).into_iter();
            words
                .map(|word| (random::spell(&word), oracle::count(cfg, cfg.starts[0], &word)))
                .collect::<std::collections::HashMap<_, _>>()
        });
        let has = |side: usize, word: &str| counts[side].get(word).is_some_and(|count| !count.is_zero());
        let ([a, b], both) = (texts.each_ref().map(|text| language(text)), texts.concat());
        let is_ambiguous = |word: &String| counts[0].get(word).is_some_and(oracle::Count::is_ambiguous);
        let is_prefixed = |word: &String| has(0, word) && (0..word.len()).any(|cut| has(0, &word[..cut]));
        check(a.is_ambiguous(LENGTH), Verdict::Yes, &strings, is_ambiguous, &both);
        check(a.is_prefix_free(LENGTH), Verdict::No, &strings, is_prefixed, &both);
        check(a.is_empty(), Verdict::No, &strings, |word| has(0, word), &both);
        check(a.equals(&b, LENGTH), Verdict::No, &strings, |word| has(0, word) != has(1, word), &both);
        check(a.is_subset(&b, LENGTH), Verdict::No, &strings, |word| has(0, word) && !has(1, word), &both);
        check(a.is_disjoint(&b, LENGTH), Verdict::No, &strings, |word| has(0, word) && has(1, word), &both);
        assert_ne!(
            a.equals(&language(&a.convert(Form::Greibach).unwrap()), 8).unwrap().verdict,
            Verdict::No,
            "{both}"
        );
    }
}

#[test]
fn the_language_after_precedence_is_the_parser_s() {
    let (strings, mut narrowed) = (strings("abc", LENGTH), 0);
    for seed in 0..100 {
        let rng = &mut Rng::new(seed);
        let rules = random::text(&random::cfg_of_size(
            seed,
            random::Size { letters: 3, rules: 2, alternatives: 4, length: 3 },
        ));
        let levels: String = ["a", "b", "c"]
            .map(|token| format!("{} \"{token}\"; ", rng.pick(&["left", "right", "nonassoc"])))
            .concat();
        let text = if seed % 3 == 0 {
            format!("#![conflicts(yacc)]\n{rules}")
        } else {
            format!("{rules}\nprecedence {{ {levels} }}")
        };
        let settled = language(&text);
        // Precedence can make a parser reduce for ever, which is an error of the grammar.
        if matches!(settled.contains(""), Err(Error::Grammar(_))) {
            continue;
        }
        let expected = accepted(&text, &strings);
        assert_eq!(words(&settled, LENGTH), expected, "{text}");
        let mut removed = words(&language(&rules), LENGTH);
        removed.retain(|word| !expected.contains(word));
        if !removed.is_empty() {
            assert_eq!(shown(settled.is_disjoint(&pattern(&removed.join("|")), 0)), "yes", "{text}");
            narrowed += 1;
        }
    }
    assert!(narrowed >= 18, "{narrowed}");
}

#[test]
fn precedence_counts_in_every_question() {
    let chain = |level: &str| language(&format!(r#"precedence {{ {level} "<"; }} pub E = E "<" E | "n";"#));
    assert_eq!(shown(chain("nonassoc").is_finite()), "yes");
    assert_eq!(shown(chain("left").is_finite()), "no n<n");
    assert_eq!(shown(chain("left").equals(&chain("nonassoc"), 9)), "no n<n<n");
    assert_eq!(shown(chain("left").equals(&chain("right"), 0)), "yes");
    assert_eq!(shown(chain("left").is_ambiguous(9)), "no");
    assert_eq!(shown(chain("level").is_ambiguous(9)), "yes n<n<n");
}

#[test]
fn where_precedence_is_too_costly_only_a_witness_counts() {
    let sums = |level: &str, more: &str| {
        let rules = format!(r#"pub E = E "+" E | E "*" E | E "<" E | "(" E ")" | "n" {more};"#);
        language(&format!(r#"precedence {{ {level} "<"; left "+"; left "*"; }} {rules}"#))
            .limit(Limit::NormalFormSize, 40)
    };
    assert_eq!(shown(sums("left", "").equals(&sums("nonassoc", ""), 3)), "unknown");
    assert_eq!(shown(sums("left", "").equals(&sums("left", r#"| "(" ")""#), 3)), "no ()");
}

#[test]
fn a_parser_that_needs_no_end_marker_proves_prefix_freeness() {
    assert_eq!(shown(language(JSON).is_prefix_free(0)), "yes");
    assert_eq!(shown(language(r#"pub S = "(" S ")" "!"? | "x";"#).is_prefix_free(9)), "no (x) (x)!");
}

#[test]
fn a_trailing_comma_is_found_in_json_and_lua() {
    let edited = |text: &str, old: &str| {
        assert!(text.contains(old));
        language(&text.replacen(old, &old.replace("**", "**?"), 1))
    };
    assert_eq!(shown(language(JSON).equals(&edited(JSON, "Value **"), 16)), r#"no ["",]"#);
    assert_eq!(shown(language(JSON).equals(&edited(JSON, "Member **"), 16)), r#"no {"":"",}"#);
    assert_eq!(shown(language(LUA).equals(&edited(LUA, r#""(" values:Expression **"#), 16)), "no a(...,)");
}

#[test]
fn without_a_proof_the_answer_is_unknown() {
    let nested = language(r#"pub S = "a" S "b" | ();"#);
    let longer = language(r#"pub S = "a" S "b" | () | "c"{30};"#);
    assert_eq!(shown(nested.equals(&longer, 29)), "unknown");
    assert_eq!(shown(nested.equals(&longer, 30)), format!("no {}", "c".repeat(30)));
    assert_eq!(shown(nested.is_subset(&longer, 0)), "yes");
    assert_eq!(shown(nested.equals(&language(r#"pub T = () | "a" T "b";"#), 0)), "yes");
    assert_eq!(shown(nested.is_subset(&pattern("a*b*"), 0)), "yes");
    assert_eq!(shown(language(r#"pub S = () | "a" S "a" | "b" S "b";"#).is_ambiguous(12)), "unknown");

    let json = language(JSON).limit(Limit::SearchSteps, 10_000);
    let stopped = json.equals(&language(&json.convert(Form::Greibach).unwrap()), 1000).unwrap();
    assert!(stopped.verdict == Verdict::Unknown && stopped.reason.contains("search_steps"), "{stopped:?}");
}

#[test]
fn tokens_are_matched_by_text_or_name() {
    let equal = |a: &str, b: &str| shown(language(a).equals(&language(b), 8));
    assert_eq!(equal(r#"token IF = "if"; pub S = IF+;"#, r#"pub S = "if" S?;"#), "yes");
    assert_eq!(equal(r#"token A = r"[0-9]+"; pub S = A "..";"#, r#"pub S = r"[0-9][0-9]*" "..";"#), "yes");
    assert_eq!(equal(r#"token N = r"[0-9]+"; pub S = N;"#, r#"token N = r"[0-7]+"; pub S = N;"#), "yes");
    assert_eq!(equal(r#"token N = r"[0-9]"; pub S = N;"#, r#"token N = r"[0-7]"; pub S = N;"#), "no 8");
    assert_eq!(equal(r#"pub S = "ab" "cd";"#, r#"pub S = "abc" "dd"?;"#), "no abc");
    assert_eq!(equal(r#"skip W = " "; pub S = "<=";"#, r#"skip W = " "; pub S = "<" "=";"#), "no < =");
    assert_eq!(equal(r#"skip W = " "; pub S = r"[ab]";"#, r#"skip W = " "; pub S = "a" | "b";"#), "yes");
    assert_eq!(shown(language(LUA).is_subset(&pattern("[^;]*"), 3)), "no ;");
}

#[test]
fn beside_a_scannerless_grammar_the_lexer_counts() {
    let strings = strings(" ab", 5);
    for text in [
        r#"skip WS = " "; token ID = r"[ab]+"; pub S = "ab" ID | ID "b" S;"#,
        r#"pub S = ("a" | r"a+b" "b" | "b" "b")+;"#,
        r#"skip GAP = r" b?"; pub S = "a" S "aab" | "b";"#,
    ] {
        let scannerless = language(text).intersect(&pattern("[ ab]*")).unwrap();
        assert_eq!(words(&language(&scannerless), 5), accepted(text, &strings), "{text}");
        assert!(lower::from_text(&scannerless).unwrap().tokens.iter().all(|token| !token.skipped));
    }
    assert_eq!(shown(language(JSON).is_subset(&pattern(r"[^\\]*"), 0)), r#"no "\"""#);
    assert_eq!(shown(language(r#"token ID = r"[a-z]+"; pub S = ID ID;"#).is_empty()), "yes");
}
