//! The classes of characters that are a scannerless grammar's tokens.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::refusal::Refusal;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{Alphabet, Definition, Grammar, ModeId, Token};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Classes, Dfa, Letter, LetterRange, Regex};

/// The classes, and the token of each one that some pattern reads.
pub struct Characters {
    classes: Classes,
    tokens: IdVec<ClassId, Option<TerminalId>>,
    members: FxHashSet<TerminalId>,
}

impl Characters {
    /// Finds the classes, and gives each a token in `grammar`.
    pub fn new(grammar: &mut Grammar, automata: &[(TerminalId, Dfa)]) -> Result<Self, Refusal> {
        let mut sets: Vec<_> = automata.iter().flat_map(|(_, dfa)| letter_sets(dfa)).collect();
        sets.order();
        sets.dedup();
        let classes = Classes::separating(sets.iter().copied());
        let mut tokens = IdVec::filled(None, classes.count());
        for (token, dfa) in automata {
            if let Some(letters) = single_letters(dfa)
                && let [class] = classes.meeting(&letters)[..]
            {
                tokens[class].get_or_insert(*token);
            }
        }
        for (token, dfa) in automata {
            for class in letter_sets(dfa).flat_map(|set| classes.meeting(set)) {
                if tokens[class].is_none() {
                    let (alphabet, span) = (grammar.settings.alphabet, grammar.tokens[*token].span);
                    tokens[class] =
                        Some(grammar.tokens.push(class_token(classes.ranges(class), alphabet, span)));
                }
            }
            if grammar.tokens.len() >= usize::from(u16::MAX) {
                return Err(Refusal::TooManyClasses(*token));
            }
        }
        for (class, token) in tokens.entries().filter_map(|(class, &token)| Some((class, token?))) {
            grammar.tokens[token].definition =
                Definition::Pattern(Regex::Class(classes.ranges(class).to_vec()));
        }
        Ok(Self { classes, members: tokens.iter().flatten().copied().collect(), tokens })
    }

    /// Whether `token` is a class.
    pub fn is_class(&self, token: TerminalId) -> bool {
        self.members.contains(&token)
    }

    /// The tokens that make up `letters`, which some pattern reads.
    pub fn covering(&self, letters: &[LetterRange]) -> impl Iterator<Item = TerminalId> + '_ {
        self.classes.meeting(letters).into_iter().filter_map(|class| self.tokens[class])
    }

    /// Gives each class the precedence of the tokens that begin with it: their first character is
    /// all that the parser sees when it decides.
    pub fn rank(&self, grammar: &mut Grammar, automata: &[(TerminalId, Dfa)]) -> Result<(), Refusal> {
        let mut begins = IdVec::<TerminalId, Option<TerminalId>>::filled(None, grammar.tokens.len());
        for &(token, ref dfa) in automata {
            for class in dfa.moves(dfa.start()).iter().flat_map(|(letters, _)| self.covering(letters)) {
                let other = *begins[class].get_or_insert(token);
                if grammar.tokens[other].level != grammar.tokens[token].level {
                    return Err(Refusal::SharedFirst { class, tokens: [other, token] });
                }
            }
        }
        for (class, token) in begins.entries().filter_map(|(class, &token)| Some((class, token?))) {
            grammar.tokens[class].level = grammar.tokens[token].level;
        }
        Ok(())
    }
}

/// The automaton's own classes of letters, less the one that no state reads.
fn letter_sets(dfa: &Dfa) -> impl Iterator<Item = &[LetterRange]> {
    let is_read = |&class: &ClassId| dfa.states().any(|state| dfa.step(state, class).is_some());
    dfa.classes().ids().filter(is_read).map(|class| dfa.classes().ranges(class))
}

/// The letters, if every word of a minimal automaton is one letter long.
fn single_letters(dfa: &Dfa) -> Option<Vec<LetterRange>> {
    let [(letters, end)] = dfa.moves(dfa.start()).try_into().ok()?;
    (dfa.accept(dfa.start()).is_none() && dfa.moves(end).is_empty()).then_some(letters)
}

fn class_token(letters: &[LetterRange], alphabet: Alphabet, span: Span) -> Token {
    let (spelling, literal) = match (letters, alphabet) {
        (&[LetterRange { first, last }], Alphabet::Bytes) if first == last => {
            (format!("\"{}\"", [first as u8].escape_ascii()), Some(vec![first as u8]))
        }
        (&[LetterRange { first, last }], Alphabet::Chars) if first == last => {
            let text = char::from_u32(first).unwrap_or(char::REPLACEMENT_CHARACTER).to_string();
            (format!("{text:?}"), Some(text.into_bytes()))
        }
        _ => (format!("r\"{}\"", spell(letters, alphabet, usize::MAX)), None),
    };
    Token {
        name: None,
        display: literal.is_none().then(|| spell(letters, alphabet, 8)),
        spelling,
        literal,
        definition: Definition::Synthetic,
        skipped: false,
        priority: 0,
        contextual: false,
        at_start: false,
        modes: vec![ModeId::new(0)],
        mode_change: None,
        level: None,
        docs: Vec::new(),
        span,
    }
}

/// A set of letters as a pattern, such as `[a-z]` or `[^\n]`, cut short after `most` ranges.
/// With `usize::MAX` it is whole, and can stand in `r".."`.
pub fn spell(letters: &[LetterRange], alphabet: Alphabet, most: usize) -> String {
    let all: &[(Letter, Letter)] = match alphabet {
        Alphabet::Chars => &[(0, 0xD7FF), (0xE000, char::MAX as Letter)],
        Alphabet::Bytes => &[(0, 0xFF)],
    };
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for &(mut next, end) in all {
        for range in letters {
            let (first, last) = (range.first.max(next), range.last.min(end));
            if first <= last {
                outside.extend((next < first).then(|| (next, first - 1)));
                inside.push((first, last));
                next = last + 1;
            }
        }
        outside.extend((next <= end).then_some((next, end)));
    }
    let is_negated = !outside.is_empty() && outside.len() < inside.len();
    let (mut text, ranges) = if is_negated { ("[^".to_owned(), outside) } else { ("[".to_owned(), inside) };
    for &(first, last) in ranges.iter().take(most) {
        escape(first, alphabet, &mut text);
        if last > first {
            text.extend((last > first + 1).then_some('-'));
            escape(last, alphabet, &mut text);
        }
    }
    if most < usize::MAX {
        text = text.replace("\\x22", "\"");
    }
    text + if ranges.len() > most { "…]" } else { "]" }
}

fn escape(letter: Letter, alphabet: Alphabet, text: &mut String) {
    let _ = match char::from_u32(letter).unwrap_or_default() {
        c @ ('\t' | '\n' | '\r') => write!(text, "{}", c.escape_default()),
        c @ ('\\' | '[' | ']' | '^' | '-') => write!(text, "\\{c}"),
        c @ ' '..='~' if c != '"' => write!(text, "{c}"),
        c if alphabet == Alphabet::Chars && c.is_alphanumeric() => write!(text, "{c}"),
        _ if letter <= 0xFF => write!(text, "\\x{letter:02X}"),
        _ => write!(text, "\\u{{{letter:X}}}"),
    };
}
