//! What a stream does beyond the short inputs of the differential test.

use keller_runtime::{Error, ErrorKind};

use crate::compare::fed;
use crate::in_both_shapes;

fn place(error: Error) -> (usize, usize, usize) {
    (error.span().start, error.line(), error.column())
}

#[test]
fn positions_hold_after_tokens_that_are_too_long_to_keep() {
    let (text, gap, digits) = ("é\\n€x".repeat(20_000), " \n\t".repeat(30_000), "7".repeat(90_000));
    let inputs = [
        format!("[\"{text}\",{gap}{digits}.{digits}]"),
        format!("[\"{text}\",{gap}\"{text}\" 1]"),
        format!("\u{feff}{gap}[{digits}.]"),
        format!("[{digits}."),
        format!("[\n \"{text}\\q{text}\"]"),
        format!("[\"{text}"),
    ];
    in_both_shapes!(json = json_direct | json_tables, {
        for (input, size) in inputs.iter().flat_map(|input| [777, 50_000].map(|size| (input, size))) {
            let pieces: Vec<_> = input.as_bytes().chunks(size).collect();
            assert_eq!(fed(json::stream(), &pieces).map_err(place), json::recognize(input).map_err(place));
        }
    });
}

#[test]
fn a_line_break_counts_even_in_a_comment_that_is_too_long_to_keep() {
    let filler = "x".repeat(60_000);
    in_both_shapes!(gaps = gaps_direct | gaps_tables, {
        for (middle, is_valid) in [("\n", true), ("\u{2028}", true), ("", false)] {
            let input = format!("a++ /*{filler}{middle}{filler}*/ b");
            let pieces: Vec<_> = input.as_bytes().chunks(777).collect();
            assert_eq!(fed(gaps::stream(), &pieces).is_ok(), is_valid);
        }
    });
}

#[test]
fn bytes_that_are_not_utf8_are_an_error_wherever_the_cut_is() {
    let cases: [(&[u8], _, _); 3] = [
        (b"[\n\"\xC3\xA9\xE2\x82\"]", ErrorKind::Encoding, (5, 2, 3)),
        (b"\"\xF0\x9F\x98", ErrorKind::Encoding, (1, 1, 2)),
        (b"[1 2 \xFF", ErrorKind::UnexpectedToken, (3, 1, 4)),
    ];
    in_both_shapes!(json = json_direct | json_tables, {
        for (input, kind, expected) in cases {
            for cut in 0..=input.len() {
                let error = fed(json::stream(), &[&input[..cut], &input[cut..]]).unwrap_err();
                assert_eq!((error.kind(), place(error)), (kind, expected));
            }
        }
    });
}

#[test]
fn a_deep_stream_can_move_between_threads() {
    in_both_shapes!(json = json_direct | json_tables, {
        let mut stream = json::stream();
        (0..1000).for_each(|_| stream.feed(b"[{\"a\":").unwrap());
        let rest = move || fed(stream, &[b"0", "}]".repeat(999).as_bytes(), b"}}"]);
        assert_eq!(std::thread::spawn(rest).join().unwrap().map_err(place), Err((8000, 1, 8001)));
    });
}

#[test]
fn indented_text_is_judged_as_it_comes() {
    let (block, gap) = ("if a:\n  if:\n    x\n  else:\n    <é\n>\n".repeat(3000), " ".repeat(20_000));
    in_both_shapes!(outline = outline_direct | outline_tables, {
        for ending in [format!("if:\n{gap}x\n{gap}x\n"), format!("if:\n{gap} x\n{gap}x\n")] {
            let input = format!("\u{feff}{block}{ending}{block}");
            let (expected, mut stream) = (outline::recognize(&input).map_err(place), outline::stream());
            let early = input.as_bytes().chunks(777).try_for_each(|piece| stream.feed(piece));
            assert_eq!((early.map_err(place), stream.finish().map_err(place)), (expected, expected));
            assert_eq!(expected.is_ok(), !ending.contains(&format!("{gap} ")));
        }
    });
}

#[test]
fn line_ends_characters_and_closers_may_be_cut_anywhere() {
    let long = format!("{}\r)", "é\r\r\n\n".repeat(3));
    let inputs = [
        "a\r\nb\r\r\n\r)",
        "a\r\n(\r",
        &long,
        "ééé中中中𝐚𝐚𝐚 €",
        "<<É\r\nÉ\r\n<<A\nAB\nA",
        "<<A\nA)",
        "<<A\nA\r)",
    ];
    in_both_shapes!(documents = documents_direct | documents_tables, {
        assert_eq!(documents::recognize(inputs[0]).map_err(place), Err((8, 5, 1)));
        assert_eq!(documents::recognize(inputs[4]), Ok(()));
        for (input, size) in inputs.iter().flat_map(|input| (1..6).map(move |size| (input, size))) {
            let pieces: Vec<_> = input.as_bytes().chunks(size).collect();
            assert_eq!(
                fed(documents::stream(), &pieces).map_err(place),
                documents::recognize(input).map_err(place)
            );
        }
        // The views of unreached rules still compile.
        let tree = documents::parse_tree("a").unwrap();
        assert!(
            documents::nodes::First::cast(tree.root()).map(|first| (first.name(), first.second())).is_none()
        );
    });
}

#[test]
fn a_stream_gives_the_messages_of_the_grammar() {
    let message = |stream, input: &str| {
        fed(stream, &input.as_bytes().chunks(3).collect::<Vec<_>>()).unwrap_err().message().to_owned()
    };
    in_both_shapes!(worded = worded_direct | worded_tables, {
        let input = format!("{}const ;", "let a; ".repeat(5000));
        assert_eq!(message(worded::stream(), &input), "a `const` needs a name");
        assert_eq!(worded::recognize(&input).unwrap_err().message(), "a `const` needs a name");
        assert_eq!(message(worded::stream(), "const a; let b"), "a `let` ends with `;`");
    });
    in_both_shapes!(nested = worded_nested_direct | worded_nested_tables, {
        assert_eq!(message(nested::stream(), "(a, ((b), c,))"), "no comma may trail");
        assert_eq!(message(nested::stream(), "(a, (b) (c))"), "a comma is missing");
    });
}
