//! The names that format 1 of generated code uses.

pub use crate::engines::{cyk, dfa, dpda, glr, lr};
pub use crate::{
    driver as parser, engines as engine, id as ids, kernels as scan, lexing as lexer, metadata as vocabulary,
    recovery as recover, support as generated, tokens as token,
};
