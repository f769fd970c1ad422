//! Lowers the contents of one alternative: its symbols, its labels and its `#[prec(..)]`.

use super::next_token::{WrittenTest, is_test};
use super::{Expander, UNRESOLVED, locations, when, written_items};
use crate::base::source::Span;
use crate::front::grammar::{Binding, Name, Part};
use crate::front::lower::precedence::prec;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::Meaning;
use crate::front::syntax::ast::{self, Expr, ExprKind, Label, Pattern, Reference};
use crate::theory::cfg::Symbol;
use crate::theory::lr::LevelId;

/// The lowered contents of one alternative.
#[derive(Default)]
pub struct Sequence<'a> {
    pub parts: Vec<Part>,
    pub tests: Vec<(WrittenTest, Span)>,
    /// Each label, and the value that it names. Unlike `parts`, this includes the labels on `@`.
    pub labels: Vec<(&'a Label, Binding)>,
    /// Each tuple of labels, and the value that it takes apart.
    pub patterns: Vec<(&'a Pattern, Binding)>,
    pub level: Option<LevelId>,
}

impl<'a> Expander<'a, '_> {
    /// Lowers the symbols, labels and `#[prec(..)]` of `alternative`.
    pub fn alternative(&mut self, alternative: &'a ast::Alternative) -> Sequence<'a> {
        let level = prec(&alternative.preamble).and_then(|reference| self.level(reference));
        Sequence { level, ..self.sequence(&alternative.body) }
    }

    /// The level that `#[prec(reference)]` names. A template's parameter has the level of its argument.
    fn level(&mut self, reference: &'a Reference) -> Option<LevelId> {
        let Reference::Name(name) = reference else { return self.levels.of(self.token_table, reference) };
        let level = match self.argument(name) {
            None => return self.levels.of(self.token_table, reference),
            Some(UNRESOLVED) => return None,
            Some(Symbol::Terminal(token)) => self.token_table.tokens[token].level,
            Some(Symbol::Rule(_)) => None,
        };
        if level.is_none() {
            let name = self.spelling(self.argument(name)?).to_owned();
            self.lowering.report(Problem::NoLevel { name, meant: None }, reference.span());
        }
        level
    }

    /// Lowers each item of `body` to a part, and binds its label.
    pub fn sequence(&mut self, body: &'a Expr) -> Sequence<'a> {
        let mut sequence = Sequence::default();
        // Each location with the number of parts before it, and the index of its label if it has one.
        let (mut locations, mut label_indices) = (Vec::new(), Vec::new());
        let is_defined = |name: &Name| self.argument(name).is_some() || self.scope.get(&name.text).is_some();
        for item in written_items(body, &is_defined) {
            let part = Binding::Part(sequence.parts.len());
            let (label, expr) = match &item.kind {
                ExprKind::Labelled(label, expr) => {
                    (Some(label).filter(|label| label.name.text != "_"), &**expr)
                }
                ExprKind::Destructured(pattern, expr) => {
                    sequence.patterns.push((pattern, part));
                    (None, &**expr)
                }
                ExprKind::Sequence(items) if items.is_empty() => continue,
                _ if is_test(item) => {
                    sequence.tests.push(self.test(item, sequence.parts.len()));
                    continue;
                }
                _ => (None, item),
            };
            sequence.labels.extend(label.map(|label| (label, part)));
            if let (ExprKind::Location(location), ExprKind::Labelled(..)) = (&expr.kind, &item.kind) {
                locations.push((location, sequence.parts.len()));
                label_indices.push(label.map(|_| sequence.labels.len() - 1));
                continue;
            }
            let symbol = self.symbol(expr);
            sequence.parts.push(Part {
                symbol,
                label: label.map(|label| label.name.clone()),
                span: expr.span,
            });
        }
        for (binding, index) in locations::resolve(&locations, &sequence.parts, &self.lowering.settings)
            .into_iter()
            .zip(label_indices)
        {
            if let Some(index) = index {
                sequence.labels[index].1 = binding;
            }
        }
        sequence
    }

    /// Lowers `expr` to one symbol, making helper rules and template instances as needed.
    pub fn symbol(&mut self, expr: &'a Expr) -> Symbol {
        let symbol = self.symbol_or_flag(expr);
        self.refuse_flag(symbol, expr.span);
        symbol
    }

    /// Like [`Expander::symbol`], but for a template's argument, which may be `true` or `false`.
    pub fn symbol_or_flag(&mut self, expr: &'a Expr) -> Symbol {
        let symbol = self.charge_in_template(1, expr.span).and_then(|()| match &expr.kind {
            ExprKind::Text(text) => self.token_table.with_text(text).map(Symbol::Terminal),
            ExprKind::Name(name, arguments) => self.named(name, arguments, expr.span),
            ExprKind::Sequence(_)
            | ExprKind::Labelled(..)
            | ExprKind::Destructured(..)
            | ExprKind::Not(_)
            | ExprKind::Ahead(_)
            | ExprKind::Assertion(_) => {
                let sequence = self.sequence(expr);
                self.group(vec![(sequence, expr.span)], expr.span)
            }
            ExprKind::Choice(choices) => {
                let choices = self.existing(choices, expr.span);
                let choices =
                    choices.into_iter().map(|choice| (self.alternative(choice), choice.body.span)).collect();
                self.group(choices, expr.span)
            }
            ExprKind::Repeat(item, count) => self.repetition(item, *count, expr),
            ExprKind::Separated(list) => self.separated(list, expr),
            _ => None,
        });
        symbol.and_then(|symbol| self.any_kind_of(symbol, expr.span)).unwrap_or(UNRESOLVED)
    }

    /// The symbol for a name: a template's parameter, a token, a rule, or an instance of a template.
    pub fn named(&mut self, name: &Name, arguments: &'a [Expr], span: Span) -> Option<Symbol> {
        if let Some(argument) = self.argument(name) {
            return Some(argument);
        }
        if let Some(value) = when::flag(self.scope, name) {
            return Some(self.flag(value, span));
        }
        let Meaning::Rule(index) = self.scope.get(&name.text)? else {
            return self.token_table.named(&name.text).map(Symbol::Terminal);
        };
        if let Some(id) = self.scope.rules[index].id {
            return Some(Symbol::Rule(id));
        }
        self.instantiate(index, name, arguments, span)
    }
}
