//! Regular languages as pure theory. A letter is a number: a character, a byte or a terminal.

mod regex;

pub use regex::{Letter, LetterRange, Regex};
