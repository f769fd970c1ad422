//! From tokens to the lexer's automaton.
