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
use super::types::Types;
use super::{actions, code, settings};
use crate::codegen::names::Namespace;
use crate::tools::import::form::{Line, Piece, UniqueNames};

pub fn replace(
    grammar: &mut Grammar,
    types: &Types,
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<(), Reported> {
    let dead =
        rules_whose_alternatives_all(&grammar.rules, &|it, dead| needs_error(&it.symbols, dead), report)?;
    let has_custom_location = grammar.custom_location().is_some();
    let mut error_rules = FxHashMap::default();
    for rule in &grammar.rules {
        if let [only] = &rule.alternatives[..]
            && only_symbol(only).is_some_and(|index| matches!(only.symbols[index].kind, SymbolKind::Error))
        {
            error_rules.insert(rule.name.text.clone(), only.clone());
        }
    }
    let mut remover = Remover {
        dead,
        erroneous: error_rules.keys().cloned().collect(),
        types,
        added: Vec::new(),
        names,
        report,
    };
    let mut fallbacks = Vec::new();
    for mut rule in std::mem::take(&mut grammar.rules) {
        let (removed, kept): (Vec<_>, Vec<_>) = std::mem::take(&mut rule.alternatives)
            .into_iter()
            .partition(|it| needs_error(&it.symbols, &remover.dead));
        if kept.is_empty() {
            if rule.is_public {
                remover.report.error(Error::OnlyErrors(rule.name.text.clone()), rule.name.span);
            }
            if !error_rules.contains_key(&rule.name.text) {
                removed.iter().for_each(|alternative| remover.warn(alternative, NoFallback::OtherSymbols));
            }
            continue;
        }
        for alternative in &removed {
            match fallback(alternative, &error_rules, has_custom_location) {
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
            remover.replace_optional(symbol)?;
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

/// A superset of the rules that will match no valid input once the macros are expanded.
pub fn doubtful_rules(rules: &[Rule], report: &mut Report<'_>) -> Result<FxHashSet<String>, Reported> {
    let is_doubtful = |alternative: &Alternative, doubtful: &FxHashSet<String>| {
        alternative.condition.is_some()
            || alternative.symbols.iter().any(|symbol| mentions_error(symbol, doubtful))
    };
    rules_whose_alternatives_all(rules, &is_doubtful, report)
}

/// Whether `symbol` has a `!` or one of the rules `dead` in it.
pub fn mentions_error(symbol: &Symbol, dead: &FxHashSet<String>) -> bool {
    symbol.contains(&|inner| match &inner.kind {
        SymbolKind::Rule(name, _) => dead.contains(name),
        kind => matches!(kind, SymbolKind::Error),
    })
}

/// The least set of rules in which every alternative passes `test`, which is given the set so far. It includes
/// an instance of a macro whose conditions have left it no alternative.
fn rules_whose_alternatives_all(
    rules: &[Rule],
    test: &dyn Fn(&Alternative, &FxHashSet<String>) -> bool,
    report: &mut Report<'_>,
) -> Result<FxHashSet<String>, Reported> {
    let mut found = FxHashSet::default();
    loop {
        let mut passes = FxHashMap::<&str, bool>::default();
        for rule in rules {
            *passes.entry(&rule.name.text).or_insert(true) &=
                rule.alternatives.iter().all(|it| test(it, &found));
            report.charge(if found.is_empty() { 0 } else { rule.alternatives.len() }, rule.name.span)?;
        }
        let count = found.len();
        found.extend(passes.into_iter().filter(|&(_, passes)| passes).map(|(name, _)| name.to_owned()));
        if found.len() == count {
            return Ok(found);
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

/// The index of the only symbol of `alternative` that is no location.
fn only_symbol(alternative: &Alternative) -> Option<usize> {
    let mut others =
        (0..alternative.symbols.len()).filter(|&index| !alternative.symbols[index].is_location());
    others.next().filter(|_| others.next().is_none())
}

/// The closure that computes from a span what `alternative` computes from an error. `error_rules` has the
/// alternative of each rule that is nothing but `!`, and can stand in its place.
fn fallback(
    alternative: &Alternative,
    error_rules: &FxHashMap<String, Alternative>,
    has_custom_location: bool,
) -> Result<String, NoFallback> {
    let (symbols, error) = (&alternative.symbols, only_symbol(alternative).ok_or(NoFallback::OtherSymbols)?);
    let inner = match &symbols[error].kind {
        SymbolKind::Error => None,
        SymbolKind::Rule(name, _) => Some(error_rules.get(name).ok_or(NoFallback::OtherSymbols)?),
        _ => return Err(NoFallback::OtherSymbols),
    };
    let action = match (&alternative.action, inner) {
        _ if !alternative.cfgs.is_empty() => return Err(NoFallback::Conditional),
        (Some(action), _) if action.is_fallible => return Err(NoFallback::Fallible),
        (Some(action), _) => action,
        (None, Some(inner)) if symbols.len() == 1 => {
            return fallback(inner, error_rules, has_custom_location);
        }
        (None, _) => return Err(NoFallback::UsesError),
    };
    let actions::Bound { mut labels, code: mut body } = actions::bind(symbols, &action.code, &[]);
    if let Some(label) = labels[error].take() {
        for variable in code::words(&label).filter(|&word| word != "mut") {
            body = code::without_statements_using(&body, variable);
            if code::uses_variable(&body, variable) {
                return Err(NoFallback::UsesError);
            }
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
    /// The rules that match no valid input.
    dead: FxHashSet<String>,
    /// The rules that are nothing but `!`.
    erroneous: FxHashSet<String>,
    types: &'r Types,
    /// The rules that have been made for the current rule.
    added: Vec<Rule>,
    names: &'r mut UniqueNames,
    report: &'r mut Report<'l>,
}

impl Remover<'_, '_> {
    /// Warns that `alternative` is left out, unless only the conditions of a macro keep it from matching.
    fn warn(&mut self, alternative: &Alternative, reason: NoFallback) {
        if alternative.symbols.iter().any(|symbol| mentions_error(symbol, &self.erroneous)) {
            self.report.warn(Warning::DroppedRecovery(reason), alternative.span);
        }
    }

    /// Replaces each `X?` and `X*` in `symbol` whose `X` needs `!` by a new rule that matches nothing.
    fn replace_optional(&mut self, symbol: &mut Symbol) -> Result<(), Reported> {
        let span = symbol.span;
        if !matches!(symbol.kind, SymbolKind::Repeat(..)) || !needs_error(symbol.children(), &self.dead) {
            return symbol.children_mut().iter_mut().try_for_each(|child| self.replace_optional(child));
        }
        // Every rule has its type by now, so only a limit can fail this.
        let parts = self.types.of(symbol, self.report).map_err(|_| Reported)?;
        if mentions_error(symbol, &self.erroneous) {
            self.report.warn(Warning::DroppedRecovery(NoFallback::OtherSymbols), span);
        }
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
        Ok(())
    }
}
