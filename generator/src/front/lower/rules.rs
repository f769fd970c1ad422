//! Expands rules and templates into BNF. Afterwards every part is one symbol; what could not be
//! resolved has become [`INVALID`].

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::helpers::Form;
use super::levels::{Levels, prec};
use super::problem::Problem;
use super::scope::{Declared, Meaning, Scope};
use super::tokens::Lexicon;
use super::{Context, inner_labels};
use crate::base::diagnostic::abridged;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::front::grammar::{
    Alternative, AlternativeId, Binding, INVALID, Name, NodePolicy, Part, Recipe, Rule, RuleKind,
};
use crate::front::syntax::ast::{self, Expr, ExprKind, ItemAttribute, Label, Reference};
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::LevelId;

/// What a new rule costs of the expansion limit, besides its symbols.
pub const RULE_COST: usize = 4;

pub const UNKNOWN: Symbol = Symbol::Terminal(INVALID);

/// The rules, still without values, and what it takes to give them theirs.
#[derive(Default)]
pub struct Expansion<'a> {
    pub rules: IdVec<RuleId, Rule>,
    pub alternatives: IdVec<AlternativeId, Alternative>,
    pub origins: IdVec<RuleId, Origin<'a>>,
    pub makings: IdVec<AlternativeId, Making<'a>>,
}

/// What decides the type of a rule.
#[derive(Clone)]
pub enum Origin<'a> {
    /// The author's rule, with a template's arguments.
    Written(&'a ast::Rule, Vec<Symbol>),
    Group,
    Optional(Symbol),
    ListOf(Symbol),
}

/// What decides the value of an alternative.
pub enum Making<'a> {
    Written { labels: Vec<(&'a Label, Binding)>, action: Option<&'a ast::Action> },
    Fixed(Recipe),
}

/// One alternative's symbols.
#[derive(Default)]
pub struct Sequence<'a> {
    pub parts: Vec<Part>,
    pub labels: Vec<(&'a Label, Binding)>,
    pub level: Option<LevelId>,
}

pub fn lower<'a>(
    cx: &mut Context<'a>,
    scope: &Scope<'a>,
    lexicon: &Lexicon<'a>,
    levels: &Levels<'a>,
) -> Expansion<'a> {
    let (out, depths, shared, pending, arguments) = Default::default();
    let mut expander =
        Expander { cx, scope, lexicon, levels, out, depths, shared, pending, arguments, is_runaway: false };
    for declared in scope.rules.iter().filter(|declared| declared.id.is_some()) {
        expander.declare(declared, declared.rule.name.text.clone(), Vec::new(), 0);
    }
    while let Some(rule) = expander.pending.pop_front() {
        expander.expand(rule);
    }
    expander.out
}

pub struct Expander<'a, 'c> {
    pub cx: &'c mut Context<'a>,
    scope: &'c Scope<'a>,
    lexicon: &'c Lexicon<'a>,
    levels: &'c Levels<'a>,
    pub out: Expansion<'a>,
    /// How deeply the form that each rule stands for is nested.
    pub depths: IdVec<RuleId, usize>,
    pub shared: FxHashMap<Form<'a>, RuleId>,
    /// The rules that have no alternatives yet.
    pending: VecDeque<RuleId>,
    /// The parameters of the template being expanded, and what stands for each.
    arguments: Vec<(&'a str, Symbol)>,
    /// Whether a template has passed the nesting limit.
    is_runaway: bool,
}

impl<'a> Expander<'a, '_> {
    fn declare(
        &mut self,
        declared: &Declared<'a>,
        spelling: String,
        arguments: Vec<Symbol>,
        depth: usize,
    ) -> RuleId {
        let Declared { item, rule: written, .. } = *declared;
        let mut rule = bare_rule(RuleKind::Named(written.name.clone()), spelling, written.name.span);
        (rule.typed, rule.docs) = (written.ty.is_some(), item.preamble.docs.clone());
        for mark in &item.preamble.attributes {
            match &mark.meaning {
                ItemAttribute::Collapse => rule.node = NodePolicy::UnlessSingle,
                ItemAttribute::Display(display) => rule.display = Some(display.clone()),
                ItemAttribute::Inline => rule.inline = true,
                ItemAttribute::Transparent => rule.node = NodePolicy::Never,
                _ => {}
            }
        }
        let id = self.add_rule(rule, Origin::Written(written, arguments), depth);
        self.pending.push_back(id);
        id
    }

    pub fn add_rule(&mut self, rule: Rule, origin: Origin<'a>, depth: usize) -> RuleId {
        self.out.origins.push(origin);
        self.depths.push(depth);
        self.out.rules.push(rule)
    }

    pub fn add_alternative(
        &mut self,
        rule: RuleId,
        parts: Vec<Part>,
        span: Span,
        making: Making<'a>,
    ) -> &mut Alternative {
        let alternative =
            Alternative { rule, parts, name: None, level: None, value: None, docs: Vec::new(), span };
        let id = self.out.alternatives.push(alternative);
        self.out.makings.push(making);
        self.out.rules[rule].alternatives.push(id);
        &mut self.out.alternatives[id]
    }

    fn expand(&mut self, rule: RuleId) {
        let Origin::Written(written, arguments) = self.out.origins[rule].clone() else { return };
        self.arguments =
            written.parameters.iter().map(|parameter| &parameter.text[..]).zip(arguments).collect();
        for alternative in &written.alternatives {
            if self.spend_in_template(1, written.name.span).is_none() {
                return;
            }
            let Sequence { parts, mut labels, level } = self.alternative(alternative);
            if let Some(action) = &alternative.action {
                inner_labels::add(&mut labels, &alternative.body, &parts, action);
            }
            let making = Making::Written { labels, action: alternative.action.as_ref() };
            let added = self.add_alternative(rule, parts, alternative.body.span, making);
            (added.name, added.level, added.docs) =
                (alternative.name.clone(), level, alternative.preamble.docs.clone());
        }
    }

    /// What the author wrote is bounded by the grammar's size; only its copies count as expansion.
    pub fn spend_in_template(&mut self, amount: usize, span: Span) -> Option<()> {
        if self.arguments.is_empty() { Some(()) } else { self.cx.spend(amount, span) }
    }

    pub fn alternative(&mut self, alternative: &'a ast::Alternative) -> Sequence<'a> {
        let level = prec(&alternative.preamble).and_then(|reference| self.level(reference));
        Sequence { level, ..self.sequence(&alternative.body) }
    }

    fn level(&mut self, reference: &'a Reference) -> Option<LevelId> {
        let Reference::Name(name) = reference else { return self.levels.of(self.lexicon, reference) };
        let level = match self.argument(name) {
            None => return self.levels.of(self.lexicon, reference),
            Some(UNKNOWN) => return None,
            Some(Symbol::Terminal(token)) => self.lexicon.tokens[token].level,
            Some(Symbol::Rule(_)) => None,
        };
        if level.is_none() {
            let name = self.spelling(self.argument(name)?).to_owned();
            self.cx.report(Problem::NoLevel { name, meant: None }, reference.span());
        }
        level
    }

    pub fn sequence(&mut self, body: &'a Expr) -> Sequence<'a> {
        let mut sequence = Sequence::default();
        for item in body.items() {
            let (label, expr) = match &item.kind {
                ExprKind::Labelled(label, expr) => {
                    (Some(label).filter(|label| label.name.text != "_"), &**expr)
                }
                ExprKind::Sequence(items) if items.is_empty() => continue,
                _ => (None, item),
            };
            if matches!(expr.kind, ExprKind::AlternativeSpan) {
                sequence.labels.extend(label.map(|label| (label, Binding::Span)));
                continue;
            }
            sequence.labels.extend(label.map(|label| (label, Binding::Part(sequence.parts.len()))));
            let symbol = self.symbol(expr);
            sequence.parts.push(Part {
                symbol,
                label: label.map(|label| label.name.clone()),
                span: expr.span,
            });
        }
        sequence
    }

    pub fn symbol(&mut self, expr: &'a Expr) -> Symbol {
        let symbol = self.spend_in_template(1, expr.span).and_then(|()| match &expr.kind {
            ExprKind::Text(text) => self.lexicon.spelled(text).map(Symbol::Terminal),
            ExprKind::Name(name, arguments) => self.named(name, arguments, expr.span),
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => {
                let sequence = self.sequence(expr);
                self.group(vec![(sequence, expr.span)], expr.span)
            }
            ExprKind::Choice(choices) => {
                let choices =
                    choices.iter().map(|choice| (self.alternative(choice), choice.body.span)).collect();
                self.group(choices, expr.span)
            }
            ExprKind::Repeat(item, count) => self.repetition(item, *count, expr.span),
            ExprKind::Separated(list) => self.separated(list, expr.span),
            _ => None,
        });
        symbol.unwrap_or(UNKNOWN)
    }

    fn named(&mut self, name: &Name, arguments: &'a [Expr], span: Span) -> Option<Symbol> {
        if let Some(argument) = self.argument(name) {
            return Some(argument);
        }
        let Meaning::Rule(index) = self.scope.get(&name.text)? else {
            return self.lexicon.named(&name.text).map(Symbol::Terminal);
        };
        let declared = &self.scope.rules[index];
        if let Some(id) = declared.id {
            return Some(Symbol::Rule(id));
        }
        let arguments: Vec<Symbol> = arguments.iter().map(|argument| self.symbol(argument)).collect();
        if arguments.len() != declared.rule.parameters.len()
            || arguments.contains(&UNKNOWN)
            || self.is_runaway
        {
            return None;
        }
        let form = Form::Instance(index, arguments.clone());
        if let Some(&instance) = self.shared.get(&form) {
            return Some(Symbol::Rule(instance));
        }
        let depth = 1 + arguments.iter().map(|&argument| self.depth(argument)).max().unwrap_or(0);
        if let Err(exceeded) = self.cx.settings.limits.check(Limit::Nesting, depth) {
            self.is_runaway = true;
            self.cx.report(Problem::RunawayTemplate(name.text.clone(), exceeded), span);
            return None;
        }
        self.cx.spend(RULE_COST, span)?;
        let spellings: Vec<&str> = arguments.iter().map(|&argument| self.spelling(argument)).collect();
        let instance = self.declare(
            declared,
            abridged(&format!("{}<{}>", name.text, spellings.join(", "))),
            arguments,
            depth,
        );
        self.shared.insert(form, instance);
        Some(Symbol::Rule(instance))
    }

    fn argument(&self, name: &Name) -> Option<Symbol> {
        self.arguments.iter().find(|&&(parameter, _)| parameter == name.text).map(|&(_, symbol)| symbol)
    }

    pub fn depth(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(_) => 0,
            Symbol::Rule(rule) => self.depths[rule],
        }
    }

    pub fn spelling(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(token) => &self.lexicon.tokens[token].spelling,
            Symbol::Rule(rule) => &self.out.rules[rule].spelling,
        }
    }
}

/// A rule with no attribute, no value and no alternative yet.
pub fn bare_rule(kind: RuleKind, spelling: String, span: Span) -> Rule {
    let node = if matches!(kind, RuleKind::Named(_)) { NodePolicy::Always } else { NodePolicy::Never };
    let (alternatives, docs) = Default::default();
    Rule {
        kind,
        spelling,
        display: None,
        node,
        inline: false,
        value: None,
        typed: false,
        alternatives,
        docs,
        span,
    }
}
