//! Layer 4: the automata of a grammar, its conflicts, and the choice of engine.
//!
//! The layer takes a lowered [`Grammar`] and ends with an [`Analysis`]. Its steps, in order:
//!
//! 1. [`lints`] warns about what the text of the grammar shows, and at the end about what its automata show.
//! 2. [`rewrite`] turns a `#![scannerless]` grammar into a grammar over characters, and gives operators their layers.
//! 3. [`build_automata`] has [`engine`] choose the engines. Choosing means building: [`finite`] makes
//!    the DFA of a regular grammar, and [`conflict`] makes the LR automaton and explains its conflicts.
//! 4. [`build_lexer`] has [`lexer`] make the automaton over bytes. The lexer comes last because the
//!    parser's states decide which contextual tokens compete with one another (see `contexts`).

mod automata;
mod classified;
mod condense;
pub mod conflict;
mod contexts;
pub mod engine;
pub mod finite;
mod gathered;
pub mod lexer;
pub mod lints;
pub mod scannerless;

pub use automata::{Automata, LrAutomaton, TokenDfa, build_automata};
pub use condense::Condensed;
pub(crate) use gathered::Exit;

use crate::base::diagnostic::Diagnostic;
use crate::front::grammar::Grammar;
use lexer::Lexer;

/// The result of this layer, which the next layer packs into tables.
pub struct Analysis {
    /// The grammar, rewritten over characters if it is scannerless.
    pub grammar: Grammar,
    /// The chosen engines and their automata.
    pub automata: Automata,
    /// The lexer. There is none if the grammar has `extern tokens`, or if its tokens have errors.
    pub lexer: Option<Lexer>,
}

/// Rewrites `grammar` into the rules that the engines run: over characters if it is scannerless, and with
/// layers for precedence by alternative. If the result is `None`, an error has been added to `diagnostics`.
pub fn rewrite(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let mut grammar = scannerless::rewrite(grammar, diagnostics)?;
    let layered = conflict::add_layers(&mut grammar);
    layered.map_err(|limit| diagnostics.push(engine::Problem::Exceeded(limit).diagnostic(&grammar))).ok()?;
    Some(grammar)
}

/// Builds the lexer for the contexts of `automata`, which completes the analysis. If the result is
/// `None`, an error has been added to `diagnostics`.
pub fn build_lexer(
    grammar: Grammar,
    automata: Automata,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Analysis> {
    let lexer = match grammar.external_lexer {
        None if !automata.has_token_errors => Some(lexer::build(&grammar, &automata.contexts, diagnostics)?),
        _ => None,
    };
    let lexer = lexer.map(|lexer| lexer.with_gaps(&grammar, &automata.gap_contexts));
    let analysis = Analysis { grammar, automata, lexer };
    lints::check_automata(&analysis, diagnostics);
    Some(analysis)
}
