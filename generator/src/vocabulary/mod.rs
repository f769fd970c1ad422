//! The runtime's [`Vocabulary`]: what errors and trees call things, and how trees are built.

mod brackets;
mod catalog;
mod endings;
mod labels;
mod phrases;
mod steps;

use keller_runtime::error::escape;
use keller_runtime::vocabulary::{Names, Shapes, Strings, Vocabulary};

pub use self::catalog::{Catalog, KindId, rule_name};
pub use self::endings::endings;
pub use self::labels::{Labels, Reach};
use crate::cfg::TerminalId;
use crate::grammar::{Bnf, END, Grammar, INVALID};

/// The vocabulary of `grammar`, for engines that reduce the productions of `bnf`.
pub fn build(grammar: &Grammar, bnf: &Bnf) -> Vocabulary {
    Vocabulary { names: names(grammar), shapes: shapes(grammar, bnf) }
}

fn names(grammar: &Grammar) -> Names {
    let mut names = Names {
        tokens: strings(grammar.tokens.ids().map(|token| plain_name(grammar, token))),
        displays: strings(grammar.tokens.ids().map(|token| display(grammar, token))),
        phrases: Strings::default(),
        phrase_starts: Default::default(),
        phrase_follows: Default::default(),
        closers: brackets::closers(grammar).into(),
    };
    phrases::add(grammar, &mut names);
    names
}

fn shapes(grammar: &Grammar, bnf: &Bnf) -> Shapes {
    let catalog = Catalog::new(grammar);
    let labels = Labels::new(grammar, &catalog);
    let programs = steps::programs(grammar, bnf, &catalog, &labels);
    let lengths = bnf.cfg.productions.iter().map(|production| production.right.len() as u32);
    let token_name = |token| match token {
        END => "GAP".to_owned(),
        INVALID => "ERROR".to_owned(),
        _ => one_line(grammar.tokens[token].spelling.as_bytes()),
    };
    Shapes {
        tokens: strings(grammar.tokens.ids().map(token_name)),
        rules: strings(catalog.kinds.iter().map(|kind| kind.name)),
        labels: strings(&labels.names),
        shape_rules: catalog.shapes.iter().map(|&(kind, _)| kind.0).collect(),
        shape_names: strings(catalog.shapes.iter().map(|&(_, name)| name)),
        roots: grammar.entries.iter().map(|&entry| catalog.root(grammar, entry)).collect(),
        steps: programs.steps.iter().map(|step| step.encode()).collect(),
        step_starts: programs.starts.into(),
        deferred_lengths: lengths.filter(|_| programs.defers).collect(),
    }
}

/// What `Expected::name` gives.
fn plain_name(grammar: &Grammar, id: TerminalId) -> String {
    match &grammar.tokens[id].literal {
        _ if id == END || id == INVALID => display(grammar, id),
        Some(literal) => String::from_utf8_lossy(literal).into_owned(),
        None => grammar.tokens[id].spelling.clone(),
    }
}

/// How a message to the author's users shows a token.
pub fn display(grammar: &Grammar, id: TerminalId) -> String {
    let (token, lines) = (&grammar.tokens[id], grammar.indentation.as_ref());
    match (&token.display, &token.literal) {
        _ if id == END => "end of input".to_owned(),
        _ if id == INVALID => "invalid text".to_owned(),
        (Some(display), _) => one_line(display.as_bytes()),
        _ if lines.is_some_and(|lines| lines.newline == id) => "the end of the line".to_owned(),
        _ if lines.is_some_and(|lines| lines.indent == id) => "an indent".to_owned(),
        _ if lines.is_some_and(|lines| lines.dedent == id) => "a dedent".to_owned(),
        (None, Some(literal)) => format!("`{}`", one_line(literal)),
        (None, None) => one_line(token.spelling.as_bytes()),
    }
}

/// `text` with an escape for each character that would not show as itself.
fn one_line(text: &[u8]) -> String {
    let mut line = String::new();
    let _ = escape(&mut line, text, false);
    line
}

fn strings(items: impl IntoIterator<Item = impl AsRef<str>>) -> Strings {
    let mut strings = Strings::default();
    items.into_iter().for_each(|item| strings.push(item.as_ref()));
    strings
}
