//! Quick fixes: the remedy for a conflict as edits of the grammar's text.
//!
//! The analysis tries a remedy on the lowered grammar, and only while its budget lasts. Text can still
//! differ: a change to one instance of a template reaches all instances, and a repetition has no place for
//! `#[prec]`. So the edited text is compiled, and a fix exists only if the conflict is then gone.

use std::io;
use std::path::Path;

use super::file::{DeclarationKind, GrammarFile};
use super::lexemes::Lexemes;
use crate::base::diagnostic::{Change, Diagnostic, Lint};
use crate::base::options::Options;
use crate::base::source::{Source, SourceId, Sources, Span};

/// Edits that remove a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What the edits do, as a line for a menu.
    pub title: String,
    /// The edits in the order of the text. They do not overlap, and their spans refer to the unedited sources.
    pub edits: Vec<Edit>,
}

/// The replacement of a span.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The text to remove, which is empty for an insertion.
    pub span: Span,
    /// The text to put there.
    pub text: String,
}

impl Fix {
    /// The fix for `diagnostic`, if it has one. `all` and `sources` are those of its compilation, which
    /// had these `options`. This takes about as long as that compilation.
    pub fn new(
        diagnostic: &Diagnostic,
        all: &[Diagnostic],
        sources: &Sources,
        options: &Options,
    ) -> Option<Self> {
        let remedy = diagnostic.remedy.as_ref()?;
        let mut edits: Vec<Edit> = Vec::new();
        let mut levels = Vec::new();
        for change in &remedy.changes {
            let edit = match change {
                Change::Inline(name) => inline(sources, *name)?,
                Change::Prec { alternative, marker } => {
                    insertion(alternative.source, alternative.range().start, format!("#[prec({marker})] "))
                }
                Change::LeftAssociative(line) => {
                    let keyword = Span { end: line.start + "level".len() as u32, ..*line };
                    Edit { span: keyword, text: "left".to_owned() }
                }
                Change::AddLevel { line, before } => {
                    levels.push((&line[..], *before));
                    continue;
                }
            };
            // The instances of a template ask for the same edit.
            if !edits.contains(&edit) {
                edits.push(edit);
            }
        }
        edits.extend(add_levels(sources, &levels, diagnostic.span()?)?);

        // Clients differ in how they order insertions at one place, so those are joined.
        edits.sort_by_key(|edit| edit.span);
        edits.dedup_by(|later, earlier| {
            let is_joined = later.span == earlier.span;
            earlier.text.extend(is_joined.then_some(&later.text[..]));
            is_joined
        });
        for edit in edits.iter_mut().filter(|edit| sources[edit.span.source].text.contains("\r\n")) {
            edit.text = edit.text.replace('\n', "\r\n");
        }
        let mut letters = remedy.purpose.chars();
        let fix = Self { title: letters.next()?.to_uppercase().chain(letters).collect(), edits };
        fix.removes(diagnostic, all, sources, options).then_some(fix)
    }

    /// The text of the source `id` after the edits.
    pub fn apply(&self, sources: &Sources, id: SourceId) -> String {
        let mut text = sources[id].text.clone();
        for edit in self.edits.iter().rev().filter(|edit| edit.span.source == id) {
            text.replace_range(edit.span.range(), &edit.text);
        }
        text
    }

    /// Whether the edited grammar lacks `diagnostic`, and has nothing as bad in its place.
    fn removes(
        &self,
        diagnostic: &Diagnostic,
        before: &[Diagnostic],
        sources: &Sources,
        options: &Options,
    ) -> bool {
        let mut includes = |path: &Path| {
            let id = sources.0.ids().find(|&id| Path::new(&sources[id].name) == path);
            id.map(|id| self.apply(sources, id).into_bytes()).ok_or(io::Error::from(io::ErrorKind::NotFound))
        };
        let main = Source::new(&sources.main().name, self.apply(sources, Span::START.source));
        let after = crate::compile(main, options, &mut includes).diagnostics;

        let is_serious = |it: &&Diagnostic| it.is_error() || it.lint == Some(Lint::Conflict);
        let serious = |all: &[Diagnostic]| all.iter().filter(is_serious).count();
        let alike = |all: &[Diagnostic]| all.iter().filter(|it| it.message == diagnostic.message).count();
        // An error can end the analysis before it looks for conflicts, so it proves nothing.
        let is_new_error =
            |it: &Diagnostic| it.is_error() && !before.iter().any(|old| old.message == it.message);
        serious(&after) < serious(before) && alike(&after) < alike(before) && !after.iter().any(is_new_error)
    }
}

fn insertion(source: SourceId, offset: usize, text: String) -> Edit {
    Edit { span: Span::new(source, offset..offset), text }
}

/// Puts `#[inline]` before the rule whose name is at `name`, on a line of its own if the rule starts a line.
fn inline(sources: &Sources, name: Span) -> Option<Edit> {
    let file = GrammarFile::new(&sources[name.source].text);
    let start = file.declaration_at(name.range().start)?.head.start;
    let separator = indentation(file.text(), start).map_or(" ".to_owned(), |spaces| format!("\n{spaces}"));
    Some(insertion(name.source, start, format!("#[inline]{separator}")))
}

/// Adds each line to the `precedence` block, before the given line or else last. A grammar with no such
/// block gets one, after the item that holds `conflict`.
fn add_levels(sources: &Sources, lines: &[(&str, Option<Span>)], conflict: Span) -> Option<Vec<Edit>> {
    if lines.is_empty() {
        return Some(Vec::new());
    }
    let block = sources.0.ids().find_map(|id| {
        let file = GrammarFile::new(&sources[id].text);
        let mut blocks = file.declarations().iter().filter(|it| it.kind == DeclarationKind::Block);
        blocks.find(|block| block.name == "precedence").map(|block| Span::new(id, block.span.clone()))
    });
    let Some(block) = block else {
        let file = GrammarFile::new(&sources[conflict.source].text);
        let end = file.declaration_at(conflict.range().start)?.span.end;
        let body: String = lines.iter().map(|(line, _)| format!("    {line}\n")).collect();
        let offset = line_end(file.text(), end).unwrap_or(end);
        return Some(vec![insertion(conflict.source, offset, format!("\n\nprecedence {{\n{body}}}"))]);
    };
    let edits = lines.iter().map(|&(line, before)| {
        let next = before.unwrap_or(Span { start: block.end - 1, ..block });
        let text = &sources[next.source].text;
        // The line goes behind the previous line, so that the next keeps its comments and attributes.
        let lexemes = Lexemes::new(text);
        let previous =
            (0..lexemes.first_from(next.range().start)).rfind(|&at| matches!(lexemes.text(at), ";" | "{"))?;
        let end = lexemes.span(previous).end;
        Some(match line_end(text, end) {
            Some(offset) => insertion(next.source, offset, format!("\n    {line}")),
            None => insertion(next.source, end, format!(" {line}")),
        })
    });
    edits.collect()
}

/// The white space before `offset`, if nothing else is before it on its line.
fn indentation(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].rsplit('\n').next()?.trim_start_matches('\u{FEFF}');
    before.trim().is_empty().then_some(before)
}

/// The end of the line of `offset`, if nothing but a line comment lies between.
fn line_end(text: &str, offset: usize) -> Option<usize> {
    let rest = text[offset..].lines().next().unwrap_or_default();
    (rest.trim().is_empty() || rest.trim_start().starts_with("//")).then_some(offset + rest.len())
}
