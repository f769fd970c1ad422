//! The one namespace of rules, tokens and fragments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::problem::Problem;
use crate::base::diagnostic::closest;
use crate::base::id::Id;
use crate::base::options::Options;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::front::syntax::ast::{self, Item, ItemKind, Reference};
use crate::theory::cfg::RuleId;

/// How many names are compared, in all, in search of what the author meant.
const SUGGESTION_BUDGET: usize = 200_000;

/// What a name is declared as.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    /// A token, a skip or a fragment.
    Piece(&'a ast::Token),
    /// A token with no pattern: an external one, an indent or a dedent.
    BareToken,
    /// An index into [`Scope::rules`].
    Rule(usize),
}

/// A rule or a template.
pub struct Declared<'a> {
    pub item: &'a Item,
    pub rule: &'a ast::Rule,
    /// `None` for a template.
    pub id: Option<RuleId>,
    /// The rules and templates that it names.
    pub uses: Vec<usize>,
}

#[derive(Default)]
pub struct Scope<'a> {
    meanings: FxHashMap<&'a str, (Meaning<'a>, Span)>,
    /// In order of declaration.
    names: Vec<&'a str>,
    pub rules: Vec<Declared<'a>>,
    /// The tokens and fragments that stand in the body of another.
    pub used_pieces: FxHashSet<&'a str>,
    compared: usize,
}

impl<'a> Scope<'a> {
    pub fn new(cx: &mut Context<'_>, items: &'a [Item]) -> Self {
        let (mut scope, mut plain_rules) = (Self::default(), 0);
        for item in items {
            match &item.kind {
                ItemKind::Token(token) => scope.declare(cx, &token.name, Meaning::Piece(token)),
                ItemKind::External(ast::External { token: Reference::Name(name), .. }) => {
                    scope.declare(cx, name, Meaning::BareToken);
                }
                ItemKind::Indentation(block) => {
                    scope.declare(cx, &block.indent, Meaning::BareToken);
                    scope.declare(cx, &block.dedent, Meaning::BareToken);
                }
                ItemKind::Rule(rule) => {
                    scope.declare(cx, &rule.name, Meaning::Rule(scope.rules.len()));
                    let id = rule.parameters.is_empty().then(|| RuleId::new(plain_rules));
                    plain_rules += usize::from(id.is_some());
                    scope.rules.push(Declared { item, rule, id, uses: Vec::new() });
                }
                _ => {}
            }
        }
        scope
    }

    fn declare(&mut self, cx: &mut Context<'_>, name: &'a Name, meaning: Meaning<'a>) {
        if let Some(&(first, span)) = self.meanings.get(&name.text[..]) {
            let both_rules = matches!((first, meaning), (Meaning::Rule(_), Meaning::Rule(_)));
            return cx
                .report(Problem::Redefined { name: name.text.clone(), first: span, both_rules }, name.span);
        }
        self.meanings.insert(&name.text, (meaning, name.span));
        self.names.push(&name.text);
    }

    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.meanings.get(name).map(|&(meaning, _)| meaning)
    }

    /// Where a known name is declared.
    pub fn declaration(&self, name: &str) -> Span {
        self.meanings.get(name).map_or(Span::START, |&(_, span)| span)
    }

    /// What `name` means, or else a report that suggests one of the names or of the `locals`.
    pub fn resolve(&mut self, cx: &mut Context<'_>, name: &Name, locals: &[Name]) -> Option<Meaning<'a>> {
        let meaning = self.get(&name.text);
        if meaning.is_none() && !cx.unparsed.may_declare(&name.text) {
            self.compared += self.names.len();
            let known =
                if self.compared > SUGGESTION_BUDGET.max(self.names.len()) { &[][..] } else { &self.names };
            let locals = locals.iter().map(|local| &local.text[..]);
            let meant = closest(&name.text, locals.chain(known.iter().copied())).map(str::to_owned);
            cx.report(Problem::Undefined { name: name.text.clone(), meant }, name.span);
        }
        meaning
    }

    /// The caller's start rule, or else those that the grammar offers.
    pub fn entries(&self, cx: &mut Context<'_>, options: &Options) -> Vec<RuleId> {
        for Declared { rule, .. } in self.rules.iter().filter(|it| it.rule.public && it.id.is_none()) {
            cx.report(Problem::PublicTemplate(rule.name.text.clone()), rule.name.span);
        }
        let plain = || self.rules.iter().filter(|declared| declared.id.is_some());
        let Some(start) = &options.start else {
            let entries: Vec<_> =
                self.offered().into_iter().filter_map(|index| self.rules[index].id).collect();
            if entries.is_empty() && cx.is_sound() {
                cx.report(Problem::NoRules, Span::START);
            }
            return entries;
        };
        let entry =
            plain().find(|declared| declared.rule.name.text == *start).and_then(|declared| declared.id);
        if entry.is_none() && !cx.unparsed.may_declare(start) {
            let meant = closest(start, plain().map(|declared| &declared.rule.name.text[..]));
            cx.report(
                Problem::NoSuchStart { name: start.clone(), meant: meant.map(str::to_owned) },
                Span::START,
            );
        }
        entry.into_iter().collect()
    }

    /// The `pub` rules, or with none the first. The main file's come before those of included files.
    pub fn offered(&self) -> Vec<usize> {
        let mut plain: Vec<usize> =
            (0..self.rules.len()).filter(|&index| self.rules[index].id.is_some()).collect();
        plain.order_by_key(|&index| self.rules[index].item.span.source.index() > 0);
        let public: Vec<usize> =
            plain.iter().copied().filter(|&index| self.rules[index].rule.public).collect();
        if public.is_empty() { plain.into_iter().take(1).collect() } else { public }
    }
}
