//! Inlines rules: with `A = "a" | ()`, the rule `S = A "x"` becomes `S = "a" "x" | "x"`.
//!
//! Inlining removes a reduction, so the parser can read further before it must decide. The trees of the
//! two grammars correspond one to one, and each production's [`Origin`] leads back to the author's
//! alternatives.

use super::problem::Problem;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit};
use crate::front::grammar::{AlternativeId, Bnf, Grammar, Origin};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, analysis};

/// The productions that stand for each alternative after inlining. A useless alternative has none.
///
/// The variants of an alternative together derive exactly what the alternative derives. So each
/// alternative can be inlined into, or restored, independently of all others.
#[derive(Clone)]
pub(super) struct Variants {
    pub by_alternative: IdVec<AlternativeId, Vec<Variant>>,
}

/// An alternative in which some rules, or none, have been inlined.
#[derive(Clone)]
pub(super) struct Variant {
    /// The left-hand side of the production: the rule of the alternative, or a layer of that rule.
    pub left: RuleId,
    /// The right-hand side of the production.
    pub right: Vec<Symbol>,
    /// The alternatives from which `right` was put together.
    pub origin: Origin,
    /// The number of alternatives and symbols in `origin`.
    pub size: usize,
    /// How deeply alternatives nest in `origin`.
    pub depth: usize,
}

impl Variants {
    /// The useful alternatives of `grammar`, with its `#[inline]` rules inlined and its layers in place.
    pub fn new(grammar: &Grammar, problems: &mut Vec<Problem>) -> Result<Self, Exceeded> {
        let Bnf { cfg, origins } = Bnf::new(grammar);
        let mut variants = Self { by_alternative: IdVec::filled(Vec::new(), grammar.alternatives.len()) };
        for (Production { left, right }, origin) in cfg.productions.into_iter().zip(origins) {
            let (alternative, size) = (origin.alternative, right.len() + 1);
            variants.by_alternative[alternative].push(Variant { left, right, origin, size, depth: 1 });
        }
        if grammar.rules.iter().any(|rule| rule.inline) {
            variants.inline_marked(grammar, problems)?;
        }
        let layers = &grammar.layers.productions;
        layers.iter().for_each(|(_, origin)| variants.by_alternative[origin.alternative].clear());
        for (Production { left, right }, origin) in layers.iter().cloned() {
            let (size, depth) = measure(&origin);
            variants.by_alternative[origin.alternative].push(Variant { left, right, origin, size, depth });
        }
        Ok(variants)
    }

    /// Inlines every use of an `#[inline]` rule, and reports the rules for which that would never end.
    fn inline_marked(&mut self, grammar: &Grammar, problems: &mut Vec<Problem>) -> Result<(), Exceeded> {
        let mut is_inlined: IdVec<RuleId, bool> = grammar.rules.iter().map(|rule| rule.inline).collect();
        let mut inline_uses = IdVec::filled(Vec::new(), grammar.rules.len());
        for alternative in &grammar.alternatives {
            inline_uses[alternative.rule].extend(alternative.parts.iter().filter_map(
                |part| match part.symbol {
                    Symbol::Rule(rule) if is_inlined[rule] => Some(rule),
                    _ => None,
                },
            ));
        }
        // A component comes after all the components that it uses. Going through them in order, a rule
        // has its final variants before it is inlined anywhere.
        let components = Components::new(&inline_uses);
        for (_, rules) in
            components.members.entries().filter(|&(component, _)| components.recursive[component])
        {
            rules.iter().for_each(|&rule| is_inlined[rule] = false);
            problems.push(Problem::RecursiveInline(rules.clone()));
        }

        let (limits, mut added_size) = (&grammar.settings.limits, 0);
        for &alternative in
            components.members.iter().flatten().flat_map(|&rule| &grammar.rules[rule].alternatives)
        {
            // Inlining shifts the later positions, so the parts are taken from right to left.
            for (position, part) in grammar.alternatives[alternative].parts.iter().enumerate().rev() {
                let Symbol::Rule(rule) = part.symbol else { continue };
                if !is_inlined[rule] {
                    continue;
                }
                let (outers, mut expanded) =
                    (std::mem::take(&mut self.by_alternative[alternative]), Vec::new());
                for inner in self.of_rule(grammar, rule) {
                    for outer in &outers {
                        added_size += outer.size + inner.size;
                        limits.check(Limit::Expansion, added_size)?;
                        limits.check(Limit::Nesting, inner.depth)?;
                        expanded.push(outer.inline_at(position, inner));
                    }
                }
                self.by_alternative[alternative] = expanded;
            }
        }
        Ok(())
    }

    /// The variants of all the alternatives of `rule`.
    pub fn of_rule<'a>(&'a self, grammar: &'a Grammar, rule: RuleId) -> impl Iterator<Item = &'a Variant> {
        grammar.rules[rule].alternatives.iter().flat_map(|&alternative| &self.by_alternative[alternative])
    }

    /// The variants as productions, in the order of their alternatives. A rule that has been inlined at
    /// all its uses is unreachable, and its productions are left out.
    pub fn bnf(&self, grammar: &Grammar) -> Bnf {
        let variants = || self.by_alternative.iter().flatten();
        let productions =
            variants().map(|variant| Production { left: variant.left, right: variant.right.clone() });
        let mut cfg = Cfg {
            terminal_count: grammar.lookahead_count(),
            rule_count: grammar.rules.len(),
            productions: productions.collect(),
            starts: grammar.entries.clone(),
        };
        let reachable = analysis::reachable(&cfg);
        cfg.productions =
            cfg.productions.into_iter().filter(|production| reachable[production.left]).collect();
        let origins =
            variants().filter(|variant| reachable[variant.left]).map(|variant| variant.origin.clone());
        Bnf { cfg, origins: origins.collect() }
    }
}

impl Variant {
    /// A copy of this variant in which `inner` replaces the symbol at `position`.
    pub fn inline_at(&self, position: usize, inner: &Variant) -> Variant {
        let mut origin = self.origin.clone();
        let (part, depth) = part_at(&mut origin, position);
        debug_assert!(matches!(self.right[position], Symbol::Rule(_)), "only a rule can be inlined");
        *part = Some(inner.origin.clone());
        Variant {
            left: self.left,
            right: [&self.right[..position], &inner.right, &self.right[position + 1..]].concat(),
            origin,
            size: self.size + inner.size,
            depth: self.depth.max(depth + inner.depth),
        }
    }
}

/// The [`Variant::size`] and the [`Variant::depth`] of `origin`.
fn measure(origin: &Origin) -> (usize, usize) {
    let inlined = origin.parts.iter().flatten().map(measure);
    inlined.fold((origin.parts.len() + 1, 1), |(size, depth), inner| (size + inner.0, depth.max(inner.1 + 1)))
}

/// The part of `origin` that stands for the production's symbol at `position`, and the depth of that
/// part.
fn part_at(origin: &mut Origin, mut position: usize) -> (&mut Option<Origin>, usize) {
    for part in &mut origin.parts {
        let width = part.as_ref().map_or(1, Origin::symbol_count);
        if position < width {
            let Some(inner) = part else { return (part, 1) };
            let (part, depth) = part_at(inner, position);
            return (part, depth + 1);
        }
        position -= width;
    }
    unreachable!("an origin is as wide as its production")
}
