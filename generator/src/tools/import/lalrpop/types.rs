//! Gives every rule a type. LALRPOP infers one from the alternatives without actions, whereas to Keller a
//! rule without a type is text.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ast::{Alternative, Cfgs, Grammar, Rule, Symbol, SymbolKind, Terminal, Type, TypePart, selection};
use super::problem::{Error, Report, Reported};
use crate::tools::import::form::Count;

/// A type whose only symbols are the parameters of a template.
type Parts = Vec<TypePart>;

/// The types of the grammar's symbols.
pub struct Types {
    rules: FxHashMap<String, Parts>,
    /// The types of the external tokens that capture values.
    captures: FxHashMap<Terminal, String>,
    /// The type of every other terminal.
    terminal: String,
    location: String,
    error_recovery: String,
}

/// Why a symbol has no type.
pub enum Unknown {
    /// It uses a rule whose type is yet to be inferred.
    Pending,
    Exceeded(Reported),
}

/// Sets the type of each rule. Where `#[cfg(..)]` gives one name several types, inference takes the type
/// that the name has with `features`.
pub fn infer(
    grammar: &mut Grammar,
    features: &BTreeSet<String>,
    report: &mut Report<'_>,
) -> Result<Types, Reported> {
    let is_enabled = |cfgs: &Cfgs| cfgs.iter().all(|predicate| predicate.holds(features));
    let mut types = Types::of_terminals(grammar, &is_enabled);
    let mut deciding = FxHashMap::default();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let first = deciding.entry(rule.name.text.clone()).or_insert(index);
        *first = if is_enabled(&rule.cfgs) { index } else { *first };
    }
    let inferred: Vec<usize> =
        (0..grammar.rules.len()).filter(|&index| grammar.rules[index].ty.is_none()).collect();
    // A rule is usually written above those that it uses, so going upwards takes fewer rounds.
    let mut pending: Vec<usize> = (0..grammar.rules.len()).rev().collect();
    loop {
        let count = pending.len();
        for index in std::mem::take(&mut pending) {
            let rule = &mut grammar.rules[index];
            match types.of_rule(rule, &is_enabled, report) {
                Ok(parts) => {
                    types.rules.extend(
                        (deciding[&rule.name.text] == index).then(|| (rule.name.text.clone(), parts.clone())),
                    );
                    rule.ty =
                        Some(Type { parts, span: rule.ty.as_ref().map_or(rule.name.span, |ty| ty.span) });
                }
                Err(Unknown::Pending) => pending.push(index),
                Err(Unknown::Exceeded(reported)) => return Err(reported),
            }
        }
        if pending.len() == count {
            break;
        }
    }
    for &index in &inferred {
        types.check_agreement(&grammar.rules[index], report);
    }
    // A rule that has only actions is a cause. The rules that depend on it would be noise.
    let pending: Vec<&Rule> = pending.iter().map(|&index| &grammar.rules[index]).collect();
    let is_cause = |rule: &Rule| rule.ty.is_none() && rule.alternatives.iter().all(|it| it.action.is_some());
    let has_cause = pending.iter().any(|rule| is_cause(rule));
    for rule in pending.iter().filter(|rule| is_cause(rule) || !has_cause) {
        report.error(Error::NoType(rule.name.text.clone()), rule.name.span);
    }
    if pending.is_empty() { Ok(types) } else { Err(Reported) }
}

impl Types {
    fn of_terminals(grammar: &Grammar, is_enabled: &dyn Fn(&Cfgs) -> bool) -> Self {
        let (external, mut captures) = (grammar.external_lexer(), FxHashMap::default());
        for conversion in
            external.iter().flat_map(|block| &block.conversions).filter(|it| !it.captures.is_empty())
        {
            if is_enabled(&conversion.cfgs) || !captures.contains_key(&conversion.terminal) {
                captures.insert(conversion.terminal.clone(), conversion.captured_type());
            }
        }
        let token = external.and_then(|block| block.token_type.as_ref());
        Self {
            rules: FxHashMap::default(),
            captures,
            terminal: token.map_or("&'input str", |ty| &ty.text).to_owned(),
            location: grammar.custom_location().map_or("usize", |ty| &ty.text).to_owned(),
            error_recovery: format!("lalrpop_util::ErrorRecovery<{}>", grammar.error_arguments()),
        }
    }

    /// The declared type of `rule`, or else the type of any of its alternatives.
    fn of_rule(
        &self,
        rule: &Rule,
        is_enabled: &dyn Fn(&Cfgs) -> bool,
        report: &mut Report<'_>,
    ) -> Result<Parts, Unknown> {
        let Some(declared) = &rule.ty else {
            let (enabled, disabled): (Vec<_>, Vec<_>) =
                rule.alternatives.iter().partition(|it| is_enabled(&it.cfgs));
            let mut types = enabled.into_iter().chain(disabled).map(|it| self.of_alternative(it, report));
            return types.find(|ty| !matches!(ty, Err(Unknown::Pending))).unwrap_or(Err(Unknown::Pending));
        };
        let mut parts = Vec::new();
        for part in &declared.parts {
            match part {
                TypePart::Of(symbol) => parts.extend(self.of(symbol, report)?),
                text => parts.push(text.clone()),
            }
        }
        Ok(parts)
    }

    fn of_alternative(&self, alternative: &Alternative, report: &mut Report<'_>) -> Result<Parts, Unknown> {
        report.charge(1, alternative.span).map_err(Unknown::Exceeded)?;
        if alternative.action.is_some() {
            Err(Unknown::Pending)
        } else {
            self.of_sequence(&alternative.symbols, report)
        }
    }

    /// The type of the only selected symbol, or else a tuple of the selected symbols' types.
    fn of_sequence(&self, symbols: &[Symbol], report: &mut Report<'_>) -> Result<Parts, Unknown> {
        let (selected, mut parts) = (selection(symbols), Vec::new());
        for (position, &index) in selected.iter().enumerate() {
            parts.extend((position > 0).then(|| text(", ")));
            parts.extend(self.of(&symbols[index], report)?);
        }
        Ok(if selected.len() == 1 { parts } else { enclosed("(", parts, ")") })
    }

    pub fn of(&self, symbol: &Symbol, report: &mut Report<'_>) -> Result<Parts, Unknown> {
        let parts = match &symbol.kind {
            SymbolKind::Rule(name, arguments) => {
                let mut parts = Vec::new();
                for part in self.rules.get(name).ok_or(Unknown::Pending)? {
                    match part {
                        TypePart::Of(Symbol { kind: SymbolKind::Parameter(index), .. }) => {
                            parts.extend(self.of(&arguments[*index], report)?)
                        }
                        text => parts.push(text.clone()),
                    }
                }
                parts
            }
            SymbolKind::Parameter(_) => vec![TypePart::Of(symbol.clone())],
            SymbolKind::Terminal(terminal) => {
                vec![text(self.captures.get(terminal).unwrap_or(&self.terminal))]
            }
            SymbolKind::Group(symbols) => self.of_sequence(symbols, report)?,
            SymbolKind::Repeat(item, Count::OPTIONAL) => enclosed("Option<", self.of(item, report)?, ">"),
            SymbolKind::Repeat(item, _) => enclosed("Vec<", self.of(item, report)?, ">"),
            SymbolKind::Start | SymbolKind::End => vec![text(&self.location)],
            SymbolKind::Error => vec![text(&self.error_recovery)],
        };
        // A type can double in size with each rule.
        let size =
            parts.iter().map(|part| if let TypePart::Text(text) = part { 1 + text.len() / 8 } else { 1 });
        report.charge(size.sum(), symbol.span).map_err(Unknown::Exceeded)?;
        Ok(parts)
    }

    /// Reports the alternatives of a rule without a declared type that differ in type from the first. Those
    /// that depend on a template's parameter or on a `#[cfg(..)]` are left to rustc.
    fn check_agreement(&self, rule: &Rule, report: &mut Report<'_>) {
        let mut first = None;
        for alternative in rule.alternatives.iter().filter(|it| it.cfgs.is_empty()) {
            let Some(found) = self.of_alternative(alternative, report).ok().as_deref().and_then(spelling)
            else {
                continue;
            };
            let (wanted, span) = first.get_or_insert_with(|| (found.clone(), alternative.span));
            if found.replace(' ', "") != wanted.replace(' ', "") {
                report.error(
                    Error::MixedTypes { found, wanted: wanted.clone(), first: *span },
                    alternative.span,
                );
            }
        }
    }
}

/// The text of a type, unless it has a parameter.
pub fn spelling(parts: &[TypePart]) -> Option<String> {
    parts.iter().map(|part| if let TypePart::Text(text) = part { Some(&text[..]) } else { None }).collect()
}

fn text(text: &str) -> TypePart {
    TypePart::Text(text.to_owned())
}

fn enclosed(before: &str, parts: Parts, after: &str) -> Parts {
    [text(before)].into_iter().chain(parts).chain([text(after)]).collect()
}
