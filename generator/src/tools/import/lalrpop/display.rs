//! Spells pieces of the syntax tree in LALRPOP's notation: for messages, and as the keys by which equal
//! symbols are recognised and ordered.

use std::fmt;

use super::ast::{Binding, Predicate, Symbol, SymbolKind, Terminal};
use crate::tools::import::form::Count;

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Predicate::Feature(name) => write!(f, "feature = {name:?}"),
            Predicate::Not(inner) => write!(f, "not({inner})"),
            Predicate::All(all) => write!(f, "all({})", joined(all, ", ")),
            Predicate::Any(any) => write!(f, "any({})", joined(any, ", ")),
        }
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Terminal::Named(name) => f.write_str(name),
            Terminal::Literal(text) => write!(f, "{text:?}"),
            Terminal::Pattern(source) => write!(f, "r#\"{source}\"#"),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.binding {
            Binding::None => write!(f, "{}", self.kind),
            Binding::Chosen => write!(f, "<{}>", self.kind),
            Binding::Named { pattern, .. } => write!(f, "<{pattern}:{}>", self.kind),
        }
    }
}

impl fmt::Display for SymbolKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SymbolKind::Rule(name, arguments) if arguments.is_empty() => f.write_str(name),
            SymbolKind::Rule(name, arguments) => write!(f, "{name}<{}>", joined(arguments, ", ")),
            SymbolKind::Parameter(index) => write!(f, "T{index}"),
            SymbolKind::Terminal(terminal) => write!(f, "{terminal}"),
            SymbolKind::Group(symbols) => write!(f, "({})", joined(symbols, " ")),
            SymbolKind::Repeat(item, Count::OPTIONAL) => write!(f, "{item}?"),
            SymbolKind::Repeat(item, Count::ANY) => write!(f, "{item}*"),
            SymbolKind::Repeat(item, _) => write!(f, "{item}+"),
            SymbolKind::Start => f.write_str("@L"),
            SymbolKind::End => f.write_str("@R"),
            SymbolKind::Error => f.write_str("!"),
        }
    }
}

fn joined(items: &[impl fmt::Display], between: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(between)
}
