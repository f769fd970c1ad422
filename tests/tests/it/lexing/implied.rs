//! `implied ";" after ..`: the semicolons of Go.

use keller_runtime::ErrorKind;

use super::{check, parser, refuses, verdicts};

const GO: &str = r#"
    skip SPACE = r"\s+";
    skip LINE = r"//[^\n]*";
    skip BLOCK = "/*" .. "*/";
    token NAME = r"[a-z]+";
    token STRING = r"'([^'\\\n]|\\n)*'";
    implied ";" after NAME STRING ")" "}" "return";
    pub File = (Statement ";")*;
    Statement = "return" Sum? | Sum | "{" (Statement ";")* "}";
    Sum = Operand ++ "+";
    Operand = NAME | STRING | NAME "(" Sum **? "," ")";
"#;

#[test]
fn a_line_break_or_the_end_after_a_trigger_is_the_token() {
    let grammar = r#"skip S = r"\s+"; skip C = "/*" .. "*/"; token N = r"[a-z]+"; token SEMI = ";";
        implied SEMI after N ")"; R = N "+" ")" SEMI;"#;
    check(
        grammar,
        &[
            ("a\nb", "N:a SEMI N:b SEMI"),
            ("a +\n\n b;\n", "N:a + N:b SEMI:;"),
            ("a \n \n )\r", "N:a SEMI ) SEMI"),
            ("a /* */ b /*\n*/ c /**/", "N:a N:b SEMI N:c SEMI"),
            ("\u{feff}\n+", "+"),
        ],
    );
}

#[test]
fn each_item_has_its_own_token_which_needs_no_pattern() {
    let grammar = r#"skip S = r"\s+"; token STOP; token COMMA = ",";
        implied STOP after "a"; implied COMMA after "b", STOP; R = "a" "b" STOP COMMA;"#;
    check(grammar, &[("a\n\nb\n", "a STOP b COMMA")]);
}

#[test]
fn statements_end_with_their_lines_on_every_engine() {
    for engine in ["dpda", "pda", "cyk"] {
        for contextual in ["", "#![contextual]"].iter().take(if engine == "cyk" { 1 } else { 2 }) {
            let go = parser(&format!("#![engine({engine})] {contextual} {GO}"));
            let valid = ["", "a +\nb // c\nreturn\nf(a,\n b,\n)", "{ a; b\n}"];
            verdicts(&go, &valid, &["a\n+ b", "f(a\n)", "a b", "{ a }"]);
        }
    }
}

#[test]
fn the_token_is_empty_and_stands_before_the_line_break() {
    let (go, input) = (parser(GO), "a // b\nc");
    let tree = go.parse_tree(input).unwrap();
    let leaves = tree.tokens();
    assert_eq!(leaves.map(|node| node.text()).collect::<Vec<_>>(), ["a", " ", "// b", "", "\n", "c", ""]);
}

#[test]
fn a_message_names_what_the_token_stands_for() {
    let go = parser(GO);
    let error = go.recognize("f(a\n)").unwrap_err();
    assert!(error.message().contains("found a line break, which counts as `;`"), "{error}");
    assert_eq!((error.span(), error.is_incomplete()), (3..3, false));

    let error = go.recognize("f(a").unwrap_err();
    assert!(error.message().contains("found end of input: the `(` at 1:2 is never closed"), "{error}");
    assert_eq!((error.kind(), error.is_incomplete()), (ErrorKind::UnexpectedEnd, true));
}

#[test]
fn a_repair_ends_its_line_as_the_right_text_would() {
    let go = parser(GO);
    for input in ["f(a\nreturn\nb\n", "a $\nreturn\nb\n", "a + 'x\\q'\nreturn\nb\n", "a + 'x\nreturn\nb\n"] {
        let (tree, errors) = go.parse_recovering(input);
        let statements = tree.root().descendants().filter(|node| node.name() == "Statement");
        assert_eq!((errors.len(), statements.count()), (1, 3), "{input:?}: {errors:?}");
    }
}

#[test]
fn a_stream_keeps_the_line_break_of_a_long_comment() {
    let lexed = super::Lexed::new(r#"skip C = r"<[^>]*>"; implied ";" after "a"; R = "a" ";";"#);
    let filler = "x".repeat(20_000);
    assert_eq!(lexed.stream(&format!("a<{filler}\n{filler}>;"), 100).len(), ["a", ";", ";", "end"].len());
}

#[test]
fn misuses_are_refused() {
    refuses(r#"implied ";" after "a"; implied "," after "a"; R = "a";"#, "already implies another token");
    refuses(r#"skip S = " "; implied ";" after S; R = "a";"#, "`S` is skipped");
    refuses(r#"implied ";" after R; R = "a";"#, "`R` is a rule");
    refuses(r#"implied ";" "a"; R = "a";"#, "expected `after`");
    refuses(r#"#![scannerless] implied ";" after "a"; R = "a";"#, "cannot have `implied`");
    let lines = r#"indentation { newline "\n"; indent I; dedent D; }"#;
    refuses(&format!(r#"{lines} implied ";" after "a"; R = "a";"#), "both `implied` and `indentation`");
    verdicts(&parser(r#"implied = after; after = "a";"#), &["a"], &[]);
}
