//! Small grammars whose first trees are written out.

use keller_generator::diagnostic::Diagnostic;
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_generator::workbench::Language;

use crate::general::{ENGINES, count, parser, parser_on};

/// The first tree of `input` on both engines, without the quotes.
fn first(grammar: &str, input: &str) -> String {
    let [pda, cyk] = ENGINES.map(|engine| {
        let parser = parser_on(engine, &format!("#![ambiguity(first)] {grammar}"));
        parser
            .parse_tree(input)
            .unwrap_or_else(|error| panic!("{error}\n{grammar}"))
            .to_string()
            .replace('"', "")
    });
    assert_eq!(pda, cyk);
    pda
}

fn diagnostics(grammar: &str) -> Vec<Diagnostic> {
    keller_generator::compile(Source::new("g", grammar), &Options::new(), &mut NoIncludes).diagnostics
}

fn messages(grammar: &str) -> Vec<String> {
    diagnostics(grammar).into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn earlier_choices_win() {
    assert_eq!(first(r#"S = "i" S ("e" S)? | "x";"#, "iixex"), "(S i (S i (S x) e (S x)))");
    assert_eq!(first(r#"S = "i" S #[lazy] ("e" S)? | "x";"#, "iixex"), "(S i (S i (S x)) e (S x))");
    assert_eq!(first(r#"E = E "-" E | "a";"#, "a-a-a"), "(E (E (E a) - (E a)) - (E a))");
    assert_eq!(first(r#"E = "a" | E "-" E;"#, "a-a-a"), "(E (E a) - (E (E a) - (E a)))");
    // The first item chooses before the list knows its length.
    assert_eq!(first(r#"S = X+; X = "a" | "a" "a";"#, "aaa"), "(S (X a) (X a) (X a))");
    assert_eq!(first(r#"S = X+; X = "a" "a" | "a";"#, "aaa"), "(S (X a a) (X a))");
}

#[test]
fn lazy_applies_to_the_next_repetition_of_its_sequence() {
    for (body, tree) in [
        (r#""<" A* B*"#, "(S < (A a) (A a))"),
        (r#"#[lazy] "<" A* B*"#, "(S < (B a) (B a))"),
        (r#""<" #[lazy] items:A+ B*"#, "(S < (A a) (B a))"),
        (r#""<" A* #[lazy] B*"#, "(S < (A a) (A a))"),
        (r#""<" #[lazy] (A? B) A? B?"#, "(S < (A a) (B a))"),
    ] {
        assert_eq!(first(&format!(r#"S = {body}; A = "a"; B = "a";"#), "<aa"), tree, "{body}");
    }
    assert_eq!(first(r#"#[lazy] S = (A? B?) A*; A = "a"; B = "a";"#, "aa"), "(S (A a) (A a))");
}

#[test]
fn empty_items_and_cycles_are_a_last_resort() {
    let item = r#"X = () | "a";"#;
    assert_eq!(first(&format!("S = X*; {item}"), ""), "(S)");
    assert_eq!(first(&format!("S = X+; {item}"), ""), "(S (X))");
    assert_eq!(first(&format!("S = X+; {item}"), "aa"), "(S (X a) (X a))");
    // Plain LR reports the second item before it knows which list the item belongs to.
    assert_eq!(first(r#"S = X+ #[lazy] X+; X = "b"*;"#, ""), "(S (X) (X))");
    assert_eq!(first(&format!("S = X?; {item}"), ""), "(S (X))");
    assert_eq!(first(r#"S = S | A; A = S | "a";"#, "a"), "(S (A a))");
    let layered = r#"#[precedence(order)] E = E "!"? | E "+" E | "a";"#;
    assert_eq!(first(layered, "a+a!"), "(E (E a) + (E (E a) !))");
    assert_eq!(first(r#"S = S S | () | "a";"#, "aaa"), "(S (S (S a) (S a)) (S a))");
}

/// The `E` before the last `+` is reported before the parse splits, and its own first choices decide.
#[test]
fn left_recursion_looks_into_what_was_parsed_deterministically() {
    let grammar = r#"S = E ("+" "b")?; E = E "*" "a" | E "+" ("a" | "b") | "a";"#;
    assert_eq!(first(grammar, "a*a+a+b"), "(S (E (E (E a) * a) + a) + b)");
    assert_eq!(first(grammar, "a+a+a+b"), "(S (E (E (E (E a) + a) + a) + b))");
    // Recovery parses in parts, and the last part starts in the middle of the `E`.
    let parser = parser(&format!("#![ambiguity(first)] {grammar}"));
    for start in ["a*a", "a+a"] {
        let input = format!("{start}{}+b", "+a".repeat(5000));
        assert!(parser.parse_recovering(&*input) == (parser.parse_tree(&*input).unwrap(), Vec::new()));
    }
}

/// The first `X+` is reported before the parser knows whether it belongs to the `X*`.
#[test]
fn an_inlined_repetition_is_compared_with_a_reported_one() {
    let tail = r#"X = "a" | "b";"#;
    let labels = |rule: &str| {
        let parser = parser(&format!("#![ambiguity(first)] {rule} {tail}"));
        let tree = parser.parse_tree("aba").unwrap();
        tree.root().children().filter_map(|child| child.label()).collect::<String>()
    };
    assert_eq!(labels("S = l:X* r:X+;"), "llr");
    assert_eq!(labels("S = #[lazy] l:X* #[lazy] r:X+;"), "rrr");
}

/// Comparisons of long lists and spines go through the memo.
#[test]
fn long_lists_and_spines_compare_as_short_ones_do() {
    let count = |grammar: &str, input: &str, rule: &str| first(grammar, input).matches(rule).count();
    assert_eq!(count(r#"S = #[lazy] A+ B+; A = "a"; B = "a";"#, &"a".repeat(40), "(B"), 39);
    assert_eq!(count(r#"S = A+ B; A = "a"; B = "a" | "a" B;"#, &"a".repeat(40), "(A"), 39);
    assert_eq!(count(r#"S = (A | B)+; A = "a" "a"; B = "a" "b"?;"#, &"a".repeat(41), "(A"), 20);
    let (sum, to_the_left) = (["a"; 20].join("+"), "(E ".repeat(20));
    assert!(first(r#"E = E "+" E | "a";"#, &sum).starts_with(&to_the_left));
    assert!(first(r#"E = "a" | E "+" E;"#, &sum).ends_with(&")".repeat(20)));
}

#[test]
fn scannerless_tokens_are_greedy() {
    let grammar =
        r#"#![scannerless] #[ambiguity(first)] S = Word+; #[ambiguity(first)] Word = r"[a-z]+" " "?;"#;
    assert_eq!(
        parser(grammar).parse_tree("ab cd").unwrap().to_string(),
        r#"(S (Word "ab" " ") (Word "cd"))"#
    );
}

#[test]
fn a_repaired_input_gets_its_first_tree() {
    let parser =
        parser(r#"#![ambiguity(first)] S = (Short | Long)* "."; Short = "a" "b"; Long = "a" "b" "a" "b";"#);
    let (tree, errors) = parser.parse_recovering("abab?abab.");
    let names: Vec<_> =
        tree.root().children().map(|child| child.name()).filter(|&name| name == "Short").collect();
    assert_eq!((names.len(), errors.len()), (4, 1), "{tree}");
}

#[test]
fn other_rules_keep_their_ambiguity() {
    let parser = parser_on(
        "pda",
        r#"S = A | B | "(" S ")"; #[ambiguity(first)] A = "x" "a"* "a"*; B = "y" "a"* "a"*;"#,
    );
    assert!(parser.parse_tree("(xaa)").is_ok());
    assert_eq!(count(&parser, "(xaa)"), "3");
    let error = parser.parse_tree("(yaa)").unwrap_err();
    assert_eq!(error.span(), 1..4);
    assert_eq!(error.readings().unwrap()[0], r#"(B "y" ["a" "a"] [])"#);
}

#[test]
fn settled_conflicts_get_no_report() {
    let rules = r#"File = Batch*; /*!*/ Batch = "s"+;"#;
    assert_eq!(messages(&format!("#![ambiguity(first)] {}", rules.replace("/*!*/", ""))), [""; 0]);
    assert_eq!(parser(r#"#![ambiguity(first)] E = E E | "a";"#).engine(), Engine::Pda);
    assert_eq!(messages(&rules.replace("/*!*/", "#[ambiguity(first)]")), [""; 0]);
    // The trees first differ in where a batch stops, so the attribute is of no use on `File`.
    let misplaced = diagnostics(&format!("#[ambiguity(first)] {}", rules.replace("/*!*/", "")));
    assert!(
        misplaced[0].helps.iter().any(|help| help.contains("`#[ambiguity(first)]` on `Batch`")),
        "{misplaced:?}"
    );
    assert!(diagnostics(r#"#![engine(dpda)] #![ambiguity(first)] E = E E | "a";"#)[0].is_error());
}

#[test]
fn the_workbench_sees_the_ambiguity_and_derives_the_first_tree() {
    let language = Language::read(r#"#![ambiguity(first)] S = A | B; A = "x"+; B = "x"+;"#).unwrap();
    assert!(language.is_ambiguous(3).unwrap().reason.contains("more than one tree"));
    assert_eq!(language.derivation("x").unwrap(), "   S\n=> A\n=> \"x\"\n");
}

#[test]
fn misplaced_attributes_are_reported() {
    for (grammar, message) in [
        (r#"S = "a"* #[lazy] "b";"#, "no repetition follows this `#[lazy]`"),
        (r#"S = #[lazy] ("a"* | "b");"#, "no repetition follows this `#[lazy]`"),
        (r#"S = #[lazy] "a"* "b";"#, "`#[lazy]` has no effect"),
        (r#"#![ambiguity(last)] S = "a";"#, "there is no policy called `last`"),
        (r#"S = #[ambiguity(first)] "a";"#, "`ambiguity` belongs on a rule"),
    ] {
        assert_eq!(messages(grammar), [message], "{grammar}");
    }
}
