//! The choice of engine, and everything that a parser is made from.
