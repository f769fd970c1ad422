//! Finds the lexer rules that can match without reading a character.
//!
//! ANTLR only warns of such a rule. Its empty match wins only where nothing else matches, and then either
//! changes the mode or repeats for ever. Keller refuses an empty token, so the translation takes the empty
//! match out of the rule, unless it changes the mode.

use rustc_hash::FxHashMap;

use super::ast::{Alternative, Element, Rule};
use crate::base::limits::{Limit, Limits};

/// The ways in which a rule or an element can match no text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct EmptyMatches {
    /// It matches the empty string.
    pub anywhere: bool,
    /// It matches `EOF` alone.
    pub at_end: bool,
}

/// The empty matches of each of `rules`, by name, as a least fixed point.
pub fn empty_matches<'a>(rules: &[&'a Rule], limits: &Limits) -> FxHashMap<&'a str, EmptyMatches> {
    let mut known = FxHashMap::default();
    // Each round settles one more level of names, and lowering will refuse more levels than this.
    for _ in 0..=limits.get(Limit::Nesting).min(rules.len()) {
        let mut has_changed = false;
        for rule in rules {
            let matches = of_choice(&rule.alternatives, &known);
            has_changed |= known.insert(&rule.name.text[..], matches) != Some(matches);
        }
        if !has_changed {
            break;
        }
    }
    known
}

fn of_choice(alternatives: &[Alternative], known: &FxHashMap<&str, EmptyMatches>) -> EmptyMatches {
    let mut choice = EmptyMatches::default();
    for alternative in alternatives {
        let mut sequence = EmptyMatches { anywhere: true, at_end: false };
        for element in &alternative.elements {
            let next = of_element(element, known);
            sequence.at_end = sequence.at_end && next.anywhere || sequence.anywhere && next.at_end;
            sequence.anywhere &= next.anywhere;
        }
        choice.anywhere |= sequence.anywhere;
        choice.at_end |= sequence.at_end;
    }
    choice
}

/// The empty matches of `element`, given those of the rules.
pub fn of_element(element: &Element, known: &FxHashMap<&str, EmptyMatches>) -> EmptyMatches {
    match element {
        Element::Reference(name) => known.get(&name.text[..]).copied().unwrap_or_default(),
        Element::End(_) => EmptyMatches { anywhere: false, at_end: true },
        Element::Group(alternatives) => of_choice(alternatives, known),
        Element::Repeat { item, count, .. } => {
            let once = of_element(item, known);
            EmptyMatches { anywhere: once.anywhere || count.min == 0, ..once }
        }
        _ => EmptyMatches::default(),
    }
}
