//! The table from which recovery learns how to end a sentence.

use std::collections::BTreeMap;

use keller_runtime::recovery::Endings;
use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::front::grammar::Bnf;
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{ProductionId, RuleId, Symbol};
use crate::theory::lr::{Action, Automaton};

/// For each state of `automaton`, the shortest ways to complete its items.
pub fn endings(bnf: &Bnf, automaton: &Automaton) -> Endings {
    let cfg = &bnf.cfg;
    let shortest = Shortest::new(cfg);
    // The empty run comes first, and serves every rule whose shortest word is empty.
    let mut next = 1;
    let mut runs = IdVec::<ProductionId, u32>::default();
    for production in &cfg.productions {
        runs.push(next);
        next += production.right.len() as u32 + 1;
    }
    let run_of = |rule: RuleId| shortest.production(rule).filter(|_| shortest.length(rule) != Some(0));
    let run_of = |rule| run_of(rule).map_or(0, |production| runs[production]);

    // Beside each symbol, the length of the shortest word from there to the end of its run.
    let (mut symbols, mut lengths) = (vec![0], vec![0u32]);
    for production in &cfg.productions {
        symbols.extend(production.right.iter().map(|&symbol| match symbol {
            Symbol::Terminal(terminal) => terminal.index() as u32,
            Symbol::Rule(rule) => Endings::RULE + run_of(rule),
        }));
        symbols.push(0);
        let start = lengths.len();
        lengths.resize(symbols.len(), 0);
        for (at, symbol) in production.right.iter().enumerate().rev() {
            let length = shortest.length_of(std::slice::from_ref(symbol)).and_then(|n| n.try_into().ok());
            lengths[start + at] = lengths[start + at + 1].saturating_add(length.unwrap_or(u32::MAX));
        }
    }

    let entries: FxHashMap<_, _> = automaton.starts.iter().zip(&cfg.starts).collect();
    let (mut exit_starts, mut exits) = (vec![0], Vec::new());
    for (id, state) in automaton.states.entries() {
        let mut best = BTreeMap::new();
        if let Some(&&entry) = entries.get(&id) {
            best.insert((0, 0), (0, run_of(entry)));
        } else if state.actions.iter().any(|&(_, action)| action == Action::Accept) {
            best.insert((0, 0), (0, 0));
        }
        for item in &state.kernel {
            let run = runs[item.production] + item.dot;
            let exit = (lengths[run as usize], run);
            let key = (cfg.productions[item.production].left.index() as u32, item.dot);
            best.entry(key).and_modify(|best| *best = exit.min(*best)).or_insert(exit);
        }
        exits.extend(best.into_iter().flat_map(|((rule, read), (length, run))| [rule, read, run, length]));
        exit_starts.push(exits.len() as u32);
    }
    Endings { exit_starts: exit_starts.into(), exits: exits.into(), symbols: symbols.into() }
}
