//! Learns which of the calling crate's features are on.
//!
//! A macro cannot read them, but it can expand to two calls of itself, one under `#[cfg(feature = "x")]`
//! and one under the negation. The compiler drops one call unexpanded, and the other carries the answer.
//! So `n` features take a chain of `n` expansions. Each call has four groups as its input:
//!
//! ```text
//! __grammar_with_features! { ["on" ..] ["off" ..] ["still to ask" ..] { the grammar } }
//! ```
//!
//! The grammar's tokens are passed on untouched, so they keep their spans and their hygiene.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// What a chain of expansions knows so far. Each feature is a string literal.
#[derive(Clone, Default)]
pub struct Features {
    enabled: Vec<TokenTree>,
    disabled: Vec<TokenTree>,
    unknown: Vec<TokenTree>,
}

impl Features {
    /// Splits the input of a call in the chain into the features and the grammar.
    pub fn parse(input: TokenStream) -> Option<(Self, TokenStream)> {
        let mut groups = input.into_iter().map(|token| match token {
            TokenTree::Group(group) => Some(group.stream()),
            _ => None,
        });
        let mut list = || Some(groups.next()??.into_iter().collect());
        let features = Self { enabled: list()?, disabled: list()?, unknown: list()? };
        Some((features, groups.next()??))
    }

    /// The names of the features that are known to be on.
    pub fn enabled(&self) -> impl Iterator<Item = String> {
        self.enabled.iter().filter_map(name_of)
    }

    /// Notes that the grammar tests the feature `name` at `site`. If the crate has no such feature,
    /// rustc's lint `unexpected_cfgs` will point there.
    pub fn require(&mut self, name: &str, site: Span) {
        if !self.enabled.iter().chain(&self.disabled).any(|known| name_of(known).is_some_and(|it| it == name))
        {
            let mut literal = Literal::string(name);
            literal.set_span(site);
            self.unknown.push(literal.into());
        }
    }

    /// The pair of calls that asks the compiler about one more feature, or `None` if all are known.
    pub fn next_question(&self, grammar: &TokenStream) -> Option<TokenStream> {
        let Self { enabled, disabled, unknown } = self;
        let (next, rest) = unknown.split_first()?;
        let predicate = quote_spanned!(next.span()=> feature = #next);
        Some(quote! {
            #[cfg(#predicate)]
            ::keller_macros::__grammar_with_features! { [#(#enabled)* #next] [#(#disabled)*] [#(#rest)*] { #grammar } }
            #[cfg(not(#predicate))]
            ::keller_macros::__grammar_with_features! { [#(#enabled)*] [#(#disabled)* #next] [#(#rest)*] { #grammar } }
        })
    }
}

fn name_of(feature: &TokenTree) -> Option<String> {
    syn::parse2::<syn::LitStr>(feature.clone().into()).ok().map(|name| name.value())
}
