//! The answers that are about the name at the cursor.

use std::collections::HashSet;
use std::sync::Arc;

use gen_lsp_types as lsp;
use keller_generator::editor::{DeclarationKind, Location, Occurrence, RuleFacts};
use keller_runtime::document::ColumnUnit;

use super::workspace::{File, FileSet, Workspace};
use crate::protocol::{self, Failure};

/// The most characters of a declaration that a hover shows.
const MAX_HEAD: usize = 600;

/// A place in an open file, with the files whose names are known there.
pub struct Cursor {
    pub file: Arc<File>,
    pub offset: usize,
    /// They include `file`.
    pub files: FileSet,
    pub unit: ColumnUnit,
}

impl Cursor {
    /// Adds every grammar that shares the name at the cursor. Two grammars share it if both include a file
    /// in which it occurs.
    pub fn in_all_grammars(mut self, workspace: &mut Workspace) -> Self {
        workspace.forget_search();
        let mut searched = HashSet::new();
        while let Some(file) =
            self.references().into_iter().map(|it| it.file).find(|&file| searched.insert(file))
        {
            for includer in workspace.includers(&self.files.0[file].path) {
                self.files = workspace.with_includes(self.files, &includer);
            }
        }
        self
    }

    /// The declarations of the name, or the file that an `include` names.
    pub fn definitions(&self) -> Option<Vec<lsp::Location>> {
        if let Some(include) = self.file.index().includes().iter().find(|it| it.span.contains(&self.offset)) {
            let included = &self.files.0[self.files.position(&self.file.included_path(&include.path))?];
            return Some(vec![lsp::Location { uri: included.uri.clone(), range: lsp::Range::default() }]);
        }
        Some(self.convert(self.files.names().definitions(self.file_index(), self.name()?)))
    }

    pub fn locations(&self, with_declarations: bool) -> Option<Vec<lsp::Location>> {
        let definitions = self.files.names().definitions(self.file_index(), self.name()?);
        let mut references = self.references();
        references.retain(|reference| with_declarations || !definitions.contains(reference));
        Some(self.convert(references))
    }

    pub fn name_range(&self) -> Option<lsp::Range> {
        Some(self.file.positions(self.unit).range(self.name()?.span.clone()))
    }

    pub fn rename(&self, new_name: &str) -> Result<Option<lsp::WorkspaceEdit>, Failure> {
        let Some(name) = self.name() else { return Ok(None) };
        let places =
            self.files.names().rename(self.file_index(), name, new_name).map_err(Failure::refused)?;
        Ok(Some(protocol::workspace_edit(self.convert(places).into_iter().map(|place| (place, new_name)))))
    }

    /// The declaration, its doc comment, and for a rule the `facts`.
    ///
    /// The hover is plain text and never Markdown. So a doc comment or a token's pattern cannot become a
    /// link, a picture or HTML, and needs no escapes.
    pub fn hover<'a>(&self, facts: impl FnOnce() -> Option<&'a RuleFacts>) -> Option<lsp::Hover> {
        let names = self.files.names();
        let (file, declaration) = names.declaration(self.file_index(), self.name()?)?;
        let head = &file.text()[declaration.head.clone()];
        let head = head
            .char_indices()
            .nth(MAX_HEAD)
            .map_or(head.to_owned(), |(cut, _)| format!("{} ..", &head[..cut]));
        let mut paragraphs = vec![head, declaration.docs.clone()];
        if declaration.kind == DeclarationKind::Rule {
            let known =
                facts().map(|it| it.is_nullable(&declaration.name).zip(it.first_set(&declaration.name)));
            paragraphs.push(match known {
                Some(Some((is_nullable, first_set))) => {
                    let first_set =
                        if first_set.is_empty() { "none".to_owned() } else { first_set.join(", ") };
                    format!("Nullable: {}\nFIRST: {first_set}", if is_nullable { "yes" } else { "no" })
                }
                // The rule is a template that nothing uses, or `#[cfg(..)]` leaves it out.
                Some(None) => String::new(),
                None => "Nullability and FIRST are unknown while the grammar has errors.".to_owned(),
            });
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        let contents =
            lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: paragraphs.join("\n\n") };
        Some(lsp::Hover { contents: contents.into(), range: self.name_range() })
    }

    pub fn completions(&self) -> Vec<lsp::CompletionItem> {
        let completions = self.files.names().completions(self.file_index(), self.offset);
        let replaced = self.file.positions(self.unit).range(completions.replaced);
        let items = completions.words.into_iter().map(|completion| {
            let kind = match completion.kind {
                None => lsp::CompletionItemKind::Keyword,
                Some(DeclarationKind::Rule) => lsp::CompletionItemKind::Function,
                Some(DeclarationKind::Mode) => lsp::CompletionItemKind::Module,
                Some(DeclarationKind::Parameter) => lsp::CompletionItemKind::TypeParameter,
                Some(_) => lsp::CompletionItemKind::Constant,
            };
            protocol::completion_item(completion.word, kind, replaced)
        });
        items.collect()
    }

    fn name(&self) -> Option<&Occurrence> {
        self.file.index().name_at(self.offset)
    }

    fn file_index(&self) -> usize {
        self.files.position(&self.file.path).expect("the files include the cursor's")
    }

    fn references(&self) -> Vec<Location> {
        self.name().map(|name| self.files.names().references(self.file_index(), name)).unwrap_or_default()
    }

    fn convert(&self, locations: Vec<Location>) -> Vec<lsp::Location> {
        let positions: Vec<_> = self.files.0.iter().map(|file| file.positions(self.unit)).collect();
        let convert = |it: Location| {
            lsp::Location::new(self.files.0[it.file].uri.clone(), positions[it.file].range(it.span))
        };
        locations.into_iter().map(convert).collect()
    }
}
