//! Ends a lexer's input early, for the functions that parse a prefix.

use super::{Lexer, Scanner};

impl<S: Scanner> Lexer<'_, S> {
    /// The end of the last token.
    pub(crate) fn position(&self) -> usize {
        self.state.position
    }

    /// Makes the lexer go on as if the input ended after the last token.
    pub(crate) fn end_input_here(&mut self) {
        // The state would otherwise skip a byte-order mark that is no longer in the input.
        self.state.skip_byte_order_mark();
        self.input = &self.input[..self.state.position];
        self.fast_input = &[];
    }
}
