//! The sink behind `parse`: typed stacks, and for each production the code that makes its value.

mod actions;
mod extents;
mod passage;
mod reduce;
mod types;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use self::extents::Extents;
pub use self::passage::{Move, Passage};
use super::symbols::Symbols;
use crate::analysis::plan::Plan;
use crate::base::id::{IdVec, ids};
use crate::codegen::names::Namespace;
use crate::front::grammar::{Binding, Definition, External, Grammar, Helper, Recipe, RuleKind, ValueType};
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
    /// Only an external token has a stack; the text of any other follows from its extent.
    of_token: IdVec<TerminalId, Option<StackId>>,
    /// The type of the caller's context.
    context: Option<TokenStream>,
    /// The type of the caller's tokens.
    token: Option<TokenStream>,
    /// The parameters of every generic item.
    lifetimes: Vec<TokenStream>,
}

struct Stack {
    field: Ident,
    /// The name of `ty` outside the module of the actions.
    alias: Ident,
    ty: TokenStream,
    /// Whether it holds unfinished lists of `ty`, and not single values.
    gathers: bool,
}

impl<'a> Values<'a> {
    pub fn new(plan: &'a Plan, symbols: &'a Symbols) -> Self {
        let grammar = &plan.grammar;
        let mut stacks = IdVec::default();
        let mut by_type = FxHashMap::default();
        let mut fields = Namespace::with(&["input", "context", "tokens", "end", "extents", "lifetimes"]);
        let mut aliases = Namespace::with(&["Context", "Token", "Actions"]);
        let mut stack = |name: &str, ty: &ValueType, gathers| {
            let ty = types::rust_type(ty, grammar.settings.alphabet);
            *by_type.entry((ty.to_string(), gathers)).or_insert_with(|| {
                let alias = format_ident!("__{}", aliases.camel(name));
                stacks.push(Stack { field: fields.snake(name), alias, ty, gathers })
            })
        };
        let of_rule = grammar.rules.entries().map(|(id, rule)| match rule.value.as_ref()? {
            ValueType::Vec(item) if only_pushes(grammar, id) => Some(stack(&symbols.rules[id], item, true)),
            ty => Some(stack(&symbols.rules[id], ty, false)),
        });
        let of_rule = of_rule.collect();
        let of_token = grammar.tokens.entries().map(|(id, token)| match &token.definition {
            Definition::External(External { value: Some((_, ty)), .. }) => {
                Some(stack(&symbols.terminals[id].to_string(), &ValueType::Rust(ty.clone()), false))
            }
            _ => None,
        });
        let of_token = of_token.collect();
        let context = grammar.settings.context.as_ref().map(|context| types::context_type(&context.ty));
        let token = grammar.external.as_ref().and_then(|external| external.ty.clone());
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
        let mut given = vec![match self.plan.grammar.external {
            Some(_) => {
                (quote!(tokens), quote!(&'__call dyn rt::external::Shifted<actions::__Token #generics>))
            }
            None => (quote!(input), quote!(&'input Input)),
        }];
        given.extend(
            self.context
                .as_ref()
                .map(|_| (quote!(context), quote!(&'__call mut actions::__Context #generics))),
        );
        let (given, given_types): (Vec<_>, Vec<_>) = given.into_iter().unzip();
        let fields: Vec<_> = self.stacks.iter().map(|stack| &stack.field).collect();
        let kinds: Vec<_> =
            self.stacks.iter().map(|s| if s.gathers { quote!(Lists) } else { quote!(Slots) }).collect();
        let aliases = self.stacks.iter().map(|stack| &stack.alias);
        quote! {
            use rt::values::{Extent, Extents, Lists, Slots};

            /// The values that wait for a reduction, on one stack for each type.
            pub struct #sink {
                #(#given: #given_types,)*
                /// Where the last token ended.
                end: usize,
                extents: Extents,
                #(pub #fields: #kinds<actions::#aliases #generics>,)*
                lifetimes: ::core::marker::PhantomData<(&'__call (), #(&#lifetimes ()),*)>,
            }

            impl #header #sink {
                #[inline]
                pub fn new(#(#given: #given_types),*) -> Self {
                    Self {
                        #(#given,)*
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
        let valued = self.plan.grammar.external.as_ref().map(|_| {
            let arms = self.of_token.entries().filter_map(|(id, &stack)| {
                let (terminal, field, take) =
                    (self.symbols.terminal(id), &self.stacks[stack?].field, self.taker(id));
                Some(quote!(#terminal => self.#field.push(actions::__Actions::#take(whole)),))
            });
            quote! {
                let whole = self.tokens.take();
                match terminal { #(#arms)* _ => {} }
            }
        });
        // A token with no text does not stretch a span.
        let layout = self.plan.grammar.indentation.as_ref().map(|_| {
            quote!(let (start, end) = if start == end { (Extent::NOWHERE, self.end) } else { (start, end) };)
        });
        quote! {
            #layout
            self.end = end;
            #push
            #valued
        }
    }

    /// The function that takes the value out of an external token, or that scans a `#[scan]` token.
    pub fn taker(&self, terminal: TerminalId) -> Ident {
        format_ident!("__{}", self.symbols.terminals[terminal])
    }
}

/// Whether `rule` is a list that only ever grows at its end, one item at a time.
fn only_pushes(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].kind == RuleKind::Helper(Helper::List)
        && grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]).all(|alternative| {
            match alternative.value {
                Some(Recipe::List(_)) => true,
                Some(Recipe::Push(Binding::Part(0), _)) => alternative.parts[0].symbol == Symbol::Rule(rule),
                _ => false,
            }
        })
}
