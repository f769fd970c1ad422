//! Lua and Python on real files, against LALRPOP, logos and tree-sitter.
//!
//! `languages lua` and `languages python` run one half.

mod sitter;

use harness::{Counting, Race, inputs, usage};
use keller_example_lua::lua;
use keller_example_python::python;
use sitter::Sitter;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() {
    let wants = |language: &str| std::env::args().nth(1).is_none_or(|only| only == language);
    if wants("lua") {
        let files = inputs::lua();
        lua_verdicts(&files);
        lua_tokens(&files);
        trees("Lua", &files, tree_sitter_lua::LANGUAGE.into(), |text| {
            Some(lua::parse_tree(text).ok()?.node_count())
        });
    }
    if wants("python") {
        let nodes = |text: &str| Some(python::parse_tree(text).ok()?.node_count());
        trees("Python", &inputs::python(), tree_sitter_python::LANGUAGE.into(), nodes);
    }
}

type Recognizer = fn(&str) -> bool;

/// Each has logos as its lexer.
const LALRPOP: [(&str, Recognizer); 4] = [
    ("LALRPOP tables", lua_lalrpop::recognize),
    ("LALRPOP ascent", lua_lalrpop_tuned::ascent),
    ("LALRPOP tables, no precedence", lua_lalrpop_tuned::flat_tables),
    ("LALRPOP ascent, no precedence", lua_lalrpop_tuned::flat_ascent),
];

fn lua_verdicts(files: &[String]) {
    // Whole files, and halves of them, most of which are not Lua.
    for text in files.iter().flat_map(|text| [text.as_str(), text.get(..text.len() / 2).unwrap_or("")]) {
        for (name, recognize) in LALRPOP {
            assert_eq!(lua_keller::recognize(text), recognize(text), "{name} on {text}");
        }
    }
    let accepted = |recognize: Recognizer| files.iter().filter(|text| recognize(text)).count();
    let mut race = Race::default().with("keller", || accepted(lua_keller::recognize));
    for (name, recognize) in LALRPOP {
        race = race.with(name, move || accepted(recognize));
    }
    race.run(15).print("Lua: recognize (target: 2x)", Some(size(files)));
}

fn lua_tokens(files: &[String]) {
    let ours = |text| lua::tokens(text).filter(|token| !token.is_skipped());
    for text in files {
        assert!(
            ours(text).map(|token| token.span()).eq(lua_lalrpop::tokens(text).map(|(_, span)| span)),
            "{text}"
        );
    }
    // Both have to give each token's kind and span.
    let (our_name, their_name) = (lua::nodes::token::NAME, Ok(lua_lalrpop::Token::Name));
    let keller = |text| {
        ours(text).map(|token| usize::from(token.kind() == our_name) * token.span().len()).sum::<usize>()
    };
    let logos = |text| {
        lua_lalrpop::tokens(text)
            .map(|(kind, span)| usize::from(kind == their_name) * span.len())
            .sum::<usize>()
    };
    Race::default()
        .with("keller", || files.iter().map(|text| keller(text)).sum::<usize>())
        .with("logos", || files.iter().map(|text| logos(text)).sum::<usize>())
        .run(15)
        .print("Lua: tokens (target: 1.2x)", Some(size(files)));
}

/// Races on the files that both accept. `nodes` builds Keller's tree and counts its nodes.
fn trees(name: &str, all: &[String], language: tree_sitter::Language, nodes: fn(&str) -> Option<usize>) {
    let mut sitter = Sitter::new(&language);
    let files: Vec<String> =
        all.iter().filter(|text| nodes(text).is_some() && sitter.accepts(text)).cloned().collect();
    assert!(files.len() * 100 >= all.len() * 97, "both accept only {} of {} files", files.len(), all.len());
    Race::default()
        .with("keller", || files.iter().filter_map(|text| nodes(text)).count())
        .with("tree-sitter", || files.iter().filter(|text| sitter.accepts(text)).count())
        .run(3)
        .print(&format!("{name}: parse_tree on {} files (target: 8x)", files.len()), Some(size(&files)));

    let largest = files.iter().max_by_key(|text| text.len()).unwrap();
    let (ours, theirs) = (usage(|| nodes(largest)).peak, sitter.peak_memory(&language, largest));
    let (size, ours, theirs) = (largest.len() / 1000, ours / 1000, theirs / 1000);
    println!("  peak memory on the largest file, of {size} kB: keller {ours} kB, tree-sitter {theirs} kB");
}

fn size(files: &[String]) -> usize {
    files.iter().map(String::len).sum()
}
