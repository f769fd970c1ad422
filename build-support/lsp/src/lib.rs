#![doc = include_str!("../README.md")]

// `protocol` is what both servers share. `language` serves the language that a grammar describes, `grammar`
// serves `.keller` files, and `textmate` exports a language's tokens for editors that have no server.

mod grammar;
mod language;
mod protocol;
#[doc(hidden)]
pub mod textmate;

pub use grammar::GrammarServer;
/// The generator, whose `Source`, `Options` and `Includes` are arguments here.
pub use keller_generator;
#[doc(hidden)]
pub use language::Loaded;
pub use language::{Diagnostic, GrammarError, Language, LanguageServer, Severity, Symbol, reparsing};
