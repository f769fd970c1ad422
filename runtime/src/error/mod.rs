//! The error that a parser returns: why an input was refused, and where.

mod brackets;
mod examples;
mod input;
mod message;
mod render;
#[cfg(feature = "serde")]
mod serialize;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub(crate) use self::brackets::MAX_LOOKAHEAD;
#[doc(hidden)]
pub use self::brackets::{Brackets, Surroundings, WatchedTokens};
#[doc(hidden)]
pub use self::examples::Examples;
pub use self::input::{Input, Position};
#[doc(hidden)]
pub use self::input::{Locator, Text, escape};
use crate::engines::{ActionFailure, Limit, Rejection, Stop};
pub use crate::metadata::Kind;
use crate::metadata::Names;

/// Why an input was refused, and where. It is one pointer wide, and borrows nothing.
///
/// It displays as one line, such as ``3:9: expected a value, found `]` ``. [`Error::render`] adds
/// the line of the input and a caret.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    span: Range<usize>,
    position: Position,
    message: String,
    found: Option<Found>,
    expected: Vec<Expected>,
    incomplete: bool,
    /// Whether the message says what is wrong inside a token or with indentation.
    has_lexical_reason: bool,
    opener: Option<Range<usize>>,
    readings: Option<[String; 2]>,
    source: Option<Box<dyn core::error::Error + Send + Sync>>,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot stand here.
    UnexpectedToken,
    /// The input ends too soon.
    UnexpectedEnd,
    /// Text that is no token, or an error from an external lexer.
    InvalidToken,
    /// A comment, string or mode that is not closed. The error stands at its opener.
    Unclosed,
    /// A line whose indentation fits no open block.
    Indentation,
    /// Bytes that are not text in the input's encoding.
    Encoding,
    /// The input has more than one tree: see [`Error::readings`].
    Ambiguous,
    /// An action failed. Its error is the [`source`](core::error::Error::source).
    Action,
    /// The parse would pass a limit.
    Limit,
    /// An interpreter was asked for what its grammar does not offer. A generated parser has no such
    /// function in the first place.
    Unsupported,
}

/// The token at which a parse stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    kind: Kind,
    text: String,
    display: String,
}

/// A token that could have come next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected {
    kind: Kind,
    name: String,
    display: String,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes of the input that are at fault. The span is empty at the end of the input.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line on which the span starts, from 1. It is 0 if the parser was given no text.
    pub fn line(&self) -> usize {
        self.0.position.line
    }

    /// The column at which the span starts, in characters from 1. It is 0 if the parser was given
    /// no text.
    pub fn column(&self) -> usize {
        self.0.position.column
    }

    /// The line and the column together.
    pub fn position(&self) -> Position {
        self.0.position
    }

    /// The message without its position: one line, with control characters escaped.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The token at which the parse stopped, if this is a syntax error.
    pub fn found(&self) -> Option<&Found> {
        self.0.found.as_ref()
    }

    /// Exactly the tokens that could have come instead, in the grammar's order. The end of the
    /// input is one of them, with the kind [`Kind::END`].
    pub fn expected(&self) -> &[Expected] {
        &self.0.expected
    }

    /// Whether more input could still make the input valid, so that a prompt should ask for it.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// The bytes of the opening bracket whose partner is missing, if there is one.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.clone()
    }

    /// Two readings of an ambiguous span, in the `sexp` form.
    pub fn readings(&self) -> Option<[&str; 2]> {
        self.0.readings.as_ref().map(|[first, second]| [first.as_str(), second.as_str()])
    }

    /// The error that an action returned.
    pub fn into_source(self) -> Option<Box<dyn core::error::Error + Send + Sync>> {
        self.0.source
    }

    /// The message after `name`, then the line of `input` with a caret under the span.
    ///
    /// ```text
    /// config.json:3:9: expected a value, found `]`
    ///   |
    /// 3 |   "b": [1,]
    ///   |           ^
    /// ```
    pub fn render<I: Input + ?Sized>(&self, name: &str, input: &I) -> String {
        render::render(self, name, input.text())
    }
}

// For the engines, the generated code and the command line.
#[doc(hidden)]
impl Error {
    /// The error for a rejected input.
    pub fn rejected(names: &Names, text: Text, rejection: Rejection, surroundings: Surroundings) -> Self {
        message::syntax(names, &mut Locator::new(text), rejection, surroundings)
    }

    /// The error for one of many rejections in an input. Sharing `locator` keeps the total time linear,
    /// if the rejections come in order.
    pub fn located(names: &Names, locator: &mut Locator, rejection: Rejection, around: Surroundings) -> Self {
        message::syntax(names, locator, rejection, around)
    }

    /// The error for a rejected stream, which has kept only `rest`: the text from `offset`, which is at
    /// `position`. `rest` should hold the token that was found, or at least the start of that token.
    pub fn streamed(
        names: &Names,
        rest: Text,
        (offset, position): (usize, Position),
        rejection: Rejection,
        surroundings: Surroundings,
    ) -> Self {
        message::syntax(names, &mut Locator::window(rest, offset, position), rejection, surroundings)
    }

    /// The error for bytes that are not text in `encoding`; `byte` is the first of them.
    pub fn undecodable(encoding: &str, byte: Option<u8>, offset: usize, position: Position) -> Self {
        let found = byte.map_or("end of input".into(), |byte| format!("the byte 0x{byte:02X}"));
        let message = format!("expected {encoding} text, found {found} at byte offset {offset}");
        Self::new(ErrorKind::Encoding, offset..offset + usize::from(byte.is_some()), position, message)
    }

    /// `bytes` as text, or the error for the first of them that is not UTF-8.
    pub fn decode(bytes: &[u8]) -> Result<&str, Self> {
        core::str::from_utf8(bytes).map_err(|error| {
            let offset = error.valid_up_to();
            let position = Locator::new(Text::Chars(bytes)).position(offset);
            Self::undecodable("UTF-8", Some(bytes[offset]), offset, position)
        })
    }

    /// The error for a [`Stop`] that has no [`Rejection`]. It is placed at `offset` unless it has a span.
    pub fn stopped(stop: Stop, text: Text, offset: usize) -> Self {
        let mut locator = Locator::new(text);
        let mut at = |kind, span: Range<usize>, message| {
            Self::new(kind, span.clone(), locator.position(span.start), message)
        };
        match stop {
            Stop::Rejected => at(ErrorKind::UnexpectedToken, offset..offset, "the input is not valid".into()),
            Stop::Ambiguous(ambiguity) => {
                let message = message::ambiguous(&ambiguity.readings);
                let mut error = at(ErrorKind::Ambiguous, ambiguity.span, message);
                error.0.readings = Some(ambiguity.readings);
                error
            }
            Stop::Action(failure) => Self::failed_action(*failure, &mut locator),
            Stop::Limit(limit, value) => at(ErrorKind::Limit, offset..offset, message::limit(limit, value)),
        }
    }

    /// The error for an action that failed.
    pub(crate) fn failed_action(failure: ActionFailure, locator: &mut Locator) -> Self {
        let message = message::one_line(&format!("{}", failure.source));
        let position = locator.position(failure.span.start);
        let mut error = Self::new(ErrorKind::Action, failure.span, position, message);
        error.0.source = Some(failure.source);
        error
    }

    /// The error for a parse that passed `limit` at a known position.
    pub fn limit(limit: Limit, value: usize, offset: usize, position: Position) -> Self {
        Self::new(ErrorKind::Limit, offset..offset, position, message::limit(limit, value))
    }

    /// A copy without the action's error, which cannot be cloned.
    pub fn without_source(&self) -> Self {
        let Details { span, message, found, expected, opener, readings, .. } = &*self.0;
        let (span, message, found) = (span.clone(), message.clone(), found.clone());
        let (expected, opener, readings) = (expected.clone(), opener.clone(), readings.clone());
        Self(Box::new(Details { span, message, found, expected, opener, readings, source: None, ..*self.0 }))
    }

    /// An error with nothing but a message, which must be one line.
    pub fn new(kind: ErrorKind, span: Range<usize>, position: Position, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            span,
            position,
            message,
            found: None,
            expected: Vec::new(),
            incomplete: false,
            has_lexical_reason: false,
            opener: None,
            readings: None,
            source: None,
        }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.position {
            Position::UNKNOWN => write!(f, "at {}: {}", self.0.span.start, self.0.message),
            position => write!(f, "{position}: {}", self.0.message),
        }
    }
}

/// Short, since it is what `unwrap` and `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}, {:?}, {self})", self.0.kind, self.0.span)
    }
}

/// Errors from actions compare by their messages.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        (a.kind, &a.span, a.position, &a.message) == (b.kind, &b.span, b.position, &b.message)
            && (&a.found, &a.expected, a.incomplete) == (&b.found, &b.expected, b.incomplete)
    }
}

impl Eq for Error {}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

impl Found {
    /// Its kind: [`Kind::END`] at the end of the input, [`Kind::ERROR`] for text that is no token.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its text, up to 256 bytes of it. [`Error::span`] leads to the whole.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// As in the message.
impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.display)
    }
}

impl Expected {
    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The text of a literal, such as `)`; the name of any other token; or `end of input`.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Its display name, or a literal between backticks, or its name.
impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.display)
    }
}
