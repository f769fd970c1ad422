//! From a [`Plan`] to Rust.
//!
//! | Generated module | Holds | Written by |
//! |---|---|---|
//! | One for each entry rule | The public functions | `api` |
//! | `nodes` | The typed views of a tree | `codegen::views` |
//! | `__actions` | The author's own Rust | `values::actions` |
//! | `__keller` | Everything else | `private_module` |
//!
//! `__keller` always has the tables (`tables`) and the functions that run the runtime's engines on them
//! (`engines`). Where it pays, the lexer (`scanners`) and the parser (`direct`) are also written as
//! control flow, and the tables then serve only errors and recovery.

mod api;
mod classified;
mod digraph;
mod direct;
mod document;
mod engines;
mod flow;
mod format;
mod prefix;
mod private_module;
mod scanners;
mod sink;
mod symbols;
mod tables;
mod tree_steps;
mod values;

use keller_runtime::format_2::FORMAT;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

pub use self::direct::Tier;
pub use self::format::{Destination, format};
use self::symbols::Symbols;
use self::values::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::{Engine, Function};
use crate::front::grammar::Grammar;
use crate::tables::Plan;
use crate::theory::cfg::RuleId;

/// How a parser is written, as far as its grammar does not decide.
pub struct Style {
    /// The path of the runtime crate. It may start with `self`.
    pub runtime: TokenStream,
    /// Whether the tokens go to the compiler or to [`format()`].
    pub destination: Destination,
    /// The fastest tier that may be chosen. Benchmarks lower it to compare the tiers on one grammar.
    pub best_tier: Tier,
}

impl Style {
    /// The style of a parser that uses the crate `keller_runtime`.
    pub fn new(destination: Destination) -> Self {
        Self { runtime: quote!(::keller_runtime), destination, best_tier: Tier::Unrolled }
    }
}

/// An error for each type or action of the author's that would not parse in the generated code.
pub fn syntax_errors(plan: &Plan) -> Vec<Diagnostic> {
    if !plan.grammar.rules.iter().any(|rule| rule.has_declared_type) {
        return Vec::new();
    }
    Values::new(plan, &Symbols::new(&plan.grammar, &plan.bnf, Destination::Compiler)).syntax_errors()
}

/// The parser as the expansion of a macro.
pub fn expansion(plan: &Plan) -> TokenStream {
    items(plan, &Style::new(Destination::Compiler))
}

/// The parser as a formatted file that uses the crate `keller_runtime`.
pub fn file(plan: &Plan) -> String {
    format(items(plan, &Style::new(Destination::File)))
}

/// The items of the parser.
pub fn items(plan: &Plan, style: &Style) -> TokenStream {
    let runtime = &style.runtime;
    let symbols = Symbols::new(&plan.grammar, &plan.bnf, style.destination);
    let values = Values::new(plan, &symbols);
    let emitter = Emitter { plan, style, symbols: &symbols, values: &values };
    let (api, private) = (emitter.api(), emitter.private_module());
    let actions = values.author_code(emitter.runs_actions());
    let (embedded, format) = (from_inside(runtime), Literal::u32_unsuffixed(FORMAT));
    // An embedded runtime is generated together with the parser, so their formats always match.
    let check = embedded.is_none().then(|| quote!(#runtime::require_format!(#format);));
    let (runtime, allowances) = (embedded.as_ref().unwrap_or(runtime), allowances());
    let elision_allowances = elision_allowances();
    quote! {
        #check

        #api

        #[allow(dead_code, non_snake_case, private_interfaces, unreachable_patterns, unreachable_pub)]
        #[allow(unused_braces, unused_imports, unused_lifetimes, unused_mut, unused_parens, unused_variables)]
        #[allow(private_bounds, single_use_lifetimes, unused_qualifications)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #elision_allowances
        mod __actions { #actions }

        #allowances
        #[allow(non_snake_case, non_camel_case_types)]
        mod __keller {
            pub(super) use #runtime::format_2 as rt;
            #private
        }
    }
}

/// Whether the parser has `function`: the grammar asks for it, and allows it.
pub fn offers(plan: &Plan, function: Function) -> bool {
    let grammar = &plan.grammar;
    let asked = grammar.settings.functions.as_ref();
    let has_typed_entry = || grammar.entries.iter().any(|&rule| grammar.rules[rule].has_declared_type);
    asked.is_none_or(|asked| asked.iter().any(|&(other, _)| other == function))
        && (Grammar::CLASSIFYING_FUNCTIONS.contains(&function) || !grammar.classifies())
        && match function {
            Function::Recognize => true,
            Function::Parse | Function::ParseRepaired => plan.lr.is_some() && has_typed_entry(),
            Function::ParseTree | Function::ParseRecovering | Function::ParseForest => plan.lr.is_some(),
            Function::RecognizePrefix => plan.lr.is_some() && plan.lexer.is_some(),
            Function::ParsePrefix => plan.lr.is_some() && plan.lexer.is_some() && has_typed_entry(),
            Function::ParseDocument => plan.lr.is_some() && plan.lexer.is_some(),
            Function::Tokens => plan.lexer.is_some(),
            Function::Stream => plan.lexer.is_some() && matches!(plan.engine, Engine::Dfa | Engine::Dpda),
        }
}

/// The `allow` attributes for a module that the author did not write, so that it stays quiet under
/// whatever lints the user's crate turns on.
pub(crate) fn allowances() -> TokenStream {
    quote! {
        #[allow(unused, private_interfaces, private_bounds, unreachable_pub, unnameable_types)]
        #[allow(single_use_lifetimes, unused_lifetimes, unused_qualifications, unused_results)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
    }
}

/// The `allow` attributes for a module in which rustc supplies `'input` for a lifetime that the author's
/// type hides. The lint against that has had two names.
fn elision_allowances() -> TokenStream {
    quote! {
        #[allow(unknown_lints, renamed_and_removed_lints)]
        #[allow(elided_named_lifetimes, mismatched_lifetime_syntaxes)]
    }
}

/// The inputs that all parts of the output share.
struct Emitter<'a> {
    plan: &'a Plan,
    style: &'a Style,
    symbols: &'a Symbols,
    values: &'a Values<'a>,
}

impl Emitter<'_> {
    fn offers(&self, function: Function) -> bool {
        offers(self.plan, function)
    }

    /// Whether the module of the entry rule `rule` has `function`.
    fn offers_for(&self, function: Function, rule: RuleId) -> bool {
        self.offers(function) && (!function.runs_actions() || self.plan.grammar.rules[rule].has_declared_type)
    }

    fn runs_actions(&self) -> bool {
        Function::ALL.iter().any(|&function| function.runs_actions() && self.offers(function))
            || self.plan.grammar.classifies()
    }

    /// Whether the parser builds the trees of broken inputs, which a document needs too.
    fn recovers_trees(&self) -> bool {
        self.offers(Function::ParseRecovering) || self.offers(Function::ParseDocument)
    }

    fn offers_recovery(&self) -> bool {
        self.recovers_trees() || self.offers(Function::ParseRepaired)
    }

    fn offers_trees(&self) -> bool {
        self.offers(Function::ParseTree) || self.recovers_trees() || self.offers(Function::ParseForest)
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

/// The `inline` attribute for a function that the hot path calls. A debug build is not forced to
/// inline: it would gain no speed, and the caller's stack frame would grow very large.
fn inline(is_hot: bool) -> TokenStream {
    if is_hot { quote!(#[cfg_attr(not(debug_assertions), inline(always))]) } else { quote!(#[inline]) }
}
