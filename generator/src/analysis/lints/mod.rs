//! Warnings about a grammar that is valid, but probably does not do what its author meant.
//!
//! A false alarm costs more than a missed one. So each lint decides its question on the automata where it
//! can, shows an example, and stays silent where it cannot tell or runs out of steps.

mod attributes;
mod dead;
mod external;
mod impossible_tests;
mod indentation;
mod labels;
mod last_line;
mod modes;
mod neighbours;
mod openers;
mod performance;
mod rules;
mod splits;
mod texts;
mod ties;

use super::Analysis;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::{Engine, Function};
use crate::front::grammar::Grammar;
use texts::Lexing;

/// Adds the warnings that need only the grammar as the author wrote it.
pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    rules::check(grammar, diagnostics);
    attributes::check(grammar, diagnostics);
    external::check(grammar, diagnostics);
    modes::check(grammar, diagnostics);
    last_line::check(grammar, diagnostics);
    performance::check_stream(grammar, diagnostics);
    let is_tree_function = |function| {
        matches!(
            function,
            Function::ParseTree | Function::ParseRecovering | Function::ParseDocument | Function::ParseForest
        )
    };
    if generates(grammar, is_tree_function) && !matches!(grammar.settings.engine, Some((Engine::Dfa, _))) {
        labels::check(grammar, diagnostics);
    }
}

/// Adds the warnings that need the parser's automaton or the lexer.
pub(super) fn check_automata(analysis: &Analysis, diagnostics: &mut Vec<Diagnostic>) {
    let Analysis { grammar, automata, lexer, .. } = analysis;
    impossible_tests::check(grammar, diagnostics);
    if automata.has_errors {
        return;
    }
    attributes::check_shape(grammar, automata, diagnostics);
    if let Some(lr) = &automata.lr {
        dead::check(grammar, &automata.bnf, &lr.automaton, diagnostics);
    }
    if let Some(lr) = automata.lr.as_ref().filter(|_| automata.tree_engine == Some(Engine::Pda)) {
        ties::check(grammar, automata, lr, diagnostics);
        if generates(grammar, |it| !matches!(it, Function::Recognize | Function::Tokens | Function::Stream)) {
            performance::check_right_recursion(grammar, &automata.bnf, &lr.automaton, diagnostics);
        }
    }
    // The tokens of a scannerless grammar are single characters, which cannot overlap.
    if let Some(lexer) = lexer.as_ref().filter(|_| grammar.settings.scannerless.is_none()) {
        let lexing = Lexing { grammar, lexer };
        indentation::check(lexing, diagnostics);
        neighbours::check(lexing, &automata.bnf.cfg, diagnostics);
        openers::check(lexing, diagnostics);
    }
}

/// Whether the parser gets a function of which `is_wanted` holds.
fn generates(grammar: &Grammar, is_wanted: fn(Function) -> bool) -> bool {
    let functions = grammar.settings.functions.as_ref();
    functions.is_none_or(|functions| functions.iter().any(|&(function, _)| is_wanted(function)))
}
