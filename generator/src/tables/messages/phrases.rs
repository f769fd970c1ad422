//! Lets a message say "a value" for the seven tokens that can start one.
//!
//! A rule's display name serves where every token that starts the rule is expected, and the token
//! before the error can stand before the rule. Both are properties of the grammar, so every engine
//! words an error alike.

use fixedbitset::FixedBitSet;
use keller_runtime::metadata::Names;

use super::one_line;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Bnf, END, Grammar};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{Cfg, RuleId, Symbol, analysis};

type Sets = IdVec<RuleId, FixedBitSet>;

pub(super) fn add(grammar: &Grammar, names: &mut Names) {
    if grammar.rules.iter().all(|rule| rule.display.is_none()) {
        return;
    }
    // The rules as written, with none put in place.
    let cfg = Bnf::new(grammar).cfg;
    let nullable = analysis::nullable(&cfg);
    let (starts, ends) =
        (edge_tokens(&cfg, &nullable, Side::Left), edge_tokens(&cfg, &nullable, Side::Right));
    let follows = tokens_before(&cfg, &nullable, &ends);

    let displayed = grammar.rules.entries().filter_map(|(id, rule)| Some((id, rule.display.as_ref()?)));
    let mut displayed: Vec<_> = displayed.filter(|&(rule, _)| !starts[rule].is_clear()).collect();
    displayed.order_by_key(|&(rule, _)| std::cmp::Reverse(starts[rule].count_ones(..)));
    for (rule, display) in displayed {
        names.phrases.push(&one_line(display.as_bytes()));
        names.phrase_starts.push(starts[rule].ones().map(|token| token as u16));
        names.phrase_follows.push(follows[rule].ones().map(|token| token as u16));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// For each rule, the tokens that its words start or end with.
fn edge_tokens(cfg: &Cfg, nullable: &IdVec<RuleId, bool>, side: Side) -> Sets {
    let mut sets = IdVec::filled(FixedBitSet::with_capacity(cfg.terminal_count), cfg.rule_count);
    let mut includes = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        let length = production.right.len();
        for place in 0..length {
            match production.right[if side == Side::Left { place } else { length - 1 - place }] {
                Symbol::Terminal(token) => sets[production.left].insert(token.index()),
                Symbol::Rule(rule) => {
                    includes[production.left].push(rule);
                    if nullable[rule] {
                        continue;
                    }
                }
            }
            break;
        }
    }
    closed(sets, &includes)
}

/// For each rule, the tokens that can come just before it, with `END` for the start of the input.
fn tokens_before(cfg: &Cfg, nullable: &IdVec<RuleId, bool>, ends: &Sets) -> Sets {
    let none = FixedBitSet::with_capacity(cfg.terminal_count);
    let mut sets = IdVec::filled(none.clone(), cfg.rule_count);
    let mut includes = IdVec::filled(Vec::new(), cfg.rule_count);
    cfg.starts.iter().for_each(|&start| sets[start].insert(END.index()));
    for production in &cfg.productions {
        let (mut before, mut at_start) = (none.clone(), true);
        for &symbol in &production.right {
            if let Symbol::Rule(rule) = symbol {
                sets[rule].union_with(&before);
                includes[rule].extend(at_start.then_some(production.left));
            }
            if !matches!(symbol, Symbol::Rule(rule) if nullable[rule]) {
                before.clear();
                at_start = false;
            }
            match symbol {
                Symbol::Terminal(token) => before.insert(token.index()),
                Symbol::Rule(rule) => before.union_with(&ends[rule]),
            }
        }
    }
    closed(sets, &includes)
}

/// Each set together with all those that it includes, directly or not.
fn closed(mut sets: Sets, includes: &IdVec<RuleId, Vec<RuleId>>) -> Sets {
    for group in &Groups::new(includes).members {
        let mut union = sets[group[0]].clone();
        for &rule in group.iter().flat_map(|rule| includes[*rule].iter().chain([rule])) {
            union.union_with(&sets[rule]);
        }
        group.iter().for_each(|&rule| sets[rule].clone_from(&union));
    }
    sets
}
