//! The longest match, ties, and contextual tokens.

use super::{Lexed, check, parser, verdicts};

#[test]
fn the_longest_match_wins_and_falls_back() {
    check(r#"S = "." | "...";"#, &[("..", ". ."), ("....", "... .")]);
    check(r#"#[priority(9)] token LT = "<"; S = LT | "<<";"#, &[("<<<", "<< LT:<")]);
    check(r#"S = r"k(k*k)?";"#, &[("kkkk", "kkkk")]);
}

#[test]
fn priority_then_literals_then_subsets_settle_ties() {
    let grammar = r#"
        skip WS = " ";
        token WORD = r"\w+";
        token NUM = r"[0-9]+";
        token BIT = r"[01]";
        token SELECT = "select"i;
        #[priority(1)] token X = r"x.";
        S = WORD | NUM | BIT | SELECT | X | "select" | "xy" | "0";"#;
    check(
        grammar,
        &[(
            "a1 12 1 0 select SeLect selects xy",
            "WORD:a1 NUM:12 BIT:1 0 select SELECT:SeLect WORD:selects X:xy",
        )],
    );
}

#[test]
fn tokens_combine_as_sets() {
    let grammar = r#"
        skip WS = " ";
        token ID = r"[a-z]+" - ("if" | "else");
        token EVEN = r"[0-9]+" & r"(..)+";
        token COMMENT = "/*" !(r"(?s).*" "*/" r"(?s).*") "*/";
        S = ID | EVEN | COMMENT;"#;
    check(
        grammar,
        &[
            ("iff if", "ID:iff ID:i ID:f"),
            ("123", "EVEN:12 !3"),
            ("/*é*/ /***/", "COMMENT:/*é*/ COMMENT:/***/"),
        ],
    );
}

#[test]
fn every_character_is_classed_as_the_regex_crate_does() {
    let lexed = Lexed::new(r#"token W = r"\w"; token S = r"\s"; token O = r"[^\w\s]"; R = W | S | O;"#);
    let text: String =
        ('\0'..'\u{3100}').chain(('\u{3100}'..=char::MAX).step_by(61)).chain([char::MAX]).collect();
    let tokens: Vec<_> = keller_runtime::lexing::tokens(&lexed.tables, &*text, &lexed.names).collect();
    assert_eq!(tokens.len(), text.chars().count());
    for (name, class) in [("W", r"\w"), ("S", r"\s")] {
        let ours: String =
            tokens.iter().filter(|token| token.name() == name).map(|token| token.text()).collect();
        let runs = regex::Regex::new(&format!("{class}+")).unwrap();
        assert!(ours == runs.find_iter(&text).map(|run| run.as_str()).collect::<String>(), "{class}");
    }
}

#[test]
fn invalid_text_is_cut_between_characters() {
    let grammar = r#"token TWO = r"\{..\}"; S = TWO | "←" | "a";"#;
    check(grammar, &[("→€@a", "!→€@ a"), ("{é😀}", "TWO:{é😀}"), ("{é😀€a", "!{é😀 !€ a")]);
}

#[test]
fn one_byte_order_mark_is_passed_over_in_text() {
    let rules = r##"#[at_start] skip SHEBANG = r"#!.*"; S = "a" | "#" | "!" | "\n";"##;
    check(rules, &[("\u{feff}a", "a"), ("\u{feff}\u{feff}", "!\u{feff}"), ("\u{feff}#!a\n#!a", "\n # ! a")]);
    check(&format!("#![keep_bom] {rules}"), &[("\u{feff}a", "!\u{feff} a")]);
}

#[test]
fn a_grammar_over_bytes_reads_every_byte() {
    let parser = parser(r#"#![bytes] token HIGH = r"[\x80-\xFF]"; S = HIGH HIGH HIGH "a";"#);
    assert!(parser.recognize(&b"\xEF\xBB\xBFa"[..]).is_ok());
    assert!(parser.recognize(&b"\x80\xFF\xC0a"[..]).is_ok());
    assert_eq!(parser.recognize(&b"\x80a"[..]).unwrap_err().span(), 1..2);
}

#[test]
fn contextual_tokens_compete_only_where_they_can_come() {
    let keyword =
        r#"skip WS = " "; token ID = r"[a-z]+"; #[contextual] token GET = "get"; S = GET ID | "=" ID;"#;
    verdicts(&parser(keyword), &["get get", "= get", "= getx"], &["getx", "x x"]);

    let generics = r#"#![contextual] S = T | "n" ">>" "n"; T = "t" | "t" "<" T ">";"#;
    verdicts(&parser(generics), &["t<t<t>>", "n>>n"], &["t<t>>"]);

    let division = r#"#[contextual] token RE = r"/[^/]+/"; S = V ++ "/"; V = "n" | RE;"#;
    verdicts(&parser(division), &["n/n/n", "/n///n/"], &["n//n"]);

    let numbers = r#"#![contextual] skip WS = " "; token DEC = r"[0-9]+"; token HEX = r"[0-9A-F]+"; S = "d" DEC | "h" HEX;"#;
    verdicts(&parser(numbers), &["h 12", "d 12", "h 1F"], &["d 1F"]);
}

#[test]
fn a_literal_does_not_split_a_token_that_spells_it() {
    let parser = parser(r#"#![contextual] skip WS = " "; token ID = r"[a-z]+"; S = "let"i ID;"#);
    verdicts(&parser, &["let x", "let let", "LETx"], &["letx"]);
    assert_eq!(parser.recognize("letx").unwrap_err().span(), 0..4);
}

#[test]
fn contexts_do_not_depend_on_merged_states() {
    // LALR would merge the two states after "k", and ">>" would then compete after "a".
    verdicts(
        &parser(r#"#![contextual] S = "a" K ">" ">" | "b" K ">>"; K = "k" | "(" K ")";"#),
        &["ak>>", "bk>>"],
        &["bk>"],
    );
}

#[test]
fn the_general_engine_lexes_in_the_contexts_of_all_its_stacks() {
    let grammar = r#"
        #![contextual] #![engine(pda)]
        skip WS = " "; token ID = r"[a-z]+";
        S = A "," "if" "!" | B "," ID "?" | "-" ID;
        A = "("; B = "(";"#;
    verdicts(&parser(grammar), &["(, if !", "(, iffy ?", "- if"], &["(, if ?", "(, iffy !"]);
}

#[test]
fn hundreds_of_contextual_keywords_share_their_states() {
    let keywords: Vec<String> = (0..300).map(|n| format!("\"k{}w\"i", n * 7919 % 1000)).collect();
    let grammar = format!(
        r#"#![contextual] #![limit(dfa_states = 4000)] skip WS = r"\s+"; token ID = r"\w+"; S = {} ID;"#,
        keywords.join(" ")
    );
    let sentence = keywords.join(" ").replace("\"i", "").replace('"', "");
    verdicts(
        &parser(&grammar),
        &[&format!("{sentence} k0w"), &format!("{sentence} ñ")],
        &[&format!("{sentence}ñ")],
    );
}
