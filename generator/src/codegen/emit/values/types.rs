//! The Rust types of values, as they are written among the actions.

use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::lifetimes::name_visible;
use crate::codegen::names;
use crate::front::grammar::{Alphabet, ValueType};
use crate::front::rust_tokens::with_stream;

/// The type, for a module that sees the author's imports. It may still hide a lifetime.
pub fn rust_type(ty: &ValueType, alphabet: Alphabet) -> TokenStream {
    name_visible(&adjust_relative_paths(spell(ty, alphabet)), &mut || names::lifetime("input"))
}

/// Words from which a name for the type can be made: `Vec_Expr` for a list of `ast::Expr`.
pub fn words(ty: &ValueType, alphabet: Alphabet) -> String {
    /// A longer name would be no easier to read than the type itself.
    const MAX_WORDS: usize = 4;
    let mut words = Vec::new();
    collect_words(spell(ty, alphabet), &mut words);
    words.truncate(MAX_WORDS);
    if words.is_empty() { "unit".to_owned() } else { words.join("_") }
}

/// Collects the last segment of each path in `tokens`, and no lifetimes.
fn collect_words(tokens: TokenStream, words: &mut Vec<String>) {
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == '\'' => drop(tokens.next()),
            TokenTree::Ident(_) if matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() == ':') =>
                {}
            TokenTree::Ident(word) => words.push(word.to_string().trim_start_matches("r#").to_owned()),
            TokenTree::Group(group) => collect_words(group.stream(), words),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}

fn spell(ty: &ValueType, alphabet: Alphabet) -> TokenStream {
    let inner = |ty| spell(ty, alphabet);
    match ty {
        ValueType::Text if alphabet == Alphabet::Bytes => quote!(&'input [::core::primitive::u8]),
        ValueType::Text => quote!(&'input ::core::primitive::str),
        ValueType::Span => quote!(::core::ops::Range<::core::primitive::usize>),
        ValueType::Rust(tokens) => tokens.clone(),
        ValueType::Spliced(pieces) => pieces.iter().map(inner).collect(),
        ValueType::Bracketed(delimiter, ty) => TokenTree::from(Group::new(*delimiter, inner(ty))).into(),
        ValueType::Option(ty) => {
            let ty = inner(ty);
            quote!(::core::option::Option<#ty>)
        }
        ValueType::Vec(ty) => {
            let ty = inner(ty);
            quote!(__keller::Vec<#ty>)
        }
        ValueType::Tuple(types) => {
            let types = types.iter().map(inner);
            quote!((#(#types,)*))
        }
    }
}

/// The author's code is emitted one module below the grammar, so a path that starts with `self` or
/// `super` must take one more step up.
pub fn adjust_relative_paths(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is_separator = |i: usize| {
        let colon = |i: usize| match tokens.get(i) {
            Some(TokenTree::Punct(punct)) if punct.as_char() == ':' => Some(punct.spacing()),
            _ => None,
        };
        colon(i) == Some(Spacing::Joint) && colon(i + 1).is_some()
    };
    let mut moved = TokenStream::new();
    for (i, token) in tokens.iter().enumerate() {
        let starts_path = is_separator(i + 1) && !(i >= 2 && is_separator(i - 2));
        match token {
            TokenTree::Ident(word) if starts_path && word == "self" => {
                moved.extend([Ident::new("super", word.span())])
            }
            TokenTree::Ident(word) if starts_path && word == "super" => moved.extend(quote!(#word::#word)),
            TokenTree::Group(group) => {
                moved.extend([with_stream(group, adjust_relative_paths(group.stream()))])
            }
            _ => moved.extend([token.clone()]),
        }
    }
    moved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_paths_start_at_the_grammar() {
        let moved = adjust_relative_paths(quote!(use super::super::a; self::b(self.c, x: super::d)));
        let expected = quote!(use super::super::super::a; super::b(self.c, x: super::super::d));
        assert_eq!(moved.to_string(), expected.to_string());
    }
}
