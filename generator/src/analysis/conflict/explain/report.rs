//! Words a finding as a diagnostic.

use keller_runtime::gap::Gap;

use super::action::ActionDescription;
use super::cause::Cause;
use super::counterexample::Counterexample;
use super::remedy::{self, Trials};
use super::space::SearchSpace;
use super::tree_pair::TreePair;
use super::{Evidence, Finding, picture};
use crate::analysis::conflict::problem::token_name;
use crate::base::diagnostic::{Diagnostic, Lint, Severity};
use crate::base::sort::Sort;
use crate::front::grammar::{AlternativeId, END, Grammar};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

/// How many names a list in a message has before "and 3 more".
const MAX_LIST_LENGTH: usize = 6;

/// The report on one finding: its counterexample, a label for each action, and the remedies.
pub(super) fn write(
    space: &SearchSpace,
    finding: &Finding,
    trials: &mut Trials,
    severity: Severity,
) -> Diagnostic {
    let mut report = describe(space, finding, severity);
    (report.helps, report.remedy) = remedy::suggest(space, finding, trials);
    match space.resolution.inlining_limit {
        Some(limit) if !matches!(finding.evidence, Evidence::Unifying(..)) => {
            report.note(format!("inlining more options and groups may remove this conflict, but {limit}"))
        }
        _ => report,
    }
}

/// The report on one finding, without the remedies.
pub(super) fn describe(space: &SearchSpace, finding: &Finding, severity: Severity) -> Diagnostic {
    let (lookahead, actions) = (finding.lookahead, &finding.actions);
    let next = token_name(space.grammar, lookahead);
    let mut report = match &finding.evidence {
        Evidence::Unifying(example, pair) => unifying(space, example, pair, severity),
        Evidence::Nonunifying(example) => nonunifying(space, Some(example), actions, &next, severity),
        Evidence::NotFound => nonunifying(space, None, actions, &next, severity),
    };

    if let Evidence::Unifying(example, _) | Evidence::Nonunifying(example) = &finding.evidence {
        report.notes.extend(gap_note(space, example));
    }

    let [first, second] = actions;
    report = match finding.evidence {
        Evidence::Unifying(..) => report
            .label(first.span, format!("in the first tree, {}", first.label))
            .label(second.span, format!("in the second, {}", second.label)),
        _ => report
            .label(first.span, format!("either {}", first.label))
            .label(second.span, format!("or {}", second.label)),
    };
    let others = finding.cause.terminals().into_iter().filter(|&terminal| terminal != lookahead);
    let others: Vec<String> = others.map(|terminal| token_name(space.grammar, terminal)).collect();
    if !others.is_empty() {
        report = report.note(format!("the same choice comes up before {}", list(&others)));
    }
    report
}

/// One report for all the causes that get no report of their own, if there are any.
pub(super) fn summarise(space: &SearchSpace, causes: &[Cause], severity: Severity) -> Option<Diagnostic> {
    let describe = |cause: &Cause| ActionDescription::new(space, &cause.item_conflicts[0].items[..1], END);
    let first = describe(causes.first()?);
    let mut rules: Vec<RuleId> =
        causes.iter().map(|cause| space.left(cause.item_conflicts[0].items[0])).collect();
    rules.sort_ids();
    rules.dedup();
    let names: Vec<String> =
        rules.into_iter().filter(|&r| space.is_named(r)).map(|r| name(space, r)).collect();
    let count = causes.iter().map(|cause| cause.conflicts.len()).sum();
    let message = match count {
        1 => "one more conflict is not shown".to_owned(),
        _ => format!("{count} more conflicts are not shown"),
    };
    let mut report = new_report(message, severity).label(first.span, "the next is here");
    if !names.is_empty() {
        report = report.note(format!("among the rules involved: {}", list(&names)));
    }
    let keep = if space.grammar.classifies() { "" } else { ", or keep them all with `#![engine(pda)]`" };
    Some(report.help(format!("mend those above to see the rest{keep}")))
}

/// The message and the picture for a sentence with two trees.
fn unifying(
    space: &SearchSpace,
    example: &Counterexample,
    pair: &TreePair,
    severity: Severity,
) -> Diagnostic {
    let (grammar, terminals) = (space.grammar, example.derivations[0].sentence());
    let quote = |terminals: &[TerminalId], nothing: &str| match terminals {
        [] => nothing.to_owned(),
        _ => format!("`{}`", picture::sentence(grammar, terminals)),
    };
    let whole = quote(&terminals, "the empty input");
    let rule = pair.alternative(pair.roots[0]).map_or(example.entry, |id| grammar.alternatives[id].rule);
    let part = match pair.range.len() == terminals.len() {
        true => "the two trees are".to_owned(),
        false => {
            format!("they differ in how they read {}", quote(&terminals[pair.range.clone()], "an empty part"))
        }
    };
    let trees = indent(&picture::trees(grammar, pair, &terminals));
    let entry =
        if grammar.entries.len() > 1 { format!(" as {}", name(space, example.entry)) } else { String::new() };
    new_report(format!("{} is ambiguous: {whole} has two trees{entry}", name(space, rule)), severity)
        .note(format!("{part}:\n{trees}"))
}

/// The message for a conflict that is not known to be an ambiguity, with the two continuations of the
/// input if `example` has them.
fn nonunifying(
    space: &SearchSpace,
    example: Option<&Counterexample>,
    [first, second]: &[ActionDescription; 2],
    next: &str,
    severity: Severity,
) -> Diagnostic {
    let message =
        format!("seeing {next} next, the parser cannot tell whether to {} or {}", first.verb, second.verb);
    let mut report = new_report(message, severity);
    if let Some(example) = example {
        let [ours, theirs] = example.derivations.each_ref().map(|derivation| derivation.sentence());
        let show = |terminals| picture::sentence(space.grammar, terminals);
        let rest = |terminals: &[TerminalId]| match &terminals[example.prefix_length..] {
            [] => "(the end of the input)".to_owned(),
            rest => picture::sentence(space.grammar, rest),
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

/// Says which gaps the example needs, unless a space before each token will do.
fn gap_note(space: &SearchSpace, example: &Counterexample) -> Option<String> {
    let grammar = space.grammar;
    // The first token always counts as being on a new line.
    let is_usual = |(index, &lookahead): (usize, &TerminalId)| {
        lookahead
            == grammar
                .lookahead(grammar.token_id(lookahead), if index == 0 { Gap::NEW_LINE } else { Gap::SPACED })
    };
    let word = |(index, &lookahead): (usize, &TerminalId)| {
        let tests = if is_usual((index, &lookahead)) { "" } else { grammar.gap_tests(lookahead) };
        match grammar.token_id(lookahead) {
            END => format!("{tests}@end"),
            token => format!("{tests}{}", picture::sentence(grammar, &[token])),
        }
    };
    let words = || Vec::from_iter(example.lookaheads.iter().enumerate().map(word)).join(" ");
    (!example.lookaheads.iter().enumerate().all(is_usual))
        .then(|| format!("the example needs these gaps: `{}`", words()))
}

fn new_report(message: String, severity: Severity) -> Diagnostic {
    match severity {
        Severity::Error => Diagnostic::error(message),
        Severity::Warning => Diagnostic::warning(Lint::Conflict, message),
    }
}

/// The name of a rule in backticks.
pub(super) fn name(space: &SearchSpace, rule: RuleId) -> String {
    format!("`{}`", space.grammar.rules[space.grammar.whole_rule(rule)].spelling)
}

/// The symbols of an alternative.
pub(super) fn spell_alternative(grammar: &Grammar, alternative: AlternativeId) -> String {
    let parts = grammar.alternatives[alternative].parts.iter().map(|part| match part.symbol {
        Symbol::Terminal(terminal) => grammar.tokens[terminal].spelling.as_str(),
        Symbol::Rule(rule) => grammar.rules[rule].spelling.as_str(),
    });
    parts.collect::<Vec<_>>().join(" ")
}

/// Joins names as in "a, b and c", and abbreviates a long list.
pub(in crate::analysis) fn list(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > MAX_LIST_LENGTH + 1 => {
            format!("{} and {} more", names[..MAX_LIST_LENGTH].join(", "), names.len() - MAX_LIST_LENGTH)
        }
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

pub(super) fn indent(text: &str) -> String {
    text.lines().map(|line| format!("  {line}").trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}
