//! From a plan to Rust.
//!
//! The output has a public module for each entry rule, the typed views in `nodes`, the author's
//! code in `__actions`, and everything else in `__keller`.

mod api;
mod digraph;
mod direct;
mod engines;
mod flow;
mod format;
mod growth;
mod machinery;
mod scanners;
mod steps;
mod symbols;
mod tables;
mod values;

use keller_runtime::format_2::FORMAT;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

pub use self::format::format;
use self::symbols::Symbols;
use self::values::Values;
use crate::analysis::plan::Plan;
use crate::base::options::{Engine, Function};

/// The items of the parser. `runtime` is the path of the runtime crate, which may start with `self`.
pub fn emit(plan: &Plan, runtime: &TokenStream) -> TokenStream {
    let symbols = Symbols::new(&plan.grammar, &plan.bnf);
    let values = Values::new(plan, &symbols);
    let emitter = Emitter { plan, symbols: &symbols, values: &values };
    let (api, machinery) = (emitter.api(), emitter.machinery());
    let actions = values.author_code(emitter.offers(Function::Parse));
    let (embedded, format) = (from_inside(runtime), Literal::u32_unsuffixed(FORMAT));
    let check = embedded.is_none().then(|| quote!(#runtime::require_format!(#format);));
    let (runtime, allowances) = (embedded.as_ref().unwrap_or(runtime), allowances());
    quote! {
        #check

        #api

        #[allow(dead_code, non_snake_case, private_interfaces, unreachable_patterns, unreachable_pub)]
        #[allow(unused_braces, unused_imports, unused_lifetimes, unused_mut, unused_parens, unused_variables)]
        #[allow(single_use_lifetimes, unused_qualifications)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        mod __actions { #actions }

        #allowances
        #[allow(non_snake_case, non_camel_case_types)]
        mod __keller {
            pub(super) use #runtime::format_2 as rt;
            #machinery
        }
    }
}

/// Whether the parser has `function`: the grammar asks for it, and allows it.
pub fn offers(plan: &Plan, function: Function) -> bool {
    let grammar = &plan.grammar;
    let asked = grammar.settings.functions.as_ref();
    asked.is_none_or(|asked| asked.iter().any(|&(other, _)| other == function))
        && match function {
            Function::Recognize => true,
            Function::Parse => {
                plan.lr.is_some() && grammar.entries.iter().any(|&rule| grammar.rules[rule].typed)
            }
            Function::ParseTree | Function::ParseRecovering | Function::ParseForest => plan.lr.is_some(),
            Function::Tokens => plan.lexer.is_some(),
            Function::Stream => plan.lexer.is_some() && matches!(plan.engine, Engine::Dfa | Engine::Dpda),
        }
}

/// The attributes of a module that the author did not write, so that no lint that a user's crate
/// turns on speaks of it.
pub(crate) fn allowances() -> TokenStream {
    quote! {
        #[allow(unused, private_interfaces, private_bounds, unreachable_pub, unnameable_types)]
        #[allow(single_use_lifetimes, unused_lifetimes, unused_qualifications, unused_results)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
    }
}

/// What every part of the output is made from.
struct Emitter<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    values: &'a Values<'a>,
}

impl Emitter<'_> {
    fn offers(&self, function: Function) -> bool {
        offers(self.plan, function)
    }

    fn offers_trees(&self) -> bool {
        [Function::ParseTree, Function::ParseRecovering, Function::ParseForest]
            .into_iter()
            .any(|f| self.offers(f))
    }
}

/// `path` as seen from a module one level down, if it starts with `self`.
fn from_inside(path: &TokenStream) -> Option<TokenStream> {
    let mut rest = path.clone().into_iter();
    match rest.next() {
        Some(TokenTree::Ident(first)) if first == "self" => Some(quote!(super #(#rest)*)),
        _ => None,
    }
}

/// The attribute for a function that the hot path calls. A debug build gains nothing from inlining
/// and would pay for it in stack.
fn inline(is_hot: bool) -> TokenStream {
    if is_hot { quote!(#[cfg_attr(not(debug_assertions), inline(always))]) } else { quote!(#[inline]) }
}
