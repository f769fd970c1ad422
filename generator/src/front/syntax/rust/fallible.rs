//! Decides whether an action can leave early, and so returns a `Result`.
//!
//! The search runs over tokens, not a syntax tree, in order to see into macro calls such as
//! `vec![n.parse()?]`.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::Token;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};

/// Whether `body` holds a `?` or a `return` outside any closure, `async` block or nested item.
pub fn can_fail(body: TokenStream) -> bool {
    let scan = |input: ParseStream<'_>| {
        // `starts_operand` tells a `|` that opens a closure from a `|` that is an operator.
        let (mut fails, mut starts_operand) = (false, true);
        while !input.is_empty() {
            if skip_own_scope(input, starts_operand) {
                starts_operand = true;
                continue;
            }
            starts_operand = match input.parse()? {
                TokenTree::Group(group) => {
                    fails = fails || can_fail(group.stream());
                    false
                }
                TokenTree::Punct(sign) => {
                    fails |= sign.as_char() == '?';
                    sign.as_char() != '?' && (sign.as_char(), sign.spacing()) != ('|', Spacing::Joint)
                }
                TokenTree::Ident(word) => {
                    fails |= word == "return";
                    word == "break" || word == "in"
                }
                TokenTree::Literal(_) => false,
            };
        }
        Ok(fails)
    };
    scan.parse2(body).unwrap_or(false)
}

/// Skips a closure, `async` block or item, since a `?` or `return` inside it does not leave the action.
fn skip_own_scope(input: ParseStream<'_>, starts_operand: bool) -> bool {
    if input.peek(Token![async]) {
        skip::<syn::ExprAsync>(input) || skip::<syn::ExprClosure>(input)
    } else if input.peek(Token![move]) || starts_operand && input.peek(Token![|]) {
        skip::<syn::ExprClosure>(input)
    } else {
        let is_item = |(word, _): (syn::Ident, _)| {
            ["fn", "impl", "trait", "mod", "struct", "enum", "type", "macro_rules"]
                .iter()
                .any(|item| word == item)
        };
        input.cursor().ident().is_some_and(is_item) && skip::<syn::Item>(input)
    }
}

/// Consumes a `T` if one comes next, and otherwise consumes nothing.
fn skip<T: Parse>(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    let parsed = ahead.parse::<T>().is_ok();
    if parsed {
        input.advance_to(&ahead);
    }
    parsed
}
