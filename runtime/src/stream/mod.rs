//! Recognition of input that comes in pieces.
