//! Partitions the characters into the classes that become the tokens of a scannerless grammar.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{Alphabet, Delivery, Grammar, ModeId, Token, TokenDefinition, Trailing};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Classes, Dfa, Letter, LetterRange, Regex};

/// The classes of characters, and their tokens.
pub struct CharacterClasses {
    classes: Classes,
    /// For each class, its token. A class that no pattern reads has none.
    tokens: IdVec<ClassId, Option<TerminalId>>,
    class_tokens: FxHashSet<TerminalId>,
}

impl CharacterClasses {
    /// Finds the classes, and gives each a token in `grammar`.
    pub fn new(grammar: &mut Grammar, automata: &[(TerminalId, Dfa)]) -> Result<Self, Problem> {
        let mut sets: Vec<_> = automata.iter().flat_map(|(_, dfa)| letter_sets(dfa)).collect();
        sets.sort_stable();
        sets.dedup();
        let classes = Classes::separating(sets.iter().copied());
        let mut tokens = IdVec::filled(None, classes.count());
        // A token of the author's that is exactly one class becomes the token of that class, and keeps
        // its name.
        for (token, dfa) in automata {
            if let Some(letters) = single_letters(dfa)
                && let [class] = classes.intersecting(&letters)[..]
            {
                tokens[class].get_or_insert(*token);
            }
        }
        // Every other class that a pattern reads gets a new token.
        for (token, dfa) in automata {
            for class in letter_sets(dfa).flat_map(|set| classes.intersecting(set)) {
                if tokens[class].is_none() {
                    let (alphabet, span) = (grammar.settings.alphabet, grammar.tokens[*token].span);
                    tokens[class] =
                        Some(grammar.tokens.push(class_token(classes.ranges(class), alphabet, span)));
                }
            }
            if grammar.tokens.len() >= usize::from(u16::MAX) {
                return Err(Problem::TooManyClasses(*token));
            }
        }
        for (class, token) in tokens.entries().filter_map(|(class, &token)| Some((class, token?))) {
            grammar.tokens[token].definition =
                TokenDefinition::Pattern(Regex::Class(classes.ranges(class).to_vec()));
        }
        Ok(Self { classes, class_tokens: tokens.iter().flatten().copied().collect(), tokens })
    }

    /// Whether `token` stands for a class.
    pub fn is_class(&self, token: TerminalId) -> bool {
        self.class_tokens.contains(&token)
    }

    /// The tokens of the classes that make up `letters`, which must be the label of a transition of
    /// some pattern.
    pub fn tokens_for(&self, letters: &[LetterRange]) -> impl Iterator<Item = TerminalId> + '_ {
        self.classes.intersecting(letters).into_iter().filter_map(|class| self.tokens[class])
    }

    /// Gives each class the precedence of the tokens that can begin with it, because a token's first
    /// character is all the lookahead that the parser has. Fails if those tokens differ in precedence.
    pub fn assign_precedence(
        &self,
        grammar: &mut Grammar,
        automata: &[(TerminalId, Dfa)],
    ) -> Result<(), Problem> {
        let mut begun_token = IdVec::<TerminalId, Option<TerminalId>>::filled(None, grammar.tokens.len());
        for &(token, ref dfa) in automata {
            for class in dfa.transitions(dfa.start()).iter().flat_map(|(letters, _)| self.tokens_for(letters))
            {
                let other = *begun_token[class].get_or_insert(token);
                if grammar.tokens[other].level != grammar.tokens[token].level {
                    return Err(Problem::SharedFirst { class, tokens: [other, token] });
                }
            }
        }
        for (class, token) in begun_token.entries().filter_map(|(class, &token)| Some((class, token?))) {
            grammar.tokens[class].level = grammar.tokens[token].level;
        }
        Ok(())
    }
}

/// The automaton's own classes of letters, except any class on which no state has a transition.
fn letter_sets(dfa: &Dfa) -> impl Iterator<Item = &[LetterRange]> {
    let is_read = |&class: &ClassId| dfa.states().any(|state| dfa.step(state, class).is_some());
    dfa.classes().ids().filter(is_read).map(|class| dfa.classes().ranges(class))
}

/// If every word of a minimal automaton is one letter long, returns those letters.
pub fn single_letters(dfa: &Dfa) -> Option<Vec<LetterRange>> {
    let [(letters, end)] = dfa.transitions(dfa.start()).try_into().ok()?;
    (dfa.accept(dfa.start()).is_none() && dfa.transitions(end).is_empty()).then_some(letters)
}

/// A new token for a class: a literal if the class is one letter, and otherwise a pattern.
fn class_token(letters: &[LetterRange], alphabet: Alphabet, span: Span) -> Token {
    let (spelling, literal) = match (letters, alphabet) {
        (&[LetterRange { first, last }], Alphabet::Bytes) if first == last => {
            (format!("\"{}\"", [first as u8].escape_ascii()), Some(vec![first as u8]))
        }
        (&[LetterRange { first, last }], Alphabet::Chars) if first == last => {
            let text = char::from_u32(first).unwrap_or(char::REPLACEMENT_CHARACTER).to_string();
            (format!("{text:?}"), Some(text.into_bytes()))
        }
        _ => (format!("r\"{}\"", class_pattern(letters, alphabet, usize::MAX)), None),
    };
    Token {
        name: None,
        display: literal.is_none().then(|| class_pattern(letters, alphabet, 8)),
        spelling,
        literal,
        definition: TokenDefinition::Synthetic,
        skipped: false,
        priority: 0,
        contextual: false,
        at_start: false,
        modes: vec![ModeId::new(0)],
        mode_changes: Vec::new(),
        trailing: Trailing::default(),
        delivery: Delivery::Itself,
        implies: None,
        kinds: Vec::new(),
        classifier: None,
        level: None,
        docs: Vec::new(),
        span,
    }
}

/// Writes a set of letters as a pattern, such as `[a-z]` or `[^\n]`, abbreviated after `max_ranges`
/// ranges. With `usize::MAX` the pattern is complete and is valid inside `r".."`.
pub fn class_pattern(letters: &[LetterRange], alphabet: Alphabet, max_ranges: usize) -> String {
    let universe: &[(Letter, Letter)] = match alphabet {
        Alphabet::Chars => &[(0, 0xD7FF), (0xE000, char::MAX as Letter)],
        Alphabet::Bytes => &[(0, 0xFF)],
    };
    // Collect the ranges of the set and of its complement, to write whichever has fewer.
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for &(mut next, end) in universe {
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
    for &(first, last) in ranges.iter().take(max_ranges) {
        escape(first, alphabet, &mut text);
        if last > first {
            text.extend((last > first + 1).then_some('-'));
            escape(last, alphabet, &mut text);
        }
    }
    // An abbreviated pattern is only for reading, so its quotes need no escape.
    if max_ranges < usize::MAX {
        text = text.replace("\\x22", "\"");
    }
    text + if ranges.len() > max_ranges { "…]" } else { "]" }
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
