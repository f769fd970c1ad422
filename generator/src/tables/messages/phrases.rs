//! Builds the tables that let an error message say "a value" in place of the seven tokens that can
//! start a value.
//!
//! A *phrase* is a rule's display name. A message uses the phrase if every token in the rule's FIRST
//! set is expected, and the token before the error can directly precede the rule. Both sets are
//! properties of the grammar and not of a parser state, so every engine words an error in the same way.

use keller_runtime::metadata::Names;

use super::one_line;
use crate::base::sort::Sort;
use crate::front::grammar::{Bnf, END, Grammar};
use crate::theory::cfg::{analysis, first};

/// Adds to `names` the phrase of each rule that has a display name and can start with a token.
pub(super) fn add(grammar: &Grammar, names: &mut Names) {
    if grammar.rules.iter().all(|rule| rule.display.is_none()) {
        return;
    }
    // The sets come from the rules as written, because inlining removes the uses of a rule.
    let cfg = Bnf::new(grammar).cfg;
    let nullable = analysis::nullable(&cfg);
    let first_sets = first::first(&cfg, &nullable);
    let predecessors = first::predecessors(&cfg, &nullable, END);

    let displayed = grammar.rules.entries().filter_map(|(id, rule)| Some((id, rule.display.as_ref()?)));
    let mut displayed: Vec<_> = displayed.filter(|&(rule, _)| !first_sets[rule].is_clear()).collect();
    // Larger sets come first, so that a message prefers the phrase that replaces the most tokens.
    displayed.sort_stable_by_key(|&(rule, _)| std::cmp::Reverse(first_sets[rule].count_ones(..)));
    for (rule, display) in displayed {
        names.phrases.push(&one_line(display.as_bytes()));
        names.phrase_first_sets.push(first_sets[rule].ones().map(|token| token as u16));
        names.phrase_predecessors.push(predecessors[rule].ones().map(|token| token as u16));
    }
}
