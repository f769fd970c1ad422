//! `recognize_prefix` and `parse_prefix`. Both are `#[inline]`, so a crate that calls neither compiles
//! nothing of the search for the prefix.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::base::options::Function;
use crate::theory::cfg::RuleId;

impl Emitter<'_> {
    pub(super) fn offers_prefixes(&self) -> bool {
        self.offers(Function::RecognizePrefix) || self.offers(Function::ParsePrefix)
    }

    /// The functions that all entry rules share.
    pub(super) fn prefix_drivers(&self) -> TokenStream {
        let mut code = TokenStream::new();
        if self.offers(Function::RecognizePrefix) {
            code.extend(quote! {
                #[inline]
                pub fn recognize_prefix(entry: Entry, input: &Input) -> Result<usize, Error> {
                    rt::prefix::recognize(GLR, entry, lexer(input), input, &NAMES)
                }
            });
        }
        if self.offers(Function::ParsePrefix) {
            let values = self.values;
            let (generics, sink, bounds) = (values.sink_generics(), values.sink_type(), values.sink_bounds());
            let deriver = self.deriver(&quote!(input));
            code.extend(quote! {
                #[inline]
                pub fn parse_prefix #generics(entry: Entry, input: &Input, values: &mut #sink) -> Result<usize, Error> #bounds {
                    rt::prefix::parse(GLR, #deriver, entry, lexer(input), input, &NAMES, values)
                }
            });
        }
        code
    }

    /// The public functions of the entry rule `rule`.
    pub(super) fn prefix_functions(&self, entry: &TokenStream, rule: RuleId) -> TokenStream {
        let (text, result) = (self.text_type(), quote!(::core::result::Result));
        let length = quote!(::core::primitive::usize);
        let mut code = TokenStream::new();
        if self.offers(Function::RecognizePrefix) {
            code.extend(quote! {
                /// The length in bytes of the longest prefix of the input that is in the language.
                #[inline]
                pub fn recognize_prefix(input: &#text) -> #result<#length, __keller::Error> {
                    __keller::recognize_prefix(#entry, input)
                }
            });
        }
        if self.offers_for(Function::ParsePrefix, rule) {
            let (generics, field) = (self.values.public_generics(), self.values.result_field(rule));
            let (context, turbofish) = (self.values.context_parameters(), generics.turbofish());
            let (generics, bounds) = (generics.declaration(), generics.where_clause());
            let sink = self.values.new_sink(&quote!(input));
            let value = self.values.result_type(rule, context.is_empty());
            code.extend(quote! {
                /// The value of the longest prefix of the input that is in the language, and its length in bytes.
                #[inline]
                pub fn parse_prefix #generics(input: &'input #text #context) -> #result<(#value, #length), __keller::Error> #bounds {
                    let mut values = #sink;
                    __keller::parse_prefix #turbofish(#entry, input, &mut values).map(|__end| (values.#field.pop(), __end))
                }
            });
        }
        code
    }
}
