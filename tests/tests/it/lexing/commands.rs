//! Several mode commands, `#[may_end]`, `#[more]`, `#[kind]` and empty tokens.

use super::{check, parser, refuses, verdicts};

const STRINGS: &str = r#"
    skip SPACE = r"\s+";
    token NAME = r"[a-z]+";
    #[more] #[push(Text)] token QUOTE = "'";
    mode Text {
        #[more] token CHARACTERS = r"[^'\\\n]+";
        #[more] token ESCAPE = r"\\[n']";
        #[pop] token STRING = "'";
    }
    pub File = Statement*;
    Statement = NAME "=" STRING ";";
"#;

#[test]
fn commands_run_in_the_order_in_which_they_are_written() {
    let grammar = r#"
        #[push(A)] #[push(B)] token TWO = "2";
        mode A { #[pop] token IN_A = "x"; }
        mode B { #[pop] token IN_B = "x"; #[pop] #[pop] token OUT = "!"; #[pop] #[switch(B)] token SWAP = "s"; }
        token X = "x"; R = TWO IN_A IN_B OUT SWAP X;"#;
    check(
        grammar,
        &[
            ("2xxx", "TWO:2 IN_B:x IN_A:x X:x"),
            ("2!x", "TWO:2 OUT:! X:x"),
            ("2sxx", "TWO:2 SWAP:s IN_B:x X:x"),
        ],
    );
}

#[test]
fn the_input_may_end_only_if_every_open_mode_allows_it() {
    let settings = r#"
        skip WS = r"\s+"; token KEY = r"[a-z]+"; #[push(Value)] token EQ = "="; #[push(main)] token OPEN = "(";
        #[may_end] mode Value { token VALUE = r"[^\n]+"; #[pop] skip EOL = "\n"; }
        pub S = (KEY "=" VALUE? | "(")*;"#;
    verdicts(&parser(settings), &["a=1\nb=2", "a=", "a=1\n"], &["(a=1"]);
    assert_eq!(parser(settings).recognize("(a=1").unwrap_err().span(), 0..1);
    verdicts(&parser(&format!("{settings} #[may_end] mode main {{}}")), &["(a=1"], &[]);
    verdicts(&parser(&settings.replace("#[may_end]", "")), &["a=1\n"], &["a=1"]);
}

#[test]
fn pieces_join_the_token_that_ends_them() {
    check(STRINGS, &[(r"a='b\nc' ''", r"NAME:a = STRING:'b\nc' STRING:''"), ("'a", "!'a")]);
    check(r#"#[more] token DASH = "-"; skip GAP = " "; R = "a";"#, &[("--a- a", "--a a")]);
}

#[test]
fn a_slip_between_pieces_spoils_only_its_token() {
    let strings = parser(STRINGS);
    let error = strings.recognize("a = 'bc").unwrap_err();
    assert!(error.message().ends_with("this `'` is never closed") && error.is_incomplete(), "{error}");
    let error = strings.recognize(r"a = 'b\qc';").unwrap_err();
    assert!(error.message().contains("STRING cannot go on"), "{error}");
    for input in ["a = 'b\\qc'; d = 'e';", "a = 'b\n; d = 'e';", "a = ; d = 'e';"] {
        let (tree, errors) = strings.parse_recovering(input);
        assert_eq!(
            (errors.len(), tree.root().children().filter(|it| it.name() == "Statement").count()),
            (1, 2),
            "{input:?}"
        );
    }
}

#[test]
fn an_indent_comes_before_the_first_piece() {
    let lines = r#"
        skip SPACE = " "+; token NL = "\n"; indentation { newline NL; indent IN; dedent OUT; }
        #[more] #[push(Text)] token QUOTE = "'";
        mode Text { #[pop] token STRING = r"[^']*'"; }
        R = STRING NL IN OUT;"#;
    check(lines, &[("'a'\n 'b'\n'c'", "STRING:'a' NL:\n IN STRING:'b' NL:\n OUT STRING:'c' NL")]);
}

#[test]
fn a_token_takes_the_kind_but_not_the_commands_of_another() {
    let grammar = r#"
        token TEXT; #[push(Tag)] token OPEN = "<"; #[kind(TEXT)] token WORD = r"[a-z]+";
        mode Tag { #[kind("<")] token LESS = "<"; #[kind(TEXT)] #[pop] token NUMBER = r"[0-9]+"; }
        R = TEXT "<";"#;
    check(grammar, &[("a<<1b", "TEXT:a OPEN:< OPEN:< TEXT:1 TEXT:b")]);
}

#[test]
fn a_contextual_token_competes_where_its_kind_can_come() {
    let grammar = r#"#![contextual] skip S = " "; token NAME = r"[a-z]+"; token YES;
        #[kind(YES)] token ON = "on"; pub R = NAME "=" (YES | "0");"#;
    verdicts(&parser(grammar), &["on = on", "a = 0"], &["a = off"]);
}

#[test]
fn an_empty_token_changes_the_mode_where_nothing_else_matches() {
    let grammar = r#"
        token NAME = r"[a-z]+"; #[push(Digits)] token HASH = "%";
        mode Digits { token DIGIT = r"[0-9]"; #[push(Digits)] skip DEEPER = "("; #[pop] skip LEAVE = (); }
        R = NAME HASH DIGIT;"#;
    check(
        grammar,
        &[("%12a%", "HASH:% DIGIT:1 DIGIT:2 NAME:a HASH:%"), ("%(((((1a", "HASH:% DIGIT:1 NAME:a")],
    );
}

#[test]
fn empty_tokens_cannot_go_round_for_ever() {
    for commands in
        ["#[pop]", "#[switch(main)]", "#[push(main)]", "#[pop] #[push(main)]", "#[more] #[push(main)]"]
    {
        let parser = parser(&format!(r#"#[may_end] mode main {{}} {commands} token E = (); R = "a"*;"#));
        assert!(parser.tokens("a?a").unwrap().count() < 10, "{commands}");
        assert!(!parser.parse_recovering("a?a").1.is_empty(), "{commands}");
    }
}

#[test]
fn misuses_are_refused() {
    refuses(r#"token T = (); R = T;"#, "matches the empty string");
    refuses(r#"#[more] token M = "m"; R = M;"#, "`M` has `#[more]`, so the parser never sees it");
    refuses(r#"#[kind("a")] token K = "k"; R = K;"#, "`K` has `#[kind]`, so the parser never sees it");
    refuses(r#"#[kind(B)] token A = "a"; #[kind(A)] token B = "b"; R = "c";"#, "has `#[kind]`");
    refuses(r#"#[kind("a")] skip K = "k"; R = "a";"#, "only one of this token and its kind");
    refuses(r#"#[kind(R)] token K = "k"; R = "a";"#, "`R` is a rule");
    refuses(r#"#[more] skip M = "m"; R = "a";"#, "`#[more]` cannot stand on a `skip`");
    refuses(r#"#[more] #[kind("a")] token M = "m"; R = "a";"#, "more");
    refuses(r#"#[may_end] token M = "m"; R = M;"#, "a `mode` block");
}
