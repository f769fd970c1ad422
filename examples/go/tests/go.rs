//! `go.keller` on the corners of the specification, and against `gofmt -e` on Go's own source.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use keller_example_go::go;
use keller_tests::corpus;
use keller_tests::damage::{self, Damage, Score};
use keller_tests::random::Rng;

/// Each is put after a package clause.
const VALID: &[&str] = &[
    "import (. \"a\"; _ `b`)\nimport ()",
    "const (a, b = iota, 1 << iota; c, d)",
    "var a, b int /* \n */ var c int",
    "type (A = B; C[P any, Q ~int | ~[]P,] struct { *p.D[P]; e, f [2]Q `tag`; G[P, Q] })",
    "type I interface { ~int | *T; m(a, b int, c ...T) (T, error); p.J[int] }",
    "var c chan<- chan<- <-chan int = (<-chan int)(<-chan int(nil))",
    "func (l *List[T]) Map(f func(T) T) func() (T) { return nil }",
    "func f() { if x := (T{1}); x == (T{}) {} else if []int{1}[0] > f(T{}) {} }",
    "func f() { for range c {}; for i := 0; ; i++ {}; for a[i], b = range x {}; for {} }",
    "func f() { switch x := 1; y := x.(type) { case nil, *T, []T: default: }; switch { case a: fallthrough } }",
    "func f() { select { case c <- 1: case v, ok := <-c: L: }; go (*T).m(nil, x...,); defer func() {}() }",
    "var x = [...]map[K]*V{0: {k: {}}, nil,}[1:2:3]",
    "var x = 0x_1.8p-1 + 0o17 + 0_7 + 09.5 + 089i + .5e+1_0 &^ '\\'' + '\\U0010FFFF' + \"\\377\\\"\"",
];

const INVALID: &[&str] = &[
    "var a, b",
    "func f()\n{}",
    "func f(a, b int, T) {}",
    "func f() { if x == T{} {} }",
    "func f() { if a {}\nelse {} }",
    "func f() { a.b := 1 }",
    "func f() { go x }",
    "func f() { for a, b, c := range x {} }",
    "var x = []int",
    "var x = f(a\n)",
    "var x = a[1::3]",
    "var x = 09",
    "var x = '\\400'",
    "var x = \"\\ud800\"",
    "var x int\nimport \"a\"",
];

fn file(declarations: &str) -> String {
    format!("package p\n{declarations}")
}

fn tree(declarations: &str) -> String {
    go::parse_tree(&file(declarations)).unwrap().to_string()
}

#[test]
fn the_corners_of_the_specification() {
    for text in VALID.iter().copied().map(file) {
        assert_eq!(go::parse_tree(&text).err(), None, "{text}");
    }
    for text in INVALID.iter().copied().map(file) {
        assert!(go::recognize(&text).is_err(), "{text}");
    }
}

#[test]
fn operators_group_by_precedence() {
    let expected = r#"(BinaryExpr (BinaryExpr "a" "-" (BinaryExpr (UnaryExpr "*" "b") "<<" "c")) "|" "d")"#;
    assert!(tree("var x = a - *b << c | d").contains(expected));
}

#[test]
fn brackets_after_a_type_name_are_an_array_if_they_can_be() {
    assert!(tree("type T[P *C] X").contains("(ArrayType"));
    assert!(tree("type T[P *C,] X").contains("(TypeParameters"));
    assert!(tree("type T[P *[]C] X").contains("(TypeParameters"));
}

#[test]
fn recovery_keeps_the_other_declarations() {
    let text = file("func a() { x := f(1,\n}\nfunc b() { if { return } }\nfunc c() {}\n");
    let (tree, errors) = go::parse_recovering(&text);
    assert_eq!(errors.iter().map(|error| error.line()).collect::<Vec<_>>(), [3, 4]);
    assert_eq!(tree.root().children().filter(|node| node.name() == "FunctionDecl").count(), 3);
}

#[test]
#[ignore = "needs Debian packages"]
fn every_file_that_gofmt_accepts_has_one_tree() {
    let paths = paths(40);
    let rejected = rejected_by_gofmt(&paths);
    assert!(rejected.len() * 100 < paths.len(), "{rejected:?}");
    for path in paths.iter().filter(|&path| !rejected.contains(path)) {
        let text = std::fs::read_to_string(path).unwrap();
        let tree = go::parse_tree(&text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
        assert!(tree.tokens().map(|token| token.text()).collect::<String>() == text, "{}", path.display());
    }
    println!("{} files, of which gofmt rejects {}", paths.len(), rejected.len());
}

#[test]
#[ignore = "needs Debian packages"]
fn gofmt_agrees_on_the_corners_and_on_mutants() {
    let mut rng = Rng::new(1);
    let mut cases: Vec<_> = VALID.iter().chain(INVALID).map(|text| (file(text), text.to_string())).collect();
    for (path, text) in small_files(20) {
        let tree = go::parse_tree(&text).unwrap();
        let tokens: Vec<_> = tree.tokens().filter(|token| !token.is_skipped()).collect();
        for _ in 0..4 {
            let (mutant, change) = damage::mutate(&text, &tokens, &mut rng);
            cases.push((mutant, format!("{}: {change}", path.display())));
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..cases.len()).map(|index| folder.path().join(format!("{index}.go"))).collect();
    paths.iter().zip(&cases).for_each(|(path, (text, _))| std::fs::write(path, text).unwrap());
    let rejected = rejected_by_gofmt(&paths);
    let differs =
        |&index: &usize| go::recognize(&cases[index].0).is_err() != rejected.contains(&paths[index]);
    let differences: Vec<usize> = (0..cases.len()).filter(differs).collect();
    differences.iter().for_each(|&index| println!("{}", cases[index].1));
    println!("{} of {} verdicts differ; gofmt rejects {}", differences.len(), cases.len(), rejected.len());
    assert!(differences.iter().all(|&index| index >= VALID.len() + INVALID.len()));
    assert!(differences.len() * 100 <= cases.len());
    assert!(rejected.len() * 2 > cases.len() && rejected.len() * 10 < cases.len() * 9);
}

#[test]
#[ignore = "needs Debian packages"]
fn one_slip_gives_one_error() {
    let (mut rng, mut score) = (Rng::new(1), Score::default());
    for (index, (_, text)) in small_files(60).iter().enumerate() {
        let original = go::parse_tree(text).unwrap();
        let Some(damaged) = Damage::ALL[index % Damage::ALL.len()].apply(&original, &mut rng) else {
            continue;
        };
        let (tree, errors) = go::parse_recovering(&damaged.text);
        if !errors.is_empty() {
            score.add(Score::of(&original, &damaged, &tree, errors.len()));
        }
    }
    println!("{score}");
    assert!(score.files > 30 && score.without_cascade * 10 >= score.files * 9);
}

/// Go's source outside `testdata`. Unoptimised, a test reads only every `stride`-th file.
fn paths(stride: usize) -> Vec<PathBuf> {
    let root = corpus::package("debian", "golang-1.19-src").join("usr/share/go-1.19/src");
    let mut paths = corpus::files(&root, &["go"]);
    paths.retain(|path| !path.iter().any(|part| part == "testdata"));
    paths.into_iter().step_by(if cfg!(debug_assertions) { stride } else { 1 }).collect()
}

fn small_files(stride: usize) -> Vec<(PathBuf, String)> {
    let files = paths(stride).into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()));
    files.filter(|(_, text)| text.len() < 12_000 && go::recognize(text).is_ok()).collect()
}

fn rejected_by_gofmt(paths: &[PathBuf]) -> HashSet<PathBuf> {
    let gofmt = corpus::package("debian", "golang-1.19-go").join("usr/lib/go-1.19/bin/gofmt");
    let mut rejected = HashSet::new();
    for paths in paths.chunks(500) {
        let output = Command::new(&gofmt).args(["-e", "-l"]).args(paths).output().expect("gofmt runs");
        let errors = String::from_utf8_lossy(&output.stderr);
        let named: HashSet<&Path> =
            errors.lines().filter_map(|line| line.split(':').next()).map(Path::new).collect();
        rejected.extend(paths.iter().filter(|path| named.contains(path.as_path())).cloned());
    }
    rejected
}
