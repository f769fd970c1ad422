//! Calls prettyplease only for what it can print.
//!
//! prettyplease panics on some of what `syn` accepts, and an author can write that in a type or an action.
//! Its feature `verbatim` covers unstable syntax and items with a missing part. That leaves the rules of a
//! `macro_rules!`, which `syn` does not look at.

use proc_macro2::{Spacing, TokenStream, TokenTree};

use crate::front::rust_tokens::{any_token, is_punct, is_word, trees};

/// The formatted text of `items`, or `None` if they do not parse or cannot be printed.
pub(super) fn unparse(items: TokenStream) -> Option<String> {
    if any_token(&items, &starts_malformed_macro) {
        return None;
    }
    let file: syn::File = syn::parse2(items).ok()?;
    // The user's `Cargo.lock` may pair prettyplease with a later `syn`, which accepts syntax that is new to it.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| prettyplease::unparse(&file))).ok()
}

/// Whether `tokens[at]` begins a `macro_rules! name { .. }` whose rules are not all `(..) => {..};`.
fn starts_malformed_macro(tokens: &[TokenTree], at: usize) -> bool {
    let is_rule = |rule: &[TokenTree]| {
        matches!(rule, [TokenTree::Group(_), TokenTree::Punct(equals), _, TokenTree::Group(_), ..]
            if equals.as_char() == '=' && equals.spacing() == Spacing::Joint)
            && is_punct(rule, 2, '>')
            && (rule.len() == 4 || is_punct(rule, 4, ';'))
    };
    is_word(tokens, at, "macro_rules")
        && is_punct(tokens, at + 1, '!')
        && matches!(tokens.get(at + 3), Some(TokenTree::Group(rules)) if !trees(&rules.stream()).chunks(5).all(is_rule))
}
