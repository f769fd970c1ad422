//! The generated trait `DirectSink`, to which direct code reports its shifts and reductions.
//!
//! The trait has a method for each production, so one generic parser function serves `recognize`,
//! `parse` and `parse_tree` with no dispatch. The table drivers reach the same methods through the
//! runtime's `Sink`, with a `match` on the production.
//!
//! A *combined method* stands for several events in a row. The sink behind `parse` overrides it, so that
//! a value passes from one event to the next in a variable. By default it reports the events one by one.

use std::cell::RefCell;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::symbols::{Symbols, production_doc};
use super::tree_steps::tree_steps;
use super::values::{SinkEvent, ValueCode, Values};
use crate::base::id::{Id, IdVec, ids};
use crate::codegen::names::Namespace;
use crate::tables::Plan;
use crate::theory::cfg::ProductionId;

/// Writes the trait, its implementations, and the calls of its methods.
pub struct SinkWriter<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    values: Option<&'a Values<'a>>,
    /// For each production, what it does to the values, if anything.
    reductions: IdVec<ProductionId, Option<ValueCode>>,
    /// For each production, what it does to a tree that direct code builds.
    tree_code: IdVec<ProductionId, TokenStream>,
    /// The combined methods that the code written so far calls.
    combined: RefCell<CombinedMethods>,
}

ids! {
    /// A combined method.
    struct CombinedId;
}

struct CombinedMethods {
    names: Namespace,
    /// For each sequence of events, its combined method, if a value passes between the events.
    known: FxHashMap<Vec<SinkEvent>, Option<CombinedId>>,
    list: IdVec<CombinedId, CombinedMethod>,
}

struct CombinedMethod {
    name: Ident,
    events: Vec<SinkEvent>,
    value_code: ValueCode,
}

impl<'a> SinkWriter<'a> {
    pub fn new(
        plan: &'a Plan,
        symbols: &'a Symbols,
        values: Option<&'a Values<'a>>,
        builds_trees: bool,
    ) -> Self {
        let productions = plan.bnf.origins.ids();
        let reduction = |id| {
            Some(values?.event_code(&[SinkEvent::Reduce(id)]))
                .filter(|value_code| !value_code.code.is_empty())
        };
        let tree_code = productions
            .clone()
            .map(|id| if builds_trees { tree_steps(plan, id) } else { TokenStream::new() });
        let (reductions, tree_code) = (productions.map(reduction).collect(), tree_code.collect());
        let combined =
            CombinedMethods { names: symbols.methods(), known: FxHashMap::default(), list: IdVec::default() };
        Self { plan, symbols, values, reductions, tree_code, combined: RefCell::new(combined) }
    }

    /// The statements that report `events` to the variable `sink`. `span` is the start and end of a
    /// shifted token.
    pub fn report(&self, events: &[SinkEvent], span: &TokenStream) -> TokenStream {
        let has_effect =
            |event: &&SinkEvent| !matches!(**event, SinkEvent::Reduce(id) if !self.has_effect(id));
        let events: Vec<_> = events.iter().filter(has_effect).copied().collect();
        let CombinedMethods { names, known, list } = &mut *self.combined.borrow_mut();
        let combined_method = *known.entry(events.clone()).or_insert_with(|| {
            let value_code =
                Some(self.values?.event_code(&events)).filter(|value_code| value_code.passes_in_variable)?;
            let name = names.snake(&format!("{}_to_{}", self.words(events[0]), self.words(*events.last()?)));
            Some(list.push(CombinedMethod { name, events: events.clone(), value_code }))
        });
        let Some(combined_method @ CombinedMethod { name, .. }) = combined_method.map(|id| &list[id]) else {
            return self.one_by_one(&events, &quote!(sink), span);
        };
        let (span, question) = (
            combined_method.shifts().then_some(span),
            combined_method.value_code.fallible.then(|| quote!(?)),
        );
        quote!(sink.#name(#span) #question;)
    }

    /// The trait, and its implementation for `recognize`.
    pub fn declaration(&self) -> TokenStream {
        let methods = self.tree_code.ids().filter(|&id| self.has_effect(id)).map(|id| {
            let doc = production_doc(&self.plan.grammar, &self.plan.bnf, id);
            let method = self.method(id, &TokenStream::new());
            quote!(#doc #method)
        });
        let combined = &self.combined.borrow().list;
        let combined = combined.iter().map(|combined_method| {
            combined_method.method(&self.one_by_one(
                &combined_method.events,
                &quote!(self),
                &quote!(start, end),
            ))
        });
        let classify = self.plan.grammar.classifies().then(|| {
            quote!(
                fn __classify(&mut self, token: Token) -> Terminal {
                    token.terminal
                }
            )
        });
        quote! {
            /// Takes the shifts and reductions of a parse, with a method for each production.
            trait DirectSink {
                #[inline]
                fn skip(&mut self, token: Token) {}
                #[inline]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) {}
                #classify
                #(#methods)*
                #(#combined)*
            }

            impl DirectSink for () {}
        }
    }

    /// The methods of `Values`, the sink behind `parse`. They implement `DirectSink` if the parser is
    /// direct code. The runtime's `Sink` is implemented on top of them where tables or forests need it.
    pub fn for_values(&self, values: &Values, is_direct: bool, needs_sink: bool) -> TokenStream {
        let (header, sink, shift) = (values.sink_generics(), values.sink_type(), values.shift());
        let bounds = values.sink_bounds();
        let active = self.reductions.entries().filter_map(|(id, reduction)| Some((id, reduction.as_ref()?)));
        let methods = active.clone().map(|(id, reduction)| self.method(id, &reduction.code));
        let combined = &self.combined.borrow().list;
        let combined =
            combined.iter().map(|combined_method| combined_method.method(&combined_method.value_code.code));
        // The kinds are logged, since explaining an error reads the input again without the actions.
        let classify = (is_direct && self.plan.grammar.classifies()).then(|| {
            quote! {
                #[inline]
                fn __classify(&mut self, token: Token) -> Terminal {
                    let kind = rt::classified::Classifier::kind_of(self, token);
                    self.kinds.push(Token::new(kind, token.start, token.end));
                    kind
                }
            }
        });
        let as_direct = is_direct.then(|| quote!(DirectSink for));
        let as_sink = (needs_sink || !is_direct).then(|| {
            let numbers = active.clone().map(|(id, _)| Literal::usize_unsuffixed(id.index()));
            let calls = active.clone().map(|(id, _)| self.call(id, &quote!(self)));
            let owner = if is_direct { quote!(DirectSink) } else { quote!(Self) };
            quote! {
                impl #header rt::parser::Sink for #sink #bounds {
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
            impl #header #as_direct #sink #bounds {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) { #shift }
                #classify
                #(#methods)*
                #(#combined)*
            }
            #as_sink
        }
    }

    /// `DirectSink` for the tree builder. A fused lexer leaves no gaps between tokens, so its tokens
    /// skip the builder's check for one.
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
            .tree_code
            .entries()
            .filter(|(_, code)| !code.is_empty())
            .map(|(id, code)| self.method(id, code));
        quote! {
            use rt::tree::{Label, Shape};

            impl DirectSink for rt::tree::TreeBuilder<'_> {
                #[inline]
                fn skip(&mut self, token: Token) { #skip }
                #[inline]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) { #shift }
                #(#methods)*
            }
        }
    }

    /// `DirectSink` for the list of tokens that `parse_repaired` makes of a broken input.
    pub fn for_token_log() -> TokenStream {
        quote! {
            impl DirectSink for rt::recovery::TokenLog {
                #[inline]
                fn shift(&mut self, terminal: Terminal, start: usize, end: usize) {
                    rt::parser::Sink::shift(self, Token::new(terminal, start, end));
                }
            }
        }
    }

    /// Whether reducing a production changes the values or the tree. If not, it needs no method.
    fn has_effect(&self, id: ProductionId) -> bool {
        self.reductions[id].is_some() || !self.tree_code[id].is_empty()
    }

    fn can_fail(&self, id: ProductionId) -> bool {
        self.reductions[id].as_ref().is_some_and(|reduction| reduction.fallible)
    }

    fn method(&self, id: ProductionId, code: &TokenStream) -> TokenStream {
        method(&self.symbols.productions[id], None, self.can_fail(id), code)
    }

    fn words(&self, event: SinkEvent) -> String {
        match event {
            SinkEvent::Shift(terminal) => self.symbols.terminals[terminal].to_string(),
            SinkEvent::Reduce(production) => self.symbols.productions[production].to_string(),
        }
    }

    fn one_by_one(&self, events: &[SinkEvent], sink: &TokenStream, span: &TokenStream) -> TokenStream {
        let calls = events.iter().map(|&event| match event {
            SinkEvent::Reduce(production) => self.call(production, sink),
            SinkEvent::Shift(terminal) => {
                let terminal = self.symbols.terminal(terminal);
                quote!(#sink.shift(#terminal, #span);)
            }
        });
        calls.collect()
    }

    fn call(&self, id: ProductionId, sink: &TokenStream) -> TokenStream {
        let (name, question) = (&self.symbols.productions[id], self.can_fail(id).then(|| quote!(?)));
        quote!(#sink.#name() #question;)
    }
}

impl CombinedMethod {
    fn shifts(&self) -> bool {
        self.events.iter().any(|event| matches!(event, SinkEvent::Shift(_)))
    }

    fn method(&self, code: &TokenStream) -> TokenStream {
        let span = self.shifts().then(|| quote!(, start: usize, end: usize));
        method(&self.name, span, self.value_code.fallible, code)
    }
}

fn method(name: &Ident, parameters: Option<TokenStream>, can_fail: bool, code: &TokenStream) -> TokenStream {
    if can_fail {
        quote!(#[inline] fn #name(&mut self #parameters) -> Result<(), Stop> { #code Ok(()) })
    } else {
        quote!(#[inline] fn #name(&mut self #parameters) { #code })
    }
}
