//! Every message of the reader and of lowering, as a snapshot.

use super::{read, rendered};

/// Each case of a file under `faults/`: its title, after `=== `, and its grammar.
pub fn cases(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.split("=== ").skip(1).map(|case| case.split_once('\n').unwrap())
}

pub const FAULTS: [(&str, &str); 7] = [
    ("syntax", include_str!("faults/syntax.txt")),
    ("habits", include_str!("faults/habits.txt")),
    ("tokens", include_str!("faults/tokens.txt")),
    ("rules", include_str!("faults/rules.txt")),
    ("blocks", include_str!("faults/blocks.txt")),
    ("types", include_str!("faults/types.txt")),
    ("labels", include_str!("faults/labels.txt")),
];

#[test]
fn each_fault_has_its_message() {
    for (name, file) in FAULTS {
        let report = |(title, grammar)| {
            let lowered = read(grammar);
            assert!(!lowered.diagnostics.is_empty(), "{title} passes");
            format!("=== {title}\n{}\n", rendered(&lowered))
        };
        insta::assert_snapshot!(name, cases(file).map(report).collect::<String>());
    }
}

#[test]
fn the_worked_examples_have_no_error() {
    for case in keller_tests::cases::all() {
        let lowered = read(&case.grammar);
        assert!(lowered.grammar.is_some(), "{}:\n{}", case.name, rendered(&lowered));
    }
}
