//! A cache of tokens, so that the many candidates of one search lex the input only once.
//!
//! A plain list of tokens would not do. What the lexer reads next depends on the parser's contexts, and
//! an inserted or deleted bracket can change the lexer's mode or its handling of indentation. So the
//! cache is a tree of lexer states, which branches only where candidates read differently.

use alloc::vec;
use alloc::vec::Vec;

use super::simulation::Simulation;
use crate::engines::glr::Tops;
use crate::id::{Context, Terminal};
use crate::tokens::{Token, TokenSource};

/// An index into [`LexerStates`].
#[derive(Clone, Copy)]
pub(super) struct LexerStateId(usize);

/// How far a lexer state is into the input. Progress is comparable across the branches of the tree.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progress {
    /// The offset after the last token.
    offset: usize,
    /// The number of empty tokens, such as dedents, that have been read at that offset.
    empty_tokens: usize,
}

impl Progress {
    fn after(self, token: Token) -> Self {
        if token.end > self.offset {
            Self { offset: token.end, empty_tokens: 0 }
        } else {
            Self { empty_tokens: self.empty_tokens + 1, ..self }
        }
    }
}

/// The lexer states that one search has reached.
pub(super) struct LexerStates<T> {
    states: Vec<LexerState<T>>,
    /// The offset up to which the input has been read.
    furthest: usize,
}

struct LexerState<T> {
    /// The token source, positioned before the next token.
    tokens: T,
    progress: Progress,
    /// The next token, for each set of contexts in which it has been asked for.
    cache: Vec<CachedToken>,
}

struct CachedToken {
    contexts: Vec<Context>,
    token: Token,
    after: LexerStateId,
}

/// Lexing this many bytes a second time counts as one step of work.
const BYTES_PER_STEP: usize = 64;

impl<T: TokenSource> LexerStates<T> {
    /// The state that the cache was created with.
    pub(super) const START: LexerStateId = LexerStateId(0);

    pub(super) fn new(tokens: T) -> Self {
        Self {
            states: vec![LexerState { tokens, progress: Progress::default(), cache: Vec::new() }],
            furthest: 0,
        }
    }

    pub(super) fn progress(&self, lexer: LexerStateId) -> Progress {
        self.states[lexer.0].progress
    }

    /// The token that the stacks `tops` read in the state `lexer`, and the state after that token.
    pub(super) fn read(
        &mut self,
        simulation: &mut Simulation,
        tops: Tops,
        lexer: LexerStateId,
    ) -> (Token, LexerStateId) {
        let contexts = simulation.contexts(tops);
        let LexerState { tokens, progress, cache } = &self.states[lexer.0];
        if let Some(cached) = cache.iter().find(|cached| cached.contexts == contexts) {
            return (cached.token, cached.after);
        }
        let (mut tokens, mut bytes) = (tokens.clone(), 0);
        let token = tokens.next(contexts, |skipped| bytes += skipped.end.saturating_sub(skipped.start));
        let progress = progress.after(token);
        let contexts = contexts.to_vec();
        // The first reading of a text is free, since the parse needs it anyway. Later readings are
        // charged, or many candidates could each scan one huge comment within the budget.
        if token.end <= self.furthest {
            simulation.charge(((bytes + token.end.saturating_sub(token.start)) / BYTES_PER_STEP) as u64);
        }
        self.furthest = self.furthest.max(token.end);
        // Contexts that give the same token share the state after it, which keeps the tree narrow.
        let known = cache.iter().find(|cached| cached.token == token).map(|cached| cached.after);
        let after = known.unwrap_or_else(|| self.add(tokens, progress));
        self.states[lexer.0].cache.push(CachedToken { contexts, token, after });
        (token, after)
    }

    /// The state after inserting `terminal`, which may open or close a bracket or a mode.
    pub(super) fn insert(&mut self, lexer: LexerStateId, terminal: Terminal) -> LexerStateId {
        let changed = self.states[lexer.0].tokens.with_inserted(terminal);
        changed.map_or(lexer, |tokens| self.add(tokens, self.progress(lexer)))
    }

    /// Deletes the next token, and returns it with the state after it. The end cannot be deleted.
    pub(super) fn delete(
        &mut self,
        simulation: &mut Simulation,
        tops: Tops,
        lexer: LexerStateId,
    ) -> Option<(Token, LexerStateId)> {
        let (token, after) = self.read(simulation, tops, lexer);
        let changed = self.states[after.0].tokens.with_deleted(&self.states[lexer.0].tokens, token);
        let after = changed.map_or(after, |tokens| self.add(tokens, self.progress(after)));
        (token.terminal != Terminal::END).then_some((token, after))
    }

    fn add(&mut self, tokens: T, progress: Progress) -> LexerStateId {
        self.states.push(LexerState { tokens, progress, cache: Vec::new() });
        LexerStateId(self.states.len() - 1)
    }
}
