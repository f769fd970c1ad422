//! Describes one side of a conflict, a shift or a reduction, in words and with a span in the author's
//! grammar.

use super::report::{name, spell_alternative};
use super::space::SearchSpace;
use crate::analysis::conflict::problem::token_name;
use crate::base::source::Span;
use crate::front::grammar::{END, HelperKind, Origin, RuleKind};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::lr::Item;

/// An action of the parser, as a report shows it.
pub(super) struct ActionDescription {
    /// The alternative that ends, or the part of an alternative at which the parser stands.
    pub span: Span,
    /// The text of the label at `span`, such as "`Name` ends before `x`".
    pub label: String,
    /// The action as a phrase that can follow "to", such as "end `Name`".
    pub verb: String,
}

impl ActionDescription {
    /// `spine` is the item in conflict, followed by its ancestors in the derivation as far as they are
    /// known.
    pub fn new(space: &SearchSpace, spine: &[Item], lookahead: TerminalId) -> Self {
        if let [passing, parent, ..] = *spine
            && space
                .origin(passing.production)
                .is_some_and(|origin| space.grammar.passes_operand(origin.alternative))
            && let Some(origin) = space.origin(parent.production)
        {
            let (operand, user) =
                (name(space, space.left(passing)), spell_alternative(space.grammar, origin.alternative));
            return Self {
                span: part_span(space, origin, parent.dot as usize),
                label: format!("this {operand} ends {}", before(space, lookahead)),
                verb: format!("give {operand} to `{user}`"),
            };
        }
        // Equal forms share one helper rule, so the span to show is where a named rule uses the helper
        // rule.
        let depth = spine.iter().position(|&item| space.is_named(space.left(item))).unwrap_or(0);
        let (inner, item) = (spine[0], spine[depth]);
        // Only an augmented production has no origin, and its action is to accept.
        let Some(origin) = space.origin(item.production) else {
            let entry = space.grammar.entries[space.entry_of_augmented(item.production)];
            let (span, name) = (space.grammar.rules[entry].span, name(space, entry));
            return Self { span, label: format!("{name} is the whole input"), verb: "stop".to_owned() };
        };
        let (read, to_read) = space.split_at_dot(inner);
        let span = match depth == 0 && to_read.is_empty() {
            true => space.grammar.alternatives[origin.alternative].span,
            false => part_span(space, origin, item.dot as usize),
        };
        let (next, before) = (token_name(space.grammar, lookahead), before(space, lookahead));

        // All the helper rules of a scannerless token have the name of the token. When an inner rule is
        // empty, the token ends, and it would be wrong to call the token empty.
        let is_characters = |item: &Item| {
            space.grammar.rules[space.left(*item)].kind == RuleKind::Helper(HelperKind::Characters)
        };
        let is_begun = spine[..depth.max(1)].iter().any(|item| item.dot > 0);
        let (label, verb) = if to_read.is_empty() {
            let name = name(space, space.left(inner));
            match read.is_empty() && !(is_characters(&inner) && is_begun) {
                true => (format!("{name} is empty {before}"), format!("leave {name} empty")),
                false => (format!("{name} ends {before}"), format!("end {name}")),
            }
        } else {
            let name = name(space, space.left(spine[depth.saturating_sub(1)]));
            match is_begun {
                true => (format!("{next} continues this {name}"), format!("go on with {name}")),
                false => (format!("{next} begins this {name}"), format!("begin {name}")),
            }
        };
        Self { span, label, verb }
    }
}

fn before(space: &SearchSpace, lookahead: TerminalId) -> String {
    format!("{} {}", if lookahead == END { "at" } else { "before" }, token_name(space.grammar, lookahead))
}

/// The span of the production's symbol at `position`, within the innermost named rule that was inlined
/// there.
fn part_span(space: &SearchSpace, origin: &Origin, mut position: usize) -> Span {
    let alternative = &space.grammar.alternatives[origin.alternative];
    for (part, inner) in alternative.parts.iter().zip(&origin.parts) {
        let width = inner.as_ref().map_or(1, Origin::symbol_count);
        match (inner, part.symbol) {
            _ if position >= width => position -= width,
            (Some(inner), Symbol::Rule(rule)) if space.is_named(rule) => {
                return part_span(space, inner, position);
            }
            _ => return part.span,
        }
    }
    alternative.span
}
