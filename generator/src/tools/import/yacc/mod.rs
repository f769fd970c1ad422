//! Translates grammars for POSIX yacc, GNU Bison and grmtools. The rules and precedences carry over, and
//! the code does not. The steps are `lex`, `parse`, `symbols` (name resolution) and `translate`.
//!
//! ```text
//! %left '+'                                  precedence { left "+"; }
//! %%                               becomes
//! e: e '+' e { add(); } | 'n';               pub e = e "+" e | "n";
//! ```

mod alias;
mod ast;
mod code;
mod grmtools;
mod lex;
mod parse;
mod problem;
mod rust_code;
mod symbols;
mod translate;

use super::{Imported, form};
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Options;
use crate::base::source::Source;
use ast::{Dialect, File};
use problem::Problem;

/// Translates `source`. The entry rule is what `options` names, or else what `%start` names, or else the
/// first rule.
pub(super) fn import(source: &Source, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    let report = |problems: Vec<Problem>| problems.into_iter().map(Problem::diagnostic).collect::<Vec<_>>();
    // In a file whose lines end in CR alone, a `//` comment would swallow the rest. Offsets stay as they are.
    let with_line_feeds = (!source.text.contains('\n')).then(|| source.text.replace('\r', "\n"));
    let mut file = read(with_line_feeds.as_ref().unwrap_or(&source.text)).map_err(report)?;
    let symbols = symbols::resolve(&mut file, options.start.as_deref()).map_err(report)?;
    let mut imported = form::write(&translate::translate(source, &file, &symbols, options));
    imported.diagnostics = report(file.warnings);
    imported.diagnostics.extend(problem::list_dropped(&file.dropped));
    Ok(imported)
}

/// Parses `text` in the dialect that it is written in. Bison comes first: every mark of grmtools is a
/// syntax error to Bison, whereas C code that is scanned as Rust can seem to hold such a mark.
fn read(text: &str) -> Result<File<'_>, Vec<Problem>> {
    let parse_as = |dialect| parse::parse(text, lex::lex(text, dialect).map_err(|it| vec![it])?, dialect);
    match parse_as(Dialect::Bison) {
        Err(_) if lex::has_mark_of_grmtools(text) => {
            let mut file = parse_as(Dialect::Grmtools)?;
            grmtools::unify_tokens(&mut file, text);
            Ok(file)
        }
        bison => bison,
    }
}
