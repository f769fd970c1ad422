//! Generates texts for one token, by walks through the DFA of its pattern.

use std::collections::VecDeque;

use keller_runtime::id::Context;

use super::{Random, encode, most_readable};
use crate::base::id::IdVec;
use crate::front::grammar::{Alphabet, CloserPart, ModeId, Special, Token, TokenDefinition};
use crate::tables::Plan;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Letter, LetterRange, Regex, StateId};

/// How many random walks are tried to find a text that the lexer does not give to another token.
const WALKS: usize = 400;

/// How many characters a random text may have beyond the token's shortest text.
const MAX_EXTRA_LETTERS: usize = 6;

/// The source of texts (lexemes) for one token.
pub struct Lexemes<'a> {
    plan: &'a Plan,
    token: TerminalId,
    /// The part that competes with other tokens in the lexer: the whole pattern, or the pieces of a
    /// delimited token's opener. If the opener has a tag, the tag is the second piece.
    opener: Vec<LexemeDfa>,
    /// The pieces of a delimited token's closer, with `None` for the tag.
    closer: Vec<Option<LexemeDfa>>,
}

impl<'a> Lexemes<'a> {
    pub fn new(plan: &'a Plan, token: TerminalId) -> Self {
        let dfa = |regex: &Regex| LexemeDfa::new(&Special::without_end(regex), plan);
        let (opener, closer) = match &plan.grammar.tokens[token].definition {
            TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _) => {
                (vec![dfa(regex)], Vec::new())
            }
            TokenDefinition::Recursive(recursive) => (vec![dfa(&recursive.unrolled())], Vec::new()),
            TokenDefinition::Delimited(delimited) => {
                let opener = [Some(&delimited.before), delimited.tag.as_ref(), Some(&delimited.after)];
                let closer = delimited.closer.iter().map(|piece| {
                    if let CloserPart::Pattern(regex) = piece { Some(dfa(regex)) } else { None }
                });
                (opener.into_iter().flatten().map(dfa).collect(), closer.collect())
            }
            TokenDefinition::Synthetic | TokenDefinition::External(_) => Default::default(),
        };
        Self { plan, token, opener, closer }
    }

    /// A short and readable text that lexes as this token in `mode`, if one is found.
    pub fn plain(&self, mode: ModeId) -> Option<Vec<u8>> {
        let token = &self.plan.grammar.tokens[self.token];
        match (&token.definition, &token.literal) {
            (TokenDefinition::Synthetic, _) if self.plan.grammar.is_implied(self.token) => {
                Some(b"\n".to_vec())
            }
            (TokenDefinition::Synthetic, _) => Some(Vec::new()),
            // The interpreter reads external tokens as names or literals between spaces.
            (TokenDefinition::External(_), literal) => {
                let is_a_name = |text: &[u8]| {
                    self.plan.grammar.tokens.iter().any(|other| other.spelling.as_bytes() == text)
                };
                let bare = literal
                    .clone()
                    .filter(|text| !text.iter().any(u8::is_ascii_whitespace) && !is_a_name(text));
                Some(bare.unwrap_or_else(|| token.spelling.clone().into_bytes()))
            }
            (TokenDefinition::Pattern(_), Some(literal)) if self.lexes_as_token(literal, mode) => {
                Some(literal.clone())
            }
            _ => self.walk(mode, 0, None).or_else(|| {
                let mut random = Random(0);
                (0..WALKS).find_map(|walk| self.walk(mode, walk / 32, Some(&mut random)))
            }),
        }
    }

    /// A random text that lexes as this token in `mode`, if a few attempts find one.
    pub fn random(&self, mode: ModeId, random: &mut Random) -> Option<Vec<u8>> {
        (0..8)
            .filter(|_| !self.opener.is_empty())
            .find_map(|_| self.walk(mode, random.below(MAX_EXTRA_LETTERS + 1), Some(random)))
    }

    /// One attempt at a text. Each piece may be `extra` characters longer than its shortest text.
    fn walk(&self, mode: ModeId, extra: usize, mut random: Option<&mut Random>) -> Option<Vec<u8>> {
        let alphabet = self.plan.grammar.settings.alphabet;
        let mut piece =
            |dfa: &LexemeDfa| Some(encode(dfa.walk(extra, random.as_deref_mut(), alphabet)?, alphabet));
        let opener = self.opener.iter().map(&mut piece).collect::<Option<Vec<_>>>()?;
        let mut text = Some(opener.concat()).filter(|text| self.lexes_as_token(text, mode))?;
        if !self.closer.is_empty() {
            text.extend(b"text and so".iter().take(extra));
        }
        for part in &self.closer {
            text.extend(part.as_ref().map_or_else(|| Some(opener[1].clone()), &mut piece)?);
        }
        Some(text)
    }

    /// Whether the lexer reads all of `text` as this token, in at least one context.
    fn lexes_as_token(&self, text: &[u8], mode: ModeId) -> bool {
        let Some(lexer) = &self.plan.lexer else { return true };
        let Token { at_start, ref definition, .. } = self.plan.grammar.tokens[self.token];
        // The automaton knows nothing of a recursive token, so only reading the whole draft can tell.
        if matches!(definition, TokenDefinition::Recursive(_)) {
            return true;
        }
        (0..self.plan.contexts.len().max(1)).any(|context| {
            let start = lexer.start(mode, Context(context as u16), at_start);
            let end = text.iter().try_fold(start, |state, &byte| lexer.next(state, byte));
            end.is_some_and(|state| lexer.possible_tokens(state).any(|token| token == self.token))
        })
    }
}

/// The DFA of a pattern, with each state's distance to acceptance, so that a walk can end within a
/// given length. It starts in its first state, and has no states if the pattern exceeded a limit.
struct LexemeDfa {
    moves: IdVec<StateId, Vec<(Vec<LetterRange>, StateId)>>,
    distances: IdVec<StateId, usize>,
}

impl LexemeDfa {
    fn new(regex: &Regex, plan: &Plan) -> Self {
        let Ok(dfa) = Dfa::from_regex(regex, &plan.grammar.settings.limits) else {
            return Self { moves: IdVec::default(), distances: IdVec::default() };
        };
        let moves: IdVec<StateId, _> = dfa.states().map(|state| dfa.transitions(state)).collect();
        let mut sources = IdVec::filled(Vec::new(), dfa.state_count());
        moves.entries().for_each(|(from, moves)| moves.iter().for_each(|&(_, to)| sources[to].push(from)));
        let mut distances = IdVec::filled(usize::MAX, dfa.state_count());
        let mut queue: VecDeque<_> =
            dfa.states().filter(|&state| dfa.accept(state).is_some()).map(|state| (state, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state] == usize::MAX {
                distances[state] = distance;
                queue.extend(sources[state].iter().map(|&source| (source, distance + 1)));
            }
        }
        Self { moves, distances }
    }

    /// A word with at most `extra` letters more than the shortest word. Without `random`, each step
    /// takes the most readable letter.
    fn walk(&self, extra: usize, mut random: Option<&mut Random>, alphabet: Alphabet) -> Option<Vec<Letter>> {
        let mut state = self.distances.ids().next()?;
        let (length, mut word) = (self.distances[state].checked_add(extra + 1)? - 1, Vec::new());
        loop {
            let open = self.moves[state].iter().filter(|&&(_, to)| word.len() + self.distances[to] < length);
            let best = || {
                open.clone()
                    .map(|(set, to)| (most_readable(set), *to))
                    .min()
                    .map(|((_, letter), to)| (letter, to))
            };
            let step = match random.as_deref_mut() {
                None => best(),
                Some(random) => {
                    let weighed = open.clone().map(|(set, to)| {
                        (printable(set).map(|(count, _)| count).sum::<usize>().min(24), (set, *to))
                    });
                    match random.pick(weighed) {
                        Some((set, to)) => Some((any_letter(set, random, alphabet), to)),
                        // No transition reads printable ASCII. Other characters are added only where
                        // the word cannot end yet.
                        None if self.distances[state] == 0 => None,
                        None => best(),
                    }
                }
            };
            let Some((letter, to)) = step else { return Some(word) };
            word.push(letter);
            state = to;
        }
    }
}

/// The length and the first character of each run of printable ASCII in `set`.
fn printable(set: &[LetterRange]) -> impl Iterator<Item = (usize, Letter)> + Clone + '_ {
    let runs = set.iter().take_while(|range| range.first <= 0x7E).filter(|range| range.last >= 0x20);
    runs.map(|range| ((range.last.min(0x7E) - range.first.max(0x20) + 1) as usize, range.first.max(0x20)))
}

/// A random member of `set`: mostly printable ASCII, and occasionally a character of two, three or four
/// bytes in UTF-8.
fn any_letter(set: &[LetterRange], random: &mut Random, alphabet: Alphabet) -> Letter {
    let rare = ['é', 'ß', 'λ', 'я', '中', '🦀'].get(random.below(256)).map(|&letter| letter as Letter);
    let is_held = |&letter: &Letter| {
        alphabet == Alphabet::Chars && set.iter().any(|range| (range.first..=range.last).contains(&letter))
    };
    rare.filter(is_held).unwrap_or_else(|| match random.pick(printable(set).map(|run| (run.0, run))) {
        Some((count, first)) => first + random.below(count) as Letter,
        None => most_readable(set).1,
    })
}
