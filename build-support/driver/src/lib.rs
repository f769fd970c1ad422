//! An internal part of the Keller parser generator. **It has no stable API**: any release may change
//! it, and Keller's other crates depend on its exact version.
//!
//! This crate is what surrounds a parser in a command-line recognizer: it decodes files, cuts them
//! into inputs, works on several files at once, and prints a verdict for each input. The code is used
//! in two ways, which is why both programs decode, name and order their inputs alike:
//!
//! - The `keller` command links it.
//! - `keller generate --crate` copies its source, [`MODULES`], into `src/support/` of the new crate.
//!
//! # Rules for the copied modules
//!
//! A generated crate has no dependency, so the modules use only `std`. They name one another through
//! `super::`, which works both here and under `support`.
//!
//! Generating a crate again replaces `src/support/` but keeps the user's `main.rs`, which may date
//! from the first release. So **these names are frozen**, with their signatures:
//!
//! | Module | Frozen |
//! |---|---|
//! | [`driver`] | `run`, `Recognizer`, `Verdict`, `Refusal`, `Pieces` |
//! | [`input`] | `Input` with its public fields and methods, `Rejection` |
//!
//! A `main.rs` builds `Recognizer` and `Rejection` with struct literals, so neither may gain a field.
//! The generator writes `support/mod.rs` itself, and lists the frozen names of that file.

pub mod decode;
pub mod driver;
pub mod input;
pub mod spread;

/// A module that is copied into generated crates.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    /// The module's name, which is also the stem of its file.
    pub name: &'static str,
    /// The module's source text.
    pub source: &'static str,
}

/// Every module of this crate. Renaming a module would leave a dead file in users' crates, because
/// generating again deletes nothing.
pub const MODULES: [Module; 4] = [
    Module { name: "decode", source: include_str!("decode.rs") },
    Module { name: "driver", source: include_str!("driver.rs") },
    Module { name: "input", source: include_str!("input.rs") },
    Module { name: "spread", source: include_str!("spread.rs") },
];
