//! The keystrokes of someone who writes statements into a file.

use std::ops::Range;

use keller_runtime::Tree;

/// The longest statement that is typed, in bytes.
const MAX_STATEMENT: usize = 300;
/// One keystroke in this many is preceded by a wrong key and a backspace.
const KEYS_PER_SLIP: usize = 30;

/// A replacement of some bytes.
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

/// At least `count` edits, after which the text of `tree` is as before.
///
/// Statements all over the file are deleted, and typed again from left to right. No editor adds closers, so
/// strings, brackets and blocks stay open until their ends are typed, and most states of the text are invalid.
pub fn edits(tree: &Tree, count: usize) -> Vec<Edit> {
    let is_statement =
        |name: &str| matches!(name, "Statement" | "Simple" | "If" | "For" | "While" | "Function");
    let statements = tree.root().descendants().filter(|node| is_statement(node.name()));
    let spans: Vec<_> =
        statements.map(|node| node.span()).filter(|span| span.len() <= MAX_STATEMENT).collect();
    let (mut seed, mut edits) = (1u64, Vec::new());
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    while edits.len() < count {
        let span = spans[below(spans.len())].clone();
        edits.push(Edit { range: span.clone(), text: String::new() });
        for (index, key) in tree.text()[span.clone()].char_indices() {
            let at = span.start + index;
            if below(KEYS_PER_SLIP) == 0 {
                let wrong = char::from(b' ' + below(95) as u8);
                edits.push(Edit { range: at..at, text: wrong.into() });
                edits.push(Edit { range: at..at + 1, text: String::new() });
            }
            edits.push(Edit { range: at..at, text: key.into() });
        }
    }
    edits
}
