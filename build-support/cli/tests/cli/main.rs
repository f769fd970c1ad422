//! The `keller` command, run as a user runs it.

mod check;
mod draw;
mod encodings;
mod parse;
mod run;
mod standalone;
mod workbench;
mod writing;

use run::keller;

const LISTS: &str = r#"skip WS = r"\s+";
token WORD = r"\p{L}+";
pub List = "[" (WORD | List) ** "," "]";
"#;

const SUMS: &str = r#"#![engine(pda)] pub E = E "+" E | "n";"#;

#[test]
fn every_command_has_an_example_and_a_completion() {
    let (help, completions) = (keller(&["--help"]).run().out, keller(&["completions", "fish"]).run().out);
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() >= 12, "{help}");
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = keller(&[command, "--help"]).run().out;
        assert!(help.contains(&format!("\n  keller {command} ")), "{help}");
        assert!(completions.contains(&format!("-a \"{command}\"")), "{command}");
    }
}

#[test]
fn a_wrong_argument_could_not_run() {
    for arguments in
        [&[][..], &["other"], &["parse"], &["check", "regex:a", "--engine", "lr"], &["parse", "-"]]
    {
        assert_eq!(keller(arguments).run().result(), (2, ""), "{arguments:?}");
    }
}

#[test]
fn the_version_is_the_package_s() {
    assert_eq!(keller(&["--version"]).run().out, format!("keller {}\n", env!("CARGO_PKG_VERSION")));
}
