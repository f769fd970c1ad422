//! Applies `#[cfg(..)]`: takes whatever it turns off out of the syntax tree.
//!
//! This happens as the files are merged, before any name is declared. So two rules of one name can have
//! exclusive conditions, a disabled `include` is never read, and no later pass sees a `cfg`. What the
//! disabled parts declare and use is remembered, only for the sake of diagnostics.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::include::included_path;
use super::precedence::prec;
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::source::{Source, Span};
use crate::front::grammar::Name;
use crate::front::syntax::ast::{
    Alternative, Condition, Expr, ExprKind, External, Item, ItemAttribute, ItemKind, MachineLine, Preamble,
    Reference,
};

/// What a build tool needs to know of a grammar's conditions.
#[derive(Debug, Default)]
pub struct ConditionSummary {
    /// Each feature on which the result of lowering depends, at its first mention.
    pub features: Vec<Name>,
    /// The paths of the disabled `include` items. Those files are not read, so they might use any name.
    pub unread_files: Vec<PathBuf>,
}

/// What the conditions of a grammar test, and what they have turned off.
#[derive(Default)]
pub struct Conditions {
    pub summary: ConditionSummary,
    /// The names that disabled items declare, each at its first declaration.
    pub declared: FxHashMap<String, Span>,
    /// The names and texts that disabled parts refer to.
    pub uses: Vec<Reference>,
    /// Whether a rule or an alternative is disabled. A precedence level might be needed only against it.
    pub has_disabled_alternative: bool,
}

/// What the conditions leave of a list of alternatives.
#[derive(PartialEq, Eq)]
enum Remaining {
    Some,
    None,
}

/// Applies the conditions of one grammar, item by item.
pub struct ConditionFilter<'a> {
    enabled: &'a BTreeSet<String>,
    /// The names in `conditions.summary.features`.
    mentioned: FxHashSet<String>,
    /// The last item that was disabled. The items of a block follow the block's own item, within its span.
    disabled_item: Option<Span>,
    /// Whether the main file has had a rule that is no template. Its first is the entry if none is `pub`.
    has_first_rule: bool,
    pub conditions: Conditions,
}

impl<'a> ConditionFilter<'a> {
    pub fn new(enabled: &'a BTreeSet<String>) -> Self {
        Self {
            enabled,
            mentioned: FxHashSet::default(),
            disabled_item: None,
            has_first_rule: false,
            conditions: Conditions::default(),
        }
    }

    /// Returns `item` without its disabled parts, or `None` if it is disabled as a whole. Items must be
    /// passed in the order of their `file`.
    pub fn apply(
        &mut self,
        mut item: Item,
        file: &Source,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Item> {
        let is_in_disabled_block = self.disabled_item.is_some_and(|block| {
            block.source == item.span.source && block.range().contains(&item.span.range().start)
        });
        if is_in_disabled_block || !self.is_enabled(&mut item.preamble) {
            if !is_in_disabled_block {
                self.disabled_item = Some(item.span);
            }
            self.conditions.note_item(&item, file);
            return None;
        }
        match &mut item.kind {
            ItemKind::Rule(rule) => {
                let is_first = rule.parameters.is_empty()
                    && item.revision.is_none()
                    && item.span.source.index() == 0
                    && !std::mem::replace(&mut self.has_first_rule, true);
                if self.alternatives(&mut rule.alternatives, diagnostics) == Remaining::None {
                    // Dropping an entry rule would silently make a parser for some other rule.
                    if !(rule.public || is_first) {
                        self.conditions.note_declaration(&rule.name);
                        return None;
                    }
                    diagnostics.push(Problem::AllAlternativesDisabled.into_diagnostic(rule.name.span));
                }
            }
            ItemKind::Token(token) => {
                for body in std::iter::once(&mut token.body).chain(&mut token.closer) {
                    self.expression(body, diagnostics);
                }
                for attribute in &mut item.preamble.attributes {
                    if let ItemAttribute::Before(context) | ItemAttribute::NotBefore(context) =
                        &mut attribute.meaning
                    {
                        self.expression(context, diagnostics);
                    }
                }
            }
            ItemKind::Precedence(lines) => lines.retain_mut(|line| self.is_enabled(&mut line.preamble)),
            ItemKind::Messages(block) => block.lines.retain_mut(|line| self.is_enabled(&mut line.preamble)),
            _ => {}
        }
        Some(item)
    }

    /// Filters the alternatives of a rule or a group.
    fn alternatives(&mut self, list: &mut Vec<Alternative>, diagnostics: &mut Vec<Diagnostic>) -> Remaining {
        let written = list.len();
        list.retain_mut(|alternative| {
            let is_enabled = self.is_enabled(&mut alternative.preamble);
            if is_enabled {
                self.expression(&mut alternative.body, diagnostics);
            } else {
                self.conditions.note_alternative(alternative);
            }
            is_enabled
        });
        // A rule whose body has a syntax error had no alternatives to begin with.
        if list.is_empty() && written > 0 { Remaining::None } else { Remaining::Some }
    }

    fn expression(&mut self, expr: &mut Expr, diagnostics: &mut Vec<Diagnostic>) {
        if let ExprKind::Choice(choices) = &mut expr.kind {
            if self.alternatives(choices, diagnostics) == Remaining::None {
                diagnostics.push(Problem::AllAlternativesDisabled.into_diagnostic(expr.span));
                expr.kind = ExprKind::Error;
            }
        } else {
            expr.kind.each_child_mut(&mut |child| self.expression(child, diagnostics));
        }
    }

    /// Whether every `cfg` in `preamble` holds. Those attributes are taken out of it.
    fn is_enabled(&mut self, preamble: &mut Preamble) -> bool {
        let mut is_enabled = true;
        preamble.attributes.retain(|attribute| {
            let ItemAttribute::Cfg(condition) = &attribute.meaning else { return true };
            is_enabled &= self.holds(condition);
            false
        });
        is_enabled
    }

    /// Evaluates `condition`, and notes every feature in it.
    fn holds(&mut self, condition: &Condition<Name>) -> bool {
        condition.holds(&mut |name| {
            if self.mentioned.insert(name.text.clone()) {
                self.conditions.summary.features.push(name.clone());
            }
            self.enabled.contains(&name.text)
        })
    }
}

impl Conditions {
    /// Remembers what a disabled item declares and uses.
    fn note_item(&mut self, item: &Item, file: &Source) {
        match &item.kind {
            ItemKind::Include(written) => self.summary.unread_files.push(included_path(file, written)),
            ItemKind::Rule(rule) => {
                self.note_declaration(&rule.name);
                rule.alternatives.iter().for_each(|alternative| self.note_alternative(alternative));
            }
            ItemKind::Token(token) => {
                self.note_declaration(&token.name);
                std::iter::once(&token.body).chain(&token.closer).for_each(|body| self.note_expression(body));
                for attribute in &item.preamble.attributes {
                    if let ItemAttribute::Before(context) | ItemAttribute::NotBefore(context) =
                        &attribute.meaning
                    {
                        self.note_expression(context);
                    }
                }
            }
            ItemKind::Implied(line) => self.uses.extend(line.triggers.iter().chain([&line.token]).cloned()),
            ItemKind::External(External { token: Reference::Name(name), .. }) => self.note_declaration(name),
            ItemKind::Indentation(block) => {
                self.note_declaration(&block.indent);
                self.note_declaration(&block.dedent);
                self.uses.push(block.newline.clone());
                self.uses
                    .extend(block.brackets.iter().flat_map(|(open, close)| [open.clone(), close.clone()]));
            }
            ItemKind::Machine(machine) => {
                self.uses.extend(machine.lines.iter().filter_map(|(line, _)| match line {
                    MachineLine::Transition { input, .. } => input.clone(),
                    _ => None,
                }))
            }
            _ => {}
        }
    }

    fn note_declaration(&mut self, name: &Name) {
        self.declared.entry(name.text.clone()).or_insert(name.span);
    }

    fn note_alternative(&mut self, alternative: &Alternative) {
        self.has_disabled_alternative = true;
        self.uses.extend(prec(&alternative.preamble).cloned());
        self.note_expression(&alternative.body);
    }

    fn note_expression(&mut self, body: &Expr) {
        body.walk(&mut |expr| match &expr.kind {
            ExprKind::Name(name, _) => self.uses.push(Reference::Name(name.clone())),
            ExprKind::Text(text) => self.uses.push(Reference::Text(text.clone())),
            ExprKind::Choice(choices) => {
                self.uses.extend(choices.iter().filter_map(|choice| prec(&choice.preamble)).cloned())
            }
            _ => {}
        });
    }
}
