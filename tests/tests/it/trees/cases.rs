//! The trees, spans and expected tokens of the worked examples, on every engine.

use keller_runtime::error::Expected;
use keller_tests::cases;

use super::{check_coherent, on_every_engine};

#[test]
fn every_engine_gives_the_trees_spans_and_expected_tokens_of_the_cases() {
    let mut checked = 0;
    for case in cases::all() {
        if case.sexp.is_empty() && case.expected.is_empty() && case.span_of_x.is_empty() {
            continue;
        }
        let parsers = on_every_engine(&case.grammar);
        assert!(parsers.len() >= 3, "{}", case.name);
        for parser in parsers {
            let context = format!("{} on {:?}", case.name, parser.engine());
            for (input, sexp) in &case.sexp {
                let tree = parser.parse_tree(input.as_str()).unwrap();
                assert_eq!(&tree.to_string(), sexp, "{context}");
                check_coherent(&tree);
            }
            for (input, span) in &case.span_of_x {
                let tree = parser.parse_tree(input.as_str()).unwrap();
                let node = tree.root().descendants().find(|node| node.name() == "X").unwrap();
                assert_eq!(&node.span(), span, "{context}");
            }
            for (input, expected) in &case.expected {
                let error = parser.recognize(input.as_str()).unwrap_err();
                assert_eq!(
                    &error.expected().iter().map(Expected::name).collect::<Vec<_>>(),
                    expected,
                    "{context}"
                );
                assert_eq!(parser.parse_tree(input.as_str()).unwrap_err(), error, "{context}");
            }
            checked += 1;
        }
    }
    assert!(checked >= 27, "{checked}");
}
