//! Semantic tokens.

use std::ops::Range;

use gen_lsp_types as lsp;
use keller_generator::front::grammar::HighlightClass;
use keller_runtime::{Document, Node};

use super::Language;
use super::meaning::Meaning;
use crate::protocol::Positions;

/// The protocol's names of the classes and modifiers. A class's number is its place in the list.
pub fn legend() -> lsp::SemanticTokensLegend {
    let classes = HighlightClass::ALL.iter().filter(|&&class| class != HighlightClass::Plain);
    let token_types = classes.map(|class| match class {
        HighlightClass::TypeParameter => "typeParameter",
        HighlightClass::EnumMember => "enumMember",
        _ => class.name(),
    });
    lsp::SemanticTokensLegend {
        token_types: token_types.map(str::to_owned).collect(),
        token_modifiers: vec!["declaration".to_owned()],
    }
}

/// The semantic tokens of those tokens that overlap `span`.
pub fn tokens(
    language: &Language,
    document: &Document,
    meaning: &Meaning,
    positions: &Positions,
    span: Range<usize>,
) -> lsp::SemanticTokens {
    let (tree, mut data, mut previous) = (document.tree(), Vec::new(), lsp::Position::default());
    let overlaps = |token: &Node| token.span().start < span.end && span.start < token.span().end;
    for token in tree.tokens().filter(|token| overlaps(token) && !token.span().is_empty()) {
        let (class, is_definition) = classify(language, meaning, token);
        if class == HighlightClass::Plain {
            continue;
        }
        // Few clients take a token of several lines, so each line gets its own.
        let lsp::Range { start: first, end: last } = positions.range(token.span());
        for line in first.line..=last.line {
            let start = if line == first.line { first } else { lsp::Position { line, character: 0 } };
            let line_end = || positions.lines.span(positions.text, line as usize).map_or(0, |line| line.end);
            let end = if line == last.line { last } else { positions.position(line_end()) };
            if start < end {
                data.push(lsp::SemanticToken {
                    delta_line: line - previous.line,
                    delta_start: start.character - if line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: class as u32,
                    token_modifiers_bitset: is_definition.into(),
                });
                previous = start;
            }
        }
    }
    lsp::SemanticTokens { result_id: None, data }
}

/// The class of `token`, and whether it defines a name. The class is the one that a node gives the token,
/// or else the one that a node gives its definition, or else that of its kind.
fn classify(language: &Language, meaning: &Meaning, token: Node) -> (HighlightClass, bool) {
    let span = token.span();
    let symbol =
        meaning.names.symbol_at(span.start).filter(|(_, name)| *name == span).map(|(symbol, _)| symbol);
    let definitions =
        symbol.filter(|symbol| !symbol.is_implied).map_or(&[][..], |symbol| &symbol.definitions);
    let given = [&span].into_iter().chain(definitions.first()).find_map(|it| meaning.classes.get(&it.start));
    let is_definition = definitions.binary_search_by_key(&span.start, |definition| definition.start).is_ok();
    (given.copied().unwrap_or_else(|| language.tokens.class(token.kind())), is_definition)
}
