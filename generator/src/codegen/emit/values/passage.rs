//! The code that several moves in a row make of the values.
//!
//! What one move leaves, the next often takes: in `[1, 2]` the `2` is shifted, becomes a `Value` and
//! joins the list. The stacks are followed while the code is written, so such a value passes in a
//! variable, and only what is left at the end is stored.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{StackId, Values};
use crate::theory::cfg::{ProductionId, Symbol, TerminalId};

/// What a parser tells its listener.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Move {
    /// A token of a fused lexer, which lies from the variable `start` to `end`.
    Shift(TerminalId),
    Reduce(ProductionId),
}

/// The body of a method of the values' sink.
#[derive(Default)]
pub struct Passage {
    /// Empty if the moves leave the stacks as they are.
    pub code: TokenStream,
    /// Whether the code uses `?` on a `Result<_, Stop>`.
    pub fallible: bool,
    /// Whether some value passes from one move to another.
    pub hands_over: bool,
    /// The variables that stand for the tops of the stacks, oldest first.
    held: Vec<(Place, Ident)>,
    variables: usize,
}

/// A stack of the sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Stack(StackId),
    Extents,
}

impl Values<'_> {
    pub fn passage(&self, moves: &[Move]) -> Passage {
        let mut passage = Passage::default();
        for &step in moves {
            match step {
                Move::Reduce(production) => self.reduce(production, &mut passage),
                Move::Shift(terminal) => {
                    passage.code.extend(quote!(self.end = end;));
                    if self.extents.is_kept(Symbol::Terminal(terminal)) {
                        passage.leave(self, Place::Extents, &quote!(Extent { start, end }));
                    }
                }
            }
        }
        for (place, variable) in std::mem::take(&mut passage.held) {
            let field = self.field(place);
            passage.code.extend(quote!(self.#field.push(#variable);));
        }
        passage
    }

    fn field(&self, place: Place) -> Ident {
        match place {
            Place::Stack(stack) => self.stacks[stack].field.clone(),
            Place::Extents => format_ident!("extents"),
        }
    }
}

impl Passage {
    /// Puts `value` on top of a stack.
    pub(super) fn leave(&mut self, values: &Values, place: Place, value: &TokenStream) {
        self.variables += 1;
        let variable = format_ident!("{}_{}", values.field(place), self.variables);
        self.code.extend(quote!(let #variable = #value;));
        self.held.push((place, variable));
    }

    /// Moves the top of a stack into `variable`.
    pub(super) fn take(&mut self, values: &Values, place: Place, variable: &Ident) {
        let field = values.field(place);
        let top = self.held.iter().rposition(|&(other, _)| other == place).map(|at| self.held.remove(at).1);
        self.hands_over |= top.is_some();
        let top = top.map_or_else(|| quote!(self.#field.pop()), |held| quote!(#held));
        self.code.extend(quote!(let #variable = #top;));
    }
}
