//! `automaton { }` and `pushdown { }` blocks, and the rules that stand for them.
//!
//! A finite automaton has a rule for each state, and a pushdown automaton one for each useful
//! triple. Either way a tree is a run, and a deterministic machine's grammar is LR(1).

mod block;

pub use block::{Block, Move, Stack};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::{Alternative, Grammar, Name, NodePolicy, Part, Rule, RuleKind};
use crate::id::{Id, IdVec};
use crate::limits::{Exceeded, Limits};
use crate::pda::{self, Acceptance, Exit, MoveId, Pda, StackSymbol, StateId, Triple};
use crate::source::Span;

/// A finite or pushdown automaton with the author's names.
#[derive(Clone, Debug)]
pub struct Machine {
    /// Which of the two it is.
    pub kind: Kind,
    /// The automaton, over the grammar's tokens. A finite one has one stack symbol, which every
    /// move puts back, and accepts by state.
    pub pda: Pda,
    /// The states, in order of first appearance: the start state is the first.
    pub states: IdVec<StateId, Name>,
    /// The stack symbols, likewise.
    pub symbols: IdVec<StackSymbol, Name>,
    /// Where each move stands.
    pub spans: IdVec<MoveId, Span>,
}

/// The kind of a [`Machine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `automaton { }`
    Finite,
    /// `pushdown { }`
    Pushdown,
}

/// The rules of a [`Machine`].
#[derive(Clone, Debug)]
pub struct Rules {
    /// The grammar, with one start rule.
    pub cfg: Cfg,
    /// The rules' names, all distinct.
    pub names: IdVec<RuleId, Name>,
    /// For each production, the move that it makes, if it makes one.
    pub moves: IdVec<ProductionId, Option<MoveId>>,
}

/// Gives a grammar that has its tokens and settings, but no rule yet, the rules of a block.
pub fn install(grammar: &mut Grammar, block: &Block) -> Result<Machine, Diagnostic> {
    let machine = Machine::new(block, grammar.tokens.len());
    let Rules { cfg, names, moves } = machine.rules(&grammar.settings.limits).map_err(|exceeded| {
        Diagnostic::error(exceeded.to_string())
            .label(block.span, "the grammar of this automaton is too large")
    })?;
    for name in names {
        grammar.rules.push(Rule {
            spelling: name.text.clone(),
            span: name.span,
            kind: RuleKind::Named(name),
            display: None,
            node: NodePolicy::Always,
            inline: false,
            value: None,
            typed: false,
            alternatives: Vec::new(),
            docs: Vec::new(),
        });
    }
    for (Production { left, right }, step) in cfg.productions.into_iter().zip(moves) {
        let span = step.map_or(grammar.rules[left].span, |step| machine.spans[step]);
        let parts = right.into_iter().map(|symbol| Part { symbol, label: None, span }).collect();
        let alternative =
            Alternative { rule: left, parts, name: None, level: None, value: None, docs: Vec::new(), span };
        grammar.rules[left].alternatives.push(grammar.alternatives.push(alternative));
    }
    grammar.entries = cfg.starts;
    // Choices, loops of empty moves, dead states and moves that never apply are all a machine's right.
    let lints = [Lint::Conflict, Lint::Cycle, Lint::UselessRule, Lint::UnusedToken];
    grammar.settings.allowed.extend(lints.map(|lint| (lint, None)));
    Ok(machine)
}

impl Machine {
    /// Numbers the names of a block. A move that stands twice counts once.
    fn new(block: &Block, terminal_count: usize) -> Self {
        let (mut states, mut symbols) = (Numbering::default(), Numbering::default());
        let start = states.id(&block.start);
        let unnamed = Name { text: "Z".to_owned(), span: block.span };
        let bottom = symbols.id(block.stack.as_ref().map_or(&unnamed, |stack| &stack.bottom));
        let (mut moves, mut spans, mut seen) = (IdVec::default(), IdVec::default(), FxHashSet::default());
        for written in &block.moves {
            let (top, push) = match &written.top {
                Some(top) => (symbols.id(top), written.push.iter().map(|name| symbols.id(name)).collect()),
                None => (bottom, vec![bottom]),
            };
            let (from, to) = (states.id(&written.from), states.id(&written.to));
            let step = pda::Move { from, input: written.input, top, to, push };
            if seen.insert(step.clone()) {
                moves.push(step);
                spans.push(written.span);
            }
        }
        let finals: FxHashSet<StateId> = block.finals.iter().map(|name| states.id(name)).collect();
        let (states, symbols) = (states.names, symbols.names);
        let acceptance = match block.stack {
            Some(Stack { accept_empty: true, .. }) => Acceptance::EmptyStack,
            _ => Acceptance::FinalState(states.ids().map(|state| finals.contains(&state)).collect()),
        };
        let (state_count, symbol_count) = (states.len(), symbols.len());
        let pda = Pda { terminal_count, state_count, symbol_count, start, bottom, acceptance, moves };
        let kind = if block.stack.is_some() { Kind::Pushdown } else { Kind::Finite };
        Self { kind, pda, states, symbols, spans }
    }

    /// The rules that stand for the machine.
    pub fn rules(&self, limits: &Limits) -> Result<Rules, Exceeded> {
        if self.kind == Kind::Finite {
            return Ok(self.right_linear());
        }
        let triples = self.pda.to_grammar(limits)?;
        let mut uses = FxHashMap::default();
        let names = triples.rules.iter().map(|triple| {
            let Name { text: stem, span } = self.name(triple.as_ref());
            let mut text = stem.clone();
            while uses.contains_key(&text) {
                let count: &mut usize = uses.entry(stem.clone()).or_insert(1);
                *count += 1;
                text = format!("{stem}_{count}");
            }
            uses.insert(text.clone(), 1);
            Name { text, span }
        });
        Ok(Rules { names: names.collect(), cfg: triples.cfg, moves: triples.moves })
    }

    fn right_linear(&self) -> Rules {
        let rule = |state: StateId| RuleId::new(state.index());
        let (mut productions, mut moves) = (IdVec::default(), IdVec::default());
        for (id, step) in self.pda.moves.entries() {
            let right = step.input.map(Symbol::Terminal).into_iter().chain([Symbol::Rule(rule(step.to))]);
            productions.push(Production { left: rule(step.from), right: right.collect() });
            moves.push(Some(id));
        }
        for state in self.states.ids().filter(|&state| self.pda.is_final(state)) {
            productions.push(Production { left: rule(state), right: Vec::new() });
            moves.push(None);
        }
        let (terminal_count, starts) = (self.pda.terminal_count, vec![rule(self.pda.start)]);
        let cfg = Cfg { terminal_count, rule_count: self.states.len(), productions, starts };
        Rules { cfg, names: self.states.iter().cloned().collect(), moves }
    }

    /// `[p X q]` is `p_X_q`.
    fn name(&self, triple: Option<&Triple>) -> Name {
        let Some(triple) = triple else {
            return Name { text: "S".to_owned(), span: self.states[self.pda.start].span };
        };
        let exit = match triple.exit {
            Exit::Pop(state) => &self.states[state].text,
            Exit::Accept => "accept",
        };
        let (from, more) = (&self.states[triple.from], if triple.depth > 1 { "_etc" } else { "" });
        Name {
            text: format!("{}_{}{more}_{exit}", from.text, self.symbols[triple.top].text),
            span: from.span,
        }
    }
}

/// Names, numbered in order of first appearance.
struct Numbering<I> {
    names: IdVec<I, Name>,
    ids: FxHashMap<String, I>,
}

impl<I> Default for Numbering<I> {
    fn default() -> Self {
        Self { names: IdVec::default(), ids: FxHashMap::default() }
    }
}

impl<I: Id> Numbering<I> {
    fn id(&mut self, name: &Name) -> I {
        *self.ids.entry(name.text.clone()).or_insert_with(|| self.names.push(name.clone()))
    }
}
