//! The Lua recognizer of `lua-lalrpop` in set-ups that may run faster: as recursive ascent, and with
//! a flat rule for expressions in place of the ladder of operators.

// The lexer is compiled here again, so that it can be inlined into the parsers.
#[path = "../../lua-lalrpop/src/token.rs"]
mod token;

use logos::Logos;
pub use token::Token;

fn tokens(text: &str) -> impl Iterator<Item = Result<((), Token, ()), ()>> {
    let mut lexer = Token::lexer(text);
    if text.starts_with('#') {
        lexer.bump(text.find('\n').unwrap_or(text.len()));
    }
    lexer.map(|token| Ok(((), token?, ())))
}

macro_rules! recognizer {
    ($name:ident, $file:literal) => {
        lalrpop_util::lalrpop_mod!($name, $file);

        /// Whether `text` is Lua.
        pub fn $name(text: &str) -> bool {
            $name::ChunkParser::new().parse(tokens(text)).is_ok()
        }
    };
}

recognizer!(ascent, "/lalrpop/ascent.rs");
recognizer!(flat_tables, "/lalrpop/flat_tables.rs");
recognizer!(flat_ascent, "/lalrpop/flat_ascent.rs");
