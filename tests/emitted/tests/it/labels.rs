//! Positions, the spans of symbols, and tuples of labels. `repaired_random` tries positions on random grammars.

use crate::in_both_shapes;

#[test]
fn positions_leave_out_the_skipped_text() {
    in_both_shapes!(labels = labels_direct | labels_tables, {
        assert_eq!(labels::parse("let  a  =  b ;"), Ok([5..6, 8..9, 11..12]));
        assert_eq!(labels::parse("let  a  =  ;"), Ok([5..6, 8..9, 9..9]));
        assert_eq!(labels::items::parse("a ,  b,"), Ok(vec![(0, "a", 1), (5, "b", 6)]));
    });
}

#[test]
fn an_indent_and_a_dedent_have_no_position() {
    in_both_shapes!(labels = labels_direct | labels_tables, {
        let input = "a:\n  b\n\nc\n";
        assert_eq!(labels::header::parse(input), Ok((5, 5..7)));
        assert_eq!(labels::header::parse_repaired(input), (Some((5, 5..7)), vec![]));
        assert_eq!(labels::header::parse_repaired("a:\n  b\n\nc c\n").0, Some((5, 5..7)));
    });
}

#[test]
fn an_inlined_empty_alternative_lies_after_the_token_before_it() {
    in_both_shapes!(labels = labels_direct | labels_tables, {
        assert_eq!(labels::marked::parse("a   !"), Ok(1));
    });
}

#[test]
fn tuples_of_labels_take_values_apart() {
    in_both_shapes!(labels = labels_direct | labels_tables, {
        assert_eq!(labels::tuples::parse("a b (c)"), Ok(vec!["a", "b", "", "c"]));
    });
}
