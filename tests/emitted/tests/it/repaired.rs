//! `parse_repaired` on grammars that show each rule for missing values.

use keller_emitted_tests::support::Token::{Comma, Name, Number, Sign};
use keller_runtime::{Error, ErrorKind};

use crate::in_both_shapes;

/// The statements of the program `input` in one text, and the column of each error.
fn repaired(input: &str) -> (String, Vec<usize>) {
    let mut results = Vec::new();
    in_both_shapes!(program = repaired_direct | repaired_tables, {
        let (statements, errors) = program::parse_repaired(input);
        results.push((statements.unwrap().join("; "), errors.iter().map(Error::column).collect()));
    });
    assert_eq!(results[0], results[1]);
    results.remove(0)
}

#[test]
fn inserted_punctuation_harms_nothing() {
    assert_eq!(repaired("a = 1\nb = 2;\nc = [2, 3;"), ("a@2 1; b@8 2; c@15 [ 2 3 ]".to_owned(), vec![1, 10]));
    assert_eq!(repaired("a 1;"), ("a@1 1".to_owned(), vec![3]));
}

#[test]
fn a_fallback_stands_for_an_inserted_or_failed_value() {
    assert_eq!(repaired("a = ; b = 1 + 256;"), ("a@2 ?3..3; b@8 (1 + ?14..17)".to_owned(), vec![5, 15]));
    assert_eq!(repaired("a = -256;"), ("a@2 -0".to_owned(), vec![6]));
}

#[test]
fn a_malformed_token_has_no_value_but_keeps_its_span() {
    let (statements, columns) = repaired(r#"a = "x\q y"; b = "z";"#);
    assert_eq!((&statements[..], columns.len()), (r#"a@2 ?4..11; b@15 "z""#, 1));
}

#[test]
fn a_list_leaves_missing_items_out_but_keeps_its_least_length() {
    assert_eq!(repaired("a = [1, 256, 3,];"), ("a@2 [ 1 3 ]".to_owned(), vec![9]));
    assert_eq!(repaired("a = [256, 257];"), ("a@2 ?4..14".to_owned(), vec![6, 11]));
    assert_eq!(repaired("a = <1 256>;"), ("a@2 ?4..11".to_owned(), vec![8]));
    assert_eq!(repaired("a = 1; = 2; c = 3;"), ("a@2 1; c@14 3".to_owned(), vec![8]));
}

#[test]
fn failed_actions_and_syntax_errors_come_in_the_order_of_the_text() {
    in_both_shapes!(program = repaired_direct | repaired_tables, {
        let (_, errors) = program::parse_repaired("a = 256;\nb = ;\nc = 257;");
        let found: Vec<_> = errors.iter().map(|error| (error.line(), error.kind())).collect();
        assert_eq!(found, [(1, ErrorKind::Action), (2, ErrorKind::UnexpectedToken), (3, ErrorKind::Action)]);
        assert!(std::error::Error::source(&errors[2]).unwrap().is::<std::num::ParseIntError>());
    });
}

#[test]
fn many_failed_actions_take_linear_time() {
    let input = "a = 256;\n".repeat(50_000);
    let (statements, errors) = keller_emitted_tests::parsers::repaired_direct::parse_repaired(&input);
    assert_eq!((statements.unwrap().len(), errors.len(), errors[49_999].line()), (50_000, 50_000, 50_000));
}

#[test]
fn text_that_recovery_has_changed_is_missing() {
    in_both_shapes!(program = repaired_direct | repaired_tables, {
        let values = ["a . b", "a . b ;", "a .", "a ; . b"]
            .map(|input| program::parse_repaired::parse_repaired(input).0);
        assert_eq!(values, [Some("a . b"), Some("a . b"), None, None]);
    });
}

#[test]
fn an_external_lexers_values_stay_with_their_tokens() {
    in_both_shapes!(external = external_direct | external_tables, {
        let binding = |name, number| [Ok(Name(name)), Ok(Sign('=')), Ok(Number(number)), Ok(Comma)];
        let stray = [Ok(Sign('?')), Err("stray byte")];
        let no_value = [Ok(Name("c")), Ok(Sign('=')), Ok(Comma)];
        let tokens = binding("a", 1)
            .into_iter()
            .chain(stray)
            .chain(binding("b", 2))
            .chain(no_value)
            .chain(binding("d", 4));
        let (bindings, errors) = external::parse_repaired(tokens.take(16));
        assert_eq!(bindings.unwrap(), [("a", 1), ("b", 2), ("d", 4)]);
        assert_eq!([errors[0].span(), errors.last().unwrap().span()], [4..5, 12..13]);
    });
}

#[test]
fn the_authors_own_parse_repaired_comes_first() {
    use keller_emitted_tests::with_own_items;
    assert_eq!(with_own_items::parse_repaired(), 7);
    assert_eq!(with_own_items::parse_repaired::parse_repaired("a.b").0, Some("a.b"));
}
