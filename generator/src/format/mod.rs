//! The grammar formatter.
