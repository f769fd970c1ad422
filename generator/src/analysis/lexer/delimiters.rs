//! Splits a delimited token into the regular pieces that the runtime matches separately.
//!
//! A token that nests, or whose closer repeats a part of its opener (the *tag*), is not regular. Only its
//! opener competes with other tokens. Each further piece gets a start state of its own in the lexer's DFA.

use super::problem::Problem;
use crate::front::grammar::{CloserPart, Delimited};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Letter, LetterRange, Regex};

/// One value for each piece of `before tag after .. head tag closer`, or of `opener .. closer`.
pub(super) struct Pieces<T> {
    pub(super) closer: T,
    /// The opener, if the token nests.
    pub(super) reopener: Option<T>,
    /// The pieces `before`, `tag after`, `tag`, `after`, and any text that ends in `head`.
    pub(super) tag: Option<[T; 5]>,
}

impl Pieces<()> {
    /// Which pieces `token` has.
    pub(super) fn of(token: &Delimited) -> Self {
        let tag = token.closer.iter().any(is_tag).then_some([(); 5]);
        Self { closer: (), reopener: token.nested.then_some(()), tag }
    }
}

impl<T> Pieces<T> {
    /// Maps each piece. The order is fixed, since start states are created and read back in this order.
    pub(super) fn map<U>(self, mut map: impl FnMut(T) -> U) -> Pieces<U> {
        Pieces {
            closer: map(self.closer),
            reopener: self.reopener.map(&mut map),
            tag: self.tag.map(|tag| tag.map(map)),
        }
    }
}

/// The part of `token` that competes with other tokens.
pub(super) fn opener(token: &Delimited) -> Regex {
    Regex::Concat([&token.before].into_iter().chain(&token.tag).chain([&token.after]).cloned().collect())
}

/// The expression of each piece of `token`, whose alphabet ends at `last_letter`.
pub(super) fn pieces(
    id: TerminalId,
    token: &Delimited,
    last_letter: Letter,
) -> Result<Pieces<Regex>, Problem> {
    let pattern = |piece: &CloserPart| match piece {
        CloserPart::Pattern(regex) => Some(regex.clone()),
        CloserPart::Tag => None,
    };
    // The occurrences of the tag split the closer into regular parts.
    let runs = token.closer.split(is_tag).map(|run| Regex::Concat(run.iter().filter_map(pattern).collect()));
    let mut runs: Vec<Regex> = runs.collect();
    // The runtime gives the line break back once the closer has matched.
    if token.ends_line
        && let Some(Regex::Concat(last)) = runs.last_mut()
    {
        last.push(Regex::Class([b'\n', b'\r'].map(|byte| LetterRange::single(byte.into())).into()));
    }
    match &runs[..] {
        [closer] => {
            Ok(Pieces { closer: closer.clone(), reopener: token.nested.then(|| opener(token)), tag: None })
        }
        [_, _] if token.nested => Err(Problem::NestedWithTag(id)),
        [head, closer] => {
            let tag = token.tag.clone().unwrap_or(Regex::Concat(Vec::new()));
            let rest = Regex::Concat(vec![tag.clone(), token.after.clone()]);
            let anything = Regex::Class(vec![LetterRange { first: 0, last: last_letter }]).repeat(0, None);
            let head = Regex::Concat(vec![anything, head.clone()]);
            let tag = Some([token.before.clone(), rest, tag, token.after.clone(), head]);
            Ok(Pieces { closer: closer.clone(), reopener: None, tag })
        }
        _ => Err(Problem::TagRepeated(id)),
    }
}

fn is_tag(piece: &CloserPart) -> bool {
    matches!(piece, CloserPart::Tag)
}
