//! Chooses the entry rules. ANTLR has none, since its caller may start at any rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::Grammar;
use super::ast::{Element, Rule};
use super::problem::{Problem, Problems};
use crate::base::diagnostic::closest;
use crate::base::options::Options;
use crate::base::source::Span;

/// The name of the only rule of a grammar that has no parser rules.
pub const TOKENS_RULE: &str = "tokens";

/// How the parser rules refer to one another and to `EOF`.
#[derive(Default)]
pub struct Uses<'a> {
    /// The rules that name each rule.
    users: FxHashMap<&'a str, Vec<&'a str>>,
    /// The rules that hold `EOF`, directly or through other rules.
    reach_end: FxHashSet<&'a str>,
}

impl<'a> Uses<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (mut uses, mut pending) = (Self::default(), Vec::new());
        for rule in grammar.parser_rules() {
            rule.walk(&mut |element| match element {
                Element::Reference(name) => uses.users.entry(&name.text).or_default().push(&rule.name.text),
                Element::End(_) => pending.push(&rule.name.text[..]),
                _ => {}
            });
        }
        while let Some(name) = pending.pop() {
            if uses.reach_end.insert(name) {
                pending.extend(uses.users.get(name).into_iter().flatten());
            }
        }
        uses
    }

    /// Whether any rule names `rule`.
    pub fn is_used(&self, rule: &Rule) -> bool {
        self.users.contains_key(&rule.name.text[..])
    }

    /// The names of the entry rules: the rule that the caller asks for, or else the unused rules that read
    /// `EOF`, or else the first rule.
    pub fn entry_rules(
        &self,
        grammar: &'a Grammar,
        options: &Options,
        problems: &mut Problems,
    ) -> FxHashSet<&'a str> {
        let (rules, reads_end) =
            (grammar.parser_rules(), |rule: &Rule| self.reach_end.contains(&rule.name.text[..]));
        let mut entries: Vec<&Rule> = match &options.start {
            Some(start) => rules.clone().filter(|rule| rule.name.text == *start).collect(),
            None => rules.clone().filter(|rule| reads_end(rule) && !self.is_used(rule)).collect(),
        };
        match &options.start {
            _ if !entries.is_empty() || grammar.is_incomplete() => {}
            None => entries.extend(rules.take(1)),
            Some(start) if start == TOKENS_RULE && rules.clone().next().is_none() => {}
            Some(start) => {
                let meant = closest(start, rules.map(|rule| &rule.name.text[..])).map(str::to_owned);
                problems.report(Problem::NoStart { name: start.clone(), meant }, Span::START);
            }
        }
        for Rule { name, .. } in entries.iter().filter(|rule| !reads_end(rule)) {
            problems.report(Problem::NoEof(name.text.clone()), name.span);
        }
        entries.iter().map(|rule| &rule.name.text[..]).collect()
    }
}
