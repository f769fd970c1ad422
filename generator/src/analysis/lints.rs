//! Warnings about rules that take part in no tree, and about rules that give infinitely many.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::IdVec;
use crate::front::grammar::{Grammar, Helper, RuleKind};
use crate::theory::cfg::{Cfg, RuleId, Symbol, analysis};

/// The most rules of one cycle, or alternatives of one rule, that a warning points at.
const SHOWN: usize = 6;

/// Adds the warnings. A rule that nothing uses at all has been reported by lowering.
pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut cfg = grammar.cfg();
    let (generating, reachable) = (analysis::generating(&cfg), analysis::reachable(&cfg));
    let useful = analysis::useful(&cfg);
    let entries: FxHashSet<RuleId> = grammar.entries.iter().copied().collect();
    // A template is useless only if all its instances are, and is reported once.
    let named = || grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
    let mut settled: FxHashSet<_> =
        named().filter(|&(id, _)| useful[id]).map(|(_, rule)| rule.span).collect();
    for (id, rule) in named() {
        if entries.contains(&id) && !generating[id] {
            let message = format!("`{}` accepts no input at all", rule.spelling);
            diagnostics.push(endless(
                grammar,
                id,
                &generating,
                Diagnostic::warning(Lint::EmptyLanguage, message),
            ));
        } else if reachable[id] && !useful[id] && settled.insert(rule.span) {
            diagnostics.push(useless(grammar, id, &generating));
        }
    }

    let productions = std::mem::take(&mut cfg.productions).into_iter();
    cfg.productions = productions.filter(|p| useful[p.left] && p.rules().all(|rule| useful[rule])).collect();
    cycles(grammar, &cfg, diagnostics);
}

fn useless(grammar: &Grammar, id: RuleId, generating: &IdVec<RuleId, bool>) -> Diagnostic {
    let rule = &grammar.rules[id];
    let warning = |what| Diagnostic::warning(Lint::UselessRule, format!("`{}` {what}", rule.spelling));
    if generating[id] {
        let text = "every use of it is in an alternative that can never match";
        warning("is part of no valid input").label(rule.span, text)
    } else {
        endless(grammar, id, generating, warning("can never match"))
    }
}

/// Points at what keeps each alternative of a rule from ending.
fn endless(
    grammar: &Grammar,
    id: RuleId,
    generating: &IdVec<RuleId, bool>,
    warning: Diagnostic,
) -> Diagnostic {
    let rule = &grammar.rules[id];
    let mut warning = warning.label(rule.span, "");
    for &alternative in rule.alternatives.iter().take(SHOWN) {
        let blocker = grammar.alternatives[alternative].parts.iter().find_map(|part| match part.symbol {
            Symbol::Rule(inner) if inner == id => Some((part.span, "needs itself again".to_owned())),
            Symbol::Rule(inner) if !generating[inner] => {
                Some((part.span, format!("`{}` can never match", grammar.rules[inner].spelling)))
            }
            _ => None,
        });
        if let Some((span, text)) = blocker {
            warning = warning.label(span, text);
        }
    }
    warning.help("recursion needs a way out: an alternative that leads to tokens alone, or to `()`")
}

fn cycles(grammar: &Grammar, cfg: &Cfg, diagnostics: &mut Vec<Diagnostic>) {
    let cycles = analysis::cycles(cfg);
    for (_, members) in cycles.members.entries().filter(|&(group, _)| cycles.recursive[group]) {
        let (first, others) = (&grammar.rules[members[0]], members[1..].iter().map(|&id| &grammar.rules[id]));
        let warning = if matches!(first.kind, RuleKind::Helper(Helper::List)) && members.len() == 1 {
            let message = format!("`{}` repeats something that can be empty", first.spelling);
            Diagnostic::warning(Lint::Cycle, message)
                .label(first.span, "any number of empty items fits here")
                .help("make the item match at least one token")
        } else {
            let message = format!("`{}` can consist of itself and nothing else", first.spelling);
            let warning = Diagnostic::warning(Lint::Cycle, message).label(first.span, "");
            let others = others.filter(|rule| matches!(rule.kind, RuleKind::Named(_))).take(SHOWN);
            others.fold(warning, |warning, rule| warning.label(rule.span, "by way of this rule"))
        };
        diagnostics.push(warning.note("every input that goes through it has infinitely many trees"));
    }
}
