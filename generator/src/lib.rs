//! Keller's parser generator and formal-language workbench, as a library.
//!
//! It does no I/O and keeps no global state.

pub mod cfg;
pub mod diagnostic;
#[cfg(feature = "draw")]
pub mod draw;
#[cfg(feature = "format")]
pub mod format;
pub mod id;
#[cfg(feature = "import")]
pub mod import;
pub mod interpret;
#[cfg(feature = "workbench")]
pub mod language;
pub mod limits;
pub mod options;
pub mod pda;
pub mod regular;
pub mod source;
#[cfg(feature = "standalone")]
pub mod standalone;
#[cfg(feature = "workbench")]
pub mod workbench;

// The stages. They are public for Keller's own crates and tests, and may change in any release.
#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod conflict;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod grammar;
#[doc(hidden)]
pub mod lexer;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod lr;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod pack;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod spec;
#[doc(hidden)]
pub mod views;
#[doc(hidden)]
pub mod vocabulary;
