//! Warns of grammars that make a parser far more costly than it looks.

use rustc_hash::FxHashSet;

use crate::analysis::conflict::token_name;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::{Id, IdVec};
use crate::base::options::Function;
use crate::front::grammar::{Bnf, Grammar, HelperKind, NodePolicy, RuleKind, TokenDefinition};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId, analysis, first};
use crate::theory::lr::{Action, Automaton};

/// A list is one rule, or a head and a tail. More rules that end in one another are a language's
/// statements or expressions, which nest to no great depth.
const MAX_LIST_RULES: usize = 2;

/// Warns if the author asks for a stream that has to keep its whole input.
pub(super) fn check_stream(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let stream =
        grammar.settings.functions.iter().flatten().find(|(function, _)| *function == Function::Stream);
    let scanned =
        grammar.tokens.iter().find(|token| matches!(token.definition, TokenDefinition::Scanned(..)));
    if let (Some(_), Some(token)) = (stream, scanned) {
        diagnostics.push(
            Diagnostic::warning(Lint::Performance, "`stream` keeps its whole input in memory")
                .label(token.span, "a `#[scan]` function takes all the rest of the input")
                .help("write the token as `opener .. closer` or with a mode"),
        );
    }
}

/// Warns of a right-recursive list in which one token does not tell whether the list goes on.
///
/// After each item, the GLR parser then also tries to end the list, which reduces all the items so far.
/// Recognition shares that work, but a forest needs a node for each of those reductions.
pub(super) fn check_right_recursion(
    grammar: &Grammar,
    bnf: &Bnf,
    automaton: &Automaton,
    diagnostics: &mut Vec<Diagnostic>,
) {
    // An imported ABNF grammar has these two settings, and its user cannot rewrite the rules of a standard.
    let settings = &grammar.settings;
    let is_taken_as_it_is =
        settings.scannerless.is_some() && settings.allowed_lints.contains(&(Lint::Conflict, None));
    if automaton.conflicts.is_empty() || is_taken_as_it_is {
        return;
    }
    let cfg = &bnf.cfg;
    let mut ends_in = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        if let Some(&Symbol::Rule(last)) = production.right.last() {
            ends_in[production.left].push(last);
        }
    }
    let lists = Components::new(&ends_in);
    let is_list: IdVec<_, bool> = lists.members.iter().map(|rules| is_list(grammar, rules)).collect();
    // A production continues a list if the list comes at its end and nowhere else, unlike in `E "+" E`.
    let continues_list = |id: ProductionId| {
        let production = &cfg.productions[id];
        let is_inside = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(it) if lists.same_component(it, production.left));
        is_list[lists.component_of[production.left]]
            && matches!(production.right.split_last(), Some((last, rest)) if is_inside(last) && !rest.iter().any(is_inside))
    };
    let (nullable, mut first_sets, mut reported) = (analysis::nullable(cfg), None, FxHashSet::default());
    for conflict in &automaton.conflicts {
        let (state, terminal) = (&automaton.states[conflict.states[0]], conflict.terminal);
        let token = grammar.token_id(terminal);
        for item in state.kernel.iter().filter(|item| continues_list(item.production)) {
            let production = &cfg.productions[item.production];
            let ends_list = |action| matches!(action, Action::Reduce(id) if lists.same_component(cfg.productions[id].left, production.left));
            if !state.actions_on(terminal).any(ends_list) {
                continue;
            }
            let first_sets = first_sets.get_or_insert_with(|| first::first(cfg, &nullable));
            let goes_on =
                first::leading(&production.right[item.dot as usize..], &nullable).iter().any(|&symbol| {
                    match symbol {
                        Symbol::Terminal(next) => next == token,
                        Symbol::Rule(rule) => first_sets[rule].contains(token.index()),
                    }
                });
            let list = lists.component_of[production.left];
            if goes_on && reported.insert(list) {
                // Named rules have the lowest ids, so the first member is one.
                diagnostics.push(warning(grammar, lists.members[list][0], terminal));
            }
        }
    }
}

fn is_list(grammar: &Grammar, rules: &[RuleId]) -> bool {
    let rules = || rules.iter().filter_map(|rule| grammar.rules.get(rule.index()));
    let named = rules().filter(|rule| matches!(rule.kind, RuleKind::Named(_))).count();
    // The author did not write the rules of an automaton, nor those of a scannerless token.
    grammar.machine.is_none()
        && (1..=MAX_LIST_RULES).contains(&named)
        && rules().all(|rule| {
            rule.kind != RuleKind::Helper(HelperKind::Characters)
                && !matches!(rule.node_policy, NodePolicy::Token(_))
        })
}

fn warning(grammar: &Grammar, list: RuleId, terminal: TerminalId) -> Diagnostic {
    let (rule, next) = (&grammar.rules[list], token_name(grammar, terminal));
    Diagnostic::warning(
        Lint::Performance,
        format!("the tree of a long `{}` takes quadratic time", rule.spelling),
    )
    .label(rule.span, format!("this is right-recursive, and {next} does not tell whether it goes on"))
    .note("after each item, the parser also builds the list that would end there")
    .help("write the list with `+`, `*` or `++`, or make it left-recursive")
}
