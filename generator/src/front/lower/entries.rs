//! Chooses a grammar's entry rules (its start symbols).

use super::Lowering;
use super::problem::Problem;
use super::scope::{DeclaredRule, Scope};
use crate::base::diagnostic::closest;
use crate::base::id::Id;
use crate::base::options::Options;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::syntax::ast::Item;
use crate::theory::cfg::RuleId;

/// The rule that the caller's options name, or else the entry rules that the grammar declares.
pub fn choose(lowering: &mut Lowering<'_>, scope: &Scope<'_>, options: &Options) -> Vec<RuleId> {
    for DeclaredRule { rule, id, .. } in &scope.rules {
        if rule.public && id.is_none() {
            lowering.report(Problem::PublicTemplate(rule.name.text.clone()), rule.name.span);
        }
    }
    let Some(start) = &options.start else {
        let entries: Vec<_> = declared(scope).into_iter().filter_map(|index| scope.rules[index].id).collect();
        if entries.is_empty() && lowering.is_error_free() {
            lowering.report(Problem::NoRules, Span::START);
        }
        return entries;
    };
    let plain_rules = || scope.rules.iter().filter(|declared| declared.id.is_some());
    let entry =
        plain_rules().find(|declared| declared.rule.name.text == *start).and_then(|declared| declared.id);
    if entry.is_none() && !lowering.unparsed.may_declare(start) {
        let names = plain_rules().map(|declared| &declared.rule.name.text[..]);
        let meant = closest(start, names).map(str::to_owned);
        lowering.report(Problem::NoSuchStart { name: start.clone(), meant }, Span::START);
    }
    entry.into_iter().collect()
}

/// The grammar's own entry rules, as indices into [`Scope::rules`]: the `pub` rules, or the first
/// rule if none is `pub`. The main file's rules come before those of included files.
pub fn declared(scope: &Scope<'_>) -> Vec<usize> {
    let rules = &scope.rules;
    let mut plain: Vec<usize> = (0..rules.len()).filter(|&index| rules[index].id.is_some()).collect();
    // An override counts as the included rule that it replaces.
    let is_included = |item: &Item| item.span.source.index() > 0 || item.revision.is_some();
    plain.sort_stable_by_key(|&index| is_included(rules[index].item));
    let public: Vec<usize> = plain.iter().copied().filter(|&index| rules[index].rule.public).collect();
    if public.is_empty() { plain.into_iter().take(1).collect() } else { public }
}
