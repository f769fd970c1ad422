//! The answer to a yes-or-no question about a language.

use std::fmt;

use super::Word;
use crate::base::limits::Exceeded;

/// The answer to a question, with its evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Yes or no if that was proved, and otherwise unknown.
    pub verdict: Verdict,
    /// The words that prove the verdict, if there are any. Each question documents its witness.
    pub witness: Vec<Word>,
    /// The proof in a sentence, or how far the search went.
    pub reason: String,
}

/// Yes, no or unknown. It displays as that word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// Proved.
    Yes,
    /// Disproved.
    No,
    /// Neither proved nor disproved within the bound of the search.
    Unknown,
}

impl Answer {
    pub(super) fn yes(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Yes, witness: Vec::new(), reason: reason.into() }
    }

    pub(super) fn no(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::No, ..Self::yes(reason) }
    }

    pub(super) fn unknown(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Unknown, ..Self::yes(reason) }
    }

    /// The unknown answer of a search that found no `wanted` among the words shorter than `below`.
    /// `limit` is the limit that ended the search early, if any did.
    pub(super) fn search_stopped(wanted: &str, below: usize, limit: Option<Exceeded>) -> Self {
        let reach = match below.checked_sub(1) {
            Some(length) => format!("found no {wanted} up to length {length}"),
            None => "searched no word".to_owned(),
        };
        Self::unknown(match limit {
            Some(limit) => format!("{reach}, and then {limit}"),
            None => format!("{reach}; `--max-length` searches further"),
        })
    }

    pub(super) fn with_witness(self, witness: impl IntoIterator<Item = Word>) -> Self {
        Self { witness: witness.into_iter().collect(), ..self }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Yes => "yes",
            Verdict::No => "no",
            Verdict::Unknown => "unknown",
        })
    }
}
