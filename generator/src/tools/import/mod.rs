//! Translates yacc, ABNF, LALRPOP and ANTLR grammars into Keller's notation.
//!
//! The result is the text of a `.keller` file, which can be saved and edited, or compiled at once.
//!
//! ```
//! use keller_generator::import::{self, Notation};
//! use keller_generator::options::Options;
//! use keller_generator::source::Source;
//!
//! let source = Source::new("list.y", "%%\nlist: 'x' | list ',' 'x';");
//! let imported = import::import(&source, Notation::Yacc, &Options::new()).unwrap();
//! assert!(imported.text.contains(r#"pub list = "x" | list "," "x";"#));
//! ```

// Each notation has a folder whose `import` lexes, parses and checks the original, and translates it into
// the items of `form`, which writes them as an `Imported`. A new notation also needs a variant of
// `Notation`, and a value of the command's `--from`.
mod abnf;
mod antlr;
mod files;
mod form;
mod imported;
mod lalrpop;
mod yacc;

use std::ops::Range;

use files::Files;
pub use imported::Imported;

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::limits::Limit;
#[doc(inline)]
pub use crate::base::notation::Notation;
use crate::base::options::Options;
use crate::base::source::{Includes, NoIncludes, Source, SourceId, Sources, Span};
use crate::front::lower;
use crate::front::syntax::ActiveLimits;

/// Translates a grammar, within the limits of `options`. If `options` names a start rule, in the
/// original's spelling, that rule becomes the entry rule. If it asks for bytes or to keep a byte-order
/// mark, the translation has that attribute.
///
/// The warnings of a success and the errors of a failure both point into `source`, as the main source.
/// For a grammar that names further files, use [`import_files`].
pub fn import(source: &Source, notation: Notation, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    import_files(source.clone(), notation, options, &mut NoIncludes).result
}

/// The result of [`import_files`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The original's main file, and then the files that it names. All diagnostics point into these.
    pub sources: Sources,
    /// The translation with its warnings, or the errors.
    pub result: Result<Imported, Vec<Diagnostic>>,
}

/// Like [`import`], for a grammar that may name further files, as an ANTLR grammar does with `tokenVocab`
/// and `import`. `includes` supplies them.
pub fn import_files(
    source: Source,
    notation: Notation,
    options: &Options,
    includes: &mut dyn Includes,
) -> Translation {
    let bounds = ActiveLimits { caller: options.limits.clone(), ..ActiveLimits::default() };
    let limits = &bounds.limits();
    let size = limits.check(Limit::GrammarSize, source.text.len());
    let mut files = Files { sources: source.into(), includes, limits };
    let result = match (size, notation) {
        (Err(exceeded), _) => Err(vec![Diagnostic::error(exceeded.to_string()).label(Span::START, "")]),
        (Ok(()), Notation::Yacc) => yacc::import(files.sources.main(), options),
        (Ok(()), Notation::Abnf) => abnf::import(files.sources.main(), options, limits),
        (Ok(()), Notation::Lalrpop) => lalrpop::import(files.sources.main(), options, limits),
        (Ok(()), Notation::Antlr) => antlr::import(&mut files, options),
    };
    Translation { sources: files.sources, result }
}

impl Imported {
    /// Reads the translated text as a `.keller` file is read. The spans of the result, and those of every
    /// later stage, point into that text: pass diagnostics through [`Imported::all_diagnostics`].
    #[doc(hidden)]
    pub fn lower(&self, name: &str, options: &Options) -> lower::LoweringOutput {
        // The importer has made the start rule the entry rule, and may have changed its name.
        let options = Options { start: None, ..options.clone() };
        lower::read(Source::new(name, &self.text), &options, &mut NoIncludes)
    }
}

/// Makes a warning that belongs to no lint. It is about the import, so no `#![allow(..)]` silences it.
fn as_warning(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }
}

/// Adds to `error` the name that the author may have meant.
fn suggest(error: Diagnostic, nearest: Option<String>) -> Diagnostic {
    match nearest {
        Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
        None => error,
    }
}

/// The span of these bytes of the original's main file.
fn span(bytes: Range<usize>) -> Span {
    Span::new(SourceId(0), bytes)
}
