//! A grammar that the interpreter cannot run.

use std::fmt;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::source::Sources;

/// Why there is no [`Interpreter`](super::Interpreter). It displays as `keller check` would show it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Refused {
    /// At least one error, and any warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The texts that they point into.
    pub sources: Sources,
}

impl fmt::Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(diagnostic::render(&self.diagnostics, &self.sources, Colour::Plain).trim_end())
    }
}

/// The same text, since it is what `unwrap` and `main` print.
impl fmt::Debug for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Refused {}
