//! The values that actions make, in both shapes.

use std::error::Error as _;
use std::num::ParseIntError;

use keller_emitted_tests::support::Log;

/// Runs the block once with each shape of the grammar as `$name`.
#[macro_export]
macro_rules! in_both_shapes {
    ($name:ident = $direct:ident | $tables:ident, $body:block) => {{
        {
            use keller_emitted_tests::parsers::$direct as $name;
            $body
        }
        {
            use keller_emitted_tests::parsers::$tables as $name;
            $body
        }
    }};
}

#[test]
fn precedence_shapes_the_value() {
    in_both_shapes!(calculator = calculator_direct | calculator_tables, {
        assert_eq!(calculator::parse("1 + 2 * -(3 - 5) - 8 / 2 / 2").unwrap(), 3);
    });
}

#[test]
fn a_failed_action_is_the_source_of_an_error_at_its_span() {
    in_both_shapes!(calculator = calculator_direct | calculator_tables, {
        let error = calculator::parse("1 +\n (4) / (2 - 2)  + 3").unwrap_err();
        assert_eq!((error.span(), error.line(), error.column()), (5..18, 2, 2));
        assert_eq!(error.source().unwrap().to_string(), "division by zero");
        let error = calculator::parse("1 + 99999999999999999999").unwrap_err();
        assert_eq!(error.span(), 4..24);
        assert!(error.source().unwrap().is::<ParseIntError>());
    });
}

#[test]
fn repetitions_options_and_templates_have_values() {
    in_both_shapes!(values = values_direct | values_tables, {
        let mut numbers = Vec::new();
        let log = &mut Log(&mut numbers);
        let lists = values::lists::parse("[1, 2,] [] [3] | 4 5", log).unwrap();
        assert_eq!(lists, (vec![vec![1, 2], vec![], vec![3]], vec![4, 5]));
        assert_eq!(values::options::parse("b", log).unwrap(), (None, "b", None));
        assert_eq!(values::options::parse("a b = 6 c", log).unwrap(), (Some("a"), "b", Some((6, "c"))));
        assert_eq!(
            values::pairs::parse("a: 7 ; b:  88", log).unwrap(),
            [("a", (7, 3..4)), ("b", (88, 11..13))]
        );
        assert_eq!(values::counted::parse("9 10 11", log).unwrap(), [9, 10, 11]);
        assert_eq!(["<>", "()"].map(|input| values::ignored::parse(input, log).unwrap()), [1, 2]);
        assert_eq!(values::texts::parse(" / a . b  / /! ", log).unwrap(), ["/ a . b", "/", "/!"]);
        assert_eq!(numbers, [1, 2, 3, 4, 5, 6, 7, 88, 9, 10, 11]);
    });
}

#[test]
fn actions_run_on_the_tree_that_the_caller_chooses() {
    in_both_shapes!(ambiguous = ambiguous_direct | ambiguous_tables, {
        assert_eq!(*ambiguous::parse("8-4").unwrap(), 4);
        assert!(ambiguous::parse("8-4-2").unwrap_err().readings().is_some());
        let forest = ambiguous::parse_forest("8-4-2-1").unwrap();
        assert_eq!(forest.count(), 5);
        assert!(ambiguous::evaluate(&forest).is_err());
        let first_child =
            |reading: &keller_runtime::forest::Reading| reading.children().next().unwrap().span().len();
        let to_the_left = forest.choose(|node| node.readings().max_by_key(first_child));
        let to_the_right = forest.choose(|node| node.readings().min_by_key(first_child));
        assert_eq!(*ambiguous::evaluate(&to_the_left).unwrap(), 1);
        assert_eq!(*ambiguous::evaluate(&to_the_right).unwrap(), 5);
    });
}

#[test]
fn a_dedent_does_not_stretch_a_span() {
    in_both_shapes!(blocks = blocks_direct | blocks_tables, {
        assert_eq!(blocks::parse("a\n  b\n    c\n\n  d\n\ne  ").unwrap(), ["a\n  b\n    c\n\n  d\n", "e"]);
    });
}

#[test]
fn bytes_and_scanned_tokens_have_their_text() {
    in_both_shapes!(bytes = bytes_direct | bytes_tables, {
        let chunks = bytes::parse(b"\x89K\x80\xFF\x80\0\xFE\xFF").unwrap();
        assert_eq!(chunks, [&b"\x80\xFF"[..], b"\x80\0\xFE\xFF"]);
        assert_eq!(bytes::recognize(b"\x89K\x80\xFF\xFF").unwrap_err().span().start, 4);
    });
    in_both_shapes!(scanned = scanned_direct | scanned_tables, {
        assert_eq!(scanned::parse("3:a,b,0:").unwrap(), ["3:a,b", "0:"]);
        assert_eq!(scanned::parse("1:a,9:b").unwrap_err().span().start, 4);
    });
}

#[test]
fn no_generated_name_shadows_the_authors() {
    in_both_shapes!(hostile = hostile_direct | hostile_tables, {
        assert_eq!(hostile::parse(r#"self */ "); panic!(" ``` \"#).unwrap(), 41);
        assert_eq!(hostile::core::parse("Self").unwrap(), 2);
        assert!(hostile::nodes_2::parse("Shift").is_ok());
    });
}

#[test]
fn actions_run_on_the_first_tree() {
    in_both_shapes!(first = first_direct | first_tables, {
        let batches = first::parse("if a if b 1 - 2 - 3 !; else - 4 ^ 5 ^ 6; 7 << 8 < 9; go 0;").unwrap();
        assert_eq!(batches, ["[ (if (if (((1-2)-3)!) (-(4^(5^6))))) ((7<<8)<9) ]", "[ 0 ]"]);
        let (batches, errors) = first::parse_repaired("1 + 300 * 2; 3 + ; 4;");
        assert_eq!((batches.unwrap().len(), errors.len()), (1, 2));
    });
}

#[test]
fn levels_of_alternatives_shape_the_value() {
    in_both_shapes!(operators = operators_direct | operators_tables, {
        assert_eq!(operators::parse("1 + 2 * -(3 - 5) - 8 / 2 2").unwrap(), 3);
    });
}
