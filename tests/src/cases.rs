//! The worked cases in `tests/cases`.
