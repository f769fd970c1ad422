//! `keller check`, and the ways to name a grammar.

use serde_json::{Value, json};

use crate::{LISTS, keller};

fn as_json(grammar: &str) -> (i32, Value) {
    let run = keller(&["check", "g.keller", "--json"]).file("g.keller", grammar).run();
    assert_eq!(run.err, "");
    (run.status, serde_json::from_str(&run.out).unwrap())
}

#[test]
fn the_report_goes_to_standard_output_and_warnings_to_standard_error() {
    let run = keller(&["check", "-"]).stdin(r#"pub S = N S "x" | "y" | U; N = (); U = "u" U;"#).run();
    assert!(
        run.status == 0 && run.err.contains("warning[useless_rule]") && !run.err.contains('\x1b'),
        "{run:?}"
    );
    insta::assert_snapshot!(run.out);
}

#[test]
fn json_has_the_class_and_the_engines() {
    for (grammar, expected) in [
        (LISTS, json!([2, "dpda", "dpda", true, 0])),
        (r#"S = "a"+ "," S | "b" | "b";"#, json!([3, "dfa", "pda", false, 1])),
        (r#"S = A B; A = "a"; B = "b";"#, json!([2, "dfa", "dpda", true, 0])),
        (r#"#![engine(dfa)] S = S "a" | ();"#, json!([3, "dfa", null, true, 0])),
        (r#"#![engine(dpda)] E = E "+" E | "n";"#, json!([2, null, null, false, 1])),
        ("S = Undefined;", json!([null, null, null, null, null])),
    ] {
        let (status, report) = as_json(grammar);
        let found =
            ["type", "engine", "tree_engine", "lr1", "conflicts"].map(|key| report.get(key).unwrap().clone());
        assert_eq!(json!(found), expected, "{grammar}");
        assert_eq!(status, i32::from(report["engine"].is_null()));
    }
}

#[test]
fn json_has_the_place_of_each_diagnostic() {
    let (_, report) = as_json("S = \"é\" Valeu;\nValue = \"v\";");
    let error = &report["diagnostics"][0];
    assert_eq!(
        json!([error["severity"], error["file"], error["line"], error["column"]]),
        json!(["error", "g.keller", 1, 9])
    );
    assert_eq!(error["labels"][0]["span"], json!([9, 14]));
    assert!(error["rendered"].as_str().unwrap().contains("`Value`"));
}

#[test]
fn a_faulty_grammar_is_no_and_a_missing_one_could_not_run() {
    let run = keller(&["check", "g.keller"]).file("g.keller", "S = A;").run();
    assert_eq!(run.result(), (1, "g.keller: 1 error\n"));
    assert_eq!(run.then(&["parse", "g.keller", "--text", ""]).run().result(), (2, ""));
    let run = keller(&["check", "absent.keller"]).run();
    assert!(run.status == 2 && run.err.starts_with("error: cannot read absent.keller: "), "{run:?}");
}

#[test]
fn limits_are_set_by_name() {
    let run = keller(&["check", "regex:[01]*1[01]{6}", "--limit", "dfa_states=50"]).run();
    assert!(run.status == 1 && run.err.contains("limit of 50"), "{run:?}");
    let run = keller(&["check", "-", "--limit", "grammar_size=5"]).stdin(LISTS).run();
    assert!(run.status == 2 && run.err.contains("--limit grammar_size=N"), "{run:?}");
    let run = keller(&["check", "regex:a", "--limit", "states=5"]).run();
    assert!(run.status == 2 && run.err.contains("dfa_states"), "{run:?}");
}

#[test]
fn a_pattern_may_hold_quotes_and_hashes() {
    let run =
        keller(&["parse", r###"regex:a"##b*"###, "--text", r###"a"##bb"###, "--format", "verdict"]).run();
    assert_eq!(run.result(), (0, "accept <text>\n"));
}

#[test]
fn yacc_and_abnf_are_read_directly_with_their_own_lines() {
    let run = keller(&["check", "g.y"]).file("g.y", "%token N\n%%\n\n\ne: e '+' e | N;\n").run();
    assert!(run.status == 0 && run.err.contains("g.y:5:"), "{run:?}");
    let run = run.then(&["parse", "g.y", "--text", "N + N + N", "--format", "count"]).run();
    assert_eq!(run.result(), (0, "2\n"));
    let abnf = "pair = two-digits \",\" two-digits\r\ntwo-digits = 2DIGIT\r\n";
    let run = keller(&["parse", "g.abnf", "--start", "two-digits", "--text", "12", "--format", "verdict"]);
    assert_eq!(run.file("g.abnf", abnf).run().result(), (0, "accept <text>\n"));
}

#[test]
fn lalrpop_is_read_directly_and_is_told_by_its_grammar_line() {
    let grammar = "grammar;\npub S = T+;\nT = \"t\";\nU = \"u\";\n";
    let run = keller(&["check", "g.lalrpop"]).file("g.lalrpop", grammar).file("g.txt", grammar).run();
    assert!(run.status == 0 && run.err.contains("g.lalrpop:4:"), "{run:?}");
    let run = run.then(&["import", "g.txt"]).run();
    assert!(run.out.contains("pub S: Vec<&'input str> = T+;"), "{run:?}");
}

#[test]
fn a_pest_or_lark_file_gets_a_pointer_to_the_manual() {
    for (name, text, tool) in [("g.pest", "s = { \"s\" }", "pest"), ("g.lark", "start: \"s\"", "Lark")] {
        for command in ["check", "import", "fmt"] {
            let run = keller(&[command, name]).file(name, text).run();
            let is_explained =
                run.err.contains(&format!("is a {tool} grammar")) && run.err.contains("migrating.md");
            assert!(run.status == 2 && is_explained, "{run:?}");
        }
    }
    assert_eq!(keller(&["check", "g.pest"]).file("g.pest", "pub S = \"s\";").run().status, 0);
}
