//! A Lua recognizer from LALRPOP and logos, alone in a crate so that its build can be timed.

mod token;

use std::ops::Range;

use logos::Logos;
pub use token::Token;

lalrpop_util::lalrpop_mod!(lua);

/// Whether `text` is Lua.
pub fn recognize(text: &str) -> bool {
    let tokens = tokens(text).map(|(token, span)| Ok((span.start, token?, span.end)));
    lua::ChunkParser::new().parse(tokens).is_ok()
}

/// The tokens that a parser sees.
pub fn tokens(text: &str) -> impl Iterator<Item = (Result<Token, ()>, Range<usize>)> {
    let mut lexer = Token::lexer(text);
    if text.starts_with('#') {
        lexer.bump(text.find('\n').unwrap_or(text.len()));
    }
    lexer.spanned()
}
