//! Renames a symbol, unless that would change what the document means.

use std::ops::Range;

use keller_runtime::Document;

use super::Language;
use super::scopes::{Names, Symbol};
use crate::protocol::Failure;

/// Fails if `symbol` can have no other name.
pub fn check_renamable(symbol: &Symbol) -> Result<(), Failure> {
    match symbol {
        Symbol { is_implied: true, name, .. } => {
            Err(Failure::refused(format_args!("the language itself defines `{name}`")))
        }
        Symbol { definitions, name, .. } if definitions.is_empty() => {
            Err(Failure::refused(format_args!("`{name}` is not defined in this file")))
        }
        _ => Ok(()),
    }
}

/// The spans at which to write `new_name`.
///
/// The renamed text is parsed and resolved. That finds every way to go wrong, with no rule for each: a
/// keyword, text that is no name, a use that another definition captures, and a capture of other uses.
pub fn rename(
    language: &Language,
    document: &Document,
    names: &Names,
    symbol: &Symbol,
    new_name: &str,
) -> Result<Vec<Range<usize>>, Failure> {
    check_renamable(symbol)?;
    let mut spans = [&symbol.definitions[..], &symbol.uses].concat();
    spans.sort_by_key(|span| span.start);
    let (mut text, mut copied, mut new_spans) = (String::new(), 0, Vec::new());
    for span in &spans {
        text.push_str(&document.text()[copied..span.start]);
        new_spans.push(text.len()..text.len() + new_name.len());
        text.push_str(new_name);
        copied = span.end;
    }
    text.push_str(&document.text()[copied..]);

    let renamed = (language.parse)(text);
    let new_names = language.annotations.apply(&renamed).names;
    let is_name =
        |span: &Range<usize>| new_names.symbol_at(span.start).is_some_and(|(_, name)| name == *span);
    if renamed.errors().len() > document.errors().len() || !new_spans.iter().all(is_name) {
        return Err(Failure::refused(format_args!("`{new_name}` cannot be a name here")));
    }
    // Symbols are numbered in the order of the text, so equal numbers mean equal bindings.
    if new_names.symbol_indices != names.symbol_indices {
        return Err(Failure::refused(format_args!(
            "the name `{new_name}` would clash with another `{new_name}`"
        )));
    }
    Ok(spans)
}
