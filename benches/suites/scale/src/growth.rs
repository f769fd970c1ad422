//! Time and memory as grammars grow, and the time that conflict reports take.

use std::time::Instant;

use super::{compile, import};

/// A family of grammars, by their size.
type Family = fn(usize) -> String;

pub fn run() {
    let families: [(&str, Family, usize); 4] = [
        ("statements of a large language", statements, 300),
        ("a chain of unit rules", |count| chain(count, |_, next| format!("R{next}")), 5_000),
        (
            "a chain of nested rules",
            |count| chain(count, |_, next| format!(r#""<" R{next} ">" | "c""#)),
            5_000,
        ),
        ("a chain with a token each", |count| chain(count, |i, next| format!(r#""t{i}" | R{next}"#)), 5_000),
    ];
    println!("Generating at ten times the size");
    for (name, family, size) in families {
        let [small, large] = [size, 10 * size].map(|size| {
            let (grammar, start) = (family(size), Instant::now());
            let usage = harness::usage(|| compile(&grammar).rust().unwrap());
            (start.elapsed().as_secs_f64(), usage.peak as f64 / 1e6)
        });
        let (time, memory) = (large.0 / small.0, large.1 / small.1);
        println!(
            "  {name:32} {:6} {:7.2} s {time:5.1}x {:6.0} MB {memory:5.1}x",
            10 * size,
            large.0,
            large.1
        );
    }
}

pub fn reports(postgresql: &str) {
    let no_precedence = ["\n%left", "\n%right", "\n%nonassoc"]
        .iter()
        .fold(postgresql.to_owned(), |text, line| text.replace(line, "\n%token"));
    let grammars = [
        ("100 ambiguities", hundred(|i| format!(r#"R{i} = "if" R{i} | "if" R{i} "else" R{i} | "x";"#))),
        ("100 searches that find none", hundred(|i| format!(r#"R{i} = "a" R{i} "a" | "b" R{i} "c" | ();"#))),
        ("gram.y with no precedence", import(&no_precedence)),
    ];
    println!("Reporting conflicts");
    for (name, grammar) in grammars {
        let start = Instant::now();
        let diagnostics = compile(&grammar).diagnostics;
        let seconds = start.elapsed().as_secs_f64();
        let reports = diagnostics
            .iter()
            .filter(|it| it.lint == Some(keller_generator::diagnostic::Lint::Conflict))
            .count();
        assert!(reports > 1);
        println!("  {name:32} {reports:6} reports {seconds:7.2} s");
    }
}

/// A hundred rules, each in a place of its own.
fn hundred(rule: impl Fn(usize) -> String) -> String {
    let uses: Vec<_> = (0..100).map(|i| format!(r#""k{i}" R{i}"#)).collect();
    format!("S = {};\n{}", uses.join(" | "), (0..100).map(rule).collect::<Vec<_>>().join("\n"))
}

fn chain(count: usize, body: impl Fn(usize, usize) -> String) -> String {
    let rules: String = (0..count).map(|i| format!("R{i} = {};\n", body(i, i + 1))).collect();
    format!(r#"{rules}R{count} = "x" | "(" R0 ")";"#)
}

/// Statements with a keyword and a few clauses each, over one language of expressions.
fn statements(count: usize) -> String {
    let names: Vec<_> = (0..count).map(|i| format!("S{i}")).collect();
    let rules = (0..count).map(|i| {
        format!(
            r#"S{i} = "k{i}" NAME C{i}* ("where" E)?; C{i} = "set" NAME "=" E | "with" "(" E ++ "," ")";"#
        )
    });
    format!(
        r#"skip SPACE = r"\s+"; token NAME = r"[A-Z]+"; precedence {{ left "+" "-"; left "*" "/"; }}
        Script = Statement ++ ";"; Statement = {};
        E = E ("+" | "-" | "*" | "/") E | "(" E ")" | NAME | NAME "(" E ** "," ")";
        {}"#,
        names.join(" | "),
        rules.collect::<Vec<_>>().join("\n"),
    )
}
