//! What the author is told about conflicts.

use keller_generator::analysis::conflict;
use keller_generator::diagnostic::{Diagnostic, Severity};
use keller_tests::{cases, oracle, random};

use super::{render, resolve};

fn explain(text: &str) -> Vec<Diagnostic> {
    let (grammar, resolution) = resolve(text);
    [resolution.diagnostics.clone(), conflict::explain(&grammar, &resolution, Severity::Warning)].concat()
}

fn gallery(grammars: &[&str]) -> String {
    let reports = grammars.iter().map(|text| render(&explain(text), "g.keller", text));
    reports.collect::<Vec<_>>().join(&format!("\n{}\n\n", "-".repeat(100)))
}

#[test]
fn the_shared_cases_show_their_witnesses() {
    let mut checked = 0;
    for case in cases::all() {
        let Some(witness) = case.witness else { continue };
        let reports = explain(&case.grammar);
        assert_eq!(reports.len(), 1, "{}", case.name);
        assert!(reports[0].message.contains(&format!("`{witness}`")), "{}", reports[0].message);
        checked += 1;
    }
    assert!(checked >= 2);
}

#[test]
fn operators() {
    let reports = gallery(&[
        "token NUM = r\"[0-9]+\";\nE = E \"*\" E\n  | E \"+\" E | E \"-\" E | E \"^\" E | \"-\" E | E \"!\" | \"(\" E \")\" | NUM;",
        "precedence { left \"+\"; }\nS = \"print\" E \";\";\nE = E \"+\" E | E \"<>\" E | \"n\";",
        r#"E = E ("+" | "*") E | "n";"#,
        "E = E Op E | \"n\";\nOp = \"+\" | \"*\";",
        "E = Binary<\"+\"> | Binary<\"*\"> | \"n\";\nBinary<Op> = E Op E;",
        r#"E = E E | "(" E ")" | "x";"#,
        "precedence { level \"+\"; }\nE = E \"+\" E | \"n\";",
    ]);
    insta::assert_snapshot!(reports);
}

#[test]
fn ambiguities() {
    let reports = gallery(&[
        "S = \"i\" S\n  | \"i\" S \"e\" S\n  | \"x\";",
        "Block = \"{\" Statement* \"}\";\nStatement = \"if\" Test \"then\" Statement (\"else\" Statement)? | \"go\" | Block;\nTest = \"ok\";",
        "S = \"i\" T | \"i\" \"*\" \"i\";\nT = \"*\" T | \"i\";",
        "S = \"[\" \"x\"? \"]\" | \"(\" \"x\"* \"x\"* \")\";",
        "S = (\"a\"+)+;",
        "S = \"a\" \"b\" | \"a\" \"b\";",
        "S = S | \"a\";",
        "S = N | N S;\nN = \"k\" | ();",
        "token ID = r\"[a-z]+\";\nStatement = Type ID \";\" | Expr \";\";\nType = ID | Type \"*\";\nExpr = Expr \"*\" Atom | Atom;\nAtom = ID;",
        "#![scannerless]\nLine = Word Space Space \"end\";\nWord = r\"[a-z]+\";\nSpace = r\"[ \\t]*\";",
    ]);
    insta::assert_snapshot!(reports);
}

#[test]
fn more_lookahead() {
    let reports = gallery(&[
        "S = \"go\" Label \":\" \"x\" | \"go\" Key \":\" \"y\";\nLabel = \"name\";\nKey = \"name\";",
        "Item = Visibility \"fn\" \"name\" | \"fn\" \"(\" \")\";\nVisibility = () | \"pub\";",
        "S = As \"x\" | Bs \"y\";\nAs = () | As \"a\";\nBs = () | Bs \"a\";",
        "Rules = Rule+;\nRule = \"name\" \":\" \"name\"*;",
        "S = \"a\" S \"a\" | \"b\" S \"b\" | ();",
    ]);
    insta::assert_snapshot!(reports);
}

#[test]
fn faults_of_inlining_and_precedence() {
    let reports = gallery(&[
        "S = A;\n#[inline] A = \"(\" B \")\" | \"x\";\n#[inline] B = A;",
        "precedence { left \"+\"; left \"*\"; }\nE = E \"+\" E | \"n\" \"*\";",
        "precedence { level \"k\"; level EMPTY; }\nS = N S \"y\" | \"k\";\nN = #[prec(EMPTY)] ();",
    ]);
    insta::assert_snapshot!(reports);
}

#[test]
fn a_hundred_conflicts_with_one_cause_get_one_report() {
    let operators: String = (0..10).map(|i| format!("E \"op{i}\" E | ")).collect();
    let text = format!("E = {operators} \"n\";");
    assert_eq!((resolve(&text).1.conflicts.len(), explain(&text).len()), (100, 1));
}

#[test]
fn very_many_causes_are_summed_up() {
    let rules: String =
        (0..130).map(|i| format!("R{i} = \"k{i}\" R{i} R{i} | \"k{i}\" R{i} | \"x\";\n")).collect();
    let names: Vec<_> = (0..130).map(|i| format!("\"s{i}\" R{i}")).collect();
    let reports = explain(&format!("S = {};\n{rules}", names.join(" | ")));
    assert_eq!((reports.len(), &reports[100].message[..]), (101, "60 more conflicts are not shown"));
}

#[test]
fn pasting_the_suggested_precedence_removes_the_conflict() {
    let grammars = [
        r#"E = E "+" E | E "*" E | E "?" E ":" E | "!" E | E "[" E "]" | "n";"#,
        r#"S = "if" "(" "c" ")" S ("else" S)? | "while" "(" "c" ")" S | "x";"#,
    ];
    for text in grammars {
        let reports = explain(text);
        let block = reports[0].helps[0].split_once(":\n").unwrap().1;
        assert_eq!((reports.len(), explain(&format!("{block}\n{text}"))), (1, Vec::new()));
    }
}

#[test]
fn each_sentence_shown_as_ambiguous_has_two_trees_and_a_shortest_is_among_them() {
    let (mut shown, mut missed) = (0, Vec::new());
    for seed in 0..120 {
        let text = if seed % 2 == 0 { random::text(&random::cfg(seed)) } else { random::ebnf(seed) };
        let (grammar, resolution) = resolve(&text);
        let cfg = grammar.cfg();
        let sentences = conflict::ambiguous_sentences(&grammar, &resolution);
        for (entry, sentence) in &sentences {
            assert!(oracle::count(&cfg, *entry, sentence).is_ambiguous(), "{text}\n{sentence:?}");
        }
        shown += sentences.len();
        let words = oracle::words(&random::alphabet(&cfg), 4);
        let shortest = words.iter().find(|word| oracle::count(&cfg, cfg.starts[0], word).is_ambiguous());
        if shortest.is_some_and(|word| sentences.iter().all(|(_, sentence)| sentence.len() > word.len())) {
            missed.push(text.clone());
        }
        if seed % 3 == 0 {
            let reports = conflict::explain(&grammar, &resolution, Severity::Error);
            assert_eq!(reports.is_empty(), resolution.conflicts.is_empty(), "{text}");
        }
    }
    assert!(shown >= 194 && missed.is_empty(), "{shown} shown; a shorter one in:\n{}", missed.join("\n"));
}
