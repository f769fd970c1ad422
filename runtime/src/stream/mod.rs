//! Recognition of input that comes in pieces.
//!
//! A stream keeps a window of the input, which starts at the first token that more input could still
//! change. A token is *final* once the lexer's search for its end has stopped inside the window. Final
//! tokens go to the parser and leave the window, so the result cannot depend on where the input is
//! cut. When the input ends, whatever is left in the window is final too.
//!
//! The lexer is the same as for a whole input. A stream adds only the window, and the translation of
//! positions in the window to lines and columns of the whole input.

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

/// A large piece enters the window this many bytes at a time, so that the window stays in the cache.
const MAX_PIECE: usize = 32 << 10;

/// A recognizer that takes its input in pieces, from a generated parser's `stream()`.
///
/// It gives the verdict and the position that `recognize` gives, wherever the input is cut. Its
/// memory does not grow with the input, only with the input's depth.
pub struct Stream(Inner);

enum Inner {
    Running(Box<WindowRecognizer>),
    /// A `#[scan]` function needs the whole input, so the input is buffered and recognized at the end.
    Buffering(Vec<u8>, Recognize),
    Failed(Error),
}

type Recognize = fn(&[u8]) -> Result<(), Error>;

impl Stream {
    /// A stream owns its tables. They borrow their arrays from `static`s, so a clone is shallow.
    #[doc(hidden)]
    pub fn with_parser(lexer: LexTables, names: Names, parser: impl StreamParser + 'static) -> Self {
        Self(Inner::Running(Box::new(WindowRecognizer::new(lexer, names, Box::new(parser)))))
    }

    /// A stream that buffers its input, and calls `recognize` on all of it at the end.
    #[doc(hidden)]
    pub fn gathering(recognize: Recognize) -> Self {
        Self(Inner::Buffering(Vec::new(), recognize))
    }

    /// Takes the next piece of the input.
    ///
    /// An error means that no further input can make the input valid. The error may come a call later
    /// than the bytes that cause it, and every later call returns it again.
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

    /// Ends the input, and returns the verdict.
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
