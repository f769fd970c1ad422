//! `toml.keller` against toml-test.

use std::sync::LazyLock;

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::corpus;

use super::super::verdicts;
use super::{assert_one_lossless_tree, example};

static TOML: LazyLock<Interpreter> =
    LazyLock::new(|| example(include_str!("../../../../../examples/toml/src/toml.keller")));

#[test]
fn keys_and_values_are_told_apart_by_their_places() {
    assert_eq!(TOML.tree_engine(), Some(Engine::Dpda));
    let valid = [
        "true = true",
        "1.2 = 1.2",
        "1979-05-27 = 1979-05-27 07:32:00",
        "[[a]]\nb = [[1], [\n2,\n]]",
        "a = ''''b'''''",
    ];
    verdicts(
        &TOML,
        &valid,
        &["[ [a]]", "[a]]", "a = 1 b = 2", "a = {b = 1,}", "a = [,]", "a = 01", "a = truex"],
    );
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_toml_test() {
    let folder = corpus::folder("toml-test");
    let valid = corpus::files(&folder.join("valid"), &["toml"]);
    assert_eq!(valid.len(), 210);
    for path in valid {
        assert_one_lossless_tree(&TOML, &path, &std::fs::read_to_string(&path).unwrap());
    }
    let invalid = std::fs::read_to_string(folder.join("syntax-invalid.txt")).unwrap();
    assert_eq!(invalid.lines().count(), 399);
    for name in invalid.lines() {
        assert!(TOML.recognize(&*std::fs::read(folder.join(name)).unwrap()).is_err(), "{name} is accepted");
    }
}
