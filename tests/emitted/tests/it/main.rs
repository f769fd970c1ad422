//! Emitted parsers at work.

mod actions;
mod compare;
mod depth;
mod differential;
mod external;
mod streams;
