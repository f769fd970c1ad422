//! From a grammar to everything that running it takes: the choice of engine, and its tables.

mod choice;
mod condense;
mod facts;
pub mod finite;
mod lints;
mod problem;
pub mod scannerless;

use fixedbitset::FixedBitSet;
use keller_runtime::engines::cyk::CykTables;
use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::engines::lr::LrTables;
use keller_runtime::id::Context;
use keller_runtime::metadata::Vocabulary;

use crate::analysis::conflict::Resolution;
use crate::analysis::lexer::{self, Lexer};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::id::IdVec;
use crate::base::options::Engine;
use crate::front::grammar::{Bnf, Grammar};
use crate::tables;
use crate::theory::lr::{Automaton, StateId};
pub use facts::{Facts, LrFacts};
use problem::Problem;

/// A grammar, its engines and their tables: what the emitter and the interpreter start from.
pub struct Plan {
    /// The grammar, over characters if it is scannerless.
    pub grammar: Grammar,
    /// The productions that the tables speak of.
    pub bnf: Bnf,
    /// The names and shapes of its tokens and rules.
    pub vocabulary: Vocabulary,
    /// The lexer, unless the caller brings one.
    pub lexer: Option<Lexer>,
    /// For each context, the contextual tokens that compete in it.
    pub contexts: Vec<FixedBitSet>,
    /// The engine that gives verdicts.
    pub engine: Engine,
    /// The engine that gives trees and runs actions, unless the grammar asks for neither.
    pub tree_engine: Option<Engine>,
    /// Why these engines, in the author's terms.
    pub reason: String,
    /// The LR automaton, exactly if there is a tree engine.
    pub lr: Option<Lr>,
    /// The minimal DFA over tokens, exactly if the engine is `dfa`.
    pub dfa: Option<DfaTables>,
    /// The Chomsky form, exactly if the engine is `cyk`.
    pub cyk: Option<CykTables>,
    /// Other tables for the same language, on which `pda` gives the same verdicts and errors with
    /// fewer splits. Their productions are not those of `bnf`, so they give no trees.
    pub condensed: Option<LrTables>,
}

/// The LR automaton of a [`Plan`].
pub struct Lr {
    /// Its states.
    pub automaton: Automaton,
    /// For each state, the context in which the next token is read.
    pub contexts: IdVec<StateId, Context>,
    /// The automaton, compressed.
    pub tables: LrTables,
    /// How many conflicts precedence leaves.
    pub conflicts: usize,
    /// Whether precedence settles any, so that the rules alone do not give the language.
    pub precedence_settled: bool,
}

/// Plans `grammar`. Without a plan, `diagnostics` has gained an error.
pub fn plan(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan> {
    let earlier = diagnostics.len();
    lints::check(&grammar, diagnostics);
    let grammar = scannerless::rewrite(grammar, diagnostics)?;
    let significant = match grammar.external {
        Some(_) => Ok(FixedBitSet::new()),
        None => lexer::significant(&grammar),
    };
    // Faulty tokens do not stop the search for conflicts, so that one run reports both.
    let tokens_are_sound = significant.is_ok();
    let mut significant = significant.map_err(|errors| diagnostics.extend(errors)).unwrap_or_default();
    significant.grow(grammar.tokens.len());

    let Some(choice) = choice::choose(&grammar, &significant, diagnostics) else {
        if tokens_are_sound && grammar.external.is_none() && significant.is_clear() {
            lexer::build(&grammar, &[significant], diagnostics);
        }
        return None;
    };
    let (bnf, mut contexts, lr) = match choice.resolution {
        Some(resolution) => pack_lr(resolution, &significant),
        None => (Bnf::new(&grammar), Vec::new(), None),
    };
    let dfa = choice.dfa.map(|dfa| dfa.into_tables(&significant, &mut contexts));
    if contexts.len() >= usize::from(u16::MAX) {
        diagnostics.push(Problem::TooManyContexts.explain(&grammar));
        return None;
    }
    let lexer = match grammar.external {
        None if tokens_are_sound => Some(lexer::build(&grammar, &contexts, diagnostics)?),
        _ => None,
    };
    let limits = &grammar.settings.limits;
    let cyk = (choice.engine == Engine::Cyk).then(|| tables::cyk::build(&bnf, limits)).transpose();
    let cyk = cyk.map_err(|limit| diagnostics.push(Problem::Exceeded(limit).explain(&grammar))).ok()?;
    if diagnostics[earlier..].iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return None;
    }
    let is_split = |lr: &&Lr| choice.engine == Engine::Pda && lr.conflicts > 0 && !lr.precedence_settled;
    let over_characters = lr.as_ref().filter(is_split).filter(|_| grammar.settings.scannerless.is_some());
    let condensed = over_characters.and_then(|lr| condense::tables(&bnf.cfg, &lr.automaton, limits));
    let mut vocabulary = tables::vocabulary(&grammar, &bnf);
    if grammar.settings.scannerless.is_some() {
        scannerless::name_runs(&grammar, &mut vocabulary.names);
    }
    let choice::Choice { engine, tree_engine, reason, .. } = choice;
    Some(Plan {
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
    })
}

fn pack_lr(resolution: Resolution, exact: &FixedBitSet) -> (Bnf, Vec<FixedBitSet>, Option<Lr>) {
    let Resolution { bnf, automaton, conflicts, precedence_settled, .. } = resolution;
    let (sets, contexts) = tables::lr::contexts(&automaton, exact);
    let tables = tables::lr::lr(&bnf.cfg, &automaton, &contexts);
    (bnf, sets, Some(Lr { automaton, contexts, tables, conflicts: conflicts.len(), precedence_settled }))
}
