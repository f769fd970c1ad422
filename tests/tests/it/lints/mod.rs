//! The warnings about grammars that are valid but surprising, and the grammars that must get none.

mod ambiguity;
mod rules;
mod tokens;

use keller_generator::diagnostic::{self, Colour, Lint};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::{Compilation, compile};

fn compiled(text: &str) -> Compilation {
    compile(Source::new("g.keller", text), &Options::new(), &mut NoIncludes)
}

/// The rendered warnings of `lint` about a grammar that has no error.
#[track_caller]
fn warnings(lint: Lint, text: &str) -> Vec<String> {
    let Compilation { sources, diagnostics, plan, .. } = compiled(text);
    assert!(plan.is_some(), "{}", diagnostic::render(&diagnostics, &sources, Colour::Plain));
    let matching = diagnostics.into_iter().filter(|it| it.lint == Some(lint));
    matching.map(|it| diagnostic::render(&[it], &sources, Colour::Plain)).collect()
}

/// Checks that `text` gets one warning of `lint`, which holds `words`, and which can be allowed.
#[track_caller]
fn warns(lint: Lint, text: &str, words: &str) {
    let found = warnings(lint, text);
    assert!(matches!(&found[..], [only] if only.contains(words)), "{text}\n{}", found.join("\n"));
    quiet(lint, &format!("#![allow({})] {text}", lint.name()));
}

#[track_caller]
fn quiet(lint: Lint, text: &str) {
    assert_eq!(warnings(lint, text).join("\n"), "", "{text}");
}

fn parser(text: &str) -> Interpreter {
    Interpreter::new(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

#[test]
fn only_the_lints_of_the_first_release_can_fail_a_build() {
    let names: Vec<_> = Lint::ALL.iter().filter(|lint| !lint.is_advisory()).map(|lint| lint.name()).collect();
    let first = "unused_rule unused_token unused_precedence shadowed_token useless_rule empty_language cycle conflict";
    assert_eq!(names.join(" "), first);
}

#[test]
fn an_advisory_warning_does_not_fail_a_build_script_that_denies_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let builds = |text: &str| {
        let path = folder.path().join("g.keller");
        std::fs::write(&path, text).unwrap();
        let builder = keller_build::Builder::new().file(path).out_dir(folder.path()).deny_warnings(true);
        // The second run answers from the stamp that the first has left.
        [builder.compile().is_ok(), builder.compile().is_ok()]
    };
    let advised = r#"#[pop] token CLOSE = "}"; pub S = CLOSE;"#;
    warns(Lint::ModeMismatch, advised, "nothing to pop");
    assert_eq!(builds(advised), [true; 2]);
    assert_eq!(builds(&format!("{advised} Unused = CLOSE;")), [false; 2]);
}

#[test]
fn the_manual_lists_every_lint() {
    let manual = include_str!("../../../../docs/diagnostics.md");
    for lint in Lint::ALL {
        assert!(manual.contains(&format!("| `{}` |", lint.name())), "{}", lint.name());
    }
}
