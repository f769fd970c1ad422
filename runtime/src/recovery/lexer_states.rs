//! A cache of tokens, so that the many candidates of one search lex the input only once.
//!
//! A plain list of tokens would not do. What the lexer reads next depends on the parser's contexts, and
//! an inserted or deleted bracket can change the lexer's mode or its handling of indentation. So the
//! cache is a graph of lexer states, which branches only where candidates read differently. States that
//! read alike are one state, so two candidates have the same future if their stacks and ids are equal.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::layout::indentation_before;
use super::simulation::Simulation;
use crate::engines::glr::Tops;
use crate::gap::Gap;
use crate::id::{Context, Terminal};
use crate::tokens::{ModeEffect, Token, TokenSource};

/// An index into [`LexerStates`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LexerStateId(u32);

impl LexerStateId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How far a lexer state is into the input. Progress is comparable across the branches of the graph.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progress {
    /// The offset after the last token.
    pub offset: usize,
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

/// The next token in some lexer state.
#[derive(Clone, Copy)]
pub(super) struct Lookahead {
    pub token: Token,
    pub gap: Gap,
    /// The terminal that the token was meant to be, if it is malformed.
    pub stands_for: Option<Terminal>,
    /// The indentation of the token's line, if the token is the first of that line.
    pub indentation: Option<u16>,
    pub after: LexerStateId,
}

/// The lexer states that one search has reached.
pub(super) struct LexerStates<'a, T> {
    states: Vec<LexerState<T>>,
    /// For each progress, the newest state that has it.
    by_progress: BTreeMap<Progress, LexerStateId>,
    cache: Vec<CachedToken>,
    /// The sets of contexts in which tokens have been read, end to end.
    contexts: Vec<Context>,
    text: &'a [u8],
    /// The offset up to which the input has been read.
    furthest: usize,
    /// The furthest position that the lexer has looked at.
    pub furthest_read: usize,
}

struct LexerState<T> {
    /// The token source, positioned before the next token.
    tokens: T,
    progress: Progress,
    /// The next older state with the same progress.
    sibling: Option<LexerStateId>,
    /// The head of a list in the cache, with the next token for each set of contexts.
    cached: Option<usize>,
}

struct CachedToken {
    contexts: core::ops::Range<usize>,
    lookahead: Lookahead,
    next: Option<usize>,
}

/// Lexing this many bytes a second time counts as one step of work.
const BYTES_PER_STEP: usize = 64;

/// Reads a token as recovery sees it: a malformed string is one invalid token, which comes with the
/// terminal that it stands for.
pub(super) fn read_whole<T: TokenSource>(
    tokens: &mut T,
    contexts: &[Context],
    skipped: impl FnMut(Token),
) -> (Token, Option<Terminal>) {
    let token = tokens.next(contexts, skipped);
    match (token.terminal == Terminal::INVALID).then(|| tokens.malformed(token)).flatten() {
        Some(whole) => {
            tokens.stand_in(whole);
            (Token { end: whole.end, ..token }, Some(whole.terminal))
        }
        None => (token, None),
    }
}

impl<'a, T: TokenSource> LexerStates<'a, T> {
    /// The state that the cache was created with.
    pub(super) const START: LexerStateId = LexerStateId(0);

    /// A cache that starts with `tokens`, which stands at `offset` in `text`.
    pub(super) fn new(tokens: T, offset: usize, text: &'a [u8]) -> Self {
        let (states, by_progress) = (Vec::with_capacity(256), BTreeMap::new());
        let mut new = Self {
            states,
            by_progress,
            cache: Vec::with_capacity(256),
            contexts: Vec::new(),
            text,
            furthest: 0,
            furthest_read: 0,
        };
        new.intern(tokens, Progress { offset, empty_tokens: 0 });
        new
    }

    pub(super) fn progress(&self, lexer: LexerStateId) -> Progress {
        self.states[lexer.index()].progress
    }

    pub(super) fn mode_effect(&self, lexer: LexerStateId, terminal: Terminal) -> ModeEffect {
        self.states[lexer.index()].tokens.mode_effect(terminal)
    }

    pub(super) fn rival_kinds(&self, next: Lookahead) -> &'static [Terminal] {
        self.states[next.after.index()].tokens.rival_kinds(next.token.terminal)
    }

    /// The token that the stacks `tops` read in the state `lexer`.
    pub(super) fn read(&mut self, simulation: &mut Simulation, tops: Tops, lexer: LexerStateId) -> Lookahead {
        let contexts = simulation.contexts(tops);
        let state = &self.states[lexer.index()];
        let mut cached = core::iter::successors(state.cached, |&index| self.cache[index].next)
            .map(|index| &self.cache[index]);
        if let Some(cached) = cached.find(|cached| self.contexts[cached.contexts.clone()] == *contexts) {
            return cached.lookahead;
        }
        let (mut tokens, progress, next) = (state.tokens.clone(), state.progress, state.cached);
        let (token, stands_for) = read_whole(&mut tokens, contexts, |_| {});
        let gap = tokens.spacing().gap;
        let first_context = self.contexts.len();
        self.contexts.extend_from_slice(contexts);
        // The first reading of a text is free, since the parse needs it anyway. Later readings are
        // charged, or many candidates could each scan one huge comment within the budget.
        simulation
            .charge((token.end.min(self.furthest).saturating_sub(progress.offset) / BYTES_PER_STEP) as u64);
        self.furthest = self.furthest.max(token.end);
        self.furthest_read = self.furthest_read.max(token.end).max(tokens.furthest_read());
        let after = self.intern(tokens, progress.after(token));
        let lookahead =
            Lookahead { token, gap, stands_for, indentation: indentation_before(self.text, token), after };
        self.states[lexer.index()].cached = Some(self.cache.len());
        self.cache.push(CachedToken { contexts: first_context..self.contexts.len(), lookahead, next });
        lookahead
    }

    /// The state after inserting `terminal`, which may open or close a bracket or a mode.
    pub(super) fn insert(&mut self, lexer: LexerStateId, terminal: Terminal) -> LexerStateId {
        let changed = self.states[lexer.index()].tokens.with_inserted(terminal);
        changed.map_or(lexer, |tokens| self.intern(tokens, self.progress(lexer)))
    }

    /// The state after deleting `next`, which was read in the state `lexer`.
    pub(super) fn delete(&mut self, lexer: LexerStateId, next: Lookahead) -> LexerStateId {
        let before = &self.states[lexer.index()].tokens;
        let changed = self.states[next.after.index()].tokens.with_deleted(before, next.token);
        changed.map_or(next.after, |tokens| self.intern(tokens, self.progress(next.after)))
    }

    /// The ways to end the next token where its closer may be missing, each with the state after it.
    pub(super) fn cuts(
        &mut self,
        simulation: &mut Simulation,
        tops: Tops,
        lexer: LexerStateId,
    ) -> Vec<(Token, LexerStateId)> {
        let mut tokens = self.states[lexer.index()].tokens.clone();
        let token = tokens.next(simulation.contexts(tops), |_| {});
        let with_state = |cut: Token| {
            let mut tokens = tokens.clone();
            tokens.stand_in(cut);
            (cut, self.intern(tokens, Progress::default().after(cut)))
        };
        tokens.cuts(token).into_iter().map(with_state).collect()
    }

    /// The id of a state that reads like `tokens`, which is added if there is none.
    fn intern(&mut self, tokens: T, progress: Progress) -> LexerStateId {
        let id = LexerStateId(self.states.len() as u32);
        let newest = self.by_progress.entry(progress).or_insert(id);
        let sibling = Some(*newest).filter(|&newest| newest != id);
        let mut siblings = core::iter::successors(sibling, |other| self.states[other.index()].sibling);
        if let Some(same) = siblings.find(|other| self.states[other.index()].tokens.reads_like(&tokens)) {
            return same;
        }
        *newest = id;
        self.states.push(LexerState { tokens, progress, sibling, cached: None });
        id
    }
}
