//! Nothing recurses on the input, and no token is scanned again and again.

use crate::in_both_shapes;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_million_nested_arrays_and_a_huge_token_need_little_stack() {
    on_a_small_stack(|| {
        let deep = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
        let long = format!("\"{}\"", "x".repeat(10_000_000));
        in_both_shapes!(json = json_direct | json_tables, {
            assert!(json::recognize(&deep).is_ok());
            assert!(json::recognize(&deep[..deep.len() - 1]).unwrap_err().is_incomplete());
            assert!(json::recognize(&long).is_ok());
        });
    });
}

#[test]
fn a_medium_grammar_and_its_values_need_little_stack() {
    on_a_small_stack(|| {
        let deep = format!("{}1{}", "-(".repeat(100_000), ")".repeat(100_000));
        in_both_shapes!(script = script_direct | script_tables, {
            assert_eq!(script::expr::parse_tree(&deep).unwrap().root().span(), 0..deep.len());
        });
        assert!(keller_emitted_tests::parsers::script_switched::expr::parse_tree(&deep).is_ok());
        in_both_shapes!(calculator = calculator_direct | calculator_tables, {
            assert_eq!(calculator::parse(&deep).unwrap(), 1);
        });
    });
}

/// A lexer that rescans would read half a million million bytes here.
#[test]
fn longest_match_does_not_rescan() {
    let input = "a".repeat(1_000_000);
    in_both_shapes!(rescan = rescan_direct | rescan_tables, {
        assert!(rescan::recognize(&input).is_ok());
        assert_eq!(rescan::tokens(&input).count(), 1_000_000);
    });
}
