//! Builds the lexer: from a grammar's tokens to one minimal DFA over bytes.
//!
//! 1. `matches` determinizes all tokens of each mode together, and labels each state with the set of
//!    tokens that match there.
//! 2. `contexts` specializes that DFA for each context, and `preference` picks one winner in each state.
//! 3. `utf8` turns the transitions on characters into transitions on bytes. If that takes too many
//!    states, `decoder` leaves the insides of characters to one shared trie.
//! 4. `tables` lays the result out for the runtime.
//!
//! Trailing contexts and the leaves of recursive tokens are `auxiliary` patterns in the same DFA. The
//! recursive tokens themselves stay out of it, and `network` compiles them.
//!
//! The first two steps work on classes of characters, so there `\w` costs no more than `[a-z]`.

mod auxiliary;
mod commands;
mod conditions;
mod contexts;
mod decoder;
mod delimiters;
mod matches;
mod network;
mod preference;
mod problem;
mod tables;
mod trie;
mod utf8;

use fixedbitset::FixedBitSet;
use keller_runtime::gap::Gap;
use keller_runtime::id::Context;
use keller_runtime::lexing::{LexState, LexTables};

use self::decoder::Decoding;
use self::matches::Matches;
use self::preference::Preference;
use self::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Alphabet, Grammar, ModeId, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, StateId};

/// A grammar's lexer.
#[derive(Clone, Debug)]
pub struct Lexer {
    dfa: Dfa,
    /// The number that each state of `dfa` has in `tables`.
    table_states: IdVec<StateId, LexState>,
    /// The state of `dfa` for each row of `tables` after the dead state's.
    row_states: Vec<StateId>,
    /// What `dfa` leaves to the decoder, if the lexer has one.
    decoding: Option<Decoding>,
    tables: LexTables,
}

/// Finds the *significant* tokens: the contextual tokens whose absence from a context changes how some
/// input is lexed. The other contextual tokens may as well compete everywhere, so contexts need not tell
/// them apart. The set is indexed by terminal, and holds the kinds that the parser sees.
pub fn significant_tokens(grammar: &Grammar) -> Result<FixedBitSet, Vec<Diagnostic>> {
    if !grammar.tokens.iter().any(|token| token.contextual) {
        return Ok(FixedBitSet::with_capacity(grammar.tokens.len()));
    }
    match Matches::new(grammar) {
        Ok(matches) => {
            let (tokens, mut kinds) =
                (matches.significant(grammar), FixedBitSet::with_capacity(grammar.tokens.len()));
            kinds.extend(
                tokens.ones().filter_map(|token| grammar.kind_of(TerminalId::new(token))).map(Id::index),
            );
            Ok(kinds)
        }
        Err(problems) => Err(problems.iter().map(|problem| problem.diagnostic(grammar)).collect()),
    }
}

/// Builds the lexer, or reports an error and returns `None`. `contexts[i]` is the set of contextual tokens
/// that compete in context `i`. Tokens that are not [`significant_tokens`] compete in every context.
pub fn build(
    grammar: &Grammar,
    contexts: &[FixedBitSet],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lexer> {
    let mut problems = Vec::new();
    let lexer = construct(grammar, contexts, &mut problems);
    diagnostics.extend(problems.iter().map(|problem| problem.diagnostic(grammar)));
    lexer.filter(|_| !problems.iter().any(Problem::is_error))
}

/// Fails if the grammar has a token that only generated code can scan or classify.
pub fn check_interpretable(grammar: &Grammar) -> Result<(), Box<Diagnostic>> {
    if let Some((token, _)) = grammar.classified_tokens().next() {
        return Err(Box::new(Problem::NeedsActions(token).diagnostic(grammar)));
    }
    match grammar.tokens.entries().find(|(_, token)| matches!(token.definition, TokenDefinition::Scanned(..)))
    {
        Some((token, _)) => Err(Box::new(Problem::NeedsRust(token).diagnostic(grammar))),
        None => Ok(()),
    }
}

fn construct(grammar: &Grammar, contexts: &[FixedBitSet], problems: &mut Vec<Problem>) -> Option<Lexer> {
    let matches = Matches::new(grammar).map_err(|found| problems.extend(found)).ok()?;
    let preference = Preference::new(grammar, &matches);
    let lexer =
        contexts::specialize(grammar, &matches, &preference, contexts, problems).and_then(|specialized| {
            let (dfa, decoding) = match grammar.settings.alphabet {
                Alphabet::Chars => utf8::encode(&specialized.dfa.minimize(), &grammar.settings.limits)?,
                Alphabet::Bytes => (specialized.dfa.minimize(), None),
            };
            let tables::Layout { tables, table_states, row_states } =
                tables::lay_out(grammar, &dfa, decoding.as_ref(), &matches, &specialized, &preference);
            Ok(Lexer { dfa, table_states, row_states, decoding, tables })
        });
    lexer.map_err(|problem| problems.push(problem)).ok()
}

impl Lexer {
    /// Adds the tables for `@adjacent` and `@new_line`, if the grammar has them.
    pub(super) fn with_gaps(mut self, grammar: &Grammar, contexts: &[u16]) -> Self {
        let tokens = grammar.tokens.ids().filter(|_| !grammar.gap_forms.is_empty());
        let lookaheads = tokens.flat_map(|token| Gap::ALL.map(|gap| grammar.lookahead(token, gap).0 as u16));
        (self.tables.gap_lookaheads, self.tables.gap_contexts) =
            (lookaheads.collect(), contexts.to_vec().into());
        self
    }

    /// The minimal DFA. Its letters are bytes, and each label is the number of a terminal, or a higher
    /// number in a conditional state.
    ///
    /// In a grammar over characters, the DFA assumes that the input is valid UTF-8. After the start states
    /// of the tokens, it has start states for the pieces of delimited tokens.
    ///
    /// In a lexer with a decoder, lead bytes may lead to a *stand-in*: a state without transitions, which
    /// stands for all the states inside a character. [`Lexer::next`] and [`Lexer::successors`] see through it.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The targets of all the transitions of `state`, which is a state of [`Lexer::dfa`], without repeats.
    pub fn successors(&self, state: StateId) -> Vec<StateId> {
        let decoded = self.decoding.as_ref().and_then(|decoding| decoding.targets_of(state));
        let mut targets: Vec<StateId> = decoded.unwrap_or_default().iter().flatten().copied().collect();
        self.dfa.for_each_transition(state, |_, target| targets.push(target));
        targets.sort_ids();
        targets.dedup();
        targets
    }

    /// The state in which a token starts. `at_start` is true for the first token of the input.
    pub fn start(&self, mode: ModeId, context: Context, at_start: bool) -> StateId {
        let row = mode.index() * (self.every_token().index() + 1) + context.index();
        self.dfa.starts()[row * 2 + usize::from(at_start)]
    }

    /// The transition of `state` on `byte`. The states of the decoder are numbered after those of
    /// [`Lexer::dfa`].
    pub fn next(&self, state: StateId, byte: u8) -> Option<StateId> {
        let (state_count, rows_length) = (self.dfa.state_count(), self.tables.rows.len());
        let from = match state.index().checked_sub(state_count) {
            Some(past_rows) => LexState((rows_length + past_rows) as u32),
            None => self.table_states[state],
        };
        let to = self.tables.step(from, byte).0 as usize;
        match to.checked_sub(rows_length) {
            Some(past_rows) => Some(StateId::new(state_count + past_rows)),
            None => {
                (to / (self.tables.class_count as usize + 1)).checked_sub(1).map(|row| self.row_states[row])
            }
        }
    }

    /// The token that `state` accepts. [`INVALID`](crate::front::grammar::INVALID) stands for a token that
    /// does not compete in the context, but that a shorter literal must not split. A conditional state accepts
    /// nothing for certain.
    pub fn accept(&self, state: StateId) -> Option<TerminalId> {
        let label = (state.index() < self.dfa.state_count()).then(|| self.dfa.accept(state))??;
        (label.index() < self.tables.roles.len()).then(|| TerminalId::new(label.index()))
    }

    /// Whether the token that `state` accepts depends on the text after the match.
    pub fn is_conditional(&self, state: StateId) -> bool {
        self.accept(state).is_none() && self.possible_tokens(state).next().is_some()
    }

    /// The tokens that `state` accepts before some text or other, best first.
    pub fn possible_tokens(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        let state = self.table_states.get(state.index()).copied().unwrap_or(LexState::DEAD);
        self.tables.possible_tokens(state).map(|terminal| TerminalId::new(terminal.index()))
    }

    /// The last context, in which every token competes.
    pub fn every_token(&self) -> Context {
        self.tables.every_token
    }

    /// Whether the next token is the automaton's match, and depends on the position and context alone.
    pub fn is_stateless(&self) -> bool {
        let LexTables { mode_changes, indentation, implied, commands, network, .. } = &self.tables;
        let has_state = !mode_changes.is_empty() || indentation.is_some() || !implied.is_empty();
        !has_state && commands.kinds.is_empty() && network.tokens.is_empty()
    }

    /// The number of `state` in the runtime's tables.
    pub fn table_state(&self, state: StateId) -> LexState {
        self.table_states[state]
    }

    /// A copy of the tables for the runtime's lexer.
    pub fn tables(&self) -> LexTables {
        self.tables.clone()
    }
}
