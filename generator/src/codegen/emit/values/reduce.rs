//! The code of one reduction: take the values of its symbols, run its recipes, leave the result.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::events::{SinkStack, ValueCode};
use super::extents::located_symbols;
use super::{StackId, Values};
use crate::front::grammar::{Binding, Located, Origin, Recipe};
use crate::theory::cfg::{ProductionId, Symbol};

impl Values<'_> {
    /// Adds the code of a reduction to `output`.
    pub(super) fn reduce(&self, id: ProductionId, output: &mut ValueCode) {
        let (production, origin) = (&self.plan.bnf.cfg.productions[id], &self.plan.bnf.origins[id]);
        let right = &production.right[..];
        let rule = self.plan.bnf.rule_of(&self.plan.grammar, id);
        let result = self.of_rule[rule];
        let recipe = self.plan.grammar.alternatives[origin.alternative].recipe.as_ref();
        let holds_lists = result.is_some_and(|stack| self.stacks[stack].holds_lists);
        // A value that would be popped and pushed back unchanged stays on its stack.
        let kept_in_place = match recipe {
            Some(Recipe::Push(..)) if holds_lists => Some(0),
            Some(&Recipe::Pass(Binding::Part(part))) if origin.parts.iter().all(Option::is_none) => {
                let mut alike = (0..right.len()).filter(|&i| self.stack_of(right[i]) == result);
                (alike.next() == Some(part)).then_some(part)
            }
            _ => None,
        };
        let is_kept = self.extents.is_kept(Symbol::Rule(rule));
        for (i, &symbol) in right.iter().enumerate().rev() {
            if let Some(stack) = self.stack_of(symbol).filter(|_| kept_in_place != Some(i)) {
                output.pop(self, SinkStack::Stack(stack), &variable("value", i));
            }
            if self.extents.is_kept(symbol) {
                output.pop(self, SinkStack::Extents, &variable("extent", i));
            }
        }
        let mut writer = ReductionWriter { values: self, right, output, inlined_count: 0 };
        let whole = 0..right.len();
        let is_placed = self.extents.is_placed(id);
        if is_placed {
            writer.place_if_empty();
        }
        let parts = writer.parts(origin, 0);
        if let (Some(recipe), Some(stack)) = (recipe, result) {
            let field = &self.stacks[stack].field;
            let value = |&binding: &Binding| writer.binding(origin, binding, &parts, &whole);
            match recipe {
                Recipe::Push(_, item) if holds_lists => {
                    let item = value(item);
                    writer.output.code.extend(quote!(self.#field.push(#item);));
                }
                Recipe::List(items) if holds_lists => {
                    let items: Vec<_> = items.iter().map(value).collect();
                    writer.output.code.extend(quote!(self.#field.open(); #(self.#field.push(#items);)*));
                }
                _ if kept_in_place.is_some() => {}
                _ => {
                    let value = writer.make(origin, recipe, &parts, &whole);
                    writer.output.push(self, SinkStack::Stack(stack), &value);
                }
            }
        }
        if is_kept {
            let mut extent = writer.extent(&whole);
            if is_placed {
                extent = quote!(Extent { start: #extent.range().start, end: self.end });
            }
            writer.output.push(self, SinkStack::Extents, &extent);
        }
    }

    /// The empty option or list of the helper that `origin` belongs to.
    pub(super) fn empty(&self, origin: &Origin) -> TokenStream {
        let rule = self.plan.grammar.alternatives[origin.alternative].rule;
        let (stack, generics) = (&self.stacks[self.of_rule[rule].expect("it has a value")], self.generics());
        let alias = &stack.alias;
        let ty = quote!(actions::#alias #generics);
        if stack.holds_lists { quote!(Vec::<#ty>::new()) } else { quote!(<#ty>::default()) }
    }

    pub(super) fn stack_of(&self, symbol: Symbol) -> Option<StackId> {
        match symbol {
            Symbol::Terminal(terminal) => self.of_token[terminal],
            Symbol::Rule(rule) => self.of_rule[rule],
        }
    }
}

struct ReductionWriter<'a> {
    values: &'a Values<'a>,
    right: &'a [Symbol],
    output: &'a mut ValueCode,
    /// How many values of inlined rules have a variable.
    inlined_count: usize,
}

impl ReductionWriter<'_> {
    /// Moves the production to the start of the next token, with all its symbols, if it covers no text.
    fn place_if_empty(&mut self) {
        let start = self.start(&(0..self.right.len()));
        let extents: Vec<_> = (0..self.right.len()).map(|i| variable("extent", i)).collect();
        self.output.code.extend(quote! {
            #(let mut #extents = #extents;)*
            if #start == Extent::NOWHERE {
                self.end = self.next_start(self.end);
                #(#extents.end = self.end;)*
            }
        });
    }

    /// An expression for each part of the alternative that starts at `right[first]`. The recipes
    /// of the rules inlined in it run here, left to right.
    fn parts(&mut self, origin: &Origin, first: usize) -> Vec<TokenStream> {
        let mut at = first;
        let mut parts = Vec::new();
        for part in &origin.parts {
            let Some(inner) = part else {
                parts.push(self.symbol(at));
                at += 1;
                continue;
            };
            let (within, inner_parts) = (at..at + inner.symbol_count(), self.parts(inner, at));
            at = within.end;
            let inlined_value = variable("inner", self.inlined_count);
            self.inlined_count += 1;
            if let Some(recipe) = &self.values.plan.grammar.alternatives[inner.alternative].recipe {
                let value = self.make(inner, recipe, &inner_parts, &within);
                self.output.code.extend(quote!(let #inlined_value = #value;));
            }
            parts.push(quote!(#inlined_value));
        }
        parts
    }

    fn symbol(&self, at: usize) -> TokenStream {
        let (value, extent) = (variable("value", at), variable("extent", at));
        match self.values.stack_of(self.right[at]) {
            Some(_) => quote!(#value),
            None => self.text(quote!(#extent)),
        }
    }

    fn text(&self, extent: TokenStream) -> TokenStream {
        match self.values.plan.grammar.external_lexer {
            Some(_) => quote!(()),
            None => quote!(&self.input[#extent.range()]),
        }
    }

    fn binding(
        &self,
        origin: &Origin,
        binding: Binding,
        parts: &[TokenStream],
        within: &Range<usize>,
    ) -> TokenStream {
        match binding {
            Binding::Part(part) => parts[part].clone(),
            Binding::Span => {
                let extent = self.extent(within);
                quote!(#extent.range())
            }
            Binding::Located(located) if located.only_start => {
                self.values.position(self.located(origin, located, within))
            }
            Binding::Located(located) => self.located(origin, located, within),
        }
    }

    /// An expression for the span or the offset of some parts of the alternative that covers `within`.
    fn located(&self, origin: &Origin, located: Located, within: &Range<usize>) -> TokenStream {
        let (extents, symbols) = (&self.values.extents, located_symbols(origin, within.start, located));
        let start = self.start(&symbols);
        if located.only_start && !extents.can_lack_text(&self.right[symbols.clone()]) {
            return start;
        }
        let (whole, mut end) = (self.extent(within), self.end(symbols.end));
        if symbols.end == within.start {
            end = quote!(#whole.range().start);
        } else if extents.can_lack_text(&self.right[within.start..symbols.end]) {
            // The last token before this place may lie before the alternative.
            end = quote!(#end.max(#whole.range().start));
        }
        match located.only_start {
            true if symbols.is_empty() => end,
            true => quote!(#start.min(#end)),
            false => quote!(Extent { start: #start, end: #end }.range()),
        }
    }

    /// An expression for the value of an alternative that covers the symbols `within`.
    fn make(
        &mut self,
        origin: &Origin,
        recipe: &Recipe,
        parts: &[TokenStream],
        within: &Range<usize>,
    ) -> TokenStream {
        let values: Vec<_> = recipe
            .bindings()
            .into_iter()
            .map(|binding| self.binding(origin, binding, parts, within))
            .collect();
        match recipe {
            Recipe::Pass(_) => quote!(#(#values)*),
            Recipe::Text => self.text(self.extent(within)),
            Recipe::Tuple(_) => quote!((#(#values,)*)),
            // An empty value is given its type, since an action that ignores it leaves nothing to infer from.
            Recipe::None => self.values.empty(origin),
            Recipe::Some(_) => quote!(Some(#(#values)*)),
            Recipe::List(items) if items.is_empty() => self.values.empty(origin),
            Recipe::List(_) => quote!(Vec::from([#(#values),*])),
            Recipe::Push(..) | Recipe::Append(..) => {
                let (list, more) = (&values[0], &values[1]);
                let grow = if matches!(recipe, Recipe::Push(..)) { quote!(push) } else { quote!(extend) };
                quote!({ let mut list = #list; list.#grow(#more); list })
            }
            Recipe::Action(action) => {
                let name = &self.values.symbols.alternatives[origin.alternative];
                let call = self.values.call_action(name, &values);
                if !action.fallible {
                    return call;
                }
                self.output.fallible = true;
                let (call, extent) = (self.values.with_boxed_error(call), self.extent(within));
                let result = quote!(rt::values::or_stop(#call, #extent));
                if !self.values.counts_fallible_runs {
                    return quote!(#result?);
                }
                // `parse_repaired` goes on from here after a failure, so the stacks must then be complete.
                self.output.code.extend(quote!(self.fallible_runs += 1;));
                match self.output.store_held(self.values) {
                    store if store.is_empty() => quote!(#result?),
                    store => {
                        quote!(match #result { Ok(value) => value, Err(stop) => { #store return Err(stop); } })
                    }
                }
            }
        }
    }

    /// An expression for the extent of the symbols `within`.
    fn extent(&self, within: &Range<usize>) -> TokenStream {
        let (start, end) = (self.start(within), self.end(within.end));
        quote!(Extent { start: #start, end: #end })
    }

    /// An expression for the start of the symbols `within`. A symbol that covers no text starts at
    /// `Extent::NOWHERE`, which `min` passes over.
    fn start(&self, within: &Range<usize>) -> TokenStream {
        let starts = self
            .values
            .extents
            .first_token_candidates(self.right, within.clone())
            .map(|i| variable("extent", i));
        let start = starts.map(|extent| quote!(#extent.start)).reduce(|a, b| quote!(#a.min(#b)));
        start.unwrap_or_else(|| quote!(Extent::NOWHERE))
    }

    /// An expression for the end of the production's first `count` symbols. If there are none, that is the
    /// end of the token before the production. For an empty text, the start of the production serves as well.
    fn end(&self, count: usize) -> TokenStream {
        let neighbour = variable("extent", count.saturating_sub(1));
        match count {
            _ if count == self.right.len() => quote!(self.end),
            0 if self.values.extents.keeps_token_ends => {
                quote!(self.token_ends.before(#neighbour.range().start))
            }
            0 => quote!(#neighbour.range().start),
            _ => quote!(#neighbour.end),
        }
    }
}

fn variable(stem: &str, number: usize) -> Ident {
    format_ident!("{stem}{number}")
}
