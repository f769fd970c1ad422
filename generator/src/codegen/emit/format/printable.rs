//! Calls prettyplease only for what it can print.
//!
//! `syn` accepts some Rust that it has no syntax tree for, nearly all of it unstable, and prettyplease panics
//! on that. An author can write such Rust in a type or an action.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::front::rust_tokens::{any_token, follows, is_punct, is_word};

/// The formatted text of `items`, or `None` if they do not parse or cannot be printed.
pub(super) fn unparse(items: TokenStream) -> Option<String> {
    if any_token(&items, &starts_unprintable) {
        return None;
    }
    let file: syn::File = syn::parse2(items).ok()?;
    // The test above knows types, patterns and expressions. It does not know the malformed items that
    // `syn` lets pass inside an action, such as a function with no body.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| prettyplease::unparse(&file))).ok()
}

/// Whether `tokens[at]` begins `dyn*`, `builtin #`, `become`, a `box` pattern, or a `const` bound.
fn starts_unprintable(tokens: &[TokenTree], at: usize) -> bool {
    let TokenTree::Ident(word) = &tokens[at] else { return false };
    let is_const_bound = || {
        let opens_bound = at > 0 && (is_word(tokens, at - 1, "dyn") || is_word(tokens, at - 1, "impl"));
        let is_block = matches!(tokens.get(at + 1), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace);
        // `[const]` is a group that holds this word alone.
        !is_block && (opens_bound || tokens.len() == 1 || "~:+".chars().any(|sign| follows(tokens, at, sign)))
    };
    !follows(tokens, at, '\'')
        && (word == "become"
            || word == "box"
            || word == "dyn" && is_punct(tokens, at + 1, '*')
            || word == "builtin" && is_punct(tokens, at + 1, '#')
            || word == "const" && is_const_bound())
}
