//! Gives each parser state its context: the set of contextual tokens that compete when the state reads
//! its next token.
//!
//! A contextual token competes only where the parser can accept it. So a state's context is the set of
//! terminals on which the state has an action, restricted to the *significant* terminals: the
//! contextual tokens whose absence can change how some text is lexed. States with equal sets share a
//! context, and the lexer gets start states for each context.
//!
//! With `@adjacent` or `@new_line`, the set can depend on the gap before the token. Such a state gets a
//! context that the lexer replaces by another, according to the gap that it has skipped.
//!
//! A [`Context`] has 16 bits. The caller must refuse a grammar that has more sets than that can number.

use fixedbitset::FixedBitSet;
use keller_runtime::gap::Gap;
use keller_runtime::id::Context;
use rustc_hash::FxHashMap;

use super::gathered::{self, Exit};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::Grammar;
use crate::theory::cfg::{Cfg, TerminalId};
use crate::theory::lr::{self, Action, Automaton};
use crate::theory::regular::{self, Dfa, Letter};

/// Something for each of [`Gap::ALL`].
type ByGap<T> = [T; Gap::ALL.len()];

/// The contexts of the automata that share a lexer.
pub(super) struct Contexts<'a> {
    grammar: &'a Grammar,
    significant: &'a FixedBitSet,
    /// For each context, the contextual tokens that compete in it. There is always a context 0.
    token_sets: Vec<FixedBitSet>,
    /// For each context, what the lexer replaces it by.
    after_gaps: Vec<ByGap<Context>>,
    /// The context of each set, keyed by the indices of its terminals in ascending order.
    by_tokens: FxHashMap<Vec<usize>, Context>,
    /// The contexts that depend on the gap.
    by_replacements: FxHashMap<ByGap<Context>, Context>,
}

impl<'a> Contexts<'a> {
    pub fn new(grammar: &'a Grammar, significant: &'a FixedBitSet) -> Self {
        let (token_sets, after_gaps, by_tokens, by_replacements) = Default::default();
        let mut contexts = Self { grammar, significant, token_sets, after_gaps, by_tokens, by_replacements };
        if significant.is_clear() {
            contexts.with_tokens(Vec::new());
        }
        contexts
    }

    /// The context of each state.
    pub fn of_lr_states(&mut self, automaton: &Automaton) -> IdVec<lr::StateId, Context> {
        let mut contexts = IdVec::filled(Context(0), automaton.states.len());
        if self.significant.is_clear() {
            return contexts;
        }
        // A token is read only at the start and after a shift. A state that a goto enters inherits its
        // lookahead, so it keeps context 0 and adds no set.
        let mut reads_token = IdVec::filled(false, automaton.states.len());
        for &start in &automaton.starts {
            reads_token[start] = true;
        }
        for &(_, action) in automaton.states.iter().flat_map(|state| &state.actions) {
            if let Action::Shift(target) = action {
                reads_token[target] = true;
            }
        }
        for (id, state) in automaton.states.entries().filter(|&(id, _)| reads_token[id]) {
            let actions = state.actions.iter().filter(|&&(_, action)| action != Action::Reject);
            contexts[id] = self.accepting(&mut actions.map(|&(lookahead, _)| lookahead));
        }
        contexts
    }

    /// The context and the exits of each state, for an automaton whose contexts are [gathered](gathered).
    pub fn shares_of_lr_states(
        &mut self,
        cfg: &Cfg,
        automaton: &Automaton,
    ) -> (IdVec<lr::StateId, Context>, IdVec<lr::StateId, Vec<Exit>>) {
        // The runtime passes over context 0, as the context with no token.
        let empty = self.with_tokens(Vec::new());
        debug_assert_eq!(empty, Context(0));
        let (grammar, significant) = (self.grammar, self.significant);
        let matters = |lookahead| significant.contains(grammar.token_id(lookahead).index());
        let (mut contexts, mut exits) = (IdVec::default(), IdVec::default());
        for share in gathered::shares(cfg, automaton, &matters) {
            contexts.push(self.accepting(&mut share.own.into_iter()));
            exits.push(share.exits);
        }
        (contexts, exits)
    }

    /// The context of each state, or no contexts at all if no token is significant.
    pub fn of_dfa_states(&mut self, dfa: &Dfa) -> IdVec<regular::StateId, Context> {
        let tokens = self.significant.ones().map(TerminalId::new);
        let forms: Vec<TerminalId> = tokens.flat_map(|token| self.grammar.forms(token)).collect();
        let contexts = dfa.states().filter(|_| !forms.is_empty()).map(|state| {
            self.accepting(
                &mut forms.iter().copied().filter(|form| dfa.next(state, form.0 as Letter).is_some()),
            )
        });
        contexts.collect()
    }

    /// The set of tokens of each context, and the value of `LexTables::gap_contexts`.
    pub fn finish(self) -> (Vec<FixedBitSet>, Vec<u16>) {
        debug_assert!(!self.token_sets.is_empty(), "a start state reads a token");
        let table = self.after_gaps.iter().flatten().filter(|_| !self.by_replacements.is_empty());
        (self.token_sets, table.map(|context| context.0).collect())
    }

    /// The context of a state that has an action on each of `lookaheads`.
    fn accepting(&mut self, lookaheads: &mut dyn Iterator<Item = TerminalId>) -> Context {
        let (grammar, significant) = (self.grammar, self.significant);
        let lookaheads = lookaheads.map(|lookahead| (grammar.token_id(lookahead), lookahead));
        let lookaheads: Vec<_> =
            lookaheads.filter(|(token, _)| significant.contains(token.index())).collect();
        let after = |gap| {
            let possible = lookaheads.iter().filter(|&&(token, form)| grammar.lookahead(token, gap) == form);
            let mut tokens: Vec<usize> = possible.map(|(token, _)| token.index()).collect();
            tokens.sort_unstable();
            // A terminal with a conflict has several actions.
            tokens.dedup();
            tokens
        };
        if grammar.gap_forms.is_empty() {
            return self.with_tokens(after(Gap::SPACED));
        }
        let replacements = Gap::ALL.map(|gap| self.with_tokens(after(gap)));
        if replacements.iter().all(|&context| context == replacements[0]) {
            return replacements[0];
        }
        *self.by_replacements.entry(replacements).or_insert_with(|| {
            // The lexer never reads in this context itself, so any of the sets will do.
            self.token_sets.push(self.token_sets[replacements[0].index()].clone());
            self.after_gaps.push(replacements);
            Context((self.token_sets.len() - 1) as u16)
        })
    }

    fn with_tokens(&mut self, tokens: Vec<usize>) -> Context {
        *self.by_tokens.entry(tokens).or_insert_with_key(|tokens| {
            let (mut set, context) =
                (FixedBitSet::with_capacity(self.significant.len()), Context(self.token_sets.len() as u16));
            set.extend(tokens.iter().copied());
            self.token_sets.push(set);
            self.after_gaps.push([context; Gap::ALL.len()]);
            context
        })
    }
}
