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

// The layers, from the bottom up. Each uses only those before it, which `tests/layers.rs` checks.
// They are public for Keller's own crates and tests, and may change in any release.
#[doc(hidden)]
pub mod base;

#[doc(hidden)]
pub mod theory;

#[doc(hidden)]
pub mod front;

#[doc(hidden)]
pub mod analysis;

#[doc(hidden)]
pub mod tables;

#[doc(hidden)]
pub mod codegen;

mod tools;

#[doc(inline)]
pub use base::{diagnostic, limits, options, source};
#[cfg(feature = "standalone")]
#[doc(inline)]
pub use codegen::standalone;
#[cfg(feature = "draw")]
pub use tools::draw;
#[cfg(feature = "format")]
pub use tools::format;
#[cfg(feature = "import")]
pub use tools::import;
#[cfg(feature = "interpret")]
pub use tools::interpret;
#[cfg(feature = "workbench")]
pub use tools::workbench;

use analysis::plan::{self, Plan};
use codegen::emit;
use diagnostic::Diagnostic;
use front::lower::{self, Reading};
use options::Options;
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
        let allowed = grammar.settings.allowed.clone();
        let plan = plan::plan(grammar, &mut diagnostics);
        diagnostic::finish(&mut diagnostics, &allowed);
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
