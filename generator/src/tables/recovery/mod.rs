//! The table from which error recovery learns the shortest way to finish a sentence.
//!
//! Each kernel item of a state is an *exit* from that state: supply the shortest word of the symbols
//! after the dot, and reduce. Recovery chains exits down the stack until it can accept. The right-hand
//! sides are stored once, each as a *run* of symbols that ends with 0, and an exit points into the
//! middle of a run.

mod restricted;

use std::collections::BTreeMap;

use keller_runtime::recovery::Endings;
use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol};
use crate::theory::lr::{Action, Automaton, Suffixes};

/// An exit's rule and the number of symbols that it pops. Exits that agree in both lead to the same
/// stack, so only the shortest of them is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reduction {
    rule: u32,
    popped: u32,
}

/// The exit that accepts. A kernel item has read a symbol, so no other exit pops nothing.
const ACCEPT: Reduction = Reduction { rule: 0, popped: 0 };

/// The symbols that an exit must supply. Shorter suffixes compare as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Suffix {
    /// The length of their shortest word.
    length: u32,
    /// The index of the first symbol in [`Runs::symbols`].
    start: u32,
}

/// The index of the run without symbols.
const EMPTY_RUN: u32 = 0;

/// For each state of `automaton`, the shortest ways to complete its kernel items.
pub fn endings(grammar: &Grammar, bnf: &Bnf, automaton: &Automaton) -> Endings {
    let cfg = &bnf.cfg;
    // Past the limit, endings ignore the tests as they do precedence, and recovery finds out which fail.
    if let Some(Ok(suffixes)) =
        bnf.restrictions(grammar).map(|it| Suffixes::new(cfg, &it, &grammar.settings.limits))
    {
        return restricted::endings(grammar, bnf, automaton, &suffixes);
    }
    let runs = Runs::new(cfg);
    let entry_rules: FxHashMap<_, _> = automaton.starts.iter().zip(&cfg.starts).collect();
    let (mut exit_starts, mut exits) = (vec![0], Vec::new());
    for (id, state) in automaton.states.entries() {
        let mut best = BTreeMap::new();
        // The augmented start items are in no kernel, so their exits are added here. A start state
        // accepts after a word of its entry rule, and the state after that rule accepts at once.
        if let Some(&&entry) = entry_rules.get(&id) {
            best.insert(ACCEPT, Suffix { length: 0, start: runs.shortest_run(entry) });
        } else if state.actions.iter().any(|&(_, action)| action == Action::Accept) {
            best.insert(ACCEPT, Suffix { length: 0, start: EMPTY_RUN });
        }
        for item in &state.kernel {
            debug_assert!(item.dot > 0, "a kernel item has read a symbol");
            let start = runs.starts[item.production] + item.dot;
            let suffix = Suffix { length: runs.lengths[start as usize], start };
            let rule = cfg.productions[item.production].left.index() as u32;
            let shortest = best.entry(Reduction { rule, popped: item.dot }).or_insert(suffix);
            *shortest = suffix.min(*shortest);
        }
        for (Reduction { rule, popped }, Suffix { length, start }) in best {
            exits.extend([rule, popped, start, length]);
        }
        exit_starts.push(exits.len() as u32);
    }
    Endings {
        exit_starts: exit_starts.into(),
        exits: exits.into(),
        symbols: runs.symbols.into(),
        ..Endings::new()
    }
}

/// The right-hand sides of all productions, end to end, after the empty run.
struct Runs {
    shortest: Shortest,
    /// For each production, the index at which its run starts.
    starts: IdVec<ProductionId, u32>,
    /// The encoded symbols, as [`Endings::symbols`] describes them.
    symbols: Vec<u32>,
    /// For each index of `symbols`, the length of the shortest word from there to the end of the run.
    lengths: Vec<u32>,
}

impl Runs {
    fn new(cfg: &Cfg) -> Self {
        let mut runs = Self {
            shortest: Shortest::new(cfg),
            starts: IdVec::default(),
            symbols: vec![0],
            lengths: vec![0],
        };
        // A rule is encoded by the start of a run, which may be a later run. So the starts come first.
        let mut next = runs.symbols.len() as u32;
        for production in &cfg.productions {
            runs.starts.push(next);
            next += production.right.len() as u32 + 1;
        }
        for production in &cfg.productions {
            runs.push(&production.right);
        }
        debug_assert_eq!(runs.symbols.len(), next as usize);
        runs
    }

    fn push(&mut self, right: &[Symbol]) {
        let start = self.symbols.len();
        for &symbol in right {
            self.symbols.push(match symbol {
                Symbol::Terminal(terminal) => terminal.index() as u32,
                Symbol::Rule(rule) => Endings::RULE + self.shortest_run(rule),
            });
        }
        self.symbols.push(0);
        self.lengths.resize(self.symbols.len(), 0);
        for (position, &symbol) in right.iter().enumerate().rev() {
            let length = self.shortest.length_of(&[symbol]).and_then(|length| length.try_into().ok());
            let index = start + position;
            self.lengths[index] = self.lengths[index + 1].saturating_add(length.unwrap_or(u32::MAX));
        }
    }

    /// The start of the run that derives the shortest word of `rule`. A nullable rule gets the empty run,
    /// which spares recovery from expanding its derivation.
    fn shortest_run(&self, rule: RuleId) -> u32 {
        match self.shortest.production(rule) {
            Some(production) if self.shortest.length(rule) != Some(0) => self.starts[production],
            _ => EMPTY_RUN,
        }
    }
}
