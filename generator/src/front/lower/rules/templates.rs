//! Instantiates templates: each distinct list of arguments makes one rule.
//!
//! An argument is lowered to a single symbol first, so `List<A | B>` is `List` applied to the helper
//! rule of `(A | B)`. A template such as `T<X> = X | T<X X>;` has infinitely many instances, with
//! ever deeper arguments, and stops at the nesting limit.

use super::helpers::Form;
use super::{Expander, RULE_COST, UNRESOLVED};
use crate::base::diagnostic::abridged;
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::front::grammar::{Name, Preference};
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::Expr;
use crate::theory::cfg::Symbol;

impl<'a> Expander<'a, '_> {
    /// The instance of the template at `index` in the scope. A new instance is only queued, so a
    /// template can refer to itself.
    pub fn instantiate(
        &mut self,
        index: usize,
        name: &Name,
        arguments: &'a [Expr],
        span: Span,
    ) -> Option<Symbol> {
        let declared = &self.scope.rules[index];
        let arguments: Vec<Symbol> = arguments.iter().map(|argument| self.symbol_or_flag(argument)).collect();
        if arguments.len() != declared.rule.parameters.len()
            || arguments.contains(&UNRESOLVED)
            || self.has_unbounded_template
        {
            return None;
        }
        let form = (Form::Instance(index, arguments.clone()), Preference::None);
        if let Some(&instance) = self.shared.get(&form) {
            return Some(Symbol::Rule(instance));
        }
        let depth = 1 + arguments.iter().map(|&argument| self.depth(argument)).max().unwrap_or(0);
        if let Err(exceeded) = self.lowering.settings.limits.check(Limit::Nesting, depth) {
            self.has_unbounded_template = true;
            self.lowering.report(Problem::UnboundedTemplate(name.text.clone(), exceeded), span);
            return None;
        }
        self.lowering.charge_expansion(RULE_COST, span)?;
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

    /// The argument for `name`, if that is a parameter of the template being expanded.
    pub fn argument(&self, name: &Name) -> Option<Symbol> {
        self.arguments.iter().find(|&&(parameter, _)| parameter == name.text).map(|&(_, symbol)| symbol)
    }
}
