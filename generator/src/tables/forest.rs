//! What a forest needs in order to show productions as the author's alternatives.

use keller_runtime::forest::tables::{ForestTables, Role};
use keller_runtime::metadata::Strings;

use super::cyk::flatten;
use crate::base::id::IdVec;
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Helper, NodePolicy, Origin, Rule, RuleKind};

/// The tables for `bnf`. `settled` tells whether precedence or yacc's defaults settled a conflict.
pub fn forest_tables(grammar: &Grammar, bnf: &Bnf, settled: bool) -> ForestTables {
    let in_order: Vec<_> = grammar.rules.iter().flat_map(|rule| &rule.alternatives).copied().collect();
    let mut pieces =
        Pieces { numbers: IdVec::filled((0, 0), grammar.alternatives.len()), ..Pieces::default() };
    let mut first_part = 0;
    for (number, &id) in (0..).zip(&in_order) {
        pieces.numbers[id] = (number, first_part);
        first_part += grammar.alternatives[id].parts.len() as u32;
    }
    let (mut roots, mut productions) = (Vec::new(), vec![Vec::new(); in_order.len()]);
    for (production, origin) in bnf.origins.entries() {
        productions[pieces.numbers[origin.alternative].0 as usize].push(production.0);
        roots.push(pieces.ends.len() as u32);
        pieces.push(Some(origin), 0);
    }
    let (production_starts, productions) = flatten(productions);
    let alternatives = || in_order.iter().map(|&id| &grammar.alternatives[id]);
    ForestTables {
        settled,
        token_names: strings(grammar.tokens.iter().map(|token| token.spelling.as_str())),
        rule_names: strings(grammar.rules.iter().map(name)),
        rule_roles: grammar.rules.iter().map(|rule| role(rule) as u8).collect(),
        alternative_rules: alternatives().map(|alternative| alternative.rule.0).collect(),
        alternative_names: strings(alternatives().map(|it| it.name.as_ref().map_or("", |name| &name.text))),
        production_starts,
        productions,
        roots: roots.into(),
        piece_alternatives: pieces.alternatives.into(),
        piece_widths: pieces.widths.into(),
        piece_ends: pieces.ends.into(),
        piece_parts: pieces.parts.into(),
    }
}

#[derive(Default)]
struct Pieces {
    /// For each alternative, its number in the tables and that of its first part.
    numbers: IdVec<AlternativeId, (u32, u32)>,
    alternatives: Vec<u32>,
    widths: Vec<u32>,
    ends: Vec<u32>,
    parts: Vec<u32>,
}

impl Pieces {
    /// Appends a symbol, or an alternative and all that is under it, and gives its width.
    fn push(&mut self, origin: Option<&Origin>, part: u32) -> u32 {
        let index = self.ends.len();
        self.alternatives.push(ForestTables::SYMBOL);
        self.widths.push(1);
        self.ends.push(0);
        self.parts.push(part);
        if let Some(origin) = origin {
            let (number, first_part) = self.numbers[origin.alternative];
            let width =
                (first_part..).zip(&origin.parts).map(|(part, inner)| self.push(inner.as_ref(), part)).sum();
            (self.alternatives[index], self.widths[index]) = (number, width);
        }
        self.ends[index] = self.ends.len() as u32;
        self.widths[index]
    }
}

fn name(rule: &Rule) -> &str {
    match &rule.kind {
        RuleKind::Named(name) => &name.text,
        RuleKind::Helper(_) => &rule.spelling,
    }
}

fn role(rule: &Rule) -> Role {
    match (&rule.kind, rule.node) {
        (_, NodePolicy::Token(_)) | (RuleKind::Helper(Helper::Characters), _) => Role::Token,
        (RuleKind::Named(_), _) => Role::Named,
        (RuleKind::Helper(Helper::List), _) => Role::List,
        (RuleKind::Helper(Helper::Group | Helper::Optional), _) => Role::Group,
    }
}

fn strings<'a>(items: impl Iterator<Item = &'a str>) -> Strings {
    let mut strings = Strings::default();
    items.for_each(|item| strings.push(item));
    strings
}
