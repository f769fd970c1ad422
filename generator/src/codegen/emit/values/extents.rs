//! Decides which symbols keep their *extent*, the start and end of the text that they cover.
//!
//! A symbol keeps its extent only if a value needs its text or its span, or if it can begin a rule that
//! keeps an extent. So a grammar pays for spans only where it uses them.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::base::id::IdVec;
use crate::front::grammar::{Binding, Bnf, Grammar, Located, Origin, Recipe, RuleKind};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId, analysis};

pub struct Extents {
    terminals: IdVec<TerminalId, bool>,
    rules: IdVec<RuleId, bool>,
    /// The tokens that can have no text, such as a dedent.
    textless: Vec<Symbol>,
    /// Whether a rule can cover no text.
    nullable: IdVec<RuleId, bool>,
    /// The productions that lie at the next token if they cover no text, as `#![spans(lalrpop)]` has it.
    placed: FxHashSet<ProductionId>,
    /// Whether the end of every token is kept. An empty alternative lies at the end of the token before it.
    /// If it is inlined at the start of a production, no extent of that production holds this position.
    pub keeps_token_ends: bool,
}

impl Extents {
    pub fn new(grammar: &Grammar, bnf: &Bnf) -> Self {
        let textless: Vec<_> = grammar.textless_tokens().into_iter().map(Symbol::Terminal).collect();
        // A rule covers no text if it is nullable once those tokens are taken out.
        let mut with_text = Cow::Borrowed(&bnf.cfg);
        if !textless.is_empty() {
            for production in with_text.to_mut().productions.iter_mut() {
                production.right.retain(|symbol| !textless.contains(symbol));
            }
        }
        let mut extents = Self {
            terminals: IdVec::filled(false, grammar.tokens.len()),
            rules: IdVec::filled(false, grammar.rules.len()),
            textless,
            nullable: analysis::nullable(&with_text),
            placed: FxHashSet::default(),
            keeps_token_ends: false,
        };
        let mut pending = Vec::new();
        for (production, origin) in bnf.cfg.productions.iter().zip(&bnf.origins) {
            extents.collect_needed(grammar, &production.right, origin, 0, &mut pending);
        }
        for (id, production) in
            bnf.cfg.productions.entries().filter(|_| grammar.settings.lalrpop_spans.is_some())
        {
            let rule = &grammar.rules[bnf.rule_of(grammar, id)];
            if matches!(rule.kind, RuleKind::Named(_))
                && !rule.inline
                && extents.can_lack_text(&production.right)
            {
                extents.placed.insert(id);
                pending.extend(&production.right);
            }
        }
        let by_rule = bnf.cfg.productions_by_rule();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => extents.terminals[terminal] = true,
                Symbol::Rule(rule) if !std::mem::replace(&mut extents.rules[rule], true) => {
                    for right in by_rule[rule].iter().map(|&id| &bnf.cfg.productions[id].right) {
                        pending.extend(&right[extents.first_token_candidates(right, 0..right.len())]);
                    }
                }
                Symbol::Rule(_) => {}
            }
        }
        extents
    }

    /// Whether the grammar has tokens that lie nowhere if they are empty.
    pub fn has_textless_tokens(&self) -> bool {
        !self.textless.is_empty()
    }

    /// Whether the production `id` lies at the start of the next token if it covers no text.
    pub fn is_placed(&self, id: ProductionId) -> bool {
        self.placed.contains(&id)
    }

    /// Whether any production [is placed](Self::is_placed).
    pub fn places_empty_rules(&self) -> bool {
        !self.placed.is_empty()
    }

    /// Whether `symbol` leaves its extent on the stack.
    pub fn is_kept(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals[terminal],
            Symbol::Rule(rule) => self.rules[rule],
        }
    }

    /// The positions at which the first token of `right[within]` can stand: every position up to the first
    /// symbol that always covers some text.
    pub fn first_token_candidates(&self, right: &[Symbol], within: Range<usize>) -> Range<usize> {
        let with_text = within.clone().find(|&i| self.always_has_text(right[i]));
        within.start..with_text.map_or(within.end, |i| i + 1)
    }

    /// Whether every symbol of `symbols` can cover no text.
    pub fn can_lack_text(&self, symbols: &[Symbol]) -> bool {
        !symbols.iter().any(|&symbol| self.always_has_text(symbol))
    }

    fn always_has_text(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => !self.nullable[rule],
            terminal => !self.textless.contains(&terminal),
        }
    }

    /// Collects the symbols whose extents the alternative that starts at `right[first]` uses.
    fn collect_needed(
        &mut self,
        grammar: &Grammar,
        right: &[Symbol],
        origin: &Origin,
        first: usize,
        needed: &mut Vec<Symbol>,
    ) {
        let recipe = grammar.alternatives[origin.alternative].recipe.as_ref();
        let bindings = recipe.map(Recipe::bindings).unwrap_or_default();
        let mut at = first;
        for (index, part) in origin.parts.iter().enumerate() {
            match part {
                Some(inner) => self.collect_needed(grammar, right, inner, at, needed),
                None if grammar.external_lexer.is_some() || matches!(right[at], Symbol::Rule(_)) => {}
                None => needed.extend(bindings.contains(&Binding::Part(index)).then_some(right[at])),
            }
            at += part.as_ref().map_or(1, Origin::symbol_count);
        }
        let mut needs_own_extent = recipe.is_some_and(needs_own_extent);
        for binding in bindings {
            let Binding::Located(located) = binding else { continue };
            let symbols = located_symbols(origin, first, located);
            needed.extend(&right[self.first_token_candidates(right, symbols.clone())]);
            if !located.only_start || self.can_lack_text(&right[symbols.clone()]) {
                needed.extend(right[first..symbols.end].last().filter(|_| symbols.end < right.len()));
                needs_own_extent |= self.can_lack_text(&right[first..symbols.end]);
            }
        }
        if needs_own_extent {
            needed.extend(&right[self.first_token_candidates(right, first..at)]);
            // An inlined alternative ends before its production does, so its end must be kept too.
            if at < right.len() {
                needed.push(right[at.saturating_sub(1)]);
                self.keeps_token_ends |= at == 0 && !matches!(recipe, Some(Recipe::Text));
            }
        }
    }
}

/// The symbols of a production that `located` measures, if its alternative `origin` starts at the symbol `first`.
pub fn located_symbols(origin: &Origin, first: usize, located: Located) -> Range<usize> {
    let symbol_at = |part: usize| {
        first
            + origin.parts[..part]
                .iter()
                .map(|part| part.as_ref().map_or(1, Origin::symbol_count))
                .sum::<usize>()
    };
    symbol_at(located.first)..symbol_at(located.end)
}

/// Whether a recipe uses the span of its own alternative: as a value, or to place a failure.
fn needs_own_extent(recipe: &Recipe) -> bool {
    matches!(recipe, Recipe::Text | Recipe::Action(crate::front::grammar::Action { fallible: true, .. }))
        || recipe.bindings().contains(&Binding::Span)
}
