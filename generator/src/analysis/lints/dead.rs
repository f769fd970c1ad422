//! Warns of an alternative that the parser never reduces, because precedence or yacc's defaults resolve
//! every conflict against it. Bison calls such a rule "useless in parser due to conflicts".

use rustc_hash::FxHashSet;

use crate::analysis::conflict::sentence;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::IdVec;
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Origin};
use crate::theory::cfg::analysis::Shortest;
use crate::theory::lr::{Action, Automaton};

/// A longer example is not shown.
const MAX_SHOWN_TOKENS: usize = 40;

pub(super) fn check(grammar: &Grammar, bnf: &Bnf, automaton: &Automaton, diagnostics: &mut Vec<Diagnostic>) {
    if !automaton.has_resolved_conflicts {
        return;
    }
    let mut is_reduced = IdVec::filled(false, bnf.cfg.productions.len());
    // A rule that only dead alternatives use has no goto. Its own alternatives are not to blame.
    let mut is_expected = IdVec::filled(false, bnf.cfg.rule_count);
    for state in &automaton.states {
        for &(_, action) in &state.actions {
            if let Action::Reduce(production) = action {
                is_reduced[production] = true;
            }
        }
        state.gotos.iter().for_each(|&(rule, _)| is_expected[rule] = true);
    }
    let mut is_live = IdVec::filled(false, grammar.alternatives.len());
    for (_, origin) in bnf.origins.entries().filter(|&(production, _)| is_reduced[production]) {
        mark(origin, &mut is_live);
    }

    let (mut shortest, mut reported) = (None, FxHashSet::default());
    for (id, production) in
        bnf.cfg.productions.entries().filter(|&(id, it)| !is_reduced[id] && is_expected[it.left])
    {
        let Some(dead) = outermost_dead(&bnf.origins[id], &is_live).filter(|&it| reported.insert(it)) else {
            continue;
        };
        let shortest = shortest.get_or_insert_with(|| Shortest::new(&bnf.cfg));
        let label = match shortest.word(&bnf.cfg, &production.right, MAX_SHOWN_TOKENS) {
            Some(word) if !word.is_empty() => {
                format!("`{}` is never read this way", sentence(grammar, &word))
            }
            _ => "the parser never ends this".to_owned(),
        };
        let (cause, remedy) = match grammar.settings.yacc_defaults {
            true => {
                ("precedence or `#![conflicts(yacc)]`", "remove `#![conflicts(yacc)]` to see the conflict")
            }
            false => ("precedence", "take away the precedence of its tokens to see the conflict"),
        };
        let alternative = &grammar.alternatives[dead];
        let message =
            format!("this alternative of `{}` can never match", grammar.rules[alternative.rule].spelling);
        diagnostics.push(
            Diagnostic::warning(Lint::DeadAlternative, message)
                .label(alternative.span, label)
                .note(format!("{cause} resolves a conflict against it wherever it could occur"))
                .help(format!("remove the alternative, or {remedy}")),
        );
    }
}

fn mark(origin: &Origin, is_live: &mut IdVec<AlternativeId, bool>) {
    is_live[origin.alternative] = true;
    origin.parts.iter().flatten().for_each(|inner| mark(inner, is_live));
}

/// Inlining spreads an alternative over several productions, and it is dead only if all of them are.
fn outermost_dead(origin: &Origin, is_live: &IdVec<AlternativeId, bool>) -> Option<AlternativeId> {
    match is_live[origin.alternative] {
        true => origin.parts.iter().flatten().find_map(|inner| outermost_dead(inner, is_live)),
        false => Some(origin.alternative),
    }
}
