//! The corners of ANTLR's notation. Each result in `meaning.txt` is what ANTLR 4.13.2's interpreter gave.

use keller_generator::options::Options;

use super::{cases, outline, parser, translate};

#[test]
fn verdicts_and_trees_are_those_of_antlr() {
    let escaped = |text: &str| {
        let escapes = [("\n", r"\n"), ("\u{8}", r"\b"), ("\u{C}", r"\f"), ("\u{FEFF}", r"\uFEFF")];
        format!("<{}>", escapes.iter().fold(text.to_owned(), |text, (raw, escape)| text.replace(raw, escape)))
    };
    let mut differences = Vec::new();
    for case in cases(include_str!("meaning.txt")) {
        let parser = parser(&translate(&case.files, &Options::new().start("s")));
        assert!(!case.checks.is_empty(), "{}", case.title);
        for (input, expected) in case.checks.iter().map(|check| check.split_once(" gives ").unwrap()) {
            let input: String = serde_json::from_str(input).unwrap();
            let found =
                parser.parse_tree(&*input).map_or("reject".to_owned(), |tree| outline(tree.root(), escaped));
            differences
                .extend((found != expected).then(|| format!("{}: {input:?} gives {found}", case.title)));
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
fn labels_and_the_names_of_alternatives_reach_the_tree() {
    let grammar =
        "grammar T; s: type=A rest+=t rest+=t op=('+' | '-') self=~A* EOF # Self; t: 'x' # X; A: 'a';";
    let parser = parser(&translate(&[("T.g4", grammar)], &Options::new()));
    let tree = parser.parse_tree("axx-x+").unwrap();
    let labels: Vec<_> = tree.root().children().map(|child| child.label().unwrap()).collect();
    assert_eq!(labels, ["type", "rest", "rest", "op", "self", "self"]);
    assert_eq!(tree.root().alternative(), Some("Self"));
}

#[test]
fn the_entry_rules_are_the_unused_rules_that_read_the_end() {
    let entries = |rules: &str| {
        let parser = parser(&translate(&[("T.g4", &format!("grammar T; {rules}"))], &Options::new()));
        parser.rules().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(entries("a: 'a'; b: a end; c: a EOF; d: a; end: EOF;"), "b c");
    assert_eq!(entries("a: 'a' b?; b: a;"), "a");
    assert_eq!(entries("A: 'a';"), "tokens");
}

#[test]
fn predicates_go_only_on_request() {
    let files = [(
        "T.g4",
        "grammar T; options { superClass = Base; } s: { f() }?<fail='no'> A EOF; A: 'a' { g() }?;",
    )];
    assert_eq!(translate(&files, &Options::new()).result.unwrap_err().len(), 3);
    assert!(parser(&translate(&files, &Options::new().drop_predicates(true))).recognize("a").is_ok());
}
