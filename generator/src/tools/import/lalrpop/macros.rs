//! Expands the macros that Keller's templates cannot express. All others stay, as templates.
//!
//! A macro is expanded if:
//!
//! - it has a condition, or a `!`, which may also lie in a rule that it uses;
//! - one of its parameters never becomes a symbol. In `Test<"all">` the argument is then a mere flag, but
//!   as a template's argument it would be a token;
//! - some use gives it `@L`, `@R`, `!` or `<X>`, which change the alternative that they land in; or
//! - it hands one of its parameters to a macro that is expanded.
//!
//! Each list of arguments then makes one rule, such as `Test_all`.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Alternative, Binding, Condition, Grammar, Name, Rule, Symbol, SymbolKind, Terminal};
use super::problem::{Error, Report, Reported};
use super::{patterns, recovery};
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::codegen::names::Namespace;
use crate::tools::import::form::{Line, UniqueNames};

/// The most characters that the arguments add to the name of an instance.
const MAX_SUFFIX: usize = 48;

pub fn expand(
    grammar: &mut Grammar,
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<(), Reported> {
    inline_locations(&mut grammar.rules);
    let expanded = to_expand(&grammar.rules, report)?;
    let (mut definitions, mut pending) = (FxHashMap::<String, Vec<Rule>>::default(), VecDeque::new());
    for rule in std::mem::take(&mut grammar.rules) {
        match expanded.contains(&rule.name.text) {
            true => definitions.entry(rule.name.text.clone()).or_default().push(rule),
            false => pending.push_back((rule, 0)),
        }
    }
    let mut expander =
        Expander { definitions: &definitions, instances: FxHashMap::default(), pending, names, report };
    while let Some((mut rule, generation)) = expander.pending.pop_front() {
        rule.symbols_mut().try_for_each(|symbol| expander.replace_uses(symbol, generation))?;
        grammar.rules.push(rule);
    }
    // Instances stand where their macro stood, and the first of them has its comments.
    grammar.rules.sort_by_key(|rule| rule.name.span);
    for index in 1..grammar.rules.len() {
        if grammar.rules[index].name.span == grammar.rules[index - 1].name.span {
            grammar.rules[index].lines = vec![Line::Blank];
        }
    }
    Ok(())
}

/// Replaces the uses of a rule such as `#[inline] Here = @L;` by its location. In Keller, a location never
/// looks beyond its own alternative.
fn inline_locations(rules: &mut Vec<Rule>) {
    fn replace(symbol: &mut Symbol, aliases: &FxHashMap<String, SymbolKind>) {
        symbol.children_mut().iter_mut().for_each(|child| replace(child, aliases));
        if let SymbolKind::Rule(name, _) = &symbol.kind
            && let Some(location) = aliases.get(name)
        {
            symbol.kind = location.clone();
        }
    }
    let alias = |rule: &Rule| {
        let [Alternative { symbols, action: None, cfgs, .. }] = &rule.alternatives[..] else { return None };
        let [only] = &symbols[..] else { return None };
        let is_plain = cfgs.is_empty() && rule.cfgs.is_empty() && !rule.is_public;
        (rule.inline.is_some() && is_plain && only.is_location())
            .then(|| (rule.name.text.clone(), only.kind.clone()))
    };
    let aliases: FxHashMap<_, _> = rules.iter().filter_map(alias).collect();
    rules.retain(|rule| !aliases.contains_key(&rule.name.text));
    rules.iter_mut().flat_map(Rule::symbols_mut).for_each(|symbol| replace(symbol, &aliases));
}

/// The names of the macros that cannot stay templates.
fn to_expand(rules: &[Rule], report: &mut Report<'_>) -> Result<FxHashSet<String>, Reported> {
    let macros = || rules.iter().filter(|rule| !rule.parameters.is_empty());
    let symbol_parameters = symbol_parameters(rules, report)?;
    let doubtful = recovery::doubtful_rules(rules, report)?;
    let mut expanded = FxHashSet::default();
    for rule in rules {
        let is_flag = |index| !symbol_parameters.contains(&(&rule.name.text[..], index));
        let mut is_special = (0..rule.parameters.len()).any(is_flag)
            || rule.alternatives.iter().any(|it| it.condition.is_some());
        let mut symbols = rule.alternatives.iter().flat_map(|alternative| &alternative.symbols);
        is_special |=
            !rule.parameters.is_empty() && symbols.any(|it| recovery::mentions_error(it, &doubtful));
        rule.walk(&mut |symbol| {
            if let SymbolKind::Rule(name, arguments) = &symbol.kind {
                let changes_alternative = |argument: &Symbol| {
                    argument.is_location()
                        || !matches!(argument.binding, Binding::None)
                        || recovery::mentions_error(argument, &doubtful)
                };
                expanded.extend(arguments.iter().any(changes_alternative).then(|| name.clone()));
            }
        });
        expanded.extend(is_special.then(|| rule.name.text.clone()));
    }
    loop {
        let count = expanded.len();
        for rule in macros() {
            let (mut size, mut hands_on) = (0, false);
            let is_expanded = expanded.contains(&rule.name.text);
            rule.walk(&mut |symbol| {
                size += 1;
                let SymbolKind::Rule(name, arguments) = &symbol.kind else { return };
                let is_parameter = |inner: &Symbol| matches!(inner.kind, SymbolKind::Parameter(_));
                hands_on |= expanded.contains(name) && arguments.iter().any(|it| it.contains(&is_parameter));
            });
            report.charge(size, rule.name.span)?;
            expanded.extend((hands_on && !is_expanded).then(|| rule.name.text.clone()));
        }
        if expanded.len() == count {
            return Ok(expanded);
        }
    }
}

/// The parameters, each as its macro and its index, that stand as a symbol of some alternative: in their own
/// macro, or in one that they are handed to.
fn symbol_parameters<'r>(
    rules: &'r [Rule],
    report: &mut Report<'_>,
) -> Result<FxHashSet<(&'r str, usize)>, Reported> {
    fn collect<'r>(symbol: &'r Symbol, owner: &'r str, found: &mut FxHashSet<(&'r str, usize)>) {
        for (index, child) in symbol.children().iter().enumerate() {
            if !matches!(&symbol.kind, SymbolKind::Rule(name, _) if !found.contains(&(&name[..], index))) {
                collect(child, owner, found);
            }
        }
        if let SymbolKind::Parameter(index) = symbol.kind {
            found.insert((owner, index));
        }
    }
    let mut found = FxHashSet::default();
    loop {
        let count = found.len();
        // A macro is usually written above those that it uses, so going upwards takes fewer rounds.
        for rule in rules.iter().rev().filter(|rule| !rule.parameters.is_empty()) {
            for symbol in rule.alternatives.iter().flat_map(|alternative| &alternative.symbols) {
                report.charge(symbol.size(), symbol.span)?;
                collect(symbol, &rule.name.text, &mut found);
            }
        }
        if found.len() == count {
            return Ok(found);
        }
    }
}

struct Expander<'e, 'l> {
    /// The definitions of each macro that is expanded. There are several only under `#[cfg(..)]`.
    definitions: &'e FxHashMap<String, Vec<Rule>>,
    /// The name of the rule for each use, by the use's spelling.
    instances: FxHashMap<String, String>,
    /// The rules whose uses are yet to be replaced, each with the number of expansions that led to it.
    pending: VecDeque<(Rule, usize)>,
    names: &'e mut UniqueNames,
    report: &'e mut Report<'l>,
}

impl Expander<'_, '_> {
    /// Replaces each use of an expanded macro in `symbol` by the name of its instance.
    fn replace_uses(&mut self, symbol: &mut Symbol, generation: usize) -> Result<(), Reported> {
        symbol.children_mut().iter_mut().try_for_each(|child| self.replace_uses(child, generation))?;
        let (name, arguments) = match &symbol.kind {
            SymbolKind::Rule(name, arguments) => (name, arguments),
            SymbolKind::Repeat(item, _) if item.is_location() => {
                self.report.error(Error::RepeatedLocation, symbol.span);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let Some(definitions) = self.definitions.get(name) else { return Ok(()) };
        let spelling = symbol.kind.to_string();
        self.report.charge(spelling.len() / 8, symbol.span)?;
        if !self.instances.contains_key(&spelling) {
            self.report.check(Limit::Nesting, generation + 1, symbol.span)?;
            let instance = self.names.claim(&instance_name(name, arguments));
            for definition in definitions {
                let rule = self.instantiate(definition, &instance, arguments, symbol.span)?;
                self.pending.push_back((rule, generation + 1));
            }
            self.instances.insert(spelling.clone(), instance);
        }
        symbol.kind = SymbolKind::Rule(self.instances[&spelling].clone(), Vec::new());
        Ok(())
    }

    fn instantiate(
        &mut self,
        definition: &Rule,
        name: &str,
        arguments: &[Symbol],
        span: Span,
    ) -> Result<Rule, Reported> {
        // The copy includes the actions and comments, so it is charged by its length in the file.
        let length = definition.alternatives.iter().map(|it| {
            let comments =
                it.lines.iter().map(|line| if let Line::Comment(text) = line { text.len() } else { 0 });
            it.span.range().len()
                + it.action.as_ref().map_or(0, |action| action.code.len())
                + comments.sum::<usize>()
        });
        self.report.charge(1 + length.sum::<usize>() / 8, span)?;
        let name = Name { text: name.to_owned(), span: definition.name.span };
        let mut rule = Rule { name, parameters: Vec::new(), ..definition.clone() };
        for mut alternative in std::mem::take(&mut rule.alternatives) {
            if alternative.condition.take().map_or(Ok(true), |condition| self.holds(&condition, arguments))? {
                rule.alternatives.push(alternative);
            }
        }
        for symbol in rule.symbols_mut() {
            self.substitute(symbol, arguments)?;
            self.report.check(Limit::Nesting, symbol.height(), span)?;
        }
        Ok(rule)
    }

    fn holds(&mut self, condition: &Condition, arguments: &[Symbol]) -> Result<bool, Reported> {
        let argument = &arguments[condition.parameter];
        let SymbolKind::Terminal(Terminal::Literal(text)) = &argument.kind else {
            self.report.error(Error::NoLiteral { argument: argument.span }, condition.span);
            return Ok(true);
        };
        let agrees = match condition.is_search {
            true => patterns::is_found(&condition.operand, text, condition.span, self.report)?,
            false => *text == condition.operand,
        };
        Ok(agrees != condition.is_negated)
    }

    fn substitute(&mut self, symbol: &mut Symbol, arguments: &[Symbol]) -> Result<(), Reported> {
        let SymbolKind::Parameter(index) = symbol.kind else {
            return symbol.children_mut().iter_mut().try_for_each(|child| self.substitute(child, arguments));
        };
        let argument = &arguments[index];
        self.report.charge(1 + argument.kind.to_string().len() / 4, argument.span)?;
        symbol.kind = argument.kind.clone();
        if matches!(symbol.binding, Binding::None) {
            symbol.binding = argument.binding.clone();
        }
        Ok(())
    }
}

/// A name for the instance of the macro `name`, made of the names and literals among the arguments.
fn instance_name(name: &str, arguments: &[Symbol]) -> String {
    let mut suffix = String::new();
    for argument in arguments {
        argument.walk(&mut |symbol| match &symbol.kind {
            SymbolKind::Rule(name, _) | SymbolKind::Terminal(Terminal::Named(name)) => {
                suffix += &format!("_{name}")
            }
            SymbolKind::Terminal(Terminal::Literal(text)) => {
                suffix += &format!("_{}", Namespace::default().snake(text))
            }
            _ => {}
        });
    }
    name.chars().chain(suffix.chars().take(MAX_SUFFIX)).collect()
}
