//! The tables from which the runtime builds and names the nodes of a syntax tree.
//!
//! `catalog` numbers the kinds and shapes of nodes, `labels` decides which label each child gets, and
//! `steps` compiles each production into instructions for the tree builder. The typed views use the
//! first two as well, so that their numbers agree with the tree's.

mod catalog;
mod labels;
mod steps;

use keller_runtime::metadata::Shapes;

pub use self::catalog::{KindId, NodeCatalog, rule_name};
pub use self::labels::{LabelScope, Labels};
use super::{one_line, strings};
use crate::front::grammar::{Bnf, END, Grammar, INVALID};

/// The tree tables of `grammar`, for engines that reduce the productions of `bnf`.
pub fn shapes(grammar: &Grammar, bnf: &Bnf) -> Shapes {
    let catalog = NodeCatalog::new(grammar);
    let labels = Labels::new(grammar, &catalog);
    let programs = steps::programs(grammar, bnf, &catalog, &labels);
    let lengths = bnf.cfg.productions.iter().map(|production| production.right.len() as u32);
    let token_name = |token| match token {
        END => "GAP".to_owned(),
        INVALID => "ERROR".to_owned(),
        _ => one_line(grammar.tokens[token].spelling.as_bytes()),
    };
    Shapes {
        tokens: strings(grammar.tokens.ids().map(token_name)),
        rules: strings(catalog.kinds.iter().map(|kind| kind.name)),
        labels: strings(&labels.names),
        shape_rules: catalog.shapes.iter().map(|&(kind, _)| kind.0).collect(),
        shape_names: strings(catalog.shapes.iter().map(|&(_, name)| name)),
        roots: grammar.entries.iter().map(|&entry| catalog.encoded_root(grammar, entry)).collect(),
        steps: programs.steps.iter().map(|step| step.encode()).collect(),
        step_starts: programs.starts.into(),
        deferred_lengths: lengths.filter(|_| programs.has_inner_steps).collect(),
    }
}
