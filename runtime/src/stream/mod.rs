//! Recognition of input that comes in pieces.
//!
//! A stream keeps a window of the input: from the first token that more input could still change.
//! A token is *sure* once the lexer's automaton has died inside the window. Sure tokens go to the
//! parser and leave the window, so the result cannot depend on where the input is cut. The ordinary
//! lexer reads whatever is left at the end, and explains a rejection.

#[doc(hidden)]
pub mod direct;
mod errors;
#[doc(hidden)]
pub mod parsers;
mod recognizer;
mod utf8;
mod window;

use alloc::boxed::Box;
use alloc::vec::Vec;

use self::parsers::StreamParser;
use self::recognizer::WindowRecognizer;
use crate::error::Error;
#[doc(hidden)]
pub use crate::format_1::stream::*;
use crate::lexing::LexTables;
use crate::metadata::Names;

/// A large piece enters the window this many bytes at a time, which stay in the processor's cache.
const MAX_PIECE: usize = 32 << 10;

/// A recognizer that takes its input in pieces, from a generated parser's `stream()`.
///
/// It gives the verdict and the position that `recognize` gives, wherever the input is cut. Its
/// memory does not grow with the input, only with the input's depth.
pub struct Stream(Inner);

enum Inner {
    Running(Box<WindowRecognizer>),
    /// For a `#[scan]` function, which needs the whole input: it is kept, and recognised at the end.
    Buffering(Vec<u8>, Recognize),
    Failed(Error),
}

type Recognize = fn(&[u8]) -> Result<(), Error>;

impl Stream {
    #[doc(hidden)]
    /// A stream owns its tables. They borrow their arrays from `static`s, so a clone is shallow.
    pub fn with_parser(lexer: LexTables, names: Names, parser: impl StreamParser + 'static) -> Self {
        Self(Inner::Running(Box::new(WindowRecognizer::new(lexer, names, Box::new(parser)))))
    }

    #[doc(hidden)]
    pub fn gathering(recognize: Recognize) -> Self {
        Self(Inner::Buffering(Vec::new(), recognize))
    }

    /// Takes the next piece of the input.
    ///
    /// An error says that no more input can mend it. It may come a call later than the bytes that
    /// cause it, and every later call gives it again.
    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Error> {
        match &mut self.0 {
            Inner::Running(recognizer) => {
                if let Err(error) = piece.chunks(MAX_PIECE).try_for_each(|piece| recognizer.feed(piece)) {
                    self.0 = Inner::Failed(error);
                }
            }
            Inner::Buffering(input, _) => input.extend_from_slice(piece),
            Inner::Failed(_) => {}
        }
        if let Inner::Failed(error) = &self.0 { Err(error.without_source()) } else { Ok(()) }
    }

    /// Ends the input, and gives the verdict.
    pub fn finish(self) -> Result<(), Error> {
        match self.0 {
            Inner::Running(mut recognizer) => recognizer.finish(),
            Inner::Buffering(input, recognize) => recognize(&input),
            Inner::Failed(error) => Err(error),
        }
    }
}

impl core::fmt::Debug for Stream {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
