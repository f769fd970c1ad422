//! Lowers `implied ";" after NAME ")";`.

use super::TokenTable;
use super::problem::TokenProblem;
use crate::front::grammar::{INVALID, Token};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{Item, ItemKind};

/// Gives each token after `after` the token that a line break after it implies.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) {
    for item in items {
        let ItemKind::Implied(line) = &item.kind else { continue };
        if let Some(lexer) = &token_table.external {
            lowering.report(Problem::PatternBesideExtern(lexer.span), item.span);
        } else if let Some(block) = &token_table.indentation {
            TokenProblem::ImpliedBesideIndentation(block.span).report(lowering, item.span);
        }
        let implied = token_table.require(lowering, scope, &line.token);
        for reference in &line.triggers {
            let trigger = token_table.require(lowering, scope, reference);
            let earlier = token_table.tokens[trigger].implies.replace(implied);
            if let Some(earlier) =
                earlier.filter(|&it| it != implied && ![it, implied, trigger].contains(&INVALID))
            {
                let name = token_table.tokens[trigger].spelling.clone();
                TokenProblem::ImpliesTwo(name, token_table.tokens[earlier].span)
                    .report(lowering, reference.span());
            }
        }
    }
}

/// Reports each trigger that only the parser's `#[classify]` produces. The tokens must have their kinds.
pub fn check_triggers(lowering: &mut Lowering<'_>, token_table: &TokenTable<'_>) {
    let classified = token_table.tokens.iter().filter(|token| token.classifier.is_some());
    for token in classified {
        let kinds = token.kinds.iter().map(|kind| &token_table.tokens[kind.token]);
        for kind in kinds.filter(|kind: &&Token| kind.implies.is_some() && kind.implies != token.implies) {
            TokenProblem::ClassifiedTrigger(kind.spelling.clone()).report(lowering, kind.span);
        }
    }
}
