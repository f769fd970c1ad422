//! The workbench, the pictures and the formatter, on a grammar with every feature of the lexer.

use keller_generator::draw::{Format, Picture};
use keller_generator::workbench::{Language, Sampling};

use super::parser;

const GRAMMAR: &str = r##"
    skip SPACE = r"\s+";
    skip LINE = "%" r"[a-z ]*" ("\n" | @end);
    token NAME = r"[a-z]+";
    #[before(" "* "(")] token CALLEE = NAME;
    #[not_before("." | NAME)] token FLOAT = r"[0-9]+\.";
    fragment BRACES = "{" #[lazy] (BRACES | r".")* "}";
    token CODE = "$" BRACES;
    token STRING;
    token STOP;
    #[more] #[push(Text)] #[push(Text)] token QUOTE = "'";
    #[may_end] mode Text {
        #[more] token LETTER = r"[a-z]";
        #[kind(STRING)] #[pop] #[pop] token UNQUOTE = "'";
    }
    implied STOP after ")" "!";
    pub File = (Value "!" STOP | CALLEE "(" ")" STOP)*;
    Value = NAME | FLOAT | CODE | STRING;
"##;

#[test]
fn samples_use_every_token_and_are_accepted() {
    let (language, parser) = (Language::read(GRAMMAR).unwrap(), parser(GRAMMAR));
    let samples: Vec<String> =
        language.samples(Sampling::default()).unwrap().take(60).map(|it| it.unwrap().to_string()).collect();
    for sample in &samples {
        parser.recognize(&sample[..]).unwrap_or_else(|error| panic!("{sample:?}: {error}"));
    }
    for mark in ["'", "${", ".", "("] {
        assert!(samples.iter().any(|sample| sample.contains(mark)), "{mark} in {samples:?}");
    }
}

#[test]
fn a_printed_grammar_lexes_as_the_original_does() {
    let printed = Language::read(GRAMMAR).unwrap().star().unwrap();
    let (original, copy) = (parser(GRAMMAR), parser(&format!("#![engine(pda)]\n{printed}")));
    for input in ["f ()\n1.! %c\n'ab'!\n${{}}!%d", "1..a ${{} 'a", "f(\n)x"] {
        let tokens = |parser: &keller_generator::interpret::Interpreter| -> Vec<_> {
            parser.tokens(input).unwrap().map(|token| (token.name().to_owned(), token.span())).collect()
        };
        assert_eq!(tokens(&copy), tokens(&original), "{printed}");
    }
}

#[test]
fn what_needs_a_regular_lexer_names_the_obstacle() {
    let reversed = Language::read(r#"#[before("b")] token A = "a"; R = A "b";"#).unwrap().reverse();
    assert!(reversed.unwrap_err().to_string().contains("trailing context"));
    let (nested, pattern) =
        (Language::read(r#"token A = "(" A? ")"; R = A;"#).unwrap(), Language::pattern("a").unwrap());
    assert!(nested.intersect(&pattern).unwrap_err().to_string().contains("a recursive token"));
}

#[test]
fn pictures_show_every_feature() {
    let language = Language::read(GRAMMAR).unwrap();
    let diagram = Picture::railroad(&language).render(Format::Html).unwrap();
    for words in ["only before", "not before", "where BRACES is", "a kind of UNQUOTE"] {
        assert!(diagram.contains(words), "{words}");
    }
    let automaton = Picture::lexer(&language).unwrap().render(Format::Dot).unwrap();
    assert!(automaton.contains("FLOAT") && automaton.contains("LINE"), "{automaton}");
}
