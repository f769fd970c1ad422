//! A flat, lossless syntax tree.
