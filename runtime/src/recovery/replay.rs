//! The mended tokens, and their tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::Recovery;
use crate::engines::dpda::Dpda;
use crate::engines::glr::Glr;
use crate::engines::{Deriver, Sink, Stop};
use crate::error::{Error, Input};
use crate::forest::general::{General, Packer};
use crate::held::Held;
use crate::id::{Context, Entry, Production, Terminal};
use crate::tokens::{Fault, Token, TokenSource};
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// An engine that can give a tree of any sentence, even of an ambiguous one.
pub trait Replay: Deriver {
    /// Reports a tree of `tokens` to `sink`. `glr` has the same tables.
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

impl<E: Packer> Replay for General<'_, E> {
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

/// An input after recovery.
#[derive(Debug, Default)]
pub struct Mended {
    /// The errors, in the order in which they were met.
    pub errors: Vec<Error>,
    /// For how many of them no repair was found, so that tokens were skipped.
    pub fallbacks: usize,
    /// Whether the tokens now are a sentence. They may not be after a limit, or if there is none.
    pub is_sentence: bool,
    tokens: Vec<(Token, Role)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Shifted,
    Inserted,
    Skipped,
    Deleted,
}

impl Mended {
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
        let mut sink = Marking { builder, roles };
        let result =
            engine.replay(recovery.glr, entry, Reader { rest: &self.tokens, end: self.offset() }, &mut sink);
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

    /// Those of a range of tokens that the parser takes.
    pub(super) fn parsed(&self, range: Range<usize>) -> impl Iterator<Item = Token> + '_ {
        self.tokens[range].iter().filter(|(_, role)| role.is_parsed()).map(|&(token, _)| token)
    }

    /// Adds a token. A run of deleted ones becomes one, with the skipped ones inside it.
    pub(super) fn push(&mut self, mut token: Token, role: Role) {
        if role == Role::Deleted {
            token.terminal = Terminal::INVALID;
            let kept = self.without_trailing_skipped();
            if let Some((last, Role::Deleted)) = self.tokens[..kept].last_mut() {
                last.end = token.end;
                return self.tokens.truncate(kept);
            }
        }
        self.tokens.push((token, role));
    }

    pub(super) fn insert(&mut self, terminal: Terminal) {
        let offset = self.offset();
        self.tokens.push((Token { terminal, start: offset, end: offset }, Role::Inserted));
    }

    /// Removes the skipped tokens at the end, so that an insertion can come before them.
    pub(super) fn take_trailing_skipped(&mut self) -> Vec<Token> {
        self.tokens.drain(self.without_trailing_skipped()..).map(|(token, _)| token).collect()
    }

    fn without_trailing_skipped(&self) -> usize {
        self.tokens.iter().rposition(|&(_, role)| role != Role::Skipped).map_or(0, |last| last + 1)
    }
}

impl Role {
    fn is_parsed(self) -> bool {
        matches!(self, Role::Shifted | Role::Inserted)
    }
}

#[derive(Clone)]
struct Reader<'a> {
    rest: &'a [(Token, Role)],
    end: usize,
}

impl TokenSource for Reader<'_> {
    fn next(&mut self, _: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        while let Some(&(token, role)) = self.rest.split_off_first() {
            if role.is_parsed() {
                return token;
            }
            skipped(token);
        }
        Token { terminal: Terminal::END, start: self.end, end: self.end }
    }

    fn fault(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        None
    }
}

/// Builds the tree, and marks the inserted tokens in it.
struct Marking<'a, R> {
    builder: TreeBuilder<'a>,
    /// The role of each token that is yet to be shifted.
    roles: R,
}

impl<R: Iterator<Item = Role>> Sink for Marking<'_, R> {
    const OBSERVABLE: bool = false;

    fn skip(&mut self, token: Token) {
        self.builder.skip(token);
    }

    fn shift(&mut self, token: Token) {
        self.builder.shift(token);
        if self.roles.next() == Some(Role::Inserted) {
            self.builder.mark_missing();
        }
    }

    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.builder.reduce(production)
    }
}
