//! `Values`, the generated sink behind `parse`.
//!
//! A value waits on a stack until the reduction that uses it. There is one stack for each Rust type, so
//! no value is wrapped in an enum and no pop needs a check. A token's text is not stored at all: it is cut
//! from the input by the token's *extent*, its start and end.

mod actions;
mod aliases;
mod check;
mod context;
mod conversions;
mod empty_rules;
mod events;
mod extents;
mod external;
mod generics;
mod lifetimes;
mod reduce;
mod repaired;
mod token_functions;
mod types;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use self::aliases::Aliases;
pub use self::context::API_VARIABLES;
use self::context::ContextParameter;
pub use self::events::{SinkEvent, ValueCode};
use self::extents::Extents;
use self::generics::GenericList;
use self::lifetimes::Scope;
pub use self::repaired::can_take_over;
use super::symbols::Symbols;
use crate::base::id::{IdVec, ids};
use crate::base::options::Function;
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
    /// The aliases of the stacks' types.
    aliases: Aliases,
    /// The aliases of the types that templates' actions name by a parameter.
    argument_aliases: Aliases,
    context: Vec<ContextParameter>,
    /// The type of the caller's tokens.
    token: Option<TokenStream>,
    scope: Scope,
    /// The generic parameters of `parse`, of each action, and of each stack's alias.
    generics: GenericList,
    /// The same parameters as `__keller` spells them.
    private_generics: GenericList,
    /// The `use` items of `__actions` through which `private_generics` names what the author's bounds name.
    bound_exports: TokenStream,
    /// Whether `parse` counts the actions that can fail, so that `parse_repaired` can take over from it.
    counts_fallible_runs: bool,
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
        let (alphabet, scope) = (grammar.settings.alphabet, Scope::new(grammar));
        let mut generics = GenericList::new(&grammar.settings.generics);
        let (mut aliases, mut alias_names) =
            (Aliases::default(), Namespace::with_reserved(&["Token", "Actions", "ScanState"]));
        let context =
            context::parameters(&grammar.settings.user_context, &scope, &mut generics, &mut alias_names);
        let mut fields =
            Namespace::with_reserved(&["input", "context", "tokens", "end", "extents", "lifetimes", "memo"]);
        context.iter().for_each(|context| fields.reserve(&context.field));
        let mut stack = |ty: &ValueType, holds_lists| {
            let alias = aliases.add(ty, alphabet, &mut alias_names);
            *by_type.entry((alias.clone(), holds_lists)).or_insert_with(|| {
                let (words, ty) = (types::words(ty, alphabet), types::rust_type(ty, alphabet));
                let field =
                    fields.snake(&format!("{words}_{}", if holds_lists { "lists" } else { "values" }));
                stacks.push(Stack { field, alias, ty, holds_lists })
            })
        };
        let of_rule = grammar.rules.entries().map(|(id, rule)| match rule.value_type.as_ref()? {
            ValueType::Vec(item) if only_pushes(grammar, id) => Some(stack(item, true)),
            ty => Some(stack(ty, false)),
        });
        let of_rule = of_rule.collect();
        let of_token = grammar.tokens.iter().map(|token| match &token.definition {
            TokenDefinition::External(ExternalToken { value: Some(value), .. }) => {
                Some(stack(&ValueType::Rust(value.ty.clone()), false))
            }
            _ => None,
        });
        let of_token = of_token.collect();
        let mut argument_aliases = Aliases::default();
        let actions = grammar.alternatives.iter().filter_map(|alternative| match &alternative.recipe {
            Some(Recipe::Action(action)) => Some(action),
            _ => None,
        });
        for action in actions.chain(grammar.rules.iter().filter_map(|rule| rule.fallback.as_ref())) {
            for (_, ty) in &action.type_arguments {
                argument_aliases.add(ty, alphabet, &mut alias_names);
            }
        }
        let token = grammar.external_lexer.as_ref().and_then(|external| external.ty.clone());
        let token = token.map(|ty| types::rust_type(&ValueType::Rust(ty), alphabet));
        let aliased = aliases.list.iter().chain(&argument_aliases.list).map(|(_, ty)| ty);
        let converted = grammar.settings.position.iter().chain(&grammar.settings.action_error);
        aliased
            .chain(&token)
            .chain(converted.map(|conversion| &conversion.ty))
            .for_each(|ty| generics.add_lifetimes_of(ty));
        let (private_generics, bound_exports) = generics.for_private_module();
        let extents = Extents::new(grammar, &plan.bnf);
        let counts_fallible_runs = super::offers(plan, Function::ParseRepaired)
            && can_take_over(plan)
            && !grammar.classifies()
            && plan.bnf.origins.iter().any(|origin| repaired::is_fallible(grammar, origin));
        Self {
            plan,
            symbols,
            extents,
            stacks,
            of_rule,
            of_token,
            aliases,
            argument_aliases,
            context,
            token,
            scope,
            generics,
            private_generics,
            bound_exports,
            counts_fallible_runs,
        }
    }

    /// The generic parameters of a public function that runs actions.
    pub fn public_generics(&self) -> &GenericList {
        &self.generics
    }

    /// Whether the grammar's `use` items could bring `name` into scope.
    pub fn may_import(&self, name: &str) -> bool {
        self.scope.may_import(name)
    }

    /// The arguments of a stack's alias within `__keller`: `<'input, ..>`.
    pub fn generics(&self) -> TokenStream {
        self.private_generics.arguments()
    }

    /// The type of the sink, within `__keller`.
    pub fn sink_type(&self) -> TokenStream {
        let arguments = self.sink_parameters().arguments();
        quote!(Values #arguments)
    }

    /// The parameters of [`Self::sink_type`].
    pub fn sink_generics(&self) -> TokenStream {
        self.sink_parameters().declaration()
    }

    /// The `where` clause of every item that has [`Self::sink_generics`].
    pub fn sink_bounds(&self) -> Option<TokenStream> {
        self.private_generics.where_clause()
    }

    /// The sink borrows from the caller for `'__call`.
    fn sink_parameters(&self) -> GenericList {
        let hidden = self.context.iter().filter_map(|context| context.hidden_lifetime.clone());
        self.private_generics.with_leading_lifetimes(["__call".to_owned()].into_iter().chain(hidden))
    }

    /// An expression for a new sink, within a public function that has [`Self::public_generics`] and
    /// [`Self::context_parameters`]. `origin` is the input, or a reference to the caller's tokens.
    pub fn new_sink(&self, origin: &TokenStream) -> TokenStream {
        let (turbofish, context) = (self.generics.turbofish(), self.context_arguments());
        quote!(__keller::Values #turbofish::new(#origin #context))
    }

    /// The sink's field that holds the value of the entry rule `rule` after a parse.
    pub fn result_field(&self, rule: RuleId) -> &Ident {
        &self.stacks[self.of_rule[rule].expect("a typed rule has a value")].field
    }

    /// The type of the entry rule `rule`, for the result of a public function.
    ///
    /// If `'input` is the only lifetime in the function's parameters, then rustc supplies it wherever the
    /// type hides one. The type can then stand as the author wrote it, which is what rustdoc should show.
    pub fn result_type(&self, rule: RuleId, borrows_only_input: bool) -> TokenStream {
        let ty = self.plan.grammar.rules[rule].value_type.as_ref().expect("a typed rule has a value");
        match borrows_only_input {
            true => types::rust_type(ty, self.plan.grammar.settings.alphabet),
            false => self.in_signature(ty),
        }
    }

    /// The call of a function of `__Actions` that has all the generic parameters, within `__keller`.
    fn call(&self, function: &Ident, arguments: &TokenStream) -> TokenStream {
        let turbofish = self.private_generics.turbofish();
        quote!(actions::__Actions::#function #turbofish(#arguments))
    }

    /// The call of the action `name`, within a method of the sink.
    fn call_action(&self, name: &Ident, values: &[TokenStream]) -> TokenStream {
        let context = self.context.iter().map(|context| &context.field);
        self.call(name, &quote!(#(self.#context,)* #(#values),*))
    }

    /// The sink's struct and its constructor, which takes the input or the caller's tokens, and
    /// then the context's parameters.
    pub fn sink(&self) -> TokenStream {
        let (header, sink, bounds, generics) =
            (self.sink_generics(), self.sink_type(), self.sink_bounds(), self.generics());
        let (lifetimes, types) = (self.sink_parameters(), self.private_generics.types());
        // The marker field tells rustc that every parameter outlives `'__call`, which it cannot work out
        // through an alias that is spelled with `Returns`.
        let lifetimes = lifetimes.lifetimes().skip(1);
        let mut borrowed = vec![match self.plan.grammar.external_lexer {
            Some(_) => {
                let arguments = self.token_generics().for_private_module().0.arguments();
                (quote!(tokens), quote!(&'__call dyn rt::external::Shifted<actions::__Token #arguments>))
            }
            None => (quote!(input), quote!(&'input Input)),
        }];
        borrowed.extend(self.context.iter().map(|context| {
            let field = &context.field;
            (quote!(#field), self.context_field_type(context))
        }));
        let (borrowed, borrowed_types): (Vec<_>, Vec<_>) = borrowed.into_iter().unzip();
        let fields: Vec<_> = self.stacks.iter().map(|stack| &stack.field).collect();
        let kinds: Vec<_> =
            self.stacks.iter().map(|s| if s.holds_lists { quote!(Lists) } else { quote!(Slots) }).collect();
        let aliases = self.stacks.iter().map(|stack| &stack.alias);
        let mut optional = Vec::new();
        optional.extend(self.counts_fallible_runs.then(|| (quote!(fallible_runs), quote!(usize), quote!(0))));
        let log = quote!(rt::classified::KindLog);
        optional.extend(
            self.plan.grammar.classifies().then(|| (quote!(kinds), log.clone(), quote!(#log::new()))),
        );
        let token_ends = quote!(rt::values::TokenEnds);
        optional.extend(
            self.extents
                .keeps_token_ends
                .then(|| (quote!(token_ends), token_ends.clone(), quote!(#token_ends::EMPTY))),
        );
        optional.extend(self.memo_field());
        let next_start = self.next_start_method();
        let declared = optional.iter().map(|(field, ty, _)| quote!(#field: #ty,));
        let initial = optional.iter().map(|(field, _, value)| quote!(#field: #value,));
        quote! {
            use rt::values::{Extent, Extents, Lists, Slots};

            /// The values that wait for a reduction, on one stack for each type.
            pub struct Values #header #bounds {
                #(#borrowed: #borrowed_types,)*
                /// Where the last token ended.
                end: usize,
                extents: Extents,
                #(#declared)*
                #(pub #fields: #kinds<actions::#aliases #generics>,)*
                lifetimes: ::core::marker::PhantomData<&'__call (#(&#lifetimes (),)* #(*const #types,)*)>,
            }

            impl #header #sink #bounds {
                #[inline]
                pub fn new(#(#borrowed: #borrowed_types),*) -> Self {
                    Self {
                        #(#borrowed,)*
                        end: 0,
                        extents: Extents::EMPTY,
                        #(#initial)*
                        #(#fields: #kinds::EMPTY,)*
                        lifetimes: ::core::marker::PhantomData,
                    }
                }
                #next_start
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
        // An indent or a dedent has no text, and must not stretch a span.
        let indentation = self.extents.has_textless_tokens().then(|| {
            quote!(let (start, end) = if start == end { (Extent::NOWHERE, self.end) } else { (start, end) };)
        });
        let (record_end, external_value) = (self.record_end(), self.external_value());
        quote! {
            #indentation
            #record_end
            #push
            #external_value
        }
    }

    /// The statements that note the variable `end` of a shifted token.
    fn record_end(&self) -> TokenStream {
        let keep = self.extents.keeps_token_ends.then(|| quote!(self.token_ends.push(end);));
        quote!(self.end = end; #keep)
    }

    /// With an external lexer, the statements that keep the value of the shifted token `terminal`.
    fn external_value(&self) -> Option<TokenStream> {
        self.plan.grammar.external_lexer.as_ref().map(|_| {
            let arms = self.of_token.entries().filter_map(|(id, &stack)| {
                let (terminal, field) = (self.symbols.terminal(id), &self.stacks[stack?].field);
                let value = self.call(&self.token_function(id), &quote!(whole));
                Some(quote!(#terminal => self.#field.push(#value),))
            });
            quote! {
                let whole = self.tokens.take();
                match terminal { #(#arms)* _ => {} }
            }
        })
    }

    /// The function that takes the value out of an external token, or that scans or classifies a token.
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
