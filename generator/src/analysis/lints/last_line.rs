//! Warns of a mode that lasts to the end of the line, and in which the input may not end.
//!
//! Such a mode is popped by a skipped line break. It works on every input but one whose last line has no
//! line break, so the author's own tests may well miss it.

use super::texts;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{Grammar, ModeChange, ModeId, Token};
use crate::theory::regular::Letter;

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    for (id, mode) in grammar.modes.entries().skip(1).filter(|(_, mode)| !mode.may_end) {
        let pusher =
            grammar.tokens.iter().find(|token| token.mode_changes.last() == Some(&ModeChange::Push(id)));
        let (Some(pusher), Some(popper)) = (pusher, line_break_that_pops(grammar, id)) else { continue };
        let name = &mode.name.text;
        diagnostics.push(
            Diagnostic::warning(Lint::ModeMismatch, format!("the input cannot end in the mode `{name}`"))
                .label(mode.name.span, "")
                .label(popper.span, "only this line break pops it")
                .note(format!("a last line with `{}` and no line break is rejected", pusher.spelling))
                .help(format!("write `#[may_end] mode {name}`")),
        );
    }
}

/// The only token that leaves `mode`, if that is a skipped line break and needs text.
fn line_break_that_pops(grammar: &Grammar, mode: ModeId) -> Option<&Token> {
    let leaves = |token: &&Token| {
        token.modes.contains(&mode) && !matches!(token.mode_changes.first(), None | Some(ModeChange::Push(_)))
    };
    let [only] = grammar.tokens.iter().filter(leaves).collect::<Vec<_>>()[..] else { return None };
    let dfa = texts::automaton(grammar, &texts::competing_pattern(only)?)?;
    let is_line_break = dfa.accepts([Letter::from(b'\n')]) && !dfa.accepts([Letter::from(b' ')]);
    (only.skipped && only.mode_changes == [ModeChange::Pop] && is_line_break && !only.may_be_empty())
        .then_some(only)
}
