//! Emitted parsers at work.

mod actions;
mod compare;
mod depth;
mod differential;
mod documents;
mod external;
mod labels;
mod long_inputs;
mod repaired;
mod repaired_random;
mod streams;
