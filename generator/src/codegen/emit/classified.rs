//! The functions of a parser that has `#[classify]` tokens.
//!
//! Only the actions can tell the kinds of those tokens, so every function runs them, and takes the context.
//! Direct code serves `recognize` and `parse`. Trees are built from the tables, beside the values.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::private_module::{DirectFunction, DirectFunctions};
use crate::base::limits::Limit;
use crate::base::options::Function;

impl Emitter<'_> {
    /// The names and the code of an entry rule's functions that take the context only in such a parser.
    pub(super) fn classifying_functions(&self, entry: &TokenStream) -> Vec<(Ident, TokenStream)> {
        let (text, generics) = (self.text_type(), self.values.public_generics());
        let (declaration, bounds) = (generics.declaration(), generics.where_clause());
        let (context, turbofish) = (self.values.context_parameters(), generics.turbofish());
        let (sink, tree) =
            (self.values.new_sink(&quote!(input)), quote!(__keller::rt::tree::Tree<'input, #text>));
        let result = |ty| quote!(::core::result::Result<#ty, __keller::Error>);
        let functions = [
            (Function::Recognize, "parse", "Says whether the input is in the language.", result(quote!(()))),
            (Function::ParseTree, "parse_tree", "The input's one tree.", result(tree.clone())),
            (
                Function::ParseRecovering,
                "parse_recovering",
                "A tree and every error, for any input.",
                quote!((#tree, __keller::Vec<__keller::Error>)),
            ),
        ];
        let offered = functions.into_iter().filter(|&(function, ..)| self.offers(function));
        let code = offered.map(|(function, driver, doc, result)| {
            let (name, driver) = (format_ident!("{}", function.name()), format_ident!("{driver}"));
            let doc =
                crate::codegen::docs::line(&format!("{doc} The actions run, since they classify tokens."));
            let code = quote! {
                #doc
                pub fn #name #declaration(input: &'input #text #context) -> #result #bounds {
                    __keller::#driver #turbofish(#entry, input, &mut #sink)
                }
            };
            (name, code)
        });
        code.collect()
    }

    /// The function behind each public function that parses.
    pub(super) fn classifying_drivers(&self, direct: &DirectFunctions) -> TokenStream {
        let (generics, sink, bounds) =
            (self.values.sink_generics(), self.values.sink_type(), self.values.sink_bounds());
        let driver = |name: &str, result: TokenStream, body: TokenStream| {
            let name = format_ident!("{name}");
            quote! {
                #[inline]
                pub fn #name #generics(entry: Entry, input: &'input Input, values: &mut #sink) -> #result #bounds { #body }
            }
        };
        let (arguments, tree) =
            (quote!(&DPDA, entry, lexer(input), input), quote!(rt::tree::Tree<'input, Input>));
        let parse = match &direct.deriver {
            Some(DirectFunction { name: run, takes_bytes }) => {
                let source = if *takes_bytes { quote!(input.as_ref()) } else { quote!(lexer(input)) };
                quote! {
                    #run(entry, #source, values)
                        .map_err(|stop| values.kinds.shifted_up_to(values.end).explain(stop, #arguments, &NAMES))
                }
            }
            None => quote!(rt::classified::parse(#arguments, &NAMES, values)),
        };
        let mut code = self.values.classifier();
        code.extend(driver("parse", quote!(Result<(), Error>), parse));
        let error_limit = self.limit(Limit::RecoveryErrors);
        if self.offers(Function::ParseRepaired) {
            let recovery = quote!(rt::recovery::Recovery::for_values(GLR, &ENDINGS, &NAMES, #error_limit));
            let body = quote!(#recovery.evaluate_classified(#arguments, values));
            code.extend(driver("parse_repaired", quote!(rt::recovery::Repaired), body));
        }
        if self.offers(Function::ParseTree) {
            let body = quote!(rt::classified::parse_tree(#arguments, &NAMES, &SHAPES, values));
            code.extend(driver("parse_tree", quote!(Result<#tree, Error>), body));
        }
        if self.offers(Function::ParseRecovering) {
            let recovery = quote!(rt::recovery::Recovery::new(GLR, &ENDINGS, &NAMES, &SHAPES, #error_limit));
            let body = quote!(#recovery.parse_classified(#arguments, values));
            code.extend(driver("parse_recovering", quote!((#tree, Vec<Error>)), body));
        }
        code
    }
}
