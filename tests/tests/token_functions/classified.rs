//! A small language with scoped type names, against a hand-written parser.
//!
//! No item has a terminator, so each declaration and each block is reduced only after the next name has been
//! read. A classification that came too early would show in nearly every input.

use std::collections::BTreeSet;
use std::ops::Range;

use keller_runtime::{Error, ErrorKind};
use keller_tests::random::Rng;

use crate::shown;

in_both_shapes! {
    #![context(scopes: super::Scopes<'input>)]

    skip SPACE = r"\s+";
    #[classify(|name| if scopes.is_type(name) { TYPE } else { VARIABLE })]
    #[kinds(VARIABLE, TYPE)]
    token NAME = r"[a-z]+";
    token VARIABLE;
    token TYPE;

    pub Program: String = items:Item* => { items.join(" ") };
    Item: String =
          "type" name:NAME at:@             => { scopes.declare(name, true, at); format!("type:{name}") }
        | TYPE name:NAME at:@               => { scopes.declare(name, false, at); format!("let:{name}") }
        | to:VARIABLE "=" VARIABLE at:@     => { scopes.runs.push((false, at)); format!("set:{to}") }
        | "{" items:Item* "}" at:@          => { scopes.close(at); format!("{{{}}}", items.join(" ")) }
        | "!" digits:r"[0-9]+" at:@         => { scopes.runs.push((false, at)); digits.parse::<u8>()?.to_string() };
}

#[derive(Debug, Default, PartialEq)]
pub struct Scopes<'a> {
    /// Each name in scope, whether it is a type, and where it was declared.
    names: Vec<(&'a str, bool, usize)>,
    runs: Runs,
}

/// For each action that has run, whether it is a block's, and its span. A block with inserted braces has the
/// span of its items.
type Runs = Vec<(bool, Range<usize>)>;

impl<'a> Scopes<'a> {
    fn is_type(&self, name: &str) -> bool {
        self.names.iter().rfind(|entry| entry.0 == name).is_some_and(|entry| entry.1)
    }

    fn declare(&mut self, name: &'a str, is_type: bool, at: Range<usize>) {
        self.names.push((name, is_type, at.start));
        self.runs.push((false, at));
    }

    fn close(&mut self, at: Range<usize>) {
        self.names.retain(|entry| entry.2 < at.start);
        self.runs.push((true, at));
    }
}

/// The index of the first wrong word, with the names of the tokens that could stand there.
type Fault = (usize, BTreeSet<&'static str>);

/// The kind of each word, or the first fault.
fn by_hand(words: &[&'static str]) -> Result<Vec<&'static str>, Fault> {
    let (mut blocks, mut kinds) = (vec![Vec::<(&str, bool)>::new()], Vec::new());
    let mut item: Vec<&str> = Vec::new();
    for (index, &word) in words.iter().chain(&["end of input"]).enumerate() {
        let is_type = blocks.iter().flatten().rfind(|entry| entry.0 == word).is_some_and(|entry| entry.1);
        let kind = if !NAMES.contains(&word) {
            word
        } else if is_type {
            "TYPE"
        } else {
            "VARIABLE"
        };
        let closer = if blocks.len() > 1 { "}" } else { "end of input" };
        let expected = match item[..] {
            [] => &["type", "TYPE", "VARIABLE", "{", "!", closer][..],
            ["VARIABLE"] => &["="],
            ["VARIABLE", "="] => &["VARIABLE"],
            _ => &["TYPE", "VARIABLE"],
        };
        if !expected.contains(&kind) {
            return Err((index, expected.iter().copied().collect()));
        }
        kinds.push(kind);
        item.push(kind);
        match item[..] {
            ["{"] => blocks.push(Vec::new()),
            ["}"] => drop(blocks.pop()),
            [first @ ("type" | "TYPE"), _] => blocks.last_mut().unwrap().push((word, first == "type")),
            [_, _, _] => {}
            _ => continue,
        }
        item.clear();
    }
    kinds.pop();
    Ok(kinds)
}

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Words of which each is right where it stands, except for `slips` percent.
fn random_words(rng: &mut Rng, slips: usize) -> Vec<&'static str> {
    let mut words = Vec::new();
    for _ in 0..rng.below(30) {
        let may_be_wrong = rng.percent(slips);
        loop {
            words.push(["a", "b", "c", "type", "=", "{", "}", "}"][rng.below(8)]);
            // Once a word is wrong, all that follow are arbitrary.
            if may_be_wrong || !by_hand(&words).is_err_and(|(index, _)| index + 1 == words.len()) {
                break;
            }
            words.pop();
        }
    }
    words
}

fn with_scopes<'a, T>(parse: impl FnOnce(&mut Scopes<'a>) -> T) -> (T, Runs) {
    let mut scopes = Scopes::default();
    (parse(&mut scopes), scopes.runs)
}

fn assert_fault(error: &Error, words: &[&str], (index, expected): &Fault) {
    let offset: usize = words[..*index].iter().map(|word| word.len() + 1).sum();
    assert_eq!(error.span().start, offset, "{words:?}");
    assert_eq!(BTreeSet::from_iter(error.expected().iter().map(|it| it.name())), *expected, "{words:?}");
}

#[test]
fn every_function_agrees_with_a_hand_written_parser() {
    let mut valid = 0;
    for seed in 0..600 {
        let words = random_words(&mut Rng::new(seed), [0, 0, 8][seed as usize % 3]);
        let text = words.iter().map(|word| format!("{word} ")).collect::<String>();
        let (parsed, runs) = both!(parser => with_scopes(|scopes| parser::parse(&text, scopes)));
        let recognized = both!(parser => with_scopes(|scopes| parser::recognize(&text, scopes))).0;
        let tree = with_scopes(|scopes| direct::parse_tree(&text, scopes)).0;
        let ((value, errors), repaired_runs) =
            both!(parser => with_scopes(|scopes| parser::parse_repaired(&text, scopes)));
        let ((recovered, tree_errors), tree_runs) =
            with_scopes(|scopes| direct::parse_recovering(&text, scopes));

        let error = parsed.as_ref().err();
        assert_eq!([recognized.as_ref().err(), tree.as_ref().err(), errors.first()], [error; 3], "{text}");
        assert_eq!((&tree_errors, &tree_runs), (&errors, &repaired_runs), "{text}");
        assert_eq!(recovered.tokens().map(|token| token.text()).collect::<String>(), text);
        for runs in [&runs, &repaired_runs] {
            let distinct =
                BTreeSet::from_iter(runs.iter().map(|(is_block, span)| (is_block, span.start, span.end)));
            assert_eq!(distinct.len(), runs.len(), "an action runs twice on {text}");
        }
        match by_hand(&words) {
            Ok(kinds) => {
                valid += 1;
                assert_eq!((parsed, errors.len(), runs), (Ok(value.unwrap()), 0, repaired_runs), "{text}");
                let tree = tree.unwrap();
                let names = tree
                    .tokens()
                    .filter(|token| !token.is_skipped())
                    .map(|token| token.name().trim_matches('"').to_owned());
                assert_eq!(Vec::from_iter(names), kinds, "{text}");
                assert_eq!(tree.root().to_string(), recovered.root().to_string());
            }
            Err(fault) => {
                assert_fault(&errors[0], &words, &fault);
                assert!(value.is_some(), "{text}");
            }
        }
    }
    assert!((60..540).contains(&valid), "{valid} inputs are valid");
}

fn repaired(text: &str) -> (String, Vec<String>) {
    let (value, errors) = both!(parser => parser::parse_repaired(text, &mut Scopes::default()));
    (value.unwrap(), shown(&errors))
}

#[test]
fn declarations_after_an_error_count() {
    let (value, errors) = repaired("= type t t x { t t t = x } t y = y = x type u u z");
    assert_eq!(value, "type:t let:x {let:t set:t} let:y set:y type:u let:z");
    assert_eq!(errors.len(), 2, "{errors:?}");
}

#[test]
fn a_token_of_the_wrong_kind_is_reclassified() {
    let (value, errors) = repaired("type t x = t t y");
    assert_eq!(
        (&*value, &errors[..]),
        ("type:t set:x let:y", &["1:12: expected VARIABLE, found `t`".into()][..])
    );
    // An unknown type shows only at the token after it.
    let (value, errors) = repaired("type t u x t y t z");
    assert_eq!(
        (&*value, &errors[..]),
        ("type:t let:x let:y let:z", &["1:10: expected `=`, found `x`".into()][..])
    );
}

#[test]
fn a_failed_action_stops_parse_but_not_recovery() {
    let text = "type t ! 256 t x ! 7";
    let error = both!(parser => parser::recognize(text, &mut Scopes::default())).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 7..12));
    assert_eq!(repaired(text), ("type:t let:x 7".into(), vec![error.to_string()]));
    assert_eq!(direct::parse_recovering(text, &mut Scopes::default()).1, [error]);
}

#[test]
fn kinds_stay_right_after_an_error_on_a_deep_stack() {
    let text =
        format!("{} = x = x {} type t t y t z {}", "{".repeat(1500), "x = x ".repeat(9), "}".repeat(1500));
    assert_eq!(repaired(&text).1.len(), 1);
}

#[test]
fn tokens_are_unclassified() {
    assert!(direct::tokens("a").map(|token| token.kind()).eq([direct::nodes::token::NAME]));
}
