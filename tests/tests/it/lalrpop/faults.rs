//! Faulty and hostile LALRPOP grammars.

use keller_generator::limits::Limit;
use keller_generator::options::Options;

use super::{GRAMMARS, import_with};

const SYNTAX: &str = r#"grammar;
pub A = { "a" | "b", <x:B "c" => x, "\q", C };
B: Vec<u8 = "b";
#[inlined] C = { #[cfg(test)] "c", #[precedence(level = "x")] #[assoc(side = "up")] "d", };
D = “d”;
E<T> = { T if U == "u", T if T < "u" };
F = "f" => call(1, 2];
G = Undefined;
grammar;
"#;

const NAMES: &str = r#"grammar(a: u8, a: u8);
match { "t" => T, _ }
pub A: () = { Lsit<T>, List, List<T, T>, T<A>, <x:T>, <x:T> <T> => (), <x:T> <x:T> => (), (<y:T>) };
pub List<X> = X*;
T = "u";
B = { "b", #[precedence(level = "1")] #[assoc(side = "left")] B "c" };
C = { #[precedence(level = "1")] #[assoc(side = "left")] C "c" };
D = { #[precedence(level = "1")] "d", #[cfg(feature = "f")] #[precedence(level = "2")] "e", "f" };
E<X> = { #[precedence(level = "1")] X, #[precedence(level = "2")] X X };
"#;

const MEANINGS: &str = r#"grammar;
match { "a", "a" => A, r"(" => OPEN }
pub S = { M<S>, "b", "a" "a" };
M<K> = { "a" if K == "k", "a" @L? => "" };
pub T = "a" => 1;
"#;

const EXTERNAL: &str = r#"grammar;
extern { enum Token { "a" => Token::A } }
pub S: () = "a" "b";
pub T: () = !;
"#;

const RUST: &str = r#"grammar;
pub S: Vec<u8, = = { "a" };
"#;

#[test]
fn every_error_has_its_place() {
    let short = [
        "pub S = \"s\";",
        "grammar; S = \"s\";",
        "grammar; pub S = \"s;",
        "grammar; pub S = { \"s\"",
        "grammar; pub S = S \"s\";",
        "grammar; extern { enum T { } } match { } pub S = @L;",
        "grammar;\npub S: u8 = { \"a\" => 1 +, \"b\" => let };",
        "grammar; pub S = M<\"a\">; M<K> = K if K ~~ \"(\";",
    ];
    let grammars = [SYNTAX, NAMES, MEANINGS, EXTERNAL, RUST].into_iter().chain(short);
    let errors: Vec<String> = grammars.map(|text| import_with(text, &Options::new()).unwrap_err()).collect();
    insta::assert_snapshot!(errors.join("\n=====\n\n"));
}

#[test]
fn whatever_explodes_stops_at_a_limit() {
    let nested = |opener: &str, inner: &str, closer: &str| opener.repeat(5000) + inner + &closer.repeat(5000);
    let doubling: String = (0..60).map(|n| format!("T{n} = T{0} T{0};", n + 1)).collect();
    for (rules, limit) in [
        (format!("pub S = {};", nested("(", "\"a\"", ")")), "nesting"),
        (format!("pub S = {}; M<X> = X;", nested("M<", "S", ">")), "nesting"),
        (format!("pub S = {};", nested("", "\"a\"", "?")), "nesting"),
        (format!("pub S: () = <{}:S> => ();", nested("(", "a", ",)")), "nesting"),
        (format!("#[cfg({})] pub S = \"a\";", nested("not(", "feature = \"f\"", ")")), "nesting"),
        (format!("pub S: () = \"a\" => {};", nested("(", "x?", ")")), "nesting"),
        (format!("pub S: {} = \"a\";", nested("Vec<", "u8", ">")), "nesting"),
        (r#"pub S = M<"k", "a">; M<K, X>: () = { X if K == "k", M<K, M<K, X>> };"#.to_owned(), "nesting"),
        (r#"pub S = M<"k", "a">; M<K, X>: () = { X if K == "k", M<K, (X X)> };"#.to_owned(), "expansion"),
        (r#"pub S = M<"a">; M<K> = K if K ~~ "((a?){999}){999}";"#.to_owned(), "expansion"),
        (format!("pub S = T0; {doubling} T60 = \"a\";"), "expansion"),
    ] {
        let options = Options::new().limit(Limit::Expansion, 20_000).limit(Limit::Nesting, 40);
        let errors = import_with(&format!("grammar; {rules}"), &options).unwrap_err();
        assert!(errors.contains(&format!("limit({limit}")), "{}: {errors}", &rules[..40]);
    }
}

#[test]
fn a_long_chain_of_rules_needs_no_deep_stack() {
    let chain: String = (0..3000).map(|n| format!("#[inline] R{n} = R{};\n", n + 1)).collect();
    let imported = import_with(&format!("grammar; pub S = @L R0; {chain} R3000 = \"a\";"), &Options::new());
    assert!(imported.unwrap().text.contains("R0: &'input str = R1;"));
}

#[test]
fn a_damaged_file_gives_errors_or_a_grammar() {
    let (mut imported, mut refused) = (0, 0);
    for (_, text) in GRAMMARS {
        for at in (0..text.len()).step_by(29) {
            for damaged in [text[..at].to_owned(), format!("{}{}", &text[..at], &text[at + 1..])] {
                match import_with(&damaged, &Options::new()) {
                    Ok(_) => imported += 1,
                    Err(errors) => {
                        refused += usize::from(errors.contains("g.lalrpop:") || damaged.is_empty())
                    }
                }
            }
        }
    }
    let cases = GRAMMARS.iter().map(|(_, text)| 2 * text.len().div_ceil(29)).sum::<usize>();
    assert!(
        imported + refused == cases && imported > 50 && refused > 50,
        "{imported} and {refused} of {cases}"
    );
}
