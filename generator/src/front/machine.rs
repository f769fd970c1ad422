//! The rules that stand for an `automaton { }` or `pushdown { }` block.
//!
//! A finite automaton has a rule for each state, and a pushdown automaton one for each useful
//! triple. Either way a tree is a run, and a deterministic machine's grammar is LR(1).

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Lint;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::Machine;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol};
use crate::theory::pushdown::{Acceptance, Exit, Move, Pda, StackSymbol, StateId, Triple};

/// The warnings that do not apply to a machine. Choices, loops of empty moves, dead states and
/// moves that never apply are all part of an ordinary automaton.
pub const ALLOWED: [Lint; 4] = [Lint::Conflict, Lint::Cycle, Lint::UselessRule, Lint::UnusedToken];

/// A grammar with the machine's language and one start rule, and a distinct name for each rule.
pub fn rules(
    machine: &Machine,
    terminal_count: usize,
    limits: &Limits,
) -> Result<(Cfg, IdVec<RuleId, String>), Exceeded> {
    let (cfg, mut names): (Cfg, Vec<String>) = match pushdown(machine, terminal_count) {
        Some(pda) => {
            let triples = pda.to_grammar(limits)?;
            (triples.cfg, triples.rules.iter().map(|triple| triple_name(machine, triple.as_ref())).collect())
        }
        None => {
            let states = machine.states.iter().map(|name| name.text.clone());
            (right_linear(machine, terminal_count), states.collect())
        }
    };
    names.resize(cfg.rule_count, "S".to_owned());
    let mut distinct = Distinct::default();
    Ok((cfg, names.iter().map(|name| distinct.claim(name)).collect()))
}

/// The pushdown automaton, unless the machine is a finite one. Everything keeps its number.
pub fn pushdown(machine: &Machine, terminal_count: usize) -> Option<Pda> {
    let bottom = machine.bottom?;
    let moves = machine.moves.iter().map(|step| Move {
        from: StateId::new(step.from),
        input: step.input,
        top: StackSymbol::new(step.top.unwrap_or(bottom)),
        to: StateId::new(step.to),
        push: step.push.iter().map(|&symbol| StackSymbol::new(symbol)).collect(),
    });
    let mut finals = IdVec::filled(false, machine.states.len());
    machine.finals.iter().for_each(|&state| finals[StateId::new(state)] = true);
    Some(Pda {
        terminal_count,
        state_count: machine.states.len(),
        symbol_count: machine.stack_symbols.len(),
        start: StateId::new(machine.starts[0]),
        bottom: StackSymbol::new(bottom),
        acceptance: match machine.accepts_empty_stack {
            true => Acceptance::EmptyStack,
            false => Acceptance::FinalState(finals),
        },
        moves: moves.collect(),
    })
}

/// Rule `i` is state `i` and production `i` is move `i`. Several start states get one more rule.
fn right_linear(machine: &Machine, terminal_count: usize) -> Cfg {
    let symbol = |state: usize| Symbol::Rule(RuleId::new(state));
    let production = |left: usize, right| Production { left: RuleId::new(left), right };
    let moves = machine.moves.iter().map(|step| {
        production(step.from, step.input.map(Symbol::Terminal).into_iter().chain([symbol(step.to)]).collect())
    });
    let finals = machine.finals.iter().map(|&state| production(state, Vec::new()));
    let mut productions: IdVec<_, _> = moves.chain(finals).collect();
    let (mut rule_count, mut start) = (machine.states.len(), machine.starts[0]);
    if machine.starts.len() > 1 {
        (start, rule_count) = (rule_count, rule_count + 1);
        for &state in &machine.starts {
            productions.push(production(start, vec![symbol(state)]));
        }
    }
    Cfg { terminal_count, rule_count, productions, starts: vec![RuleId::new(start)] }
}

/// `[p X q]` is `p_X_q`.
fn triple_name(machine: &Machine, triple: Option<&Triple>) -> String {
    let Some(triple) = triple else { return "S".to_owned() };
    let exit = match triple.exit {
        Exit::Pop(state) => &machine.states[state.index()].text,
        Exit::Accept => "accept",
    };
    let (from, top) = (&machine.states[triple.from.index()], &machine.stack_symbols[triple.top.index()]);
    format!("{}_{}{}_{exit}", from.text, top.text, if triple.depth > 1 { "_etc" } else { "" })
}

/// Hands out distinct names that the notation reads as identifiers.
#[derive(Clone, Default)]
pub(crate) struct Distinct {
    /// For each name that is taken, the last number that was tried after it.
    taken: FxHashMap<String, usize>,
}

impl Distinct {
    /// `wanted`, or else `wanted_2` and so on. A number gets a `q` before it.
    pub(crate) fn claim(&mut self, wanted: &str) -> String {
        let stem = if wanted.starts_with(|c: char| c.is_ascii_digit()) {
            format!("q{wanted}")
        } else {
            wanted.to_owned()
        };
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}
