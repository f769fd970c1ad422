//! Translates ABNF (RFC 5234, with the case-sensitive strings of RFC 7405) into a scannerless grammar.
//!
//! ```text
//! list = item *("," item)                pub list = item ++ ",";
//! item = %x30-39 / "x"        becomes    item = r"[0-9Xx]";
//! ```
//!
//! The steps are `pages`, `lex`, `parse`, `rules` (name resolution) and `translate`, which calls `simplify`.
//!
//! Each rule stays a rule, with `_` for `-` in its name. ABNF leaves open whether a numeric value is a
//! character or a byte. Here it is a Unicode scalar value, written in a form that means the byte under
//! `#![bytes]`.

mod ast;
mod lex;
mod list;
mod octets;
mod pages;
mod parse;
mod problem;
mod rules;
mod simplify;
mod translate;

use self::rules::Rules;
use super::{Imported, form};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::options::Options;
use crate::base::source::Source;

/// Translates `source`. The entry rule is the one that `options` names, in any letter case, or else the
/// file's first rule.
pub fn import(source: &Source, options: &Options, limits: &Limits) -> Result<Imported, Vec<Diagnostic>> {
    // Each step goes on after an error, so that one run reports them all.
    let mut errors = Vec::new();
    let tokens = lex::lex(&source.text, limits, &mut errors);
    let (definitions, epilogue) = parse::parse(&tokens, limits, &mut errors);
    let has_lists = tokens.iter().any(|token| matches!(token.kind, lex::TokenKind::ListCount(_)));
    let rules = Rules::new(definitions, has_lists, options, &mut errors);
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        return Err(errors);
    }
    let mut imported = form::write(&translate::grammar(&rules, &epilogue, options));
    imported.diagnostics.extend(options.bytes.is_none().then(|| octets::warning(&rules)).flatten());
    imported.diagnostics.extend(problem::list_omitted(&rules));
    Ok(imported)
}
