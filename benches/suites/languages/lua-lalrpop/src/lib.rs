//! A Lua recognizer from LALRPOP and logos, alone in a crate so that its build can be timed.
//! It has LALRPOP's default tables, and keeps no locations. `lua-lalrpop-tuned` has the other set-ups.

mod token;

use std::ops::Range;

use logos::Logos;
pub use token::Token;

lalrpop_util::lalrpop_mod!(lua);

/// Whether `text` is Lua.
pub fn recognize(text: &str) -> bool {
    let tokens = tokens(text).map(|(token, _)| Ok(((), token?, ())));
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
