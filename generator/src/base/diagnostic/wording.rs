//! Helpers for wording messages: quoting, listing, and "did you mean" suggestions.

/// The most characters of the author's text that a message repeats.
const MAX_QUOTED: usize = 100;

/// `text`, cut short if it is long.
pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((cut, _)) => format!("{}..", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Lists `words` as `` `a`, `b` or `c` ``.
pub fn one_of(words: &[&str]) -> String {
    match words {
        [] => String::new(),
        [only] => format!("`{only}`"),
        [others @ .., last] => format!("`{}` or `{last}`", others.join("`, `")),
    }
}

/// The candidate nearest to `word`, if it is near enough for `word` to be a typo of it: at most one
/// edit for every three letters, ignoring case. The first candidate wins a tie.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |word: &str| word.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let (wanted, mut best) = (letters(word), None);
    if wanted.len() > MAX_QUOTED {
        return None;
    }
    // A candidate must be strictly nearer than this.
    let mut bound = wanted.len() / 3 + 1;
    for candidate in candidates {
        // The difference in length is a cheap estimate of the least possible distance.
        if candidate.len().abs_diff(word.len()) < bound {
            let distance = edit_distance(&wanted, &letters(candidate));
            if distance < bound {
                (best, bound) = (Some(candidate), distance);
            }
        }
    }
    best
}

/// The edit distance from `a` to `b`, counting insertions, deletions, replacements and swaps of
/// adjacent letters (optimal string alignment). Only the last three rows of the table are kept.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    let (mut above, mut two_above) = (row.clone(), row.clone());
    for i in 0..a.len() {
        (two_above, above, row) = (above, row, two_above);
        row[0] = i + 1;
        for j in 0..b.len() {
            row[j + 1] = (above[j] + usize::from(a[i] != b[j])).min(above[j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(two_above[j - 1] + 1);
            }
        }
    }
    row[b.len()]
}
