//! yacc and ABNF into Keller's notation.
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

mod abnf;
mod yacc;

use std::ops::Range;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limit;
use crate::base::options::Options;
use crate::base::source::{Source, Span};
use crate::front::syntax::Bounds;

/// A notation that Keller can translate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// POSIX yacc and GNU Bison.
    Yacc,
    /// ABNF, of RFC 5234 and RFC 7405.
    Abnf,
}

impl Notation {
    /// The notation of files with this extension, which has no dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" => Some(Self::Yacc),
            "abnf" => Some(Self::Abnf),
            _ => None,
        }
    }
}

/// Translates a grammar within the limits of `options`, and with their start rule, as the original
/// names it, for its entry. The diagnostics of either result point into `source`, as the main source.
pub fn import(source: &Source, notation: Notation, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    let bounds = Bounds { caller: options.limits.clone(), ..Bounds::default() };
    let (start, limits) = (options.start.as_deref(), &bounds.limits());
    if let Err(exceeded) = limits.check(Limit::GrammarSize, source.text.len()) {
        return Err(vec![Diagnostic::error(exceeded.to_string()).label(Span::START, "")]);
    }
    let imported = match notation {
        Notation::Yacc => yacc::import(source, start),
        Notation::Abnf => abnf::import(source, start, limits),
    };
    #[cfg(feature = "format")]
    let imported = imported.map(Imported::formatted);
    imported
}

/// A grammar in Keller's notation, and where its parts come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Imported {
    /// The text of a `.keller` file.
    pub text: String,
    /// Warnings about the original, such as what was dropped.
    pub diagnostics: Vec<Diagnostic>,
    /// Pieces of `text` in order, each with what it translates.
    places: Vec<(Range<usize>, Span)>,
}

impl Imported {
    /// The place in the original from which these bytes of [`text`](Self::text) come.
    pub fn original(&self, range: Range<usize>) -> Span {
        let first = self.places.partition_point(|(piece, _)| piece.end <= range.start);
        let count = self.places[first..].partition_point(|(piece, _)| piece.start < range.end);
        match self.places[first..first + count] {
            [] => self.places.get(first).or(self.places.last()).map_or(Span::START, |place| place.1),
            [(_, first), .., (_, last)] if first <= last => first.to(last),
            [(_, first), ..] => first,
        }
    }

    /// Makes a diagnostic about [`text`](Self::text) point into the original.
    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        for label in &mut diagnostic.labels {
            label.span = self.original(label.span.range());
        }
    }

    /// As `keller fmt` would leave it. That changes only white space, so the rest leads the places
    /// to their new offsets.
    #[cfg(feature = "format")]
    fn formatted(mut self) -> Self {
        fn marks(text: &str) -> impl Iterator<Item = usize> {
            text.bytes().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace()).map(|(at, _)| at)
        }
        // What the formatter refuses, whoever reads the grammar reports.
        let Ok(text) = crate::tools::format::format(&self.text) else { return self };
        let mut moves = marks(&self.text).zip(marks(&text)).peekable();
        for (piece, _) in &mut self.places {
            while moves.next_if(|&(old, _)| old < piece.start).is_some() {}
            let start = moves.peek().map_or(text.len(), |&(_, new)| new);
            let last = std::iter::from_fn(|| moves.next_if(|&(old, _)| old < piece.end)).last();
            *piece = start..last.map_or(start, |(_, new)| new + 1);
        }
        drop(moves);
        Self { text, ..self }
    }

    /// Appends text that translates nothing in particular.
    pub(crate) fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Appends text that translates `origin`.
    pub(crate) fn write_from(&mut self, text: &str, origin: Span) {
        self.places.push((self.text.len()..self.text.len() + text.len(), origin));
        self.write(text);
    }
}
