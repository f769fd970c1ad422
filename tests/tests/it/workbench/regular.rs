//! Regular languages, against the `regex` crate.

use keller_generator::workbench::{Form, Pumping, Verdict};
use keller_tests::random::Rng;

use super::conversions::REGULAR;
use super::{accepted, language, pattern, shown, strings, words};

const LENGTH: usize = 5;

fn random_pattern(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return rng.pick(&["a", "b", "c", "a", "b", "[ab]", "[bc]", "()"]).to_string();
    }
    let (a, b) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    match rng.below(6) {
        0 | 1 => format!("{a}{b}"),
        2 | 3 => format!("({a}|{b})"),
        _ => format!("({a}){}", rng.pick(&["*", "*", "+", "?", "{2}", "{1,2}"])),
    }
}

fn matcher(pattern: &str) -> impl Fn(&str) -> bool + use<> {
    let regex = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
    move |text| regex.is_match(text)
}

fn those(strings: &[String], holds: impl Fn(&str) -> bool) -> Vec<String> {
    strings.iter().filter(|text| holds(text)).cloned().collect()
}

#[test]
fn every_form_and_round_trip_of_a_pattern() {
    let strings = strings("abc", LENGTH);
    for seed in 0..20 {
        let source = random_pattern(&mut Rng::new(seed), 4);
        let (original, expected) = (pattern(&source), those(&strings, matcher(&source)));
        let minimal = original.convert(Form::MinimalDfa).unwrap();
        assert_eq!(accepted(&minimal, &strings), expected, "{source}");
        for form in REGULAR {
            let text = original.convert(form).unwrap();
            assert_eq!(language(&text).convert(Form::MinimalDfa).unwrap(), minimal, "{source} as\n{text}");
        }
        let back = language(&minimal).convert(Form::Regex).unwrap();
        assert_eq!(
            those(&strings, matcher(back.split('"').nth(1).unwrap())),
            expected,
            "{source} as\n{back}"
        );
        assert_eq!(
            language(&original.convert(Form::Dfa).unwrap()).is_deterministic().unwrap().verdict,
            Verdict::Yes
        );
    }
}

#[test]
fn operations_and_decisions() {
    let strings = strings("abc", LENGTH);
    for seed in 0..20 {
        let rng = &mut Rng::new(seed);
        let (x, y) = (random_pattern(rng, 3), random_pattern(rng, 3));
        let (a, b, in_a, in_b) = (pattern(&x), pattern(&y), matcher(&x), matcher(&y));
        let check = |text: Result<String, _>, holds: &dyn Fn(&str) -> bool| {
            assert_eq!(words(&language(&text.unwrap()), LENGTH), those(&strings, holds), "{x} and {y}");
        };
        check(a.union(&b), &|text| in_a(text) || in_b(text));
        check(a.concat(&b), &matcher(&format!("({x})({y})")));
        check(a.star(), &matcher(&format!("({x})*")));
        check(a.reverse(), &|text| in_a(&text.chars().rev().collect::<String>()));
        check(a.intersect(&b), &|text| in_a(text) && in_b(text));
        check(a.difference(&b), &|text| in_a(text) && !in_b(text));
        check(a.complement(Some("[a-c]")), &|text| !in_a(text));
        check(a.complement(Some("ab")), &|text| !in_a(text) && !text.contains('c'));

        let decide = |answer: Result<keller_generator::workbench::Answer, _>,
                      refutes: &dyn Fn(&str) -> bool| {
            let answer = answer.unwrap();
            let witness = answer.witness.last().map(|word| word.to_string());
            assert_eq!(answer.verdict, super::verdict(witness.is_none()), "{x} and {y}");
            assert!(witness.as_deref().is_none_or(refutes), "{x} and {y}");
            let shortest = those(&strings, refutes).first().map(String::len);
            assert_eq!(
                witness.map(|word| word.len()).filter(|&length| length <= LENGTH),
                shortest,
                "{x} and {y}"
            );
        };
        decide(a.equals(&b, 0), &|text| in_a(text) != in_b(text));
        decide(a.is_subset(&b, 0), &|text| in_a(text) && !in_b(text));
        decide(a.is_disjoint(&b, 0), &|text| in_a(text) && in_b(text));
        decide(a.is_empty(), &in_a);
        decide(a.is_prefix_free(0), &|text| in_a(text) && (0..text.len()).any(|cut| in_a(&text[..cut])));
    }
}

#[test]
fn classes_are_told_apart_by_their_suffixes_and_long_words_pump() {
    for seed in 0..20 {
        let source = random_pattern(&mut Rng::new(seed), 3);
        let (language, is_word) = (pattern(&source), matcher(&source));
        let table = language.classes().unwrap();
        for (place, class) in table.classes.iter().enumerate() {
            let completed =
                table.suffixes.iter().map(|suffix| is_word(&(class.word.clone() + suffix).replace('"', "")));
            assert!(completed.eq(class.completed.iter().copied()), "{source}");
            assert!(
                table.classes[..place].iter().all(|other| other.completed != class.completed),
                "{source}"
            );
        }
        let long = words(&language, 7).into_iter().find(|word| word.len() >= table.classes.len());
        assert!(long.is_none() || language.is_finite().unwrap().verdict == Verdict::No);
        if let Some(word) = long {
            let pumping = language.pump(&word).unwrap().unwrap();
            assert!(matches!(&pumping, Pumping::Regular([_, y, _]) if *y != ""), "{source}");
            assert_eq!(pumping.pumped(1), word.as_str());
            assert!((0..6).all(|times| is_word(&pumping.pumped(times).to_string())), "{source}");
        }
    }
}

#[test]
fn patterns_come_out_simplified() {
    for (source, simple) in
        [("aa*", "a+"), ("(a*|b?)*", "[ab]*"), ("ab|ac", "a[bc]"), ("(|a+)b", "a*b"), (r"\.\d|\.", r"\.\d?")]
    {
        assert_eq!(
            pattern(source).convert(Form::Regex).unwrap(),
            format!("#![scannerless]\n\npub S = r\"{simple}\";\n")
        );
    }
    let minimal = pattern("[01]*1[01]{4}").convert(Form::MinimalDfa).unwrap();
    assert!(language(&minimal).convert(Form::Regex).unwrap().contains("[01]*1[01]{4}"));
}

#[test]
fn finite_automata_show_their_choices() {
    let automaton = |moves: &str| language(&format!("automaton {{ start p; final r; {moves} }}"));
    let choice = automaton(r#"p "a" -> q; p "a" -> r; q "b" -> r;"#);
    assert_eq!(shown(choice.is_deterministic()), r#"no p "a" -> q; p "a" -> r;"#);
    assert_eq!(shown(choice.is_ambiguous(0)), "no");
    assert_eq!(choice.run("ab").unwrap(), "start  {p}\n\"a\"    {r, q}\n\"b\"    {r}\n");
    assert_eq!(shown(automaton(r#"p "a" -> p; p "a" -> r; r "a" -> r;"#).is_ambiguous(0)), "yes aa");
    assert_eq!(shown(automaton("p () -> r;").is_deterministic()), "no p () -> r;");
    let overlap =
        language(r#"#![scannerless] automaton { start 0; final 1; 0 r"[a-m]" -> 0; 0 r"[m-z]" -> 1; }"#);
    assert_eq!(shown(overlap.is_deterministic()), r#"no 0 "m" -> 0; 0 "m" -> 1;"#);
}
