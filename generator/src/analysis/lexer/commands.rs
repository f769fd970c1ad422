//! Lays out what the tokens do besides matching: their mode commands, their kinds and what they imply.

use keller_runtime::lexing::{self as runtime, Commands, Mode};

use super::tables::terminal;
use crate::front::grammar::{Delivery, Grammar, ModeChange, Token};

/// The value of `LexTables::mode_changes`, and the table that goes with it. `empty_tokens` is the number of
/// tokens that can match the empty string.
pub(super) fn lay_out(grammar: &Grammar, empty_tokens: usize) -> (Vec<runtime::ModeChange>, Commands) {
    let (mut changes, mut change_ends) = (Vec::new(), Vec::new());
    let most_changes = grammar.tokens.iter().map(|token| token.mode_changes.len()).max().unwrap_or(0);
    for token in &grammar.tokens {
        changes.extend(token.mode_changes.iter().map(|&change| match change {
            ModeChange::Push(mode) => runtime::ModeChange::Push(Mode(mode.0)),
            ModeChange::Pop => runtime::ModeChange::Pop,
            ModeChange::Switch(mode) => runtime::ModeChange::Switch(Mode(mode.0)),
        }));
        if most_changes > 1 {
            change_ends.push(changes.len() as u32);
        } else if token.mode_changes.len() < most_changes {
            changes.push(runtime::ModeChange::Stay);
        }
    }
    let has_kinds = grammar.tokens.iter().any(|token| token.delivery != Delivery::Itself);
    let kinds = grammar.tokens.ids().filter(|_| has_kinds).map(|id| grammar.kind_of(id));
    let any_may_end = grammar.modes.iter().any(|mode| mode.may_end);
    let commands = Commands {
        change_ends: change_ends.into(),
        kinds: kinds.map(|kind| kind.map_or(Commands::MORE, |kind| terminal(kind).0)).collect(),
        insertions: if has_kinds { insertions(grammar) } else { Vec::new() }.into(),
        may_end: grammar.modes.iter().filter(|_| any_may_end).map(|mode| mode.may_end).collect(),
        empty_tokens: empty_tokens as u32,
    };
    (changes, commands)
}

/// The value of [`Commands::insertions`].
fn insertions(grammar: &Grammar) -> Vec<u32> {
    let mut triples = Vec::new();
    for (id, token) in grammar.tokens.entries().filter(|(_, token)| !token.mode_changes.is_empty()) {
        if let Some(kind) = grammar.kind_of(id) {
            triples.extend(token.modes.iter().flat_map(|mode| [mode.0, kind.0, id.0]));
        }
    }
    triples
}

/// The value of `LexTables::implied`.
pub(super) fn implied(grammar: &Grammar) -> Vec<u16> {
    let has_implied = grammar.tokens.iter().any(|token| token.implies.is_some());
    let implied = |token: &Token| token.implies.map_or(0, |implied| terminal(implied).0);
    grammar.tokens.iter().filter(|_| has_implied).map(implied).collect()
}
