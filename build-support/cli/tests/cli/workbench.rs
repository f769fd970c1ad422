//! `convert`, `combine`, `decide`, `words`, `sample`, `pump`, `classes` and `parse --trace`.

use crate::keller;

const NESTED: &str = r#"pub S = "a" S "b" | ();"#;

/// The status and standard output of a command, beside a few grammars.
fn run(line: &str) -> (i32, String) {
    let run = keller(&line.split(' ').collect::<Vec<_>>())
        .file("nested.keller", NESTED)
        .file("mirror.keller", r#"pub S = "a" S "a" | "b" S "b" | ();"#)
        .file("chain.keller", r#"precedence { nonassoc "<"; } pub E = E "<" E | "n";"#)
        .file("faulty.keller", r#"token A = r"[a-m]+"; token B = r"[m-z]+"; pub S = A | B;"#)
        .file(
            "stack.keller",
            r#"pushdown { start p; bottom Z; accept empty; p "a" Z -> p Z Z; p "b" Z -> p; }"#,
        )
        .run();
    assert!(run.status != 2 || (run.out.is_empty() && run.err.starts_with("error")), "{run:?}");
    (run.status, run.out)
}

#[track_caller]
fn check(line: &str, status: i32, out: &str) {
    assert_eq!(run(line), (status, out.to_owned()));
}

#[test]
fn decide_prints_a_verdict_and_a_witness() {
    check("decide subset nested.keller regex:a*b*", 0, "yes\n");
    check("decide equal nested.keller regex:a*b*", 1, "no\na\n");
    check("decide ambiguous mirror.keller --max-length 6", 3, "unknown\n");
    check("decide prefix-free nested.keller", 1, "no\n\nab\n");
    check("decide deterministic stack.keller", 0, "yes\n");
    check("decide finite chain.keller", 0, "yes\n");
    check("decide equal nested.keller", 2, "");
    check("decide empty nested.keller nested.keller", 2, "");
    check("decide empty faulty.keller", 2, "");
}

#[test]
fn every_form_can_be_parsed_with_and_generated_from() {
    let forms = "reduced epsilon-free unit-free cnf gnf right-linear regex epsilon-nfa nfa dfa min-dfa pda pda-final \
                 pda-empty pda-greibach grammar";
    for form in forms.split(' ') {
        let convert =
            keller(&["convert", "regex:(a|bc)*", "--to", form, "--steps", "-o", "out.keller"]).run();
        let parse = convert
            .then(&["parse", "out.keller", "--lines", "--format", "verdict", "-"])
            .stdin("\nabca\nab\n");
        let generate = convert.then(&["generate", "out.keller"]);
        assert_eq!(convert.result(), (0, ""), "{form}");
        let verdicts = parse.run().out;
        assert!(
            verdicts.lines().map(|line| &line[..6]).eq(["accept", "accept", "reject"]),
            "{form}: {verdicts}"
        );
        assert!(generate.run().out.contains("pub fn recognize"), "{form}");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    check("convert nested.keller --to dfa", 2, "");
    check("convert chain.keller --to cnf", 2, "");
    check("convert faulty.keller --to cnf", 2, "");
    check("convert chain.keller --to reduced --ignore-precedence", 0, "pub E = E \"<\" E | \"n\";\n");
    check("convert regex:[01]*1[01]{9} --to dfa --limit dfa_states=100", 2, "");
    check("combine intersect nested.keller mirror.keller", 2, "");
    check("combine star nested.keller --alphabet ab", 2, "");
    check("combine reverse nested.keller", 0, "pub S = \"b\" S \"a\" | ();\n");
}

#[test]
fn a_result_can_be_piped_on() {
    let complement = keller(&["combine", "complement", "regex:a*", "--alphabet", "ab"]).run().out;
    assert_eq!(
        keller(&["words", "-", "--max-length", "2"]).stdin(complement).run().result(),
        (0, "b\nab\nba\nbb\n")
    );
}

#[test]
fn words_and_samples_come_one_a_line() {
    check("words nested.keller --max-length 4", 0, "\nab\naabb\n");
    check("words chain.keller --max-length 9", 0, "n\nn<n\n");
    check(r"words regex:a\n? --max-length 2 --json", 0, "\"a\"\n\"a\\n\"\n");
    check("sample chain.keller --cover", 0, "n<n\n");
    assert_eq!(run("sample nested.keller --count 25 --seed 3").1.lines().count(), 25);
    let misses = run("sample nested.keller --invalid").1;
    let parse =
        keller(&["parse", "g.keller", "--lines", "--format", "verdict", "-"]).file("g.keller", NESTED);
    assert_eq!(parse.stdin(misses).run().out.lines().filter(|line| line.starts_with("reject")).count(), 10);
}

#[test]
fn pumping_and_classes() {
    check("pump regex:ab*c abbc", 0, "x = \"a\"\ny = \"b\"\nz = \"bc\"\n");
    check("pump regex:ab*c ac", 1, "");
    check("pump nested.keller aab", 1, "");
    check(
        "classes regex:a*b",
        0,
        "class  word  \"\"  \"b\"\nq0     \"\"    -   +\nq1     \"b\"   +   -\ndead   \"ba\"  -   -\n",
    );
}

#[test]
fn a_trace_comes_before_the_verdict() {
    let trace = |grammar: &str, text: &str| {
        let (_, out) = run(&format!("parse {grammar} --trace --format verdict --text {text}"));
        out[..out.trim_end().rfind('\n').unwrap()].to_owned()
    };
    assert_eq!(trace("nested.keller", "ab"), "   S\n=> \"a\" S \"b\"\n=> \"a\" \"b\"");
    assert_eq!(trace("nested.keller --engine cyk", "ab"), "length  1  2\n\"a\"     -  S\n\"b\"     -");
    assert_eq!(trace("regex:ab*", "aba"), "start  q0\n\"a\"    q1\n\"b\"    q1\n\"a\"    none");
    let rows = [
        "state  input  stack  move",
        "p      \"ab\"   Z      p \"a\" Z -> p Z Z",
        "p      \"b\"    Z Z    p \"b\" Z -> p",
        "p      \"\"     Z",
    ];
    assert_eq!(trace("stack.keller", "ab"), rows.join("\n"));
}
