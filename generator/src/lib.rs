//! Keller's parser generator and formal-language workbench, as a library.
//!
//! It does no I/O and keeps no global state. Most programs want `keller-build`, `keller-macros` or
//! the `keller` command instead; this crate is for tools that handle grammars themselves.
//!
//! ```
//! use keller_generator::options::Options;
//! use keller_generator::source::{NoIncludes, Source};
//!
//! let source = Source::new("pairs.keller", r#"pub S = "(" S ")" S | ();"#);
//! let compilation = keller_generator::compile(source, &Options::new(), &mut NoIncludes);
//! assert!(compilation.diagnostics.is_empty());
//! assert!(compilation.rust().unwrap().contains("pub fn recognize"));
//! ```
//!
//! What `build.rs` never needs is behind a feature of its module's name: `interpret`, `workbench`,
//! `import`, `draw`, `format` and `standalone`.
//!
//! What is documented here keeps working in later releases. Hidden items may change.

pub mod diagnostic;
mod docs;
#[cfg(feature = "draw")]
pub mod draw;
#[cfg(feature = "format")]
pub mod format;
#[cfg(feature = "import")]
pub mod import;
#[cfg(feature = "interpret")]
pub mod interpret;
pub mod limits;
pub mod options;
mod sort;
pub mod source;
#[cfg(feature = "standalone")]
pub mod standalone;
#[cfg(feature = "workbench")]
pub mod workbench;

// The stages and their theory. They are public for Keller's own crates and tests, and may change in
// any release.
#[doc(hidden)]
pub mod cfg;
#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod conflict;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod grammar;
#[doc(hidden)]
pub mod id;
#[doc(hidden)]
#[cfg(feature = "workbench")]
pub mod language;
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
pub mod pda;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod regular;
#[doc(hidden)]
pub mod spec;
#[doc(hidden)]
pub mod views;
#[doc(hidden)]
pub mod vocabulary;

use diagnostic::Diagnostic;
use lower::Reading;
use options::Options;
use plan::Plan;
use source::{Includes, Source, Sources};

/// What came of compiling a grammar.
#[non_exhaustive]
pub struct Compilation {
    /// The grammar's own source first, then the files that it includes.
    pub sources: Sources,
    /// Errors, and the warnings that are not allowed, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The parser, unless there is an error.
    #[doc(hidden)]
    pub plan: Option<Plan>,
}

/// Reads a grammar, chooses its engine and builds its automata.
pub fn compile(source: Source, options: &Options, includes: &mut dyn Includes) -> Compilation {
    compile_reading(lower::read(source, options, includes))
}

/// [`compile`], for a grammar that has been read from somewhere other than text.
#[doc(hidden)]
pub fn compile_reading(Reading { sources, mut diagnostics, grammar }: Reading) -> Compilation {
    let plan = grammar.and_then(|grammar| {
        let settings = grammar.settings.clone();
        let plan = plan::plan(grammar, &mut diagnostics);
        diagnostic::finish(&mut diagnostics, &settings);
        plan
    });
    Compilation { sources, diagnostics, plan }
}

impl std::fmt::Debug for Compilation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compilation").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
    }
}

impl Compilation {
    /// The parser as a formatted Rust file that uses `keller_runtime`, unless there is an error.
    pub fn rust(&self) -> Option<String> {
        Some(emit::format(emit::emit(self.plan.as_ref()?, &quote::quote!(::keller_runtime))))
    }
}
