//! `keller parse`.

use std::io::{BufRead, BufReader};

use crate::run::Call;
use crate::{LISTS, SUMS, keller};

fn parse(grammar: &str, arguments: &[&str]) -> Call {
    keller(&[&["parse", "g.keller"], arguments].concat()).file("g.keller", grammar)
}

#[test]
fn each_format_of_an_accepted_and_a_rejected_input() {
    let reject = "reject <text>:1:4: expected WORD or `[`, found `]`\n";
    for (format, accepted, rejected) in [
        ("verdict", "accept <text>\n", reject),
        ("count", "1\n", "0\n"),
        ("sexp", "(List \"[\" \"é\" \"]\")\n", reject),
        ("tree", "List 0..4\n  \"[\" 0..1\n  WORD \"é\" 1..3\n  \"]\" 3..4\n", reject),
    ] {
        assert_eq!(parse(LISTS, &["--format", format, "--text", "[é]"]).run().result(), (0, accepted));
        assert_eq!(
            parse(LISTS, &["--format", format]).stdin("[é,]").run().result(),
            (1, &*rejected.replace("text", "stdin"))
        );
    }
    let tree: serde_json::Value =
        parse(LISTS, &["--format", "json", "--text", "[a]"]).run().out.parse().unwrap();
    assert_eq!(tree["children"][1]["text"], "a");
}

#[test]
fn an_ambiguous_input_has_a_verdict_and_a_count_but_no_tree() {
    for engine in ["pda", "cyk"] {
        let run = |arguments: &[&str]| {
            parse(SUMS, &[arguments, &["--engine", engine, "--text", "n+n+n"]].concat()).run()
        };
        assert_eq!(run(&["--format", "verdict"]).result(), (0, "accept <text>\n"));
        assert_eq!(run(&["--format", "count"]).result(), (0, "2\n"));
        for format in ["tree", "json", "sexp"] {
            assert_eq!(run(&["--format", format]).result(), (1, "ambiguous <text>:1:1\n"));
        }
        let first = "(E (E (E \"n\") \"+\" (E \"n\")) \"+\" (E \"n\"))\n";
        assert_eq!(run(&["--format", "sexp", "--first"]).result(), (0, first));
    }
}

#[test]
fn lines_are_inputs_even_when_they_are_empty() {
    let run = parse(LISTS, &["in", "--lines", "--format", "verdict"])
        .file("in", b"\xEF\xBB\xBF[]\r\n\n[\xE9]\n[a]")
        .run();
    let expected = "accept in:1\nreject in:2:1: expected `[`, found end of input\n\
        reject in:3:2: expected UTF-8 text, found the byte 0xE9 at byte offset 9\naccept in:4\n";
    assert_eq!(run.result(), (1, expected));
    assert_eq!(parse(LISTS, &["--lines", "--format", "count"]).run().result(), (0, ""));
}

#[test]
fn many_files_keep_their_order_past_a_missing_one() {
    let names: Vec<String> = (0..100).map(|number| format!("file {number}")).collect();
    let mut call = parse(
        LISTS,
        &[&["--format", "count"], &names.iter().map(String::as_str).collect::<Vec<_>>()[..]].concat(),
    );
    let mut expected = String::new();
    for (number, name) in names.iter().enumerate().filter(|&(number, _)| number != 50) {
        let depth = if number % 7 == 0 { 2000 } else { 1 };
        call = call.file(name, "[".repeat(depth) + &"]".repeat(depth + number % 2));
        expected += if number % 2 == 0 { "1\n" } else { "0\n" };
    }
    let run = call.run();
    assert_eq!(run.result(), (2, &*expected));
    assert!(run.err.starts_with("error: cannot read file 50: ") && run.err.lines().count() == 1, "{run:?}");
}

#[test]
fn a_rule_and_an_engine_can_be_chosen() {
    let grammar = r#"pub S = "(" S ")" | Bits; Bits = "0"+;"#;
    assert_eq!(
        parse(grammar, &["--rule", "Bits", "--engine", "dfa", "--text", "00"]).run().result(),
        (0, "accept <text>\n")
    );
    for arguments in [
        &["--engine", "dfa"][..],
        &["--rule", "Bits", "--engine", "dfa", "--format", "sexp"],
        &["--rule", "Other"],
    ] {
        assert_eq!(parse(grammar, arguments).run().result(), (2, ""), "{arguments:?}");
    }
}

#[test]
fn recovery_prints_a_tree_and_every_error() {
    let run = parse(LISTS, &["in", "--recover", "--format", "sexp"]).file("in", "[a b, c, d, e,\n, f]").run();
    let places: Vec<_> =
        run.err.lines().filter_map(|line| line.strip_prefix("in:")?.split(": ").next()).collect();
    assert_eq!((run.status, places), (1, vec!["1:4", "2:1"]));
    assert!(run.out.starts_with("(List \"[\" \"a\"") && run.out.lines().count() == 1, "{run:?}");
}

#[test]
fn a_trace_comes_before_the_answer() {
    let run = parse(r#"S = "a" S "b" | ();"#, &["--trace", "--text", "ab", "--format", "verdict"]).run();
    assert!(run.out.contains(r#""a" S "b""#) && run.out.ends_with("\naccept <text>\n"), "{run:?}");
}

#[test]
fn a_limit_is_no_verdict() {
    let run = parse(
        LISTS,
        &["--limit", "parse_depth=3", "--text", "[[[[[]]]]]", "--text", "[]", "--format", "verdict"],
    )
    .run();
    assert!(
        run.status == 2 && run.out.starts_with("error <text>:1:") && run.out.ends_with("\naccept <text>\n"),
        "{run:?}"
    );
    assert!(run.err.contains("parse_depth"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for files in [&["in"][..], &["in", "in", "in"]] {
        let call = parse(LISTS, &[files, &["--lines", "--format", "sexp"]].concat())
            .file("in", "[a, b]\n".repeat(10_000));
        let mut child = call.command().spawn().unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
