//! The notation, read from a file or from a macro's tokens.
