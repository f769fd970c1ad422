//! Builds everything that the parser needs apart from its lexer: the choice of engines, their
//! automata, and the context in which each state reads its next token.

use fixedbitset::FixedBitSet;
use keller_runtime::id::Context;

use super::condense::{self, Condensed};
use super::conflict::Resolution;
use super::contexts::Contexts;
use super::engine::{self, EngineChoice, Problem};
use super::{classified, lexer};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::options::Engine;
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::lr::{self, Automaton};
use crate::theory::regular::{self, Dfa};

/// The chosen engines and the automata over tokens that they run.
pub struct Automata {
    /// The engine that recognises inputs.
    pub engine: Engine,
    /// The engine that builds trees and runs actions, unless the grammar asks for neither.
    pub tree_engine: Option<Engine>,
    /// Why these engines were chosen, in words for the grammar's author.
    pub reason: String,
    /// The productions that the engines reduce.
    pub bnf: Bnf,
    /// The LR automaton of `bnf`. It is present exactly if there is a tree engine.
    pub lr: Option<LrAutomaton>,
    /// The minimal DFA over tokens. It is present exactly if the engine is `dfa`.
    pub dfa: Option<TokenDfa>,
    /// An automaton for the same language with fewer conflicts, if `pda` can recognise with one.
    pub condensed: Option<Condensed>,
    /// For each context, the contextual tokens that compete in it.
    pub contexts: Vec<FixedBitSet>,
    /// The value of `LexTables::gap_contexts`.
    pub(super) gap_contexts: Vec<u16>,
    /// Whether an error has been reported. No parser may then be made, but the next steps still look
    /// for errors of their own, so that one run reports them all.
    pub has_errors: bool,
    /// Whether the tokens have errors, which building the lexer would only report again.
    pub(super) has_token_errors: bool,
}

/// An LR automaton with the contexts of its states.
pub struct LrAutomaton {
    /// The states and their actions.
    pub automaton: Automaton,
    /// For each state, the context in which the next token is read.
    pub contexts: IdVec<lr::StateId, Context>,
    /// For each state, its exits. Empty unless contexts are gathered from the stack.
    pub exits: IdVec<lr::StateId, Vec<super::Exit>>,
    /// The number of conflicts that precedence leaves unresolved.
    pub conflicts: usize,
    /// Whether precedence resolves any conflict. If so, the rules alone do not define the language.
    pub precedence_resolved: bool,
}

/// The minimal DFA of a regular grammar, with the contexts of its states.
pub struct TokenDfa {
    /// The automaton. Its letters are terminals, and it has a start state for each entry rule.
    pub automaton: Dfa,
    /// For each state, the context in which the next token is read. Empty if the lexer needs no context.
    pub contexts: IdVec<regular::StateId, Context>,
}

/// Chooses the engines and builds their automata. If the result is `None`, an error has been added to
/// `diagnostics`.
pub fn build_automata(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Automata> {
    let first_diagnostic = diagnostics.len();
    // The automata must have exact lookaheads for the contextual tokens that can change how text is lexed.
    let significant = match grammar.external_lexer {
        Some(_) => Ok(FixedBitSet::new()),
        None => lexer::significant_tokens(grammar),
    };
    // Errors in the tokens do not stop the search for conflicts, so that one run reports both.
    let has_token_errors = significant.is_err();
    let mut significant = significant.map_err(|errors| diagnostics.extend(errors)).unwrap_or_default();
    significant.grow(grammar.tokens.len());

    let Some(choice) = engine::choose(grammar, &significant, diagnostics) else {
        // A lexer with a single context needs no parser, so its errors can still be reported.
        if !has_token_errors && grammar.external_lexer.is_none() && significant.is_clear() {
            lexer::build(grammar, &[significant], diagnostics);
        }
        return None;
    };
    let EngineChoice { engine, tree_engine, reason, dfa, resolution } = choice;
    debug_assert_eq!(dfa.is_some(), engine == Engine::Dfa);
    debug_assert_eq!(resolution.is_some(), tree_engine.is_some());

    let mut contexts = Contexts::new(grammar, &significant);
    let (bnf, lr) = match resolution {
        Some(Resolution { bnf, mut automaton, conflicts, precedence_resolved, .. }) => {
            classified::add_actions(grammar, &bnf, &mut automaton, diagnostics);
            let (contexts, exits) = match automaton.is_exact {
                true => (contexts.of_lr_states(&automaton), IdVec::default()),
                false => contexts.shares_of_lr_states(&bnf.cfg, &automaton),
            };
            let lr =
                LrAutomaton { automaton, contexts, exits, conflicts: conflicts.len(), precedence_resolved };
            (bnf, Some(lr))
        }
        None => (Bnf::new(grammar), None),
    };
    let dfa = dfa.map(|automaton| TokenDfa { contexts: contexts.of_dfa_states(&automaton), automaton });
    let (contexts, gap_contexts) = contexts.finish();
    if contexts.len() >= usize::from(u16::MAX) {
        diagnostics.push(Problem::TooManyContexts.diagnostic(grammar));
        return None;
    }

    let has_errors = diagnostics[first_diagnostic..].iter().any(Diagnostic::is_error);
    let condensed = match &lr {
        Some(lr) if !has_errors && is_worth_condensing(grammar, engine, lr) => {
            condense::condense(&bnf.cfg, &lr.automaton, &grammar.settings.limits)
        }
        _ => None,
    };
    Some(Automata {
        engine,
        tree_engine,
        reason,
        bnf,
        lr,
        dfa,
        condensed,
        contexts,
        gap_contexts,
        has_errors,
        has_token_errors,
    })
}

/// Condensing helps where GLR splits its stack over single characters. It works from the rules alone,
/// so it would ignore any precedence that has resolved a conflict, and any test on the next token.
fn is_worth_condensing(grammar: &Grammar, engine: Engine, lr: &LrAutomaton) -> bool {
    grammar.settings.scannerless.is_some()
        && engine == Engine::Pda
        && lr.conflicts > 0
        && !lr.precedence_resolved
        && grammar.tests().next().is_none()
}
