//! What the server knows about each kind of token: its highlight class, and whether it is a keyword.
//!
//! Where the grammar gives no class, one is inferred from the token's minimal DFA, so that the way in which
//! a pattern is spelled does not matter.

use std::collections::HashMap;

use keller_generator::base::id::Id;
use keller_generator::front::grammar::{Grammar, HighlightClass, Token, TokenDefinition};
use keller_generator::limits::{Exceeded, Limits};
use keller_generator::theory::cfg::TerminalId;
use keller_generator::theory::regular::{Dfa, Letter, LetterRange, Regex};
use keller_runtime::Kind;

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

pub struct Tokens {
    by_kind: HashMap<Kind, TokenFacts>,
    /// The keywords that some rule uses, in the grammar's order.
    pub keywords: Vec<Keyword>,
    /// What may stand between two tokens: a space if the grammar skips one, and otherwise nothing.
    pub separator: &'static str,
    /// Whether the parser reads characters, so that its errors expect characters and not keywords.
    pub is_scannerless: bool,
}

pub struct Keyword {
    pub kind: Kind,
    pub text: String,
    /// Whether `@adjacent` or `@new_line` can decide if the keyword may come.
    pub depends_on_gap: bool,
}

#[derive(Clone)]
struct TokenFacts {
    class: HighlightClass,
    /// A shortest text of the token, if it has a pattern.
    example: Option<String>,
}

impl Tokens {
    pub fn new(grammar: &Grammar) -> Self {
        let is_scannerless = grammar.settings.scannerless.is_some();
        let mut tokens =
            Self { by_kind: HashMap::new(), keywords: Vec::new(), separator: "", is_scannerless };
        let is_reached = grammar.reached_tokens();
        let declared: HashMap<_, _> = grammar.annotations.tokens.iter().copied().collect();
        let mut produced = Vec::new();
        for (id, token) in grammar.tokens.entries() {
            let dfa = automaton(token, &grammar.settings.limits).ok().flatten();
            let word = fixed_text(token, dfa.as_ref());
            let class =
                declared.get(&id).copied().unwrap_or_else(|| infer(token, word.as_deref(), dfa.as_ref()));
            // In a scannerless grammar a single letter is a piece of something, such as the `e` of a number.
            let is_keyword =
                |word: &&String| has_letter(word) && !(is_scannerless && word.chars().count() == 1);
            let delivered = grammar.kind_of(id).filter(|&kind| is_reached[kind]);
            tokens.keywords.extend(word.as_ref().filter(is_keyword).zip(delivered).map(
                |(text, delivered)| Keyword {
                    kind: kind(delivered),
                    text: text.clone(),
                    depends_on_gap: grammar.forms(delivered).count() > 1,
                },
            ));
            if token.skipped && dfa.as_ref().is_some_and(|dfa| dfa.accepts([' '.into()])) {
                tokens.separator = " ";
            }
            let shortest = || dfa?.shortest_word()?.into_iter().map(char::from_u32).collect();
            tokens.by_kind.insert(kind(id), TokenFacts { class, example: word.or_else(shortest) });
            let kinds = token.kinds.iter().map(|kind| kind.token).chain(grammar.kind_of(id));
            produced.extend(kinds.filter(|&other| other != id).map(|other| (other, id)));
        }
        // A token with no pattern is like the first token that the lexer or a function turns into it.
        for (token, source) in produced.into_iter().rev() {
            if matches!(grammar.tokens[token].definition, TokenDefinition::Synthetic) {
                let source = tokens.by_kind[&kind(source)].clone();
                let class = declared.get(&token).copied().unwrap_or(source.class);
                tokens.by_kind.insert(kind(token), TokenFacts { class, ..source });
            }
        }
        tokens
    }

    pub fn class(&self, kind: Kind) -> HighlightClass {
        self.by_kind.get(&kind).map_or(HighlightClass::Plain, |token| token.class)
    }

    pub fn example(&self, kind: Kind) -> Option<&str> {
        self.by_kind.get(&kind)?.example.as_deref()
    }
}

/// The kind that a token has in trees and errors.
pub fn kind(token: TerminalId) -> Kind {
    Kind::token(token.index() as u16)
}

/// The minimal DFA of what the lexer matches for `token`, which for a delimited token is the opener.
pub fn automaton(token: &Token, limits: &Limits) -> Result<Option<Dfa>, Exceeded> {
    match &token.definition {
        TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _) => {
            Dfa::from_regex(regex, limits).map(Some)
        }
        TokenDefinition::Delimited(delimited) => {
            let pieces = [&delimited.before].into_iter().chain(&delimited.tag).chain([&delimited.after]);
            Dfa::from_regex(&Regex::Concat(pieces.cloned().collect()), limits).map(Some)
        }
        _ => Ok(None),
    }
}

/// The token's text, if it has only one apart from letter case. `S E L E C T`, with a fragment for each
/// letter, gives `select`.
pub fn fixed_text(token: &Token, dfa: Option<&Dfa>) -> Option<String> {
    if let Some(literal) = &token.literal {
        return String::from_utf8(literal.clone()).ok();
    }
    let dfa = dfa.filter(|_| matches!(token.definition, TokenDefinition::Pattern(_)))?;
    let (mut state, mut word) = (dfa.start(), String::new());
    // A minimal DFA has no cycle on which no state accepts or branches, so this ends.
    loop {
        match (&dfa.transitions(state)[..], dfa.accept(state)) {
            ([], Some(_)) => return Some(word),
            ([(letters, next)], None) => {
                let mut cases = characters(letters);
                let first = cases.next()?;
                // Simple case folding also pairs `s` with `ſ` and `k` with the Kelvin sign.
                let is_case = |other: char| {
                    other.to_uppercase().eq(first.to_uppercase())
                        || other.to_lowercase().eq(first.to_lowercase())
                };
                let mut others = cases.peekable();
                let has_cases = others.peek().is_some();
                others.all(is_case).then_some(())?;
                word.push(if has_cases { first.to_lowercase().next()? } else { first });
                state = *next;
            }
            _ => return None,
        }
    }
}

fn infer(token: &Token, fixed_text: Option<&str>, dfa: Option<&Dfa>) -> HighlightClass {
    let is_pattern = matches!(token.definition, TokenDefinition::Pattern(_));
    let Some(dfa) = dfa else {
        // A token with no DFA is made up by the lexer, or is recursive, as a nested comment is.
        return match token.definition {
            TokenDefinition::Synthetic | TokenDefinition::External(_) => HighlightClass::Plain,
            _ if token.skipped => HighlightClass::Comment,
            _ => HighlightClass::String,
        };
    };
    let first = letters_of(dfa.transitions(dfa.start()).into_iter().map(|(letters, _)| letters));
    let transitions = dfa.states().flat_map(|state| dfa.transitions(state));
    let last =
        letters_of(transitions.filter(|&(_, next)| dfa.accept(next).is_some()).map(|(letters, _)| letters));
    let all = |letters: &[LetterRange], test: &dyn Fn(char) -> bool| characters(letters).all(test);
    let may_start = |c: char| dfa.next(dfa.start(), Letter::from(c)).is_some();
    match fixed_text {
        _ if all(&first, &|c| c.is_whitespace() || c == '\u{FEFF}') => HighlightClass::Plain,
        _ if token.skipped => HighlightClass::Comment,
        _ if !is_pattern || all(&first, &|c| QUOTES.contains(&c)) => HighlightClass::String,
        Some(word) if has_letter(word) => HighlightClass::Keyword,
        Some(word) if word.chars().all(|c| c.is_ascii_digit()) => HighlightClass::Number,
        Some(word) if word.chars().all(|c| "()[]{},;.:".contains(c)) && word.len() == 1 => {
            HighlightClass::Plain
        }
        Some(_) => HighlightClass::Operator,
        None if all(&last, &|c| QUOTES.contains(&c)) => HighlightClass::String,
        // Text between delimiters that are tokens of their own can start with nearly anything.
        None if may_start(' ') && may_start('a') => HighlightClass::String,
        None if ('0'..='9').any(may_start) && !may_start('a') && !may_start('A') => HighlightClass::Number,
        None if all(&last, &|c| c.is_ascii_punctuation()) => HighlightClass::Operator,
        None => HighlightClass::Variable,
    }
}

fn has_letter(word: &str) -> bool {
    word.chars().any(char::is_alphabetic) && !word.starts_with('\\')
}

fn letters_of(sets: impl Iterator<Item = Vec<LetterRange>>) -> Vec<LetterRange> {
    LetterRange::normalize(sets.flatten().collect())
}

fn characters(letters: &[LetterRange]) -> impl Iterator<Item = char> {
    letters.iter().flat_map(|range| range.first..=range.last).filter_map(char::from_u32)
}
