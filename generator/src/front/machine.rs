//! Derives a context-free grammar from an `automaton { }` or `pushdown { }` block, so that the
//! later stages need to handle only rules.
//!
//! A finite automaton becomes a right-linear grammar with a rule for each state:
//! `p "a" -> q; final q;` gives `p = "a" q; q = ();`. A pushdown automaton goes through the triple
//! construction, with a rule for each useful triple `[p X q]`. Either way a parse tree is a run of
//! the automaton, and a deterministic automaton's grammar is LR(1).

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Lint;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::Machine;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol};
use crate::theory::pushdown::{Acceptance, Exit, Pda, StackSymbol, StateId, Transition, Triple};

/// The lints that are silenced for an automaton. Nondeterminism, ε-cycles, dead states and
/// transitions that never apply are all ordinary in an automaton.
pub const ALLOWED_LINTS: [Lint; 4] = [Lint::Conflict, Lint::Cycle, Lint::UselessRule, Lint::UnusedToken];

/// A grammar with the machine's language and one start rule, and a unique name for each rule.
pub fn to_cfg(
    machine: &Machine,
    terminal_count: usize,
    limits: &Limits,
) -> Result<(Cfg, IdVec<RuleId, String>), Exceeded> {
    let (cfg, mut names): (Cfg, Vec<String>) = match to_pda(machine, terminal_count) {
        Some(pda) => {
            let triples = pda.to_grammar(limits)?;
            (triples.cfg, triples.rules.iter().map(|triple| triple_name(machine, triple.as_ref())).collect())
        }
        None => {
            let states = machine.states.iter().map(|name| name.text.clone());
            (right_linear(machine, terminal_count), states.collect())
        }
    };
    // The extra start rule of a finite automaton with several start states has no name yet.
    names.resize(cfg.rule_count, "S".to_owned());
    let mut unique = UniqueNames::default();
    Ok((cfg, names.iter().map(|name| unique.claim(name)).collect()))
}

/// The machine as a [`Pda`], or `None` for a finite automaton. States, stack symbols and
/// transitions keep their indices.
pub fn to_pda(machine: &Machine, terminal_count: usize) -> Option<Pda> {
    let bottom = machine.bottom?;
    let moves = machine.transitions.iter().map(|transition| Transition {
        from: StateId::new(transition.from),
        input: transition.input,
        top: StackSymbol::new(transition.top.unwrap_or(bottom)),
        to: StateId::new(transition.to),
        push: transition.push.iter().map(|&symbol| StackSymbol::new(symbol)).collect(),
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
        transitions: moves.collect(),
    })
}

/// The right-linear grammar of a finite automaton. Rule `i` is state `i`, and production `i` is
/// transition `i`. Several start states need one more rule, which chooses among them.
fn right_linear(machine: &Machine, terminal_count: usize) -> Cfg {
    let symbol = |state: usize| Symbol::Rule(RuleId::new(state));
    let production = |left: usize, right| Production { left: RuleId::new(left), right };
    let moves = machine.transitions.iter().map(|transition| {
        production(
            transition.from,
            transition.input.map(Symbol::Terminal).into_iter().chain([symbol(transition.to)]).collect(),
        )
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

/// The rule name `p_X_q` for the triple `[p X q]`, or `S` for the start rule, which has no triple.
fn triple_name(machine: &Machine, triple: Option<&Triple>) -> String {
    let Some(triple) = triple else { return "S".to_owned() };
    let exit = match triple.exit {
        Exit::Pop(state) => &machine.states[state.index()].text,
        Exit::Accept => "accept",
    };
    let (from, top) = (&machine.states[triple.from.index()], &machine.stack_symbols[triple.top.index()]);
    format!("{}_{}{}_{exit}", from.text, top.text, if triple.depth > 1 { "_etc" } else { "" })
}

/// A supply of unique names that are valid identifiers in the notation.
#[derive(Clone, Default)]
pub(crate) struct UniqueNames {
    /// Each name in use, with the last numeric suffix tried for it. Resuming from that suffix keeps
    /// many requests for one name linear.
    taken: FxHashMap<String, usize>,
}

impl UniqueNames {
    /// Reserves and returns `wanted`, or if that is taken `wanted_2`, `wanted_3` and so on. A name
    /// that starts with a digit, as a state's may, gets the prefix `q`.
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
