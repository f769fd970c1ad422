//! A slow, obvious count of a word's trees.
