//! How an ambiguity's two readings are shown, in a parser's error and in a report on a conflict.

use keller_generator::diagnostic::Lint::Conflict;
use keller_tests::{oracle, random};

use super::{parser, warnings};

fn readings(grammar: &str, input: &str) -> [String; 2] {
    let error = parser(&format!("#![engine(pda)] {grammar}")).parse_tree(input).map(drop).unwrap_err();
    error.readings().unwrap().map(str::to_owned)
}

const LEVELS: &str = r#"pub S = "if" S | "if" S "else" S | Sum ";";
    #[collapse] Sum = Product ("+" Product)*; #[collapse] Product = Atom | Product "*" Atom;
    #[collapse] Atom = "n" | "(" Sum ")";"#;

#[test]
fn rules_that_collapse_are_left_out() {
    let [first, second] = readings(LEVELS, "ififn;elsen*n;");
    assert_eq!(first, r#"(S "if" (S "if" (S "n" ";") "else" (S (Product "n" "*" "n") ";")))"#);
    assert_eq!(second, r#"(S "if" (S "if" (S "n" ";")) "else" (S (Product "n" "*" "n") ";"))"#);

    let report =
        warnings(Conflict, r#"pub S = A "+" S | S "+" A | A; #[collapse] A = B; #[collapse] B = "n";"#)
            .concat();
    assert!(report.contains("├─ n") && !report.contains("A: n"), "{report}");
}

#[test]
fn rules_that_collapse_stay_where_nothing_else_differs() {
    let grammar = r#"pub S = A | B; #[collapse] A = N; #[collapse] B = N; #[collapse] N = "n";"#;
    assert_eq!(readings(grammar, "n"), [r#"(S (A "n"))"#, r#"(S (B "n"))"#]);
    let report = warnings(Conflict, grammar).concat();
    assert!(report.contains("A: n") && report.contains("B: n"), "{report}");
}

#[test]
fn a_difference_after_a_long_common_beginning_is_shown() {
    let grammar = r#"pub S = LONG LONG A | LONG LONG B; token LONG = r"é+;"; A = "x"; B = "x";"#;
    let [first, second] = readings(grammar, &(("é".repeat(400) + ";").repeat(2) + "x"));
    assert!(first.starts_with('…') && first.ends_with(r#"(A "x"))"#), "{first}");
    assert!(second.ends_with(r#"(B "x"))"#), "{second}");
}

#[test]
fn two_readings_never_look_alike() {
    let mut ambiguous = 0;
    for seed in 0..120 {
        let text = random::ebnf(seed).replace("\nR", "\n#[collapse] R").replace("pub R", "#[collapse] pub R");
        let parser = parser(&format!("#![engine(pda)] {text}"));
        for word in oracle::words(&["a", "b"], 4) {
            let Err(error) = parser.parse_tree(word.concat().as_str()).map(drop) else { continue };
            if let Some([first, second]) = error.readings() {
                assert_ne!(first, second, "{text}");
                ambiguous += 1;
            }
        }
    }
    assert!(ambiguous > 200, "only {ambiguous} ambiguous inputs");
}
