//! The Rust types of values, as they are written among the actions.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;

use crate::base::sort::sorted_set;
use crate::codegen::names;
use crate::front::grammar::{Alphabet, ValueType};

/// The type, for the module of the actions.
pub fn rust_type(ty: &ValueType, alphabet: Alphabet) -> TokenStream {
    name_lifetimes(adjust_relative_paths(spell(ty, alphabet)), &mut || names::lifetime("input"))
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

/// The type of the user context, with a name for each lifetime that it leaves out.
pub fn context_type(ty: &TokenStream) -> TokenStream {
    let mut count = 0;
    name_lifetimes(adjust_relative_paths(ty.clone()), &mut || {
        count += 1;
        names::lifetime(&format!("context{count}"))
    })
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

/// Gives a name to each lifetime that is elided or `'_`, except in the signature of a function.
fn name_lifetimes(tokens: TokenStream, name: &mut impl FnMut() -> TokenStream) -> TokenStream {
    let mut named = TokenStream::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let is_punct = |token: &TokenTree, sign| matches!(token, TokenTree::Punct(p) if p.as_char() == sign);
        match &token {
            TokenTree::Ident(word) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|f| word == f) => {
                named.extend([token]);
                named.extend(tokens.next());
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                named.extend([with_stream(group, name_lifetimes(group.stream(), name))]);
            }
            _ if is_punct(&token, '&') && !tokens.peek().is_some_and(|next| is_punct(next, '\'')) => {
                let lifetime = name();
                named.extend(quote!(&#lifetime));
            }
            _ if is_punct(&token, '\'') && matches!(tokens.peek(), Some(TokenTree::Ident(i)) if i == "_") => {
                tokens.next();
                let lifetime = name();
                named.extend(quote!(#lifetime));
            }
            _ => named.extend([token]),
        }
    }
    named
}

/// The lifetimes that `types` name and do not bind with `for<..>`, `'input` first.
pub fn free_lifetimes<'t>(types: impl Iterator<Item = &'t TokenStream>) -> Vec<TokenStream> {
    let (mut named, mut bound) =
        (BTreeSet::new(), sorted_set(["input", "static"].into_iter().map(str::to_owned)));
    let mut pending: Vec<TokenStream> = types.cloned().collect();
    while let Some(tokens) = pending.pop() {
        let (mut after_quote, mut in_binder) = (false, false);
        for token in tokens {
            match &token {
                TokenTree::Ident(word) if after_quote => {
                    if in_binder { &mut bound } else { &mut named }.insert(word.to_string());
                }
                TokenTree::Ident(word) => in_binder = word == "for",
                TokenTree::Punct(punct) => in_binder &= punct.as_char() != '>',
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Literal(_) => {}
            }
            after_quote = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
        }
    }
    let all = ["input"].into_iter().chain(named.difference(&bound).map(String::as_str));
    all.map(names::lifetime).collect()
}

fn with_stream(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), tokens);
    refilled.set_span(group.span());
    refilled.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elided_lifetimes_borrow_from_the_input() {
        let ty = ValueType::Rust(quote!((&str, Cow<'_, &'a u8>, fn(&str), Box<dyn for<'b> Tr<'b>>)));
        let ty = rust_type(&ty, Alphabet::Chars);
        let expected = quote!((&'input str, Cow<'input, &'a u8>, fn(&str), Box<dyn for<'b> Tr<'b>>));
        assert_eq!(ty.to_string().replace(' ', ""), expected.to_string().replace(' ', ""));
        let names: Vec<_> = free_lifetimes([&ty].into_iter()).iter().map(TokenStream::to_string).collect();
        assert_eq!(names, ["'input", "'a"]);
    }

    #[test]
    fn relative_paths_start_at_the_grammar() {
        let moved = adjust_relative_paths(quote!(use super::super::a; self::b(self.c, x: super::d)));
        let expected = quote!(use super::super::super::a; super::b(self.c, x: super::super::d));
        assert_eq!(moved.to_string(), expected.to_string());
    }
}
