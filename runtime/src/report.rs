//! Errors as diagnostics of [`miette`], under the feature `miette`.
//!
//! An [`Error`] is a [`Diagnostic`] itself, and [`Errors`] makes one out of all the errors of a recovery.
//! Neither holds the input: give it to [`miette::Report::with_source_code`].

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use miette::{Diagnostic, LabeledSpan};

use crate::error::{Error, ErrorKind};

/// The primary label is on the error's span. A bracket whose partner is missing has a second label.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(Some(label(self.kind()).into()), self.span());
        let opener = self.opener().map(|span| LabeledSpan::new_with_span(Some("opened here".into()), span));
        Some(Box::new(core::iter::once(primary).chain(opener)))
    }
}

/// A few words to stand under the span. The message above the excerpt has the details.
fn label(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::UnexpectedToken => "unexpected",
        ErrorKind::UnexpectedEnd => "the input ends here",
        ErrorKind::InvalidToken | ErrorKind::Encoding => "not valid",
        ErrorKind::Unclosed => "never closed",
        ErrorKind::Indentation => "wrong indentation",
        ErrorKind::Ambiguous => "ambiguous",
        _ => "here",
    }
}

/// All the errors of one input, as one diagnostic that has them as its [related](Diagnostic::related)
/// ones. It displays as their number, such as `3 errors`.
#[derive(Debug, PartialEq, Eq)]
pub struct Errors(pub Vec<Error>);

impl Errors {
    /// `Ok` if `errors` is empty, so that `?` can follow a recovering parse.
    pub fn check(errors: Vec<Error>) -> Result<(), Self> {
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }
}

impl From<Vec<Error>> for Errors {
    fn from(errors: Vec<Error>) -> Self {
        Self(errors)
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.len() {
            1 => f.write_str("1 error"),
            count => write!(f, "{count} errors"),
        }
    }
}

impl core::error::Error for Errors {}

impl Diagnostic for Errors {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
        Some(Box::new(self.0.iter().map(|error| error as &dyn Diagnostic)))
    }
}
