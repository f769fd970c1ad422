//! The error for a grammar that the interpreter cannot run.

use std::fmt;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::source::Sources;

/// The reasons why a grammar has no [`Interpreter`](super::Interpreter). It displays the diagnostics as
/// `keller check` would show them.
#[derive(Clone)]
#[non_exhaustive]
pub struct Refused {
    /// At least one error, and any warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The source texts that the diagnostics refer to.
    pub sources: Sources,
}

impl fmt::Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(diagnostic::render(&self.diagnostics, &self.sources, Colour::Plain).trim_end())
    }
}

/// Shows the rendered diagnostics too, because `unwrap` and `main` print an error's debug form.
impl fmt::Debug for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Refused {}
