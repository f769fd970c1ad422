//! Translates POSIX yacc and GNU Bison grammars. The rules and precedences carry over, and the C code
//! does not. The steps are `lex`, `parse`, `symbols` (name resolution) and `write`.
//!
//! ```text
//! %left '+'                                  precedence { left "+"; }
//! %%                               becomes
//! e: e '+' e { add(); } | 'n';               pub e = e "+" e | "n";
//! ```

mod ast;
mod code;
mod lex;
mod parse;
mod problem;
mod symbols;
mod write;

use super::Imported;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use problem::Problem;

/// Translates `source`. The entry rule is `start`, or else what `%start` names, or else the first rule.
pub(super) fn import(source: &Source, start: Option<&str>) -> Result<Imported, Vec<Diagnostic>> {
    let report = |problems: Vec<Problem>| problems.into_iter().map(Problem::diagnostic).collect::<Vec<_>>();
    let lexed = lex::lex(&source.text).map_err(|problem| report(vec![problem]))?;
    let mut file = parse::parse(&source.text, lexed).map_err(report)?;
    let symbols = symbols::resolve(&mut file, start).map_err(report)?;
    let mut imported = write::write(source, &file, &symbols);
    imported.diagnostics = report(file.warnings);
    imported.diagnostics.extend(problem::list_dropped(&file.dropped));
    Ok(imported)
}
