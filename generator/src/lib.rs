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
//! `import`, `draw`, `editor`, `format` and `standalone`.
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
#[cfg(feature = "editor")]
pub use tools::editor;
#[cfg(feature = "format")]
pub use tools::format;
#[cfg(feature = "import")]
pub use tools::import;
#[cfg(feature = "interpret")]
pub use tools::interpret;
#[cfg(feature = "workbench")]
pub use tools::workbench;

use base::diagnostic::Diagnostic;
use base::options::Options;
use base::source::{Includes, Source, Sources};
use codegen::emit;
use front::grammar::Grammar;
use front::lower::{self, LoweringOutput};
use tables::Plan;

/// The result of [`compile`]: the diagnostics, and the parser unless there is an error.
#[non_exhaustive]
pub struct Compilation {
    /// The grammar's own source first, then the files that it includes.
    pub sources: Sources,
    /// Errors, and the warnings that are not allowed, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The parser's engines and tables, unless there is an error.
    #[doc(hidden)]
    pub plan: Option<Plan>,
}

/// Compiles a grammar into a parser. `includes` supplies the text of the files that it includes.
///
/// This function is the generator's whole pipeline, and the place to start reading its source. Each
/// step lives in a layer, which is a folder of `src` that uses only the layers before it.
///
/// 1. **Parse** (`front`): read the grammar and its includes into a syntax tree.
/// 2. **Lower** (`front`): resolve names, expand templates, turn EBNF into helper rules, and type the
///    values.
/// 3. **Lint** (`analysis`): warn about useless and cyclic rules.
/// 4. **Choose the engine** (`analysis`): build the DFA or the LR automaton, resolve conflicts, and
///    explain the conflicts that remain.
/// 5. **Build the lexer** (`analysis`): make one minimal DFA over bytes, for the contexts that the
///    parser's states need.
/// 6. **Build the tables** (`tables`): pack the automata into the form that the runtime reads.
/// 7. **Filter the diagnostics** (`base`): drop allowed warnings and duplicates, and sort the rest.
/// 8. **Write Rust** (`codegen`): this last step runs when you call [`Compilation::rust`].
///
/// A mistake in the grammar becomes one of [`Compilation::diagnostics`]. The steps go on after an error
/// wherever they can, so that one run reports as many errors as possible.
pub fn compile(source: Source, options: &Options, includes: &mut dyn Includes) -> Compilation {
    // 1 and 2. Parse the grammar and the files that it includes, and lower them to a `Grammar`.
    let lowered = lower::read(source, options, includes);
    // 3 to 7 are the two functions below, where other callers join the pipeline.
    compile_lowered(lowered)
}

/// Steps 3 to 7 of [`compile`], for a grammar that has been read already, as from a macro's tokens.
#[doc(hidden)]
pub fn compile_lowered(lowered: LoweringOutput) -> Compilation {
    let LoweringOutput { sources, mut diagnostics, grammar, .. } = lowered;
    let plan = grammar.and_then(|grammar| {
        let allowed_lints = grammar.settings.allowed_lints.clone();
        // 3 to 6. Analyse the grammar and build its tables.
        let plan = build_plan(grammar, &mut diagnostics);
        // Step 8 cannot fail, so the author's Rust is checked here, as step 8 will write it.
        let errors = plan.as_ref().map(emit::syntax_errors).unwrap_or_default();
        let plan = plan.filter(|_| errors.is_empty());
        diagnostics.extend(errors);
        // 7. Drop the allowed warnings and the duplicates, and sort the rest.
        diagnostic::filter_and_sort(&mut diagnostics, &allowed_lints);
        plan
    });
    Compilation { sources, diagnostics, plan }
}

/// Steps 3 to 6 of [`compile`], for a tool that makes or changes a grammar. If the result is `None`, an
/// error has been added to `diagnostics`.
#[doc(hidden)]
pub fn build_plan(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan> {
    // 3. Lint the rules as the author wrote them.
    analysis::lints::check(&grammar, diagnostics);
    // 4. Choose the engine and build its automata, over characters if the grammar is scannerless.
    let grammar = analysis::rewrite(grammar, diagnostics)?;
    let automata = analysis::build_automata(&grammar, diagnostics)?;
    // 5. Build the lexer.
    let analysis = analysis::build_lexer(grammar, automata, diagnostics)?;
    // 6. Pack everything into the runtime's tables.
    tables::build_tables(analysis, diagnostics)
}

impl std::fmt::Debug for Compilation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compilation").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
    }
}

impl Compilation {
    /// Writes the parser as a formatted Rust file that uses `keller_runtime`, which is the last step of
    /// [`compile`]. Returns `None` if the grammar has an error.
    pub fn rust(&self) -> Option<String> {
        self.plan.as_ref().map(emit::file)
    }
}
