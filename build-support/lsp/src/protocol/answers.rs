//! Builds the answers that both servers give: outlines, edits and completions.

use std::collections::HashMap;
use std::ops::Range;

use gen_lsp_types as lsp;

use super::Positions;

/// Deeper entries join the last level. Clients read JSON recursively, and some stop at a depth of 128.
const MAX_DEPTH: usize = 48;
/// The most characters of a title.
const MAX_TITLE: usize = 120;

#[derive(Clone)]
pub struct OutlineEntry {
    pub kind: lsp::SymbolKind,
    pub span: Range<usize>,
    /// The text that names the entry. It lies within `span`.
    pub title: Range<usize>,
}

/// Makes each entry a child of the innermost entry whose span properly holds its own. An entry must come
/// after those that hold it, and otherwise in the order of the text.
pub fn nest(entries: Vec<OutlineEntry>, positions: &Positions) -> lsp::DocumentSymbolResponse {
    let mut top = Vec::new();
    let mut open: Vec<(Range<usize>, lsp::DocumentSymbol)> = Vec::new();
    let mut close_last = |open: &mut Vec<(_, lsp::DocumentSymbol)>| {
        let closed = open.pop().map(|(_, symbol)| symbol);
        open.last_mut()
            .map_or(&mut top, |(_, parent)| parent.children.get_or_insert_default())
            .extend(closed);
    };
    for OutlineEntry { kind, span, title } in entries {
        let words = positions.text.get(title.clone()).unwrap_or_default().split_whitespace();
        let name: String =
            words.flat_map(|word| " ".chars().chain(word.chars())).skip(1).take(MAX_TITLE).collect();
        // The protocol forbids an empty name, which a token that recovery has inserted would give.
        if name.is_empty() {
            continue;
        }
        while open.len() >= MAX_DEPTH
            || open.last().is_some_and(|(outer, _)| outer.end < span.end || *outer == span)
        {
            close_last(&mut open);
        }
        let (selection_range, range) = (positions.range(title), positions.range(span.clone()));
        open.push((
            span,
            lsp::DocumentSymbol::new(name, None, kind, None, None, range, selection_range, None),
        ));
    }
    while !open.is_empty() {
        close_last(&mut open);
    }
    top.into()
}

/// The edit that writes each text at its location.
pub fn workspace_edit<'a>(edits: impl Iterator<Item = (lsp::Location, &'a str)>) -> lsp::WorkspaceEdit {
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (lsp::Location { uri, range }, text) in edits {
        changes.entry(uri).or_default().push(lsp::TextEdit { range, new_text: text.to_owned() });
    }
    lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }
}

/// A completion that puts `word` in the place of `replaced`.
pub fn completion_item(
    word: String,
    kind: lsp::CompletionItemKind,
    replaced: lsp::Range,
) -> lsp::CompletionItem {
    let text_edit = Some(lsp::TextEdit { range: replaced, new_text: word.clone() }.into());
    lsp::CompletionItem { label: word, kind: Some(kind), text_edit, ..Default::default() }
}
