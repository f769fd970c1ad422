//! Writes a DFA as a pattern for Oniguruma, the engine of TextMate, whose first match is the longest.
//!
//! This is state elimination (Brzozowski and McCluskey 1963): removing the state `k` adds to each edge
//! from `p` to `q` the alternative "from `p` to `k`, around `k`'s loop, and on to `q`". One rule makes a
//! backtracking engine find the longest match: the new alternative goes *first*. A DFA has only one path for
//! an input. The old alternative never reaches `k` on that path and the new one does, so if both match, the
//! new one matches more.
//!
//! For `a|ab`, the state after `a` accepts. Removing the state after `ab` puts `b` before the empty
//! alternative, which gives `ab?`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use keller_generator::base::id::Id;
use keller_generator::limits::{Exceeded, Limit, Limits};
use keller_generator::theory::regular::{Dfa, Letter, LetterRange, StateId};

const LINE_FEED: Letter = '\n' as Letter;
const LAST_LETTER: Letter = char::MAX as Letter;
/// How many bytes of a pattern count as one symbol against [`Limit::PatternSize`].
const BYTES_PER_SYMBOL: usize = 10;

/// Where a pattern ends. No pattern goes past the end of a line.
#[derive(Clone, Copy)]
pub enum Ending {
    /// At the end of the token.
    Accepts,
    /// Before a line break inside the token, after which the DFA is in this state, or with `None` in any.
    BreaksInto(Option<StateId>),
}

/// The states in which a token that has come to the state `from` can be unfinished at the start of a line.
pub fn states_after_line_break(dfa: &Dfa, from: StateId) -> BTreeSet<StateId> {
    let (mut pending, mut reached) = (vec![from], BTreeSet::from([from]));
    while let Some(state) = pending.pop() {
        dfa.for_each_transition(state, |_, next| pending.extend(reached.insert(next).then_some(next)));
    }
    let after_break = reached.into_iter().filter_map(|state| dfa.next(state, LINE_FEED));
    after_break.filter(|&next| dfa.accept(next).is_none()).collect()
}

/// The pattern for the paths from the state `from` to `ending`, unless there is no such path. It can stand
/// in a sequence without brackets, and captures nothing.
pub fn write(dfa: &Dfa, from: StateId, ending: Ending, limits: &Limits) -> Result<Option<String>, Exceeded> {
    let (source, sink) = (dfa.state_count(), dfa.state_count() + 1);
    let mut graph =
        Graph { outgoing: vec![BTreeMap::new(); sink + 1], incoming: vec![BTreeSet::new(); sink + 1] };
    graph.add(source, from.index(), Pattern::empty());
    for state in dfa.states() {
        for (letters, next) in dfa.transitions(state) {
            class(&letters)
                .into_iter()
                .for_each(|class| graph.add(state.index(), next.index(), Pattern::atom(class)));
        }
        let after_break = dfa.next(state, LINE_FEED).map(|next| (next, dfa.accept(next).is_some()));
        match (ending, after_break) {
            (Ending::Accepts, _) if dfa.accept(state).is_some() => {
                graph.add(state.index(), sink, Pattern::empty())
            }
            (Ending::Accepts, Some((_, true))) => {
                graph.add(state.index(), sink, Pattern::atom("$".to_owned()))
            }
            (Ending::BreaksInto(wanted), Some((next, false)))
                if wanted.is_none_or(|wanted| wanted == next) =>
            {
                graph.add(state.index(), sink, Pattern::atom("(?=\\n)".to_owned()));
            }
            _ => {}
        }
    }
    // The state that adds the least text goes first. Its cost is checked again when its turn comes.
    let mut pending: BinaryHeap<_> = (0..source).map(|state| Reverse((graph.cost(state), state))).collect();
    while let Some(Reverse((known, state))) = pending.pop() {
        let cost = graph.cost(state);
        if cost > known {
            pending.push(Reverse((cost, state)));
        } else {
            limits.check(Limit::PatternSize, cost / BYTES_PER_SYMBOL)?;
            graph.eliminate(state);
        }
    }
    Ok(graph.outgoing[source].get(&sink).map(Pattern::in_sequence))
}

/// The pattern for one of `letters` other than a line feed, unless there is none.
pub fn class(letters: &[LetterRange]) -> Option<String> {
    // The class and its complement, with neither the line feed nor the surrogates, which are no characters.
    let usable = [(0, LINE_FEED - 1), (LINE_FEED + 1, 0xD7FF), (0xE000, LAST_LETTER)];
    let clip = |(first, last): (Letter, Letter)| usable.map(|(low, high)| (first.max(low), last.min(high)));
    let clipped = |ranges: Vec<_>| -> Vec<_> {
        ranges.into_iter().flat_map(clip).filter(|(first, last)| first <= last).collect()
    };
    let starts = [0].into_iter().chain(letters.iter().map(|range| range.last.saturating_add(1)));
    let gaps = starts.zip(letters.iter().map(|range| range.first).chain([LAST_LETTER + 1]));
    let outside =
        clipped(gaps.filter(|(start, end)| start < end).map(|(start, end)| (start, end - 1)).collect());
    let inside = clipped(letters.iter().map(|range| (range.first, range.last)).collect());

    let list = |ranges: &[(Letter, Letter)]| -> String {
        let spell = |&(first, last): &(Letter, Letter)| match last - first {
            0 => letter(first),
            1 => letter(first) + &letter(last),
            _ => format!("{}-{}", letter(first), letter(last)),
        };
        ranges.iter().map(spell).collect()
    };
    match inside[..] {
        [] => None,
        [(first, last)] if first == last => Some(letter(first)),
        _ => [format!("[{}]", list(&inside)), format!("[^\\n{}]", list(&outside))]
            .into_iter()
            .min_by_key(String::len),
    }
}

fn letter(letter: Letter) -> String {
    match char::from_u32(letter) {
        Some(c) if "\\^$.|?*+()[]{}-&".contains(c) => format!("\\{c}"),
        Some(c @ ' '..='~') => c.to_string(),
        _ => format!("\\x{{{letter:X}}}"),
    }
}

/// An automaton whose edges are patterns.
struct Graph {
    outgoing: Vec<BTreeMap<usize, Pattern>>,
    incoming: Vec<BTreeSet<usize>>,
}

impl Graph {
    /// Makes `pattern` the first alternative of the edge.
    fn add(&mut self, from: usize, to: usize, pattern: Pattern) {
        let old = self.outgoing[from].remove(&to);
        self.outgoing[from].insert(to, old.into_iter().fold(pattern, Pattern::or));
        self.incoming[to].insert(from);
    }

    /// The length of all the alternatives that eliminating `state` would write.
    fn cost(&self, state: usize) -> usize {
        let others = self.incoming[state].iter().filter(|&&other| other != state);
        let before: Vec<usize> = others.map(|&other| self.outgoing[other][&state].text.len()).collect();
        let (mut around, mut after, mut exits) = (0, 0, 0);
        for (&next, pattern) in &self.outgoing[state] {
            if next == state {
                around = pattern.text.len();
            } else {
                (after, exits) = (after + pattern.text.len(), exits + 1);
            }
        }
        before.iter().map(|length| (length + around) * exits + after).sum()
    }

    fn eliminate(&mut self, state: usize) {
        let mut exits = std::mem::take(&mut self.outgoing[state]);
        for &next in exits.keys() {
            self.incoming[next].remove(&state);
        }
        let around = exits.remove(&state).map_or(Pattern::empty(), |pattern| pattern.repeated('*'));
        for previous in std::mem::take(&mut self.incoming[state]) {
            let entry = self.outgoing[previous].remove(&state).expect("the two tables agree").then(&around);
            exits.iter().for_each(|(&next, exit)| self.add(previous, next, entry.then(exit)));
        }
    }
}

#[derive(Clone)]
struct Pattern {
    text: String,
    form: Form,
}

/// How tightly a pattern binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Choice,
    Sequence,
    /// One letter or class, which a quantifier can follow directly.
    Class,
}

impl Pattern {
    fn empty() -> Self {
        Self { text: String::new(), form: Form::Sequence }
    }

    fn atom(text: String) -> Self {
        // Oniguruma refuses a quantifier on an assertion.
        let is_assertion = text == "$" || text.starts_with("(?");
        Self { text, form: if is_assertion { Form::Sequence } else { Form::Class } }
    }

    fn in_sequence(&self) -> String {
        if self.form == Form::Choice { format!("(?:{})", self.text) } else { self.text.clone() }
    }

    fn then(&self, next: &Self) -> Self {
        match (self.text.is_empty(), next.text.is_empty()) {
            (true, _) => next.clone(),
            (_, true) => self.clone(),
            _ => Self { text: self.in_sequence() + &next.in_sequence(), form: Form::Sequence },
        }
    }

    fn or(self, fallback: Self) -> Self {
        if fallback.text.is_empty() {
            return self.repeated('?');
        }
        Self { text: format!("{}|{}", self.text, fallback.text), form: Form::Choice }
    }

    fn repeated(&self, quantifier: char) -> Self {
        let Self { text, form } = self;
        let text = if *form == Form::Class {
            format!("{text}{quantifier}")
        } else {
            format!("(?:{text}){quantifier}")
        };
        Self { text, form: Form::Sequence }
    }
}
