//! Faulty grammars, and files as people save them.

use keller_generator::import::{self, Notation};
use keller_generator::limits::Limit;
use keller_generator::options::Options;
use keller_generator::source::Source;
use keller_tests::random::Rng;

use super::output::EXAMPLE;
use super::{cases, rendered, text, translate};

#[test]
fn each_fault_has_its_message() {
    let report = |case: super::Case<'_>| {
        let translation = translate(&case.files, &Options::new());
        assert_eq!(translation.result.is_ok(), case.title == "warnings", "{}", case.title);
        format!("=== {}\n{}\n", case.title, rendered(&translation))
    };
    insta::assert_snapshot!(cases(include_str!("faults.txt")).map(report).collect::<String>());
}

#[test]
fn a_wrong_start_rule_gets_a_suggestion() {
    let translation = translate(&[("T.g4", "grammar T; program: 'a';")], &Options::new().start("Program"));
    assert!(rendered(&translation).contains("did you mean `program`?"));
}

#[test]
fn line_endings_and_encodings_change_nothing() {
    let imported = |bytes: Vec<u8>| {
        import::import(&Source::decode("Sums.g4", bytes).unwrap(), Notation::Antlr, &Options::new())
            .unwrap()
            .text
    };
    let utf16 = "\u{FEFF}".encode_utf16().chain(EXAMPLE.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let texts = [
        EXAMPLE.replace('\n', "\r\n"),
        EXAMPLE.replace('\n', "\r"),
        format!("\u{FEFF}{}", EXAMPLE.trim_end()),
    ];
    for variant in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(imported(variant), imported(EXAMPLE.into()));
    }
}

#[test]
fn what_explodes_stops_at_a_limit() {
    let stops = |rules: &str, options: Options, limit: Limit| {
        let message = rendered(&translate(&[("T.g4", &format!("grammar T; {rules}"))], &options));
        assert!(message.contains(&format!("--limit {}=N", limit.name())), "{message}");
    };
    stops(&format!("s: {};", "(".repeat(100_000)), Options::new(), Limit::Nesting);
    let complements: String = (0..40).map(|number| format!("~'{number}' ")).collect();
    stops(&format!("s: {complements};"), Options::new().limit(Limit::Expansion, 1000), Limit::Expansion);
    let errors = translate(&[("T.g4", &"s: ! ;".repeat(5000))], &Options::new()).result.unwrap_err();
    assert_eq!(errors.len(), 1000);
}

/// A damaged grammar gives errors, or else a text in Keller's notation.
#[test]
fn no_damage_makes_the_importer_panic() {
    let grammars: Vec<Vec<char>> = cases(include_str!("meaning.txt"))
        .map(|case| case.files[case.files.len() - 1].1.chars().collect())
        .collect();
    let (mut rng, mut imported) = (Rng::new(17), 0);
    for _ in 0..2000 {
        let mut characters = rng.pick(&grammars).clone();
        for _ in 0..1 + rng.below(2) {
            let (start, donor) = (rng.below(characters.len()), rng.pick(&grammars));
            let end = (start + rng.below(4)).min(characters.len());
            characters.splice(start..end, donor[rng.below(donor.len())..].iter().take(rng.below(4)).copied());
        }
        let grammar = String::from_iter(characters);
        let translation = translate(&[("T.g4", &grammar)], &Options::new());
        if translation.result.is_ok() {
            assert!(keller_generator::format::format(text(&translation)).is_ok(), "{grammar}");
            imported += 1;
        }
    }
    assert!(imported >= 300, "too wild: {imported} imported");
}
