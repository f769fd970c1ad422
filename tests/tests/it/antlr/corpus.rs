//! Grammars of grammars-v4, against the verdicts and trees that ANTLR gives on their examples.

use std::fs;
use std::path::Path;

use keller_generator::import::{self, Notation};
use keller_generator::options::Options;
use keller_generator::source::Source;
use keller_tests::corpus;

use super::{outline, parser, text};

/// An unoptimised run takes every fourth grammar, unless its translation has more than this many bytes.
const MAX_SAMPLED_SIZE: usize = 20_000;

#[test]
#[ignore = "needs the corpus"]
fn corpus_grammars_give_the_verdicts_and_trees_of_antlr() {
    let root = corpus::folder("antlr");
    let (mut files, mut differences) = (0, Vec::new());
    for (number, row) in fs::read_to_string(root.join("index.tsv")).unwrap().lines().enumerate() {
        let [folder, grammar, start] = fields(row);
        let (folder, options) = (root.join(folder), Options::new().start(start));
        let path = folder.join(grammar);
        let source = Source::decode(path.to_str().unwrap(), fs::read(&path).unwrap()).unwrap();
        if cfg!(debug_assertions) && number % 4 != 0 {
            continue;
        }
        let translation =
            import::import_files(source, Notation::Antlr, &options, &mut |path: &Path| fs::read(path));
        if cfg!(debug_assertions) && text(&translation).len() > MAX_SAMPLED_SIZE {
            continue;
        }
        let parser = parser(&translation);
        for row in fs::read_to_string(folder.join("expected.tsv")).unwrap().lines() {
            let [name, verdict, expected] = fields(row);
            let input = fs::read_to_string(folder.join("examples").join(name)).unwrap();
            let found = parser.parse_tree(&*input).map(|tree| outline(tree.root(), |_| ".".to_owned()));
            if found.ok().as_deref() != (verdict == "accept").then_some(expected) {
                differences.push(format!("{}: {name}", path.display()));
            }
            files += 1;
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
    assert!(files >= if cfg!(debug_assertions) { 100 } else { 621 }, "only {files} files");
}

fn fields(row: &str) -> [&str; 3] {
    row.split('\t').collect::<Vec<_>>().try_into().unwrap()
}
