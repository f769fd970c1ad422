//! Lays a grammar out in the standard style.
//!
//! Only white space changes: every token and comment stays, in its order, and formatting a second
//! time changes nothing. The Rust in actions is indented, and otherwise left as it is.

// `atom` cuts the text into unbreakable pieces, `outline` groups them into statements and decides the
// spaces, `layout` decides the line breaks, and `output` writes the lines.

mod atom;
mod layout;
mod outline;
mod output;

use std::fmt;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::source::{Source, SourceId, Sources};
use crate::front::syntax::{self, ActiveLimits, Input};

/// Formats `text` in the standard style, with the line ending of its first line. The syntax must be
/// correct, but names need not be defined.
///
/// ```
/// let formatted = keller_generator::format::format("pub List=\"[\" Item**\",\"  \"]\" ;");
/// assert_eq!(formatted.unwrap(), "pub List = \"[\" Item ** \",\" \"]\";\n");
/// ```
pub fn format(text: &str) -> Result<String, FormatError> {
    let mut diagnostics = Vec::new();
    let input = Input { source: SourceId(0), text, tokens: None };
    let spec = syntax::read(input, &mut ActiveLimits::default(), &mut diagnostics);
    if !diagnostics.is_empty() {
        diagnostics.sort_by_key(Diagnostic::span);
        return Err(FormatError { diagnostics, text: text.to_owned() });
    }
    let formatted = layout::file(&outline::file(text, &spec.items)).replace("\r\n", "\n");
    let has_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
    Ok(if has_crlf { formatted.replace('\n', "\r\n") } else { formatted })
}

/// A grammar that cannot be formatted, since its syntax is wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormatError {
    /// The syntax errors. Their spans refer to the given text, as the first source.
    pub diagnostics: Vec<Diagnostic>,
    text: String,
}

impl FormatError {
    /// Renders the errors as if the text were a file called `name`.
    pub fn render(&self, name: &str, colour: Colour) -> String {
        diagnostic::render(&self.diagnostics, &Sources::from(Source::new(name, &self.text)), colour)
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render("grammar.keller", Colour::Plain).trim_end())
    }
}

impl std::error::Error for FormatError {}
