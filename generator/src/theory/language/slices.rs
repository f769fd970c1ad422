//! The words of a grammar, one length after another, as [diagrams](super::diagram).
//!
//! The words of length `n` of `A = B C` are, for each `i`, those of length `i` of `B` and then those
//! of length `n - i` of `C`. A rule is worked out only to the length that leaves room for its
//! shortest context, so what lies deep in a grammar costs little.

pub use super::diagram::{Diagrams, Operation, Set};

use super::contexts::Contexts;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::normal::{Form, Pass};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};

pub struct Slices {
    /// Reduced and binarised, which keeps every word's number of trees.
    cfg: Cfg,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    shortest: Shortest,
    contexts: Contexts,
    /// Rules that derive one another alone, and so have the same words, with the length of their
    /// context. Each group comes after those that it needs.
    order: Vec<(usize, Vec<RuleId>)>,
    /// For each rule, the lengths at which it has words so far, ascending.
    sets: IdVec<RuleId, Vec<(usize, Set)>>,
    /// The length of the next slice.
    length: usize,
    longest: Option<usize>,
}

impl Slices {
    /// Of the first start rule.
    pub fn new(cfg: &Cfg, limits: &Limits) -> Result<Self, Exceeded> {
        let mut form = Form::new(Cfg { starts: vec![cfg.starts[0]], ..cfg.clone() });
        for pass in [Pass::DropNonGenerating, Pass::DropUnreachable, Pass::Binarise] {
            form.apply(pass, limits)?;
        }
        let cfg = form.cfg;
        let shortest = Shortest::new(&cfg);
        let contexts = Contexts::new(&cfg, &shortest, cfg.starts[0]);
        let groups = analysis::cycles(&cfg).members.into_iter();
        let mut order: Vec<_> =
            groups.filter_map(|rules| Some((contexts.length(rules[0])?, rules))).collect();
        order.sort_by_key(|&(context, _)| std::cmp::Reverse(context));
        let (by_rule, sets) = (cfg.productions_by_rule(), IdVec::filled(Vec::new(), cfg.rule_count));
        Ok(Self {
            longest: longest(&cfg, &by_rule),
            cfg,
            by_rule,
            shortest,
            contexts,
            order,
            sets,
            length: 0,
        })
    }

    /// Whether the slices so far hold every word.
    pub fn is_exhausted(&self) -> bool {
        self.longest.is_some_and(|longest| longest < self.length)
    }

    /// The words of the next length, from 0 upwards.
    pub fn next(&mut self, diagrams: &mut Diagrams) -> Result<Set, Exceeded> {
        let first = self.order.partition_point(|&(context, _)| context > self.length);
        for (context, rules) in &self.order[first..] {
            let length = self.length - context;
            let mut all = Set::NOTHING;
            for &rule in rules {
                for set in self.readings(rule, length, diagrams)? {
                    all = diagrams.apply(Operation::Union, all, set)?;
                }
            }
            if all != Set::NOTHING {
                rules.iter().for_each(|&rule| self.sets[rule].push((length, all)));
            }
        }
        self.length += 1;
        Ok(self.set(self.cfg.starts[0], self.length - 1))
    }

    /// The words of the last slice in which, in a shortest context, some rule reads one stretch in
    /// two ways. The first slice that has an ambiguous word has one of these.
    pub fn ambiguous(&self, diagrams: &mut Diagrams) -> Result<Set, Exceeded> {
        let mut found = Set::NOTHING;
        for (context, rules) in self.order.iter().filter(|&&(context, _)| context < self.length) {
            for &rule in rules {
                let (mut once, mut twice) = (Set::NOTHING, Set::NOTHING);
                for set in self.readings(rule, self.length - 1 - context, diagrams)? {
                    let again = diagrams.apply(Operation::Intersection, once, set)?;
                    twice = diagrams.apply(Operation::Union, twice, again)?;
                    once = diagrams.apply(Operation::Union, once, set)?;
                }
                if twice != Set::NOTHING {
                    let (before, after) = self.contexts.around(&self.cfg, rule);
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

    /// The words of `length` letters of each production of `rule`, for each way to split them.
    fn readings(&self, rule: RuleId, length: usize, diagrams: &mut Diagrams) -> Result<Vec<Set>, Exceeded> {
        let mut readings = Vec::new();
        diagrams.spend(1 + self.by_rule[rule].len())?;
        for &id in &self.by_rule[rule] {
            match self.cfg.productions[id].right[..] {
                [] if length == 0 => readings.push(Set::EMPTY_WORD),
                [only] => readings.push(self.set_of(only, length, diagrams)),
                [Symbol::Rule(first), second @ Symbol::Rule(_)] => {
                    diagrams.spend(self.sets[first].len())?;
                    for &(split, head) in self.sets[first].iter().take_while(|&&(split, _)| split <= length) {
                        let tail = self.set_of(second, length - split, diagrams);
                        readings.push(diagrams.apply(Operation::Concat, head, tail)?);
                    }
                }
                [first, second] if length > 0 => {
                    let split = if matches!(first, Symbol::Terminal(_)) { 1 } else { length - 1 };
                    let head = self.set_of(first, split, diagrams);
                    let tail = self.set_of(second, length - split, diagrams);
                    readings.push(diagrams.apply(Operation::Concat, head, tail)?);
                }
                _ => {}
            }
        }
        readings.retain(|&set| set != Set::NOTHING);
        Ok(readings)
    }

    fn set_of(&self, symbol: Symbol, length: usize, diagrams: &mut Diagrams) -> Set {
        match symbol {
            Symbol::Terminal(terminal) if length == 1 => diagrams.letters([terminal]),
            Symbol::Terminal(_) => Set::NOTHING,
            Symbol::Rule(rule) => self.set(rule, length),
        }
    }

    fn set(&self, rule: RuleId, length: usize) -> Set {
        let sets = &self.sets[rule];
        sets.binary_search_by_key(&length, |&(length, _)| length).map_or(Set::NOTHING, |place| sets[place].1)
    }

    fn shortest_set(&self, symbols: &[Symbol], diagrams: &mut Diagrams) -> Result<Set, Exceeded> {
        let word: Vec<TerminalId> = self.shortest.word(&self.cfg, symbols, usize::MAX).expect("reduced");
        word.into_iter().rev().try_fold(Set::EMPTY_WORD, |rest, letter| {
            let first = diagrams.letters([letter]);
            diagrams.apply(Operation::Concat, first, rest)
        })
    }
}

/// The length of the longest word of a reduced grammar, if there is a bound.
fn longest(cfg: &Cfg, by_rule: &IdVec<RuleId, Vec<ProductionId>>) -> Option<usize> {
    if !analysis::is_finite(cfg) {
        return None;
    }
    // Recursion adds no letter here, so all the rules of a group have the same longest word.
    let mut longest = IdVec::filled(0usize, cfg.rule_count);
    for rules in &analysis::groups(cfg).members {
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
