//! Seeded edits of a document, each checked against a fresh parse.

use std::collections::HashSet;
use std::ops::Range;

use keller_runtime::document::Lines;
use keller_runtime::{Document, Error, Kind, Node, Tree};

use crate::random::Rng;

/// At most this many edits are in force at once, so that the text keeps coming back to being valid.
const MAX_PENDING: usize = 12;

/// What a series of edits has exercised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// The edits after which the text was valid.
    pub valid: usize,
    /// The edits after which it was not.
    pub broken: usize,
    /// The edits that parsed at most half of the text again.
    pub incremental: usize,
}

/// Makes `count` edits, and checks after each that `document` has what `parse` gives for its text.
pub fn check_edits(
    mut document: Document,
    parse: impl Fn(&str, &mut dyn FnMut(Tree, Vec<Error>)),
    (count, rng): (usize, &mut Rng),
    tally: &mut Tally,
) {
    let original = document.text().to_owned();
    let (mut undoing, mut cursor) = (Vec::<(Range<usize>, String)>::new(), 0);
    check_fresh(&document, &parse, &"at the start");
    for _ in 0..count {
        let before = document.clone();
        let (range, replacement) = if undoing.len() == MAX_PENDING || !undoing.is_empty() && rng.percent(50) {
            undoing.pop().unwrap()
        } else {
            let (range, replacement) = random_edit(&before, &original, cursor, rng);
            undoing.push((
                range.start..range.start + replacement.len(),
                before.text()[range.clone()].to_owned(),
            ));
            (range, replacement)
        };
        cursor = range.start + replacement.len();
        let changed = document.edit(range.clone(), &replacement).unwrap();
        let case = format_args!("after putting {replacement:?} at {range:?} of {:?}", before.text());
        check_fresh(&document, &parse, &case);

        assert!(changed.start <= range.start && cursor <= changed.end, "{changed:?} {case}");
        let old_changed = changed.start..changed.end + range.len() - replacement.len();
        let [old, new] =
            [(&before, old_changed), (&document, changed.clone())].map(|(it, range)| outside(it, range));
        assert!(
            old == new,
            "{:?} lie outside {changed:?} {case}",
            Vec::from_iter(old.symmetric_difference(&new))
        );

        *if document.errors().is_empty() { &mut tally.valid } else { &mut tally.broken } += 1;
        tally.incremental += usize::from(2 * document.parsed_length() <= document.text().len());
    }
}

fn check_fresh(
    document: &Document,
    parse: impl Fn(&str, &mut dyn FnMut(Tree, Vec<Error>)),
    case: &dyn std::fmt::Display,
) {
    let tree = document.tree();
    parse(document.text(), &mut |fresh, errors| {
        assert_eq!(document.errors(), errors, "{case}");
        assert!(document.errors().iter().map(Error::opener).eq(errors.iter().map(Error::opener)), "{case}");
        assert!(tree == fresh, "{case}\n{tree}\n{fresh}");
        let end = document.text().len();
        assert_eq!(tree.position(end), fresh.position(end), "{case}");
    });
    // Equality leaves out the index that finds parents.
    for node in tree.root().descendants().filter(|node| !node.is_token()) {
        assert!(
            node.children()
                .filter(|child| !child.is_token())
                .take(3)
                .all(|child| child.parent() == Some(node)),
            "{case}"
        );
    }
    let lines = Lines::new(document.text());
    assert!(
        (0..=lines.count()).all(|line| lines.span(document.text(), line) == document.line_span(line)),
        "{case}"
    );
}

/// A replacement near `cursor` or anywhere. Its text comes from `original`, and so suits the language.
fn random_edit(document: &Document, original: &str, cursor: usize, rng: &mut Rng) -> (Range<usize>, String) {
    let (text, tree) = (document.text(), document.tree());
    let start = match rng.below(10) {
        0 => *rng.pick(&[0, text.len()]),
        1..5 => cursor,
        _ => rng.below(text.len() + 1),
    };
    // Repeating, removing or replacing a node often keeps the text valid.
    let ancestors = std::iter::successors(tree.token_at(start), |node| node.parent());
    if let Some(node) = ancestors.take(1 + rng.below(5)).last().filter(|_| rng.percent(40)) {
        let alike = Vec::from_iter(tree.root().descendants().filter(|other| other.kind() == node.kind()));
        let other = alike.get(rng.below(alike.len() + 1)).map_or("", |other| other.text());
        let end = if rng.percent(50) { node.span().start } else { node.span().end };
        return (node.span().start..end, other.to_owned());
    }
    let mut length = || *rng.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 5, 40, 300]);
    let (removed, added) = (length(), length());
    (
        stretch(text, start, removed),
        original[stretch(original, rng.below(original.len() + 1), added)].to_owned(),
    )
}

/// About `length` bytes of `text` from about `start`, as whole characters.
fn stretch(text: &str, start: usize, length: usize) -> Range<usize> {
    let boundary =
        |offset: usize| (offset..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
    boundary(start)..boundary(boundary(start) + length)
}

/// The nodes and tokens with text that lie wholly before or after `range`, each with its kind, whether it lies
/// after the range, and its offsets from there.
fn outside(document: &Document, range: Range<usize>) -> HashSet<(Kind, bool, Range<usize>)> {
    let describe = |node: Node| match node.span() {
        span if span.is_empty() => None,
        span if span.end <= range.start => Some((node.kind(), false, span)),
        span => Some((node.kind(), true, span.start.checked_sub(range.end)?..span.end - range.end)),
    };
    let tree = document.tree();
    tree.root().descendants().chain(tree.tokens()).filter_map(describe).collect()
}
