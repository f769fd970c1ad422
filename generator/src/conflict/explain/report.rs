//! The words of a report.

use super::atlas::Atlas;
use super::cause::Cause;
use super::derivation::Example;
use super::remedy::{self, Trials};
use super::tree::Readings;
use super::{Evidence, Finding, picture};
use crate::cfg::{RuleId, Symbol, TerminalId};
use crate::conflict::problem::token_name;
use crate::diagnostic::{Diagnostic, Lint, Severity};
use crate::grammar::{END, Origin};
use crate::lr::Item;
use crate::source::Span;

/// How many names a list in a message has before "and 3 more".
const LONGEST_LIST: usize = 6;

pub(super) fn write(atlas: &Atlas, finding: &Finding, trials: &mut Trials, severity: Severity) -> Diagnostic {
    let (spines, lookahead) = match &finding.evidence {
        Evidence::Ambiguous(example, _) | Evidence::Undecided(example) => {
            (example.derivations.each_ref().map(|derivation| &derivation.spine[..]), example.lookahead())
        }
        Evidence::None => {
            let clash = &finding.cause.clashes[0];
            (
                clash.items.each_ref().map(std::slice::from_ref),
                clash.terminals.first().copied().unwrap_or(END),
            )
        }
    };
    let next = token_name(atlas.grammar, lookahead);
    let options = spines.map(|spine| Choice::new(atlas, spine, &next));
    let mut report = match &finding.evidence {
        Evidence::Ambiguous(example, readings) => ambiguous(atlas, example, readings, severity),
        Evidence::Undecided(example) => undecided(atlas, Some(example), &options, &next, severity),
        Evidence::None => undecided(atlas, None, &options, &next, severity),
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
    let choice = |cause: &Cause| Choice::new(atlas, &cause.clashes[0].items[..1], "");
    let first = choice(causes.first()?);
    let mut rules: Vec<RuleId> = causes.iter().map(|cause| atlas.left(cause.clashes[0].items[0])).collect();
    rules.sort();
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

/// One of the two things that the parser could do.
struct Choice {
    span: Span,
    /// "`Name` ends here"
    label: String,
    /// "end `Name`"
    verb: String,
}

impl Choice {
    fn new(atlas: &Atlas, spine: &[Item], next: &str) -> Self {
        // Equal forms share a helper, so the place to show is where a named rule uses it.
        let depth = spine.iter().position(|&item| atlas.is_named(atlas.left(item))).unwrap_or(0);
        let (inner, item) = (spine[0], spine[depth]);
        let Some(origin) = atlas.origin(item.production) else {
            let entry = match atlas.halves(item).0 {
                &[Symbol::Rule(entry)] => entry,
                _ => atlas.grammar.entries[0],
            };
            let (span, name) = (atlas.grammar.rules[entry].span, name(atlas, entry));
            return Self { span, label: format!("{name} is the whole input"), verb: "stop".to_owned() };
        };
        let alternative = &atlas.grammar.alternatives[origin.alternative];
        let (read, to_read) = atlas.halves(inner);
        if !to_read.is_empty() {
            let holder = name(atlas, atlas.left(item));
            let (label, verb) = match item.dot == 0 && inner.dot == 0 {
                true => (format!("{next} begins this {holder}"), format!("begin {holder}")),
                false => (format!("{next} continues this {holder}"), format!("go on with {holder}")),
            };
            return Self { span: part_span(atlas, origin, item.dot as usize), label, verb };
        }
        let span = if depth == 0 { alternative.span } else { part_span(atlas, origin, item.dot as usize) };
        let name = name(atlas, atlas.left(inner));
        match read.is_empty() {
            true => Self {
                span,
                label: format!("{name} is empty before {next}"),
                verb: format!("leave {name} empty"),
            },
            false => Self { span, label: format!("{name} ends before {next}"), verb: format!("end {name}") },
        }
    }
}

/// The span of the symbol at `position`, within the innermost named rule that holds it.
fn part_span(atlas: &Atlas, origin: &Origin, mut position: usize) -> Span {
    let alternative = &atlas.grammar.alternatives[origin.alternative];
    for (part, inner) in alternative.parts.iter().zip(&origin.parts) {
        let width = inner.as_ref().map_or(1, Origin::width);
        match (inner, part.symbol) {
            _ if position >= width => position -= width,
            (Some(inner), Symbol::Rule(rule)) if atlas.is_named(rule) => {
                return part_span(atlas, inner, position);
            }
            _ => return part.span,
        }
    }
    alternative.span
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
