//! Builds a stream's errors, by translating positions in the window to locations in the whole input.
//!
//! One error points at text that may have left the window long ago: the token that opened a mode which
//! the input never closes. The location and text of each such opener are saved before it is dropped.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::recognizer::{Failure, WindowRecognizer};
use super::window::{Location, Window};
use crate::engines::{Rejection, Stop};
use crate::error::{Error, Surroundings};
use crate::lexing::{LexerState, Owned};
use crate::tokens::LexicalError;

/// In the lexer's state, the saved opener with index `i` has the position `FIRST_SAVED + i`. No slice is
/// longer than `isize::MAX`, so such a position cannot be mistaken for a position in the window.
const FIRST_SAVED: usize = isize::MAX as usize + 1;

/// The openers of the modes that were open when the window last moved, outermost first.
#[derive(Default)]
pub(super) struct SavedOpeners(Vec<SavedOpener>);

struct SavedOpener {
    location: Location,
    text: Box<[u8]>,
}

impl SavedOpeners {
    /// Saves the openers that `lexer` has read since the last call, and forgets those of closed modes.
    pub fn save(&mut self, lexer: &mut LexerState<Owned>, window: &mut Window) {
        // Modes form a stack, so the new openers are on top of the saved ones.
        let last_saved = lexer.mode_openers().rposition(|opener| opener.start >= FIRST_SAVED);
        let saved_count = last_saved.map_or(0, |index| index + 1);
        let new_count = lexer.mode_openers().len() - saved_count;
        self.0.truncate(saved_count);
        // Taking from the back avoids a walk over the saved openers, of which there may be very many.
        let new_openers: Vec<_> = lexer.mode_openers().rev().take(new_count).collect();
        for opener in new_openers.into_iter().rev() {
            let location = window.locate(opener.start);
            let text = window.text()[opener.start..opener.end].into();
            opener.start = FIRST_SAVED + self.0.len();
            opener.end = opener.start;
            self.0.push(SavedOpener { location, text });
        }
    }

    /// The opener for which `position` stands, unless `position` is in the window.
    fn get(&self, position: usize) -> Option<&SavedOpener> {
        position.checked_sub(FIRST_SAVED).map(|index| &self.0[index])
    }
}

impl WindowRecognizer {
    #[cold]
    pub fn error(&mut self, failure: Failure) -> Error {
        match failure {
            Failure::Rejected(rejection) => self.syntax_error(rejection),
            Failure::Stopped(Stop::Limit(limit, value), at) => {
                let Location { offset, position, .. } = self.window.locate(at);
                Error::limit(limit, value, offset, position)
            }
            Failure::Stopped(..) => unreachable!("a push parser stops only at a limit"),
        }
    }

    fn syntax_error(&mut self, mut rejection: Rejection) -> Error {
        let (window, found) = (&mut self.window, rejection.found);
        (rejection.found.start, rejection.found.end) = (window.offset(found.start), window.offset(found.end));
        // The message quotes the text from `quoted` on, or else a saved opener.
        let (mut quoted, mut saved) = (found.start, None);
        match &mut rejection.fault {
            Some(LexicalError::Unclosed { opener, .. }) => {
                saved = self.openers.get(opener.start);
                *opener = match saved {
                    Some(SavedOpener { location, text }) => location.offset..location.offset + text.len(),
                    None => {
                        quoted = opener.start;
                        window.offset(opener.start)..window.offset(opener.end)
                    }
                };
            }
            Some(LexicalError::Malformed { at, .. }) if !window.has_gap_after(quoted) => {
                *at = window.offset(*at)
            }
            // The message cannot quote up to the bad character of a token whose middle was cut out.
            error @ Some(LexicalError::Malformed { .. }) => *error = Some(LexicalError::NoToken),
            _ => {}
        }
        let (Location { offset, position, .. }, text) = match saved {
            Some(opener) => (opener.location, &opener.text[..]),
            None => (window.locate(quoted), &window.text()[quoted..]),
        };
        let text = window.as_text(text);
        Error::streamed(&self.names, text, (offset, position), rejection, Surroundings::default())
    }
}
