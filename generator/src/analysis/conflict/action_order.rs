//! Keeps inlining from changing the order in which actions use the context.
//!
//! **Problem.** The action of an inlined rule runs when the production around it is reduced. With `Open`
//! inlined into `Open Block "}"`, the actions of `Block` thus run before that of `Open`. No value can show
//! this, but the user context can.
//!
//! **Idea.** `#[inline]` exists to remove conflicts. If the rule causes none when it stays a rule, it stays
//! one, and its action runs in the order of the text. Otherwise the parser cannot know in time that the
//! rule applies, so no order is possible but the late one, and the author gets a warning.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use proc_macro2::{TokenStream, TokenTree};
use rustc_hash::FxHashSet;

use super::inline::Variants;
use super::{Attempt, inline_helpers, inline_sites};
use crate::base::id::IdVec;
use crate::base::sort::sorted_set;
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Origin, Recipe};
use crate::theory::cfg::{RuleId, Symbol, analysis};
use crate::theory::lr::LevelId;

/// If the rules cannot all stay rules, this many of them are tried one at a time.
const MAX_SINGLE_TRIALS: usize = 8;

/// An inlined action that uses the context, and runs after a later action that also does.
pub(super) struct LateAction {
    /// The alternative that has the action.
    pub inlined: AlternativeId,
    /// The alternative into which it is inlined.
    pub outer: AlternativeId,
    /// The rule that comes later in the text, but whose actions run earlier.
    pub overtaken_by: RuleId,
}

/// Whether an action of `rule` names the user context.
pub(super) fn rule_uses_context(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].alternatives.iter().any(|&alternative| uses_context(grammar, alternative))
}

/// An alternative of `origin`, inlined or not, whose action names the user context.
pub fn context_user(grammar: &Grammar, origin: &Origin) -> Option<AlternativeId> {
    let inlined = origin.parts.iter().flatten().find_map(|inner| context_user(grammar, inner));
    inlined.or(Some(origin.alternative).filter(|&alternative| uses_context(grammar, alternative)))
}

fn uses_context(grammar: &Grammar, alternative: AlternativeId) -> bool {
    let Some(Recipe::Action(action)) = &grammar.alternatives[alternative].recipe else { return false };
    grammar
        .settings
        .user_context
        .iter()
        .any(|context| mentions(action.body.clone(), &context.name.to_string()))
}

/// Whether `code` may use the variable `name`, as an identifier or inside a format string.
fn mentions(code: TokenStream, name: &str) -> bool {
    code.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => mentions(group.stream(), name),
        TokenTree::Ident(identifier) => identifier == name,
        TokenTree::Literal(literal) => {
            let text = literal.to_string();
            text.contains(&format!("{{{name}}}")) || text.contains(&format!("{{{name}:"))
        }
        TokenTree::Punct(_) => false,
    })
}

/// The late actions of `bnf`, each alternative at most once. Under `#![inlining(always)]` none counts as
/// late, since that order is the one that the author wants.
pub(super) fn late_actions(grammar: &Grammar, bnf: &Bnf) -> Vec<LateAction> {
    if grammar.settings.always_inlines
        || !grammar.rules.entries().any(|(id, rule)| rule.inline && rule_uses_context(grammar, id))
    {
        return Vec::new();
    }
    let uses: IdVec<AlternativeId, bool> =
        grammar.alternatives.ids().map(|id| uses_context(grammar, id)).collect();
    let leads_to_use = rules_that_lead_to(grammar, &uses);
    let (mut late, mut seen) = (Vec::new(), FxHashSet::default());
    for (production, origin) in bnf.cfg.productions.iter().zip(&bnf.origins) {
        let mut ends = Vec::new();
        inlined_ends(origin, 0, &mut ends);
        for (inlined, end) in ends.into_iter().filter(|&(alternative, _)| uses[alternative]) {
            let overtaken_by = production.right[end..].iter().find_map(|&symbol| match symbol {
                Symbol::Rule(rule) if leads_to_use[rule] => Some(rule),
                _ => None,
            });
            if let Some(overtaken_by) = overtaken_by.filter(|_| seen.insert(inlined)) {
                late.push(LateAction { inlined, outer: origin.alternative, overtaken_by });
            }
        }
    }
    late
}

/// For each rule, whether one of its trees can hold one of the `marked` alternatives.
fn rules_that_lead_to(grammar: &Grammar, marked: &IdVec<AlternativeId, bool>) -> IdVec<RuleId, bool> {
    let mut leads = IdVec::filled(false, grammar.rules.len());
    // A component comes after the components that it uses.
    for rules in &analysis::components(&grammar.cfg()).members {
        let is_reached = rules.iter().flat_map(|&rule| &grammar.rules[rule].alternatives).any(|&id| {
            let mut parts = grammar.alternatives[id].parts.iter();
            marked[id] || parts.any(|part| matches!(part.symbol, Symbol::Rule(inner) if leads[inner]))
        });
        rules.iter().for_each(|&rule| leads[rule] = is_reached);
    }
    leads
}

/// Lists each alternative that is inlined in `origin`, with the position in the production at which it
/// ends. `origin` starts at `position`, and the result is the position at which it ends.
fn inlined_ends(origin: &Origin, mut position: usize, ends: &mut Vec<(AlternativeId, usize)>) -> usize {
    for part in &origin.parts {
        position = part.as_ref().map_or(position + 1, |inner| inlined_ends(inner, position, ends));
        ends.extend(part.as_ref().map(|inner| (inner.alternative, position)));
    }
    position
}

/// Stops inlining the rules that have late actions, wherever the parser is as good without. The work of
/// the automata that are tried is added to `work`.
pub(super) fn restore(
    grammar: &Grammar,
    mut best: Attempt,
    exact: &FixedBitSet,
    work: &mut usize,
) -> Attempt {
    let late =
        late_actions(grammar, &best.bnf).into_iter().map(|late| grammar.alternatives[late.inlined].rule);
    // A rule that holds a precedence lends it to the alternative around it, which may be why it is inlined.
    let rules: Vec<RuleId> = sorted_set(late)
        .into_iter()
        .filter(|&rule| !inline_sites::contains_precedence(grammar, rule))
        .collect();
    let singles = rules.chunks(1).take(if rules.len() > 1 { MAX_SINGLE_TRIALS } else { 0 });
    let mut restored = Vec::new();
    for trial in std::iter::once(&rules[..]).chain(singles) {
        if restored.len() == rules.len() {
            break;
        }
        let mut changed = grammar.clone();
        restored.iter().chain(trial).for_each(|&rule| changed.rules[rule].inline = false);
        let attempt = Variants::new(&changed, &mut Vec::new())
            .and_then(|variants| inline_helpers::inline_where_useful(&changed, variants, exact, work));
        if let Some(attempt) = attempt.ok().filter(|attempt| is_as_good(grammar, attempt, &best)) {
            best = attempt;
            restored.extend_from_slice(trial);
        }
    }
    best
}

/// Whether `new` has no more conflicts than `old`, and lets precedence choose the same trees.
fn is_as_good(grammar: &Grammar, new: &Attempt, old: &Attempt) -> bool {
    // What yacc's defaults make of a conflict depends on the productions in it.
    let allowed = if grammar.settings.yacc_defaults { 0 } else { old.automaton.conflicts.len() };
    let levels = |attempt: &Attempt| {
        let levels = attempt.bnf.precedence(grammar).productions;
        let pairs = attempt
            .bnf
            .origins
            .iter()
            .zip(&levels)
            .map(|(it, level)| (it.alternative, level.map(|it| it.id)));
        sorted_set(pairs)
    };
    let (new_levels, old_levels) = (levels(new), levels(old));
    let has_level: BTreeSet<AlternativeId> =
        sorted_set(new_levels.union(&old_levels).filter(|(_, level)| level.is_some()).map(|it| it.0));
    let is_harmless =
        |&(alternative, _): &(AlternativeId, Option<LevelId>)| !has_level.contains(&alternative);
    new.automaton.conflicts.len() <= allowed
        && (!new.automaton.has_resolved_conflicts && !old.automaton.has_resolved_conflicts
            || new_levels.symmetric_difference(&old_levels).all(is_harmless))
}
