//! Lowers the `indentation` block.

use super::TokenTable;
use crate::front::grammar::Indentation;
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{self, Item, ItemKind};

/// Resolves the tokens that the grammar's `indentation` block names, if it has such a block.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) -> Option<Indentation> {
    let (block, span): (&ast::Indentation, _) =
        lowering.unique_item(items, "`indentation` block", |kind| match kind {
            ItemKind::Indentation(block) => Some(block),
            _ => None,
        })?;
    let (indent, dedent) = (token_table.named(&block.indent.text)?, token_table.named(&block.dedent.text)?);
    let mut token = |reference| token_table.require(lowering, scope, reference);
    let newline = token(&block.newline);
    let brackets = block.brackets.iter().map(|(open, close)| (token(open), token(close))).collect();
    if let Some(lexer) = &token_table.external {
        lowering.report(Problem::PatternBesideExtern(lexer.span), span);
    } else if newline == indent || newline == dedent {
        lowering.report(Problem::NewlineWithoutText, block.newline.span());
    }
    Some(Indentation { newline, indent, dedent, brackets, span })
}
