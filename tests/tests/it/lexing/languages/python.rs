//! `python.keller` against `ast.parse`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use keller_generator::interpret::Interpreter;
use keller_tests::corpus;
use keller_tests::damage::mutate;
use keller_tests::random::Rng;

use super::super::verdicts;
use super::{assert_one_lossless_tree, example};

static PYTHON: LazyLock<Interpreter> =
    LazyLock::new(|| example(include_str!("../../../../../examples/python/src/python.keller")));

const VALID: &[&str] = &[
    "",
    "match = case = _ = match(x)[case]; match[x]: int",
    "match (x):\n case [a, *_] | {'k': -1+2j, **r} if a: pass\n case C(_, k=a.b) as case: pass",
    "match -x, *y:\n case (a): pass\n case (a,) | (): pass\n case *a, b,: pass",
    "with (a, b): pass\nwith (a) as b, c: pass\nwith (a, b as c,): pass",
    "def f(a, b=1, /, c=2, *d: *T, e, f=3, **g,): yield from lambda a, /, *, b: a",
    "try: pass\nexcept* A as b: pass\nelse: pass\nfinally: pass",
    "(a), [b, *c], d.e[1:, ::2, *f] = () = g = *h, i",
    "(a) += 1; (a.b): int = 1; del (a, [b]), c,",
    "f(a, *b, c=1, *d, **e, g=2)(x for x in y if a if b async for z in w)",
    "x = 1if a not in b is not c else -await d ** -0x_f + 1_0.e-1j",
    "from ....a import (b as c,); from . import *",
    "ñ = rb'\\'' b'''a''b''' + f\"\"\"{a}\\\"\"\"\" u''",
    "@a[0]\nclass C(B, m=M):\n\tx = [\n1]\n  # note\n\ty = \\\n 2",
];

const INVALID: &[&str] = &[
    " a",
    "if a:\nb",
    "if a:\n    b\n  c",
    "if a:\n  b\n    c",
    "if a:\n\tb\n        c",
    "f(a",
    "f(a))",
    "[a)",
    "x = {1: [2}]",
    "x = '''a",
    "f() = 1",
    "a + b += 1",
    "a, b: int",
    "def f(a=1, b): pass",
    "def f(*): pass",
    "f(a=1, b)",
    "f(**a, *b)",
    "f(x for x in y, 1)",
    "a + not b",
    "a := 1",
    "0777",
    "b'é'",
    "'a' b'b'",
    "print 'a'",
    "try: pass\nexcept A: pass\nexcept* B: pass",
    "match a:\n case b as _: pass",
];

/// Prints `1` or `0` for each file, and `?` for an error inside a string, which is one token to us.
const ORACLE: &str = "
import ast, sys, warnings
assert sys.version_info[:2] == (3, 11), 'the oracle is Python 3.11'
warnings.simplefilter('ignore')
for path in sys.argv[1:]:
    try:
        ast.parse(open(path, encoding='utf-8-sig', newline='').read())
        print(1, end='')
    except (SyntaxError, ValueError) as error:
        print('?' if any(words in str(error) for words in ['f-string', 'unicode error', 'value error', 'null bytes']) else 0, end='')
";

#[test]
fn the_corners_of_the_reference() {
    verdicts(&PYTHON, VALID, INVALID);
}

/// An unoptimised build takes every sixteenth file, and a release build all of them.
#[test]
#[ignore = "needs Python 3.11"]
fn every_file_of_the_standard_library_has_the_verdict_of_python() {
    let files: Vec<_> = library().into_iter().step_by(if cfg!(debug_assertions) { 16 } else { 1 }).collect();
    let verdicts = ast_parse(files.iter().map(|(path, _)| path.as_path()));
    for ((path, text), verdict) in files.iter().zip(verdicts) {
        match verdict {
            Some(true) => assert_one_lossless_tree(&PYTHON, path, text),
            Some(false) => assert!(PYTHON.recognize(&**text).is_err(), "{} is accepted", path.display()),
            None => {}
        }
    }
}

#[test]
#[ignore = "needs Python 3.11"]
fn every_mutant_has_the_verdict_of_python() {
    let mut cases: Vec<_> =
        VALID.iter().chain(INVALID).map(|&text| (text.to_owned(), text.to_owned())).collect();
    let small = library().into_iter().filter(|(_, text)| (500..4000).contains(&text.len()));
    let originals = small.map(|(path, text)| (path.display().to_string(), text, 5));
    let (mut rng, corners) =
        (Rng::new(1), VALID[1..].iter().map(|&text| (text.to_owned(), text.to_owned(), 150)));
    for (name, text, count) in originals.chain(corners) {
        let Ok(tree) = PYTHON.parse_tree(&*text) else { continue };
        // White space is among the tokens, so that indentation breaks too.
        let tokens: Vec<_> = tree.tokens().collect();
        let mutants = (0..count).map(|_| mutate(&text, &tokens, &mut rng));
        cases.extend(mutants.map(|(mutant, change)| (format!("{name}: {change}"), mutant)));
    }
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> = (0..cases.len()).map(|case| folder.path().join(case.to_string())).collect();
    paths.iter().zip(&cases).for_each(|(path, (_, text))| std::fs::write(path, text).unwrap());
    let mut wrong = Vec::new();
    for ((name, text), verdict) in cases.iter().zip(ast_parse(paths.iter().map(PathBuf::as_path))) {
        let ours = PYTHON.parse_tree(&**text).map(drop);
        if verdict.is_some_and(|verdict| verdict != ours.is_ok()) {
            wrong.push(format!("{name}: {ours:?}"));
        }
    }
    assert!(cases.len() > 2000 && wrong.is_empty(), "of {}: {wrong:#?}", cases.len());
}

/// The files of the standard library that are UTF-8.
fn library() -> Vec<(PathBuf, String)> {
    let folder = python("import os; print(os.path.dirname(os.__file__), end='')", []);
    let paths = corpus::files(Path::new(&folder), &["py"]).into_iter();
    let own = paths.filter(|path| !path.iter().any(|part| part == "site-packages"));
    let files: Vec<_> =
        own.filter_map(|path| Some((path.clone(), std::fs::read_to_string(path).ok()?))).collect();
    assert!(files.len() > 500, "{} files in {folder}", files.len());
    files
}

fn ast_parse<'a>(paths: impl ExactSizeIterator<Item = &'a Path>) -> Vec<Option<bool>> {
    let count = paths.len();
    let verdicts: Vec<_> =
        python(ORACLE, paths).chars().map(|mark| mark.to_digit(2).map(|bit| bit == 1)).collect();
    assert_eq!(verdicts.len(), count);
    let undecided = verdicts.iter().filter(|verdict| verdict.is_none()).count();
    assert!(undecided * 20 <= count, "the oracle has no verdict on {undecided} of {count} texts");
    verdicts
}

fn python<'a>(program: &str, paths: impl IntoIterator<Item = &'a Path>) -> String {
    let output = Command::new("python3").args(["-c", program]).args(paths).output().expect("python3 runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
