//! Converts a grammar to a pushdown automaton, and converts between acceptance by empty stack and by
//! final state (Hopcroft and Ullman, 1979). Existing states and stack symbols keep their ids, and new
//! ones are appended.

use super::{Acceptance, Pda, StackSymbol, StateId, Transition};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::{Cfg, Symbol, TerminalId};

impl Pda {
    /// The one-state automaton that guesses a leftmost derivation of the first start rule, and the
    /// grammar symbol for which each stack symbol stands. The automaton accepts by empty stack.
    ///
    /// An epsilon transition replaces a rule on top of the stack by one of its right-hand sides, and a
    /// terminal on top is matched with the input. With `eager`, a terminal that starts a right-hand
    /// side is read in the same transition. A grammar in Greibach form then needs no epsilon
    /// transition, except for the empty word.
    pub fn from_grammar(cfg: &Cfg, eager: bool) -> (Pda, IdVec<StackSymbol, Symbol>) {
        let state = StateId::new(0);
        let mut symbols: IdVec<StackSymbol, Symbol> = cfg.rules().map(Symbol::Rule).collect();
        let mut stack_symbols = IdVec::<TerminalId, _>::filled(None, cfg.terminal_count);
        let mut seen = rustc_hash::FxHashSet::default();
        let mut moves = IdVec::default();
        for production in cfg.productions.iter().filter(|&production| seen.insert(production)) {
            let (input, rest) = match &production.right[..] {
                [Symbol::Terminal(first), rest @ ..] if eager => (Some(*first), rest),
                whole => (None, whole),
            };
            let push = rest.iter().map(|&symbol| match symbol {
                Symbol::Rule(rule) => StackSymbol::new(rule.index()),
                Symbol::Terminal(terminal) => {
                    *stack_symbols[terminal].get_or_insert_with(|| symbols.push(symbol))
                }
            });
            let top = StackSymbol::new(production.left.index());
            moves.push(Transition { from: state, input, top, to: state, push: push.collect() });
        }
        for (terminal, top) in stack_symbols.entries() {
            if let Some(top) = *top {
                moves.push(Transition {
                    from: state,
                    input: Some(terminal),
                    top,
                    to: state,
                    push: Vec::new(),
                });
            }
        }
        let pda = Pda {
            terminal_count: cfg.terminal_count,
            state_count: 1,
            symbol_count: symbols.len(),
            start: state,
            bottom: StackSymbol::new(cfg.starts[0].index()),
            acceptance: Acceptance::EmptyStack,
            transitions: moves,
        };
        (pda, symbols)
    }

    /// An automaton that accepts the same language by final state. It is deterministic if `self` is.
    ///
    /// A conversion appends a start state, then a final state, and a bottom symbol. The new bottom
    /// symbol comes to the top exactly when the old stack is empty.
    pub fn by_final_state(&self) -> Pda {
        if self.acceptance != Acceptance::EmptyStack {
            return self.clone();
        }
        let mut pda = self.with_new_bottom();
        let last = pda.add_state();
        for from in StateId::all(self.state_count) {
            pda.transitions.push(Transition {
                from,
                input: None,
                top: pda.bottom,
                to: last,
                push: Vec::new(),
            });
        }
        pda.acceptance = Acceptance::FinalState(StateId::all(pda.state_count).map(|s| s == last).collect());
        pda
    }

    /// An automaton that accepts the same language by empty stack.
    ///
    /// A conversion appends a start state, then a state that pops the whole stack, and a bottom symbol.
    /// No other state pops the new bottom symbol, so emptying the old stack does not accept by
    /// accident.
    pub fn by_empty_stack(&self) -> Pda {
        if self.acceptance == Acceptance::EmptyStack {
            return self.clone();
        }
        let mut pda = self.with_new_bottom();
        let drain = pda.add_state();
        for from in StateId::all(self.state_count).filter(|&state| self.is_final(state)).chain([drain]) {
            for top in StackSymbol::all(pda.symbol_count) {
                pda.transitions.push(Transition { from, input: None, top, to: drain, push: Vec::new() });
            }
        }
        pda.acceptance = Acceptance::EmptyStack;
        pda
    }

    /// Adds a bottom symbol, and a start state that pushes the old bottom symbol onto it. No other
    /// transition applies to the new symbol.
    pub(super) fn with_new_bottom(&self) -> Pda {
        let mut pda = self.clone();
        (pda.start, pda.bottom) = (pda.add_state(), StackSymbol::new(pda.symbol_count));
        pda.symbol_count += 1;
        let push = vec![self.bottom, pda.bottom];
        let first = Transition { from: pda.start, input: None, top: pda.bottom, to: self.start, push };
        pda.transitions = std::iter::once(first).chain(pda.transitions).collect();
        pda
    }

    pub(super) fn add_state(&mut self) -> StateId {
        if let Acceptance::FinalState(finals) = &mut self.acceptance {
            finals.push(false);
        }
        self.state_count += 1;
        StateId::new(self.state_count - 1)
    }
}
