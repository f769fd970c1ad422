//! Tokens from the caller's own lexer.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use crate::id::{Context, Terminal};
use crate::tokens::{Fault, Token, TokenSource};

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

/// An error need not be `Display`: that of logos is `()`, which says nothing.
fn message(error: &dyn core::fmt::Debug) -> String {
    Some(alloc::format!("{error:?}")).filter(|text| text != "()").unwrap_or_default()
}

/// The caller's iterator, read once and on demand. What the cold path reads again is kept.
pub struct External<'text, T, I> {
    classify: fn(&T) -> Terminal,
    /// The text that the spans lie in, for a tree.
    text: Option<&'text str>,
    keeps_values: bool,
    read: RefCell<Read<T, I>>,
}

struct Read<T, I> {
    rest: core::iter::Fuse<I>,
    tokens: Vec<Token>,
    has_spans: bool,
    /// The lexer's messages, by the token's number.
    messages: Vec<(usize, String)>,
    /// The tokens that are still to be shifted.
    values: VecDeque<T>,
}

/// Gives each token whole as the parser shifts it.
pub trait Shifted<T> {
    /// The next one.
    fn take(&self) -> T;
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
        let read = Read { rest, tokens: Vec::new(), has_spans: false, messages: Vec::new(), values };
        Self { classify, text, keeps_values, read: RefCell::new(read) }
    }

    /// The place before the first token.
    pub fn start(&self) -> Cursor<'_> {
        Cursor { source: self, next: 0 }
    }

    /// The nearest offset at or after `floor` at which the text can be cut, so that no span that a
    /// lexer gets wrong can make a tree panic.
    fn within_text(&self, offset: usize, floor: usize) -> usize {
        let Some(text) = self.text else { return offset };
        (offset.max(floor)..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
    }
}

trait Source {
    fn token(&self, number: usize) -> Token;
    fn message(&self, number: usize) -> Option<String>;
}

impl<T, I: Iterator<Item: TokenItem<T>>> Source for External<'_, T, I> {
    fn token(&self, number: usize) -> Token {
        let read = &mut *self.read.borrow_mut();
        if let Some(&token) = read.tokens.get(number) {
            return token;
        }
        let last_end = read.tokens.last().map_or(0, |token| token.end);
        let Some((token, span)) = read.rest.next().map(TokenItem::into_parts) else {
            let end = self.text.map_or(last_end, str::len);
            return Token { terminal: Terminal::END, start: end, end };
        };
        read.has_spans |= span.is_some();
        let span = span.unwrap_or(last_end..last_end.saturating_add(usize::from(!read.has_spans)));
        let start = self.within_text(span.start, last_end);
        let terminal = token.as_ref().map_or(Terminal::INVALID, self.classify);
        match token {
            Ok(value) if self.keeps_values => read.values.push_back(value),
            Err(message) if !message.is_empty() => read.messages.push((number, message)),
            _ => {}
        }
        read.tokens.push(Token { terminal, start, end: self.within_text(span.end, start).max(start) });
        read.tokens[number]
    }

    fn message(&self, number: usize) -> Option<String> {
        let messages = &self.read.borrow().messages;
        messages.binary_search_by_key(&number, |&(at, _)| at).ok().map(|found| messages[found].1.clone())
    }
}

impl<T, I> Shifted<T> for External<'_, T, I> {
    fn take(&self) -> T {
        self.read.borrow_mut().values.pop_front().expect("a token is read before it is shifted")
    }
}

/// A place among the caller's tokens.
#[derive(Clone)]
pub struct Cursor<'e> {
    source: &'e dyn Source,
    next: usize,
}

impl TokenSource for Cursor<'_> {
    fn next(&mut self, _: &[Context], _: impl FnMut(Token)) -> Token {
        let token = self.source.token(self.next);
        self.next += usize::from(token.terminal != Terminal::END);
        token
    }

    fn fault(&self, token: Token, _: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        (token.terminal == Terminal::INVALID)
            .then(|| self.source.message(self.next - 1).map_or(Fault::NoToken, Fault::External))
    }
}
