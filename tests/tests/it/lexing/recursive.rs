//! Tokens that name themselves. The shapes are those of real ANTLR grammars.

use keller_runtime::ErrorKind;

use super::{Lexed, check, parser, refuses, verdicts};

const COMMENTS: &str = r#"token C = "/*" #[lazy] (C | r"(?s).")* "*/"; R = (C | "/" | "*" | "x")*;"#;
const ARGUMENTS: &str = r#"fragment ARGS = "(" (ARGS | r"[^()]")* ")"; token CALL = "f" ARGS; token GROUP = ARGS;
    R = (CALL | GROUP | "f" | "(" | ")")*;"#;

#[test]
fn a_lazy_comment_ends_at_the_closer_that_balances_its_opener() {
    let cases = [
        ("/*/*é*/*/x/**/", "C:/*/*é*/*/ x C:/**/"),
        ("/**/x*/", "C:/**/ x * /"),
        // If no closer balances the opener, an inner opener is plain text.
        ("/*/*x*/x", "C:/*/*x*/ x"),
        ("/*x", "/ * x"),
    ];
    check(COMMENTS, &cases);
    check(&COMMENTS.replace("#[lazy]", ""), &[("/**/x*/x", "C:/**/x*/ x")]);
    check(&COMMENTS.replace(r#""*/";"#, r#"("*/" | @end);"#), &[("/*/*x", "C:/*/*x")]);
}

#[test]
fn the_whole_match_competes() {
    check(ARGUMENTS, &[("f((a)b)(())", "CALL:f((a)b) GROUP:(())"), ("f(()", "f ( GROUP:()")]);
    let names = r#"token WORD = r"[a-z]" WORD?; token ABC = r"abc[0-9]?"; R = WORD | ABC | "if";"#;
    check(names, &[("if", "if"), ("iffy", "WORD:iffy"), ("abc", "ABC:abc"), ("abc1", "ABC:abc1")]);
    check(&format!("#[priority(1)] {names}"), &[("if", "WORD:if")]);
}

#[test]
fn tokens_may_name_one_another() {
    let hints = r#"fragment ANY = SHOWN | HIDDEN; token SHOWN = "<+" #[lazy] (ANY | r".")* ">";
        token HIDDEN = "<" #[lazy] (ANY | r".")* ">"; R = SHOWN | HIDDEN;"#;
    check(hints, &[("<+<a><+>><<+>>", "SHOWN:<+<a><+>> HIDDEN:<<+>>")]);
    let numbers = r#"token N = r"[0-9]"+ ("E" N)* "%"?; R = N | "E";"#;
    check(numbers, &[("1E2E3%%E", "N:1E2E3%% E")]);
}

#[test]
fn a_body_may_hold_differences_counts_and_empty_repetitions() {
    let grammar = r#"token T = "<" ((r"[a-z]*" - "no") | T){0,2} #[lazy] (r"b*" - "b")* ">"; R = T;"#;
    check(
        grammar,
        &[
            ("<a<>>", "T:<a<>>"),
            ("<no>", "T:<no>"),
            ("<<><><>>", "!< T:<> T:<> T:<> !>"),
            ("<<><>b>", "!< T:<> T:<> !b>"),
        ],
    );
}

#[test]
fn modes_contexts_and_trailing_context_apply() {
    let grammar = r#"#![contextual] #[not_before("!")] token GROUP = "(" GROUP* ")";
        pub R = "a" GROUP | "b" "(" ")" | "c" (GROUP | "(" ")" "!");"#;
    verdicts(&parser(grammar), &["a(())", "b()", "c()", "c()!"], &["b(())"]);
    let modes = r#"#[push(M)] token IN = "["; mode M { #[pop] token P = "(" P? ")"; } R = IN P "(";"#;
    check(modes, &[("([(())(", "( IN:[ P:(()) (")]);
}

#[test]
fn an_unclosed_token_is_reported_at_its_opener() {
    let comments = parser(r#"skip C = "/*" #[lazy] (C | r"(?s).")* "*/"; R = "x" ++ ("/" | "*");"#);
    let error = comments.recognize("x/* x").unwrap_err();
    assert_eq!((error.kind(), error.span(), error.is_incomplete()), (ErrorKind::Unclosed, 1..3, true));
    let error = parser(r#"token P = "(" P* ")"; R = P;"#).recognize("(()").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, 0..1));
}

#[test]
fn deep_and_unclosed_nests_take_linear_time() {
    const DEPTH: usize = 50_000;
    let count = |grammar: &str, input: String| {
        let lexed = Lexed::new(grammar);
        let tokens: Vec<_> =
            keller_runtime::lexing::tokens(&lexed.tables, &input[..], &lexed.names).collect();
        assert!(tokens.iter().all(|token| !token.is_error()));
        tokens.len()
    };
    assert_eq!(count(COMMENTS, "/* ".repeat(DEPTH) + &" */".repeat(DEPTH)), 1);
    assert_eq!(count(COMMENTS, "/*x".repeat(DEPTH)), 3 * DEPTH);
    assert_eq!(count(ARGUMENTS, "(".repeat(DEPTH) + &")".repeat(DEPTH)), 1);
    assert_eq!(count(ARGUMENTS, "(()".repeat(DEPTH)), 2 * DEPTH);
    assert_eq!(count(r#"token W = "a" W?; R = W;"#, "a".repeat(DEPTH)), 1);
    assert_eq!(count(r#"token T = "a"* "(" T? ")"; R = T | "a";"#, "a".repeat(DEPTH)), DEPTH);
}

#[test]
fn a_search_that_is_not_linear_stops_at_a_named_limit() {
    let grammar = r#"#![limit(token_steps = 2)] token B = "[" (B | r"[^\]]")* "]"; R = B*;"#;
    let nest = |depth| "[".repeat(depth) + &"]".repeat(depth);
    verdicts(&parser(grammar), &[&nest(50)], &[]);
    let error = parser(grammar).recognize(&nest(5_000)[..]).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("token_steps"), "{error}");
    assert_eq!(parser(grammar).parse_recovering(&nest(5_000)[..]).1, [error]);
}

#[test]
fn misuses_are_refused() {
    refuses(r#"token A = A "x" | "y"; R = A;"#, "`A` is defined in terms of itself from its very start");
    refuses(r#"token A = B "x"; fragment B = "b"* A | "y"; R = A;"#, "from its very start");
    refuses(&format!("#[before(@end)] {COMMENTS}"), "both recursive and lazy");
    refuses(r#"token A = ("a" A)?; R = A;"#, "matches the empty string");
    refuses(r#"token A = "a" (A? - "aa"); R = A;"#, "cannot stand in an operand of `-`");
    refuses(
        r#"token A = "a" A?; #[before(A)] token B = "b"; R = A B;"#,
        "cannot stand in a trailing context",
    );
    refuses(r#"token A = "a" A?; token B = "b" .. A; R = A B;"#, "cannot stand in a delimited token");
    refuses(r#"#![scannerless] token A = "a" A?; R = A;"#, "cannot have a recursive token");
}
