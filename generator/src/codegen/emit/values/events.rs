//! The code that a sequence of shifts and reductions runs on the stacks of values.
//!
//! An event often pops what the event before it pushed: in `[1, 2]` the `2` is shifted, becomes a `Value`
//! and joins the list. The stacks are simulated while the code is written, so such a value passes in a
//! variable, and only what is left at the end is stored.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{StackId, Values};
use crate::theory::cfg::{ProductionId, Symbol, TerminalId};

/// What a parser reports to its sink.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SinkEvent {
    /// The shift of a token from a fused lexer, which lies between the variables `start` and `end`.
    Shift(TerminalId),
    Reduce(ProductionId),
}

/// The body of a method of `Values`.
#[derive(Default)]
pub struct ValueCode {
    /// Empty if the events leave the stacks as they are.
    pub code: TokenStream,
    /// Whether the code uses `?` on a `Result<_, Stop>`.
    pub fallible: bool,
    /// Whether some value passes from one event to another.
    pub passes_in_variable: bool,
    /// The variables that stand for the tops of the stacks, oldest first.
    held: Vec<(SinkStack, Ident)>,
    variables: usize,
}

/// A stack of the sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SinkStack {
    Stack(StackId),
    Extents,
}

impl Values<'_> {
    /// The code for `events`, in order.
    pub fn event_code(&self, events: &[SinkEvent]) -> ValueCode {
        let mut output = ValueCode::default();
        for &event in events {
            match event {
                SinkEvent::Reduce(production) => self.reduce(production, &mut output),
                SinkEvent::Shift(terminal) => {
                    output.code.extend(self.record_end());
                    if self.extents.is_kept(Symbol::Terminal(terminal)) {
                        output.push(self, SinkStack::Extents, &quote!(Extent { start, end }));
                    }
                }
            }
        }
        for (stack_ref, variable) in std::mem::take(&mut output.held) {
            let field = self.field(stack_ref);
            output.code.extend(quote!(self.#field.push(#variable);));
        }
        output
    }

    fn field(&self, stack_ref: SinkStack) -> Ident {
        match stack_ref {
            SinkStack::Stack(stack) => self.stacks[stack].field.clone(),
            SinkStack::Extents => format_ident!("extents"),
        }
    }
}

impl ValueCode {
    /// Puts `value` on top of a stack.
    pub(super) fn push(&mut self, values: &Values, stack_ref: SinkStack, value: &TokenStream) {
        self.variables += 1;
        let variable = format_ident!("{}_{}", values.field(stack_ref), self.variables);
        self.code.extend(quote!(let #variable = #value;));
        self.held.push((stack_ref, variable));
    }

    /// The statements that store the values which are held in variables, for a path that leaves early.
    pub(super) fn store_held(&self, values: &Values) -> TokenStream {
        let held = self.held.iter().filter(|&&(stack_ref, _)| stack_ref != SinkStack::Extents);
        let (fields, variables): (Vec<_>, Vec<_>) =
            held.map(|(stack_ref, variable)| (values.field(*stack_ref), variable)).unzip();
        quote!(#(self.#fields.push(#variables);)*)
    }

    /// Moves the top of a stack into `variable`.
    pub(super) fn pop(&mut self, values: &Values, stack_ref: SinkStack, variable: &Ident) {
        let field = values.field(stack_ref);
        let top =
            self.held.iter().rposition(|&(other, _)| other == stack_ref).map(|at| self.held.remove(at).1);
        self.passes_in_variable |= top.is_some();
        let top = top.map_or_else(|| quote!(self.#field.pop()), |held| quote!(#held));
        self.code.extend(quote!(let #variable = #top;));
    }
}
