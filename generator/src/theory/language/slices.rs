//! Computes the *slices* of a grammar's language: its words of length 0, 1, 2 and so on, each set as a
//! [decision diagram](super::diagram).
//!
//! This is dynamic programming over rules and lengths. For `A = B C`, the words of length `n` are the
//! union, over all `i`, of the words of `B` of length `i` followed by the words of `C` of length
//! `n - i`.
//!
//! A rule whose shortest surroundings have `c` letters contributes at most `n - c` letters to a word of
//! length `n`. So for slice `n` the rule is computed only at length `n - c`, and rules that lie deep in
//! a grammar cost little. With `S = "(" A ")"`, slice 5 needs `A` at length 3.

pub use super::diagram::{Diagrams, Operation, WordSet};

use super::surroundings::Surroundings;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::normal::{Form, Pass};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};

/// Yields the slices of a language in order of length.
pub struct Slices {
    /// The grammar, reduced and binarised. Both passes keep every word's number of trees.
    cfg: Cfg,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    shortest: Shortest,
    surroundings: Surroundings,
    /// The order of evaluation within a slice. Each component comes after the components whose newest
    /// sets it needs: longer surroundings first, and otherwise in topological order.
    order: Vec<Component>,
    /// For each rule, its non-empty sets so far, each with its length, in ascending order.
    sets: IdVec<RuleId, Vec<(usize, WordSet)>>,
    /// The length of the next slice.
    length: usize,
    /// The length of the longest word, if the language is finite.
    longest: Option<usize>,
}

/// Rules that derive one another without adding a letter, and so have the same words.
struct Component {
    rules: Vec<RuleId>,
    /// The number of letters in the shortest surroundings of the rules.
    margin: usize,
}

impl Slices {
    /// Prepares the slices of the first start rule.
    pub fn new(cfg: &Cfg, limits: &Limits) -> Result<Self, Exceeded> {
        let mut form = Form::new(Cfg { starts: vec![cfg.starts[0]], ..cfg.clone() });
        for pass in [Pass::DropNonGenerating, Pass::DropUnreachable, Pass::Binarise] {
            form.apply(pass, limits)?;
        }
        let cfg = form.cfg;
        let shortest = Shortest::new(&cfg);
        let surroundings = Surroundings::new(&cfg, &shortest, cfg.starts[0]);
        let components = analysis::cycles(&cfg).members.into_iter();
        let mut order: Vec<_> = components
            .filter_map(|rules| Some(Component { margin: surroundings.length(rules[0])?, rules }))
            .collect();
        order.sort_by_key(|component| std::cmp::Reverse(component.margin));
        let (by_rule, sets) = (cfg.productions_by_rule(), IdVec::filled(Vec::new(), cfg.rule_count));
        Ok(Self {
            longest: longest(&cfg, &by_rule),
            cfg,
            by_rule,
            shortest,
            surroundings,
            order,
            sets,
            length: 0,
        })
    }

    /// Whether the slices so far hold every word.
    pub fn is_exhausted(&self) -> bool {
        self.longest.is_some_and(|longest| longest < self.length)
    }

    /// The next slice. The first call gives the words of length 0.
    pub fn next(&mut self, diagrams: &mut Diagrams) -> Result<WordSet, Exceeded> {
        let first = self.order.partition_point(|component| component.margin > self.length);
        for Component { rules, margin } in &self.order[first..] {
            let length = self.length - margin;
            let mut all = WordSet::NOTHING;
            for &rule in rules {
                for set in self.derivations(rule, length, diagrams)? {
                    all = diagrams.apply(Operation::Union, all, set)?;
                }
            }
            if all != WordSet::NOTHING {
                rules.iter().for_each(|&rule| self.sets[rule].push((length, all)));
            }
        }
        self.length += 1;
        Ok(self.set(self.cfg.starts[0], self.length - 1))
    }

    /// Ambiguous words of the latest slice: those in which a rule, in its shortest surroundings, has
    /// two derivations that differ in their top production or in its split point.
    ///
    /// This set can miss ambiguous words, but it is not empty for the first slice that has any. Two
    /// trees of a word differ at some node, and giving that node its shortest surroundings cannot
    /// lengthen the word.
    pub fn ambiguous(&self, diagrams: &mut Diagrams) -> Result<WordSet, Exceeded> {
        let mut found = WordSet::NOTHING;
        for Component { rules, margin } in
            self.order.iter().filter(|component| component.margin < self.length)
        {
            for &rule in rules {
                let (mut once, mut twice) = (WordSet::NOTHING, WordSet::NOTHING);
                for set in self.derivations(rule, self.length - 1 - margin, diagrams)? {
                    let overlap = diagrams.apply(Operation::Intersection, once, set)?;
                    twice = diagrams.apply(Operation::Union, twice, overlap)?;
                    once = diagrams.apply(Operation::Union, once, set)?;
                }
                if twice != WordSet::NOTHING {
                    let (before, after) = self.surroundings.around(&self.cfg, rule);
                    let [before, after] =
                        [before, after].map(|symbols| self.shortest_set(&symbols, diagrams));
                    let rest = diagrams.apply(Operation::Concat, twice, after?)?;
                    let whole = diagrams.apply(Operation::Concat, before?, rest)?;
                    found = diagrams.apply(Operation::Union, found, whole)?;
                }
            }
        }
        Ok(found)
    }

    /// The words of `rule` with `length` letters, as one set for each production and each point at
    /// which the word can be split between the production's two symbols. Empty sets are left out.
    fn derivations(
        &self,
        rule: RuleId,
        length: usize,
        diagrams: &mut Diagrams,
    ) -> Result<Vec<WordSet>, Exceeded> {
        let mut derivations = Vec::new();
        diagrams.spend(1 + self.by_rule[rule].len())?;
        for &id in &self.by_rule[rule] {
            match self.cfg.productions[id].right[..] {
                [] if length == 0 => derivations.push(WordSet::EMPTY_WORD),
                [only] => derivations.push(self.set_of(only, length, diagrams)),
                [Symbol::Rule(first), second @ Symbol::Rule(_)] => {
                    diagrams.spend(self.sets[first].len())?;
                    for &(split, head) in self.sets[first].iter().take_while(|&&(split, _)| split <= length) {
                        let tail = self.set_of(second, length - split, diagrams);
                        derivations.push(diagrams.apply(Operation::Concat, head, tail)?);
                    }
                }
                [first, second] if length > 0 => {
                    let split = if matches!(first, Symbol::Terminal(_)) { 1 } else { length - 1 };
                    let head = self.set_of(first, split, diagrams);
                    let tail = self.set_of(second, length - split, diagrams);
                    derivations.push(diagrams.apply(Operation::Concat, head, tail)?);
                }
                _ => {}
            }
        }
        derivations.retain(|&set| set != WordSet::NOTHING);
        Ok(derivations)
    }

    /// The words of `symbol` with `length` letters, as far as they have been computed.
    fn set_of(&self, symbol: Symbol, length: usize, diagrams: &mut Diagrams) -> WordSet {
        match symbol {
            Symbol::Terminal(terminal) if length == 1 => diagrams.letters([terminal]),
            Symbol::Terminal(_) => WordSet::NOTHING,
            Symbol::Rule(rule) => self.set(rule, length),
        }
    }

    fn set(&self, rule: RuleId, length: usize) -> WordSet {
        let sets = &self.sets[rule];
        sets.binary_search_by_key(&length, |&(length, _)| length)
            .map_or(WordSet::NOTHING, |index| sets[index].1)
    }

    /// The set that holds just one shortest word of `symbols`.
    fn shortest_set(&self, symbols: &[Symbol], diagrams: &mut Diagrams) -> Result<WordSet, Exceeded> {
        let word: Vec<TerminalId> =
            self.shortest.word(&self.cfg, symbols, usize::MAX).expect("the grammar is reduced");
        word.into_iter().rev().try_fold(WordSet::EMPTY_WORD, |rest, letter| {
            let first = diagrams.letters([letter]);
            diagrams.apply(Operation::Concat, first, rest)
        })
    }
}

/// The length of the longest word of a reduced grammar, or `None` if its language is infinite.
fn longest(cfg: &Cfg, by_rule: &IdVec<RuleId, Vec<ProductionId>>) -> Option<usize> {
    if !analysis::is_finite(cfg) {
        return None;
    }
    // In a finite language recursion adds no letter, so all the rules of a component have the same
    // longest length.
    let mut longest = IdVec::filled(0usize, cfg.rule_count);
    for rules in &analysis::components(cfg).members {
        let lengths = rules.iter().flat_map(|&rule| &by_rule[rule]).map(|&id| {
            cfg.productions[id].right.iter().fold(0usize, |sum, &symbol| match symbol {
                Symbol::Terminal(_) => sum.saturating_add(1),
                Symbol::Rule(rule) => sum.saturating_add(longest[rule]),
            })
        });
        let length = lengths.max().unwrap_or(0);
        rules.iter().for_each(|&rule| longest[rule] = length);
    }
    Some(longest[cfg.starts[0]])
}
