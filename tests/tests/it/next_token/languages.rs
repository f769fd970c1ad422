//! What real languages do with tests on the next token.

use keller_generator::options::Engine;

use super::{parsed, parser};

const WORDS: &str = r#"skip WS = r"\s+"; skip COMMENT = "/*" .. "*/"; token ID = r"[a-z]+";"#;

#[test]
fn a_shift_that_is_two_tokens_can_close_two_generics() {
    let parser = parser(&format!(
        r#"#![engine(pda)] {WORDS}
        #[collapse] pub E = E "<" S -> Lt | E ">" S -> Gt | S;
        #[collapse] S = S ">" @adjacent ">" P -> Shr | P;
        P = ID | "(" E ")" | ID "<" T ++ "," ">" "(" E? ")" -> GenericCall;
        T = ID ("<" T ++ "," ">")?;"#
    ));
    let calls = |input: &str| {
        let is_call = |tree: keller_runtime::Tree| {
            tree.root().descendants().any(|it| it.alternative() == Some("GenericCall"))
        };
        parser.parse_forest(input).unwrap().trees().map(is_call).filter(|&is_call| is_call).count()
    };
    assert_eq!([calls("f<a<b>>()"), calls("f<a<b> >()"), calls("f<a<b>>(x)"), calls("a>>b")], [1, 1, 1, 0]);
    assert_eq!(parsed(&parser, "a>>b"), r#"(E (S (P "a") ">" ">" (P "b")))"#);
    assert_eq!(
        parsed(&parser, "a > > b"),
        "expected ID or `(`, found `>`: it would fit with no space before it"
    );
}

#[test]
fn a_shift_that_is_two_tokens_has_a_level_of_its_own() {
    let parser = parser(&format!(
        r#"#![engine(pda)] {WORDS} precedence {{ left "<" ">"; left SHIFT; }}
        #[collapse] pub E = E "<" E | E ">" E | #[prec(SHIFT)] E ">" @adjacent ">" E | ID;"#
    ));
    assert_eq!(parsed(&parser, "a>b>>c"), r#"(E "a" ">" (E "b" ">" ">" "c"))"#);
    assert_eq!(parsed(&parser, "a>>b<c"), r#"(E (E "a" ">" ">" "b") "<" "c")"#);
}

#[test]
fn automatic_semicolons_are_deterministic() {
    let parser = parser(&format!(
        r#"#![engine(dpda)] {WORDS} #[contextual] token REGEX = r"/[a-z ]+/";
        pub Program = Statement*;
        Statement = "{{" Statement* "}}" | "return" (!@new_line Expr | &("}}" | ";" | @end) | @new_line) End
            | !"{{" Expr End;
        #[transparent] End = ";" | @new_line | &"}}" | @end;
        #[transparent] Expr = Operand ("/" Operand)*;
        #[transparent] Operand = Call !("(" | REGEX) (!@new_line "++")? | "++" Call !("(" | REGEX);
        #[transparent] Call = ID | REGEX | "{{" "}}" | "(" Expr ")" | Call "(" Expr ")";"#
    ));
    for (input, statements) in [
        ("a\nb", &["a", "b"][..]),
        ("a /*\n*/ b\u{2028}c;", &["a", "b", "c;"]),
        ("a\n(b)", &["a\n(b)"]),
        ("a\n/b/ c", &["a\n/b/ c"]),
        ("a;/b/\nc", &["a;", "/b/", "c"]),
        ("a\n++b", &["a", "++b"]),
        ("a++\nb", &["a++", "b"]),
        ("return\na", &["return", "a"]),
        ("return {}", &["return {}"]),
        ("{a\n} {} b", &["{a\n}", "{}", "b"]),
    ] {
        let tree = parser.parse_tree(input).unwrap_or_else(|error| panic!("{input:?}: {error}"));
        assert_eq!(Vec::from_iter(tree.root().children().map(|it| it.text())), statements);
    }
    assert!(parsed(&parser, "a /* */ b").ends_with("found `b`: it would fit with a line break before it"));
    let (tree, errors) = parser.parse_recovering("a b\nc\nd\ne\nf ) \ng");
    assert_eq!(errors.len(), 2, "{tree}");
    assert_eq!(tree.root().descendants().filter(|node| node.name() == "Statement").count(), 7, "{tree}");
}

#[test]
fn tests_add_no_conflict_where_empty_rules_would() {
    for rules in [
        r#"pub S = "if" S !"else" | "if" S "else" S | ID;"#,
        r#"pub S = &ID ID "a" | !"b" ID "b" | !@end ID "c" | "(" S ")";"#,
        r#"pub S = ID (@adjacent "(" S ")" | !@adjacent "(" S ")" "!");"#,
        r#"pub S = !"x" A "p" | A "q" | "(" S ")"; A = "x" | "y" | A "+";"#,
        r#"pub S = Words+ | "(" S ")"; Words = "."? ID+ !ID;"#,
        r#"pub S = A B? | "(" S ")"; A = ID !"x"; B = "x" | "x" | "y";"#,
    ] {
        let parser = parser(&format!("#![allow(conflict)] {WORDS} {rules}"));
        assert_eq!(parser.tree_engine(), Some(Engine::Dpda), "{rules}");
    }
}

#[test]
fn a_test_reaches_through_a_long_chain_of_rules() {
    let chain: String = (0..2000).map(|rule| format!("R{rule} = R{};", rule + 1)).collect();
    let parser = parser(&format!(r#"#![engine(dpda)] S = !"x" R0 "p" | R0 "q"; {chain} R2000 = "x" | "y";"#));
    assert_eq!(["xp", "xq", "yp", "yq"].map(|it| parser.recognize(it).is_ok()), [false, true, true, true]);
}

#[test]
fn a_contextual_token_competes_only_after_the_gaps_that_allow_it() {
    for engine in ["dfa", "dpda", "pda"] {
        let parser = parser(&format!(
            r#"#![engine({engine})] {WORDS} #[contextual] token REGEX = r"/[a-z]+/";
            pub Line = ID ("/" ID)* | ID !@adjacent REGEX;"#
        ));
        let verdicts = ["a/b/c", "a /b/", "a /b/c", "a/b/", "a / b/c"].map(|it| parser.recognize(it).is_ok());
        assert_eq!(verdicts, [true, true, false, false, true], "{engine}");
    }
}

#[test]
fn a_test_can_name_a_rule_or_an_argument_that_is_a_choice_of_tokens() {
    let parser = parser(&format!(
        r#"{WORDS} pub S = Until<"end" | Stop> Word*; Until<T> = (!T Word)* &T;
        #[transparent] Word = ID | "end" | Stop; #[transparent] Stop = "." | ("!" | "?");"#
    ));
    assert_eq!(parsed(&parser, "a b ? c end"), r#"(S (Until "a" "b") "?" "c" "end")"#);
    assert!(parser.recognize("a b").is_err());
}

#[test]
fn a_test_can_separate_items_and_a_labelled_at_is_still_a_span() {
    let lines = parser(&format!(r#"{WORDS} pub S = ID ++ @new_line;"#));
    assert_eq!(["a\n b", "a b"].map(|it| lines.recognize(it).is_ok()), [true, false]);
    let old = parser(r#"pub S = at:@ end x:@adjacent; end = "e"; adjacent = "a";"#);
    assert_eq!(parsed(&old, "ea"), r#"(S (end "e") (adjacent "a"))"#);
}

#[test]
fn a_scannerless_grammar_tests_characters() {
    let parser = parser(r#"#![scannerless] pub S = (Word | " ")*; Word = r"[a-z]+" !r"[a-z0-9]";"#);
    assert_eq!(parsed(&parser, "ab c"), r#"(S (Word "ab") " " (Word "c"))"#);
    assert_eq!(parser.tree_engine(), Some(Engine::Dpda));
}

#[test]
fn an_external_lexer_has_tests_on_tokens() {
    let parser = parser("extern tokens { A; B; } pub S = (A !A | B)* B @end | A+ &B B B B A;");
    assert_eq!(["A B", "A A B", "A A B B B A"].map(|it| parser.recognize(it).is_ok()), [true, false, true]);
}

#[test]
fn a_dedent_does_not_end_the_gap_before_a_token() {
    let parser = parser(
        r#"skip SPACE = " "+; token NEWLINE = "\n"; token ID = r"[a-z]+";
        indentation { newline NEWLINE; indent INDENT; dedent DEDENT; brackets "(" ")"; }
        pub Line = ID ("(" ID ** @new_line ")")? NEWLINE (INDENT !@adjacent Line+ DEDENT)?;"#,
    );
    assert_eq!(["a\n b(c\nd)\n", "a(c d)\n"].map(|it| parser.recognize(it).is_ok()), [true, false]);
}

#[test]
fn an_example_gives_its_message_to_a_wrong_gap() {
    for setting in ["engine(dfa)", "engine(dpda)"] {
        let parser = parser(&format!(
            r#"#![{setting}] {WORDS} pub S = "throw" !@new_line ID;
            messages {{ "throw\na" => "the value must be on the same line"; }}"#
        ));
        assert_eq!(
            parser.recognize("throw \n b").unwrap_err().message(),
            "the value must be on the same line"
        );
    }
}

#[test]
fn a_message_says_which_gap_is_wanted() {
    for (test, input, end) in [
        ("@adjacent", "a b", "expected `b`, found `b`: it would fit with no space before it"),
        ("!@adjacent", "ab", "it would fit with a space before it"),
        ("!@new_line", "a\nb", "it would fit with no line break before it"),
        ("!@adjacent !@new_line", "ab", "it would fit with a space but no line break before it"),
        ("@new_line", "a", "found end of input: what is expected would fit only with a line break before it"),
    ] {
        let message = parsed(&parser(&format!(r#"skip WS = r"\s+"; pub S = "a" {test} "b";"#)), input);
        assert!(message.ends_with(end), "{message}");
    }
}

#[test]
fn a_byte_order_mark_is_no_gap() {
    let parser = parser(r#"skip WS = r"\s+"; pub S = @adjacent @new_line "a";"#);
    assert_eq!(["a", "\u{FEFF}a", " a"].map(|it| parser.recognize(it).is_ok()), [true, true, false]);
}
