//! The code with which `parse_repaired` runs the recipes, on the stacks and with the actions of `parse`.
//!
//! Here a value can be *missing*: recovery inserted its token, its action failed, or a value that it needs
//! is missing. The runtime's `Parts` knows which symbols have a value, and where each one lies. So each
//! production needs only one arm of a `match`, in which a missing value is `None`:
//!
//! ```text
//! 3 => {  // Expr = a:Expr "+" b:Expr, in a rule with a fallback
//!     let value2 = parts.take(2, || self.expr_values.pop());
//!     let value0 = parts.take(0, || self.expr_values.pop());
//!     let value = parts.build(0..3, || Some(expr_plus(value0?, value2?))).unwrap_or_else(|| fallback(parts.span(0..3)));
//!     self.expr_values.push(value);
//! }
//! ```
//!
//! A list leaves its missing items out, and so is never missing itself. Only the recipe that uses the
//! finished list asks whether it is still as long as its repetition promises.

use std::ops::Range;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::Values;
use super::extents::located_symbols;
use crate::base::id::Id;
use crate::front::grammar::{Action, Binding, Grammar, HelperKind, Origin, Recipe, RuleKind};
use crate::tables::Plan;
use crate::theory::cfg::{ProductionId, RuleId, Symbol};

/// Whether `parse_repaired` can take over from `parse` after an action has failed. It cannot if an inlined
/// action can fail, since that leaves a reduction half done.
pub fn can_take_over(plan: &Plan) -> bool {
    fn inlines_fallible(grammar: &Grammar, origin: &Origin) -> bool {
        origin
            .parts
            .iter()
            .flatten()
            .any(|inner| is_fallible(grammar, inner) || inlines_fallible(grammar, inner))
    }
    !plan.bnf.origins.iter().any(|origin| inlines_fallible(&plan.grammar, origin))
}

/// Whether the outermost action of `origin` can fail.
pub fn is_fallible(grammar: &Grammar, origin: &Origin) -> bool {
    matches!(
        grammar.alternatives[origin.alternative].recipe,
        Some(Recipe::Action(Action { fallible: true, .. }))
    )
}

impl Values<'_> {
    /// The sink's implementation of the runtime's `RepairedValues`.
    pub fn repaired_values(&self) -> TokenStream {
        let (header, sink, bounds) = (self.sink_generics(), self.sink_type(), self.sink_bounds());
        let textless = self.extents.has_textless_tokens().then(|| {
            quote!(
                const HAS_TEXTLESS_TOKENS: bool = true;
            )
        });
        let take_token =
            self.external_value().map(|body| quote!(fn take_token(&mut self, terminal: Terminal) { #body }));
        let place_empty = self.place_empty_method();
        let takeover = self.counts_fallible_runs.then(|| self.takeover());
        let arms = arms(self.plan.bnf.origins.ids().map(|id| (id, self.evaluate(id))));
        quote! {
            impl #header rt::repaired::RepairedValues for #sink #bounds {
                #textless
                #takeover
                #place_empty
                #take_token
                #[inline]
                fn evaluate(&mut self, production: rt::parser::Production, parts: &rt::repaired::Parts<'_>) -> Option<()> {
                    match production.0 { #arms _ => {} }
                    Some(())
                }
            }
        }
    }

    /// The function that holds the fallback of `rule`, if it has one.
    pub(super) fn fallback_function(&self, rule: RuleId) -> Option<Ident> {
        let rule = &self.plan.grammar.rules[rule];
        let &first = rule.fallback.as_ref().and(rule.alternatives.first())?;
        Some(format_ident!("__fallback_{}", self.symbols.alternatives[first]))
    }

    /// The items with which the runtime goes on after an action has failed in `parse`.
    fn takeover(&self) -> TokenStream {
        let bnf = &self.plan.bnf;
        let fallible = bnf.origins.ids().filter(|&id| is_fallible(&self.plan.grammar, &bnf.origins[id]));
        let numbers = fallible.clone().map(|id| Literal::usize_unsuffixed(id.index()));
        let arms = arms(fallible.filter_map(|id| {
            let rule = self.plan.grammar.alternatives[bnf.origins[id].alternative].rule;
            let (field, value) =
                (self.result_field(rule), self.call_action(&self.fallback_function(rule)?, &[quote!(span)]));
            Some((id, quote!(let value = #value; Some(self.#field.push(value)))))
        }));
        let replace_failed = (!arms.is_empty()).then(|| {
            quote! {
                fn replace_failed(&mut self, production: rt::parser::Production, span: ::core::ops::Range<usize>) -> Option<()> {
                    match production.0 { #arms _ => None }
                }
            }
        });
        quote! {
            const FALLIBLE: &'static [u32] = &[#(#numbers),*];
            fn fallible_runs(&self) -> usize { self.fallible_runs }
            #replace_failed
        }
    }

    /// The statements that reduce a production. They are empty if it has nothing to do with values.
    fn evaluate(&self, id: ProductionId) -> TokenStream {
        let (production, origin) = (&self.plan.bnf.cfg.productions[id], &self.plan.bnf.origins[id]);
        let result =
            self.of_rule[self.plan.bnf.rule_of(&self.plan.grammar, id)].map(|stack| &self.stacks[stack]);
        let recipe = self.plan.grammar.alternatives[origin.alternative].recipe.as_ref();
        let holds_lists = result.is_some_and(|stack| stack.holds_lists);
        let mut writer = RepairedWriter {
            values: self,
            right: &production.right,
            code: TokenStream::new(),
            inlined_count: 0,
        };
        // A list that grows stays on its stack.
        let kept_in_place = usize::from(holds_lists && matches!(recipe, Some(Recipe::Push(..))));
        (kept_in_place..production.right.len()).rev().for_each(|at| writer.pop(at));
        let alternative = writer.alternative(origin, 0);
        let Some((recipe, stack)) = recipe.zip(result) else { return writer.code };
        let field = &stack.field;
        let items = match recipe {
            Recipe::Push(_, item) if holds_lists => std::slice::from_ref(item),
            Recipe::List(items) if holds_lists => {
                writer.code.extend(quote!(self.#field.open();));
                items
            }
            _ => {
                let Operand { expression, presence } = writer.make(&alternative, recipe);
                let question = (presence == Presence::Maybe).then(|| quote!(?));
                writer.code.extend(quote!(let value = #expression; self.#field.push(value #question);));
                &[]
            }
        };
        for &item in items {
            writer.code.extend(match alternative.operand(item) {
                Operand { expression, presence: Presence::Always } => quote!(self.#field.push(#expression);),
                item => {
                    let item = item.optional();
                    quote!(if let Some(item) = #item { self.#field.push(item); })
                }
            });
        }
        writer.code
    }

    /// Whether the value of `rule` can be missing.
    fn presence(&self, rule: RuleId) -> Presence {
        let rule = &self.plan.grammar.rules[rule];
        match rule.min_items {
            Some(count @ 1..) => Presence::AtLeast(count),
            _ if rule.min_items.is_some() || rule.kind == RuleKind::Helper(HelperKind::Optional) => {
                Presence::Always
            }
            _ if rule.fallback.is_some() => Presence::Always,
            _ => Presence::Maybe,
        }
    }
}

/// The arms of a `match` on a production's number. Productions with equal code share an arm.
fn arms(bodies: impl Iterator<Item = (ProductionId, TokenStream)>) -> TokenStream {
    let (mut arms, mut known) = (Vec::new(), FxHashMap::default());
    for (id, body) in bodies.filter(|(_, body)| !body.is_empty()) {
        let index = *known.entry(body.to_string()).or_insert_with(|| {
            arms.push((Vec::new(), body));
            arms.len() - 1
        });
        arms[index].0.push(Literal::usize_unsuffixed(id.index()));
    }
    arms.into_iter().map(|(numbers, body)| quote!(#(#numbers)|* => { #body })).collect()
}

/// Whether a value can be missing, and how an expression shows that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    /// The expression is the value.
    Always,
    /// The expression is an `Option` of the value.
    Maybe,
    /// The expression is a list, which counts as missing if it has fewer items than this.
    AtLeast(u32),
}

/// An expression for a value.
#[derive(Clone)]
struct Operand {
    expression: TokenStream,
    presence: Presence,
}

impl Operand {
    /// An expression for an `Option` of the value.
    fn optional(self) -> TokenStream {
        let expression = self.expression;
        match self.presence {
            Presence::Always => quote!(Some(#expression)),
            Presence::Maybe => expression,
            Presence::AtLeast(count) => {
                let count = Literal::u32_unsuffixed(count);
                quote!(rt::repaired::at_least(#count, #expression))
            }
        }
    }

    /// An expression for the value, which returns `None` from its closure if the value is missing.
    fn required(self) -> TokenStream {
        if self.presence == Presence::Always {
            return self.expression;
        }
        let optional = self.optional();
        quote!(#optional?)
    }
}

/// An alternative within a production, with an operand for each of its parts.
struct PlacedAlternative<'a> {
    values: &'a Values<'a>,
    origin: &'a Origin,
    /// The symbols of the production that the alternative covers.
    within: Range<usize>,
    parts: Vec<Operand>,
}

impl PlacedAlternative<'_> {
    fn operand(&self, binding: Binding) -> Operand {
        let within = range(&self.within);
        let expression = match binding {
            Binding::Part(part) => return self.parts[part].clone(),
            Binding::Span => quote!(parts.span(#within)),
            Binding::Located(located) => {
                let symbols = range(&located_symbols(self.origin, self.within.start, located));
                let span = quote!(parts.locate(#within, #symbols));
                if located.only_start { self.values.position(quote!(#span.start)) } else { span }
            }
        };
        Operand { expression, presence: Presence::Always }
    }
}

struct RepairedWriter<'a> {
    values: &'a Values<'a>,
    right: &'a [Symbol],
    code: TokenStream,
    /// How many values of inlined rules have a variable.
    inlined_count: usize,
}

impl<'a> RepairedWriter<'a> {
    /// Moves the value of the symbol at `at` into a variable, if that symbol has a stack.
    fn pop(&mut self, at: usize) {
        let Some(stack) = self.values.stack_of(self.right[at]) else { return };
        let (field, variable, index) =
            (&self.values.stacks[stack].field, format_ident!("value{at}"), Literal::usize_unsuffixed(at));
        self.code.extend(match self.symbol(at).presence {
            Presence::Maybe => quote!(let #variable = parts.take(#index, || self.#field.pop());),
            _ => quote!(let #variable = self.#field.pop();),
        });
    }

    fn symbol(&self, at: usize) -> Operand {
        let variable = format_ident!("value{at}");
        match (self.right[at], self.values.stack_of(self.right[at])) {
            (_, None) => Operand { expression: self.text(&(at..at + 1)), presence: Presence::Maybe },
            (Symbol::Terminal(_), Some(_)) => {
                Operand { expression: quote!(#variable), presence: Presence::Maybe }
            }
            (Symbol::Rule(rule), Some(_)) => {
                Operand { expression: quote!(#variable), presence: self.values.presence(rule) }
            }
        }
    }

    /// An `Option` of the text of the symbols `within`. With an external lexer that text is `()`.
    fn text(&self, within: &Range<usize>) -> TokenStream {
        let within = range(within);
        match self.values.plan.grammar.external_lexer {
            Some(_) => quote!(parts.build(#within, || Some(()))),
            None => quote!(parts.text(#within, self.input)),
        }
    }

    /// The alternative `origin`, which starts at the symbol `first`. The recipes of the rules inlined in it
    /// run here, in the same order as in `parse`.
    fn alternative(&mut self, origin: &'a Origin, first: usize) -> PlacedAlternative<'a> {
        let mut placed =
            PlacedAlternative { values: self.values, origin, within: first..first, parts: Vec::new() };
        for part in &origin.parts {
            let Some(inner) = part else {
                placed.parts.push(self.symbol(placed.within.end));
                placed.within.end += 1;
                continue;
            };
            let inner = self.alternative(inner, placed.within.end);
            placed.within.end = inner.within.end;
            let variable = format_ident!("inner{}", self.inlined_count);
            self.inlined_count += 1;
            let mut operand = Operand { expression: quote!(#variable), presence: Presence::Always };
            if let Some(recipe) = &self.values.plan.grammar.alternatives[inner.origin.alternative].recipe {
                let Operand { expression, presence } = self.make(&inner, recipe);
                self.code.extend(quote!(let #variable = #expression;));
                operand.presence = presence;
            }
            placed.parts.push(operand);
        }
        placed
    }

    /// The value of `alternative`, with its rule's fallback applied.
    fn make(&self, alternative: &PlacedAlternative, recipe: &Recipe) -> Operand {
        let id = alternative.origin.alternative;
        let rule = self.values.plan.grammar.alternatives[id].rule;
        let (within, presence) = (range(&alternative.within), self.values.presence(rule));
        let operands = recipe.bindings().into_iter().map(|binding| alternative.operand(binding));
        let (list, optional, required) = (
            |binding| alternative.operand(binding).expression,
            |binding| alternative.operand(binding).optional(),
            operands.map(Operand::required),
        );
        let build = |recipe: TokenStream| quote!(parts.build(#within, || #recipe));
        let grow =
            |list: TokenStream, more: TokenStream| quote!({ let mut list = #list; list.extend(#more); list });
        let expression = match *recipe {
            Recipe::None => self.values.empty(alternative.origin),
            Recipe::Some(item) => optional(item),
            Recipe::List(ref items) => {
                items.iter().map(|&item| optional(item)).fold(self.values.empty(alternative.origin), grow)
            }
            Recipe::Push(first, item) => grow(list(first), optional(item)),
            Recipe::Append(first, second) => grow(list(first), list(second)),
            Recipe::Pass(only) if self.values.plan.grammar.rules[rule].min_items.is_some() => list(only),
            Recipe::Pass(only) => build(optional(only)),
            Recipe::Text => self.text(&alternative.within),
            Recipe::Tuple(_) => build(quote!(Some((#(#required,)*)))),
            Recipe::Action(ref action) => {
                let call = self
                    .values
                    .call_action(&self.values.symbols.alternatives[id], &required.collect::<Vec<_>>());
                let result = self.values.with_boxed_error(call.clone());
                build(if action.fallible {
                    quote!(parts.check(#within, #result))
                } else {
                    quote!(Some(#call))
                })
            }
        };
        let fallback = self.values.fallback_function(rule).map(|function| {
            let call = self.values.call_action(&function, &[quote!(parts.span(#within))]);
            quote!(.unwrap_or_else(|| #call))
        });
        Operand { expression: quote!(#expression #fallback), presence }
    }
}

fn range(range: &Range<usize>) -> TokenStream {
    let (start, end) = (Literal::usize_unsuffixed(range.start), Literal::usize_unsuffixed(range.end));
    quote!(#start..#end)
}
