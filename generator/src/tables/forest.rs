//! The tables with which a parse forest shows productions as the author's alternatives.
//!
//! Inlining makes one production from several alternatives. Its [`Origin`] is a tree of those
//! alternatives, with the production's symbols as leaves. The tables store each such tree in preorder,
//! and call its nodes *pieces*.

use keller_runtime::forest::tables::{ForestTables, Role};

use super::order::add_order;
use super::tree::rule_name;
use super::{flatten, strings};
use crate::base::id::IdVec;
use crate::front::grammar::{AlternativeId, Bnf, Grammar, HelperKind, NodePolicy, Origin, Rule, RuleKind};

/// Builds the tables for `bnf`. `precedence_resolved` says whether precedence or yacc's defaults
/// resolved a conflict.
pub fn forest_tables(grammar: &Grammar, bnf: &Bnf, precedence_resolved: bool) -> ForestTables {
    // The tables number the alternatives rule by rule, which need not be the order of their ids.
    let in_order: Vec<_> = grammar.rules.iter().flat_map(|rule| &rule.alternatives).copied().collect();
    let mut pieces = Pieces {
        numbers: IdVec::filled(Numbering::default(), grammar.alternatives.len()),
        ..Pieces::default()
    };
    let mut first_part = 0;
    for (number, &id) in (0..).zip(&in_order) {
        pieces.numbers[id] = Numbering { number, first_part };
        first_part += grammar.alternatives[id].parts.len() as u32;
    }
    let (mut roots, mut productions) = (Vec::new(), vec![Vec::new(); in_order.len()]);
    for (production, origin) in bnf.origins.entries() {
        productions[pieces.numbers[origin.alternative].number as usize].push(production.0);
        roots.push(pieces.ends.len() as u32);
        pieces.push(Some(origin), 0);
    }
    let (production_starts, productions) = flatten(productions);
    let alternatives = || in_order.iter().map(|&id| &grammar.alternatives[id]);
    let tables = ForestTables {
        precedence_resolved,
        token_names: strings(grammar.tokens.iter().map(|token| token.spelling.as_str())),
        rule_names: strings(grammar.rules.ids().map(|rule| rule_name(grammar, rule))),
        rule_roles: grammar.rules.iter().map(|rule| role(rule) as u8 | collapse_bit(rule)).collect(),
        alternative_rules: alternatives().map(|alternative| alternative.rule.0).collect(),
        alternative_names: strings(alternatives().map(|it| it.name.as_ref().map_or("", |name| &name.text))),
        production_starts,
        productions,
        roots: roots.into(),
        piece_alternatives: pieces.alternatives.into(),
        piece_widths: pieces.widths.into(),
        piece_ends: pieces.ends.into(),
        piece_parts: pieces.parts.into(),
        ..ForestTables::new()
    };
    add_order(grammar, bnf, tables)
}

/// How the tables refer to an alternative.
#[derive(Clone, Copy, Default)]
struct Numbering {
    number: u32,
    /// The number of its first part. Parts are numbered consecutively through the whole grammar.
    first_part: u32,
}

/// The `piece_` columns of [`ForestTables`], under construction.
#[derive(Default)]
struct Pieces {
    numbers: IdVec<AlternativeId, Numbering>,
    alternatives: Vec<u32>,
    widths: Vec<u32>,
    ends: Vec<u32>,
    parts: Vec<u32>,
}

impl Pieces {
    /// Appends the pieces of `origin`, or the piece of a single symbol if it is `None`. Returns how
    /// many symbols of the production they cover.
    fn push(&mut self, origin: Option<&Origin>, part: u32) -> u32 {
        let index = self.ends.len();
        self.alternatives.push(ForestTables::SYMBOL);
        self.widths.push(1);
        self.ends.push(0);
        self.parts.push(part);
        if let Some(origin) = origin {
            let Numbering { number, first_part } = self.numbers[origin.alternative];
            let width =
                (first_part..).zip(&origin.parts).map(|(part, inner)| self.push(inner.as_ref(), part)).sum();
            (self.alternatives[index], self.widths[index]) = (number, width);
        }
        self.ends[index] = self.ends.len() as u32;
        self.widths[index]
    }
}

fn collapse_bit(rule: &Rule) -> u8 {
    if rule.node_policy == NodePolicy::UnlessSingle { ForestTables::COLLAPSES } else { 0 }
}

fn role(rule: &Rule) -> Role {
    match (&rule.kind, rule.node_policy) {
        (_, NodePolicy::Token(_)) | (RuleKind::Helper(HelperKind::Characters), _) => Role::Token,
        (RuleKind::Named(_), _) => Role::Named,
        (RuleKind::Helper(HelperKind::Operand(_)), _) => Role::Operand,
        (RuleKind::Helper(HelperKind::List), _) => Role::List,
        (RuleKind::Helper(HelperKind::Group | HelperKind::Optional), _) => Role::Group,
    }
}
