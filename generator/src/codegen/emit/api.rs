//! The public items: a module of functions for each entry rule. Those of the first entry rule are
//! also re-exported at the top level.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, allowances};
use crate::base::options::Function;
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::Alphabet;
use crate::theory::cfg::RuleId;

impl Emitter<'_> {
    pub(super) fn api(&self) -> TokenStream {
        let grammar = &self.plan.grammar;
        let (mut names, allowances) = (Namespace::with_reserved(&["nodes"]), allowances());
        // A glob import yields to any item of the author's that has one of these names.
        let mut items = quote!(
            #[allow(unused_imports, unreachable_pub)]
            pub use self::__keller::results::*;
        );
        for (index, &rule) in grammar.entries.iter().enumerate() {
            let module = names.snake(&self.symbols.rules[rule]);
            let (functions, code): (Vec<_>, Vec<_>) = self.functions(index, rule).into_iter().unzip();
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
                pub mod #module {
                    use super::__actions as actions;
                    use super::__keller::{self, Entry, Error, Vec, rt};
                    #(#code)*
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

    /// The type of the text that the parser reads.
    pub(super) fn text_type(&self) -> TokenStream {
        match self.plan.grammar.settings.alphabet {
            Alphabet::Chars => quote!(str),
            Alphabet::Bytes => quote!([u8]),
        }
    }

    /// Each function of an entry rule, with its name.
    fn functions(&self, index: usize, rule: RuleId) -> Vec<(Ident, TokenStream)> {
        let grammar = &self.plan.grammar;
        let (text, generics, index) =
            (self.text_type(), self.values.generics(), Literal::usize_unsuffixed(index));
        let entry = quote!(Entry(#index));
        let input = quote!(input: &'input #text);
        let tokens = quote!(tokens: impl IntoIterator<Item = impl rt::external::TokenItem<actions::__Token #generics>>);
        let read = |text: TokenStream, keeps_values: bool| {
            let classify = quote!(actions::__Actions::__classify);
            quote!(let source = rt::external::External::new(tokens.into_iter(), #classify, #text, #keeps_values);)
        };
        let is_external = grammar.external_lexer.is_some();
        let plain_generics = if is_external { generics.clone() } else { quote!(<'input>) };
        let (source, start) =
            if is_external { (&tokens, quote!(source.start())) } else { (&input, quote!(input)) };
        let mut functions = Vec::new();
        let mut add = |name: &str, doc: &str, signature: TokenStream, body: TokenStream| {
            let (name, doc) = (format_ident!("{name}"), docs::line(doc));
            functions.push((name.clone(), quote!(#doc pub fn #name #signature { #body })));
        };

        if self.offers(Function::Recognize) {
            let read = is_external.then(|| read(quote!(None), false));
            let signature = quote!(#plain_generics(#source) -> Result<(), Error>);
            let doc = "Says whether the input is in the language, and builds nothing.";
            add("recognize", doc, signature, quote!(#read __keller::recognize(#entry, #start)));
        }
        if self.offers(Function::Parse) && grammar.rules[rule].has_declared_type {
            let (alias, field) = self.values.result(rule);
            let context = grammar.settings.user_context.as_ref();
            let parameter = context.map(|_| quote!(, context: &mut actions::__Context #generics));
            let context = context.map(|_| quote!(, context));
            let result = quote!(Result<actions::#alias #generics, Error>);
            let read = is_external.then(|| read(quote!(None), true));
            let origin = if is_external { quote!(&source) } else { quote!(input) };
            let body = quote! {
                #read
                let mut values = __keller::Values::new(#origin #context);
                __keller::parse(#entry, #start, &mut values)?;
                Ok(values.#field.pop())
            };
            add(
                "parse",
                "The value that the actions make of the input.",
                quote!(#generics(#source #parameter) -> #result),
                body,
            );
            if self.offers(Function::ParseForest) && !is_external {
                let body = quote! {
                    assert!(forest.comes_from(&__keller::FOREST, #entry), "this forest comes from another parser");
                    let mut values = __keller::Values::new(forest.text() #context);
                    forest.replay(&mut values)?;
                    Ok(values.#field.pop())
                };
                let doc =
                    "The value that the actions make of a forest from `parse_forest`, once it has one tree.";
                add(
                    "evaluate",
                    doc,
                    quote!(#generics(forest: &rt::forest::Forest<'input, #text> #parameter) -> #result),
                    body,
                );
            }
        }
        if self.offers(Function::Stream) {
            add(
                "stream",
                "A recognizer that takes the input in pieces.",
                quote!(() -> rt::stream::Stream),
                self.stream(&entry),
            );
        }
        let tree = quote!(rt::tree::Tree<'input, #text>);
        let trees = [
            (Function::ParseTree, "parse_tree", "The input's one tree.", quote!(Result<#tree, Error>)),
            (
                Function::ParseRecovering,
                "parse_recovering",
                "A tree and every error, for any input.",
                quote!((#tree, Vec<Error>)),
            ),
            (
                Function::ParseForest,
                "parse_forest",
                "Every tree of the input, shared.",
                quote!(Result<rt::forest::Forest<'input, #text>, Error>),
            ),
        ];
        for (_, name, doc, result) in trees.into_iter().filter(|&(function, ..)| self.offers(function)) {
            let inner = format_ident!("{name}");
            let (parameters, body) = match is_external {
                true => (quote!(#input, #tokens), {
                    let read = read(quote!(Some(input)), false);
                    quote!(#read __keller::#inner(#entry, source.start(), input))
                }),
                false => (input.clone(), quote!(__keller::#inner(#entry, input))),
            };
            add(name, doc, quote!(#plain_generics(#parameters) -> #result), body);
        }
        functions
    }
}
