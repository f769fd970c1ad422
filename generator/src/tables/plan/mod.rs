//! The [`Plan`]: a grammar with its engines and their packed tables. The emitter writes a plan as Rust,
//! and the interpreter runs it as it is.

mod facts;

use fixedbitset::FixedBitSet;
use keller_runtime::engines::cyk::CykTables;
use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::engines::lr::LrTables;
use keller_runtime::id::Context;
use keller_runtime::metadata::Vocabulary;

use super::{cyk, dfa, lr, messages, vocabulary};
use crate::analysis::engine::Problem;
use crate::analysis::lexer::Lexer;
use crate::analysis::{Analysis, Automata, Condensed, LrAutomaton};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::options::Engine;
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::lr::{Automaton, StateId};
pub use facts::{GrammarFacts, LrFacts};

/// A grammar, its engines and their tables.
///
/// The tables for forests and for recovery are not here. Not every parser needs them, so their users
/// build them from the plan, with [`super::forest`] and [`super::recovery`].
pub struct Plan {
    /// The grammar, rewritten over characters if it is scannerless.
    pub grammar: Grammar,
    /// The productions that the tables refer to.
    pub bnf: Bnf,
    /// The names of tokens and rules for messages, and the shapes of tree nodes.
    pub vocabulary: Vocabulary,
    /// The lexer, unless the grammar has `extern tokens`.
    pub lexer: Option<Lexer>,
    /// For each context, the contextual tokens that compete in it.
    pub contexts: Vec<FixedBitSet>,
    /// The engine that recognises inputs.
    pub engine: Engine,
    /// The engine that builds trees and runs actions, unless the grammar asks for neither.
    pub tree_engine: Option<Engine>,
    /// Why these engines were chosen, in words for the grammar's author.
    pub reason: String,
    /// The LR automaton. It is present exactly if there is a tree engine.
    pub lr: Option<Lr>,
    /// The minimal DFA over tokens. It is present exactly if the engine is `dfa`.
    pub dfa: Option<DfaTables>,
    /// The grammar in Chomsky normal form. It is present exactly if the engine is `cyk`.
    pub cyk: Option<CykTables>,
    /// Other LR tables for the same language, with which `pda` accepts the same inputs and reports the
    /// same errors but splits its stack less often. They do not reduce the productions of `bnf`, so they
    /// cannot build trees.
    pub condensed: Option<LrTables>,
    /// The LR tables whose states pick the messages of a `messages` block, if the engine that recognises
    /// inputs has other states: those of `dfa` or `condensed`. They equal the tables of `lr`, if it exists.
    pub shadow: Option<LrTables>,
}

/// The LR automaton of a [`Plan`], both as states and as packed tables.
pub struct Lr {
    /// The states and their actions.
    pub automaton: Automaton,
    /// For each state, the context in which the next token is read.
    pub contexts: IdVec<StateId, Context>,
    /// The automaton, packed for the runtime.
    pub tables: LrTables,
    /// The number of conflicts that precedence leaves unresolved.
    pub conflicts: usize,
    /// Whether precedence resolves any conflict. If so, the rules alone do not define the language.
    pub precedence_resolved: bool,
}

/// Packs the automata of `analysis` into tables. If the result is `None`, the analysis or this step has
/// added an error to `diagnostics`.
pub fn build_tables(analysis: Analysis, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan> {
    let Analysis { grammar, automata, lexer } = analysis;
    let Automata { engine, tree_engine, reason, bnf, lr, dfa, condensed, contexts, has_errors, .. } =
        automata;

    // Only the CYK tables can exceed a limit. They come first, so that their error joins any others.
    let cyk =
        (engine == Engine::Cyk).then(|| cyk::build(&grammar, &bnf, &grammar.settings.limits)).transpose();
    let cyk = cyk.map_err(|limit| diagnostics.push(Problem::Exceeded(limit).diagnostic(&grammar))).ok()?;
    if has_errors {
        return None;
    }
    debug_assert_eq!(lexer.is_none(), grammar.external_lexer.is_some());

    let prunes_stacks = grammar.takes_first_trees();
    let lr = lr.map(|LrAutomaton { automaton, contexts, exits, conflicts, precedence_resolved }| {
        let exits = lr::pack_exits(&exits).into();
        let tables = LrTables { prunes_stacks, exits, ..lr::pack(&bnf.cfg, &automaton, &contexts) };
        Lr { automaton, contexts, tables, conflicts, precedence_resolved }
    });
    let dfa = dfa.map(|dfa| dfa::pack(&dfa, grammar.lookahead_count()));
    // Only a scannerless grammar is condensed, and such a grammar has no contextual tokens.
    let condensed = condensed.map(|Condensed { cfg, automaton }| LrTables {
        prunes_stacks,
        ..lr::pack(&cfg, &automaton, &IdVec::default())
    });
    let mut vocabulary = vocabulary(&grammar, &bnf);
    if grammar.settings.scannerless.is_some() {
        messages::add_character_ranges(&grammar, &mut vocabulary.names);
    }
    let plan = Plan {
        grammar,
        bnf,
        vocabulary,
        lexer,
        contexts,
        engine,
        tree_engine,
        reason,
        lr,
        dfa,
        cyk,
        condensed,
        shadow: None,
    };
    messages::add_examples(plan, diagnostics)
}
