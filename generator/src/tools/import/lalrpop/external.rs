//! Translates the tokens of an `extern` block.
//!
//! To LALRPOP, the value of a terminal that captures nothing is the whole token. Keller keeps no value for
//! such a token, which is faster, so the translation binds the token only where a rule takes its value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Conversion, ExternBlock, Grammar, Rule, Symbol, SymbolKind, Terminal, selection};
use super::code;
use super::lexer::{TerminalUse, stem, terminal_uses};
use super::problem::{Error, Report, Reported, Warning};
use super::translate::{Tokens, cfg_attribute, taken_symbols};
use crate::tools::import::form::{Attribute, Item, ItemKind, Piece, UniqueNames};

/// Declares the tokens of `block`. `terminals` includes those of the alternatives that have been left out.
pub fn tokens(
    grammar: &Grammar,
    block: &ExternBlock,
    terminals: &[TerminalUse],
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<Tokens, Reported> {
    let mut tokens = Tokens { block: Some(block.span), ..Tokens::default() };
    let mut latest = FxHashMap::default();
    for Conversion { terminal, cfgs, span, .. } in &block.conversions {
        if let Some(earlier) = latest.insert((terminal, cfgs), *span) {
            report.warn(Warning::ReplacedPattern { later: *span }, earlier);
        }
        if matches!(terminal, Terminal::Pattern(_)) {
            tokens.names.entry(terminal.clone()).or_insert_with(|| names.claim(&stem(terminal)));
        }
    }
    let declared: FxHashSet<_> = latest.keys().map(|&(terminal, _)| terminal).collect();
    for used in terminals.iter().filter(|it| !declared.contains(&it.terminal)) {
        report.error(Error::Undeclared { terminal: used.terminal.to_string(), block: "extern" }, used.span);
    }
    let token_type = block.token_type.clone().expect("the block declares tokens");
    let used: FxHashSet<_> = terminal_uses(grammar).into_iter().map(|it| it.terminal).collect();
    let taken = taken_terminals(&grammar.rules, report)?;
    let mut lines = Vec::new();
    for conversion in block.conversions.iter().filter(|it| latest[&(&it.terminal, &it.cfgs)] == it.span) {
        let (terminal, span) = (&conversion.terminal, conversion.pattern_span);
        let (ty, pattern) = match conversion.captures.len() {
            0 if taken.contains(terminal) => {
                (Some(token_type.text.clone()), format!("token @ {}", conversion.pieces[0]))
            }
            0 => (None, conversion.pieces[0].clone()),
            _ => (Some(conversion.captured_type()), with_variables(&conversion.pieces)),
        };
        tokens.with_values.extend(ty.is_some().then(|| terminal.clone()));
        let allow = (!used.contains(terminal)).then(|| Attribute::with_words("allow", &["unused_token"]));
        let (ty, pattern) = (ty.map(|ty| Piece::new(ty, span)), Some(Piece::new(pattern, span)));
        lines.push(Item {
            lines: conversion.lines.clone(),
            attributes: cfg_attribute(&conversion.cfgs).into_iter().chain(allow).collect(),
            kind: ItemKind::External { token: tokens.expr(terminal, conversion.span), ty, pattern },
        });
    }
    let head = Piece::new(format!("extern tokens {}", token_type.text), token_type.origin);
    tokens
        .items
        .push(Item { lines: block.lines.clone(), ..Item::new(ItemKind::Block { head, items: lines }) });
    Ok(tokens)
}

/// The pattern that has a variable between each two of `pieces`.
fn with_variables(pieces: &[String]) -> String {
    // rustc warns of `value: value` in a pattern.
    let is_plain = pieces.len() == 2 && code::words(&pieces[0]).last() != Some("value");
    let variable = |number: usize| if is_plain { "value".to_owned() } else { format!("value_{number}") };
    let rest = pieces.iter().enumerate().skip(1).map(|(number, piece)| variable(number) + piece);
    pieces[0].clone() + &rest.collect::<String>()
}

/// The terminals whose values may reach an action or a rule's value.
fn taken_terminals<'r>(
    rules: &'r [Rule],
    report: &mut Report<'_>,
) -> Result<FxHashSet<&'r Terminal>, Reported> {
    // A template takes the value of a parameter itself, or hands it to another template that does.
    let (mut parameters, mut terminals) = (FxHashSet::default(), FxHashSet::default());
    loop {
        let count = parameters.len();
        for rule in rules.iter().rev() {
            let mut found = Vec::new();
            for_each_taken(rule, &|template, index| parameters.contains(&(template, index)), &mut |symbol| {
                match &symbol.kind {
                    SymbolKind::Parameter(index) => found.push((&rule.name.text[..], *index)),
                    SymbolKind::Terminal(terminal) => drop(terminals.insert(terminal)),
                    _ => {}
                }
            });
            report.charge(if count == 0 { 0 } else { rule.alternatives.len() }, rule.name.span)?;
            parameters.extend(found);
        }
        if parameters.len() == count {
            return Ok(terminals);
        }
    }
}

/// Calls `visit` on each symbol of `rule` whose value is taken. `takes` tells whether a template takes the
/// value of its argument with some index.
fn for_each_taken<'r>(
    rule: &'r Rule,
    takes: &dyn Fn(&'r str, usize) -> bool,
    visit: &mut dyn FnMut(&'r Symbol),
) {
    let mut pending: Vec<(&Symbol, bool)> = Vec::new();
    let push_sequence = |pending: &mut Vec<_>, symbols: &'r [Symbol], taken: Vec<usize>| {
        pending.extend(
            symbols.iter().enumerate().map(|(index, symbol)| (symbol, taken.binary_search(&index).is_ok())),
        );
    };
    rule.walk_type(visit);
    for alternative in &rule.alternatives {
        push_sequence(&mut pending, &alternative.symbols, taken_symbols(rule, alternative));
    }
    while let Some((symbol, is_taken)) = pending.pop() {
        match &symbol.kind {
            SymbolKind::Rule(name, arguments) => {
                pending.extend(arguments.iter().zip(0..).map(|(it, index)| (it, takes(name, index))))
            }
            SymbolKind::Group(symbols) => {
                push_sequence(&mut pending, symbols, if is_taken { selection(symbols) } else { Vec::new() })
            }
            SymbolKind::Repeat(item, _) => pending.push((item, is_taken)),
            _ if is_taken => visit(symbol),
            _ => {}
        }
    }
}
