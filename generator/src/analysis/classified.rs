//! Tells the LR automaton when to classify a `#[classify]` token.
//!
//! The automaton is built over the token's kinds, and the lexer gives the *unclassified* terminal. This pass
//! gives that terminal an action in each state where one of its kinds has one:
//!
//! - If all those kinds reduce by one production, so does the unclassified terminal.
//! - Otherwise it gets [`Action::Reject`], at which the parser classifies the token and looks again.
//!
//! In `Block = "{" Item* "}"`, the state after the `}` reduces on both `TYPE` and `VARIABLE`, so the block's
//! action ends its scope before the next name is looked up. The state after that shifts them, and classifies.
//!
//! The kind may also decide between reductions, as long as none of them runs an action that uses the context.
//! Such an action is for text before the token, and would have had to run first. That is an error.

use keller_runtime::gap::Gap;
use rustc_hash::FxHashSet;

use super::conflict::{context_user, token_name};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::front::grammar::{AlternativeId, Bnf, Grammar};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::{Action, Automaton, State, StateId};

/// Adds the actions of the unclassified terminals, and reports each action that would run too late.
pub(super) fn add_actions(
    grammar: &Grammar,
    bnf: &Bnf,
    automaton: &mut Automaton,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (unclassified, token) in grammar.classified_tokens() {
        // The states in which the token is classified, each with the kinds that it may then have.
        let mut classifying = Vec::new();
        for gap in Gap::ALL {
            let kinds: Vec<_> = token.kinds.iter().map(|kind| grammar.lookahead(kind.token, gap)).collect();
            for id in automaton.states.ids() {
                if add_action(&mut automaton.states[id], grammar.lookahead(unclassified, gap), &kinds) {
                    classifying.extend(kinds.iter().map(|&kind| (id, kind)));
                }
            }
        }
        // With conflicts, the kinds disagree in states about which the author has been told already.
        if automaton.conflicts.is_empty() {
            let late = late_actions(grammar, bnf, automaton, classifying);
            diagnostics
                .extend(late.into_iter().map(|(action, kind)| error(grammar, unclassified, action, kind)));
        }
    }
}

/// Gives `state` its action on `unclassified`, and returns whether the token is classified there.
fn add_action(state: &mut State, unclassified: TerminalId, kinds: &[TerminalId]) -> bool {
    let actions: Vec<Action> = kinds.iter().flat_map(|&kind| state.actions_on(kind)).collect();
    let action = match actions[..] {
        [] => return false,
        [first @ Action::Reduce(_), ..] if actions.iter().all(|&action| action == first) => first,
        _ => Action::Reject,
    };
    state.actions.retain(|&(terminal, _)| terminal != unclassified);
    let index = state.actions.partition_point(|&(terminal, _)| terminal < unclassified);
    state.actions.insert(index, (unclassified, action));
    action == Action::Reject
}

/// The actions that use the context and can run between one of the `pending` states and the shift of the kind
/// that is paired with it. Each comes once, with such a kind.
fn late_actions(
    grammar: &Grammar,
    bnf: &Bnf,
    automaton: &Automaton,
    mut pending: Vec<(StateId, TerminalId)>,
) -> Vec<(AlternativeId, TerminalId)> {
    let predecessors: IdVec<StateId, Vec<StateId>> = automaton.predecessors();
    let (mut seen, mut reported, mut late) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    while let Some((state, kind)) = pending.pop() {
        let Some(Action::Reduce(id)) = automaton.states[state].actions_on(kind).next() else { continue };
        if !seen.insert((state, kind)) {
            continue;
        } else if let Some(action) = context_user(grammar, &bnf.origins[id]) {
            late.extend(reported.insert(action).then_some((action, kind)));
            continue;
        }
        let (production, mut uncovered) = (&bnf.cfg.productions[id], vec![state]);
        for _ in &production.right {
            uncovered = uncovered.iter().flat_map(|&state| &predecessors[state]).copied().collect();
            uncovered.sort_ids();
            uncovered.dedup();
        }
        let targets = uncovered.into_iter().filter_map(|state| automaton.states[state].goto(production.left));
        pending.extend(targets.map(|target| (target, kind)));
    }
    late
}

fn error(grammar: &Grammar, unclassified: TerminalId, action: AlternativeId, kind: TerminalId) -> Diagnostic {
    let (token, kind_name) = (token_name(grammar, unclassified), token_name(grammar, kind));
    Diagnostic::error(format!(
        "this action must run before the next {token} is classified, but depends on its kind"
    ))
    .label(grammar.alternatives[action].span, format!("this ends here if {kind_name} follows"))
    .label(
        grammar.tokens[unclassified].span,
        "with another kind of this token, the parser does something else",
    )
    .note("the action uses the context, so it could change the kind that made it run")
    .help("let the action run before every kind, or move it to a later place in the rule")
}
