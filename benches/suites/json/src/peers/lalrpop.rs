//! LALRPOP behind logos, with no locations, which is its fastest set-up.

use logos::Logos;

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'input> {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String(&'input str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'input str),
}

macro_rules! mode {
    ($name:ident, $file:literal) => {
        pub mod $name {
            use logos::Logos;

            use super::Token;
            use crate::value::Value;

            lalrpop_util::lalrpop_mod!(
                #[allow(clippy::vec_init_then_push)]
                grammar,
                $file
            );

            fn tokens(input: &str) -> impl Iterator<Item = Result<((), Token<'_>, ()), ()>> {
                Token::lexer(input).map(|token| Ok(((), token?, ())))
            }

            pub fn recognize(input: &str) -> bool {
                grammar::ValidParser::new().parse(tokens(input)).is_ok()
            }

            pub fn parse(input: &str) -> Option<Value<'_>> {
                grammar::ValueParser::new().parse(tokens(input)).ok()
            }
        }
    };
}

mode!(tables, "/lalrpop/table_driven.rs");
mode!(ascent, "/lalrpop/recursive_ascent.rs");
