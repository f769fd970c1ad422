//! Which symbols must remember the bytes that they cover. Only those that some value needs do, so
//! a grammar pays for spans only where it uses them.

use std::borrow::Cow;
use std::ops::Range;

use crate::base::id::IdVec;
use crate::front::grammar::{Binding, Bnf, Grammar, Origin, Recipe};
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis};

pub struct Extents {
    terminals: IdVec<TerminalId, bool>,
    rules: IdVec<RuleId, bool>,
    /// The tokens of `indentation`, which can have no text.
    layout: Vec<Symbol>,
    /// Whether a rule can cover no text.
    nullable: IdVec<RuleId, bool>,
}

impl Extents {
    pub fn new(grammar: &Grammar, bnf: &Bnf) -> Self {
        let layout = grammar.indentation.iter().flat_map(|kinds| [kinds.newline, kinds.indent, kinds.dedent]);
        let layout: Vec<_> = layout.map(Symbol::Terminal).collect();
        let mut solid = Cow::Borrowed(&bnf.cfg);
        if !layout.is_empty() {
            for production in solid.to_mut().productions.iter_mut() {
                production.right.retain(|symbol| !layout.contains(symbol));
            }
        }
        let mut extents = Self {
            terminals: IdVec::filled(false, grammar.tokens.len()),
            rules: IdVec::filled(false, grammar.rules.len()),
            layout,
            nullable: analysis::nullable(&solid),
        };
        let mut pending = Vec::new();
        for (production, origin) in bnf.cfg.productions.iter().zip(&bnf.origins) {
            extents.demand(grammar, &production.right, origin, 0, &mut pending);
        }
        let by_rule = bnf.cfg.productions_by_rule();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => extents.terminals[terminal] = true,
                Symbol::Rule(rule) if !std::mem::replace(&mut extents.rules[rule], true) => {
                    for right in by_rule[rule].iter().map(|&id| &bnf.cfg.productions[id].right) {
                        pending.extend(&right[extents.openers(right, 0..right.len())]);
                    }
                }
                Symbol::Rule(_) => {}
            }
        }
        extents
    }

    /// Whether `symbol` leaves its extent on the stack.
    pub fn is_kept(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals[terminal],
            Symbol::Rule(rule) => self.rules[rule],
        }
    }

    /// The positions within `within` at which its first token can stand.
    pub fn openers(&self, right: &[Symbol], within: Range<usize>) -> Range<usize> {
        let solid = within.clone().find(|&i| match right[i] {
            Symbol::Rule(rule) => !self.nullable[rule],
            terminal => !self.layout.contains(&terminal),
        });
        within.start..solid.map_or(within.end, |i| i + 1)
    }

    /// Collects the symbols whose extents the alternative that starts at `right[first]` uses.
    fn demand(
        &self,
        grammar: &Grammar,
        right: &[Symbol],
        origin: &Origin,
        first: usize,
        needed: &mut Vec<Symbol>,
    ) {
        let recipe = grammar.alternatives[origin.alternative].value.as_ref();
        let bindings = recipe.map(bindings).unwrap_or_default();
        let mut at = first;
        for (index, part) in origin.parts.iter().enumerate() {
            match part {
                Some(inner) => self.demand(grammar, right, inner, at, needed),
                None if grammar.external.is_some() || matches!(right[at], Symbol::Rule(_)) => {}
                None => needed.extend(bindings.contains(&Binding::Part(index)).then_some(right[at])),
            }
            at += part.as_ref().map_or(1, Origin::width);
        }
        if recipe.is_some_and(needs_own_extent) {
            needed.extend(&right[self.openers(right, first..at)]);
            if at < right.len() {
                needed.push(right[at.saturating_sub(1)]);
            }
        }
    }
}

fn needs_own_extent(recipe: &Recipe) -> bool {
    matches!(recipe, Recipe::Text | Recipe::Action(crate::front::grammar::Action { fallible: true, .. }))
        || bindings(recipe).contains(&Binding::Span)
}

/// The values that a recipe uses.
pub fn bindings(recipe: &Recipe) -> Vec<Binding> {
    match recipe {
        Recipe::Text | Recipe::None => Vec::new(),
        &Recipe::Pass(only) | &Recipe::Some(only) => vec![only],
        Recipe::Tuple(items) | Recipe::List(items) => items.clone(),
        &Recipe::Push(list, item) | &Recipe::Append(list, item) => vec![list, item],
        Recipe::Action(action) => action.parameters.iter().map(|&(_, binding)| binding).collect(),
    }
}
