//! The verdicts of the C grammar, its recovery, and the command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use keller_example_c::Scopes;
use keller_example_c::c::{self, nodes::rule};
use keller_runtime::{Error, Tree};

const TOUR: &str = include_str!("tour.c");

/// The verdict of gcc is the same on each of these. `T` is a typedef name before them, and `x` is an `int`.
const VALID: &[&str] = &[
    "void f(int T) { T * x; } T y;",
    "void f(int (T), T y);",
    "void f(int (*T)); T y;",
    "void f(T) ; void g(void) { int (T); T = 1; }",
    "void f(void) { for (int T;;) if (x) ; T y; }",
    "void f(void) { T T = sizeof T; }",
    "void f(void) { T: goto T; T y; }",
    "int f(a, b) T a; char *b; { return a; }",
    "int (f(a)) T a; { return a; }",
    "typedef void F(enum { E } e, int y); int E, y;",
    "typedef enum { A } B; B y = A;",
    "typedef int \\u00e9t\\U000000E9; \u{e9}t\u{e9} y, $z, \u{4e2d}\u{301};",
    "int a<:2:> = <% 1, [1:> = 2 };",
    "#pragma once\nint\n  # pragma mark 1\r\ny;\n#line 3 \"a.c\"\n#pragma",
];

/// The same holds here. A `^` stands before the place of the error.
const INVALID: &[&str] = &[
    "int y = ^T;",
    "^U y;",
    "void f(int T) { T ^y; }",
    "void f(int T, ^T y);",
    "void f(void) { { typedef int U; } U ^y; }",
    "void f(void) { if (x) T ^y; }",
    "void f(void) { end: ^}",
    "void f(void) { x + 1 ^= 2; }",
    "void f(void) { (T) x ^= 2; }",
    "^f() {}",
    "int ^y {}",
    "int f(void) ^int y;",
    "int f(a, b)^;",
    "void f(^...);",
    "T ^int y;",
    "int y;^;",
    "struct s {^};",
    "int y[] = {^};",
    "int y = ^0xE+1;",
    "int y = ^09;",
    "int y = ^1lL;",
    "int y = ^0x1.8;",
    "int y = ^'';",
    "char *y = ^\"\\q\";",
    "char *y = ^\"\\u0041\";",
    "int ^\u{301}y;",
    "int ^_Imaginary;",
    "int y; ^#pragma once",
    "^#include <absent.h>",
    "^/* int y;",
];

const PRELUDE: &str = "typedef int T; int x;\n";

fn recognize(text: &str) -> Result<(), Error> {
    c::recognize(text, &mut Scopes::default())
}

fn recover(text: &str) -> (Tree<'_>, Vec<Error>) {
    c::parse_recovering(text, &mut Scopes::default())
}

#[test]
fn valid_programs_are_accepted() {
    assert_eq!(recognize(TOUR), Ok(()));
    assert_eq!(recognize("# 0 \"a.c\"\n# 1 \"<built-in>\" 1 3\nint x;"), Ok(()));
    for case in VALID {
        assert_eq!(recognize(&format!("{PRELUDE}{case}")), Ok(()), "{case}");
    }
}

#[test]
fn invalid_programs_are_rejected_at_the_right_place() {
    for case in INVALID {
        let marked = format!("{PRELUDE}{case}");
        let error = recognize(&marked.replacen('^', "", 1)).expect_err(case);
        assert_eq!(Some(error.span().start), marked.find('^'), "{case}: {error}");
    }
}

/// The tour with one token left out or doubled, for every `step`th token.
fn mutants(step: usize) -> impl Iterator<Item = String> {
    let spans = c::tokens(TOUR).filter(|token| !token.is_skipped()).map(|token| token.span());
    spans.step_by(step).enumerate().map(|(index, span)| {
        let copies = format!(" {} ", &TOUR[span.clone()]).repeat(index % 2 * 2);
        format!("{} {copies}{}", &TOUR[..span.start], &TOUR[span.end..])
    })
}

#[test]
fn one_slip_is_nearly_always_one_error() {
    let (mut broken, mut with_one_error) = (0, 0);
    for text in mutants(5) {
        let (tree, errors) = recover(&text);
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
        assert_eq!(errors.first(), recognize(&text).err().as_ref());
        broken += usize::from(!errors.is_empty());
        with_one_error += usize::from(errors.len() == 1);
    }
    assert!(broken > 100 && with_one_error * 100 >= broken * 90, "{with_one_error} of {broken}");
}

#[test]
fn scopes_are_right_after_errors() {
    let text = "typedef int T
        T a;
        size_t length(char *text) {
            int T = 1 + ;
            T * a;
            if (a { typedef char U; U * b; }
            U * a;
        }
        T * c;";
    let (tree, errors) = recover(text);
    assert_eq!(Vec::from_iter(errors.iter().map(Error::line)), [2, 3, 4, 6]);
    let lines =
        |kind| tree.root().descendants().filter(move |node| node.kind() == kind).map(|node| node.line());
    assert_eq!(Vec::from_iter(lines(rule::MULTIPLICATIVE_EXPRESSION)), [5, 7]);
    assert_eq!(Vec::from_iter(lines(rule::DECLARATION)), [1, 2, 4, 6, 6, 9]);
    assert_eq!(Vec::from_iter(lines(rule::FUNCTION_DEFINITION)), [3]);
}

fn run(command: &mut Command, input: &str) -> Output {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().expect("the command starts");
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn the_command_prints_a_verdict_for_each_file() {
    let verdicts = |files: &[&str], input| {
        let output = run(Command::new(env!("CARGO_BIN_EXE_keller-example-c")).args(files), input);
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    assert_eq!(verdicts(&["tests/tour.c"], ""), (Some(0), "accept tests/tour.c\n".into()));
    let rejected = "reject <stdin>:1:9: expected an expression or `{`, found `;`\naccept tests/tour.c\n";
    assert_eq!(verdicts(&["-", "tests/tour.c"], "int x = ;"), (Some(1), rejected.into()));
    assert_eq!(verdicts(&["tests/absent.c"], ""), (Some(2), String::new()));
}

#[test]
#[ignore = "needs the corpus: see docs/development.md"]
fn corpus_c11_has_the_right_verdicts() {
    let corpus = std::env::var_os("KELLER_CORPUS").expect("set KELLER_CORPUS: see docs/development.md");
    let paths = Path::new(&corpus).join("c11").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension() == Some("c".as_ref())).collect();
    assert_eq!(paths.len(), 41);
    for path in paths {
        let (text, must_fail) =
            (std::fs::read_to_string(&path).unwrap(), path.to_string_lossy().ends_with(".fail.c"));
        assert_eq!(recognize(&text).is_err(), must_fail, "{}", path.display());
        assert_eq!(recover(&text).1.len(), usize::from(must_fail), "{}", path.display());
    }
}

/// The first error that gcc finds in `text`.
fn gcc_error(text: &str) -> Option<String> {
    let options = ["-std=c11", "-pedantic-errors", "-fsyntax-only", "-xc", "-"];
    let output = run(Command::new("gcc").args(options).env("LC_ALL", "C"), text);
    let messages = String::from_utf8_lossy(&output.stderr);
    messages.lines().find_map(|line| Some(line.split_once("error: ")?.1.to_owned()))
}

fn follows_static_assertion(before: &str) -> bool {
    let line = before.trim_end().lines().last().unwrap_or_default();
    line.starts_with("    _Static_assert(") && line.ends_with(')')
}

/// gcc also checks types and constraints, so it may reject more, but not for the syntax.
#[test]
#[ignore = "needs gcc"]
fn gcc_agrees_on_the_cases_and_on_mutants() {
    assert_eq!(gcc_error(TOUR), None);
    for case in VALID {
        assert_eq!(gcc_error(&format!("{PRELUDE}{case}")), None, "{case}");
    }
    for case in INVALID {
        assert!(gcc_error(&format!("{PRELUDE}{}", case.replacen('^', "", 1))).is_some(), "{case}");
    }
    for text in mutants(if cfg!(debug_assertions) { 11 } else { 1 }) {
        match (recognize(&text), gcc_error(&text)) {
            (Ok(()), Some(error)) => assert!(!error.starts_with("expected"), "gcc: {error}\n{text}"),
            // Unlike the standard, gcc lets a static assertion in a struct go without its `;`.
            (Err(error), None) if follows_static_assertion(&text[..error.span().start]) => {}
            (Err(error), None) => panic!("{error}\n{text}"),
            _ => {}
        }
    }
}
