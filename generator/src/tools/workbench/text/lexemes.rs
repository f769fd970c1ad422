//! Texts for one token, from walks through its automaton.

use std::collections::VecDeque;

use keller_runtime::id::Context;

use super::{Random, encode, ranked};
use crate::analysis::plan::Plan;
use crate::base::id::IdVec;
use crate::front::grammar::{Alphabet, Closer, Definition, ModeId};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Letter, LetterRange, Regex, StateId};

/// How many walks are tried for a text that no other token takes.
const WALKS: usize = 400;

/// The most characters that a random text has beyond the fewest.
const SPARE: usize = 6;

pub struct Lexemes<'a> {
    plan: &'a Plan,
    token: TerminalId,
    /// What competes: the whole token, or the pieces of its opener. The second may be the tag.
    opener: Vec<Walker>,
    /// The pieces of a delimited token's closer, with `None` for the tag.
    closer: Vec<Option<Walker>>,
}

impl<'a> Lexemes<'a> {
    pub fn new(plan: &'a Plan, token: TerminalId) -> Self {
        let walker = |regex: &Regex| Walker::new(regex, plan);
        let (opener, closer) = match &plan.grammar.tokens[token].definition {
            Definition::Pattern(regex) | Definition::Scanned(regex, _) => (vec![walker(regex)], Vec::new()),
            Definition::Delimited(delimited) => {
                let opener = [Some(&delimited.before), delimited.tag.as_ref(), Some(&delimited.after)];
                let closer = delimited
                    .closer
                    .iter()
                    .map(|piece| if let Closer::Pattern(regex) = piece { Some(walker(regex)) } else { None });
                (opener.into_iter().flatten().map(walker).collect(), closer.collect())
            }
            Definition::Synthetic | Definition::External(_) => Default::default(),
        };
        Self { plan, token, opener, closer }
    }

    /// A short and readable text that is this token in `mode`, if one is found.
    pub fn plain(&self, mode: ModeId) -> Option<Vec<u8>> {
        let token = &self.plan.grammar.tokens[self.token];
        match (&token.definition, &token.literal) {
            (Definition::Synthetic, _) => Some(Vec::new()),
            // The interpreter reads the caller's tokens by their spellings.
            (Definition::External(_), literal) => {
                let is_a_name = |text: &[u8]| {
                    self.plan.grammar.tokens.iter().any(|other| other.spelling.as_bytes() == text)
                };
                let bare = literal
                    .clone()
                    .filter(|text| !text.iter().any(u8::is_ascii_whitespace) && !is_a_name(text));
                Some(bare.unwrap_or_else(|| token.spelling.clone().into_bytes()))
            }
            (Definition::Pattern(_), Some(literal)) if self.wins(literal, mode) => Some(literal.clone()),
            _ => self.walk(mode, 0, None).or_else(|| {
                let mut random = Random(0);
                (0..WALKS).find_map(|walk| self.walk(mode, walk / 32, Some(&mut random)))
            }),
        }
    }

    /// A random text that is this token in `mode`, if one is found soon.
    pub fn random(&self, mode: ModeId, random: &mut Random) -> Option<Vec<u8>> {
        (0..8)
            .filter(|_| !self.opener.is_empty())
            .find_map(|_| self.walk(mode, random.below(SPARE + 1), Some(random)))
    }

    fn walk(&self, mode: ModeId, spare: usize, mut random: Option<&mut Random>) -> Option<Vec<u8>> {
        let alphabet = self.plan.grammar.settings.alphabet;
        let mut piece =
            |walker: &Walker| Some(encode(walker.walk(spare, random.as_deref_mut(), alphabet)?, alphabet));
        let opener = self.opener.iter().map(&mut piece).collect::<Option<Vec<_>>>()?;
        let mut text = Some(opener.concat()).filter(|text| self.wins(text, mode))?;
        if !self.closer.is_empty() {
            text.extend(b"text and so".iter().take(spare));
        }
        for part in &self.closer {
            text.extend(part.as_ref().map_or_else(|| Some(opener[1].clone()), &mut piece)?);
        }
        Some(text)
    }

    /// Whether the lexer, in some context, makes this token of exactly `text`.
    fn wins(&self, text: &[u8], mode: ModeId) -> bool {
        let Some(lexer) = &self.plan.lexer else { return true };
        let at_start = self.plan.grammar.tokens[self.token].at_start;
        (0..self.plan.contexts.len().max(1)).any(|context| {
            let start = lexer.start(mode, Context(context as u16), at_start);
            let end = text.iter().try_fold(start, |state, &byte| lexer.next(state, byte));
            end.and_then(|state| lexer.accept(state)) == Some(self.token)
        })
    }
}

/// An automaton whose states know the way to acceptance. The first state starts.
struct Walker {
    moves: IdVec<StateId, Vec<(Vec<LetterRange>, StateId)>>,
    distances: IdVec<StateId, usize>,
}

impl Walker {
    fn new(regex: &Regex, plan: &Plan) -> Self {
        let Ok(dfa) = Dfa::from_regex(regex, &plan.grammar.settings.limits) else {
            return Self { moves: IdVec::default(), distances: IdVec::default() };
        };
        let moves: IdVec<StateId, _> = dfa.states().map(|state| dfa.moves(state)).collect();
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

    /// A word with up to `spare` letters more than the shortest. With no `random`, the most readable.
    fn walk(&self, spare: usize, mut random: Option<&mut Random>, alphabet: Alphabet) -> Option<Vec<Letter>> {
        let mut state = self.distances.ids().next()?;
        let (length, mut word) = (self.distances[state].checked_add(spare + 1)? - 1, Vec::new());
        loop {
            let open = self.moves[state].iter().filter(|&&(_, to)| word.len() + self.distances[to] < length);
            let best = || {
                open.clone().map(|(set, to)| (ranked(set), *to)).min().map(|((_, letter), to)| (letter, to))
            };
            let step = match random.as_deref_mut() {
                None => best(),
                Some(random) => {
                    let weighed = open.clone().map(|(set, to)| {
                        (printable(set).map(|(count, _)| count).sum::<usize>().min(24), (set, *to))
                    });
                    match random.pick(weighed) {
                        Some((set, to)) => Some((any_letter(set, random, alphabet), to)),
                        // Only control characters are left, which we add only where we must.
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

/// The runs of printable ASCII in a set: the size and the first of each.
fn printable(set: &[LetterRange]) -> impl Iterator<Item = (usize, Letter)> + Clone + '_ {
    let runs = set.iter().take_while(|range| range.first <= 0x7E).filter(|range| range.last >= 0x20);
    runs.map(|range| ((range.last.min(0x7E) - range.first.max(0x20) + 1) as usize, range.first.max(0x20)))
}

/// Mostly printable ASCII, and now and then a letter of two, three or four bytes.
fn any_letter(set: &[LetterRange], random: &mut Random, alphabet: Alphabet) -> Letter {
    let rare = ['é', 'ß', 'λ', 'я', '中', '🦀'].get(random.below(256)).map(|&letter| letter as Letter);
    let is_held = |&letter: &Letter| {
        alphabet == Alphabet::Chars && set.iter().any(|range| (range.first..=range.last).contains(&letter))
    };
    rare.filter(is_held).unwrap_or_else(|| match random.pick(printable(set).map(|run| (run.0, run))) {
        Some((count, first)) => first + random.below(count) as Letter,
        None => ranked(set).1,
    })
}
