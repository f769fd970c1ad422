//! Bit-parallel CYK.
