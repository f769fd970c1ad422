//! Lowers `#[kind(..)]` and `#[more]`, by which a token reaches the parser as another.

use super::TokenTable;
use super::problem::TokenProblem;
use crate::front::grammar::{Delivery, INVALID};
use crate::front::lower::Lowering;
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{self, Item, ItemAttribute, ItemKind, Preamble, TokenRole};

/// Resolves each `#[kind(..)]`, and checks what else such a token, or one with `#[more]`, has.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) {
    for item in items {
        let ItemKind::Token(token) = &item.kind else { continue };
        let Some(id) = token_table.named(&token.name.text) else { continue };
        for attribute in &item.preamble.attributes {
            let name = match &attribute.meaning {
                ItemAttribute::More => "more",
                ItemAttribute::Kind(reference) => {
                    let kind = token_table.resolve(lowering, scope, reference);
                    let target = &token_table.tokens[kind];
                    if kind != INVALID && target.skipped != (token.role == TokenRole::Skip) {
                        TokenProblem::HalfSkipped(target.spelling.clone(), target.span)
                            .report(lowering, attribute.span);
                    }
                    token_table.check_is_delivered(lowering, kind, reference.span());
                    token_table.tokens[id].delivery = Delivery::Kind(kind);
                    "kind"
                }
                _ => continue,
            };
            // No rule can name the token, so it must not count as unused.
            token_table.used[id] = true;
            if let Some(feature) = obstacle(token, &item.preamble, token_table.tokens[id].delivery) {
                TokenProblem::Incompatible(name, feature).report(lowering, attribute.span);
            }
        }
    }
}

/// What keeps `token` from having this `delivery`, if anything does.
fn obstacle(token: &ast::Token, preamble: &Preamble, delivery: Delivery) -> Option<&'static str> {
    let has_more = delivery == Delivery::More;
    if has_more && token.role == TokenRole::Skip {
        return Some("a `skip`, since the last piece decides whether a token is skipped");
    }
    preamble.attributes.iter().find_map(|attribute| match attribute.meaning {
        ItemAttribute::Kinds(_) => Some("a token whose function chooses its kind"),
        ItemAttribute::Contextual if has_more => {
            Some("a contextual token, since the parser never expects it")
        }
        // The lexer may match the pieces of a token twice, and could not undo the function's work.
        ItemAttribute::ScanWith(_) if has_more => Some("a token with `#[scan_with]`"),
        _ => None,
    })
}
