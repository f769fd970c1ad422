//! Warns of a delimited token whose opener loses to a longer match of another token.
//!
//! Only the opener of `"/*" .. "*/"` competes, so the pattern `/[^/]+/` takes the whole of `/* note */`.
//! A token that always begins with the opener, such as a doc comment `"/**" .. "*/"`, is plainly meant to
//! win, and gets no warning.

use rustc_hash::FxHashSet;

use super::texts::{self, Lexing, Text};
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{Grammar, INVALID, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Regex, StateId};

pub(super) fn check(lexing: Lexing<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = lexing.grammar;
    for (id, token) in grammar.tokens.entries() {
        let is_delimited = matches!(token.definition, TokenDefinition::Delimited(_));
        let Some(opener) = is_delimited.then(|| texts::competing_pattern(token)).flatten() else { continue };
        let starts: Vec<StateId> = token.modes.iter().flat_map(|&mode| lexing.starts(mode)).collect();
        let (mut visited, mut rivals) = (FxHashSet::default(), FxHashSet::from_iter([id, INVALID]));
        for opening in texts::examples(grammar, &opener) {
            let opened = starts.iter().filter_map(|&start| lexing.run(start, &opening));
            for state in opened.filter(|&state| lexing.lexer.accept(state) == Some(id)) {
                for (rival, text) in longer_matches(lexing, state, &opening, &mut visited) {
                    if rivals.insert(rival) && !always_begins_with(grammar, rival, &opener) {
                        diagnostics.push(warning(grammar, id, rival, &opening, &text));
                    }
                }
            }
        }
    }
}

/// The tokens that win on a continuation of `opening`, which leads to `state`, each with the whole text.
/// Shorter texts come first. States in `visited` have been searched already.
fn longer_matches(
    lexing: Lexing<'_>,
    state: StateId,
    opening: &Text,
    visited: &mut FxHashSet<StateId>,
) -> Vec<(TerminalId, Text)> {
    let mut queue = Vec::from_iter(visited.insert(state).then(|| (state, opening.clone())));
    let mut next = 0;
    while let Some((state, text)) = queue.get(next).cloned() {
        next += 1;
        for letter in texts::readable_letters() {
            if let Some(to) = lexing.run(state, &[letter]).filter(|&to| visited.insert(to)) {
                queue.push((to, [&text[..], &[letter]].concat()));
            }
        }
    }
    queue.into_iter().filter_map(|(state, text)| Some((lexing.lexer.accept(state)?, text))).collect()
}

/// Whether every match of `rival` begins with `opener`. If that is too costly to tell, the answer is yes.
fn always_begins_with(grammar: &Grammar, rival: TerminalId, opener: &Regex) -> bool {
    let Some(pattern) = texts::competing_pattern(&grammar.tokens[rival]) else { return true };
    let opened = Regex::Concat(vec![opener.clone(), texts::anything()]);
    let others = texts::automaton(grammar, &Regex::Difference(Box::new(pattern), Box::new(opened)));
    others.and_then(|others| others.shortest_word()).is_none()
}

fn warning(
    grammar: &Grammar,
    token: TerminalId,
    rival: TerminalId,
    opening: &Text,
    text: &Text,
) -> Diagnostic {
    let (token, rival) = (&grammar.tokens[token], &grammar.tokens[rival]);
    let (opening, text) = (texts::quoted(grammar, opening), texts::quoted(grammar, text));
    let (name, rival_name) = (&token.spelling, &rival.spelling);
    Diagnostic::warning(Lint::TokenOverlap, format!("`{rival_name}` can take the opener of `{name}`"))
        .label(token.span, format!("only the opener, {opening}, competes with other tokens"))
        .label(rival.span, format!("this matches {text}, which is longer, and so wins"))
        .help(format!(
            "subtract the opener from the pattern of `{rival_name}`: `(..) - ({opening} r\"(?s).*\")`"
        ))
}
