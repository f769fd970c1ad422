//! FIRST sets and their relatives: the terminals at either end of a rule, and the terminals before it.
//!
//! Each kind of set is defined by inclusions. For `A = B "x"` with a nullable `B`, FIRST(`A`) holds `"x"`
//! and includes FIRST(`B`). [`close`] solves such a system in one pass over its strongly connected
//! components (DeRemer and Pennello 1982), so the number of set unions is linear in the grammar.
//!
//! The sets describe sentential forms, so a production counts even if it derives no word or is
//! unreachable. No set holds the empty word: the functions take the result of
//! [`nullable`](super::analysis::nullable) instead.

use fixedbitset::FixedBitSet;

use super::graph::Components;
use super::{Cfg, RuleId, Symbol, TerminalId};
use crate::base::id::{Id, IdVec};

/// A bit set for each rule. All the sets have the same capacity.
pub type RuleSets = IdVec<RuleId, FixedBitSet>;

type Nullable = IdVec<RuleId, bool>;

/// FIRST: for each rule, the terminals with which it can start.
pub fn first(cfg: &Cfg, nullable: &Nullable) -> RuleSets {
    first_classes(cfg, nullable, cfg.terminal_count, &TerminalId::index)
}

/// Like [`first`], but each terminal is recorded as its class, which is below `class_count`. With few
/// classes, the sets are much smaller.
pub fn first_classes(
    cfg: &Cfg,
    nullable: &Nullable,
    class_count: usize,
    class_of: &dyn Fn(TerminalId) -> usize,
) -> RuleSets {
    sets_at_end(cfg, nullable, leading, class_count, class_of)
}

/// LAST: for each rule, the terminals with which it can end.
pub fn last(cfg: &Cfg, nullable: &Nullable) -> RuleSets {
    sets_at_end(cfg, nullable, trailing, cfg.terminal_count, &TerminalId::index)
}

/// The mirror image of FOLLOW: for each rule, the terminals that can come directly before it.
/// `start_marker` stands for the start of the input.
pub fn predecessors(cfg: &Cfg, nullable: &Nullable, start_marker: TerminalId) -> RuleSets {
    let last = last(cfg, nullable);
    // The terminals that can end the part of a production that has been scanned.
    let mut before = FixedBitSet::with_capacity(cfg.terminal_count);
    let mut sets = IdVec::filled(before.clone(), cfg.rule_count);
    let mut includes = IdVec::filled(Vec::new(), cfg.rule_count);
    for &start in &cfg.starts {
        sets[start].insert(start_marker.index());
    }
    for production in &cfg.productions {
        for &symbol in leading(&production.right, nullable) {
            if let Symbol::Rule(rule) = symbol {
                includes[rule].push(production.left);
            }
        }
        before.clear();
        for &symbol in &production.right {
            match symbol {
                Symbol::Terminal(terminal) => {
                    before.clear();
                    before.insert(terminal.index());
                }
                Symbol::Rule(rule) => {
                    sets[rule].union_with(&before);
                    if !nullable[rule] {
                        before.clear();
                    }
                    before.union_with(&last[rule]);
                }
            }
        }
    }
    close(sets, &includes)
}

/// The symbols that can supply the first terminal of `symbols`: the nullable symbols at the start, and
/// the symbol after them.
pub fn leading<'a>(symbols: &'a [Symbol], nullable: &Nullable) -> &'a [Symbol] {
    let required = symbols.iter().position(|symbol| !symbol.is_nullable(nullable));
    required.map_or(symbols, |position| &symbols[..=position])
}

/// The symbols that can supply the last terminal of `symbols`: the nullable symbols at the end, and the
/// symbol before them.
pub fn trailing<'a>(symbols: &'a [Symbol], nullable: &Nullable) -> &'a [Symbol] {
    let required = symbols.iter().rposition(|symbol| !symbol.is_nullable(nullable));
    &symbols[required.unwrap_or(0)..]
}

/// Extends the set of each rule by the sets of all rules that it reaches through `includes`.
pub fn close(mut sets: RuleSets, includes: &IdVec<RuleId, Vec<RuleId>>) -> RuleSets {
    // A component comes after every component that it includes, so those sets are final. Each member of
    // a cycle is included by another member, so the loop also gathers the members' own sets.
    for component in &Components::new(includes).members {
        let mut union = std::mem::take(&mut sets[component[0]]);
        for &rule in component {
            for &included in &includes[rule] {
                union.union_with(&sets[included]);
            }
        }
        for &rule in &component[1..] {
            sets[rule].clone_from(&union);
        }
        sets[component[0]] = union;
    }
    sets
}

/// FIRST if `end` is [`leading`], and LAST if it is [`trailing`].
fn sets_at_end(
    cfg: &Cfg,
    nullable: &Nullable,
    end: for<'a> fn(&'a [Symbol], &Nullable) -> &'a [Symbol],
    class_count: usize,
    class_of: &dyn Fn(TerminalId) -> usize,
) -> RuleSets {
    let mut sets = IdVec::filled(FixedBitSet::with_capacity(class_count), cfg.rule_count);
    let mut includes = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        for &symbol in end(&production.right, nullable) {
            match symbol {
                Symbol::Terminal(terminal) => sets[production.left].insert(class_of(terminal)),
                Symbol::Rule(rule) => includes[production.left].push(rule),
            }
        }
    }
    close(sets, &includes)
}

#[cfg(test)]
mod tests;
