//! The text of a translation, with a source map back to the original.
//!
//! The later stages see only the translated text, so their diagnostics point into a file that the user
//! never wrote. The writer therefore records the origin of each piece as it writes the piece, and
//! [`Imported::relocate`] uses those records to move a diagnostic into the original.

use std::ops::Range;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// A grammar that has been translated into Keller's notation, and where its parts come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Imported {
    /// The text of a `.keller` file.
    pub text: String,
    /// Warnings about the original, such as what was dropped.
    pub diagnostics: Vec<Diagnostic>,
    /// The source map. The ranges are in the order of `text` and do not overlap, but they leave gaps.
    mappings: Vec<Mapping>,
}

/// A piece of the translated text, and the span of the original that it translates.
#[derive(Clone, Debug)]
struct Mapping {
    translated: Range<usize>,
    original: Span,
}

impl Imported {
    /// The span of the original from which these bytes of [`text`](Self::text) come. Bytes that
    /// translate nothing in particular, such as punctuation, get the span of the next piece that does.
    pub fn original(&self, range: Range<usize>) -> Span {
        let before = self.mappings.partition_point(|mapping| mapping.translated.end <= range.start);
        let rest = &self.mappings[before..];
        let overlapping = &rest[..rest.partition_point(|mapping| mapping.translated.start < range.end)];
        match overlapping {
            [] => rest.first().or(self.mappings.last()).map_or(Span::START, |mapping| mapping.original),
            // An importer may reorder the pieces or take them from several files, and then no span runs
            // from the first to the last.
            [first, .., last]
                if first.original.source == last.original.source && first.original <= last.original =>
            {
                first.original.to(last.original)
            }
            [first, ..] => first.original,
        }
    }

    /// Makes a diagnostic about [`text`](Self::text) point into the original.
    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        for label in &mut diagnostic.labels {
            label.span = self.original(label.span.range());
        }
    }

    /// Relocates each of several diagnostics about [`text`](Self::text).
    #[doc(hidden)]
    pub fn relocated(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.iter_mut().for_each(|diagnostic| self.relocate(diagnostic));
        diagnostics
    }

    /// Everything to report about the original: the importer's warnings, and then the diagnostics
    /// about [`text`](Self::text), relocated.
    #[doc(hidden)]
    pub fn all_diagnostics(&self, about_text: Vec<Diagnostic>) -> Vec<Diagnostic> {
        [self.diagnostics.clone(), self.relocated(about_text)].concat()
    }

    /// Formats the text as `keller fmt` would, and updates the source map. The formatter changes only
    /// white space, so the n-th visible byte of the old text is the n-th visible byte of the new text.
    pub(super) fn formatted(mut self) -> Self {
        fn visible_offsets(text: &str) -> impl Iterator<Item = usize> {
            text.bytes().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace()).map(|(offset, _)| offset)
        }
        // If the formatter rejects the text, reading the grammar will report the same error.
        let Ok(text) = crate::tools::format::format(&self.text) else { return self };
        let mut offsets = visible_offsets(&self.text).zip(visible_offsets(&text)).peekable();
        for Mapping { translated, .. } in &mut self.mappings {
            while offsets.next_if(|&(old, _)| old < translated.start).is_some() {}
            let start = offsets.peek().map_or(text.len(), |&(_, new)| new);
            let last = std::iter::from_fn(|| offsets.next_if(|&(old, _)| old < translated.end)).last();
            *translated = start..last.map_or(start, |(_, new)| new + 1);
        }
        drop(offsets);
        Self { text, ..self }
    }

    /// Appends text that translates nothing in particular.
    pub(super) fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Appends text that translates the span `original`.
    pub(super) fn write_from(&mut self, text: &str, original: Span) {
        let start = self.text.len();
        self.mappings.push(Mapping { translated: start..start + text.len(), original });
        self.write(text);
    }
}
