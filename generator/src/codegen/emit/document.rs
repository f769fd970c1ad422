//! The code behind `parse_document`.
//!
//! All of it is `#[inline]` or generic, so a crate that never calls the function compiles none of it to
//! machine code.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::scanners::Scanners;
use crate::base::limits::Limit;
use crate::base::options::Function;
use crate::front::grammar::Alphabet;

impl Emitter<'_> {
    /// The public `parse_document` of `entry`, if the parser has that function.
    pub(super) fn document_function(&self, entry: &TokenStream) -> Option<TokenStream> {
        let (buffer, arguments) = match self.plan.grammar.settings.alphabet {
            Alphabet::Chars => (quote!(__keller::rt::document::String), None),
            Alphabet::Bytes => (quote!(__keller::Vec<u8>), Some(quote!(<[u8]>))),
        };
        self.offers(Function::ParseDocument).then(|| {
            quote! {
                /// A document that owns the text, and keeps its tree and its errors up to date as it is edited.
                #[inline]
                pub fn parse_document(input: #buffer) -> __keller::rt::document::Document #arguments {
                    __keller::rt::document::Document::new(__keller::DocumentParser(#entry), input)
                }
            }
        })
    }

    /// The type through which a document calls the parser.
    pub(super) fn document_parser(&self, scanners: Option<&Scanners>) -> TokenStream {
        let (deriver, error_limit) = (self.deriver(&quote!(input)), self.limit(Limit::RecoveryErrors));
        let backtrack = Literal::usize_unsuffixed(scanners.map_or(0, Scanners::max_backtrack));
        // A scan function with state sees the whole text, so every edit may change any token.
        let reparse = (!self.values.has_scan_state()).then(|| {
            quote! {
                #[inline]
                fn reparse<'input>(&'input self, input: &'input Input, work: rt::document::Reparse<'input>) -> Option<rt::document::Reparsed> {
                    let recovery = rt::recovery::Recovery::new(GLR, &ENDINGS, &NAMES, &SHAPES, #error_limit);
                    work.run(&recovery, #deriver, self.0, (lexer(input), #backtrack))
                }
            }
        });
        quote! {
            #[derive(Clone, Copy)]
            pub struct DocumentParser(pub Entry);

            impl rt::document::Parser<Input> for DocumentParser {
                #[inline]
                fn shapes(&self) -> &rt::parser::Shapes {
                    &SHAPES
                }
                #[inline]
                fn parse<'input>(&'input self, input: &'input Input) -> (rt::tree::Tree<'input, Input>, Vec<Error>) {
                    parse_recovering(self.0, input)
                }
                #reparse
            }
        }
    }
}
