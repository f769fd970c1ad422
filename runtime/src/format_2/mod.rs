//! The names that format 2 of generated code uses.

pub mod cyk;
pub mod dfa;
pub mod dpda;
pub mod engine;
pub mod error;
pub mod forest;
pub mod generated;
pub mod glr;
pub mod ids;
pub mod lexer;
pub mod lr;
pub mod parser;
pub mod recover;
pub mod scan;
pub mod stream;
pub mod token;
pub mod tree;
pub mod vocabulary;
