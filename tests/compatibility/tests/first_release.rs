//! What a program written against the first release relies on.

use std::error::Error as _;

use keller_compatibility::*;
use keller_runtime::{ErrorKind, Forest, Lexeme, Stream, Tree};

macro_rules! stored_parser_works {
    ($test:ident, $parser:ident) => {
        #[test]
        fn $test() {
            assert_eq!($parser::parse("1 + [2, (* a (* b *) *) 5] + nil"), Ok(6));
            assert!($parser::value::parse("99999999999").unwrap_err().source().is_some());

            let error: $parser::Error = $parser::recognize("[1,\n ]").unwrap_err();
            assert_eq!(
                (error.kind(), error.span(), error.line(), error.column()),
                (ErrorKind::UnexpectedToken, 5..6, 2, 2)
            );
            assert_eq!(error.to_string(), "2:2: expected a value, found `]`");
            assert_eq!(
                (error.expected().len(), error.found().unwrap().text(), error.is_incomplete()),
                (4, "]", false)
            );

            let tree: Tree = $parser::parse_tree("1 + [x]").unwrap();
            assert_eq!(tree.to_string(), r#"(Value (Value "1") "+" (Value "[" (Value "x") "]"))"#);
            let Some($parser::nodes::Value::Sum(sum)) = tree.root().cast() else { panic!("not a sum") };
            assert_eq!((sum.left().text(), sum.right().span()), ("1", 4..7));
            assert_eq!(tree.root().kind(), $parser::nodes::rule::VALUE);

            let (tree, errors) = $parser::parse_recovering("[1 2");
            assert_eq!((tree.text(), errors[0].column()), ("[1 2", 4));

            let forest: Forest = $parser::parse_forest("1 + 2").unwrap();
            assert_eq!((forest.count().to_u64(), $parser::evaluate(&forest)), (Some(1), Ok(3)));

            let tokens: Vec<Lexeme> = $parser::tokens("a ?").collect();
            assert_eq!(
                (tokens[0].name(), tokens[1].is_skipped(), tokens[2].is_error()),
                ("NAME", true, true)
            );

            let mut stream: Stream = $parser::stream();
            stream.feed(b"[[1").and_then(|()| stream.feed(b"2]]")).unwrap();
            assert_eq!(stream.finish(), Ok(()));
        }
    };
}

stored_parser_works!(code_in_format_1_still_works, format_1);
stored_parser_works!(its_grammar_still_means_the_same, stored_again);

#[test]
fn the_notation_still_means_the_same() {
    let input = "#!run\nLET with = 1px + -2 with x\nif (1,\n2,) < 3: /* c */\n  let s = \"a\\\"{r`}`}\" + [=[ ]] ]=]\n";
    let mut names = Vec::new();
    assert_eq!(language::parse(input, &mut names), Ok(2));
    assert_eq!(names, [("with".to_owned(), 10..32), ("s".to_owned(), 63..91)]);
    assert!(language::recognize("let void = 1\n").is_err() && language::recognize("let a = 01\n").is_err());

    assert_eq!(external::parse([Sign::Number(1), Sign::Plus, Sign::Number(2)]), Ok(3));
    assert_eq!(splits::parse_forest("aaa").unwrap().count(), 5);
    assert_eq!(splits::parse("aa").unwrap_err().kind(), ErrorKind::Ambiguous);
    assert!(frames::recognize(b"~\xFF\0~").is_ok() && frames::recognize(b"~\xFF~").is_err());
    assert_eq!(dangling::parse_tree("iixex").unwrap().to_string(), r#"(S "i" (S "i" (S "x") "e" (S "x")))"#);
    assert_eq!(dangling::parse_tree(&"i".repeat(60)).unwrap_err().kind(), ErrorKind::Limit);
    assert!(even::recognize("aaaa").is_ok() && even::recognize("aaa").is_err());
    assert!(balanced::recognize("aabb").is_ok() && balanced::recognize("aab").is_err());
}
