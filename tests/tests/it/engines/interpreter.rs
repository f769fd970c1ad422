//! What the interpreter adds to the engines.

use keller_generator::interpret::Interpreter;
use keller_runtime::error::ErrorKind;

#[test]
fn it_is_shared_between_threads() {
    let lists = Interpreter::new(r#"pub List = "[" Item* "]"; pub Item = "x" | List;"#).unwrap();
    let item = lists.rule("Item").unwrap();
    assert_eq!(lists.rules().collect::<Vec<_>>(), ["List", "Item"]);
    assert!(lists.rule("Other").is_none());
    std::thread::scope(|scope| {
        scope.spawn(|| assert!(lists.recognize("x").is_err()));
        scope.spawn(move || assert!(item.recognize("x").is_ok()));
    });
}

#[test]
fn bytes_for_a_grammar_over_text_must_be_utf_8() {
    let any = Interpreter::new(r#"S = r"[^;]+";"#).unwrap();
    assert!(any.recognize("é".as_bytes()).is_ok());
    let error = any.parse_tree(&b"a\n\xC3\xA9\xE9"[..]).unwrap_err();
    assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::Encoding, 2, 2));
}

#[test]
fn tokens_cover_the_input() {
    let words = Interpreter::new(r#"skip WS = " "; token WORD = r"[a-z]+"; S = WORD*;"#).unwrap();
    let tokens: Vec<_> = words.tokens("ab c").unwrap().map(|token| (token.name(), token.text())).collect();
    assert_eq!(tokens, [("WORD", "ab"), ("WS", " "), ("WORD", "c")]);
}

#[test]
fn external_tokens_are_read_by_name() {
    let sums = Interpreter::new(r#"extern tokens { NUM; "+"; } Sum = NUM | Sum "+" NUM;"#).unwrap();
    let tree = sums.parse_tree(" NUM +\nNUM ").unwrap();
    assert_eq!(tree.to_string(), r#"(Sum (Sum "NUM") "+" "NUM")"#);
    assert!(sums.recognize(r#"NUM "+" NUM"#).is_ok());
    assert_eq!(sums.recognize("NUM NUM").unwrap_err().column(), 5);
    assert!(sums.recognize("NUM + 1").unwrap_err().message().contains("token names between spaces"));
    assert!(sums.tokens("NUM").is_err());
}

#[test]
fn a_scanned_token_needs_rust() {
    let refused =
        Interpreter::new("#[scan(crate::raw)] token RAW = \"r#\";\nS = RAW;").unwrap_err().to_string();
    assert!(refused.contains("Rust") && refused.contains("grammar:1:"), "{refused}");
}

#[test]
fn limits_on_one_input_hold() {
    for (settings, limit) in [
        ("#![limit(parse_depth = 10)]", "parse_depth"),
        ("#![engine(pda)] #![limit(parse_depth = 10)]", "parse_depth"),
        ("#![engine(cyk)] #![limit(chart_memory = 100)]", "chart_memory"),
    ] {
        let nested = Interpreter::new(&format!(r#"{settings} S = "(" S ")" | ();"#)).unwrap();
        let error = nested.recognize(&*["(".repeat(50), ")".repeat(50)].concat()).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{error}");
    }
}

#[test]
fn a_grammar_with_no_trees_says_so() {
    for settings in ["#![engine(dfa)]", "#![generate(recognize)]"] {
        let letters = Interpreter::new(&format!(r#"{settings} S = "a"+;"#)).unwrap();
        let (tree, mut errors) = letters.parse_recovering("aa");
        errors.extend([letters.parse_tree("a").err(), letters.parse_first("a").err()].into_iter().flatten());
        errors.extend(letters.parse_forest("a").err());
        assert_eq!(errors.iter().map(|error| error.kind()).collect::<Vec<_>>(), [ErrorKind::Unsupported; 4]);
        assert!(tree.root().is_error() && tree.text() == "aa" && letters.recognize("aa").is_ok());
    }
}

#[test]
fn an_unknown_name_of_an_external_token_is_reported_once() {
    let parser =
        keller_generator::interpret::Interpreter::new("extern tokens { WORD; } pub S = WORD;").unwrap();
    let error = parser.recognize("hello").unwrap_err();
    assert!(error.message().starts_with("expected WORD, found `hello`: no token has this name"));
    assert_eq!(error.message().matches("found").count(), 1);
}
