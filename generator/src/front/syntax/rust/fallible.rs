//! Whether an action can leave early. This reads tokens, not a syntax tree, so as to see into
//! macro calls such as `vec![n.parse()?]`.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::Token;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};

/// Whether `body` holds a `?` or a `return` outside any closure, `async` block or nested item.
pub fn can_fail(body: TokenStream) -> bool {
    let scan = |input: ParseStream<'_>| {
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

/// Passes over a construct that `?` and `return` cannot leave.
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

fn skip<T: Parse>(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    let parsed = ahead.parse::<T>().is_ok();
    if parsed {
        input.advance_to(&ahead);
    }
    parsed
}
