//! ABNF (RFC 5234, with the case-sensitive strings of RFC 7405) into a scannerless grammar.
//!
//! Each rule stays a rule, with `_` for `-` in its name. Values are Unicode scalar values, and are
//! written so that they become bytes when `#![bytes]` is added.

mod ast;
mod lex;
mod parse;
mod problem;
mod rules;
mod tidy;
mod write;

use self::rules::Rules;
use super::Imported;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;

/// Translates `source`. The entry rule is `start`, in any letter case, or else the first.
pub fn import(source: &Source, start: Option<&str>, limits: &Limits) -> Result<Imported, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let tokens = lex::lex(&source.text, limits, &mut errors);
    let (definitions, epilogue) = parse::parse(&tokens, limits, &mut errors);
    let rules = Rules::new(definitions, start, &mut errors);
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        return Err(errors);
    }
    Ok(write::grammar(&rules, &epilogue))
}
