//! Emitted parsers, vector kernels included, against the interpreter. The first byte picks the
//! parser, and the second the size of a stream's pieces.
#![no_main]

use std::sync::LazyLock;

use keller_emitted_tests::parsers::PARSERS;
use keller_generator::interpret::Interpreter;

#[path = "../../tests/emitted/tests/it/compare.rs"]
mod compare;

static INTERPRETERS: LazyLock<Vec<Interpreter>> =
    LazyLock::new(|| PARSERS.iter().map(compare::interpreter).collect());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, size, text @ ..] = bytes else { return };
    let Ok(text) = std::str::from_utf8(text) else { return };
    let choice = usize::from(*choice) % PARSERS.len();
    // A block of its own, so that the sanitizer sees a read past its end.
    let text: Box<str> = text.into();
    compare::compare(&PARSERS[choice], &INTERPRETERS[choice], &text, &[usize::from(*size) + 1]);
});
