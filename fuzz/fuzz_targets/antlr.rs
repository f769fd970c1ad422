//! Any bytes as an ANTLR grammar.
#![no_main]

use keller_generator::import::Notation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| keller_fuzz::import_and_compile(bytes, Notation::Antlr));
