//! Removes `!`, the symbol for the input that LALRPOP's error recovery passes over.
//!
//! No valid input matches `!`, so leaving out the alternatives that need it keeps the language. Keller
//! repairs errors without such hints. What it needs from the author is a value for a rule that could not be
//! repaired, and an alternative that is nothing but `!` says just that:
//!
//! ```text
//! <l:@L> <e:!> => { errors.push(e); Expr::Error(l) }
//! #[fallback(|span| { let l = span.start; Expr::Error(l) })]
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Action, Alternative, Grammar, Name, Rule, Symbol, SymbolKind, Type};
use super::problem::{Error, NoFallback, Report, Reported, Warning};
use super::types::{Types, spelling};
use super::{actions, code, settings};
use crate::codegen::names::Namespace;
use crate::tools::import::form::{Line, Piece, UniqueNames};

pub fn replace(
    grammar: &mut Grammar,
    types: &Types,
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<(), Reported> {
    let dead = dead_rules(&grammar.rules, report)?;
    let has_custom_location = grammar.custom_location().is_some();
    let mut remover = Remover { dead, types, added: Vec::new(), names, report };
    let mut fallbacks = Vec::new();
    for mut rule in std::mem::take(&mut grammar.rules) {
        let (removed, kept): (Vec<_>, Vec<_>) = std::mem::take(&mut rule.alternatives)
            .into_iter()
            .partition(|it| needs_error(&it.symbols, &remover.dead));
        if kept.is_empty() {
            if rule.is_public {
                remover.report.error(Error::OnlyErrors(format!("`{}`", rule.name.text)), rule.name.span);
            }
            removed.iter().for_each(|alternative| remover.warn(alternative, NoFallback::WholeRule));
            continue;
        }
        for alternative in &removed {
            match fallback(alternative, has_custom_location) {
                Ok(_) if rule.fallback.is_some() => remover.warn(alternative, NoFallback::Second),
                Ok(closure) => {
                    rule.fallback = Some(Piece::new(closure, alternative.span));
                    rule.lines.extend(alternative.lines.iter().filter(|line| **line != Line::Blank).cloned());
                    rule.lines.extend(alternative.remark.clone().map(Line::Comment));
                    fallbacks.push(alternative.span);
                }
                Err(reason) => remover.warn(alternative, reason),
            }
        }
        rule.alternatives = kept;
        for symbol in rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.symbols) {
            remover.replace_optional(symbol);
        }
        grammar.rules.push(rule);
        grammar.rules.append(&mut remover.added);
    }
    fallbacks.dedup();
    if let Some(&first) = fallbacks.first() {
        report.warn(Warning::Fallbacks(fallbacks.len()), first);
    }
    Ok(())
}

/// The rules of which every alternative needs `!`. That includes an instance of a macro whose conditions
/// have left it no alternative.
fn dead_rules(rules: &[Rule], report: &mut Report<'_>) -> Result<FxHashSet<String>, Reported> {
    let mut dead = FxHashSet::default();
    loop {
        let mut is_dead = FxHashMap::<&str, bool>::default();
        for rule in rules {
            *is_dead.entry(&rule.name.text).or_insert(true) &=
                rule.alternatives.iter().all(|alternative| needs_error(&alternative.symbols, &dead));
            report.charge(if dead.is_empty() { 0 } else { rule.alternatives.len() }, rule.name.span)?;
        }
        let count = dead.len();
        dead.extend(is_dead.into_iter().filter(|&(_, is_dead)| is_dead).map(|(name, _)| name.to_owned()));
        if dead.len() == count {
            return Ok(dead);
        }
    }
}

/// Whether no valid input matches the sequence `symbols`, given that none matches the rules `dead`.
fn needs_error(symbols: &[Symbol], dead: &FxHashSet<String>) -> bool {
    symbols.iter().any(|symbol| match &symbol.kind {
        SymbolKind::Error => true,
        SymbolKind::Rule(name, _) => dead.contains(name),
        SymbolKind::Repeat(_, count) if count.min == 0 => false,
        _ => needs_error(symbol.children(), dead),
    })
}

/// The closure that computes from a span what `alternative` computes from an error.
fn fallback(alternative: &Alternative, has_custom_location: bool) -> Result<String, NoFallback> {
    let symbols = &alternative.symbols;
    let mut others = (0..symbols.len()).filter(|&index| !symbols[index].is_location());
    let error = match (others.next(), others.next()) {
        (Some(only), None) if matches!(symbols[only].kind, SymbolKind::Error) => only,
        _ => return Err(NoFallback::OtherSymbols),
    };
    let action = alternative.action.as_ref().ok_or(NoFallback::UsesError)?;
    if action.is_fallible {
        return Err(NoFallback::Fallible);
    } else if !alternative.cfgs.is_empty() {
        return Err(NoFallback::Conditional);
    }
    let actions::Bound { mut labels, code: mut body } = actions::bind(symbols, &action.code, &[]);
    if let Some(label) = labels[error].take() {
        let variable = label.trim_start_matches("mut ");
        body = code::without_statements_using(&body, variable);
        if code::uses_variable(&body, variable) {
            return Err(NoFallback::UsesError);
        }
    }
    let span = Namespace::with_reserved(&code::words(&action.code).collect::<Vec<_>>()).snake("span");
    let variables = labels.iter().enumerate().filter_map(|(index, label)| {
        let offset = format!("{span}.{}", if index < error { "start" } else { "end" });
        let location = if has_custom_location { format!("{}({offset})", settings::LOCATE) } else { offset };
        Some(format!("let {} = {location};", label.as_ref()?))
    });
    let variables: Vec<String> = variables.collect();
    let parameter = if variables.is_empty() { "_".to_owned() } else { span.to_string() };
    Ok(format!("|{parameter}| {}", code::prepend(&variables, &code::block(&body))))
}

struct Remover<'r, 'l> {
    dead: FxHashSet<String>,
    types: &'r Types,
    /// The rules that have been made for the current rule.
    added: Vec<Rule>,
    names: &'r mut UniqueNames,
    report: &'r mut Report<'l>,
}

impl Remover<'_, '_> {
    /// Warns that `alternative` is left out, unless the `!` that it needs is in another rule.
    fn warn(&mut self, alternative: &Alternative, reason: NoFallback) {
        if alternative
            .symbols
            .iter()
            .any(|symbol| symbol.contains(&|it| matches!(it.kind, SymbolKind::Error)))
        {
            self.report.warn(Warning::DroppedRecovery(reason), alternative.span);
        }
    }

    /// Replaces each `X?` and `X*` in `symbol` whose `X` needs `!` by a new rule that matches nothing.
    fn replace_optional(&mut self, symbol: &mut Symbol) {
        let span = symbol.span;
        if !symbol.children().iter().any(|child| needs_error(std::slice::from_ref(child), &self.dead)) {
            return symbol.children_mut().iter_mut().for_each(|child| self.replace_optional(child));
        }
        let parts = self.types.of(symbol, self.report).ok().filter(|parts| spelling(parts).is_some());
        let (SymbolKind::Repeat(..), Some(parts)) = (&symbol.kind, parts) else {
            self.report.error(Error::OnlyErrors("a part of this symbol".to_owned()), span);
            return;
        };
        self.report.warn(Warning::DroppedRecovery(NoFallback::OtherSymbols), span);
        let name = Name { text: self.names.claim("NoError"), span };
        symbol.kind = SymbolKind::Rule(name.text.clone(), Vec::new());
        let action = Action { code: "Default::default()".to_owned(), is_fallible: false, span };
        let empty = Alternative { action: Some(action), ..Alternative::new(Vec::new(), span) };
        self.added.push(Rule {
            lines: vec![Line::Blank],
            inline: Some(span),
            is_on_demand: true,
            ty: Some(Type { parts, span }),
            ..Rule::new(name, vec![empty])
        });
    }
}
