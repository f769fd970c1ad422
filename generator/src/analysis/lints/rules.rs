//! Warnings about useless rules, which occur in no tree, and about cyclic rules, which give an input
//! infinitely many trees.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::IdVec;
use crate::front::grammar::{Grammar, HelperKind, RuleKind};
use crate::theory::cfg::{Cfg, RuleId, Symbol, analysis};

/// A warning points at no more than this many rules of a cycle, or alternatives of a rule.
const MAX_LABELS: usize = 6;

/// Adds the warnings to `diagnostics`. Lowering has already reported the rules that nothing uses.
pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut cfg = grammar.cfg();
    let (generating, reachable) = (analysis::generating(&cfg), analysis::reachable(&cfg));
    let useful = analysis::useful(&cfg);
    let entries: FxHashSet<RuleId> = grammar.entries.iter().copied().collect();
    // The instances of a template share its span. Skipping by span reports a template only if all its
    // instances are useless, and only once.
    let named = || grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
    let mut spans_to_skip: FxHashSet<_> =
        named().filter(|&(id, _)| useful[id]).map(|(_, rule)| rule.span).collect();
    for (id, rule) in named() {
        if entries.contains(&id) && !generating[id] {
            let message = format!("`{}` accepts no input at all", rule.spelling);
            diagnostics.push(label_blocked_alternatives(
                grammar,
                id,
                &generating,
                Diagnostic::warning(Lint::EmptyLanguage, message),
            ));
        } else if reachable[id] && !useful[id] && spans_to_skip.insert(rule.span) {
            diagnostics.push(useless_rule_warning(grammar, id, &generating));
        }
    }

    // A cycle among useless productions affects no input, so those productions are dropped first.
    let productions = std::mem::take(&mut cfg.productions).into_iter();
    cfg.productions = productions.filter(|p| useful[p.left] && p.rules().all(|rule| useful[rule])).collect();
    check_cycles(grammar, &cfg, diagnostics);
}

/// The warning for a reachable rule that occurs in no tree.
fn useless_rule_warning(grammar: &Grammar, id: RuleId, generating: &IdVec<RuleId, bool>) -> Diagnostic {
    let rule = &grammar.rules[id];
    let warning = |what| Diagnostic::warning(Lint::UselessRule, format!("`{}` {what}", rule.spelling));
    if generating[id] {
        let text = "every use of it is in an alternative that can never match";
        warning("is part of no valid input").label(rule.span, text)
    } else {
        label_blocked_alternatives(grammar, id, generating, warning("can never match"))
    }
}

/// For a rule that derives no word, adds a label at the first part of each alternative that derives no
/// word either.
fn label_blocked_alternatives(
    grammar: &Grammar,
    id: RuleId,
    generating: &IdVec<RuleId, bool>,
    warning: Diagnostic,
) -> Diagnostic {
    let rule = &grammar.rules[id];
    let mut warning = warning.label(rule.span, "");
    for &alternative in rule.alternatives.iter().take(MAX_LABELS) {
        let blocking_part =
            grammar.alternatives[alternative].parts.iter().find_map(|part| match part.symbol {
                Symbol::Rule(inner) if inner == id => Some((part.span, "needs itself again".to_owned())),
                Symbol::Rule(inner) if !generating[inner] => {
                    Some((part.span, format!("`{}` can never match", grammar.rules[inner].spelling)))
                }
                _ => None,
            });
        if let Some((span, text)) = blocking_part {
            warning = warning.label(span, text);
        }
    }
    warning.help("recursion needs a way out: an alternative that leads to tokens alone, or to `()`")
}

/// Warns about each set of rules that can derive themselves without any token.
fn check_cycles(grammar: &Grammar, cfg: &Cfg, diagnostics: &mut Vec<Diagnostic>) {
    let cycles = analysis::cycles(cfg);
    for (_, members) in cycles.members.entries().filter(|&(component, _)| cycles.recursive[component]) {
        let (first, others) = (&grammar.rules[members[0]], members[1..].iter().map(|&id| &grammar.rules[id]));
        let warning = if matches!(first.kind, RuleKind::Helper(HelperKind::List)) && members.len() == 1 {
            let message = format!("`{}` repeats something that can be empty", first.spelling);
            Diagnostic::warning(Lint::Cycle, message)
                .label(first.span, "any number of empty items fits here")
                .help("make the item match at least one token")
        } else {
            let message = format!("`{}` can consist of itself and nothing else", first.spelling);
            let warning = Diagnostic::warning(Lint::Cycle, message).label(first.span, "");
            let others = others.filter(|rule| matches!(rule.kind, RuleKind::Named(_))).take(MAX_LABELS);
            others.fold(warning, |warning, rule| warning.label(rule.span, "by way of this rule"))
        };
        diagnostics.push(warning.note("every input that goes through it has infinitely many trees"));
    }
}
