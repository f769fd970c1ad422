//! `lua.keller` against `luac5.4 -p`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::corpus;
use keller_tests::damage::mutate;
use keller_tests::random::Rng;

use super::super::verdicts;
use super::{assert_one_lossless_tree, example};

static LUA: LazyLock<Interpreter> =
    LazyLock::new(|| example(include_str!("../../../../../examples/lua/src/lua.keller")));

const VALID: &[&str] = &[
    "",
    "local x <const>, f <close> = 1, nil",
    "#!/usr/bin/lua\nreturn #t;",
    "\u{feff}#\nx = 1",
    "goto a; ::a:: do end",
    "x = 0x.8p-1 + 0XA. + 3. + .5e+1 + 0x1e+5 + 1 .. 2",
    "x = '\\255\\0256\\\\256\\z \n \\x7F\\u{7FFFFFFF}\\\r\n'",
    "--[==[ ]] ]==] x = [[\n]] --[= y",
    "f{1; 2,}'a'[[b]]:m().k = a ~ ~b // -c ^ -d",
];

const INVALID: &[&str] = &[
    "local x <const>= 1",
    "local <close> x",
    "x = 1\n#!/usr/bin/lua",
    "x = 1..2",
    "if 3then end",
    "x = 0x",
    "x = '\\256'",
    "x = '\\q'",
    "x = '\\u{80000000}'",
    "x = 'a\nb'",
    "--[[ a",
    "--[[ a ]] b",
    "x = [=[ ]]",
    "f() = 1",
    "(a) = 1",
    "a.b",
    "return return",
    "x = {,}",
    "function f(..., a) end",
];

/// What `luac` checks beyond syntax, by words of its messages.
const NOT_SYNTAX: &[&str] = &[
    "no visible label",
    "break outside",
    "already defined",
    "jumps into the scope",
    "outside a vararg function",
    "unknown attribute",
    "const variable",
    "to-be-closed",
    "too many",
];

#[test]
fn the_corners_of_the_manual() {
    assert_eq!(LUA.engine(), Engine::Dpda);
    verdicts(&LUA, VALID, INVALID);
}

#[test]
fn a_parenthesis_continues_a_call() {
    let statements = |text| LUA.parse_tree(text).unwrap().root().first_child().unwrap().children().count();
    assert_eq!(["a = b\n(f)()", "f()\n(g)()", "f();(g)()"].map(statements), [1, 1, 3]);
}

#[test]
#[ignore = "needs Debian packages and luac5.4"]
fn every_file_has_the_verdict_of_luac() {
    let files = files();
    assert!(files.len() > 850, "{} files", files.len());
    for (path, text) in files {
        match luac(&text) {
            Ok(()) => assert_one_lossless_tree(&LUA, &path, &text),
            Err(message) => assert!(LUA.recognize(&*text).is_err(), "{}: {message}", path.display()),
        }
    }
    assert_eq!(VALID.iter().find(|text| luac(text).is_err()), None);
    assert_eq!(INVALID.iter().find(|text| luac(text).is_ok()), None);
}

#[test]
#[ignore = "needs Debian packages and luac5.4"]
fn every_mutant_has_the_verdict_of_luac() {
    let (mut rng, mut counts) = (Rng::new(1), [0; 2]);
    for (path, text) in files().iter().filter(|(_, text)| text.len() < 12_000) {
        let tree = LUA.parse_tree(&**text).unwrap();
        let tokens: Vec<_> = tree.tokens().filter(|token| !token.is_skipped()).collect();
        for _ in 0..tokens.len().min(4) {
            let (mutant, change) = mutate(text, &tokens, &mut rng);
            let verdict = luac(&mutant);
            if verdict.as_ref().is_err_and(|message| NOT_SYNTAX.iter().any(|words| message.contains(words))) {
                continue;
            }
            let ours = LUA.recognize(&*mutant);
            assert_eq!(ours.is_ok(), verdict.is_ok(), "{}: {change}: {ours:?} {verdict:?}", path.display());
            counts[usize::from(ours.is_ok())] += 1;
        }
    }
    assert!(counts[0] > 2000 && counts[1] > 650, "{counts:?} were rejected and accepted");
}

fn files() -> Vec<(PathBuf, String)> {
    let paths = corpus::lua_files().into_iter();
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn luac(text: &str) -> Result<(), String> {
    let mut command = Command::new("luac5.4");
    let mut luac =
        command.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("luac5.4 runs");
    // It stops reading at the first error.
    _ = luac.stdin.take().unwrap().write_all(text.as_bytes());
    let output = luac.wait_with_output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}
