//! Reads an S-expression with a lexer that is not Keller's, and prints it as Rust data.

use logos::Logos;

#[derive(Logos, Debug)]
#[logos(skip r"\s+")]
pub enum Token<'input> {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[regex("[a-z+*-]+")]
    Symbol(&'input str),
}

#[derive(Debug, PartialEq)]
pub enum Datum<'input> {
    Number(i64),
    Symbol(&'input str),
    List(Vec<Datum<'input>>),
}

mod lisp {
    keller_macros::grammar! {
        #![generate(parse)]
        use super::{Datum, Token};

        extern tokens Token<'input> {
            "(" = Token::Open;
            ")" = Token::Close;
            NUMBER: i64 = Token::Number(number);
            SYMBOL: &'input str = Token::Symbol(name);
        }

        pub Datum: Datum<'input> =
              number:NUMBER        => { Datum::Number(number) }
            | name:SYMBOL          => { Datum::Symbol(name) }
            | "(" items:Datum* ")" => { Datum::List(items) };
    }
}

fn read(text: &str) -> Result<Datum<'_>, keller_runtime::Error> {
    lisp::parse(Token::lexer(text).spanned())
}

fn main() -> std::io::Result<()> {
    let text = std::io::read_to_string(std::io::stdin())?;
    match read(&text) {
        Ok(datum) => println!("{datum:?}"),
        Err(error) => eprintln!("{}", error.render("input", text.as_str())),
    }
    Ok(())
}

#[test]
fn parses_the_tokens_of_logos() {
    let expected = Datum::List(vec![Datum::Symbol("+"), Datum::Number(1), Datum::List(Vec::new())]);
    assert_eq!(read("(+ 1 ())"), Ok(expected));
    assert_eq!(read("(a ?)").unwrap_err().span(), 3..4);
    assert!(read("(a (b)").unwrap_err().is_incomplete());
}
