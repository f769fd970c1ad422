//! The tables from which the runtime words a syntax error: names for tokens, phrases that stand for
//! several expected tokens, pairs of brackets, and the examples of the `messages` blocks.

mod brackets;
mod examples;
mod kinds;
mod phrases;
mod problem;
mod ranges;
mod states;
mod token_names;

use keller_runtime::error::Examples;
use keller_runtime::metadata::{Names, Strings};

use super::{one_line, strings};
use crate::front::grammar::{Delivery, END, Grammar, INVALID, ModeChange, ModeId, Token};
use crate::theory::cfg::TerminalId;
pub(super) use examples::add_examples;
pub(super) use ranges::add_character_ranges;
pub use token_names::{TokenNames, TokensByName};

/// What messages call the tokens and rules of `grammar`.
pub fn names(grammar: &Grammar) -> Names {
    let mut names = Names {
        tokens: strings(grammar.tokens.ids().map(|token| plain_name(grammar, token))),
        displays: strings(grammar.tokens.ids().map(|token| display(grammar, token))),
        phrases: Strings::default(),
        phrase_first_sets: Default::default(),
        phrase_predecessors: Default::default(),
        closers: brackets::closers(grammar).into(),
        examples: Examples::new(),
    };
    phrases::add(grammar, &mut names);
    names
}

/// The name that `Expected::name` returns for a token: the text of a literal, without quotes.
fn plain_name(grammar: &Grammar, id: TerminalId) -> String {
    match &grammar.tokens[id].literal {
        _ if id == END || id == INVALID => display(grammar, id),
        Some(literal) => String::from_utf8_lossy(literal).into_owned(),
        None => grammar.tokens[id].spelling.clone(),
    }
}

/// How a syntax error shows a token to the users of the generated parser.
pub fn display(grammar: &Grammar, id: TerminalId) -> String {
    let (token, indentation) = (&grammar.tokens[id], grammar.indentation.as_ref());
    let kind = grammar.kind_of(id).unwrap_or(id);
    match (&token.display, &token.literal) {
        _ if id == END => "end of input".to_owned(),
        _ if id == INVALID => "invalid text".to_owned(),
        (Some(display), _) => one_line(display.as_bytes()),
        _ if kind != id => display(grammar, kind),
        _ if indentation.is_some_and(|indentation| indentation.newline == id) => {
            "the end of the line".to_owned()
        }
        _ if indentation.is_some_and(|indentation| indentation.indent == id) => "an indent".to_owned(),
        _ if indentation.is_some_and(|indentation| indentation.dedent == id) => "a dedent".to_owned(),
        (None, Some(literal)) if !is_last_piece(grammar, token) => format!("`{}`", one_line(literal)),
        (None, _) => one_line(token.spelling.as_bytes()),
    }
}

/// Whether `token` competes only in modes that hold pieces with `#[more]`, or that such pieces enter. Its
/// literal, such as a closing quote, is then only the end of what it stands for.
fn is_last_piece(grammar: &Grammar, token: &Token) -> bool {
    let follows_piece = |mode: &ModeId| {
        let enters =
            |change: &ModeChange| [ModeChange::Push(*mode), ModeChange::Switch(*mode)].contains(change);
        let mut pieces = grammar.tokens.iter().filter(|piece| piece.delivery == Delivery::More);
        pieces.any(|piece| piece.modes.contains(mode) || piece.mode_changes.iter().any(enters))
    };
    token.modes.iter().all(|mode| mode.0 > 0 && follows_piece(mode))
}
