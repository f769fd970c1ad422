//! The words of a report.

use super::atlas::Atlas;
use super::cause::Cause;
use super::choice::Choice;
use super::derivation::Example;
use super::remedy::{self, Trials};
use super::tree::Readings;
use super::{Evidence, Finding, picture};
use crate::analysis::conflict::problem::token_name;
use crate::base::diagnostic::{Diagnostic, Lint, Severity};
use crate::base::sort::Sort;
use crate::front::grammar::END;
use crate::theory::cfg::{RuleId, TerminalId};

/// How many names a list in a message has before "and 3 more".
const LONGEST_LIST: usize = 6;

pub(super) fn write(atlas: &Atlas, finding: &Finding, trials: &mut Trials, severity: Severity) -> Diagnostic {
    let (lookahead, options) = (finding.lookahead, &finding.choices);
    let next = token_name(atlas.grammar, lookahead);
    let mut report = match &finding.evidence {
        Evidence::Ambiguous(example, readings) => ambiguous(atlas, example, readings, severity),
        Evidence::Undecided(example) => undecided(atlas, Some(example), options, &next, severity),
        Evidence::None => undecided(atlas, None, options, &next, severity),
    };

    let [first, second] = options;
    report = match finding.evidence {
        Evidence::Ambiguous(..) => report
            .label(first.span, format!("in the first tree, {}", first.label))
            .label(second.span, format!("in the second, {}", second.label)),
        _ => report
            .label(first.span, format!("either {}", first.label))
            .label(second.span, format!("or {}", second.label)),
    };
    let others = finding.cause.terminals().into_iter().filter(|&terminal| terminal != lookahead);
    let others: Vec<String> = others.map(|terminal| token_name(atlas.grammar, terminal)).collect();
    if !others.is_empty() {
        report = report.note(format!("the same choice comes up before {}", list(&others)));
    }
    report.helps = remedy::suggest(atlas, finding, trials);
    report
}

/// One report for all the causes that get none of their own.
pub(super) fn summarise(atlas: &Atlas, causes: &[Cause], severity: Severity) -> Option<Diagnostic> {
    let choice = |cause: &Cause| Choice::new(atlas, &cause.clashes[0].items[..1], END);
    let first = choice(causes.first()?);
    let mut rules: Vec<RuleId> = causes.iter().map(|cause| atlas.left(cause.clashes[0].items[0])).collect();
    rules.order_ids();
    rules.dedup();
    let names: Vec<String> =
        rules.into_iter().filter(|&r| atlas.is_named(r)).map(|r| name(atlas, r)).collect();
    let count = causes.iter().map(|cause| cause.conflicts.len()).sum();
    let message = match count {
        1 => "one more conflict is not shown".to_owned(),
        _ => format!("{count} more conflicts are not shown"),
    };
    let mut report = new(message, severity).label(first.span, "the next is here");
    if !names.is_empty() {
        report = report.note(format!("among the rules involved: {}", list(&names)));
    }
    Some(report.help("mend those above to see the rest, or keep them all with `#![engine(pda)]`"))
}

fn ambiguous(atlas: &Atlas, example: &Example, readings: &Readings, severity: Severity) -> Diagnostic {
    let (grammar, terminals) = (atlas.grammar, example.derivations[0].sentence());
    let quote = |terminals: &[TerminalId], nothing: &str| match terminals {
        [] => nothing.to_owned(),
        _ => format!("`{}`", picture::sentence(grammar, terminals)),
    };
    let whole = quote(&terminals, "the empty input");
    let rule =
        readings.alternative(readings.roots[0]).map_or(example.entry, |id| grammar.alternatives[id].rule);
    let part = match readings.range.len() == terminals.len() {
        true => "the two trees are".to_owned(),
        false => format!(
            "they differ in how they read {}",
            quote(&terminals[readings.range.clone()], "an empty part")
        ),
    };
    let trees = indent(&picture::trees(grammar, readings, &terminals));
    let entry =
        if grammar.entries.len() > 1 { format!(" as {}", name(atlas, example.entry)) } else { String::new() };
    new(format!("{} is ambiguous: {whole} has two trees{entry}", name(atlas, rule)), severity)
        .note(format!("{part}:\n{trees}"))
}

fn undecided(
    atlas: &Atlas,
    example: Option<&Example>,
    [first, second]: &[Choice; 2],
    next: &str,
    severity: Severity,
) -> Diagnostic {
    let message =
        format!("seeing {next} next, the parser cannot tell whether to {} or {}", first.verb, second.verb);
    let mut report = new(message, severity);
    if let Some(example) = example {
        let [ours, theirs] = example.derivations.each_ref().map(|derivation| derivation.sentence());
        let show = |terminals| picture::sentence(atlas.grammar, terminals);
        let rest = |terminals: &[TerminalId]| match &terminals[example.prefix_length..] {
            [] => "(the end of the input)".to_owned(),
            rest => picture::sentence(atlas.grammar, rest),
        };
        let opening = match &ours[..example.prefix_length] {
            [] => "the input can begin in two ways".to_owned(),
            prefix => format!("after `{}`, the input can go on in two ways", show(prefix)),
        };
        let rests = [rest(&ours), rest(&theirs)];
        let width = rests.iter().map(|rest| rest.chars().count()).max().unwrap_or(0);
        let ways = format!(
            "{:width$}    (it must {})\n{:width$}    (it must {})",
            rests[0], first.verb, rests[1], second.verb
        );
        report = report.note(format!("{opening}:\n{}", indent(&ways)));
    }
    report.note(
        "no input with two trees was found, so more lookahead may be all that is needed;\n\
         the deterministic parser looks only one token ahead",
    )
}

fn new(message: String, severity: Severity) -> Diagnostic {
    match severity {
        Severity::Error => Diagnostic::error(message),
        Severity::Warning => Diagnostic::warning(Lint::Conflict, message),
    }
}

pub(super) fn name(atlas: &Atlas, rule: RuleId) -> String {
    format!("`{}`", atlas.grammar.rules[rule].spelling)
}

/// "a, b and c"
pub(super) fn list(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > LONGEST_LIST + 1 => {
            format!("{} and {} more", names[..LONGEST_LIST].join(", "), names.len() - LONGEST_LIST)
        }
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

pub(super) fn indent(text: &str) -> String {
    text.lines().map(|line| format!("  {line}").trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}
