//! Adapts the caller's own lexer to [`TokenSource`].
//!
//! An iterator can be read only once, but the engines take checkpoints, and read the input again to
//! explain an error. [`External`] therefore buffers the kind and span of every token, and a [`Cursor`] is
//! an index into that buffer.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use crate::id::{Context, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};

/// What the iterator of an external lexer may yield, for a grammar whose token type is `T`.
///
/// That is a `T` or a `Result<T, E>`, alone or paired with its `Range<usize>`; or
/// `(start, T, end)`, alone or in a `Result`. A token with no span has its number as its span.
pub trait TokenItem<T> {
    /// The token or the lexer's message, and the span if there is one.
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>);
}

impl<T> TokenItem<T> for T {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        (Ok(self), None)
    }
}

impl<T> TokenItem<T> for (T, Range<usize>) {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        (Ok(self.0), Some(self.1))
    }
}

impl<T> TokenItem<T> for (usize, T, usize) {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        (Ok(self.1), Some(self.0..self.2))
    }
}

impl<T, E: core::fmt::Debug> TokenItem<T> for Result<T, E> {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        (self.map_err(|error| message(&error)), None)
    }
}

impl<T, E: core::fmt::Debug> TokenItem<T> for (Result<T, E>, Range<usize>) {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        (self.0.map_err(|error| message(&error)), Some(self.1))
    }
}

impl<T, E: core::fmt::Debug> TokenItem<T> for Result<(usize, T, usize), E> {
    fn into_parts(self) -> (Result<T, String>, Option<Range<usize>>) {
        self.map_or_else(
            |error| (Err(message(&error)), None),
            <(usize, T, usize) as TokenItem<T>>::into_parts,
        )
    }
}

/// The text of a lexer's error. It uses `Debug` because the error type need not be `Display`. The default
/// error of logos is `()`, which says nothing and gives an empty message.
fn message(error: &dyn core::fmt::Debug) -> String {
    Some(alloc::format!("{error:?}")).filter(|text| text != "()").unwrap_or_default()
}

/// The caller's iterator, which is advanced on demand, and the tokens that it has yielded.
pub struct External<'text, T, I> {
    classify: fn(&T) -> Terminal,
    /// The text that the spans refer to, if a tree is being built.
    text: Option<&'text str>,
    keeps_values: bool,
    buffer: RefCell<Buffer<T, I>>,
}

struct Buffer<T, I> {
    rest: core::iter::Fuse<I>,
    tokens: Vec<Token>,
    /// Whether any token so far came with a span.
    has_spans: bool,
    /// The lexer's error messages, each with the index of its token, in ascending order.
    messages: Vec<(usize, String)>,
    /// The caller's token values that have been read but not yet shifted. An error has none.
    values: VecDeque<Option<T>>,
}

/// Hands the caller's token values to the parser's actions.
pub trait Shifted<T> {
    /// Removes and returns the value of the token that is being shifted.
    fn take(&self) -> T;

    /// Where the token after the last shifted one starts, or `None` at the end of the input.
    fn next_start(&self) -> Option<usize>;
}

impl<'text, T, I: Iterator<Item: TokenItem<T>>> External<'text, T, I> {
    /// The source for `tokens`. With `keeps_values`, each shift must [take](Shifted::take) its token.
    pub fn new(
        tokens: I,
        classify: fn(&T) -> Terminal,
        text: Option<&'text str>,
        keeps_values: bool,
    ) -> Self {
        let (rest, values) = (tokens.fuse(), VecDeque::new());
        let buffer = Buffer { rest, tokens: Vec::new(), has_spans: false, messages: Vec::new(), values };
        Self { classify, text, keeps_values, buffer: RefCell::new(buffer) }
    }

    /// A cursor before the first token.
    pub fn start(&self) -> Cursor<'_> {
        Cursor { source: self, next: 0 }
    }

    /// The first character boundary at or after both `offset` and `minimum`, or the end of the text. A
    /// wrong span from the caller's lexer thus cannot make a tree panic.
    fn clamp_to_text(&self, offset: usize, minimum: usize) -> usize {
        let Some(text) = self.text else { return offset };
        (offset.max(minimum)..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
    }
}

/// Erases the type of the iterator, so that the engines are compiled once for all iterators.
trait TokenBuffer {
    fn token(&self, index: usize) -> Token;
    fn message(&self, index: usize) -> Option<String>;
    fn drop_value(&self);
}

impl<T, I: Iterator<Item: TokenItem<T>>> TokenBuffer for External<'_, T, I> {
    fn token(&self, index: usize) -> Token {
        let buffer = &mut *self.buffer.borrow_mut();
        if let Some(&token) = buffer.tokens.get(index) {
            return token;
        }
        let last_end = buffer.tokens.last().map_or(0, |token| token.end);
        let Some((token, span)) = buffer.rest.next().map(TokenItem::into_parts) else {
            let end = self.text.map_or(last_end, str::len);
            return Token { terminal: Terminal::END, start: end, end };
        };
        buffer.has_spans |= span.is_some();
        // If no token has a span, tokens are numbered. Among tokens with spans, a missing span is empty.
        let span = span.unwrap_or(last_end..last_end.saturating_add(usize::from(!buffer.has_spans)));
        let start = self.clamp_to_text(span.start, last_end);
        let terminal = token.as_ref().map_or(Terminal::INVALID, self.classify);
        match token {
            Ok(value) if self.keeps_values => buffer.values.push_back(Some(value)),
            Ok(_) => {}
            Err(message) => {
                buffer.values.extend(self.keeps_values.then_some(None));
                buffer.messages.extend((!message.is_empty()).then_some((index, message)));
            }
        }
        buffer.tokens.push(Token { terminal, start, end: self.clamp_to_text(span.end, start).max(start) });
        buffer.tokens[index]
    }

    fn message(&self, index: usize) -> Option<String> {
        let messages = &self.buffer.borrow().messages;
        messages.binary_search_by_key(&index, |&(at, _)| at).ok().map(|found| messages[found].1.clone())
    }

    fn drop_value(&self) {
        self.buffer.borrow_mut().values.pop_front();
    }
}

impl<T, I: Iterator<Item: TokenItem<T>>> Shifted<T> for External<'_, T, I> {
    fn next_start(&self) -> Option<usize> {
        let shifted = self.buffer.borrow().tokens.len() - self.buffer.borrow().values.len();
        Some(self.token(shifted)).filter(|token| token.terminal != Terminal::END).map(|token| token.start)
    }

    fn take(&self) -> T {
        self.buffer.borrow_mut().values.pop_front().flatten().expect("a token is read before it is shifted")
    }
}

/// A position in the caller's tokens.
#[derive(Clone)]
pub struct Cursor<'e> {
    source: &'e dyn TokenBuffer,
    next: usize,
}

impl TokenSource for Cursor<'_> {
    fn next(&mut self, _: &[Context], _: impl FnMut(Token)) -> Token {
        let token = self.source.token(self.next);
        self.next += usize::from(token.terminal != Terminal::END);
        token
    }

    fn lexical_error(&self, token: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        (token.terminal == Terminal::INVALID)
            .then(|| self.source.message(self.next - 1).map_or(LexicalError::NoToken, LexicalError::External))
    }

    fn drop_value(&self) {
        self.source.drop_value();
    }
}
