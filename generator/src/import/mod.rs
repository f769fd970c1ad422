//! yacc and ABNF into Keller's notation.

pub mod abnf;
pub mod yacc;
