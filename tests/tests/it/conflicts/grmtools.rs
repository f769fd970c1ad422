//! The yacc importer, on the dialect of grmtools.

use keller_generator::front::lower;
use keller_generator::import::{self, Notation};
use keller_generator::options::Options;
use keller_generator::source::Source;

use super::resolve;
use super::yacc::{accepts, import, transcript};

const STATEMENTS: &str = r####"%grmtools {
    yacckind: Grmtools,
    test_files: ["inputs/*.txt", "}"],
}
%start Program
%parse-generics 'ast
%parse-param arena: &'ast std::cell::RefCell<Vec<u8>>
%avoid_insert "INT"
%token ID "while"
%epp INT "an integer"
%epp PLUS '+'
%epp "<=" "\"at most\""
%expect-unused Unmatched "UNMATCHED"
%left 'PLUS'
%nonassoc "<="
%right NEGATE
%%
// A path, C:\
Program -> Result<Vec<&'ast str>, ()>: %empty { Ok(vec![]) }
    | Program Statement ';' { let mut all = $1?; all.push($2?); Ok(all) }
    ;
Statement->::std::option::Option<[u8; 2]> :
      'while' Expr { 'outer: loop { break 'outer None } }
    | ID "=" Expr { fn f<'a>(x: &'a str) -> char { '}' } /* { /* nested */ } */ None }
    | ''' "\" { Some(*br##"}"#"##) // }
      }
    ;
Expr
    -> u64:
      Expr "PLUS" Expr { "two
          lines }".len() + '\''.len() + r#type(r"\") }
    | Expr '<=' Expr { '\u{7D}' as u64 }
    | '-' Expr %prec NEGATE { 0 }
    | INT { $lexer.span_str($span).parse().unwrap() }
    ;
Unmatched -> (): "UNMATCHED" { } ;
%%
fn unbalanced<'a>() { " "####;

#[test]
fn the_whole_dialect() {
    insta::assert_snapshot!(transcript(STATEMENTS));
    assert_eq!(resolve(&import(STATEMENTS, None).text).1.conflicts, []);
    assert_eq!(import(&STATEMENTS.replace('\n', "\r\n"), None).text, import(STATEMENTS, None).text);
    assert!(accepts(STATEMENTS, None, "while-INT+INT;ID=INT<=INT;'\\;"));
    assert!(!accepts(STATEMENTS, None, "ID=INT<=INT<=INT;"));
}

#[test]
fn any_one_mark_tells_the_dialect() {
    for text in [
        "%%\nS -> u8: 'ab' \"ab\";",
        "%grmtools{yacckind: Original(NoAction)}\n%%\nS: 'ab' \"ab\";",
        "%actiontype Result<&'static str, ()>\n%%\nS: 'ab' \"ab\" { Ok(\"}\") };",
        "%parse-param p: u8\n%%\nS: 'ab' \"ab\";",
        "%epp ab \"it\"\n%token ab\n%%\nS: ab 'ab';",
        "%%\nS: 'ab' \"ab\" | 'NAME_1';",
    ] {
        assert!(accepts(text, None, "abab"), "{text}");
    }
}

#[test]
fn names_that_bison_reserves_or_rules_have_are_ordinary_tokens() {
    assert!(accepts("%token error\n%%\nS -> (): error 'S' S | \"YYEOF\";", None, "errorSYYEOF"));
}

#[test]
fn implicit_tokens_are_skipped() {
    let text = "%implicit_tokens ws \"#\"\n%%\nS: 'a' S | ;";
    assert!(accepts(text, None, "wsa#wsa#") && !accepts(text, None, "a a"));
    let used = import("%implicit_tokens '#'\n%%\nS: 'a' '#';", None).diagnostics;
    assert!(used[0].message.contains("not passed over"), "{used:?}");
}

#[test]
fn faults_are_reported_in_the_dialect() {
    for (text, quoted, words) in [
        ("%%\nS -> u8 'a' { 1 };\nT -> u8: 'b';", "->", "no `:`"),
        ("%%\nS -> u8: 'a' { r#\"}\" };", "{", "never closed"),
        ("%%\nS -> u8: 'a;\n", "'", "never closed"),
        ("%%\nS -> u8: INT;", "INT", "neither a token nor a rule"),
        ("%epp A\n%%\nS: 'a';", "%%", "a string"),
        ("%actiontype\n%%\nS: 'a';", "%%", "argument"),
    ] {
        let errors = import::import(&Source::new("g.y", text), Notation::Yacc, &Options::new()).unwrap_err();
        assert!(errors[0].message.contains(words), "{text}: {errors:?}");
        assert_eq!(&text[errors[0].labels[0].span.range()], quoted);
    }
}

#[test]
fn any_part_of_a_file_is_refused_or_gives_a_sound_grammar() {
    let mut imported = 0;
    for cut in 0..STATEMENTS.len() {
        let text = format!("{}{}", &STATEMENTS[..cut], STATEMENTS.get(cut + 1 + cut % 3..).unwrap_or(""));
        for text in [&text[..cut], &text] {
            if let Ok(result) = import::import(&Source::new("g.y", text), Notation::Yacc, &Options::new()) {
                lower::from_text(&result.text).unwrap_or_else(|errors| panic!("{text}\n{errors}"));
                imported += 1;
            }
        }
    }
    assert!(imported >= 500, "only {imported} texts were imported");
}
