//! The repaired input, and the parse that builds its tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::Recovery;
use crate::engines::dpda::Dpda;
use crate::engines::glr::Glr;
use crate::engines::{Deriver, Sink, Stop};
use crate::error::{Error, Input};
use crate::forest::general::{ForestEngine, General};
use crate::held::Held;
use crate::id::{Context, Entry, Production, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// An engine that can give a tree of any sentence, even of an ambiguous one.
pub trait Replay: Deriver {
    /// Reports some tree of `tokens` to `sink`. `glr` must be an engine for the same grammar.
    fn replay(
        &self,
        glr: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop>;
}

impl Replay for Dpda<'_> {
    fn replay(
        &self,
        _: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        self.derive(entry, tokens, sink)
    }
}

impl<E: ForestEngine> Replay for General<'_, E> {
    fn replay(
        &self,
        glr: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        glr.derive_any(entry, tokens, sink).map(|_| ())
    }
}

/// The tokens of an input after recovery has edited them, and the errors that it met.
#[derive(Debug, Default)]
pub struct RepairedInput {
    /// The errors, in the order in which they were met.
    pub errors: Vec<Error>,
    /// The number of errors for which the search found no repair, so that the fallback was used.
    pub fallbacks: usize,
    /// Whether the tokens form a sentence. They may not after a limit, or if the language is empty.
    pub is_sentence: bool,
    tokens: Vec<(Token, TokenRole)>,
}

/// What became of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenRole {
    /// The token is in the input, and the parser takes it.
    Shifted,
    /// The token is not in the input, and the parser takes it.
    Inserted,
    /// The grammar skips the token, as it does white space.
    Skipped,
    /// Recovery deleted the token, which becomes an error token in the tree.
    Deleted,
}

impl RepairedInput {
    /// Parses the repaired tokens into a tree. An error that prevents this is added to the errors.
    pub(super) fn tree<'a, I: Input + ?Sized>(
        &mut self,
        recovery: &Recovery<'a>,
        engine: &impl Replay,
        entry: Entry,
        input: &'a I,
    ) -> Option<Tree<'a, I>> {
        let builder = TreeBuilder::for_input(Held::Borrowed(recovery.shapes), input)
            .ok()
            .filter(|_| self.is_sentence)?;
        let roles = self.tokens.iter().map(|&(_, role)| role).filter(|role| role.is_parsed());
        let mut sink = MarkingSink { builder, roles };
        let result = engine.replay(
            recovery.glr,
            entry,
            RepairedTokens { rest: &self.tokens, end: self.offset() },
            &mut sink,
        );
        let result = result.map_err(|stop| Error::stopped(stop, input.text(), 0));
        result.and_then(|()| sink.builder.finish(entry, input)).map_err(|error| self.errors.push(error)).ok()
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.tokens.truncate(length);
    }

    /// The offset after the last token.
    pub(super) fn offset(&self) -> usize {
        self.tokens.last().map_or(0, |(token, _)| token.end)
    }

    /// The tokens in `range` that the parser takes.
    pub(super) fn parsed(&self, range: Range<usize>) -> impl Iterator<Item = Token> + '_ {
        self.tokens[range].iter().filter(|(_, role)| role.is_parsed()).map(|&(token, _)| token)
    }

    /// Appends a token. Consecutive deleted tokens merge, together with the skipped tokens between them.
    pub(super) fn push(&mut self, mut token: Token, role: TokenRole) {
        if role == TokenRole::Deleted {
            token.terminal = Terminal::INVALID;
            let kept = self.without_trailing_skipped();
            if let Some((last, TokenRole::Deleted)) = self.tokens[..kept].last_mut() {
                last.end = token.end;
                return self.tokens.truncate(kept);
            }
        }
        self.tokens.push((token, role));
    }

    /// Appends an inserted token, which is empty.
    pub(super) fn insert(&mut self, terminal: Terminal) {
        let offset = self.offset();
        self.tokens.push((Token { terminal, start: offset, end: offset }, TokenRole::Inserted));
    }

    /// Removes the skipped tokens at the end, so that an insertion can come before them.
    pub(super) fn take_trailing_skipped(&mut self) -> Vec<Token> {
        self.tokens.drain(self.without_trailing_skipped()..).map(|(token, _)| token).collect()
    }

    /// The number of tokens before the skipped tokens at the end.
    fn without_trailing_skipped(&self) -> usize {
        self.tokens.iter().rposition(|&(_, role)| role != TokenRole::Skipped).map_or(0, |last| last + 1)
    }
}

impl TokenRole {
    fn is_parsed(self) -> bool {
        matches!(self, TokenRole::Shifted | TokenRole::Inserted)
    }
}

/// The repaired input as a token source. Deleted tokens are reported as skipped.
#[derive(Clone)]
struct RepairedTokens<'a> {
    rest: &'a [(Token, TokenRole)],
    end: usize,
}

impl TokenSource for RepairedTokens<'_> {
    fn next(&mut self, _: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        while let Some(&(token, role)) = self.rest.split_off_first() {
            if role.is_parsed() {
                return token;
            }
            skipped(token);
        }
        Token { terminal: Terminal::END, start: self.end, end: self.end }
    }

    fn lexical_error(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        None
    }
}

/// A sink that builds the tree, and marks the inserted tokens as missing.
struct MarkingSink<'a, R> {
    builder: TreeBuilder<'a>,
    /// The role of each token that is yet to be shifted.
    roles: R,
}

impl<R: Iterator<Item = TokenRole>> Sink for MarkingSink<'_, R> {
    const OBSERVABLE: bool = false;

    fn skip(&mut self, token: Token) {
        self.builder.skip(token);
    }

    fn shift(&mut self, token: Token) {
        self.builder.shift(token);
        if self.roles.next() == Some(TokenRole::Inserted) {
            self.builder.mark_missing();
        }
    }

    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.builder.reduce(production)
    }
}
