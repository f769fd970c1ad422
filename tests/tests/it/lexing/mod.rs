//! The lexer and the example languages.
