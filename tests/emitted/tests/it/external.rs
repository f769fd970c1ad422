//! Tokens from the caller's lexer.

use keller_emitted_tests::support::Token::{Comma, Name, Number, Sign};

use crate::in_both_shapes;

#[test]
fn any_iterator_of_tokens_is_parsed() {
    in_both_shapes!(external = external_direct | external_tables, {
        let tokens = || [Name("a"), Sign('='), Sign('-'), Number(1), Comma, Name("b"), Sign('='), Number(2)];
        assert_eq!(external::parse(tokens()).unwrap(), [("a", -1), ("b", 2)]);
        assert!(external::recognize(tokens().map(Ok::<_, ()>)).is_ok());
        let error = external::parse([Name("a"), Sign('='), Comma]).unwrap_err();
        assert_eq!(error.span(), 2..3);
        assert_eq!(error.expected().iter().map(|token| token.name()).collect::<Vec<_>>(), ["NUMBER", "-"]);
        assert_eq!(external::recognize([Name("a"), Sign('?')]).unwrap_err().span(), 1..2);
    });
}

#[test]
fn spans_and_the_lexers_errors_reach_the_caller() {
    in_both_shapes!(external = external_direct | external_tables, {
        let error = external::parse([(Ok(Name("a")), 0..1), (Err("stray byte"), 4..5)]).unwrap_err();
        assert_eq!(error.span(), 4..5);
        assert!(error.to_string().contains("stray byte"), "{error}");
        let tree = external::parse_tree(" a = 1 ", [(1, Name("a"), 2), (3, Sign('='), 4), (5, Number(1), 6)])
            .unwrap();
        assert_eq!(tree.to_string(), r#"(Bindings (Binding "a" "=" (Value "1")))"#);
        let (_, errors) = external::parse_recovering("a 1", [(Name("a"), 0..1), (Number(1), 2..3)]);
        assert_eq!(errors.iter().map(|error| error.column()).collect::<Vec<_>>(), [3]);
    });
}

#[test]
fn spans_that_do_not_fit_the_text_make_no_panic() {
    in_both_shapes!(external = external_direct | external_tables, {
        let tree =
            external::parse_tree("é=1", [(0, Name("é"), 1), (0, Sign('='), 3), (9, Number(1), 4)]).unwrap();
        assert_eq!(tree.to_string(), r#"(Bindings (Binding "é" "=" (Value NUMBER)))"#);
    });
}

#[test]
fn the_enum_of_tokens_is_generated_if_none_is_named() {
    in_both_shapes!(enumerated = enumerated_direct | enumerated_tables, {
        use enumerated::Token;
        assert_eq!(
            enumerated::parse([Token::Self_, Token::Self2, Token::Plus, Token::Number(4)]).unwrap(),
            4
        );
    });
}
