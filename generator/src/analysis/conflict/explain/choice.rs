//! One of the two things that the parser could do, in words and as a place in the grammar.

use super::atlas::Atlas;
use super::report::name;
use crate::analysis::conflict::problem::token_name;
use crate::base::source::Span;
use crate::front::grammar::{END, Helper, Origin, RuleKind};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::lr::Item;

pub(super) struct Choice {
    pub span: Span,
    /// Such as "`Name` ends before `x`".
    pub label: String,
    /// Such as "end `Name`".
    pub verb: String,
}

impl Choice {
    /// `spine` is the item in conflict, then those that hold it, as far as they are known.
    pub fn new(atlas: &Atlas, spine: &[Item], lookahead: TerminalId) -> Self {
        // Equal forms share a helper, so the place to show is where a named rule uses it.
        let depth = spine.iter().position(|&item| atlas.is_named(atlas.left(item))).unwrap_or(0);
        let (inner, item) = (spine[0], spine[depth]);
        let Some(origin) = atlas.origin(item.production) else {
            let entry = atlas.grammar.entries[atlas.entry_of(item.production)];
            let (span, name) = (atlas.grammar.rules[entry].span, name(atlas, entry));
            return Self { span, label: format!("{name} is the whole input"), verb: "stop".to_owned() };
        };
        let (read, to_read) = atlas.halves(inner);
        let span = match depth == 0 && to_read.is_empty() {
            true => atlas.grammar.alternatives[origin.alternative].span,
            false => part_span(atlas, origin, item.dot as usize),
        };
        let next = token_name(atlas.grammar, lookahead);
        let before = if lookahead == END { format!("at {next}") } else { format!("before {next}") };

        // The states of a scannerless token have no name but the token's.
        let is_characters =
            |item: &Item| atlas.grammar.rules[atlas.left(*item)].kind == RuleKind::Helper(Helper::Characters);
        let is_begun = spine[..depth.max(1)].iter().any(|item| item.dot > 0);
        let (label, verb) = if to_read.is_empty() {
            let name = name(atlas, atlas.left(inner));
            match read.is_empty() && !(is_characters(&inner) && is_begun) {
                true => (format!("{name} is empty {before}"), format!("leave {name} empty")),
                false => (format!("{name} ends {before}"), format!("end {name}")),
            }
        } else {
            let name = name(atlas, atlas.left(spine[depth.saturating_sub(1)]));
            match is_begun {
                true => (format!("{next} continues this {name}"), format!("go on with {name}")),
                false => (format!("{next} begins this {name}"), format!("begin {name}")),
            }
        };
        Self { span, label, verb }
    }
}

/// The span of the symbol at `position`, within the innermost named rule that holds it.
fn part_span(atlas: &Atlas, origin: &Origin, mut position: usize) -> Span {
    let alternative = &atlas.grammar.alternatives[origin.alternative];
    for (part, inner) in alternative.parts.iter().zip(&origin.parts) {
        let width = inner.as_ref().map_or(1, Origin::width);
        match (inner, part.symbol) {
            _ if position >= width => position -= width,
            (Some(inner), Symbol::Rule(rule)) if atlas.is_named(rule) => {
                return part_span(atlas, inner, position);
            }
            _ => return part.span,
        }
    }
    alternative.span
}
