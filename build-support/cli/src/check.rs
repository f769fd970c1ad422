//! `keller check`: a grammar's errors and warnings, its class and its engine.

use std::path::PathBuf;

use keller_generator::analysis::plan::{Facts, Plan};
use keller_generator::diagnostic::{Diagnostic, Severity};
use keller_generator::source::{Sources, Span};
use serde_json::{Value, json};

use crate::load::{Common, Reading};
use crate::outcome::{Outcome, Status};
use crate::terminal;

/// The most names in one line of the report. The JSON form has them all.
const LISTED: usize = 12;

/// Report a grammar's errors and warnings, its class and its engine
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  keller check json.keller\n  keller check gram.y --json")]
pub struct Check {
    /// A grammar or automaton file, `-`, or regex:PATTERN
    grammar: PathBuf,
    /// Print everything as one JSON object, for editors and scripts
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self, common: &Common) -> Outcome {
        let mut reading = common.read(&self.grammar, common.options())?;
        let plan = reading.plan();
        let facts = reading.grammar.as_ref().map(|grammar| Facts::new(grammar, plan.as_ref()));
        let is_sound = plan.is_some() && count(&reading, Severity::Error) == 0;
        if self.json {
            terminal::print(format_args!("{:#}\n", as_json(&reading, plan.as_ref(), facts.as_ref())))?;
        } else {
            terminal::report(&reading.diagnostics, &reading.origin.sources);
            terminal::print(summary(&reading))?;
            if let (Some(plan), Some(facts)) = (&plan, &facts) {
                terminal::print(report(plan, facts))?;
            }
        }
        Ok(Status::of(is_sound))
    }
}

fn count(reading: &Reading, severity: Severity) -> usize {
    reading.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
}

fn summary(reading: &Reading) -> String {
    let verdict = match (count(reading, Severity::Error), count(reading, Severity::Warning)) {
        (0, 0) => "ok".to_owned(),
        (0, warnings) => format!("ok, with {}", counted(warnings, "warning")),
        (errors, 0) => counted(errors, "error"),
        (errors, warnings) => format!("{} and {}", counted(errors, "error"), counted(warnings, "warning")),
    };
    format!("{}: {verdict}\n", reading.origin.sources.main().name)
}

fn report(plan: &Plan, facts: &Facts) -> String {
    let class = match (facts.is_type_3, facts.is_regular) {
        (true, _) => "type 3 (regular)",
        (false, true) => "type 2 (context-free), with a regular language",
        (false, false) => "type 2 (context-free)",
    };
    let lr = facts.lr.map_or("not tried".to_owned(), |lr| {
        let answer = match (lr.conflicts, lr.precedence_settled) {
            (0, false) => "yes".to_owned(),
            (0, true) => "yes, with precedence".to_owned(),
            (conflicts, _) => format!("no, {}", counted(conflicts, "conflict")),
        };
        format!("{answer} ({})", counted(lr.states, "state"))
    });
    let mut engine = plan.engine.name().to_owned();
    engine.extend(facts.dfa_states.map(|states| format!(" ({})", counted(states, "state"))));
    match plan.tree_engine {
        None => engine += ", with no trees",
        Some(trees) if trees != plan.engine => engine += &format!(", and {} for trees", trees.name()),
        Some(_) => {}
    }
    let size = format!("{}, {}", counted(facts.rules, "rule"), counted(facts.tokens, "token"));
    let rows = [
        ("grammar", format!("{class}; {size}")),
        ("entry", list(&facts.entries)),
        ("nullable", list(&facts.nullable)),
        ("useless", list(&facts.useless)),
        ("LR(1)", lr),
        ("engine", engine),
        ("because", plan.reason.clone()),
    ];
    rows.iter().map(|(key, value)| format!("  {:<10}{value}\n", format!("{key}:"))).collect()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn list(names: &[String]) -> String {
    match names.len() {
        0 => "none".to_owned(),
        1..=LISTED => names.join(", "),
        all => format!("{} and {} more", names[..LISTED].join(", "), all - LISTED),
    }
}

/// Every key is always there. What an error keeps from being known is `null`.
fn as_json(reading: &Reading, plan: Option<&Plan>, facts: Option<&Facts>) -> Value {
    let lr = facts.and_then(|facts| facts.lr);
    let diagnostics =
        reading.diagnostics.iter().map(|diagnostic| described(diagnostic, &reading.origin.sources));
    json!({
        "ok": plan.is_some(),
        "engine": plan.map(|plan| plan.engine.name()),
        "tree_engine": plan.and_then(|plan| plan.tree_engine).map(|engine| engine.name()),
        "reason": plan.map(|plan| &plan.reason),
        "type": facts.map(|facts| if facts.is_type_3 { 3 } else { 2 }),
        "regular": facts.map(|facts| facts.is_regular),
        "lr1": lr.map(|lr| lr.conflicts == 0),
        "precedence_settled": lr.map(|lr| lr.precedence_settled),
        "states": lr.map(|lr| lr.states),
        "conflicts": lr.map(|lr| lr.conflicts),
        "dfa_states": facts.and_then(|facts| facts.dfa_states),
        "rules": facts.map(|facts| facts.rules),
        "tokens": facts.map(|facts| facts.tokens),
        "entries": facts.map(|facts| &facts.entries),
        "nullable": facts.map(|facts| &facts.nullable),
        "useless": facts.map(|facts| &facts.useless),
        "diagnostics": diagnostics.collect::<Vec<_>>(),
    })
}

fn described(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let place = |span: Span, text: &str| {
        let (source, bytes) = (&sources[span.source()], span.range());
        let ((line, column), (end_line, end_column)) =
            (source.position(bytes.start), source.position(bytes.end));
        json!({
            "file": source.name, "span": [bytes.start, bytes.end], "text": text,
            "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        })
    };
    let labels: Vec<Value> = diagnostic.labels.iter().map(|label| place(label.span, &label.text)).collect();
    let main = labels.first().unwrap_or(&Value::Null);
    let plain = keller_generator::diagnostic::Colour::Plain;
    json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "lint": diagnostic.lint.map(|lint| lint.name()),
        "message": diagnostic.message,
        "file": main["file"], "line": main["line"], "column": main["column"],
        "labels": labels,
        "notes": diagnostic.notes,
        "helps": diagnostic.helps,
        "rendered": keller_generator::diagnostic::render(std::slice::from_ref(diagnostic), sources, plain),
    })
}
