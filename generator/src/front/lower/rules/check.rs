//! Checks each rule as it is written, and records the rules and tokens that it uses.
//!
//! This is separate from expansion so that a template is checked exactly once, whether it has many
//! instances or none. Expansion can then silently skip whatever it cannot resolve.

use rustc_hash::FxHashMap;

use super::inner_labels::only_label;
use super::{label_check, next_token, when, written_items};
use crate::base::diagnostic::{abridged, closest};
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::front::lower::Lowering;
use crate::front::lower::precedence::{Levels, prec};
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::{Meaning, Scope};
use crate::front::lower::tokens::TokenTable;
use crate::front::syntax::ast::{Alternative, ArgumentTest, Expr, ExprKind, ItemAttribute, Reference, Rule};

/// The names that Rust does not allow for a variable, even as raw identifiers.
const RESERVED_NAMES: [&str; 4] = ["self", "Self", "super", "crate"];

/// Checks every rule and template in `scope`.
pub fn check<'a>(
    lowering: &mut Lowering<'a>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    levels: &Levels<'a>,
) {
    for index in 0..scope.rules.len() {
        let rule = scope.rules[index].rule;
        RuleCheck { lowering, scope, token_table, levels, index, rule }.rule();
    }
}

/// The check of one rule.
struct RuleCheck<'a, 'c> {
    lowering: &'c mut Lowering<'a>,
    scope: &'c mut Scope<'a>,
    token_table: &'c mut TokenTable<'a>,
    levels: &'c Levels<'a>,
    /// The rule's index in [`Scope::rules`].
    index: usize,
    rule: &'a Rule,
}

impl<'a> RuleCheck<'a, '_> {
    fn rule(&mut self) {
        let rule = self.rule;
        self.check_distinct("parameter", rule.parameters.iter());
        let action = rule.alternatives.iter().find_map(|alternative| alternative.action.as_ref());
        if let (Some(action), None) = (action, &rule.ty) {
            self.lowering
                .report(Problem::ActionWithoutType(rule.name.text.clone(), action.span), rule.name.span);
        }
        let preamble = &self.scope.rules[self.index].item.preamble;
        let fallback =
            preamble.find(|attribute| matches!(attribute, ItemAttribute::Fallback(_)).then_some(()));
        if let (Some(((), span)), None) = (fallback, &rule.ty) {
            self.lowering.report(Problem::FallbackWithoutType(rule.name.text.clone(), span), rule.name.span);
        }
        for alternative in &rule.alternatives {
            self.alternative(alternative);
            if alternative.action.is_some() {
                labels(&alternative.body)
                    .chain(alternative.body.items().iter().filter_map(only_label).map(|label| &label.name))
                    .for_each(|label| self.variable(label));
            }
        }
    }

    /// Checks that `label` can be a variable in an action.
    fn variable(&mut self, label: &Name) {
        let mut user_context = self.lowering.settings.user_context.iter();
        let is_context = |name: String| name.trim_start_matches("r#") == label.text;
        if RESERVED_NAMES.contains(&&label.text[..]) {
            self.lowering.report(Problem::ReservedLabel(label.text.clone()), label.span);
        } else if user_context.any(|context| is_context(context.name.to_string())) {
            self.lowering.report(Problem::LabelHidesContext(label.text.clone()), label.span);
        }
    }

    /// Checks an alternative's symbols, and that its `#[prec(..)]` names something with a level.
    fn alternative(&mut self, alternative: &'a Alternative) {
        self.sequence(&alternative.body, alternative.action.is_some());
        if let Some(condition) = when::condition(alternative) {
            condition.holds(&mut |test| {
                self.argument_test(test);
                true
            });
        }
        let Some(reference) = prec(&alternative.preamble) else { return };
        if let Some(token) = self.token_table.find(reference) {
            self.token_table.used[token] = true;
        }
        // A parameter's level depends on the argument, so expansion checks it.
        let is_parameter = matches!(reference, Reference::Name(name) if self.is_parameter(name));
        if !is_parameter
            && self.levels.of(self.token_table, reference).is_none()
            && !self.lowering.unparsed.may_declare(self.lowering.source_text(reference.span()))
        {
            let name = abridged(self.lowering.source_text(reference.span()));
            let markers = self.levels.levels.iter().flat_map(|level| &level.markers).take(100);
            let meant = closest(&name, markers.map(|marker| &marker.text[..])).map(str::to_owned);
            self.lowering.report(Problem::NoLevel { name, meant }, reference.span());
        }
    }

    /// Checks that a test of `#[when(..)]` compares a parameter with something that could be its argument.
    fn argument_test(&mut self, ArgumentTest { parameter, symbol }: &ArgumentTest) {
        if !self.is_parameter(parameter) {
            let problem = when::Problem::NoParameter(parameter.text.clone());
            self.lowering.diagnostics.push(problem.into_diagnostic(parameter.span));
        }
        if let Some(Reference::Name(name)) = symbol
            && when::flag(self.scope, name).is_none()
        {
            self.name(name, 0, name.span);
        }
    }

    /// Checks a template's argument, which unlike other symbols may be `true` or `false`.
    fn argument(&mut self, argument: &'a Expr) {
        match &argument.kind {
            ExprKind::Name(name, none) if none.is_empty() && when::flag(self.scope, name).is_some() => {}
            _ => self.symbol(argument),
        }
    }

    fn sequence(&mut self, body: &'a Expr, has_action: bool) {
        // Without a type there are no variables, and in a tree several children may share a label.
        if self.rule.ty.is_some() {
            self.check_distinct("label", labels(body));
        }
        let items =
            written_items(body, &|name| self.is_parameter(name) || self.scope.get(&name.text).is_some());
        label_check::check(self.lowering, &items, has_action);
        for item in items {
            next_token::check_label(self.lowering, item);
            match &item.kind {
                ExprKind::Labelled(_, inner) if matches!(inner.kind, ExprKind::Location(_)) => {}
                _ => self.symbol(item.unlabelled()),
            }
        }
    }

    fn symbol(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Text(text) => {
                if let Some(token) = self.token_table.with_text(text) {
                    self.token_table.record_use(self.lowering, token, text.span);
                }
            }
            ExprKind::Name(name, arguments) => {
                self.name(name, arguments.len(), expr.span);
                return arguments.iter().for_each(|argument| self.argument(argument));
            }
            ExprKind::Sequence(items) if items.is_empty() => {}
            ExprKind::Sequence(_) | ExprKind::Labelled(..) | ExprKind::Destructured(..) => {
                return self.sequence(expr, false);
            }
            ExprKind::Choice(choices) => return choices.iter().for_each(|choice| self.choice(choice)),
            ExprKind::Location(_) => self.lowering.report(Problem::UnlabelledSpan, expr.span),
            ExprKind::Not(_) | ExprKind::Ahead(_) | ExprKind::Assertion(_) => {
                return next_token::check(self.lowering, expr).into_iter().for_each(|name| self.symbol(name));
            }
            ExprKind::Difference(_) => self.lowering.report(Problem::DifferenceInRule, expr.span),
            ExprKind::Repeat(..) | ExprKind::Separated(_) => {
                next_token::check_repetition(self.lowering, expr)
            }
            // In a rule, `&` is parsed as a prefix.
            ExprKind::Intersection(_) | ExprKind::Error => {}
        }
        expr.kind.each_child(&mut |child| self.symbol(child));
    }

    /// Checks an alternative of a group, which can have neither a name nor an action.
    fn choice(&mut self, choice: &'a Alternative) {
        self.alternative(choice);
        if let Some(name) = &choice.name {
            self.lowering.report(Problem::InsideGroup("a name"), name.span);
        }
        if let Some(action) = &choice.action {
            self.lowering.report(Problem::InsideGroup("an action"), action.span);
        }
    }

    /// Resolves a name that is used with `given` template arguments, and records the use.
    fn name(&mut self, name: &Name, given: usize, span: Span) {
        let mut wanted = 0;
        if !self.is_parameter(name) {
            match (
                self.scope.resolve(self.lowering, name, &self.rule.parameters),
                self.token_table.named(&name.text),
            ) {
                (None, _) => return,
                (Some(Meaning::Rule(index)), _) => {
                    wanted = self.scope.rules[index].rule.parameters.len();
                    self.scope.rules[self.index].uses.push(index);
                }
                (Some(_), Some(token)) => self.token_table.record_use(self.lowering, token, name.span),
                (Some(_), None) => {
                    self.lowering.report(
                        Problem::FragmentInRule(name.text.clone(), self.scope.declaration(&name.text)),
                        name.span,
                    );
                }
            }
        }
        if given != wanted {
            self.lowering.report(Problem::Arity { name: name.text.clone(), wanted, given }, span);
        }
    }

    fn is_parameter(&self, name: &Name) -> bool {
        self.rule.parameters.iter().any(|parameter| parameter.text == name.text)
    }

    /// Reports each name that repeats an earlier one. `what` is the noun for the names.
    fn check_distinct(&mut self, what: &'static str, names: impl Iterator<Item = &'a Name>) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.lowering.report(Problem::Repeated { what, name: name.text.clone(), first }, name.span);
            }
        }
    }
}

/// The labels of a sequence's own items, except `_`.
fn labels(body: &Expr) -> impl Iterator<Item = &Name> {
    let labels = body.items().iter().flat_map(|item| match &item.kind {
        ExprKind::Labelled(label, _) if label.name.text != "_" => vec![label],
        ExprKind::Destructured(pattern, _) => pattern.variables(),
        _ => Vec::new(),
    });
    labels.map(|label| &label.name)
}
