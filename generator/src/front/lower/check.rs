//! Checks each rule as it is written, templates that nothing uses included, and notes what it
//! refers to. Afterwards expansion can pass over whatever it does not understand.

use rustc_hash::FxHashMap;

use super::Context;
use super::inner_labels::only_label;
use super::levels::{Levels, prec};
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::tokens::Lexicon;
use crate::base::diagnostic::{abridged, closest};
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::front::syntax::ast::{Alternative, Expr, ExprKind, Reference, Rule};

/// The names that Rust allows no variable, even as a raw identifier.
const NO_VARIABLES: [&str; 4] = ["self", "Self", "super", "crate"];

pub fn rules<'a>(
    cx: &mut Context<'a>,
    scope: &mut Scope<'a>,
    lexicon: &mut Lexicon<'a>,
    levels: &Levels<'a>,
) {
    for index in 0..scope.rules.len() {
        let rule = scope.rules[index].rule;
        Checker { cx, scope, lexicon, levels, index, rule }.rule();
    }
}

struct Checker<'a, 'c> {
    cx: &'c mut Context<'a>,
    scope: &'c mut Scope<'a>,
    lexicon: &'c mut Lexicon<'a>,
    levels: &'c Levels<'a>,
    index: usize,
    rule: &'a Rule,
}

impl<'a> Checker<'a, '_> {
    fn rule(&mut self) {
        let rule = self.rule;
        self.distinct("parameter", rule.parameters.iter());
        let action = rule.alternatives.iter().find_map(|alternative| alternative.action.as_ref());
        if let (Some(action), None) = (action, &rule.ty) {
            self.cx.report(Problem::ActionWithoutType(rule.name.text.clone(), action.span), rule.name.span);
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

    fn variable(&mut self, label: &Name) {
        let is_context = |name: String| name.trim_start_matches("r#") == label.text;
        if NO_VARIABLES.contains(&&label.text[..]) {
            self.cx.report(Problem::NoVariable(label.text.clone()), label.span);
        } else if self
            .cx
            .settings
            .context
            .as_ref()
            .is_some_and(|context| is_context(context.name.to_string()))
        {
            self.cx.report(Problem::LabelHidesContext(label.text.clone()), label.span);
        }
    }

    fn alternative(&mut self, alternative: &'a Alternative) {
        self.sequence(&alternative.body);
        let Some(reference) = prec(&alternative.preamble) else { return };
        if let Some(token) = self.lexicon.find(reference) {
            self.lexicon.used[token] = true;
        }
        let is_parameter = matches!(reference, Reference::Name(name) if self.is_parameter(name));
        if !is_parameter
            && self.levels.of(self.lexicon, reference).is_none()
            && !self.cx.unparsed.may_declare(self.cx.written(reference.span()))
        {
            let name = abridged(self.cx.written(reference.span()));
            let markers = self.levels.levels.iter().flat_map(|level| &level.markers).take(100);
            let meant = closest(&name, markers.map(|marker| &marker.text[..])).map(str::to_owned);
            self.cx.report(Problem::NoLevel { name, meant }, reference.span());
        }
    }

    fn sequence(&mut self, body: &'a Expr) {
        self.distinct("label", labels(body));
        for item in body.items() {
            match &item.kind {
                ExprKind::Labelled(_, inner) if matches!(inner.kind, ExprKind::AlternativeSpan) => {}
                ExprKind::Labelled(_, inner) => self.symbol(inner),
                _ => self.symbol(item),
            }
        }
    }

    fn symbol(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Text(text) => {
                if let Some(token) = self.lexicon.spelled(text) {
                    self.lexicon.want(self.cx, token, text.span);
                }
            }
            ExprKind::Name(name, arguments) => self.name(name, arguments.len(), expr.span),
            ExprKind::Sequence(items) if items.is_empty() => {}
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => return self.sequence(expr),
            ExprKind::Choice(choices) => return choices.iter().for_each(|choice| self.choice(choice)),
            ExprKind::AlternativeSpan => self.cx.report(Problem::BareHere, expr.span),
            ExprKind::Not(_) => self.cx.report(Problem::OnlyInTokens('!'), expr.span),
            ExprKind::Intersection(_) => self.cx.report(Problem::OnlyInTokens('&'), expr.span),
            ExprKind::Difference(_) => self.cx.report(Problem::OnlyInTokens('-'), expr.span),
            ExprKind::Repeat(..) | ExprKind::Separated(_) | ExprKind::Error => {}
        }
        expr.kind.each_child(&mut |child| self.symbol(child));
    }

    /// An alternative within brackets.
    fn choice(&mut self, choice: &'a Alternative) {
        self.alternative(choice);
        if let Some(name) = &choice.name {
            self.cx.report(Problem::InsideGroup("a name"), name.span);
        }
        if let Some(action) = &choice.action {
            self.cx.report(Problem::InsideGroup("an action"), action.span);
        }
    }

    fn name(&mut self, name: &Name, given: usize, span: Span) {
        let mut wanted = 0;
        if !self.is_parameter(name) {
            match (self.scope.resolve(self.cx, name, &self.rule.parameters), self.lexicon.named(&name.text)) {
                (None, _) => return,
                (Some(Meaning::Rule(index)), _) => {
                    wanted = self.scope.rules[index].rule.parameters.len();
                    self.scope.rules[self.index].uses.push(index);
                }
                (Some(_), Some(token)) => self.lexicon.want(self.cx, token, name.span),
                (Some(_), None) => {
                    self.cx.report(
                        Problem::FragmentInRule(name.text.clone(), self.scope.declaration(&name.text)),
                        name.span,
                    );
                }
            }
        }
        if given != wanted {
            self.cx.report(Problem::Arity { name: name.text.clone(), wanted, given }, span);
        }
    }

    fn is_parameter(&self, name: &Name) -> bool {
        self.rule.parameters.iter().any(|parameter| parameter.text == name.text)
    }

    fn distinct(&mut self, what: &'static str, names: impl Iterator<Item = &'a Name>) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.cx.report(Problem::Repeated { what, name: name.text.clone(), first }, name.span);
            }
        }
    }
}

/// The labels of a sequence's own items. `_` is none.
fn labels(body: &Expr) -> impl Iterator<Item = &Name> {
    body.items().iter().filter_map(|item| match &item.kind {
        ExprKind::Labelled(label, _) if label.name.text != "_" => Some(&label.name),
        _ => None,
    })
}
