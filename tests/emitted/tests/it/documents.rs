//! The documents of emitted parsers, whose scanners and scan functions read ahead in their own ways.

use keller_emitted_tests::parsers::{PARSERS, bytes_direct, scanned_direct};
use keller_runtime::{Document, Error, Tree};
use keller_tests::editing::{Tally, check_edits};
use keller_tests::random::Rng;

use crate::differential::samples;

fn edit(document: Document, parse: fn(&str) -> (Tree<'_>, Vec<Error>), count: usize, tally: &mut Tally) {
    let parse = |text: &str, check: &mut dyn FnMut(Tree, _)| {
        let (tree, errors) = parse(text);
        check(tree, errors);
    };
    check_edits(document, parse, (count, &mut Rng::new(5)), tally);
}

#[test]
fn an_edited_document_equals_a_fresh_parse() {
    let mut tally = Tally::default();
    for parser in PARSERS {
        let Some((parse_document, parse_recovering)) = parser.parse_document.zip(parser.parse_recovering)
        else {
            continue;
        };
        for sample in samples(parser) {
            edit(parse_document(format!("{sample}\n").repeat(8)), parse_recovering, 20, &mut tally);
        }
    }
    assert!(tally.incremental >= 25, "{tally:?}");
}

#[test]
fn a_scan_function_may_have_read_any_text_after_its_token() {
    let document = scanned_direct::parse_document(["3:a,b", "12:1:x,1:y,1:z,", "0:"].repeat(12).join(","));
    assert!(document.errors().is_empty());
    edit(document, scanned_direct::parse_recovering, 100, &mut Tally::default());
}

#[test]
fn a_grammar_over_bytes_has_documents_of_bytes() {
    let mut document = bytes_direct::parse_document(b"\x89K\x80a\xFF".to_vec());
    assert_eq!(document.edit(3..4, b"\xFF\x80\xC3"), Ok(2..7));
    assert_eq!(document.tree(), bytes_direct::parse_tree(b"\x89K\x80\xFF\x80\xC3\xFF").unwrap());
}
