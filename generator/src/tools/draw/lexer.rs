//! The lexer as an automaton over characters.
//!
//! The real lexer reads bytes, and its states for UTF-8 sequences would clutter the picture. So the
//! patterns are determinised again over characters, and the real lexer only says which token wins in
//! each state.

use super::graph::{Graph, Layout, NodeId, NodeKind};
use crate::analysis::lexer::Lexer;
use crate::analysis::scannerless::class_pattern;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit};
use crate::front::grammar::{Alphabet, Grammar, INVALID, ModeId, Special, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Label, Letter, LetterRange, Nfa, Regex, StateId};

/// The automaton, with a start state for each mode. All contextual tokens compete in it. A delimited
/// token is shown only up to the end of its opener.
pub fn graph(grammar: &Grammar, lexer: &Lexer) -> Result<Graph, Exceeded> {
    let mut graph = Graph::new(Layout::LeftToRight, &grammar.settings.limits);
    for (mode, name) in grammar.modes.entries().map(|(id, mode)| (id, &mode.name.text)) {
        let dfa = automaton(grammar, lexer, mode)?;
        let first = graph.nodes.len();
        let node = |state: StateId| NodeId::new(first + state.index());
        for state in dfa.states() {
            match dfa.accept(state).map(|label| &grammar.tokens[TerminalId::new(label.index())]) {
                Some(token) => graph.node(NodeKind::Accepting, [&token.spelling])?,
                None => graph.node(NodeKind::State, [""; 0])?,
            };
        }
        graph.start(node(dfa.start()), &Vec::from_iter((grammar.modes.len() > 1).then(|| name.clone())))?;
        for state in dfa.states() {
            for (letters, to) in dfa.transitions(state) {
                graph.edge(node(state), node(to), &[label(&letters, grammar.settings.alphabet)])?;
            }
        }
    }
    Ok(graph)
}

/// The minimal DFA of one mode, whose labels are the ids of the winning tokens.
fn automaton(grammar: &Grammar, lexer: &Lexer, mode: ModeId) -> Result<Dfa, Exceeded> {
    let (limits, mut nfa) = (&grammar.settings.limits, Nfa::default());
    let start = nfa.add_state();
    nfa.add_start(start);
    for token in grammar.tokens.iter().filter(|token| token.modes.contains(&mode)) {
        let regex = match &token.definition {
            TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _) => {
                Special::without_end(regex)
            }
            TokenDefinition::Delimited(opener) => Regex::Concat(
                [&opener.before].into_iter().chain(&opener.tag).chain([&opener.after]).cloned().collect(),
            ),
            // The lexer matches a recursive token apart from its automaton.
            TokenDefinition::Synthetic | TokenDefinition::External(_) | TokenDefinition::Recursive(_) => {
                continue;
            }
        };
        let end = nfa.add_state();
        nfa.set_accept(end, Label::ACCEPT);
        nfa.add_regex(start, &regex, end, limits)?;
    }
    let mut dfa = nfa.determinize(limits)?;
    // Minimising may still shrink the DFA, so only a DFA far above the limit is refused here.
    limits.check(Limit::PictureSize, dfa.state_count() / 8)?;

    // The real lexer is run in step with the DFA. States are numbered breadth first, so the lexer's
    // state is known for each DFA state by the time that the loop gets to it.
    let mut lexer_states = IdVec::filled(None, dfa.state_count());
    lexer_states[dfa.start()] = Some(lexer.start(mode, lexer.every_token(), true));
    for state in dfa.states() {
        let Some(lexer_state) = lexer_states[state] else { continue };
        let winner = lexer.possible_tokens(lexer_state).find(|&token| token != INVALID);
        dfa.set_accept(state, winner.map(|token| Label::new(token.index())));
        for (letters, to) in dfa.transitions(state) {
            let bytes = bytes(letters[0].first, grammar.settings.alphabet);
            lexer_states[to] = lexer_states[to].or(bytes
                .into_iter()
                .try_fold(lexer_state, |lexer_state, byte| lexer.next(lexer_state, byte)));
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

/// The label of a transition: a single visible ASCII character as it is, and anything else as a class.
fn label(letters: &[LetterRange], alphabet: Alphabet) -> String {
    match *letters {
        [LetterRange { first: letter @ 0x21..0x7F, last }] if letter == last => {
            char::from(letter as u8).to_string()
        }
        _ => class_pattern(letters, alphabet, 6),
    }
}
