//! Recursive tokens, which no finite automaton can match.
//!
//! Their bodies form a recursive transition network, whose leaves are matched by the lexer's DFA. Wherever
//! the next byte can begin such a token, `search` finds its longest match, which then competes with the
//! DFA's own.

use alloc::borrow::Cow;

use super::errors::InvalidReason;
use super::partial::InputEnd;
use super::scan::{Memo, TruncatedToken};
use super::search::Search;
use super::stack::Storage;
use super::tables::{LexState, LexTables};
use super::trailing::Candidate;
use super::{Lexer, Scanner};
use crate::id::{Context, Terminal};
use crate::tokens::{LexicalError, Token};

/// The recursive tokens of a grammar. It is empty if there are none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// The tokens, each with its trailing context.
    pub tokens: Cow<'static, [Candidate]>,
    /// The first node of each token.
    pub entries: Cow<'static, [NodeId]>,
    /// For each entry of [`LexTables::starts`] and each token, whether the token competes there.
    pub competes: Cow<'static, [bool]>,
    /// The nodes of all bodies.
    pub nodes: Cow<'static, [Node]>,
    /// Sets of bytes, of four words each: the bytes with which any token can begin, and then for each node
    /// the bytes before which a thread can get on from it.
    pub first_bytes: Cow<'static, [u64]>,
    /// The limit on the steps of all searches, for each byte of the input.
    pub steps_per_byte: u32,
}

/// An index into [`Network::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// One step of a recursive token's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Matches text from this start state of the DFA, longest first, and goes on at the node.
    Match(LexState, NodeId),
    /// Tries the first node, and then the second.
    Either(NodeId, NodeId),
    /// Does the same for a lazy repetition, and marks the thread.
    Lazy(NodeId, NodeId),
    /// Matches the body that begins at the first node, and goes on at the second.
    Call(NodeId, NodeId),
    /// Ends a body.
    Return,
}

impl Network {
    /// Whether any recursive token can begin at `at`.
    #[inline(always)]
    pub(super) fn may_start(&self, input: &[u8], at: usize) -> bool {
        !self.first_bytes.is_empty() && input.get(at).is_some_and(|&byte| self.has_byte(0, byte))
    }

    /// Whether `byte` is in the set of [`first_bytes`](Self::first_bytes) with this index.
    #[inline(always)]
    pub(super) fn has_byte(&self, set: usize, byte: u8) -> bool {
        self.first_bytes[set * 4 + usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }
}

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// Finds the token at the current position, where the DFA has matched `terminal` up to `end`.
    #[inline(never)]
    pub(super) fn compete_with_recursive<E: InputEnd>(
        &mut self,
        contexts: &[Context],
        (mut terminal, mut end): (Terminal, usize),
    ) -> Result<Token, E::NeedsInput> {
        let (tables, input, at) = (self.scanner.tables(), self.input, self.state.position);
        let network = &tables.network;
        let ranks = &tables.ranks[self.state.mode.0 as usize * tables.roles.len()..];
        let mut unclosed = None;
        for (index, token) in network.tokens.iter().enumerate() {
            let competes = |&context: &Context| {
                let context = context.min(tables.every_token);
                let start = tables.start_index(self.state.mode, context, self.state.is_at_origin());
                network.competes[start * network.tokens.len() + index]
            };
            if !contexts.iter().any(competes) {
                continue;
            }
            let mut search = Search::new(tables, &mut self.memo, input, index, at);
            if search.run().is_err() {
                self.state.invalid_reason = InvalidReason::TooManySteps;
                return Ok(Token { terminal: Terminal::INVALID, start: at, end: input.len() });
            }
            let (longest, furthest) = (search.longest, search.furthest);
            let reached_end = furthest == input.len();
            self.memo.note_read(furthest);
            if reached_end {
                self.memo.set_reached_end();
            }
            match longest {
                Some(own_end) => {
                    let is_preferred = ranks[token.terminal.index()] < ranks[terminal.index()];
                    if terminal == Terminal::INVALID || own_end > end || own_end == end && is_preferred {
                        (terminal, end) = (token.terminal, own_end);
                    }
                }
                None if reached_end => unclosed = unclosed.or(Some(token.terminal)),
                None => {}
            }
        }
        E::check_closer(Some(end), &self.memo)?;
        if let Some(terminal) = unclosed {
            self.memo.first_truncated.get_or_insert(TruncatedToken { at, start: LexState::DEAD, terminal });
        }
        self.complete_match::<E>(terminal, end)
    }
}

impl LexTables {
    /// The error for the recursive token `terminal` at `at`, inside which the input ends.
    #[cold]
    pub(super) fn explain_open_recursion(&self, input: &[u8], at: usize, terminal: Terminal) -> LexicalError {
        let index = self.network.tokens.iter().position(|token| token.terminal == terminal);
        let opener_end = index.and_then(|index| {
            let mut memo = Memo::new();
            let mut search = Search::new(self, &mut memo, input, index, at);
            let _ = search.run();
            search.first_choice
        });
        opener_end.map_or(LexicalError::Unfinished(terminal), |end| LexicalError::Unclosed {
            terminal,
            opener: at..end,
        })
    }
}
