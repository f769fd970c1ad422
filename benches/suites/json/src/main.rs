//! JSON, side by side. Takes files as arguments, or else runs on the five of `harness::inputs::json`.

mod peers;
mod value;

use std::hint::black_box;
use std::path::PathBuf;

use harness::{Race, Times, inputs, summary, usage};
use peers::lalrpop::{ascent, tables};

keller_runtime::include_grammar!(mod json);

#[global_allocator]
static ALLOCATOR: harness::Counting = harness::Counting;

type Contest = (&'static str, fn(&str) -> Times, &'static [&'static str]);

const CONTESTS: [Contest; 4] = [
    ("recognize", recognize, &["serde_json", "simd-json tape", "LALRPOP tables", "LALRPOP ascent"]),
    ("stream", stream, &["recognize"]),
    ("parse", parse, &["LALRPOP tables", "LALRPOP ascent", "winnow", "peg"]),
    ("parse_tree", parse_tree, &["tree-sitter", "pest"]),
];

fn main() {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        paths = inputs::json();
    }
    let read = |path: &PathBuf| {
        (path.file_name().unwrap().display().to_string(), std::fs::read_to_string(path).unwrap())
    };
    let files: Vec<_> = paths.iter().map(read).collect();
    for (work, race, peers) in CONTESTS {
        let times = files.iter().map(|(name, text)| {
            let times = race(text);
            times.print(&format!("{work}, {name}"), Some(text.len()));
            times
        });
        let times: Vec<_> = times.collect();
        for peer in peers {
            let leads: Vec<_> = times.iter().map(|times| times.lead_over(peer)).collect();
            println!("=> {work} against {peer}: {}, each {leads:.2?}", summary(&leads));
        }
    }
    small_input();
    for (name, text) in &files {
        println!("=> recognize, {name}: {} allocations", usage(|| json::recognize(text)).allocations);
    }
}

fn recognize(text: &str) -> Times {
    let serde = || serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    // simd-json rewrites its input, so it needs a copy; the copy's memory and its own are reused.
    let (mut copy, mut buffers) = (text.as_bytes().to_vec(), simd_json::Buffers::new(text.len()));
    let mut tape = Some(simd_json::Tape::null());
    let mut simd = move || {
        copy.copy_from_slice(text.as_bytes());
        let mut filled = tape.take().unwrap().reset();
        let is_valid = simd_json::fill_tape(&mut copy, &mut buffers, &mut filled).is_ok();
        tape = Some(filled.reset());
        is_valid
    };
    assert!(
        json::recognize(text).is_ok()
            && serde()
            && simd()
            && tables::recognize(text)
            && ascent::recognize(text)
    );
    Race::default()
        .with("Keller", || json::recognize(text))
        .with("serde_json", serde)
        .with("simd-json tape", simd)
        .with("LALRPOP tables", || tables::recognize(text))
        .with("LALRPOP ascent", || ascent::recognize(text))
        .run(100)
}

fn stream(text: &str) -> Times {
    let in_pieces = || {
        let mut stream = json::stream();
        text.as_bytes().chunks(64 << 10).try_for_each(|piece| stream.feed(piece))?;
        stream.finish()
    };
    assert!(in_pieces().is_ok());
    Race::default().with("Keller", in_pieces).with("recognize", || json::recognize(text)).run(100)
}

fn parse(text: &str) -> Times {
    let expected = Some(json::parse(text).unwrap());
    for parse in [tables::parse, ascent::parse, peers::winnow::parse, peers::peg::parse] {
        assert!(parse(text) == expected);
    }
    drop(expected);
    Race::default()
        .with("Keller", || json::parse(text))
        .with("LALRPOP tables", || tables::parse(text))
        .with("LALRPOP ascent", || ascent::parse(text))
        .with("winnow", || peers::winnow::parse(text))
        .with("peg", || peers::peg::parse(text))
        .run(40)
}

fn parse_tree(text: &str) -> Times {
    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_json::LANGUAGE.into()).unwrap();
    assert!(!sitter.parse(text, None).unwrap().root_node().has_error());
    assert!(json::parse_tree(text).is_ok() && peers::pest::parse(text).is_some());
    Race::default()
        .with("Keller", || json::parse_tree(text))
        .with("tree-sitter", || sitter.parse(text, None))
        .with("pest", || peers::pest::parse(text))
        .run(8)
}

fn small_input() {
    const INPUT: &str = r#"{"id":7,"ok":[true]}"#;
    fn many<T>(parse: impl Fn(&'static str) -> T) -> impl FnMut() {
        move || (0..10_000).for_each(|_| drop(black_box(parse(black_box(INPUT)))))
    }
    let recognizers = Race::default().with("Keller", many(json::recognize));
    let recognizers = recognizers
        .with("LALRPOP tables", many(tables::recognize))
        .with("LALRPOP ascent", many(ascent::recognize));
    let parsers = Race::default().with("Keller", many(json::parse));
    let parsers =
        parsers.with("LALRPOP tables", many(tables::parse)).with("LALRPOP ascent", many(ascent::parse));
    for (work, race) in [("recognize", recognizers), ("parse", parsers)] {
        race.run(50).print(&format!("{work}, 10,000 calls on {} bytes", INPUT.len()), None);
    }
}
