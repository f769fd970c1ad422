//! `#[cfg(..)]` in a grammar.

use keller_generator::format::format;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::{compile, compile_lowered, diagnostic};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::{read_files, rendered};

const DIALECTS: &str = r##"#[cfg(feature = "power")]
use std::ops::Mul;

skip WS = " ";
fragment HEX_DIGIT = r"[0-9a-f]";
token NUM = r"[0-9]+" | #[cfg(feature = "hex")] "0x" HEX_DIGIT+;
token CARET = "^";
token NAME = r"[a-z]+";
#[cfg(feature = "strings")]
#[push(Str)]
token QUOTE = "'";
#[cfg(feature = "strings")]
mode Str {
    token TEXT = r"[^']+";
    #[pop]
    token END = "'";
}
precedence {
    left "+";
    right "^";
    #[cfg(feature = "strings")]
    right NEG;
}

pub Expr =
      Expr "+" Expr
    | #[cfg(feature = "power")] Expr "^" Expr
    | #[cfg(feature = "strings")] #[cfg(feature = "power")] #[prec(NEG)] "-" Expr
    | #[cfg(feature = "strings")] QUOTE TEXT END
    | (NUM | #[cfg(any(feature = "hex", feature = "power"))] Variable)
    | Group;
Variable = "$" Name;
Name = NAME;
#[cfg(feature = "hex")]
Group = "[" Expr "]";
#[cfg(not(feature = "hex"))]
Group = "(" Expr ")";
"##;

fn interpreter(text: &str, features: &[&str]) -> Interpreter {
    let options = Options::new().features(features.iter().copied());
    Interpreter::with_options(Source::new("g.keller", text), &options, &mut NoIncludes).unwrap()
}

/// All the diagnostics of the first of `files`, rendered.
fn diagnostics(files: &[(&str, &str)], features: &[&str]) -> String {
    let compiled = compile_lowered(read_files(files, &Options::new().features(features.iter().copied())));
    diagnostic::render(&compiled.diagnostics, &compiled.sources, diagnostic::Colour::Plain)
}

#[test]
fn each_set_of_features_gives_its_own_language_and_no_warning() {
    for bits in 0..8 {
        let (hex, power, strings) = (bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
        let features = [("hex", hex), ("power", power), ("strings", strings)];
        let features: Vec<&str> =
            features.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| *name).collect();
        assert_eq!(diagnostics(&[("g.keller", DIALECTS)], &features), "", "{features:?}");
        let parser = interpreter(DIALECTS, &features);
        for (input, is_valid) in [
            ("1 + 2", true),
            ("0xff", hex),
            ("2 ^ 3", power),
            ("-1", power && strings),
            ("'a b'", strings),
            ("$x", hex || power),
            ("[1]", hex),
            ("(1)", !hex),
        ] {
            assert_eq!(parser.recognize(input).is_ok(), is_valid, "{input} with {features:?}");
        }
    }
}

#[test]
fn a_disabled_part_leaves_no_trace_in_the_parser() {
    let rust = |text: &str| compile(Source::new("g", text), &Options::new(), &mut NoIncludes).rust().unwrap();
    let conditional = r#"#[cfg(false)] use no::Such; pub S: u8 = #[cfg(true)] "a" => { 1 } | #[cfg(false)] "b" T => { Such };"#;
    assert_eq!(rust(conditional), rust(r#"pub S: u8 = "a" => { 1 };"#));
}

#[test]
fn predicates_mean_what_they_do_in_rust() {
    // Each predicate comes with its truth table over `a`, `b` and `c`, at one bit for each set of features.
    let leaves = [
        ("feature = \"a\"", 0xAA),
        ("feature = \"b\"", 0xCC),
        ("feature = \"c\"", 0xF0),
        ("true", 0xFF),
        ("false", 0_u8),
    ];
    let leaf = prop::sample::select(leaves.map(|(text, table)| (text.to_owned(), table)).to_vec());
    let predicate = leaf.prop_recursive(4, 16, 3, |inner| {
        let joined = |name: &'static str, start: u8, join: fn(u8, u8) -> u8| {
            prop::collection::vec(inner.clone(), 0..4).prop_map(move |operands| {
                let texts: String = operands.iter().map(|(text, _)| format!("{text},")).collect();
                (format!("{name}({texts})"), operands.iter().map(|(_, table)| *table).fold(start, join))
            })
        };
        let negated = inner.clone().prop_map(|(text, table)| (format!("not({text})"), !table));
        prop_oneof![joined("all", 0xFF, |a, b| a & b), joined("any", 0, |a, b| a | b), negated]
    });
    let check = |(text, table): (String, u8)| {
        for bits in 0..8 {
            let features = ["a", "b", "c"].into_iter().enumerate().filter(|(at, _)| bits >> at & 1 == 1);
            let options = Options::new().features(features.map(|(_, name)| name));
            let lowered = read_files(&[("g", &format!(r#"S = "s" | #[cfg({text})] "t";"#))], &options);
            prop_assert_eq!(lowered.grammar.unwrap().alternatives.len() == 2, table >> bits & 1 == 1);
        }
        Ok(())
    };
    TestRunner::deterministic().run(&predicate, check).unwrap();
}

#[test]
fn a_disabled_include_is_not_read() {
    let main =
        r#"#[cfg(feature = "a")] include "a.keller"; token T = "t"; pub S = "s" | #[cfg(feature = "a")] A;"#;
    assert_eq!(diagnostics(&[("g.keller", main)], &[]), "");
    assert!(diagnostics(&[("g.keller", main)], &["a"]).contains("cannot read `a.keller`"));

    let files = [("g.keller", main), ("a.keller", r#"A = T | #[cfg(feature = "b")] "b";"#)];
    let lowered = read_files(&files, &Options::new().features(["a"]));
    assert_eq!(rendered(&lowered), "");
    assert_eq!(lowered.conditions.features.iter().map(|name| &name.text[..]).collect::<Vec<_>>(), ["a", "b"]);
}

#[test]
fn what_no_feature_uses_is_still_reported() {
    let text =
        r#"token T = "t"; token U = "u"; pub S = "s" | #[cfg(feature = "a")] "t" A; A = "a"; B = "b";"#;
    let said = diagnostics(&[("g.keller", text)], &[]);
    assert_eq!(said.matches("warning").count(), 2, "{said}");
    assert!(said.contains("the token `U`") && said.contains("leads to `B`"), "{said}");
}

#[test]
fn a_rule_that_loses_every_alternative_is_disabled() {
    let unused = r#"S = "s" | #[cfg(feature = "a")] A; A = #[cfg(feature = "a")] "a" B; B = "b";"#;
    assert_eq!(diagnostics(&[("g.keller", unused)], &[]), "");
    let used = r#"S = "s" | A; A = #[cfg(feature = "a")] "a";"#;
    assert!(diagnostics(&[("g.keller", used)], &[]).contains("`A` is not defined with these features"));
}

#[test]
fn the_formatter_keeps_every_part() {
    let (formatted, squeezed) = (format(DIALECTS).unwrap(), |text: &str| text.replace([' ', '\n'], ""));
    assert_eq!(squeezed(&formatted), squeezed(DIALECTS));
    assert!(formatted.contains(r#"#[cfg(any(feature = "hex", feature = "power"))] Variable"#), "{formatted}");
}

#[test]
fn mistakes_are_named() {
    let mistakes = [
        r#"S = "s" | #[cfg(test)] "t";"#,
        r#"S = "s" | #[cfg(not(target_os = "linux"))] "t";"#,
        r#"S = "s" | #[cfg(feature)] "t";"#,
        r#"S = "s" | #[cfg(feature = "a", feature = "b")] "t";"#,
        r#"S = "s" | #[cfg] "t";"#,
        r#"S = A; #[cfg(feature = "a")] A = "a";"#,
        r#"S = #[cfg(feature = "a")] "a" | #[cfg(feature = "b")] "b";"#,
        r#"S = "s" (#[cfg(false)] "a")*;"#,
        r#"#[cfg(true)] S = "a"; #[cfg(not(feature = "a"))] S = "b";"#,
    ];
    insta::assert_snapshot!(
        "conditions",
        mistakes.map(|text| diagnostics(&[("g.keller", text)], &[])).join("\n")
    );

    let deep = format!(r#"#[cfg({}true{})] S = "s";"#, "not(".repeat(100_000), ")".repeat(100_000));
    assert!(diagnostics(&[("g.keller", &deep)], &[]).contains("nesting"));
}
