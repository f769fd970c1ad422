//! Puts rules in place: `S = A "x"` with `A = "a" | ()` becomes `S = "a" "x" | "x"`.
//!
//! Each tree of the one grammar is exactly one tree of the other, and [`Origin`] leads back to it.

use super::problem::Problem;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit};
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Origin};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, analysis};

/// For each alternative, the productions that together stand for it; none if it is useless.
/// Whatever one alternative has in place, the others stay right.
#[derive(Clone)]
pub(super) struct Variants {
    pub of: IdVec<AlternativeId, Vec<Variant>>,
}

/// An alternative with some rules in place.
#[derive(Clone)]
pub(super) struct Variant {
    pub right: Vec<Symbol>,
    pub origin: Origin,
    /// The number of alternatives and symbols in `origin`.
    pub size: usize,
    /// The depth of `origin`.
    pub depth: usize,
}

impl Variants {
    /// The useful alternatives, with the `#[inline]` rules in place.
    pub fn new(grammar: &Grammar, problems: &mut Vec<Problem>) -> Result<Self, Exceeded> {
        let Bnf { cfg, origins } = Bnf::new(grammar);
        let mut variants = Self { of: IdVec::filled(Vec::new(), grammar.alternatives.len()) };
        for (Production { right, .. }, origin) in cfg.productions.into_iter().zip(origins) {
            let (alternative, size) = (origin.alternative, right.len() + 1);
            variants.of[alternative].push(Variant { right, origin, size, depth: 1 });
        }
        if grammar.rules.iter().any(|rule| rule.inline) {
            variants.inline_marked(grammar, problems)?;
        }
        Ok(variants)
    }

    fn inline_marked(&mut self, grammar: &Grammar, problems: &mut Vec<Problem>) -> Result<(), Exceeded> {
        let mut inline: IdVec<RuleId, bool> = grammar.rules.iter().map(|rule| rule.inline).collect();
        let mut uses = IdVec::filled(Vec::new(), grammar.rules.len());
        for alternative in &grammar.alternatives {
            uses[alternative.rule].extend(alternative.parts.iter().filter_map(|part| match part.symbol {
                Symbol::Rule(rule) if inline[rule] => Some(rule),
                _ => None,
            }));
        }
        let groups = Groups::new(&uses);
        for (_, rules) in groups.members.entries().filter(|&(group, _)| groups.recursive[group]) {
            rules.iter().for_each(|&rule| inline[rule] = false);
            problems.push(Problem::RecursiveInline(rules.clone()));
        }

        let (limits, mut added) = (&grammar.settings.limits, 0);
        for &alternative in
            groups.members.iter().flatten().flat_map(|&rule| &grammar.rules[rule].alternatives)
        {
            // From the right, so that the positions still to come do not move.
            for (position, part) in grammar.alternatives[alternative].parts.iter().enumerate().rev() {
                let Symbol::Rule(rule) = part.symbol else { continue };
                if !inline[rule] {
                    continue;
                }
                let (outers, mut expanded) = (std::mem::take(&mut self.of[alternative]), Vec::new());
                for inner in self.of_rule(grammar, rule) {
                    for outer in &outers {
                        added += outer.size + inner.size;
                        limits.check(Limit::Expansion, added)?;
                        limits.check(Limit::Nesting, inner.depth)?;
                        expanded.push(outer.with(position, inner));
                    }
                }
                self.of[alternative] = expanded;
            }
        }
        Ok(())
    }

    pub fn of_rule<'a>(&'a self, grammar: &'a Grammar, rule: RuleId) -> impl Iterator<Item = &'a Variant> {
        grammar.rules[rule].alternatives.iter().flat_map(|&alternative| &self.of[alternative])
    }

    /// The productions of the rules that are still in use, in the order of the alternatives.
    pub fn bnf(&self, grammar: &Grammar) -> Bnf {
        let variants = || self.of.iter().flatten();
        let left = |variant: &Variant| grammar.alternatives[variant.origin.alternative].rule;
        let productions =
            variants().map(|variant| Production { left: left(variant), right: variant.right.clone() });
        let mut cfg = Cfg {
            terminal_count: grammar.tokens.len(),
            rule_count: grammar.rules.len(),
            productions: productions.collect(),
            starts: grammar.entries.clone(),
        };
        let reachable = analysis::reachable(&cfg);
        cfg.productions =
            cfg.productions.into_iter().filter(|production| reachable[production.left]).collect();
        let origins =
            variants().filter(|variant| reachable[left(variant)]).map(|variant| variant.origin.clone());
        Bnf { cfg, origins: origins.collect() }
    }
}

impl Variant {
    /// This variant with `inner` in place of the symbol at `position`.
    pub fn with(&self, position: usize, inner: &Variant) -> Variant {
        let mut origin = self.origin.clone();
        let (part, depth) = part_at(&mut origin, position);
        *part = Some(inner.origin.clone());
        Variant {
            right: [&self.right[..position], &inner.right, &self.right[position + 1..]].concat(),
            origin,
            size: self.size + inner.size,
            depth: self.depth.max(depth + inner.depth),
        }
    }
}

/// The part that is the symbol at `position`, and how deep it lies.
fn part_at(origin: &mut Origin, mut position: usize) -> (&mut Option<Origin>, usize) {
    for part in &mut origin.parts {
        let width = part.as_ref().map_or(1, Origin::width);
        if position < width {
            let Some(inner) = part else { return (part, 1) };
            let (part, depth) = part_at(inner, position);
            return (part, depth + 1);
        }
        position -= width;
    }
    unreachable!("an origin is as wide as its production")
}
