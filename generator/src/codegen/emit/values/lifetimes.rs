//! The lifetimes that the author's types leave out.
//!
//! A value's type is stored in a struct, where Rust elides nothing, so each missing lifetime must be
//! supplied. Only rustc can do all of that: `Cow<str>` hides a lifetime that no token shows. So a type is
//! written as the result of a function pointer, where rustc applies its own rules of elision:
//!
//! ```text
//! <fn(&'input ()) -> Cow<str> as Returns>::Output    is    Cow<'input, str>
//! ```
//!
//! That form is hard to read, and gives every missing lifetime the same name. So [`name_visible`] first
//! names the `&` and `'_` that are plainly the type's own, and the form is used only where
//! [`Scope::may_hide_lifetime`] holds. The first function may safely miss a lifetime, and the second may
//! safely say yes.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use rustc_hash::FxHashSet;

use crate::front::grammar::Grammar;
use crate::front::rust_tokens::{
    any_token, find_outside_angles, follows, follows_path_separator, is_lone_colon, is_path_separator,
    is_punct, is_word, leaves_type_syntax, trees, with_stream,
};

/// The words in a type that never stand for something with a lifetime parameter.
#[rustfmt::skip]
const BUILT_IN: &[&str] = &[
    "as", "bool", "char", "const", "dyn", "extern", "f32", "f64", "fn", "for", "i8", "i16", "i32", "i64",
    "i128", "isize", "mut", "str", "u8", "u16", "u32", "u64", "u128", "unsafe", "usize",
];

/// The names in Rust's prelude that have no lifetime parameter, unless an import replaces them.
const PRELUDE: &[&str] =
    &["Box", "Fn", "FnMut", "FnOnce", "Iterator", "Option", "Result", "Send", "String", "Sync", "Vec"];

/// The last segments of the paths that Keller itself writes in a type.
const GENERATED: &[&str] = &["Option", "Range", "Vec"];

/// What can be known about the names in the author's types, without resolving them.
pub struct Scope {
    /// Every word in the grammar's `use` items.
    imported: FxHashSet<String>,
    has_glob_import: bool,
    /// The parser's type and const parameters.
    parameters: FxHashSet<String>,
}

impl Scope {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut imported, mut has_glob_import) = (FxHashSet::default(), false);
        let mut pending = grammar.imports.clone();
        while let Some(tokens) = pending.pop() {
            for token in tokens {
                match token {
                    TokenTree::Group(group) => pending.push(group.stream()),
                    TokenTree::Ident(word) => drop(imported.insert(word.to_string())),
                    TokenTree::Punct(sign) => has_glob_import |= sign.as_char() == '*',
                    TokenTree::Literal(_) => {}
                }
            }
        }
        let parameters =
            grammar.settings.generics.parameters.iter().map(|own| own.name.to_string()).collect();
        Self { imported, has_glob_import, parameters }
    }

    /// Whether the grammar's `use` items could bring `name` into scope.
    pub fn may_import(&self, name: &str) -> bool {
        self.has_glob_import || self.imported.contains(name)
    }

    /// Whether `ty` could still lack a lifetime after [`name_visible`]: it has a macro, or a path that
    /// gives no lifetime argument and is not known to need none.
    pub fn may_hide_lifetime(&self, ty: &TokenStream) -> bool {
        any_token(ty, &|tokens, at| {
            let TokenTree::Ident(word) = &tokens[at] else { return false };
            let word = word.to_string();
            let is_no_type = follows(tokens, at, '\'')
                || is_path_separator(tokens, at + 1) && !is_punct(tokens, at + 3, '<')
                || is_lone_colon(tokens, at + 1)
                || is_punct(tokens, at + 1, '=');
            // Rust takes either all of a path's lifetime arguments or none.
            let gives_lifetimes = is_punct(tokens, at + 1, '<') && is_punct(tokens, at + 2, '\'');
            let needs_none = if follows_path_separator(tokens, at) {
                // The paths are `__keller::Vec` and `core::module::Name`.
                let has_root = |back, root| at >= back && is_word(tokens, at - back, root);
                GENERATED.contains(&&word[..]) && (has_root(3, "__keller") || has_root(6, "core"))
            } else {
                self.parameters.contains(&word) || PRELUDE.contains(&&word[..]) && !self.may_import(&word)
            };
            !(is_no_type || gives_lifetimes || needs_none || BUILT_IN.contains(&&word[..]))
        })
    }
}

/// Gives a lifetime from `name` to each `&` and `'_` of `ty`, except those that a function's signature
/// within `ty` binds itself, as both in `fn(&str) -> &str` are.
pub fn name_visible(ty: &TokenStream, name: &mut dyn FnMut() -> TokenStream) -> TokenStream {
    let (tokens, mut named, mut at) = (trees(ty), TokenStream::new(), 0);
    while at < tokens.len() {
        let mut next = at + 1;
        match &tokens[at] {
            TokenTree::Group(_) if leaves_type_syntax(&tokens, at) => named.extend([tokens[at].clone()]),
            _ if leaves_type_syntax(&tokens, at) => {
                next = tokens.len();
                named.extend(tokens[at..].iter().cloned());
            }
            TokenTree::Group(group) if is_parameter_list(&tokens, at) => {
                // A result borrows from the parameters only if they show exactly one lifetime. Otherwise
                // Rust has no rule for it, and it is treated like the rest of the type.
                if is_punct(&tokens, at + 1, '-') && visible_count(&group.stream()) == 1 {
                    let ends_result = |at| {
                        ",;+".chars().any(|sign| is_punct(&tokens, at, sign)) || is_word(&tokens, at, "as")
                    };
                    next = find_outside_angles(&tokens, at + 1, ends_result);
                }
                named.extend(tokens[at..next].iter().cloned());
            }
            TokenTree::Group(group) => {
                named.extend([with_stream(group, name_visible(&group.stream(), name))])
            }
            ampersand if is_bare_reference(&tokens, at) => {
                let lifetime = name();
                named.extend(quote!(#ampersand #lifetime));
            }
            _ if is_anonymous_lifetime(&tokens, at) => {
                next += 1;
                named.extend(name());
            }
            token => named.extend([token.clone()]),
        }
        at = next;
    }
    named
}

/// Whether `tokens[at]` is the `(..)` of `fn(..)`, `Fn(..)` or the like, and not a tuple.
fn is_parameter_list(tokens: &[TokenTree], at: usize) -> bool {
    let is_trait_or_fn = |word: &proc_macro2::Ident| {
        !follows(tokens, at - 1, '\'')
            && !["const", "dyn", "impl", "mut"].iter().any(|keyword| word == keyword)
    };
    matches!(&tokens[at], TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
        && at > 0
        && (matches!(&tokens[at - 1], TokenTree::Ident(word) if is_trait_or_fn(word))
            || follows_path_separator(tokens, at))
}

/// Whether `tokens[at]` is a `&` with no lifetime after it.
fn is_bare_reference(tokens: &[TokenTree], at: usize) -> bool {
    // `macro_rules!` may put invisible brackets around a `$a:lifetime`.
    let is_bracketed_lifetime = matches!(tokens.get(at + 1), Some(TokenTree::Group(group))
        if group.delimiter() == Delimiter::None && is_punct(&trees(&group.stream()), 0, '\''));
    is_punct(tokens, at, '&') && !is_punct(tokens, at + 1, '\'') && !is_bracketed_lifetime
}

fn is_anonymous_lifetime(tokens: &[TokenTree], at: usize) -> bool {
    is_punct(tokens, at, '\'') && matches!(tokens.get(at + 1), Some(TokenTree::Ident(word)) if word == "_")
}

/// The number of different lifetimes that a function's `parameters` show, named or not.
fn visible_count(parameters: &TokenStream) -> usize {
    let mut unnamed = 0;
    let rest = name_visible(parameters, &mut || {
        unnamed += 1;
        TokenStream::new()
    });
    unnamed + free_lifetimes(&rest).iter().filter(|&name| name != "_").count()
}

/// The lifetimes that `ty` names and does not bind with `for<..>`, without their `'`.
pub fn free_lifetimes(ty: &TokenStream) -> BTreeSet<String> {
    let mut free = BTreeSet::new();
    collect_free(ty, &mut Vec::new(), &mut free);
    free
}

fn collect_free(ty: &TokenStream, bound: &mut Vec<String>, free: &mut BTreeSet<String>) {
    let (tokens, outer) = (trees(ty), bound.len());
    // For each open `for<..>`: the end of its parameters, the end of its scope, and `bound.len()` before it.
    let mut binders: Vec<(usize, usize, usize)> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        while let Some((_, _, before)) = binders.pop_if(|&mut (_, end, _)| end <= at) {
            bound.truncate(before);
        }
        match token {
            TokenTree::Ident(word) if follows(&tokens, at, '\'') => {
                let name = word.to_string();
                if binders.last().is_some_and(|&(closer, ..)| at < closer) {
                    bound.push(name);
                } else if !bound.contains(&name) {
                    free.insert(name);
                }
            }
            TokenTree::Ident(word) if word == "for" && is_punct(&tokens, at + 1, '<') => {
                let closer = find_outside_angles(&tokens, at + 2, |_| false);
                let end = find_outside_angles(&tokens, closer + 1, |at| is_punct(&tokens, at, ','));
                binders.push((closer, end, bound.len()));
            }
            // A lifetime in an expression is a label, or else is the expression's own business.
            TokenTree::Group(group)
                if group.delimiter() == Delimiter::Brace && !follows(&tokens, at, '!') => {}
            TokenTree::Group(group) => collect_free(&group.stream(), bound, free),
            _ if is_punct(&tokens, at, ';') => break,
            _ => {}
        }
    }
    bound.truncate(outer);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(ty: &str) -> String {
        let lifetime = || crate::codegen::names::lifetime("x");
        name_visible(&ty.parse().unwrap(), &mut { lifetime }).to_string().replace(' ', "")
    }

    #[test]
    fn only_the_types_own_lifetimes_are_named() {
        for (ty, expected) in [
            ("(&&str, Cow<'_, &'a u8>)", "(&'x &'x str, Cow<'x, &'a u8>)"),
            (
                "&mut (&u8, [&u8; 5 & 7], A<{ 1 & 2 }>, m!(&u8))",
                "&'x mut (&'x u8, [&'x u8; 5 & 7], A<{ 1 & 2 }>, m!(&u8))",
            ),
            ("(fn(&str) -> Vec<&str>, &u8)", "(fn(&str) -> Vec<&str>, &'x u8)"),
            ("Box<dyn Fn(&str) -> &str + '_>", "Box<dyn Fn(&str) -> &str + 'x>"),
            ("(fn() -> &str, fn(&u8, &u8) -> &str)", "(fn() -> &'x str, fn(&u8, &u8) -> &'x str)"),
        ] {
            assert_eq!(named(ty), expected.replace(' ', ""));
        }
    }

    #[test]
    fn a_binder_covers_only_its_own_type() {
        let free = free_lifetimes(&quote!((for<'a, 'b> fn(&'a u8, &'b u8, &'c u8), &'a u8)));
        assert_eq!(Vec::from_iter(free), ["a", "c"]);
    }
}
