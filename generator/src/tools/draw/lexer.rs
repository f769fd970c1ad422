//! The lexer as an automaton over characters.
//!
//! The real one reads bytes, and its UTF-8 states would hide the tokens. So the patterns are
//! determinised again, and the real lexer says which token wins in each state.

use super::graph::{Graph, Layout, NodeId, Shape};
use crate::analysis::lexer::Lexer;
use crate::analysis::plan::scannerless::spell;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit};
use crate::front::grammar::{Alphabet, Definition, Grammar, INVALID, ModeId};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Label, Letter, LetterRange, Nfa, Regex, StateId};

/// The automaton, with a start state for each mode, in which all contextual tokens compete. A
/// delimited token is shown as far as its opener.
pub fn graph(grammar: &Grammar, lexer: &Lexer) -> Result<Graph, Exceeded> {
    let mut graph = Graph::new(Layout::Across, &grammar.settings.limits);
    for (mode, name) in grammar.modes.entries().map(|(id, mode)| (id, &mode.name.text)) {
        let dfa = automaton(grammar, lexer, mode)?;
        let first = graph.nodes.len();
        let node = |state: StateId| NodeId::new(first + state.index());
        for state in dfa.states() {
            match dfa.accept(state).map(|label| &grammar.tokens[TerminalId::new(label.index())]) {
                Some(token) => graph.node(Shape::Accepting, [&token.spelling])?,
                None => graph.node(Shape::State, [""; 0])?,
            };
        }
        graph.start(node(dfa.start()), &Vec::from_iter((grammar.modes.len() > 1).then(|| name.clone())))?;
        for state in dfa.states() {
            for (letters, to) in dfa.moves(state) {
                graph.edge(node(state), node(to), &[label(&letters, grammar.settings.alphabet)])?;
            }
        }
    }
    Ok(graph)
}

fn automaton(grammar: &Grammar, lexer: &Lexer, mode: ModeId) -> Result<Dfa, Exceeded> {
    let (limits, mut nfa) = (&grammar.settings.limits, Nfa::default());
    let start = nfa.add_state();
    nfa.add_start(start);
    for token in grammar.tokens.iter().filter(|token| token.modes.contains(&mode)) {
        let regex = match &token.definition {
            Definition::Pattern(regex) | Definition::Scanned(regex, _) => regex.clone(),
            Definition::Delimited(opener) => Regex::Concat(
                [&opener.before].into_iter().chain(&opener.tag).chain([&opener.after]).cloned().collect(),
            ),
            Definition::Synthetic | Definition::External(_) => continue,
        };
        let end = nfa.add_state();
        nfa.set_accept(end, Label::ACCEPT);
        nfa.add_regex(start, &regex, end, limits)?;
    }
    let mut dfa = nfa.determinize(limits)?;
    limits.check(Limit::PictureSize, dfa.state_count() / 8)?;

    // States are numbered breadth first, so each one's twin is known before its moves are followed.
    let mut twins = IdVec::filled(None, dfa.state_count());
    twins[dfa.start()] = Some(lexer.start(mode, lexer.every_token(), true));
    for state in dfa.states() {
        let Some(twin) = twins[state] else { continue };
        let winner = lexer.accept(twin).filter(|&token| token != INVALID);
        dfa.set_accept(state, winner.map(|token| Label::new(token.index())));
        for (letters, to) in dfa.moves(state) {
            let bytes = bytes(letters[0].first, grammar.settings.alphabet);
            twins[to] = twins[to].or(bytes.into_iter().try_fold(twin, |twin, byte| lexer.next(twin, byte)));
        }
    }
    Ok(dfa.minimize())
}

fn bytes(letter: Letter, alphabet: Alphabet) -> Vec<u8> {
    match (alphabet, char::from_u32(letter)) {
        (Alphabet::Chars, Some(character)) => character.to_string().into_bytes(),
        _ => vec![letter as u8],
    }
}

/// One visible character stands alone, and everything else is a class.
fn label(letters: &[LetterRange], alphabet: Alphabet) -> String {
    match *letters {
        [LetterRange { first: letter @ 0x21..0x7F, last }] if letter == last => {
            char::from(letter as u8).to_string()
        }
        _ => spell(letters, alphabet, 6),
    }
}
