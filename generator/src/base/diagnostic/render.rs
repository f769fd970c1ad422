//! Renders diagnostics as text in the style of `rustc`, through `annotate_snippets`.
//!
//! A grammar can be huge or hold any character, so this module bounds how much source is shown and
//! keeps control characters from reaching the terminal.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Label};
use crate::base::id::IdVec;
use crate::base::source::{Source, SourceId, Sources};

/// The most diagnostics that are shown. Warnings are left out before any error is.
const MAX_SHOWN: usize = 200;
/// The most bytes of source in one excerpt. Labels that lie further apart get separate excerpts.
const MAX_EXCERPT: usize = 16 << 10;

/// Whether rendered text is coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// Plain text.
    #[default]
    Plain,
    /// With the escape sequences of terminals.
    Ansi,
}

/// Renders each diagnostic with its `FILE:LINE:COLUMN` and source lines, separated by empty lines.
///
/// The text ends with a newline unless it is empty. It contains none of the grammar's control characters.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: Colour) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let renderer = if colour == Colour::Ansi { Renderer::styled() } else { Renderer::plain() };
    let files: IdVec<SourceId, IndexedSource<'_>> = sources.iter().map(IndexedSource::new).collect();
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let mut warnings = 0;
    let shown = diagnostics.iter().filter(|diagnostic| {
        warnings += usize::from(!diagnostic.is_error());
        diagnostic.is_error() || errors + warnings <= MAX_SHOWN
    });
    let mut texts: Vec<String> = shown
        .take(MAX_SHOWN)
        .map(|diagnostic| renderer.render(&[group(diagnostic, &files)]) + "\n")
        .collect();
    if diagnostics.len() > MAX_SHOWN {
        texts
            .push(format!("note: {} more errors or warnings are not shown\n", diagnostics.len() - MAX_SHOWN));
    }
    texts.join("\n")
}

/// Converts one diagnostic to the renderer's form.
fn group<'a>(diagnostic: &Diagnostic, files: &IdVec<SourceId, IndexedSource<'a>>) -> Group<'a> {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut title = level.primary_title(escaped(&diagnostic.message));
    if let Some(lint) = diagnostic.lint.filter(|_| !diagnostic.is_error()) {
        title = title.id(lint.name());
    }
    let mut group = Group::with_title(title);
    for excerpt in excerpts(&diagnostic.labels, files) {
        let file = &files[excerpt.source];
        let (path, line) = (escaped(&file.source.name), file.line(excerpt.bytes.start) + 1);
        // The lines are too long to show, so only the position is given.
        if excerpt.bytes.len() > MAX_EXCERPT {
            let before = &file.source.text[excerpt.bytes.start..excerpt.labels[0].1.start];
            group = group.element(Origin::path(path).line(line).char_column(before.chars().count() + 1));
            continue;
        }
        let start = excerpt.bytes.start;
        let annotations = excerpt.labels.into_iter().map(|(index, range)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = &diagnostic.labels[index].text;
            kind.span(range.start - start..range.end - start).label((!text.is_empty()).then(|| escaped(text)))
        });
        let lines = mask_c1_controls(&with_line_feeds(&file.source.text[excerpt.bytes]));
        group = group.element(Snippet::source(lines).path(path).line_start(line).annotations(annotations));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(escaped(note)));
    group.elements(notes).elements(diagnostic.helps.iter().map(|help| Level::HELP.message(escaped(help))))
}

/// A run of whole lines of one source, and the labels that lie in it.
struct Excerpt {
    source: SourceId,
    bytes: Range<usize>,
    /// Each label's index in the diagnostic, and its bytes in the source.
    labels: Vec<(usize, Range<usize>)>,
}

/// Distributes `labels` over excerpts, each label joining the first excerpt that stays small enough.
fn excerpts(labels: &[Label], files: &IdVec<SourceId, IndexedSource<'_>>) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (index, label) in labels.iter().enumerate() {
        let source = label.span.source;
        let Some(file) = files.get(source.0 as usize) else { continue };
        let mut range = file.char_start(label.span.range().start)..file.char_start(label.span.range().end);
        // A span too long to underline shrinks to its start.
        if range.len() > MAX_EXCERPT / 2 || range.end < range.start {
            range.end = range.start;
        }
        let bytes = file.lines_around(&range);
        let joined = |other: &Range<usize>| other.start.min(bytes.start)..other.end.max(bytes.end);
        match excerpts
            .iter_mut()
            .find(|other| other.source == source && joined(&other.bytes).len() <= MAX_EXCERPT)
        {
            Some(excerpt) => {
                excerpt.bytes = joined(&excerpt.bytes);
                excerpt.labels.push((index, range));
            }
            None => excerpts.push(Excerpt { source, bytes, labels: vec![(index, range)] }),
        }
    }
    excerpts
}

/// A source with an index of its lines.
struct IndexedSource<'a> {
    source: &'a Source,
    line_starts: Vec<usize>,
}

impl<'a> IndexedSource<'a> {
    fn new(source: &'a Source) -> Self {
        Self { source, line_starts: source.line_starts().collect() }
    }

    /// The line that holds `offset`, counted from 0.
    fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Extends `range` to whole lines.
    fn lines_around(&self, range: &Range<usize>) -> Range<usize> {
        let end = self.line_starts.get(self.line(range.end) + 1).copied();
        self.line_starts[self.line(range.start)]..end.unwrap_or(self.source.text.len())
    }

    /// The start of the character at `offset`.
    fn char_start(&self, offset: usize) -> usize {
        let text = &self.source.text;
        (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
    }
}

/// Escapes the control characters of `text` except the newline, and also the bidirectional
/// controls, which could reorder what a terminal shows.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c != '\n' && c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}') {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Replaces each carriage return that ends a line alone by a line feed, since the renderer knows only LF
/// and CRLF. No span moves.
fn with_line_feeds(lines: &str) -> String {
    lines.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

/// Replaces the C1 control characters in source lines by `¿`, which is also two bytes long, so that
/// no span moves. The renderer itself makes the ASCII control characters visible.
fn mask_c1_controls(lines: &str) -> String {
    lines.replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "¿")
}
