//! The symbol table: rules, tokens and fragments share one namespace.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::problem::Problem;
use crate::base::diagnostic::closest;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::front::syntax::ast::{self, Item, ItemKind, Reference};
use crate::theory::cfg::RuleId;

/// The most names that are compared in all the searches for "did you mean". Without a bound, a
/// large grammar with many undefined names would take quadratic time.
const SUGGESTION_BUDGET: usize = 200_000;

/// What a name is declared as.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    /// A `token`, `skip` or `fragment`, which has a body.
    Lexical(&'a ast::Token),
    /// A token with no body: an external token, a `token NAME;`, or the indent or dedent token.
    BareToken,
    /// A rule or template, by its index in [`Scope::rules`].
    Rule(usize),
}

/// A rule or a template.
pub struct DeclaredRule<'a> {
    pub item: &'a Item,
    pub rule: &'a ast::Rule,
    /// The id that expansion will give the rule. A template has none, since only its instances are rules.
    pub id: Option<RuleId>,
    /// The rules and templates that the body names, as indices into [`Scope::rules`]. The check of
    /// the rules fills this in.
    pub uses: Vec<usize>,
}

/// Every declared name, and what the passes have learnt about its uses.
#[derive(Default)]
pub struct Scope<'a> {
    /// Each name's meaning, and the span of the name in its first declaration.
    meanings: FxHashMap<&'a str, (Meaning<'a>, Span)>,
    /// The names in order of declaration, so that suggestions do not depend on hash order.
    names: Vec<&'a str>,
    /// The rules and templates, in order of declaration.
    pub rules: Vec<DeclaredRule<'a>>,
    /// The tokens and fragments that are named in the body of another token or fragment.
    pub used_in_tokens: FxHashSet<&'a str>,
    /// How much of [`SUGGESTION_BUDGET`] has been used.
    compared: usize,
}

impl<'a> Scope<'a> {
    /// Declares the names of `items`, and reports those that are declared twice.
    pub fn new(lowering: &mut Lowering<'_>, items: &'a [Item]) -> Self {
        let (mut scope, mut plain_rules) = (Self::default(), 0);
        for item in items {
            match &item.kind {
                ItemKind::Token(token) if !token.has_body => {
                    scope.declare(lowering, &token.name, Meaning::BareToken)
                }
                ItemKind::Token(token) => scope.declare(lowering, &token.name, Meaning::Lexical(token)),
                ItemKind::External(ast::External { token: Reference::Name(name), .. }) => {
                    scope.declare(lowering, name, Meaning::BareToken);
                }
                ItemKind::Indentation(block) => {
                    scope.declare(lowering, &block.indent, Meaning::BareToken);
                    scope.declare(lowering, &block.dedent, Meaning::BareToken);
                }
                ItemKind::Rule(rule) => {
                    scope.declare(lowering, &rule.name, Meaning::Rule(scope.rules.len()));
                    let id = rule.parameters.is_empty().then(|| RuleId::new(plain_rules));
                    plain_rules += usize::from(id.is_some());
                    scope.rules.push(DeclaredRule { item, rule, id, uses: Vec::new() });
                }
                _ => {}
            }
        }
        scope
    }

    fn declare(&mut self, lowering: &mut Lowering<'_>, name: &'a Name, meaning: Meaning<'a>) {
        if let Some(&(first, span)) = self.meanings.get(&name.text[..]) {
            let both_rules = matches!((first, meaning), (Meaning::Rule(_), Meaning::Rule(_)));
            return lowering
                .report(Problem::Redefined { name: name.text.clone(), first: span, both_rules }, name.span);
        }
        self.meanings.insert(&name.text, (meaning, name.span));
        self.names.push(&name.text);
    }

    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.meanings.get(name).map(|&(meaning, _)| meaning)
    }

    /// The span of `name` in its declaration.
    pub fn declaration(&self, name: &str) -> Span {
        self.meanings.get(name).map_or(Span::START, |&(_, span)| span)
    }

    /// Looks `name` up. An undefined name is reported, with a similar name from the scope or from
    /// `locals` (a template's parameters) as a suggestion.
    pub fn resolve(
        &mut self,
        lowering: &mut Lowering<'_>,
        name: &Name,
        locals: &[Name],
    ) -> Option<Meaning<'a>> {
        let meaning = self.get(&name.text);
        if let (None, Some(&declared)) = (meaning, lowering.conditions.declared.get(&name.text)) {
            lowering.report(Problem::Disabled(name.text.clone(), declared), name.span);
        } else if meaning.is_none() && !lowering.unparsed.may_declare(&name.text) {
            self.compared += self.names.len();
            let known =
                if self.compared > SUGGESTION_BUDGET.max(self.names.len()) { &[][..] } else { &self.names };
            let locals = locals.iter().map(|local| &local.text[..]);
            let meant = closest(&name.text, locals.chain(known.iter().copied())).map(str::to_owned);
            lowering.report(Problem::Undefined { name: name.text.clone(), meant }, name.span);
        }
        meaning
    }
}
