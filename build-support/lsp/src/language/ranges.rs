//! Folding ranges and selection ranges, which follow from the shape of the tree.

use std::collections::BTreeMap;
use std::ops::Range;

use gen_lsp_types as lsp;
use keller_generator::front::grammar::HighlightClass;
use keller_runtime::{Document, Node};

use super::Language;
use crate::protocol::Positions;

/// The longest chain of selection ranges. Clients read JSON recursively, and some stop at a depth of 128.
const MAX_SELECTIONS: usize = 100;

/// One range for each line on which something starts that has several lines: a node, a token, or a run of
/// comments.
///
/// A node folds only if it has a token of its own, such as `if` or `{`. A mere sequence of statements starts
/// on the line of its first statement, and folding that line must not hide the other statements.
pub fn folds(language: &Language, document: &Document, positions: &Positions) -> Vec<lsp::FoldingRange> {
    let (tree, text) = (document.tree(), document.text());
    let is_blank = |span: Range<usize>| text.as_bytes()[span].iter().rev().all(u8::is_ascii_whitespace);
    let indentation = |line: u32| {
        let span = positions.lines.span(text, line as usize).unwrap_or_default();
        span.start..span.end - text.as_bytes()[span].trim_ascii_start().len()
    };
    let starts_line = |offset: usize| indentation(positions.line(offset)).end == offset;
    let lines_of = |span: Range<usize>| {
        let end = span.start + text.as_bytes()[span.clone()].trim_ascii_end().len();
        (positions.line(span.start), positions.line(end))
    };
    let mut folds = BTreeMap::new();
    let mut add = |(first, last): (u32, u32), kind: Option<lsp::FoldingRangeKind>| {
        if first < last && folds.get(&first).is_none_or(|&(known, _)| known < last) {
            folds.insert(first, (last, kind));
        }
    };

    for node in tree.root().descendants().filter(|node| !node.is_error()) {
        let is_mark = |child: &Node| child.is_token() && !child.is_error() && !is_blank(child.span());
        if node.is_token() || node.children().any(|child| is_mark(&child)) {
            let (first, last) = lines_of(node.span());
            // A closer on a line of its own, such as `end` or `}`, stays visible. An indented `pass` is none.
            let closer =
                tree.token_at(node.span().end.saturating_sub(1)).filter(|_| first < last && !node.is_token());
            let is_closer = |token: Node| {
                let class = language.tokens.class(token.kind());
                matches!(class, HighlightClass::Plain | HighlightClass::Keyword)
                    && !is_blank(token.span())
                    && starts_line(token.span().start)
                    && indentation(last).len() <= indentation(first).len()
            };
            add((first, last - u32::from(closer.is_some_and(is_closer))), None);
        }
    }

    let mut run: Option<(u32, u32)> = None;
    for token in tree.tokens().filter(|token| !is_blank(token.span())) {
        let is_comment = token.is_skipped() && language.tokens.class(token.kind()) == HighlightClass::Comment;
        let Some((first, last)) = is_comment.then(|| lines_of(token.span())) else {
            run = None;
            continue;
        };
        let start = run.filter(|&(_, end)| first <= end + 1).map_or(first, |(start, _)| start);
        add((start, last), Some(lsp::FoldingRangeKind::Comment));
        // A comment behind code belongs to that code, and starts no run.
        run = (start < first || starts_line(token.span().start)).then_some((start, last));
    }
    let ranges = folds.into_iter().map(|(start_line, (end_line, kind))| lsp::FoldingRange {
        start_line,
        end_line,
        kind,
        ..Default::default()
    });
    ranges.collect()
}

/// The token at `position`, inside its ancestors.
pub fn selection(document: &Document, positions: &Positions, position: lsp::Position) -> lsp::SelectionRange {
    let tree = document.tree();
    let offset = positions.span(Some(lsp::Range { start: position, end: position })).start;
    // At the end of a word, the word is meant and not the space after it.
    let candidates = [offset, offset.saturating_sub(1)].map(|offset| tree.token_at(offset));
    let token = candidates.into_iter().flatten().min_by_key(|token| token.is_skipped());
    let nodes = token.into_iter().flat_map(|token| [token].into_iter().chain(token.ancestors()));
    let mut spans: Vec<Range<usize>> = Vec::new();
    for span in nodes.map(Node::span).chain(std::iter::once(0..document.text().len())) {
        // The root's span leaves out the skipped tokens at its ends, and the cursor may be in one.
        let grows =
            |inner: &Range<usize>| span.start <= inner.start && inner.end <= span.end && *inner != span;
        if spans.last().is_none_or(grows) {
            spans.push(span);
        }
        if spans.len() == MAX_SELECTIONS {
            break;
        }
    }
    let nest = |parent: Option<_>, span| {
        Some(lsp::SelectionRange { range: positions.range(span), parent: parent.map(Box::new) })
    };
    spans.into_iter().rev().fold(None, nest).expect("the whole text is a range")
}
