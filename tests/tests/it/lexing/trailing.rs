//! Trailing context, and `@end` inside a token.

use super::{Lexed, check, parser, refuses, verdicts};

const NUMBERS: &str = r#"
    token INT = r"[0-9]+";
    #[not_before("." | ID)] token FLOAT = r"[0-9]+\.[0-9]*";
    token ID = r"[a-z]+";
    pub E = N | N ".." N | N "." ID;
    N = INT | FLOAT;
"#;

#[test]
fn a_match_whose_context_fails_gives_way_to_a_shorter_one() {
    check(
        NUMBERS,
        &[("1..2", "INT:1 .. INT:2"), ("1.max", "INT:1 . ID:max"), ("1.", "FLOAT:1."), ("1.5", "FLOAT:1.5")],
    );
    verdicts(&parser(NUMBERS), &["1..2", "1.max", "1."], &["1...2"]);
}

#[test]
fn the_context_does_not_count_towards_the_length() {
    let grammar = r#"#[before("bbb")] token A = "a"; token AB = "ab"; R = A | AB | "b";"#;
    check(grammar, &[("abbb", "AB:ab b b")]);
    let grammar = r#"#[before(r"a+b")] token RUN = r"a+"; R = RUN | "a" | "b";"#;
    check(grammar, &[("aaaab", "RUN:aaa a b")]);
}

#[test]
fn of_equal_tokens_the_one_whose_context_holds_wins() {
    let grammar = r#"skip S = " "; token NAME = r"[a-zé]+";
        #[before(" "* "(")] token CALL = NAME; #[before(":")] #[not_before("::")] token LABEL = NAME;
        R = NAME CALL LABEL "if" "(" ":";"#;
    check(grammar, &[("é  (a:b::if(c", "CALL:é ( LABEL:a : NAME:b : : if ( NAME:c")]);
}

#[test]
fn a_context_follows_a_whole_character() {
    check(r#"#[not_before("!")] token ONE = r"[^!]"; R = ONE | "!";"#, &[("€é!", "ONE:€ !é !")]);
    let bytes = parser(r#"#![bytes] #[before(b"\x80")] token A = b"\xC3"; R = A b"\x80";"#);
    assert!(bytes.recognize(&b"\xC3\x80"[..]).is_ok());
}

#[test]
fn the_end_of_the_input_is_matched_and_beats_an_equally_long_match() {
    let grammar = r#"token LINE = "%" r"[a-z]*" ("\n" | @end); token LAST = "." @end;
        #[before(@end)] token TAIL = "a"; token OPEN = "<" .. (">" | @end); R = LINE LAST TAIL OPEN "." r"[a-b]";"#;
    check(
        grammar,
        &[
            ("%a\n%b", "LINE:%a\n LINE:%b"),
            ("..", ". LAST:."),
            ("aa", "a TAIL:a"),
            ("<a><b", "OPEN:<a> OPEN:<b"),
        ],
    );
    let document = r#"token DOC = "<<" word:r"[A-Z]+" .. "\n" word ("\n" | @end); R = DOC;"#;
    check(document, &[("<<A\nAB\nA", "DOC:<<A\nAB\nA")]);
}

#[test]
fn contextual_tokens_and_several_stacks_respect_the_context() {
    let grammar = r#"#![contextual] #![engine(pda)] skip S = " "; token NAME = r"[a-z]+";
        #[before(" "* "=")] token KEY = NAME; pub R = A "=" | B NAME "="? "!"; A = X KEY; B = Y; X = "."; Y = ".";"#;
    verdicts(&parser(grammar), &[". a =", ". a !"], &[". a = !"]);
}

#[test]
fn an_error_names_the_token_whose_context_failed() {
    let numbers = parser(r#"#[not_before(r"[a-z]")] token NUMBER = r"[0-9]+"; R = NUMBER "in";"#);
    assert!(numbers.recognize("3in").unwrap_err().message().contains("NUMBER cannot go on with the `i`"));
    let calls = parser(r#"#[before("((")] token F = "f"; R = F "(" "(";"#);
    assert!(["f", "f("].iter().all(|input| calls.recognize(*input).unwrap_err().is_incomplete()));
    assert!(!calls.recognize("f()").unwrap_err().is_incomplete());
}

#[test]
fn long_contexts_take_linear_time() {
    let run = "a".repeat(300_000);
    for (attribute, end, expected) in
        [("before", "b", 300_000), ("before", "c", 0), ("not_before", "c", 300_000)]
    {
        let lexed = Lexed::new(&format!(r#"#[{attribute}(r"a*b")] token A = "a"; R = A | r"[a-c]";"#));
        let input = run.clone() + end;
        let tokens = keller_runtime::lexing::tokens(&lexed.tables, &input[..], &lexed.names);
        assert_eq!(tokens.filter(|token| token.name() == "A").count(), expected);
        assert_eq!(lexed.stream(&input, 1).len(), input.len() + 1);
    }
}

#[test]
fn misuses_are_refused() {
    refuses(
        r#"#[before("b"?)] token A = "a"; R = A;"#,
        "the trailing context of `A` matches the empty string",
    );
    refuses(r#"#[before("b")] token A = "a" .. "a"; R = A;"#, "cannot stand on a delimited token");
    refuses(r#"#[before(R)] token A = "a"; R = A;"#, "a token cannot hold the rule `R`");
    refuses(
        r#"#[before("b")] token A = "a"; #[not_before("c")] token B = "a"; R = A | B;"#,
        "contexts of both",
    );
    refuses(r#"token A = "a" | @end; R = A;"#, "`@end` takes no text");
    refuses(r#"token A = "a" @end .. "b"; R = A;"#, "`@end` cannot stand in an opener");
    refuses(r#"#![scannerless] #[before("b")] token A = "a"; R = A;"#, "cannot have trailing context");
    refuses(&format!("{}R = \"a\";", "#[before(".repeat(5_000) + &")] \"a\"".repeat(5_000)), "nesting");
}
