//! Replaces `<>` by variables, and gives the symbols that it stands for their labels.

use super::ast::{Binding, Symbol, SymbolKind, Terminal, selection};
use super::code;
use crate::codegen::names::Namespace;

/// An action without `<>`.
pub struct Bound {
    /// The label of each symbol of the alternative, if it has one.
    pub labels: Vec<Option<String>>,
    pub code: String,
}

/// Binds the action `code` to `symbols`. `parameters` are the names of the enclosing macro's parameters.
///
/// As in LALRPOP, `<>` is replaced wherever it stands, so it also works in a format string.
pub fn bind(symbols: &[Symbol], code: &str, parameters: &[String]) -> Bound {
    let (selected, holes) = (selection(symbols), code.matches("<>").count());
    let mut labels = vec![None; symbols.len()];
    let mut free_names = Namespace::with_reserved(&code::words(code).collect::<Vec<_>>());
    let (mut values, mut are_named) = (Vec::new(), false);
    for index in selected {
        let label = match &symbols[index].binding {
            Binding::Named { pattern, variables } => {
                are_named = true;
                values.push(match &variables[..] {
                    [only] if !pattern.starts_with('(') => only.text.clone(),
                    _ => pattern.replace("(mut ", "(").replace(" mut ", " "),
                });
                pattern.clone()
            }
            _ if holes == 0 => continue,
            _ => {
                values.push(free_names.snake(&noun(&symbols[index], parameters)).to_string());
                values[values.len() - 1].clone()
            }
        };
        labels[index] = Some(label);
    }
    // If there is a `<>` for each of several unnamed symbols, each stands for its own symbol.
    if are_named || holes != values.len() {
        return Bound { labels, code: code.replace("<>", &values.join(", ")) };
    }
    let filled = code.split("<>").zip(values.iter().map(String::as_str).chain([""]));
    Bound { labels, code: filled.flat_map(|(before, value)| [before, value]).collect() }
}

/// A word from which to name the value of `symbol`.
pub fn noun(symbol: &Symbol, parameters: &[String]) -> String {
    match &symbol.kind {
        SymbolKind::Rule(name, _) | SymbolKind::Terminal(Terminal::Named(name) | Terminal::Literal(name)) => {
            name.clone()
        }
        SymbolKind::Parameter(index) => parameters[*index].clone(),
        SymbolKind::Terminal(Terminal::Pattern(_)) => "token".to_owned(),
        SymbolKind::Group(symbols) => match selection(symbols)[..] {
            [only] => noun(&symbols[only], parameters),
            _ => "group".to_owned(),
        },
        SymbolKind::Repeat(item, count) if count.max.is_some() => noun(item, parameters),
        SymbolKind::Repeat(item, _) => noun(item, parameters) + "_list",
        SymbolKind::Start => "start".to_owned(),
        SymbolKind::End => "end".to_owned(),
        SymbolKind::Error => "error".to_owned(),
    }
}
