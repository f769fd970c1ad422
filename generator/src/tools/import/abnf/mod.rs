//! Translates ABNF (RFC 5234, with the case-sensitive strings of RFC 7405) into a scannerless grammar.
//!
//! ```text
//! list = item *("," item)                pub list = item ++ ",";
//! item = %x30-39 / "x"        becomes    item = r"[0-9Xx]";
//! ```
//!
//! The steps are `lex`, `parse`, `rules` (name resolution) and `write`, which calls `simplify`.
//!
//! Each rule stays a rule, with `_` for `-` in its name. ABNF leaves open whether a numeric value is a
//! character or a byte. Here it is a Unicode scalar value, written in a form that means the byte if the
//! user adds `#![bytes]`.

mod ast;
mod lex;
mod parse;
mod problem;
mod rules;
mod simplify;
mod write;

use self::rules::Rules;
use super::Imported;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;

/// Translates `source`. The entry rule is `start`, in any letter case, or else the file's first rule.
pub fn import(source: &Source, start: Option<&str>, limits: &Limits) -> Result<Imported, Vec<Diagnostic>> {
    // Each step goes on after an error, so that one run reports them all.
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
