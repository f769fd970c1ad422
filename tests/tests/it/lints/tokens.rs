//! Warnings about tokens, modes and indentation.

use keller_generator::diagnostic::Lint::{BrokenIndentation, ModeMismatch, ShadowedToken, TokenOverlap};
use keller_tests::random::Rng;

use super::{compiled, parser, quiet, warnings, warns};

#[test]
fn an_opener_that_loses_to_a_longer_match() {
    let regex = |rest: &str| {
        format!(
            r#"skip WS = r"\s+"; skip COMMENT = "/*" .. "*/"; token ID = r"[a-z]+";
            #[contextual] token REGEX = r"/[^/\n]+/[a-z]*" {rest}; pub Sum = (ID | REGEX) ++ "+";"#
        )
    };
    let remedy = r#"- ("/*" r"(?s).*")"#;
    warns(TokenOverlap, &regex(""), remedy);
    assert!(parser(&regex("")).recognize("a + /* note */ b").is_err());
    quiet(TokenOverlap, &regex(remedy));
    assert!(parser(&regex(remedy)).recognize("a + /* note */ b").is_ok());

    let with = |tokens: &str| format!(r#"{tokens} pub S = "x"*;"#);
    warns(TokenOverlap, &with(r#"skip LINE = r"--[^\n]*"; skip BLOCK = "--[[" .. "]]";"#), r#""--[[a""#);
    warns(TokenOverlap, &with(r#"skip LINE = r"--.*"; skip B = "--[" n:"="* "[" .. "]" n "]";"#), "`LINE`");
    warns(TokenOverlap, &with(r#"skip OP = r"[(*]{3}"; skip B = ("{" | "(*") .. "}";"#), r#""(*(""#);
    warns(TokenOverlap, &with(r#"skip LINE = r"§.*"; skip BLOCK = "§«" .. "»";"#), r#""§«a""#);
    quiet(
        TokenOverlap,
        &with(r#"skip BLOCK = "/*" .. "*/"; skip DOC = "/**" .. "*/"; skip EMPTY = "/**/";"#),
    );
    quiet(TokenOverlap, &with(r#"skip BLOCK = "/*" .. "*/"; skip LINE = r"//.*";"#));
    // The two never compete in one context.
    quiet(TokenOverlap, r#"#![contextual] token A = "<" .. ">"; token B = r"[<a]+"; pub S = "1" A | "2" B;"#);
}

#[test]
fn a_contextual_catch_all() {
    let tags = |text: &str| {
        format!(
            r#"#![contextual] token TEXT = {text}; token NAME = r"[a-z]+"; pub Doc = (TEXT | "<" NAME ">")*;"#
        )
    };
    warns(TokenOverlap, &tags(r#"r"[^<]+""#), r#"`TEXT` blocks `">"`"#);
    assert!(parser(&tags(r#"r"[^<]+""#)).recognize("<a>hi").is_err());
    quiet(TokenOverlap, &tags(r#"r"[^<>]+""#));
    quiet(TokenOverlap, r#"#![contextual] skip WS = " "; token NAME = r"[a-z]+"; pub S = "let" NAME;"#);
}

#[test]
fn a_keyword_that_nothing_separates_from_a_name() {
    warns(TokenOverlap, r#"pub S = "let" r"[a-z]+";"#, r#""leta""#);
    quiet(TokenOverlap, r#"skip WS = " "; pub S = "let" r"[a-z]+";"#);
    quiet(TokenOverlap, r#"pub S = "let" " " r"[a-z]+" | "px" r"[0-9]+";"#);
}

#[test]
fn a_tie_between_two_parses() {
    let grammar = |high: &str, middle: &str| {
        format!(
            r#"#![contextual] #![engine(pda)] token LOW = r"[a-m]+"; {high};
            pub S = A "1" {middle} LOW | B "1" {middle} HIGH; A = "0"; B = "0";"#
        )
    };
    let high = r#"token HIGH = r"[m-z]+""#;
    warns(TokenOverlap, &grammar(high, ""), r#"tie on "m" after `0 1`"#);
    warns(TokenOverlap, &grammar(high, r#""2" "3""#), "after `0 1 2 3`");
    quiet(TokenOverlap, &grammar(&format!("#[priority(1)] {high}"), ""));
    quiet(TokenOverlap, &grammar(r#"token HIGH = r"[a-z]+""#, ""));
    // One of the parses has died before the tokens are expected.
    quiet(TokenOverlap, &grammar(high, "@").replacen('@', r#""2""#, 1).replacen('@', r#""3""#, 1));
}

#[test]
fn skipped_tokens_under_indentation() {
    let outline = |skips: &str| {
        format!(
            r#"{skips} token NEWLINE = "\n"; indentation {{ newline NEWLINE; indent INDENT; dedent DEDENT; }}
            pub S = Item*; Item = "a" NEWLINE (INDENT Item+ DEDENT)?;"#
        )
    };
    let spaced = |skip: &str| outline(&format!(r#"skip SPACE = " "+; skip X = {skip};"#));
    for comment in
        [r##"r"#[^\n]*\n""##, r##"r"#.*\n?""##, r#"r"//.*\r?\n""#, r##""#" .. "\n""##, r#"r"⍝.*\s*""#]
    {
        warns(BrokenIndentation, &spaced(comment), r#"note\n""#);
    }
    warns(BrokenIndentation, &outline(r#"skip WS = r"\s+";"#), "can skip the end of a line");
    warns(BrokenIndentation, &spaced(r#"r" +\n""#), r#"" \n""#);
    warns(BrokenIndentation, &outline(""), "no `skip` token");
    let harmless = [
        r##"r"#.*""##,
        r#""\\\n""#,
        r#"r"\\[ \t]*\r?\n[ \t]*""#,
        r#""_\n""#,
        r#"r"\.\.\..*\n""#,
        r##"r"#([^\n]|\\\n)*""##,
        r#""/*" .. "*/""#,
        r#"r"/\*([^*]|\*[^/])*\*/""#,
    ];
    harmless.into_iter().for_each(|skip| quiet(BrokenIndentation, &spaced(skip)));
    quiet(BrokenIndentation, &outline(r#"skip TABS = "\t"+; mode Free { skip WS = r"\s+"; }"#));
    quiet(BrokenIndentation, &outline(r#"#[not_before("!")] skip SPACE = " "+;"#));
    quiet(BrokenIndentation, &outline("").replace(r#"= "\n""#, r#"= r"\n *""#));
}

#[test]
fn modes() {
    warns(
        ModeMismatch,
        r#"#[switch(M)] token A = "a"; mode M { #[pop] token B = "b"; } pub S = A B;"#,
        "nothing to pop",
    );
    warns(
        ModeMismatch,
        r#"#[push(M)] token A = "a"; mode M { token B = "b"; } pub S = A B;"#,
        "never be left",
    );
    let braces = |rules: &str| {
        format!(
            r#"#[push(M)] token OPEN = "{{"; mode M {{ #[pop] token CLOSE = "}}"; token Y = "y"; }} {rules}"#
        )
    };
    warns(ModeMismatch, &braces(r#"pub S = OPEN "x"? CLOSE;"#), "#[modes(main, M)]");
    warns(ModeMismatch, &braces(r#"pub S = "x"* OPEN "x"* CLOSE;"#), r#"never finds `"x"`"#);
    warns(ModeMismatch, &braces("pub S = Block Y?; Block = OPEN Y* CLOSE;"), "never finds `Y`");
    // A rule that serves in two modes needs each alternative in only one.
    quiet(ModeMismatch, &braces(r#"pub S = Item OPEN Item CLOSE; Item = "x" | Y;"#));
    quiet(ModeMismatch, &braces("pub S = (OPEN | Y | CLOSE)*;"));
    quiet(ModeMismatch, r#"#[switch(M)] skip GO = " "; mode M { token B = "b"; } pub S = B;"#);
}

#[test]
fn modes_with_several_commands_pieces_and_kinds() {
    let pushed = |rest: &str| format!(r#"#[push(M)] token A = "a"; {rest}"#);
    quiet(ModeMismatch, &pushed(r#"#[may_end] mode M { token B = "b"; } pub S = A B;"#));
    warns(ModeMismatch, &pushed(r#"mode M { #[pop] #[pop] token B = "b"; } pub S = A B;"#), "nothing to pop");
    quiet(ModeMismatch, &pushed(r#"mode M { #[kind("c")] #[pop] token B = "b"; } pub S = A "c" "c";"#));
    quiet(ModeMismatch, &pushed(r#"mode M { #[more] #[pop] token B = "b"; } pub S = A "c";"#));
    quiet(
        ModeMismatch,
        &pushed(r#"mode M { #[pop] token B = "b"; skip N = "\n"; } implied ";" after A; pub S = A ";" B;"#),
    );
    let kind = r#"token K; mode M { #[kind(K)] #[pop] token B = "b"; } pub S = K A;"#;
    warns(ModeMismatch, &pushed(kind), "never finds `B`");
}

#[test]
fn a_mode_that_only_a_line_break_pops() {
    let line = |attribute: &str, end: &str| {
        format!(
            r#"#[push(M)] token A = "="; {attribute} mode M {{ token B = "b"; #[pop] skip END = {end}; }} pub S = A B;"#
        )
    };
    warns(ModeMismatch, &line("", r#"r"\r?\n""#), "write `#[may_end] mode M`");
    quiet(ModeMismatch, &line("#[may_end]", r#""\n""#));
    quiet(ModeMismatch, &line("", r#""\n" | @end"#));
    quiet(ModeMismatch, &line("", r#""*/""#));
}

#[test]
fn a_warning_about_modes_never_condemns_an_input_that_is_accepted() {
    let (mut warned, mut accepted) = (0, 0);
    for seed in 0..300 {
        let mut rng = Rng::new(seed);
        let mut text = String::from("#![generate(recognize)] mode M {} mode N {}\n");
        for name in ['A', 'B', 'C', 'D'] {
            let modes = rng.pick(&["main", "M", "main, M", "M, N", "main, M, N", "main, M, N"]);
            let change = rng.pick(&["", "", "#[pop]", "#[pop]", "#[push(M)]", "#[push(N)]", "#[switch(M)]"]);
            let change = format!(
                "{change} {}",
                if seed % 3 == 0 { rng.pick(&["", "#[pop]", "#[push(M)]"]) } else { "" }
            );
            text += &format!("#[modes({modes})] {change} token {name} = \"{name}\";\n");
        }
        let word: Vec<&str> = (0..4).map(|_| *rng.pick(&["A", "B", "C", "D"])).collect();
        text += &format!("pub S = {} Middle {}; Middle = {} {};", word[0], word[3], word[1], word[2]);
        let is_warned = warnings(ModeMismatch, &text).iter().any(|it| it.contains("never finds"));
        let is_accepted = parser(&text).recognize(word.concat().as_str()).is_ok();
        assert!(!(is_warned && is_accepted), "{text}");
        (warned, accepted) = (warned + usize::from(is_warned), accepted + usize::from(is_accepted));
    }
    assert!(warned > 50 && accepted > 20, "{warned} warned, {accepted} accepted");
}

#[test]
fn an_external_token_behind_a_wider_pattern() {
    let grammar =
        |first: &str, second: &str| format!("extern tokens T {{ A = {first}; B = {second}; }} pub S = A B;");
    let covered = [
        ("T::Id(s)", r#"T::Id("use")"#),
        ("T::Id(..)", r#"T::Id(s) if s == "use""#),
        ("T::Id { .. }", r#"Id("a" | "b")"#),
        ("T::Op('+' | '-')", "T::Op('-')"),
        ("T::Int(0..=9)", "T::Int(3..10)"),
        ("T { kind: Kind::Id, .. }", r#"T { text: "if", kind: Kind::Id }"#),
        ("(Kind::Id, _)", r#"(Kind::Id, "if")"#),
        ("T::Plus", "T::Plus"),
        ("_", "T::Plus"),
    ];
    for (first, second) in covered {
        warns(ShadowedToken, &grammar(first, second), "move the line of `B` before that of `A`");
    }
    let distinct = [
        (r#"T::Id("use")"#, "T::Id(s)"),
        ("T::Id(s) if s.len() > 1", r#"T::Id("use")"#),
        ("T::Id(USE)", r#"T::Id("use")"#),
        ("T::Op('+')", "T::Op('+' | '-')"),
        ("T::Int(0..9)", "T::Int(9)"),
        ("T::Pair(1, ..)", "T::Pair(.., 1)"),
        ("T::Word(a::KEY)", "T::Word(b::KEY)"),
    ];
    distinct.into_iter().for_each(|(first, second)| quiet(ShadowedToken, &grammar(first, second)));

    // Only a token that a rule waits for gives a wrong result, and so may fail a build.
    let is_advisory = |rule: &str| {
        let text = format!(r#"extern tokens T {{ Id; _USE = T::Id("use"); }} pub S = {rule};"#);
        compiled(&text).diagnostics.iter().map(|it| it.is_advisory).collect::<Vec<_>>()
    };
    assert_eq!([is_advisory("_USE Id"), is_advisory("Id")], [[false], [true]]);
}
