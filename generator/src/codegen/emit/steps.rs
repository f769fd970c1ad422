//! What listens to a parse. Direct code reports through the trait `Steps`, which has a method for
//! each production, so that one function serves `recognize`, `parse` and `parse_tree` with no
//! dispatch. The table drivers reach the same methods through the runtime's `Sink`.
//!
//! A *relay* is one more method for several moves in a row, among which values are handed over.
//! To every other listener it reports the moves one by one.

use std::cell::RefCell;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::growth::growth;
use super::symbols::{Symbols, production_doc};
use super::values::{Move, Passage, Values};
use crate::analysis::plan::Plan;
use crate::base::id::{Id, IdVec, ids};
use crate::codegen::names::Namespace;
use crate::theory::cfg::ProductionId;

pub struct Steps<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    values: Option<&'a Values<'a>>,
    /// For each production, what it does to the values, if anything.
    reductions: IdVec<ProductionId, Option<Passage>>,
    /// For each production, what it does to a tree that direct code builds.
    growth: IdVec<ProductionId, TokenStream>,
    /// Those that the code written so far calls.
    relays: RefCell<Relays>,
}

ids! {
    /// One of the relays.
    struct RelayId;
}

struct Relays {
    names: Namespace,
    /// For each series of moves, its relay, if one is worth having.
    known: FxHashMap<Vec<Move>, Option<RelayId>>,
    list: IdVec<RelayId, Relay>,
}

struct Relay {
    name: Ident,
    moves: Vec<Move>,
    passage: Passage,
}

impl<'a> Steps<'a> {
    pub fn new(
        plan: &'a Plan,
        symbols: &'a Symbols,
        values: Option<&'a Values<'a>>,
        builds_trees: bool,
    ) -> Self {
        let productions = plan.bnf.origins.ids();
        let reduction =
            |id| Some(values?.passage(&[Move::Reduce(id)])).filter(|passage| !passage.code.is_empty());
        let growth =
            productions.clone().map(|id| if builds_trees { growth(plan, id) } else { TokenStream::new() });
        let (reductions, growth) = (productions.map(reduction).collect(), growth.collect());
        let relays = Relays { names: symbols.methods(), known: FxHashMap::default(), list: IdVec::default() };
        Self { plan, symbols, values, reductions, growth, relays: RefCell::new(relays) }
    }

    /// The statements that report `moves` to `steps`. `span` is the start and end of a shifted token.
    pub fn report(&self, moves: &[Move], span: &TokenStream) -> TokenStream {
        let heard = |step: &&Move| !matches!(**step, Move::Reduce(id) if !self.is_heard(id));
        let moves: Vec<_> = moves.iter().filter(heard).copied().collect();
        let Relays { names, known, list } = &mut *self.relays.borrow_mut();
        let relay = *known.entry(moves.clone()).or_insert_with(|| {
            let passage = Some(self.values?.passage(&moves)).filter(|passage| passage.hands_over)?;
            let name = names.snake(&format!("{}_to_{}", self.words(moves[0]), self.words(*moves.last()?)));
            Some(list.push(Relay { name, moves: moves.clone(), passage }))
        });
        let Some(relay @ Relay { name, .. }) = relay.map(|id| &list[id]) else {
            return self.one_by_one(&moves, &quote!(steps), span);
        };
        let (span, question) = (relay.shifts().then_some(span), relay.passage.fallible.then(|| quote!(?)));
        quote!(steps.#name(#span) #question;)
    }

    /// The trait, and its implementation for `recognize`.
    pub fn declaration(&self) -> TokenStream {
        let methods = self.growth.ids().filter(|&id| self.is_heard(id)).map(|id| {
            let doc = production_doc(&self.plan.grammar, &self.plan.bnf, id);
            let method = self.method(id, &TokenStream::new());
            quote!(#doc #method)
        });
        let relays = &self.relays.borrow().list;
        let relays = relays
            .iter()
            .map(|relay| relay.method(&self.one_by_one(&relay.moves, &quote!(self), &quote!(start, end))));
        quote! {
            /// What listens to a parse: a method for each token and for each reduction.
            trait Steps {
                #[inline]
                fn skip(&mut self, token: Token) {}
                #[inline]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) {}
                #(#methods)*
                #(#relays)*
            }

            impl Steps for () {}
        }
    }

    /// The methods of the values' sink: as `Steps` for direct code, or else behind `Sink`. They
    /// are behind both if `Sink` is needed too.
    pub fn for_values(&self, values: &Values, is_direct: bool, needs_sink: bool) -> TokenStream {
        let (header, sink, shift) = (values.sink_generics(), values.sink_type(), values.shift());
        let active = self.reductions.entries().filter_map(|(id, reduction)| Some((id, reduction.as_ref()?)));
        let methods = active.clone().map(|(id, reduction)| self.method(id, &reduction.code));
        let relays = &self.relays.borrow().list;
        let relays = relays.iter().map(|relay| relay.method(&relay.passage.code));
        let as_steps = is_direct.then(|| quote!(Steps for));
        let as_sink = (needs_sink || !is_direct).then(|| {
            let numbers = active.clone().map(|(id, _)| Literal::usize_unsuffixed(id.index()));
            let calls = active.clone().map(|(id, _)| self.call(id, &quote!(self)));
            let owner = if is_direct { quote!(Steps) } else { quote!(Self) };
            quote! {
                impl #header rt::parser::Sink for #sink {
                    const OBSERVABLE: bool = true;
                    #[inline]
                    fn skip(&mut self, _: Token) {}
                    #[inline]
                    fn shift(&mut self, token: Token) {
                        #owner::shift(self, token.terminal, token.start, token.end);
                    }
                    #[inline]
                    fn reduce(&mut self, production: rt::parser::Production) -> Result<(), Stop> {
                        match production.0 { #(#numbers => { #calls })* _ => {} }
                        Ok(())
                    }
                }
            }
        });
        quote! {
            impl #header #as_steps #sink {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) { #shift }
                #(#methods)*
                #(#relays)*
            }
            #as_sink
        }
    }

    /// `Steps` for the tree builder. Only a fused lexer is known to leave no gaps between tokens.
    pub fn for_trees(&self, is_fused: bool) -> TokenStream {
        let (skip, shift) = if is_fused && !self.plan.vocabulary.shapes.defers() {
            (quote!(self.skipped(token.terminal, token.start);), quote!(self.token(terminal, start);))
        } else {
            (
                quote!(rt::parser::Sink::skip(self, token);),
                quote!(rt::parser::Sink::shift(self, Token::new(terminal, start, end));),
            )
        };
        let methods = self
            .growth
            .entries()
            .filter(|(_, code)| !code.is_empty())
            .map(|(id, code)| self.method(id, code));
        quote! {
            use rt::tree::{Label, Shape};

            impl Steps for rt::tree::TreeBuilder<'_> {
                #[inline]
                fn skip(&mut self, token: Token) { #skip }
                #[inline]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) { #shift }
                #(#methods)*
            }
        }
    }

    fn is_heard(&self, id: ProductionId) -> bool {
        self.reductions[id].is_some() || !self.growth[id].is_empty()
    }

    fn can_fail(&self, id: ProductionId) -> bool {
        self.reductions[id].as_ref().is_some_and(|reduction| reduction.fallible)
    }

    fn method(&self, id: ProductionId, code: &TokenStream) -> TokenStream {
        method(&self.symbols.productions[id], None, self.can_fail(id), code)
    }

    fn words(&self, step: Move) -> String {
        match step {
            Move::Shift(terminal) => self.symbols.terminals[terminal].to_string(),
            Move::Reduce(production) => self.symbols.productions[production].to_string(),
        }
    }

    fn one_by_one(&self, moves: &[Move], listener: &TokenStream, span: &TokenStream) -> TokenStream {
        let calls = moves.iter().map(|&step| match step {
            Move::Reduce(production) => self.call(production, listener),
            Move::Shift(terminal) => {
                let terminal = self.symbols.terminal(terminal);
                quote!(#listener.shift(#terminal, #span);)
            }
        });
        calls.collect()
    }

    fn call(&self, id: ProductionId, listener: &TokenStream) -> TokenStream {
        let (name, question) = (&self.symbols.productions[id], self.can_fail(id).then(|| quote!(?)));
        quote!(#listener.#name() #question;)
    }
}

impl Relay {
    fn shifts(&self) -> bool {
        self.moves.iter().any(|step| matches!(step, Move::Shift(_)))
    }

    fn method(&self, code: &TokenStream) -> TokenStream {
        let span = self.shifts().then(|| quote!(, start: usize, end: usize));
        method(&self.name, span, self.passage.fallible, code)
    }
}

fn method(name: &Ident, parameters: Option<TokenStream>, can_fail: bool, code: &TokenStream) -> TokenStream {
    if can_fail {
        quote!(#[inline] fn #name(&mut self #parameters) -> Result<(), Stop> { #code Ok(()) })
    } else {
        quote!(#[inline] fn #name(&mut self #parameters) { #code })
    }
}
