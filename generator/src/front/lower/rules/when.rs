//! `#[when(..)]`, by which an alternative exists only in some instances of its template.
//!
//! A test compares a parameter's argument with a symbol. The arguments `true` and `false` are two helper
//! rules that exist only to be compared, so that an instance is still a template and a list of symbols.

use super::helpers::Form;
use super::{Expander, RuleSource, UNRESOLVED, ValueSource, bare_rule};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::front::grammar::{HelperKind, Name, Preference, RuleKind};
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{Alternative, ArgumentTest, Condition, ItemAttribute, Reference};
use crate::theory::cfg::Symbol;

pub enum Problem {
    NoParameter(String),
    /// A group, or the instance of this spelling, has lost all its alternatives.
    NothingLeft(String),
    /// A parameter that stands as a symbol has the argument `true` or `false`.
    FlagAsSymbol(String),
}

impl Problem {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Self::NoParameter(name) => Diagnostic::error(format!("`{name}` is no parameter of this rule"))
                .label(span, "")
                .help("`#[when(..)]` tests the arguments of a template; for a feature, use `#[cfg(..)]`"),
            Self::NothingLeft(instance) => {
                Diagnostic::error(format!("`#[when(..)]` leaves no alternative in `{instance}`"))
                    .label(span, "")
                    .help("put the same `#[when(..)]` on the alternatives that use this")
            }
            Self::FlagAsSymbol(instance) => Diagnostic::error("`true` and `false` match no text")
                .label(span, format!("this is one of them in `{instance}`"))
                .help("they can only be passed on, and tested by `#[when(..)]`"),
        }
    }
}

/// The predicate of `alternative`, if it has one.
pub fn condition(alternative: &Alternative) -> Option<&Condition<ArgumentTest>> {
    let found = alternative.preamble.find(|attribute| match attribute {
        ItemAttribute::When(condition) => Some(condition),
        _ => None,
    });
    found.map(|(condition, _)| condition)
}

/// The value of `name`, if it is `true` or `false` and the grammar has no symbol of that name.
pub fn flag(scope: &Scope<'_>, name: &Name) -> Option<bool> {
    name.text.parse().ok().filter(|_| scope.get(&name.text).is_none())
}

fn flag_key(value: bool) -> (Form<'static>, Preference) {
    (Form::Flag(value), Preference::None)
}

impl<'a> Expander<'a, '_> {
    /// Those of `alternatives` that exist in the current instance. If there are none, that is reported at `span`.
    pub fn existing(&mut self, alternatives: &'a [Alternative], span: Span) -> Vec<&'a Alternative> {
        let exists = |alternative: &&'a Alternative| {
            condition(alternative).is_none_or(|condition| condition.holds(&mut |test| self.passes(test)))
        };
        let existing: Vec<_> = alternatives.iter().filter(exists).collect();
        if existing.is_empty() && !alternatives.is_empty() {
            self.report_in_instance(Problem::NothingLeft, span);
        }
        existing
    }

    fn passes(&mut self, test: &'a ArgumentTest) -> bool {
        let symbol = match &test.symbol {
            None => Some(self.flag(true, test.parameter.span)),
            Some(Reference::Name(name)) => self.named(name, &[], name.span),
            Some(Reference::Text(text)) => self.token_table.with_text(text).map(Symbol::Terminal),
        };
        self.argument(&test.parameter) == Some(symbol.unwrap_or(UNRESOLVED))
    }

    /// The symbol that stands for the argument `true` or `false`.
    pub fn flag(&mut self, value: bool, span: Span) -> Symbol {
        if let Some(&known) = self.shared.get(&flag_key(value)) {
            return Symbol::Rule(known);
        }
        let rule = bare_rule(RuleKind::Helper(HelperKind::Group), value.to_string(), span);
        let rule = self.add_rule(rule, RuleSource::Group, 0);
        self.shared.insert(flag_key(value), rule);
        let (labels, patterns) = Default::default();
        self.add_alternative(
            rule,
            Vec::new(),
            Vec::new(),
            span,
            ValueSource::Written { labels, patterns, action: None },
        );
        Symbol::Rule(rule)
    }

    /// Reports `symbol`, which stands in an alternative at `span`, if it is `true` or `false`.
    pub fn refuse_flag(&mut self, symbol: Symbol, span: Span) {
        let is_flag =
            |value| self.shared.get(&flag_key(value)).is_some_and(|&rule| symbol == Symbol::Rule(rule));
        if !self.arguments.is_empty() && (is_flag(true) || is_flag(false)) {
            self.report_in_instance(Problem::FlagAsSymbol, span);
        }
    }

    /// Reports a problem of the current instance, unless another instance had one at the same place.
    fn report_in_instance(&mut self, problem: fn(String) -> Problem, span: Span) {
        if self.lowering.diagnostics.iter().all(|earlier| earlier.span() != Some(span)) {
            let instance = self.out.rules[self.current].spelling.clone();
            self.lowering.diagnostics.push(problem(instance).into_diagnostic(span));
        }
    }
}
