//! Example texts for the lints on tokens.
//!
//! A lint describes the texts that would go wrong by a regular expression, draws examples from it, and
//! runs them through the finished lexer. So priorities, modes and contexts all count, and a warning shows
//! a text that really is lexed as it says.

use keller_runtime::id::Context;

use crate::analysis::lexer::Lexer;
use crate::base::limits::Limit;
use crate::base::sort::Sort;
use crate::front::grammar::{Alphabet, Grammar, ModeId, Special, Token, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Dfa, Letter, LetterRange, Regex, StateId};

/// A lint gives up on a pattern whose automaton has more states than this.
const MAX_STATES: usize = 2_000;
/// Examples are drawn from the transitions of this many states, those nearest to the start.
const MAX_SAMPLED_STATES: usize = 16;

/// A string of characters, or of bytes under `#![bytes]`.
pub(super) type Text = Vec<Letter>;

/// A grammar with its lexer.
#[derive(Clone, Copy)]
pub(super) struct Lexing<'a> {
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
}

impl Lexing<'_> {
    /// The distinct states in which a token of `mode` starts, in the contexts that a parser can be in.
    pub fn starts(self, mode: ModeId) -> Vec<StateId> {
        let contexts = (0..self.lexer.every_token().0.max(1)).map(Context);
        let mut starts: Vec<StateId> =
            contexts.map(|context| self.lexer.start(mode, context, false)).collect();
        starts.sort_ids();
        starts.dedup();
        starts
    }

    /// The state to which `text` leads from `state`, unless no token goes on like that.
    pub fn run(self, state: StateId, text: &[Letter]) -> Option<StateId> {
        text.iter().try_fold(state, |state, &letter| match self.grammar.settings.alphabet {
            Alphabet::Bytes => self.lexer.next(state, letter as u8),
            Alphabet::Chars => {
                self.run_bytes(state, char::from_u32(letter)?.encode_utf8(&mut [0; 4]).as_bytes())
            }
        })
    }

    pub fn run_bytes(self, state: StateId, bytes: &[u8]) -> Option<StateId> {
        bytes.iter().try_fold(state, |state, &byte| self.lexer.next(state, byte))
    }

    /// The token that wins if the match runs from `state` to the end of `text`.
    pub fn winner(self, state: StateId, text: &[Letter]) -> Option<TerminalId> {
        self.lexer.accept(self.run(state, text)?)
    }
}

/// The part of `token` that competes with other tokens: its pattern, or the opener of a delimited token.
/// There is none if a regular expression cannot say where the token matches.
pub(super) fn competing_pattern(token: &Token) -> Option<Regex> {
    match &token.definition {
        _ if !token.trailing.is_empty() => None,
        TokenDefinition::Pattern(pattern) | TokenDefinition::Scanned(pattern, _) => {
            Some(Special::without_end(pattern))
        }
        TokenDefinition::Delimited(delimited) => {
            let pieces = [&delimited.before].into_iter().chain(&delimited.tag).chain([&delimited.after]);
            Some(Regex::Concat(pieces.cloned().collect()))
        }
        _ => None,
    }
}

/// The minimal automaton of `pattern`, unless it is too large to be worth a lint's time.
pub(super) fn automaton(grammar: &Grammar, pattern: &Regex) -> Option<Dfa> {
    let mut limits = grammar.settings.limits.clone();
    limits.set(Limit::DfaStates, MAX_STATES);
    limits.set(Limit::NfaStates, 10 * MAX_STATES);
    Dfa::from_regex(pattern, &limits).ok()
}

/// Texts that match `pattern`, shortest first: for each transition of its automaton, a shortest text
/// that takes it.
pub(super) fn examples(grammar: &Grammar, pattern: &Regex) -> Vec<Text> {
    let Some(dfa) = automaton(grammar, pattern) else { return Vec::new() };
    let (mut reached, mut texts) = (vec![(dfa.start(), Text::new())], Vec::new());
    for index in 0..MAX_SAMPLED_STATES {
        let Some((state, prefix)) = reached.get(index).cloned() else { break };
        for (letters, to) in dfa.transitions(state) {
            let text = [&prefix[..], &[most_readable(&letters)]].concat();
            texts.extend(shortest_from(&dfa, to).map(|rest| [&text[..], &rest].concat()));
            if reached.iter().all(|&(other, _)| other != to) {
                reached.push((to, text));
            }
        }
    }
    let is_control = |&&letter: &&Letter| letter < Letter::from(b' ');
    texts.sort_stable_by_key(|text| (text.len(), text.iter().filter(is_control).count()));
    texts.dedup();
    texts
}

/// A shortest text that `dfa` accepts from `state`.
pub(super) fn shortest_from(dfa: &Dfa, state: StateId) -> Option<Text> {
    let path = dfa.shortest_path(state, |state| dfa.accept(state).is_some())?;
    Some(path.into_iter().map(|class: ClassId| most_readable(dfa.classes().ranges(class))).collect())
}

/// The printable ASCII characters, from the most readable to the least, and then the line break.
pub(super) fn readable_letters() -> impl Iterator<Item = Letter> {
    let punctuation = (b'!'..=b'~').filter(u8::is_ascii_punctuation);
    (b'a'..=b'z').chain(b'A'..=b'Z').chain(b'0'..=b'9').chain(punctuation).chain(*b" \n").map(Letter::from)
}

fn most_readable(ranges: &[LetterRange]) -> Letter {
    let is_member = |letter: &Letter| ranges.iter().any(|range| (range.first..=range.last).contains(letter));
    readable_letters().find(is_member).unwrap_or(ranges[0].first)
}

/// The pattern for any one of the ASCII characters of `letters`.
pub(super) fn any_of(letters: &str) -> Regex {
    Regex::Class(LetterRange::normalize(
        letters.bytes().map(|byte| LetterRange::single(byte.into())).collect(),
    ))
}

/// The pattern that matches every text.
pub(super) fn anything() -> Regex {
    Regex::Class(vec![LetterRange { first: 0, last: char::MAX.into() }]).repeat(0, None)
}

pub(super) fn both(a: Regex, b: Regex) -> Regex {
    Regex::Intersection(Box::new(a), Box::new(b))
}

/// The letters of a token's literal.
pub(super) fn literal_text(grammar: &Grammar, literal: &[u8]) -> Text {
    match grammar.settings.alphabet {
        Alphabet::Chars => String::from_utf8_lossy(literal).chars().map(Letter::from).collect(),
        Alphabet::Bytes => literal.iter().copied().map(Letter::from).collect(),
    }
}

/// Writes `text` as a string literal.
pub(super) fn quoted(grammar: &Grammar, text: &[Letter]) -> String {
    match grammar.settings.alphabet {
        Alphabet::Chars => {
            format!("{:?}", text.iter().copied().filter_map(char::from_u32).collect::<String>())
        }
        Alphabet::Bytes => {
            format!("\"{}\"", text.iter().map(|&byte| byte as u8).collect::<Vec<_>>().escape_ascii())
        }
    }
}

/// Whether the lexer produces `token` without matching any text.
pub(super) fn is_made_up(token: &Token) -> bool {
    matches!(token.definition, TokenDefinition::Synthetic | TokenDefinition::External(_))
}
