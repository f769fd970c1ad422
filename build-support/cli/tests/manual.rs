//! Runs the manual's grammars and console examples. Its Rust examples are doctests of `keller-tests`.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn pages() -> Vec<PathBuf> {
    let entries = Path::new(ROOT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = entries.filter(|path| path.extension() == Some("md".as_ref()));
    pages.chain([Path::new(ROOT).join("README.md")]).collect()
}

#[test]
fn every_example_does_what_the_page_says() {
    let (mut faults, mut commands) = (Vec::new(), 0);
    for page in pages() {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        let mut fault =
            |what: String| faults.push(format!("{}: {what}", page.file_name().unwrap().display()));
        for block in text.split("\n```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap_or((block, ""));
            if language == "console" {
                for example in format!("\n{body}").split("\n$ ").skip(1) {
                    let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                    let (_, output) = run(command, folder.path());
                    if !fits(&expected.lines().collect::<Vec<_>>(), &output.lines().collect::<Vec<_>>()) {
                        fault(format!("`{command}` prints\n{output}"));
                    }
                    commands += 1;
                }
            } else if ["keller", "keller,error", "yacc", "abnf", "lalrpop", "antlr"].contains(&language) {
                let name = file_name(body).unwrap_or("example.keller");
                std::fs::write(folder.path().join(name), format!("{body}\n")).unwrap();
                let (status, output) = run(&format!("keller check {name}"), folder.path());
                if language.starts_with("keller") && status != i32::from(language == "keller,error") {
                    fault(format!("`check` exits with {status} on\n{body}\n{output}"));
                }
            }
        }
    }
    assert!(faults.is_empty() && commands > 50, "{commands} commands\n{}", faults.join("\n\n"));
}

#[test]
fn every_page_is_a_doctest_and_every_link_leads_somewhere() {
    let lists = ["tests/src/manual.rs", "tests/features/src/lib.rs"];
    let doctests = lists.map(|list| std::fs::read_to_string(Path::new(ROOT).join(list)).unwrap()).concat();
    for page in pages() {
        let (name, text) =
            (page.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&page).unwrap());
        assert!(
            !text.contains("\n```rust") || doctests.contains(&format!("{name}\"")),
            "{name} is not listed"
        );
        let prose = text.split("\n```").step_by(2).flat_map(|prose| prose.split('`').step_by(2));
        for link in
            prose.flat_map(|prose| prose.split("](").skip(1)).filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                link.starts_with("https:") || page.with_file_name(link).exists(),
                "{name} links to {link}"
            );
        }
    }
}

#[test]
fn the_table_of_limits_is_complete() {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/limits.md")).unwrap();
    for limit in keller_generator::limits::Limit::ALL {
        let default = match limit.default_value() {
            usize::MAX => "none".to_owned(),
            value => value.to_string(),
        };
        assert!(page.replace(',', "").contains(&format!("| `{}` | {default} ", limit.name())), "{limit:?}");
    }
}

/// The name in a first line such as `// lists.keller`.
fn file_name(body: &str) -> Option<&str> {
    let name = body.lines().next()?.trim_matches(['/', '*', ';', ' ']);
    (!name.contains(' ')
        && [".keller", ".y", ".abnf", ".lalrpop", ".g4"].iter().any(|end| name.ends_with(end)))
    .then_some(name)
}

/// The status and both outputs of a shell command.
fn run(command: &str, folder: &Path) -> (i32, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_keller")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", &format!("exec 2>&1\n{command}")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code().unwrap_or(-1), String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Whether the lines are as expected, where `...` stands for any lines.
fn fits(expected: &[&str], lines: &[&str]) -> bool {
    match expected {
        [] => lines.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..])),
        [first, rest @ ..] => {
            lines.first().is_some_and(|line| line.trim_end() == first.trim_end()) && fits(rest, &lines[1..])
        }
    }
}
