//! Emitted parsers at work.

mod actions;
mod compare;
mod depth;
mod differential;
mod external;
mod labels;
mod repaired;
mod repaired_random;
mod streams;
