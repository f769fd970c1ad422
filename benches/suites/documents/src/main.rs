//! Typing into a large file: `Document::edit` beside tree-sitter's incremental parse, and beside a fresh parse.
//!
//! `documents [EDITS]` sets the number of timed edits.

mod typing;

use std::time::Instant;

use harness::{Counting, Race, inputs, usage};
use keller_example_lua::lua;
use keller_example_python::python;
use keller_runtime::document::{ColumnUnit, Lines};
use keller_runtime::{Document, Error, Tree};
use tree_sitter::{InputEdit, Parser, Point};
use typing::Edit;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const LENGTHS: [usize; 2] = [100_000, 1_000_000];
const EDITS: usize = 3000;
/// The edits are made this many times over, and each edit's best time counts.
const ROUNDS: usize = 3;
/// Memory is measured over this many edits.
const MANY_EDITS: usize = 100_000;

struct Language {
    name: &'static str,
    files: Vec<String>,
    parse_document: fn(String) -> Document,
    parse_recovering: fn(&str) -> (Tree<'_>, Vec<Error>),
    sitter: tree_sitter::Language,
}

fn main() {
    let count = std::env::args().nth(1).map_or(EDITS, |count| count.parse().expect("a number of edits"));
    let lua = Language {
        name: "Lua",
        files: inputs::lua_blocks(),
        parse_document: lua::parse_document,
        parse_recovering: lua::parse_recovering,
        sitter: tree_sitter_lua::LANGUAGE.into(),
    };
    let python = Language {
        name: "Python",
        files: inputs::python(),
        parse_document: python::parse_document,
        parse_recovering: python::parse_recovering,
        sitter: tree_sitter_python::LANGUAGE.into(),
    };
    for language in [lua, python] {
        let mut sitter = Parser::new();
        sitter.set_language(&language.sitter).unwrap();
        let texts = LENGTHS.map(|length| {
            inputs::joined(&language.files, length, |file| {
                (language.parse_recovering)(file).1.is_empty()
                    && !sitter.parse(file, None).unwrap().root_node().has_error()
            })
        });
        texts.iter().for_each(|text| measure_time(&language, &mut sitter, text, count));
        measure_memory(&language, &texts[0], MANY_EDITS * count / EDITS);
    }
}

fn measure_time(language: &Language, sitter: &mut Parser, text: &str, count: usize) {
    let mut document = (language.parse_document)(text.to_owned());
    let (edits, mut invalid) = (typing::edits(&document.tree(), count), 0);
    for (index, edit) in edits.iter().enumerate() {
        document.edit(edit.range.clone(), &edit.text).unwrap();
        invalid += usize::from(!document.errors().is_empty());
        if index % 50 == 0 {
            let (tree, errors) = (language.parse_recovering)(document.text());
            assert!(tree == document.tree() && errors == document.errors(), "edit {index} differs");
        }
    }
    let (mut ours, mut theirs) = (vec![f64::INFINITY; edits.len()], vec![f64::INFINITY; edits.len()]);
    for _ in 0..ROUNDS {
        for (edit, best) in edits.iter().zip(&mut ours) {
            keep_best(best, || document.edit(edit.range.clone(), &edit.text).unwrap());
        }
        type_with_sitter(sitter, text.to_owned(), &edits, &mut theirs);
    }
    let race = Race::default().with("fresh", || (language.parse_recovering)(text));
    let times = race.with("document", || (language.parse_document)(text.to_owned())).run(10);
    let (fresh, first) = (times.seconds("fresh") * 1e3, times.seconds("document") * 1e3);

    let (name, length, percent) = (language.name, text.len(), 100 * invalid / edits.len());
    println!("{name}, {length} bytes: {} edits, of which {percent}% leave an error", edits.len());
    println!("  `parse_recovering` takes {fresh:.3} ms, and `parse_document` {first:.3} ms");
    for (title, percent) in
        [("median", 50), ("90th percentile", 90), ("99th percentile", 99), ("slowest", 100)]
    {
        let (ours, theirs) = (percentile(&mut ours, percent) * 1e3, percentile(&mut theirs, percent) * 1e3);
        println!(
            "  {title:16} {ours:8.3} ms: {:6.2}x quicker than tree-sitter's {theirs:8.3} ms, {:6.1}x than a fresh parse",
            theirs / ours,
            fresh / ours
        );
    }
}

/// Times tree-sitter on each of `edits`. Finding the lines and columns that it needs is left out of its time.
fn type_with_sitter(sitter: &mut Parser, mut text: String, edits: &[Edit], times: &mut [f64]) {
    let (mut tree, mut lines) = (sitter.parse(&text, None).unwrap(), Lines::new(text.as_str()));
    let point = |lines: &Lines, text: &str, offset| {
        let at = lines.line_column(text, offset, ColumnUnit::Utf8).unwrap();
        Point::new(at.line, at.column)
    };
    for (Edit { range, text: new }, best) in edits.iter().zip(times) {
        let (start_byte, old_end_byte, new_end_byte) = (range.start, range.end, range.start + new.len());
        let [start_position, old_end_position] =
            [start_byte, old_end_byte].map(|at| point(&lines, &text, at));
        text.replace_range(range.clone(), new);
        lines.edit(text.as_str(), range.clone(), new.len());
        let new_end_position = point(&lines, &text, new_end_byte);
        let edit = InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position,
            old_end_position,
            new_end_position,
        };
        keep_best(best, || {
            tree.edit(&edit);
            tree = sitter.parse(&text, Some(&tree)).unwrap();
        });
    }
}

/// Prints the memory that a document holds when it is new, and after ever more edits up to `count`.
fn measure_memory(language: &Language, text: &str, count: usize) {
    let held = [0, count / 100, count / 10, count].map(|count| {
        let edits = typing::edits(&(language.parse_recovering)(text).0, count);
        let edited = || {
            let mut document = (language.parse_document)(text.to_owned());
            edits.iter().for_each(|edit| drop(document.edit(edit.range.clone(), &edit.text)));
            document
        };
        format!("{} kB after {} edits", usage(edited).held / 1000, edits.len())
    });
    println!("{}, {} bytes: a document holds {}", language.name, text.len(), held.join(", "));
}

fn keep_best<T>(best: &mut f64, work: impl FnOnce() -> T) {
    let start = Instant::now();
    std::hint::black_box(work());
    *best = best.min(start.elapsed().as_secs_f64());
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) * percent / 100]
}
