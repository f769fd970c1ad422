//! Completion, against a parse of the text with each keyword appended.

use crate::client::{Client, LUA, language};

const KEYWORDS: &str = "and break do else elseif end false for function goto if in local nil not or repeat return then true until while";

#[test]
fn the_keywords_are_those_with_which_the_text_can_go_on() {
    let (mut client, parser) = (Client::for_grammar(LUA), language(LUA).1);
    let can_go_on = |text: &str| {
        parser.recognize(text).err().is_none_or(|error| error.span().start >= text.trim_end().len())
    };
    let words: Vec<&str> = KEYWORDS.split(' ').chain("A A A A 1 = = , ( ) { } . +".split(' ')).collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..6 {
        let mut text = String::new();
        for _ in 0..12 {
            let fits = |word: &&str| can_go_on(&format!("{text}{word} "));
            let expected: Vec<&str> = KEYWORDS.split(' ').filter(fits).collect();
            // An earlier error and any later text make no difference.
            let earlier =
                ["", "x = = 1;\nprint(x);\n", "f(a b);\nx = 'a\\q';\n", "local = 1;\n"][random.usize(..4)];
            let later = ["", "\nend", " ) until", "\nprint(1)"][random.usize(..4)];
            let marked = format!("{earlier}{text}{}‸{later}", ["", "th"][random.usize(..2)]);
            let mut offered = client.complete(&marked);
            offered.retain(|word| KEYWORDS.split(' ').any(|keyword| keyword == word));
            assert_eq!(offered, expected, "{marked}");
            let Some(word) = random.choice(words.iter().copied().filter(fits).collect::<Vec<_>>()) else {
                break;
            };
            text = format!("{text}{word} ");
        }
    }
}

#[test]
fn every_kind_of_grammar_completes() {
    let cases: [(&str, &[(&str, &str)]); 8] = [
        (
            r#"skip SPACE = r"(\s|/\*([^*]|\*[^/])*\*/)+"; pub S = ("go" | "/" | "*")*;"#,
            &[("go  ‸  go", "go"), ("go /* ‸ */", ""), ("/* a */ ‸ ", "go")],
        ),
        // Any character is a token here, so the keywords are tried one by one.
        (
            r#"skip WS = " "; token ANY = r"[^ a-z]"; pub S = ("say" (ANY | "hi") | "stop")*;"#,
            &[("‸", "say stop"), ("say ‸", "hi")],
        ),
        (
            r#"#![scannerless] pub S = ("let " r"[a-z]+" ";" | "print" "!")*;"#,
            &[("let x;‸", "let  print"), ("let ‸", "")],
        ),
        (
            r#"skip WS = " "; fragment A = r"[aA]"; token ALL = A r"[lL]"{2}; pub S = "select"i (ALL | "@top");"#,
            &[("‸", "select"), ("SELECT ‸", "@top all"), ("SELECT @t‸", "@top all")],
        ),
        (
            r#"#![engine(pda)] skip WS = " "; pub S = A "x" "one" | B "x" "two"; A = "a"; B = "a";"#,
            &[("a x ‸", "one two")],
        ),
        (
            r#"skip WS = " "+; token NL = "\n"; indentation { newline NL; indent IN; dedent OUT; }
               pub S = Item*; Item = "if" NL IN ("pass" NL)+ OUT ("else" NL)?;"#,
            &[("if\n  ‸", "pass"), ("if\n  pass\n‸", "else if"), ("if\n‸", "")],
        ),
        (
            r#"skip WS = " "; #[push(Text)] token OPEN = "<"; mode Text { token TEXT = r"[^>]+"; #[pop] token CLOSE = ">"; }
               pub S = ("say" OPEN TEXT? CLOSE)*;"#,
            &[("say <a ‸>", ""), ("say <‸>", ""), ("say <a> ‸", "say")],
        ),
        (
            r#"skip WS = r"\s+"; pub S = ("return" (!@new_line "value")? ";")*;"#,
            &[("return ‸", "value"), ("return\n‸", "")],
        ),
    ];
    for (grammar, texts) in cases {
        let mut client = Client::for_grammar(grammar);
        for (marked, expected) in texts {
            assert_eq!(client.complete(marked).join(" "), *expected, "{marked:?} in {grammar}");
        }
    }
}

#[test]
fn a_name_is_offered_only_where_its_kind_of_token_can_stand() {
    let mut client = Client::for_grammar(
        r#"skip WS = " "; token VARIABLE = r"\$[a-z]+"; token TYPE = r"[A-Z]+";
           pub S = (Define | Use)*;
           #[define(name)] Define = "let" name:(VARIABLE | TYPE);
           #[use(name)] Use = "get" name:VARIABLE | "new" name:TYPE;"#,
    );
    assert_eq!(client.complete("let $a let T get $‸"), ["$a"]);
    assert_eq!(client.complete("let $a let T new ‸"), ["T"]);
}

#[test]
fn names_are_offered_where_any_character_can_start_one() {
    let mut client = Client::for_grammar(
        r#"skip WS = " "; token NAME = r"[^ ]+";
           pub S = (Define | Use)*; #[define(name)] Define = "let" name:NAME; #[use(name)] Use = name:NAME;"#,
    );
    assert_eq!(client.complete("let a ‸"), ["a", "let"]);
}
