//! The functions of a generated parser, over any engine and lexer.
