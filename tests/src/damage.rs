//! Damages valid files as a person at a keyboard does, and scores how recovery copes.

use std::collections::HashSet;
use std::ops::Range;

use keller_runtime::tree::{Node, Tree};

use crate::random::Rng;

/// A kind of slip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// A line is cut off after a `=`, `(`, `,` or `.`.
    CutLine,
    /// The last quote of a string is removed.
    OpenString,
    /// A backslash, perhaps with a character after it, is put in a string.
    BadEscape,
    /// ` f(g[` is put in a line.
    OpenBrackets,
    /// One punctuation mark is removed in each of three lines.
    Punctuation,
}

/// A text after some damage.
pub struct Damaged {
    /// The damaged text.
    pub text: String,
    /// The ranges of the original that were replaced, in order, each with its replacement.
    pub edits: Vec<(Range<usize>, &'static str)>,
}

/// How recovery did on some damaged files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// The files that the damage made invalid.
    pub files: usize,
    /// Those with at most one error for each damaged line.
    pub without_cascade: usize,
    /// Those in which 99% of the nodes more than a line away from the damage are unchanged.
    pub with_nodes_kept: usize,
    /// The most errors in one file.
    pub most_errors: usize,
}

impl Damage {
    /// Every kind.
    pub const ALL: [Self; 5] =
        [Self::CutLine, Self::OpenString, Self::BadEscape, Self::OpenBrackets, Self::Punctuation];

    /// Damages the text of `tree`, unless it has no place for this kind of damage.
    pub fn apply(self, tree: &Tree, rng: &mut Rng) -> Option<Damaged> {
        let text = tree.text();
        let places = tree.tokens().filter(|token| !token.is_skipped() && self.fits(token.text()));
        let places: Vec<Range<usize>> = places.map(Node::span).collect();
        if places.is_empty() {
            return None;
        }
        let line_end = |at: usize| text[at..].find(['\r', '\n']).map_or(text.len(), |length| at + length);
        let inside = |span: &Range<usize>, rng: &mut Rng| {
            let at = span.start + 1 + rng.below(span.len());
            (at..).find(|&at| text.is_char_boundary(at)).unwrap()
        };
        let span = rng.pick(&places).clone();
        let mut edits = vec![match self {
            Self::CutLine => (span.end..line_end(span.end), ""),
            Self::OpenString => (span.end - 1..span.end, ""),
            Self::BadEscape => {
                let opener = span.start + text[span.clone()].find(['"', '\''])?;
                let is_long = span.end - opener >= 6
                    && ["\"\"\"", "'''"].iter().any(|quotes| text[opener..].starts_with(quotes));
                let quotes = if is_long { 3 } else { 1 };
                // The text of a template can end with its only quote.
                let body = Some(opener + quotes - 1..span.end - quotes).filter(|body| !body.is_empty())?;
                let at = inside(&body, rng);
                (at..at, *rng.pick(&["\\q", "\\d", "\\.", "\\xZ", "\\u", "\\400", "\\"]))
            }
            Self::OpenBrackets => {
                let at = *[span.start, span.end, inside(&span, rng)]
                    .get(rng.below(4))
                    .unwrap_or(&line_end(span.end));
                (at..at, " f(g[")
            }
            Self::Punctuation => (span, ""),
        }];
        if self == Self::Punctuation {
            edits.extend([(); 2].map(|()| (rng.pick(&places).clone(), "")));
            edits.sort_by_key(|(range, _)| range.start);
            if edits.windows(2).any(|pair| line_end(pair[0].0.start) == line_end(pair[1].0.start)) {
                return None;
            }
        }
        let mut damaged = text.to_owned();
        edits.iter().rev().for_each(|(range, new)| damaged.replace_range(range.clone(), new));
        Some(Damaged { text: damaged, edits })
    }

    /// Whether this damage can be done at a token with the text `token`.
    fn fits(self, token: &str) -> bool {
        match self {
            Self::CutLine => matches!(token, "=" | "(" | "," | "."),
            Self::OpenString | Self::BadEscape => token.ends_with(['"', '\'']),
            Self::OpenBrackets => !token.trim().is_empty(),
            Self::Punctuation => token.len() == 1 && "()[]{},.:=".contains(token),
        }
    }
}

impl Damaged {
    /// The share of the rule nodes of `original`, more than a line away from the damage, that `recovered`
    /// has too, with the same kind and the same text.
    pub fn share_of_nodes_kept(&self, original: &Tree, recovered: &Tree) -> f64 {
        let line = |offset: usize| original.position(offset).line;
        let lines: Vec<usize> = self.edits.iter().map(|(range, _)| line(range.start)).collect();
        let moved = |offset: usize| {
            let before = self.edits.iter().filter(|(range, _)| range.start < offset);
            before.fold(offset, |offset, (range, new)| offset + new.len() - range.len())
        };
        let has_text = |node: &Node| !node.is_token() && !node.span().is_empty();
        let found = recovered.root().descendants().filter(has_text);
        let found: HashSet<_> = found.map(|node| (node.kind(), node.alternative(), node.span())).collect();
        let (mut far, mut kept) = (0, 0);
        for node in original.root().descendants().filter(has_text) {
            let span = node.span();
            let (first, last) = (line(span.start), line(span.end - 1));
            if lines.iter().all(|&damaged| last + 1 < damaged || damaged + 1 < first) {
                let span = moved(span.start)..moved(span.end);
                far += 1;
                kept += usize::from(found.contains(&(node.kind(), node.alternative(), span)));
            }
        }
        if far == 0 { 1.0 } else { kept as f64 / far as f64 }
    }
}

impl Score {
    /// The score of one file, for which recovery gave the tree `recovered` and `errors` errors.
    pub fn of(original: &Tree, damaged: &Damaged, recovered: &Tree, errors: usize) -> Self {
        Self {
            files: 1,
            without_cascade: usize::from(errors <= damaged.edits.len()),
            with_nodes_kept: usize::from(damaged.share_of_nodes_kept(original, recovered) >= 0.99),
            most_errors: errors,
        }
    }

    /// Adds the files of `other`.
    pub fn add(&mut self, other: Self) {
        self.files += other.files;
        self.without_cascade += other.without_cascade;
        self.with_nodes_kept += other.with_nodes_kept;
        self.most_errors = self.most_errors.max(other.most_errors);
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let percent = |count: usize| 100.0 * count as f64 / self.files as f64;
        write!(
            f,
            "of {} files, {:.1}% have no cascade and {:.1}% keep their nodes; at most {} errors",
            self.files,
            percent(self.without_cascade),
            percent(self.with_nodes_kept),
            self.most_errors
        )
    }
}

/// `text` with one of its `tokens` deleted, replaced by another or preceded by one, and what changed.
pub fn mutate(text: &str, tokens: &[Node<'_>], rng: &mut Rng) -> (String, String) {
    let (token, other) = (*rng.pick(tokens), rng.pick(tokens).text());
    let new = match rng.below(3) {
        0 => String::new(),
        1 => other.to_owned(),
        _ => format!("{other} {}", token.text()),
    };
    let change = format!("{:?} at {} became {new:?}", token.text(), token.position());
    ([&text[..token.span().start], &new, &text[token.span().end..]].concat(), change)
}
