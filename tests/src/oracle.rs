//! Slow, obvious answers about a word and a grammar, which the engines are compared with.
//!
//! Nothing here is shared with the generator. Every function works on any [`Cfg`], useless rules
//! and cycles included, and on words of up to 127 letters.

use std::collections::BTreeMap;
use std::fmt;

use keller_generator::base::id::{Id, IdVec};
use keller_generator::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};
use num_bigint::BigUint;

/// A number of trees. It prints as `keller parse --format count` does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// So many; zero for a rejected word.
    Finite(BigUint),
    /// A tree of the word can be pumped through a cycle.
    Infinite,
}

/// One tree of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// The letter at this place of the word.
    Letter(usize),
    /// A production and a tree for each of its symbols.
    Node(ProductionId, Vec<Derivation>),
}

/// Whether `start` derives `word`.
pub fn accepts(cfg: &Cfg, start: RuleId, word: &[TerminalId]) -> bool {
    Spans::new(cfg, word).derives(&[Symbol::Rule(start)], 0, word.len())
}

/// The number of trees that `start` has for `word`.
pub fn count(cfg: &Cfg, start: RuleId, word: &[TerminalId]) -> Count {
    let spans = Spans::new(cfg, word);
    let count = spans.count(&[Symbol::Rule(start)], 0, word.len(), &mut BTreeMap::new());
    count.map_or(Count::Infinite, Count::Finite)
}

/// Every tree of `word`, of which there must be few: the earlier production first, then symbol by
/// symbol from the left, the longer stretch first and within it the earlier tree.
pub fn trees(cfg: &Cfg, start: RuleId, word: &[TerminalId]) -> Vec<Derivation> {
    assert_ne!(count(cfg, start, word), Count::Infinite);
    Spans::new(cfg, word).trees(&[Symbol::Rule(start)], 0, word.len()).into_iter().flatten().collect()
}

/// Whether some word of `start` begins with `prefix`.
pub fn is_viable(cfg: &Cfg, start: RuleId, prefix: &[TerminalId]) -> bool {
    Spans::with_open_end(cfg, prefix, true).derives(&[Symbol::Rule(start)], 0, prefix.len())
}

/// The length of the longest viable prefix of `word`: the place of the letter that is rejected.
pub fn viable_length(cfg: &Cfg, start: RuleId, word: &[TerminalId]) -> usize {
    (1..=word.len()).take_while(|&length| is_viable(cfg, start, &word[..length])).count()
}

/// The letters with which some word goes on after `prefix`, in ascending order. Whether the word
/// may end there is for [`accepts`] to say.
pub fn expected(cfg: &Cfg, start: RuleId, prefix: &[TerminalId]) -> Vec<TerminalId> {
    let goes_on = |&letter: &TerminalId| is_viable(cfg, start, &[prefix, &[letter]].concat());
    TerminalId::all(cfg.terminal_count).filter(goes_on).collect()
}

/// Every word over `alphabet` of at most `max_length` letters, shortest first.
pub fn words<T: Clone>(alphabet: &[T], max_length: usize) -> Vec<Vec<T>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < max_length).cloned() {
        words.extend(alphabet.iter().map(|letter| [&word[..], std::slice::from_ref(letter)].concat()));
        next += 1;
    }
    words
}

/// A set of places in the word, one bit each.
type Places = u128;

/// The counts found so far; `None` while one is being found, so meeting that is a cycle.
type Counts = BTreeMap<(RuleId, usize, usize), Option<BigUint>>;

/// Which rule derives which stretch of a word.
struct Spans<'a> {
    cfg: &'a Cfg,
    word: &'a [TerminalId],
    /// Whether any letters may follow the word, all of them standing at its last place.
    open_end: bool,
    /// For each rule and start, the ends.
    ends: IdVec<RuleId, Vec<Places>>,
}

impl<'a> Spans<'a> {
    fn new(cfg: &'a Cfg, word: &'a [TerminalId]) -> Self {
        Self::with_open_end(cfg, word, false)
    }

    fn with_open_end(cfg: &'a Cfg, word: &'a [TerminalId], open_end: bool) -> Self {
        assert!(word.len() < Places::BITS as usize, "the word is too long for the oracle");
        let ends = IdVec::filled(vec![0; word.len() + 1], cfg.rule_count);
        let mut spans = Self { cfg, word, open_end, ends };
        for start in (0..=word.len()).rev() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for production in &cfg.productions {
                    let found = spans.ends_of(&production.right, start);
                    let known = &mut spans.ends[production.left][start];
                    changed |= found & !*known != 0;
                    *known |= found;
                }
            }
        }
        spans
    }

    fn ends_of(&self, symbols: &[Symbol], start: usize) -> Places {
        let mut places: Places = 1 << start;
        for &symbol in symbols {
            let mut starts = std::mem::take(&mut places);
            while starts != 0 {
                let at = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                places |= match symbol {
                    Symbol::Rule(rule) => self.ends[rule][at],
                    Symbol::Terminal(_) if at == self.word.len() => Places::from(self.open_end) << at,
                    Symbol::Terminal(letter) => Places::from(self.word[at] == letter) << (at + 1),
                };
            }
        }
        places
    }

    fn derives(&self, symbols: &[Symbol], start: usize, end: usize) -> bool {
        self.ends_of(symbols, start) >> end & 1 == 1
    }

    /// Where the first of `symbols` can end when together they cover `start..end`, latest first.
    fn splits(&self, symbols: &[Symbol], start: usize, end: usize) -> Vec<usize> {
        let (first, rest) = symbols.split_at(1);
        (start..=end)
            .rev()
            .filter(|&at| self.derives(first, start, at) && self.derives(rest, at, end))
            .collect()
    }

    /// `None` is infinite. Only stretches that stand in a tree are visited, so any cycle counts.
    fn count(&self, symbols: &[Symbol], start: usize, end: usize, known: &mut Counts) -> Option<BigUint> {
        let Some((&first, rest)) = symbols.split_first() else { return Some(u8::from(start == end).into()) };
        let mut total = BigUint::ZERO;
        for at in self.splits(symbols, start, end) {
            let of_rest = self.count(rest, at, end, known)?;
            total += match first {
                Symbol::Terminal(_) => of_rest,
                Symbol::Rule(rule) => self.count_rule(rule, start, at, known)? * of_rest,
            };
        }
        Some(total)
    }

    fn count_rule(&self, rule: RuleId, start: usize, end: usize, known: &mut Counts) -> Option<BigUint> {
        if let Some(count) = known.get(&(rule, start, end)) {
            return count.clone();
        }
        known.insert((rule, start, end), None);
        let mut total = BigUint::ZERO;
        for production in self.cfg.productions.iter().filter(|production| production.left == rule) {
            total += self.count(&production.right, start, end, known)?;
        }
        known.insert((rule, start, end), Some(total.clone()));
        Some(total)
    }

    /// Every way to give each of `symbols` a tree.
    fn trees(&self, symbols: &[Symbol], start: usize, end: usize) -> Vec<Vec<Derivation>> {
        let Some((&first, rest)) = symbols.split_first() else {
            return vec![Vec::new(); usize::from(start == end)];
        };
        let mut found = Vec::new();
        for at in self.splits(symbols, start, end) {
            let tails = self.trees(rest, at, end);
            for head in self.trees_of(first, start, at) {
                found.extend(tails.iter().map(|tail| [std::slice::from_ref(&head), tail].concat()));
            }
        }
        found
    }

    fn trees_of(&self, symbol: Symbol, start: usize, end: usize) -> Vec<Derivation> {
        let Symbol::Rule(rule) = symbol else { return vec![Derivation::Letter(start)] };
        let productions = self.cfg.productions.entries().filter(|(_, production)| production.left == rule);
        productions
            .flat_map(|(id, production)| {
                self.trees(&production.right, start, end)
                    .into_iter()
                    .map(move |parts| Derivation::Node(id, parts))
            })
            .collect()
    }
}

impl Count {
    /// Whether the word is rejected.
    pub fn is_zero(&self) -> bool {
        *self == Count::from(0)
    }

    /// Whether the word has two trees or more.
    pub fn is_ambiguous(&self) -> bool {
        !self.is_zero() && *self != Count::from(1)
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Count::Finite(count.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(f),
            Count::Infinite => f.write_str("infinite"),
        }
    }
}
