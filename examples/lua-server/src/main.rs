//! A language server for Lua. Give an editor this program as the server's command.
//!
//! The grammar brings syntax errors, completion, highlighting, the outline and navigation. This file adds
//! two checks: one on the resolved names, and one on the typed tree.

use std::process::ExitCode;

use keller_example_lua::lua::{self, nodes::Statement};
use keller_lsp::{Diagnostic, GrammarError, Language, LanguageServer, Symbol};
use keller_runtime::tree::Event;
use keller_runtime::{Document, Node};

fn main() -> Result<ExitCode, GrammarError> {
    let language = Language::new(include_str!("../../lua/src/lua.keller"), lua::parse_document)?;
    Ok(LanguageServer::new("lua", language).check(names).check(breaks).run())
}

/// Finds local names that nothing uses, and a `goto` with no label.
fn names(_: &Document, symbols: &[Symbol]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for symbol @ Symbol { name, definitions, uses, .. } in symbols {
        if symbol.namespace.as_deref() == Some("labels") && definitions.is_empty() {
            let message = format!("no label `{name}` is visible here");
            diagnostics.extend(uses.iter().map(|span| Diagnostic::error(span.clone(), &message)));
        } else if uses.is_empty() && !symbol.is_global && !symbol.is_implied && !name.starts_with('_') {
            diagnostics.push(Diagnostic::warning(definitions[0].clone(), format!("`{name}` is never used")));
        }
    }
    diagnostics
}

/// Finds each `break` that is in no loop of its own function.
fn breaks(document: &Document, _: &[Symbol]) -> Vec<Diagnostic> {
    let tree = document.tree();
    // The loops and functions around the current node, each with whether it is a loop.
    let (mut around, mut diagnostics) = (Vec::<(Node, bool)>::new(), Vec::new());
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) => match node.cast() {
                Some(
                    Statement::While(_)
                    | Statement::Repeat(_)
                    | Statement::NumericFor(_)
                    | Statement::GenericFor(_),
                ) => {
                    around.push((node, true));
                }
                Some(Statement::Break(_)) if around.last().is_none_or(|&(_, is_loop)| !is_loop) => {
                    diagnostics.push(Diagnostic::error(node.span(), "this `break` is not inside a loop"));
                }
                _ if node.kind() == lua::nodes::rule::FUNCTION_BODY => around.push((node, false)),
                _ => {}
            },
            Event::Leave(node) => {
                around.pop_if(|(outer, _)| *outer == node);
            }
        }
    }
    diagnostics
}
