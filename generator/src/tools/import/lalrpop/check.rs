//! Resolves names, and checks what LALRPOP requires of a grammar before it expands anything.

use rustc_hash::FxHashMap;

use super::ast::{Alternative, Binding, Cfgs, Grammar, Name, Symbol, SymbolKind, Terminal};
use super::problem::{Error, Report};
use crate::base::diagnostic::closest;
use crate::base::source::Span;
use crate::tools::import::form::{UniqueNames, identifier};

/// What a name stands for.
struct Meaning {
    /// The name in the translation.
    identifier: String,
    /// The number of parameters of a rule, or `None` for a terminal.
    arity: Option<usize>,
}

/// Tells terminals from rules, and gives each a name that Keller can read. Returns the names that are taken.
/// `start` replaces the `pub` rules.
pub fn resolve(grammar: &mut Grammar, start: Option<&str>, report: &mut Report<'_>) -> UniqueNames {
    choose_entries(grammar, start, report);
    if let (Some(block), Some(_)) = (&grammar.match_block, grammar.external_lexer()) {
        report.error(Error::TwoLexers, block.span);
    }
    let (meanings, mut names) = declare(grammar, report);
    let has_locations = grammar.external_lexer().is_none_or(|block| block.location.is_some());
    let mut checker = Checker { meanings, unparsed: &grammar.unparsed_words, has_locations, report };
    for rule in &mut grammar.rules {
        rule.alternatives.iter().for_each(|alternative| checker.bindings(alternative));
        rule.symbols_mut().for_each(|symbol| checker.symbol(symbol));
        rule.name.text = checker.meanings[&rule.name.text].identifier.clone();
        checker.distinct(rule.parameters.iter());
        // No rule that is made later may have the name of a parameter, which would hide it.
        rule.parameters.iter().for_each(|parameter| names.reserve(&parameter.text));
    }
    checker.distinct(grammar.header.parameters.iter().map(|parameter| &parameter.name));
    let entries = grammar.match_block.iter_mut().flat_map(|block| &mut block.entries);
    let conversions = grammar.extern_block.iter_mut().flat_map(|block| &mut block.conversions);
    for terminal in entries.flat_map(|it| &mut it.terminal).chain(conversions.map(|it| &mut it.terminal)) {
        if let Terminal::Named(name) = terminal {
            *name = checker.meanings[name].identifier.clone();
        }
    }
    names
}

fn choose_entries(grammar: &mut Grammar, start: Option<&str>, report: &mut Report<'_>) {
    for rule in &mut grammar.rules {
        if rule.is_public && !rule.parameters.is_empty() {
            report.error(Error::PublicMacro, rule.name.span);
        } else if let Some(start) = start {
            rule.is_public = rule.name.text == start && rule.parameters.is_empty();
        }
    }
    if grammar.rules.iter().any(|rule| rule.is_public) || !grammar.unparsed_words.is_empty() {
        return;
    }
    let plain_rules = || grammar.rules.iter().filter(|rule| rule.parameters.is_empty());
    let error = start.map_or(Error::NoEntry, |name| {
        let nearest = closest(name, plain_rules().map(|rule| &rule.name.text[..])).map(str::to_owned);
        Error::NoSuchStart { name: name.to_owned(), nearest }
    });
    report.error(error, plain_rules().next().map_or(Span::START, |rule| rule.name.span));
}

/// Collects the names of the rules and terminals. Definitions may share a name if their `#[cfg(..)]`s
/// differ, and so may the entries of a `match` block.
fn declare(grammar: &Grammar, report: &mut Report<'_>) -> (FxHashMap<String, Meaning>, UniqueNames) {
    fn name_of(terminal: &Terminal) -> Option<&String> {
        if let Terminal::Named(name) = terminal { Some(name) } else { None }
    }
    let always = Cfgs::new();
    let entries = grammar.match_block.iter().flat_map(|block| &block.entries);
    let entries = entries.filter_map(|it| Some((name_of(it.terminal.as_ref()?)?, it.span, None, &always)));
    let conversions = grammar.extern_block.iter().flat_map(|block| &block.conversions);
    let conversions = conversions.filter_map(|it| Some((name_of(&it.terminal)?, it.span, None, &it.cfgs)));
    let rules =
        grammar.rules.iter().map(|it| (&it.name.text, it.name.span, Some(it.parameters.len()), &it.cfgs));
    let mut definitions: Vec<_> = entries.chain(conversions).chain(rules).collect();
    // Names that are already identifiers are claimed first, so that they keep their spelling.
    definitions.sort_by_key(|&(name, span, ..)| (identifier(name) != *name, span));

    let (mut meanings, mut names) = (FxHashMap::<String, Meaning>::default(), UniqueNames::default());
    // A symbol called `mut` would change the meaning of the label `mut name:`.
    names.reserve("mut");
    let (mut firsts, mut by_cfgs) = (FxHashMap::default(), FxHashMap::default());
    for (name, span, arity, cfgs) in definitions {
        let meaning = meanings.entry(name.clone());
        let meaning = meaning
            .or_insert_with(|| Meaning { identifier: names.claim(name.trim_start_matches("r#")), arity });
        let (first, twin) =
            (*firsts.entry(name).or_insert(span), *by_cfgs.entry((name, cfgs)).or_insert(span));
        let is_match_entry = arity.is_none() && grammar.match_block.is_some();
        if meaning.arity != arity || twin != span && !is_match_entry {
            report.error(Error::Redefined { name: name.clone(), first }, span);
        }
    }
    (meanings, names)
}

struct Checker<'c, 'l> {
    meanings: FxHashMap<String, Meaning>,
    unparsed: &'c rustc_hash::FxHashSet<String>,
    has_locations: bool,
    report: &'c mut Report<'l>,
}

impl Checker<'_, '_> {
    /// Checks the angle brackets around the outermost symbols of an alternative.
    fn bindings(&mut self, Alternative { symbols, action, .. }: &Alternative) {
        let variables = symbols.iter().flat_map(|symbol| match &symbol.binding {
            Binding::Named { variables, .. } => &variables[..],
            _ => &[],
        });
        self.distinct(variables);
        let Some(named) = symbols.iter().find(|symbol| matches!(symbol.binding, Binding::Named { .. }))
        else {
            return;
        };
        if action.is_none() {
            self.report.error(Error::NameWithoutAction, named.span);
        }
        if let Some(chosen) = symbols.iter().find(|symbol| matches!(symbol.binding, Binding::Chosen)) {
            self.report.error(Error::ChosenBesideNamed, chosen.span);
        }
    }

    fn distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report.error(Error::Redefined { name: name.text.clone(), first }, name.span);
            }
        }
    }

    fn symbol(&mut self, symbol: &mut Symbol) {
        for child in symbol.children_mut() {
            if matches!(child.binding, Binding::Named { .. }) {
                self.report.error(Error::NameInGroup, child.span);
            }
            self.symbol(child);
        }
        if symbol.is_location() && !self.has_locations {
            self.report.error(Error::NoLocationType, symbol.span);
        }
        let SymbolKind::Rule(name, arguments) = &mut symbol.kind else { return };
        let Some(Meaning { identifier, arity }) = self.meanings.get(name) else {
            if !self.unparsed.contains(name) && !self.report.has_given_up() {
                let mut known: Vec<&str> = self.meanings.keys().map(String::as_str).collect();
                known.sort_unstable();
                let nearest = closest(name, known).map(str::to_owned);
                self.report.error(Error::Undefined { name: name.clone(), nearest }, symbol.span);
            }
            return;
        };
        let (wanted, found) = (arity.unwrap_or(0), arguments.len());
        if wanted != found {
            self.report.error(Error::ArgumentCount { name: name.clone(), wanted, found }, symbol.span);
        }
        match arity {
            Some(_) => *name = identifier.clone(),
            None => symbol.kind = SymbolKind::Terminal(Terminal::Named(identifier.clone())),
        }
    }
}
