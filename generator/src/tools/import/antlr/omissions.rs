//! Reports the code and the options that the translation leaves out.
//!
//! Most of them do not affect what is accepted, and get one warning together. A predicate does, and a
//! `superClass` can, so each is an error unless the caller agrees to drop it.

use super::assemble::Grammar;
use super::ast::{Code, CodeKind, OptionValue};
use super::problem::{Problem, Problems};
use crate::base::options::Options;
use crate::base::source::Sources;

/// The options that the translation follows.
const FOLLOWED_OPTIONS: [&str; 2] = ["caseInsensitive", "tokenVocab"];

/// The methods and fields with which code changes what the lexer produces, in lower case and without `_`,
/// so that one entry serves every target language.
const LEXER_CONTROLS: [&str; 12] = [
    "channel",
    "emit",
    "mode",
    "more",
    "nexttoken",
    "popmode",
    "pushmode",
    "seek",
    "setchannel",
    "setmode",
    "settype",
    "skip",
];

/// Describes each kind of thing that is left out, and reports the problems with them.
pub fn list(grammar: &Grammar, sources: &Sources, options: &Options, problems: &mut Problems) -> Vec<String> {
    let rules = grammar.parser_rules().chain(grammar.lexer_rules());
    let outer_code = grammar.files().flat_map(|file| &file.code);
    let code: Vec<&Code> = outer_code.clone().chain(rules.flat_map(|rule| &rule.code)).collect();
    let mut settings: Vec<&OptionValue> = grammar.files().flat_map(|file| &file.options).collect();
    settings.retain(|option| !FOLLOWED_OPTIONS.contains(&&option.name.text[..]));

    if !options.drop_predicates {
        for predicate in code.iter().filter(|code| code.kind == CodeKind::Predicate) {
            problems.report(Problem::Predicate, predicate.span);
        }
        for option in settings.iter().filter(|option| option.name.text == "superClass") {
            problems.report(Problem::SuperClass, option.name.span.to(option.value.span));
        }
    }
    let lexer_code = outer_code.chain(grammar.lexer_rules().flat_map(|rule| &rule.code));
    for &Code { span, .. } in lexer_code.filter(|code| code.kind != CodeKind::Predicate) {
        if let Some(control) = lexer_control(&sources[span.source].text[span.range()]) {
            problems.report(Problem::ControlsLexer(control.to_owned()), span);
        }
    }

    let kinds = [
        (CodeKind::Predicate, "predicate", "predicates"),
        (CodeKind::Action, "action", "actions"),
        (CodeKind::NamedAction, "named action", "named actions"),
        (CodeKind::Values, "list of arguments, results or locals", "lists of arguments, results or locals"),
        (CodeKind::Handler, "exception handler", "exception handlers"),
    ];
    let counted = kinds.into_iter().filter_map(|(kind, one, many)| {
        let count = code.iter().filter(|code| code.kind == kind).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    });
    let mut omissions: Vec<String> =
        counted.chain(settings.iter().map(|option| format!("the option {}", option.name.text))).collect();
    omissions.dedup();
    let spans = code.iter().map(|code| code.span).chain(settings.iter().map(|option| option.name.span));
    if let Some(first) = spans.min() {
        problems.report(Problem::Dropped(omissions.clone()), first);
    }
    omissions
}

/// The first name in `code` that is called or assigned, and by which a lexer can be controlled.
fn lexer_control(code: &str) -> Option<&str> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    code.split_inclusive(['(', '=']).find_map(|piece| {
        let name = piece.strip_suffix(['(', '='])?.trim_end().rsplit(|c| !is_in_name(c)).next()?;
        let key = name.replace('_', "").to_ascii_lowercase();
        // A call of `type(..)` only reads the type.
        (LEXER_CONTROLS.contains(&&key[..]) || key == "type" && piece.ends_with('=')).then_some(name)
    })
}
