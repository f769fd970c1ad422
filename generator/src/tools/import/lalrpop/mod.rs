//! Translates LALRPOP grammars, with their Rust types and actions, so that the result builds in the same
//! crate.
//!
//! ```text
//! pub Sum: i32 = {                               pub Sum: i32 =
//!     <Sum> "+" <Num> => add(<>),     becomes          sum:Sum "+" num:Num => { add(sum, num) }
//!     Num,                                           | Num;
//! };
//! ```
//!
//! [`translated`] lists the steps. Each rewrites away something that Keller says differently, so the last
//! one finds only rules that it can spell one for one.

mod actions;
mod ast;
mod check;
mod code;
mod display;
mod external;
mod gaps;
mod lex;
mod lexer;
mod macros;
mod on_demand;
mod parse;
mod patterns;
mod precedence;
mod problem;
mod recovery;
mod settings;
mod translate;
mod types;

use super::{Imported, form};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::options::Options;
use crate::base::source::{Source, SourceId};
use crate::front::syntax::{self, ActiveLimits, Input};
use problem::{Report, Reported};

/// Translates `source`. The entry rule is the one that `options` names, or else each `pub` rule is one.
pub(super) fn import(
    source: &Source,
    options: &Options,
    limits: &Limits,
) -> Result<Imported, Vec<Diagnostic>> {
    let mut report = Report::new(limits);
    let imported = translated(source, options, &mut report).ok();
    let Report { mut errors, mut warnings, .. } = report;
    // Reading the translation checks the author's Rust, which has so far only been copied.
    if let Some(imported) = &imported {
        let (input, mut faults) =
            (Input { source: SourceId(0), text: &imported.text, tokens: None }, Vec::new());
        syntax::read(
            input,
            &mut ActiveLimits { caller: limits.clone(), ..ActiveLimits::default() },
            &mut faults,
        );
        errors.extend(imported.relocated(faults));
    }
    for diagnostics in [&mut errors, &mut warnings] {
        diagnostics.sort_by_key(Diagnostic::span);
        diagnostics.dedup();
    }
    let mut imported = imported.filter(|_| errors.is_empty()).ok_or(errors)?;
    imported.diagnostics = warnings;
    Ok(imported)
}

fn translated(source: &Source, options: &Options, report: &mut Report<'_>) -> Result<Imported, Reported> {
    // In a file whose lines end in CR alone, a `//` comment would swallow the rest. Offsets stay as they are.
    let with_line_feeds = (!source.text.contains('\n')).then(|| source.text.replace('\r', "\n"));
    let mut grammar = parse::parse(with_line_feeds.as_ref().unwrap_or(&source.text), report)?;
    let mut names = check::resolve(&mut grammar, options.start.as_deref(), report);
    precedence::expand(&mut grammar, &mut names, report);
    report.status()?;
    macros::expand(&mut grammar, &mut names, report)?;
    on_demand::remove_unused(&mut grammar, report)?;
    let types = types::infer(&mut grammar, &options.features, report);
    // A terminal stays a token, and so a reserved word, even if only an alternative with `!` has it.
    let terminals = lexer::terminal_uses(&grammar);
    if let Ok(types) = &types {
        recovery::replace(&mut grammar, types, &mut names, report)?;
    }
    on_demand::remove_unused(&mut grammar, report)?;
    on_demand::inherit_cfgs(&mut grammar, report)?;
    let tokens = match grammar.external_lexer() {
        Some(block) => external::tokens(&grammar, block, &terminals, &mut names, report)?,
        None => lexer::tokens(&grammar, &terminals, &mut names, report)?,
    };
    report.status()?;
    let settings = settings::settings(source, &grammar, options, report);
    Ok(form::write(&[settings, translate::items(&grammar, tokens, &mut names, report)?].concat()))
}
