//! Finds the contextual literals that one parse of `pda` takes away from another.
//!
//! With `#![contextual]`, `f<a<b>>(x)` looks as if it could be a generic call: the parse that wants `>` does
//! not accept `>>`. But another parse, which reads comparisons, does. A token competes if any parse accepts
//! it, and the longer one wins. The search in [`ties`](super::ties) finds the places where that happens.

use rustc_hash::FxHashMap;

use crate::analysis::Automata;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::Id;
use crate::base::sort::sorted_set;
use crate::front::grammar::Grammar;
use crate::theory::cfg::TerminalId;

/// A contextual literal whose text is also that of two shorter literals in a row.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub whole: TerminalId,
    pub pieces: [TerminalId; 2],
}

/// Every way to split a contextual literal that can change how text is lexed.
pub(super) fn possible_splits(grammar: &Grammar, automata: &Automata) -> Vec<Split> {
    let literals = grammar.tokens.entries().filter(|(_, token)| !token.skipped);
    let literals: FxHashMap<&[u8], TerminalId> =
        literals.filter_map(|(id, token)| Some((token.literal.as_deref()?, id))).collect();
    let mut splits = Vec::new();
    for whole in sorted_set(automata.contexts.iter().flat_map(|context| context.ones()))
        .into_iter()
        .map(TerminalId::new)
        // Trailing context may keep the literal from competing wherever its pieces are meant.
        .filter(|&whole| grammar.tokens[whole].trailing.is_empty())
    {
        // Two words in a row need a space between them anyway.
        let Some(text) =
            grammar.tokens[whole].literal.as_ref().filter(|text| text.iter().all(u8::is_ascii_punctuation))
        else {
            continue;
        };
        let pieces =
            (1..text.len()).filter_map(|at| Some([*literals.get(&text[..at])?, *literals.get(&text[at..])?]));
        splits.extend(pieces.map(|pieces| Split { whole, pieces }));
    }
    splits
}

/// The warning for a split that happens at `place`.
pub(super) fn warning(grammar: &Grammar, Split { whole, pieces }: Split, place: &str) -> Diagnostic {
    let ([first, second], whole) = (pieces.map(|id| &grammar.tokens[id]), &grammar.tokens[whole]);
    let (a, b, both) = (&first.spelling, &second.spelling, &whole.spelling);
    Diagnostic::warning(Lint::TokenOverlap, format!("{both} is never read as {a} {b} {place}"))
        .label(whole.span, "one parse accepts this, so it competes")
        .label(first.span, "and another, at the same time, expects this")
        .note("the longer token wins, and the parse that expects the shorter is dropped")
        .help(format!(
            "write `{a} @adjacent {b}` in place of {both}, so that both parses read the same tokens"
        ))
}
