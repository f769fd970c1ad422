//! Preserves the grouping of expressions that `macro_rules!` substitutes into an action.
//!
//! `macro_rules!` wraps an `$e:expr` in invisible brackets, which the compiler ignores in a
//! procedural macro's output. With `a + 1` for `$e`, `2 * $e` would become `2 * a + 1`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// Replaces the invisible brackets around each expression that has an operator by parentheses.
pub fn parenthesise_invisible_groups(tokens: TokenStream) -> TokenStream {
    tokens.into_iter().map(|tree| rewritten(&tree).unwrap_or(tree)).collect()
}

/// The rewritten `tree`, or `None` if nothing in it changes. Rebuilding a group would lose the
/// separate spans of its two brackets.
fn rewritten(tree: &TokenTree) -> Option<TokenTree> {
    let TokenTree::Group(group) = tree else { return None };
    let mut is_changed = group.delimiter() == Delimiter::None && has_operator(group.stream());
    let delimiter = if is_changed { Delimiter::Parenthesis } else { group.delimiter() };
    let inner = group
        .stream()
        .into_iter()
        .map(|tree| rewritten(&tree).inspect(|_| is_changed = true).unwrap_or(tree));
    let mut new = Group::new(delimiter, inner.collect());
    new.set_span(group.span());
    is_changed.then(|| new.into())
}

fn has_operator(tokens: TokenStream) -> bool {
    use Expr::{Binary, Cast, Closure, Range, Reference, Unary};
    matches!(syn::parse2(tokens), Ok(Binary(_) | Cast(_) | Closure(_) | Range(_) | Reference(_) | Unary(_)))
}
