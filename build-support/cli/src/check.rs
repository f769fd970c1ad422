//! `keller check`: a grammar's errors and warnings, its class and its engine.

use std::path::PathBuf;

use keller_generator::diagnostic::{Diagnostic, Severity};
use keller_generator::source::{Sources, Span};
use keller_generator::tables::{GrammarFacts, Plan};
use serde_json::{Value, json};

use crate::load::{CheckedGrammar, GlobalOptions};
use crate::outcome::{Outcome, Status};
use crate::terminal;

/// One line of the report lists at most this many names. The JSON form lists them all.
const MAX_LISTED: usize = 12;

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
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let mut checked = global.read(&self.grammar, global.options())?;
        let plan = checked.plan();
        let facts = checked.grammar.as_ref().map(|grammar| GrammarFacts::new(grammar, plan.as_ref()));
        let is_ok = plan.is_some() && count(&checked, Severity::Error) == 0;
        if self.json {
            terminal::print(format_args!("{:#}\n", as_json(&checked, plan.as_ref(), facts.as_ref())))?;
        } else {
            terminal::report(&checked.diagnostics, &checked.files.sources);
            terminal::print(summary(&checked))?;
            if let (Some(plan), Some(facts)) = (&plan, &facts) {
                terminal::print(report(plan, facts))?;
            }
        }
        Ok(Status::of(is_ok))
    }
}

fn count(checked: &CheckedGrammar, severity: Severity) -> usize {
    checked.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
}

/// The first line of the output, such as `json.keller: ok, with 2 warnings`.
fn summary(checked: &CheckedGrammar) -> String {
    let verdict = match (count(checked, Severity::Error), count(checked, Severity::Warning)) {
        (0, 0) => "ok".to_owned(),
        (0, warnings) => format!("ok, with {}", counted(warnings, "warning")),
        (errors, 0) => counted(errors, "error"),
        (errors, warnings) => format!("{} and {}", counted(errors, "error"), counted(warnings, "warning")),
    };
    format!("{}: {verdict}\n", checked.files.sources.main().name)
}

/// The table of facts about the grammar and its engine.
fn report(plan: &Plan, facts: &GrammarFacts) -> String {
    let class = match (facts.is_type_3, facts.is_regular) {
        (true, _) => "type 3 (regular)",
        (false, true) => "type 2 (context-free), with a regular language",
        (false, false) => "type 2 (context-free)",
    };
    let lr = facts.lr.map_or("not tried".to_owned(), |lr| {
        let answer = match (lr.conflicts, lr.precedence_resolved) {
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
        1..=MAX_LISTED => names.join(", "),
        all => format!("{} and {} more", names[..MAX_LISTED].join(", "), all - MAX_LISTED),
    }
}

/// The output of `--json`. Every key is always present, and a fact that an error hides is `null`.
fn as_json(checked: &CheckedGrammar, plan: Option<&Plan>, facts: Option<&GrammarFacts>) -> Value {
    let lr = facts.and_then(|facts| facts.lr);
    let diagnostics =
        checked.diagnostics.iter().map(|diagnostic| diagnostic_json(diagnostic, &checked.files.sources));
    json!({
        "ok": plan.is_some(),
        "engine": plan.map(|plan| plan.engine.name()),
        "tree_engine": plan.and_then(|plan| plan.tree_engine).map(|engine| engine.name()),
        "reason": plan.map(|plan| &plan.reason),
        "type": facts.map(|facts| if facts.is_type_3 { 3 } else { 2 }),
        "regular": facts.map(|facts| facts.is_regular),
        "lr1": lr.map(|lr| lr.conflicts == 0),
        "precedence_settled": lr.map(|lr| lr.precedence_resolved),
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

fn diagnostic_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let label_json = |span: Span, text: &str| {
        let (source, bytes) = (&sources[span.source()], span.range());
        let ((line, column), (end_line, end_column)) =
            (source.position(bytes.start), source.position(bytes.end));
        json!({
            "file": source.name, "span": [bytes.start, bytes.end], "text": text,
            "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        })
    };
    let labels: Vec<Value> =
        diagnostic.labels.iter().map(|label| label_json(label.span, &label.text)).collect();
    let main = labels.first().unwrap_or(&Value::Null);
    let plain = keller_generator::diagnostic::Colour::Plain;
    json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "lint": diagnostic.lint.map(|lint| lint.name()),
        "advisory": diagnostic.is_advisory,
        "message": diagnostic.message,
        "file": main["file"], "line": main["line"], "column": main["column"],
        "labels": labels,
        "notes": diagnostic.notes,
        "helps": diagnostic.helps,
        "rendered": keller_generator::diagnostic::render(std::slice::from_ref(diagnostic), sources, plain),
    })
}
