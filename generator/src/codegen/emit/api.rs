//! The public items: a module of functions for each entry rule. Those of the first entry rule are
//! also re-exported at the top level.
//!
//! These modules see the author's imports, so that signatures can spell types and bounds as the grammar
//! does. An import may be called `Result` or `Error`, so every other name here is written as a path.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::values::API_VARIABLES;
use super::{Emitter, allowances, elision_allowances};
use crate::base::options::Function;
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::Alphabet;
use crate::theory::cfg::RuleId;

/// The functions that parsers of the first release did not have.
const GLOB_EXPORTED: &[Function] =
    &[Function::ParseRepaired, Function::ParseDocument, Function::RecognizePrefix, Function::ParsePrefix];

impl Emitter<'_> {
    pub(super) fn api(&self) -> TokenStream {
        let grammar = &self.plan.grammar;
        let (mut names, allowances) = (module_names(), allowances());
        let (imports, elision_allowances) = (self.api_imports(), elision_allowances());
        // A glob import yields to any item of the author's that has one of these names.
        let mut items = quote!(
            #[allow(unused_imports, unreachable_pub)]
            pub use self::__keller::results::*;
        );
        for (index, &rule) in grammar.entries.iter().enumerate() {
            let module = names.snake(&self.symbols.rules[rule]);
            let (functions, code) = self.functions(index, rule);
            let title = docs::line(&format!("The parser of {}.", docs::code(&grammar.rules[rule].spelling)));
            let paragraphs = [&grammar.rules[rule].docs[..], if index == 0 { &grammar.docs } else { &[] }];
            let paragraphs = paragraphs.into_iter().filter(|lines| !lines.is_empty()).map(docs::multiline);
            if index == 0 {
                items.extend(quote!(#[allow(unused_imports, unreachable_pub)] pub use self::#module::{#(#functions),*};));
            }
            items.extend(quote! {
                #title
                #(#[doc = ""] #paragraphs)*
                #allowances
                #elision_allowances
                pub mod #module {
                    #imports
                    #code
                }
            });
        }
        items.extend(self.offers(Function::Tokens).then(|| {
            quote!(
                #[allow(unused_imports, unreachable_pub)]
                pub use self::__keller::tokens;
            )
        }));
        items.extend(
            self.values.generated_token_enum().map(
                |name| quote!(#[allow(unused_imports, unreachable_pub)] pub use self::__actions::#name;),
            ),
        );
        items.extend(self.offers_trees().then(|| {
            let views =
                crate::codegen::views::nodes(grammar, &quote!(super::__keller::rt), self.style.destination);
            quote! {
                /// Typed views of a tree's nodes.
                #allowances
                pub mod nodes { #views }
            }
        }));
        items
    }

    /// The `use` items of an entry rule's module.
    fn api_imports(&self) -> TokenStream {
        // An imported constant or variant called `input` would turn the parameter `input` into a pattern.
        // A function of that name hides it, and may itself be hidden by a variable.
        let at_risk = API_VARIABLES.iter().filter(|name| self.values.may_import(name));
        let at_risk: Vec<_> = at_risk.map(|name| format_ident!("{name}")).collect();
        let shields = (!at_risk.is_empty()).then(|| quote!(use ::core::mem::{#(drop as #at_risk),*};));
        quote! {
            use super::__actions::*;
            use super::__keller;
            #shields
        }
    }

    /// The type of the text that the parser reads.
    pub(super) fn text_type(&self) -> TokenStream {
        match self.plan.grammar.settings.alphabet {
            Alphabet::Chars => quote!(str),
            Alphabet::Bytes => quote!([u8]),
        }
    }

    /// The items of `__keller::results` that bring some of the first entry rule's functions to the top level.
    /// They go through that module's glob, since a program may have an item of such a name there.
    pub(super) fn glob_exports(&self) -> Option<TokenStream> {
        let &rule = self.plan.grammar.entries.first()?;
        let module = module_names().snake(&self.symbols.rules[rule]);
        let offered = GLOB_EXPORTED.iter().filter(|&&function| self.offers_for(function, rule));
        let names = offered.map(|function| format_ident!("{}", function.name()));
        Some(quote!(#(pub use super::super::#module::#names;)*))
    }

    /// The names under which an entry rule's functions are re-exported one by one, and the code of all of them.
    fn functions(&self, index: usize, rule: RuleId) -> (Vec<Ident>, TokenStream) {
        let grammar = &self.plan.grammar;
        let (text, index) = (self.text_type(), Literal::usize_unsuffixed(index));
        let (rt, error) = (quote!(__keller::rt), quote!(__keller::Error));
        let result = |ty: TokenStream| quote!(::core::result::Result<#ty, #error>);
        let entry = quote!(__keller::Entry(#index));
        let input = quote!(input: &'input #text);
        let token_generics = self.values.token_generics();
        let (token_arguments, turbofish) = (token_generics.arguments(), token_generics.turbofish());
        let tokens = quote! {
            tokens: impl ::core::iter::IntoIterator<Item = impl #rt::external::TokenItem<__Token #token_arguments>>
        };
        let read = |text: TokenStream, keeps_values: bool| {
            let (classify, text) =
                (quote!(__Actions::__classify #turbofish), quote!(::core::option::Option::#text));
            quote!(let source = #rt::external::External::new(tokens.into_iter(), #classify, #text, #keeps_values);)
        };
        let is_external = grammar.external_lexer.is_some();
        // A function that runs no action takes only the generic parameters that its tokens need.
        let (plain_generics, plain_bounds) = match is_external {
            true => (token_generics.declaration(), token_generics.where_clause()),
            false => (quote!(<'input>), None),
        };
        let (source, start) =
            if is_external { (&tokens, quote!(source.start())) } else { (&input, quote!(input)) };
        let classifies = grammar.classifies();
        let mut functions = if classifies { self.classifying_functions(&entry) } else { Vec::new() };
        let mut add = |name: &str, doc: &str, signature: TokenStream, body: TokenStream| {
            let (name, doc) = (format_ident!("{name}"), docs::line(doc));
            functions.push((name.clone(), quote!(#doc pub fn #name #signature { #body })));
        };

        if self.offers(Function::Recognize) && !classifies {
            let (read, result) = (is_external.then(|| read(quote!(None), false)), result(quote!(())));
            let signature = quote!(#plain_generics(#source) -> #result #plain_bounds);
            let doc = "Says whether the input is in the language, and builds nothing.";
            add("recognize", doc, signature, quote!(#read __keller::recognize(#entry, #start)));
        }
        if self.offers_for(Function::Parse, rule) {
            let (generics, field) = (self.values.public_generics(), self.values.result_field(rule));
            let (context, turbofish) = (self.values.context_parameters(), generics.turbofish());
            let (generics, bounds) = (generics.declaration(), generics.where_clause());
            let read = is_external.then(|| read(quote!(None), true));
            let sink = self.values.new_sink(&if is_external { quote!(&source) } else { quote!(input) });
            let body = quote! {
                #read
                let mut values = #sink;
                __keller::parse #turbofish(#entry, #start, &mut values)?;
                ::core::result::Result::Ok(values.#field.pop())
            };
            let value = result(self.values.result_type(rule, !is_external && context.is_empty()));
            let doc = "The value that the actions make of the input.";
            add("parse", doc, quote!(#generics(#source #context) -> #value #bounds), body);
            if self.offers(Function::ParseForest) && !is_external {
                let sink = self.values.new_sink(&quote!(forest.text()));
                let body = quote! {
                    ::core::assert!(forest.comes_from(&__keller::FOREST, #entry), "this forest comes from another parser");
                    let mut values = #sink;
                    forest.replay(&mut values)?;
                    ::core::result::Result::Ok(values.#field.pop())
                };
                let (forest, value) = (
                    quote!(forest: &#rt::forest::Forest<'input, #text>),
                    result(self.values.result_type(rule, false)),
                );
                let doc =
                    "The value that the actions make of a forest from `parse_forest`, once it has one tree.";
                add("evaluate", doc, quote!(#generics(#forest #context) -> #value #bounds), body);
            }
        }
        let repaired = self.offers_for(Function::ParseRepaired, rule).then(|| {
            let (generics, field) = (self.values.public_generics(), self.values.result_field(rule));
            let (context, turbofish) = (self.values.context_parameters(), generics.turbofish());
            let (generics, bounds) = (generics.declaration(), generics.where_clause());
            let read = is_external.then(|| read(quote!(None), true));
            let sink = self.values.new_sink(&if is_external { quote!(&source) } else { quote!(input) });
            let value = self.values.result_type(rule, !is_external && context.is_empty());
            // With `inline`, a crate that never calls the function does not compile recovery for it.
            quote! {
                /// The value that the actions make of the repaired input, and every error, in the order of the text.
                #[inline]
                pub fn parse_repaired #generics(#source #context) -> (::core::option::Option<#value>, __keller::Vec<#error>) #bounds {
                    #read
                    let mut values = #sink;
                    #rt::repaired::with_root(__keller::parse_repaired #turbofish(#entry, #start, &mut values), || values.#field.pop())
                }
            }
        });
        if self.offers(Function::Stream) {
            let doc = "A recognizer that takes the input in pieces.";
            add("stream", doc, quote!(() -> #rt::stream::Stream), self.stream(&entry));
        }
        let tree = quote!(#rt::tree::Tree<'input, #text>);
        let trees = [
            (Function::ParseTree, "parse_tree", "The input's one tree.", result(tree.clone())),
            (
                Function::ParseRecovering,
                "parse_recovering",
                "A tree and every error, for any input.",
                quote!((#tree, __keller::Vec<#error>)),
            ),
            (
                Function::ParseForest,
                "parse_forest",
                "Every tree of the input, shared.",
                result(quote!(#rt::forest::Forest<'input, #text>)),
            ),
        ];
        for (_, name, doc, result) in
            trees.into_iter().filter(|&(function, ..)| self.offers(function) && !classifies)
        {
            let inner = format_ident!("{name}");
            let (parameters, body) = match is_external {
                true => (quote!(#input, #tokens), {
                    let read = read(quote!(Some(input)), false);
                    quote!(#read __keller::#inner(#entry, source.start(), input))
                }),
                false => (input.clone(), quote!(__keller::#inner(#entry, input))),
            };
            add(name, doc, quote!(#plain_generics(#parameters) -> #result #plain_bounds), body);
        }
        let (names, code): (_, TokenStream) = functions.into_iter().unzip();
        let prefixes = self.prefix_functions(&entry, rule);
        let document = self.document_function(&entry);
        (names, quote!(#code #repaired #prefixes #document))
    }
}

/// The names that the modules of the entry rules can take.
fn module_names() -> Namespace {
    Namespace::with_reserved(&["nodes"])
}
