//! Collects the examples of the `messages` blocks, and decides which entry rules they are for.

use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::{Lowering, entries};
use crate::front::grammar::{Alphabet, Example, ExampleEntries, Name};
use crate::front::syntax::ast::{Item, ItemAttribute, ItemKind, MessageLine};
use crate::theory::cfg::RuleId;

/// The examples that apply to a parser with the entry rules `entries`, which the caller may have chosen in
/// place of the grammar's own.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    entries: &[RuleId],
    items: &'a [Item],
) -> Vec<Example> {
    let mut examples = Vec::new();
    for item in items {
        let ItemKind::Messages(block) = &item.kind else { continue };
        let own: Vec<RuleId> =
            entries::declared(scope).into_iter().filter_map(|index| scope.rules[index].id).collect();
        let wanted = match &block.rule {
            Some(name) => named_entry(lowering, scope, name, &own, entries),
            // An automaton declares no rule.
            None if own == entries || own.is_empty() => Some(ExampleEntries::All),
            None => entries.iter().all(|entry| own.contains(entry)).then_some(ExampleEntries::Incomplete),
        };
        for line in &block.lines {
            check(lowering, line);
            examples.extend(wanted.map(|entries| Example {
                input: line.example.value.bytes.clone(),
                message: line.message.0.clone(),
                any_token:
                    line.preamble.find(|it| matches!(it, ItemAttribute::AnyToken).then_some(())).is_some(),
                entries,
                span: line.example.span,
            }));
        }
    }
    examples
}

/// The entry rule `name`, unless the caller has chosen another. `own` holds the grammar's own entry rules.
fn named_entry(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'_>,
    name: &Name,
    own: &[RuleId],
    entries: &[RuleId],
) -> Option<ExampleEntries> {
    let rule = match scope.resolve(lowering, name, &[])? {
        Meaning::Rule(index) => scope.rules[index].id,
        _ => None,
    };
    let index = entries.iter().position(|&entry| Some(entry) == rule);
    if index.is_none() && !rule.is_some_and(|rule| own.contains(&rule)) {
        lowering.report(Problem::MessagesForNoEntry(name.text.clone()), name.span);
    }
    index.map(ExampleEntries::One)
}

fn check(lowering: &mut Lowering<'_>, MessageLine { example, message: (message, span), .. }: &MessageLine) {
    if lowering.settings.alphabet == Alphabet::Chars && std::str::from_utf8(&example.value.bytes).is_err() {
        lowering.report(Problem::NotText, example.span);
    }
    if message.trim().is_empty() {
        lowering.report(Problem::EmptyMessage, *span);
    }
}
