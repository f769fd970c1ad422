//! Translates yacc and ABNF grammars into Keller's notation.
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

// Each notation has a folder whose `import` lexes, parses and checks the original, and writes an
// `Imported`. A new notation also needs a variant of `Notation`, and a value of the command's `--from`.
mod abnf;
mod imported;
mod yacc;

use std::ops::Range;

pub use imported::Imported;

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::limits::Limit;
#[doc(inline)]
pub use crate::base::notation::Notation;
use crate::base::options::Options;
use crate::base::source::{NoIncludes, Source, SourceId, Span};
use crate::front::lower;
use crate::front::syntax::ActiveLimits;

/// Translates a grammar, within the limits of `options`. If `options` names a start rule, in the
/// original's spelling, that rule becomes the entry rule. If it asks for bytes or to keep a byte-order
/// mark, the translation has that attribute.
///
/// The warnings of a success and the errors of a failure both point into `source`, as the main source.
pub fn import(source: &Source, notation: Notation, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    let bounds = ActiveLimits { caller: options.limits.clone(), ..ActiveLimits::default() };
    let limits = &bounds.limits();
    if let Err(exceeded) = limits.check(Limit::GrammarSize, source.text.len()) {
        return Err(vec![Diagnostic::error(exceeded.to_string()).label(Span::START, "")]);
    }
    let imported = match notation {
        Notation::Yacc => yacc::import(source, options),
        Notation::Abnf => abnf::import(source, options, limits),
    };
    #[cfg(feature = "format")]
    let imported = imported.map(Imported::formatted);
    imported
}

/// A grammar in another notation that has been translated, and then read as a `.keller` file is.
#[doc(hidden)]
pub struct Translation {
    /// The translated text and its source map.
    pub imported: Imported,
    /// The result of reading that text. Its spans, and those of every later stage, point into the
    /// translated text: pass diagnostics through [`Imported::all_diagnostics`] before showing them.
    pub lowered: lower::LoweringOutput,
}

/// Translates a grammar and lowers the translation. This is the counterpart of `lower::read` for the
/// other notations, which the command and `keller-build` share. The errors are those of [`import`].
#[doc(hidden)]
pub fn read(source: &Source, notation: Notation, options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    let imported = import(source, notation, options)?;
    // The importer has made the start rule the entry rule, and may have changed its name.
    let mut options = options.clone();
    options.start = None;
    let lowered = lower::read(Source::new(&source.name, &imported.text), &options, &mut NoIncludes);
    Ok(Translation { imported, lowered })
}

/// Makes a warning that belongs to no lint. It is about the import, so no `#![allow(..)]` silences it.
fn as_warning(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }
}

/// The span of these bytes of the original, which is the only source that an importer sees.
fn span(bytes: Range<usize>) -> Span {
    Span::new(SourceId(0), bytes)
}
