//! `parse_recovering`.

use std::fmt::Write;

use keller_generator::interpret::Interpreter;
use keller_runtime::error::ErrorKind;
use keller_runtime::tree::Node;
use keller_tests::random::Rng;

use super::building::decorated;
use super::{JSON, SCRIPT, check_coherent, on_two_engines, parser};

/// Each error, then the input with `[-deleted-]` and `{+inserted+}` tokens.
fn repaired(parser: &Interpreter, input: &str) -> String {
    let (tree, errors) = parser.parse_recovering(input);
    check_coherent(&tree);
    assert_eq!(errors.first(), parser.parse_tree(input).err().as_ref());
    let mut out: String = errors.iter().map(|error| format!("{error}\n")).collect();
    for token in tree.tokens() {
        let _ = match token {
            _ if token.is_error() => write!(out, "[-{}-]", token.text()),
            _ if token.is_missing() => write!(out, "{{+{}+}}", token.name().trim_matches('"')),
            _ => write!(out, "{}", token.text()),
        };
    }
    out.trim_end().to_owned() + "\n\n"
}

fn all_repaired(grammar: &str, inputs: &[&str]) -> String {
    let parser = parser(grammar);
    inputs.iter().map(|input| repaired(&parser, input)).collect()
}

#[test]
fn json_repairs() {
    #[rustfmt::skip]
    let inputs = [
        "", "[1 2]", "[1,]", "[1,,2,,3]", "{\"a\" 1}", "{\"a\": 1 \"b\": 2, \"c\": }", "[1, @, 3]", "[@, @, #]", "[1, 2}",
        "{\"a\": [1, {\"b\"  ", "\"a\": 1, \"b\": 2}", "[1] ] ] ]", "[\"ab\n, 2]", "{\"a\": [1, 2, \"b\": 3}",
        "{\"a\": [1 : : : : : : : : : : : : : : : : : : : : : : : : : : : : : : }, \"b\": 2}",
    ];
    insta::assert_snapshot!(all_repaired(JSON, &inputs));
}

#[test]
fn repairs_keep_modes_brackets_and_indentation_in_step() {
    #[rustfmt::skip]
    let inputs = [
        "a = f(b\nc = d\nif e:\n  g = h\ni = j\n", "a = (b\nc = d\ne = f\n", "a = b\n  c = d\n  e = f\ng = h\n",
        "if a:\nb = c\nd = e\n", "if a:\n    b = c\n  d = e\nf = g\n", "if a\n  b = c\nd = e\n",
        "a = \"text\nb = c\nd = e\n", "a = \"text", "a = b /* c\nd = e\n", "if a:\n  b = f(",
    ];
    insta::assert_snapshot!(all_repaired(SCRIPT, &inputs));
}

#[test]
fn contextual_tokens_are_read_again_after_a_repair() {
    let grammar = r#"
        #![contextual]
        skip WS = " ";
        token DEC = r"[0-9]+";
        token HEX = r"[0-9A-F]+";
        pub S = ("d" "=" DEC ";" | "h" "=" HEX ";")*;
    "#;
    let parser = parser(grammar);
    let (tree, errors) = parser.parse_recovering("h 1F; d = 12;");
    let names: Vec<_> = tree.root().children().map(Node::name).collect();
    assert_eq!((names[2], names[6], errors.len()), ("HEX", "DEC", 1));
    assert_eq!(tree.to_string(), r#"(S "h" (MISSING "=") "1F" ";" "d" "=" "12" ";")"#);
}

#[test]
fn a_grammar_that_needs_the_general_engine_recovers() {
    let parser = parser(r#"#![engine(pda)] pub S = (A "x"* "a" ";" | B "x"* "b" ";")*; A = "k"; B = "k";"#);
    let (tree, errors) = parser.parse_recovering("kxxbkxa;kx?xb;");
    let sexp =
        r#"(S (B "k") "x" "x" "b" (MISSING ";") (A "k") "x" "a" ";" (B "k") "x" (ERROR "?") "x" "b" ";")"#;
    assert_eq!((tree.to_string().as_str(), errors.len()), (sexp, 2));
}

#[test]
fn an_ambiguous_input_gets_a_tree_and_its_error() {
    let parser = parser(r#"#![engine(pda)] pub E = E "+" E | "n";"#);
    let (tree, errors) = parser.parse_recovering("n+n+n");
    assert_eq!((errors.len(), errors[0].kind(), tree.has_errors()), (1, ErrorKind::Ambiguous, false));
    assert_eq!(tree.node_count(), 5);
}

#[test]
fn recovery_stops_at_its_limit_and_keeps_the_rest() {
    let input = format!("[{}0]", "1, 2, 3, , ".repeat(50));
    let parser = parser(&format!("#![limit(recovery_errors = 5)] {JSON}"));
    let (tree, errors) = parser.parse_recovering(input.as_str());
    check_coherent(&tree);
    assert_eq!((errors.len(), errors[5].kind()), (6, ErrorKind::Limit));
    assert!(tree.tokens().any(|token| token.is_error() && token.text().ends_with("0]")));
}

#[test]
fn what_cannot_be_mended_is_one_error_node() {
    let limited = parser(&format!("#![limit(parse_depth = 4)] {JSON}"));
    for input in ["[[[[[[1]]]]]]", "[@, [[[[[1]]]]]]"] {
        let (tree, errors) = limited.parse_recovering(input);
        check_coherent(&tree);
        assert!(tree.root().is_error() && errors.last().unwrap().kind() == ErrorKind::Limit, "{tree}");
    }
}

#[test]
fn a_deep_input_is_closed() {
    let (parser, input) = (parser(JSON), "[{\"a\":".repeat(5_000));
    let (tree, errors) = parser.parse_recovering(input.as_str());
    assert_eq!((errors.len(), tree.tokens().filter(|token| token.is_missing()).count()), (1, 10_001));
    // Every node ends in missing tokens, which its span leaves out.
    let mut rules = tree.root().descendants().filter(|node| !node.is_token());
    assert!(rules.all(|node| node.span().end == input.len()));
}

#[test]
fn any_input_gets_a_lossless_tree_of_a_sentence() {
    let mut mended = 0;
    for seed in 0..60 {
        let (grammar, mut rng) = (decorated(seed), Rng::new(seed));
        for parser in on_two_engines(&grammar, seed) {
            let is_empty = parser.recognize("").is_err_and(|error| error.expected().is_empty());
            for _ in 0..4 {
                let input: String =
                    (0..rng.below(9)).map(|_| *rng.pick(&['a', 'a', 'b', 'b', ' ', '?'])).collect();
                let context = format!("{input:?} on {:?} of\n{grammar}", parser.engine());
                let (tree, errors) = parser.parse_recovering(input.as_str());
                check_coherent(&tree);
                match parser.parse_tree(input.as_str()) {
                    Ok(valid) => assert!(tree == valid && errors.is_empty(), "{context}"),
                    Err(error) => assert_eq!(errors[0], error, "{context}"),
                }
                assert_eq!(tree.root().is_error(), is_empty, "{context}");
                let kept = tree.tokens().filter(|token| !token.is_skipped() && !token.is_error());
                let sentence: String = kept.map(|token| token.name().to_lowercase()).collect();
                assert_eq!(parser.recognize(sentence.as_str()).is_ok(), !is_empty, "{context}");
                mended += usize::from(tree.has_errors());
            }
        }
    }
    assert!(mended >= 369, "{mended}");
}

#[test]
fn of_equal_repairs_the_one_that_ends_most_wins() {
    let grammar = r#"skip WS = " "; token N = r"[a-z]"; precedence { right "="; left "*"; }
        pub Block = Statement*; #[transparent] E = E "*" E | E "=" E | N; Statement = E ";";"#;
    let parser = Interpreter::new(grammar).unwrap();
    assert_eq!(
        parser.parse_recovering("a = b c = d;").0.to_string(),
        r#"(Block (Statement "a" "=" "b" (MISSING ";")) (Statement "c" "=" "d" ";"))"#
    );
}
