//! `Values`, the generated sink behind `parse`.
//!
//! A value waits on a stack until the reduction that uses it. There is one stack for each Rust type, so
//! no value is wrapped in an enum and no pop needs a check. A token's text is not stored at all: it is cut
//! from the input by the token's *extent*, its start and end.

mod actions;
mod events;
mod extents;
mod reduce;
mod types;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

pub use self::events::{SinkEvent, ValueCode};
use self::extents::Extents;
use super::symbols::Symbols;
use crate::base::id::{IdVec, ids};
use crate::codegen::names::Namespace;
use crate::front::grammar::{
    Binding, ExternalToken, Grammar, HelperKind, Recipe, RuleKind, TokenDefinition, ValueType,
};
use crate::tables::Plan;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

ids! {
    /// One of the stacks of values.
    struct StackId;
}

/// Where the value of each symbol waits for the reduction that takes it.
pub struct Values<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    extents: Extents,
    stacks: IdVec<StackId, Stack>,
    of_rule: IdVec<RuleId, Option<StackId>>,
    /// Only an external token with a value has a stack.
    of_token: IdVec<TerminalId, Option<StackId>>,
    /// The type of the user context.
    context: Option<TokenStream>,
    /// The type of the caller's tokens.
    token: Option<TokenStream>,
    /// The lifetime parameters that every generic item takes.
    lifetimes: Vec<TokenStream>,
}

/// The stack for one type.
struct Stack {
    field: Ident,
    /// An alias of `ty`. The author's imports hold only in `__actions`, so other modules must use this.
    alias: Ident,
    ty: TokenStream,
    /// Whether the stack holds unfinished lists of `ty`, and not single values. Their items share one
    /// buffer, so that each list is allocated once, at its final size.
    holds_lists: bool,
}

impl<'a> Values<'a> {
    pub fn new(plan: &'a Plan, symbols: &'a Symbols) -> Self {
        let grammar = &plan.grammar;
        let mut stacks = IdVec::default();
        let mut by_type = FxHashMap::default();
        let mut fields =
            Namespace::with_reserved(&["input", "context", "tokens", "end", "extents", "lifetimes"]);
        let mut aliases = Namespace::with_reserved(&["Context", "Token", "Actions"]);
        let mut alias_of = FxHashMap::default();
        let mut stack = |ty: &ValueType, holds_lists| {
            let (words, ty) = (
                types::words(ty, grammar.settings.alphabet),
                types::rust_type(ty, grammar.settings.alphabet),
            );
            *by_type.entry((ty.to_string(), holds_lists)).or_insert_with_key(|(spelling, _)| {
                let alias = alias_of
                    .entry(spelling.clone())
                    .or_insert_with(|| format_ident!("__{}", aliases.camel(&words)));
                let field =
                    fields.snake(&format!("{words}_{}", if holds_lists { "lists" } else { "values" }));
                stacks.push(Stack { field, alias: Ident::clone(alias), ty, holds_lists })
            })
        };
        let of_rule = grammar.rules.entries().map(|(id, rule)| match rule.value_type.as_ref()? {
            ValueType::Vec(item) if only_pushes(grammar, id) => Some(stack(item, true)),
            ty => Some(stack(ty, false)),
        });
        let of_rule = of_rule.collect();
        let of_token = grammar.tokens.iter().map(|token| match &token.definition {
            TokenDefinition::External(ExternalToken { value: Some((_, ty)), .. }) => {
                Some(stack(&ValueType::Rust(ty.clone()), false))
            }
            _ => None,
        });
        let of_token = of_token.collect();
        let context = grammar.settings.user_context.as_ref().map(|context| types::context_type(&context.ty));
        let token = grammar.external_lexer.as_ref().and_then(|external| external.ty.clone());
        let token = token.map(|ty| types::rust_type(&ValueType::Rust(ty), grammar.settings.alphabet));
        let named = stacks.iter().map(|stack: &Stack| &stack.ty).chain(&context).chain(&token);
        let lifetimes = types::free_lifetimes(named);
        let extents = Extents::new(grammar, &plan.bnf);
        Self { plan, symbols, extents, stacks, of_rule, of_token, context, token, lifetimes }
    }

    /// `<'input, ..>`
    pub fn generics(&self) -> TokenStream {
        let lifetimes = &self.lifetimes;
        quote!(<#(#lifetimes),*>)
    }

    /// The type of the sink, which borrows from the caller for `'call`.
    pub fn sink_type(&self) -> TokenStream {
        let lifetimes = &self.lifetimes;
        quote!(Values<'__call, #(#lifetimes),*>)
    }

    /// The parameters of [`Self::sink_type`].
    pub fn sink_generics(&self) -> TokenStream {
        let lifetimes = &self.lifetimes;
        quote!(<'__call, #(#lifetimes),*>)
    }

    /// The alias of an entry rule's type, and the field that holds its value after a parse.
    pub fn result(&self, rule: RuleId) -> (&Ident, &Ident) {
        let stack = &self.stacks[self.of_rule[rule].expect("a typed rule has a value")];
        (&stack.alias, &stack.field)
    }

    /// The sink's struct and its constructor, which takes the input or the caller's tokens, and
    /// the context if there is one.
    pub fn sink(&self) -> TokenStream {
        let (header, sink, generics, lifetimes) =
            (self.sink_generics(), self.sink_type(), self.generics(), &self.lifetimes);
        let mut borrowed = vec![match self.plan.grammar.external_lexer {
            Some(_) => {
                (quote!(tokens), quote!(&'__call dyn rt::external::Shifted<actions::__Token #generics>))
            }
            None => (quote!(input), quote!(&'input Input)),
        }];
        borrowed.extend(
            self.context
                .as_ref()
                .map(|_| (quote!(context), quote!(&'__call mut actions::__Context #generics))),
        );
        let (borrowed, borrowed_types): (Vec<_>, Vec<_>) = borrowed.into_iter().unzip();
        let fields: Vec<_> = self.stacks.iter().map(|stack| &stack.field).collect();
        let kinds: Vec<_> =
            self.stacks.iter().map(|s| if s.holds_lists { quote!(Lists) } else { quote!(Slots) }).collect();
        let aliases = self.stacks.iter().map(|stack| &stack.alias);
        quote! {
            use rt::values::{Extent, Extents, Lists, Slots};

            /// The values that wait for a reduction, on one stack for each type.
            pub struct #sink {
                #(#borrowed: #borrowed_types,)*
                /// Where the last token ended.
                end: usize,
                extents: Extents,
                #(pub #fields: #kinds<actions::#aliases #generics>,)*
                lifetimes: ::core::marker::PhantomData<(&'__call (), #(&#lifetimes ()),*)>,
            }

            impl #header #sink {
                #[inline]
                pub fn new(#(#borrowed: #borrowed_types),*) -> Self {
                    Self {
                        #(#borrowed,)*
                        end: 0,
                        extents: Extents::EMPTY,
                        #(#fields: #kinds::EMPTY,)*
                        lifetimes: ::core::marker::PhantomData,
                    }
                }
            }
        }
    }

    /// The body of the sink's `shift(&mut self, terminal, start, end)`.
    pub fn shift(&self) -> TokenStream {
        let kept = self.plan.grammar.tokens.ids().filter(|&id| self.extents.is_kept(Symbol::Terminal(id)));
        let kept: Vec<_> = kept.map(|id| self.symbols.terminal(id)).collect();
        let push = (!kept.is_empty()).then(|| {
            quote!(if let #(#kept)|* = terminal {
                self.extents.push(Extent { start, end });
            })
        });
        let external_value = self.plan.grammar.external_lexer.as_ref().map(|_| {
            let arms = self.of_token.entries().filter_map(|(id, &stack)| {
                let (terminal, field, pop) =
                    (self.symbols.terminal(id), &self.stacks[stack?].field, self.token_function(id));
                Some(quote!(#terminal => self.#field.push(actions::__Actions::#pop(whole)),))
            });
            quote! {
                let whole = self.tokens.take();
                match terminal { #(#arms)* _ => {} }
            }
        });
        // An indent or a dedent has no text, and must not stretch a span.
        let indentation = self.plan.grammar.indentation.as_ref().map(|_| {
            quote!(let (start, end) = if start == end { (Extent::NOWHERE, self.end) } else { (start, end) };)
        });
        quote! {
            #indentation
            self.end = end;
            #push
            #external_value
        }
    }

    /// The function that takes the value out of an external token, or that scans a `#[scan]` token.
    pub fn token_function(&self, terminal: TerminalId) -> Ident {
        format_ident!("__{}", self.symbols.terminals[terminal])
    }
}

/// Whether `rule` is a list that only grows at its end, one item at a time.
fn only_pushes(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].kind == RuleKind::Helper(HelperKind::List)
        && grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]).all(|alternative| {
            match alternative.recipe {
                Some(Recipe::List(_)) => true,
                Some(Recipe::Push(Binding::Part(0), _)) => alternative.parts[0].symbol == Symbol::Rule(rule),
                _ => false,
            }
        })
}
