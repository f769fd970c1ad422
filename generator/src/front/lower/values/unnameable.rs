//! Reports the types that Rust allows in a signature or a `let`, but not for a stored value.

use proc_macro2::{TokenStream, TokenTree};

use crate::base::source::Span;
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::rust_tokens::{is_lone_colon, is_word, leaves_type_syntax, trees};

/// Reports an error at `span` if `ty` holds an `impl Trait` or a `_`.
pub fn check_nameable(lowering: &mut Lowering<'_>, ty: &TokenStream, span: Span) {
    if holds_type(ty, "impl") {
        lowering.report(Problem::ImplTrait, span);
    } else if holds_type(ty, "_") {
        lowering.report(Problem::InferredType, span);
    }
}

/// Whether some type within `ty` begins with `word`.
fn holds_type(ty: &TokenStream, word: &str) -> bool {
    let tokens = trees(ty);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(_) if leaves_type_syntax(&tokens, at) => {}
            _ if leaves_type_syntax(&tokens, at) => break,
            TokenTree::Group(group) if holds_type(&group.stream(), word) => return true,
            // In `fn(_: u8)`, the `_` is the name of a parameter.
            _ if is_word(&tokens, at, word) && !is_lone_colon(&tokens, at + 1) => return true,
            _ => {}
        }
    }
    false
}
