//! The patterns that the runtime matches apart from any token: trailing contexts, and the leaves of
//! recursive tokens. Each gets a start state of its own in the lexer's DFA.

use keller_runtime::lexing::LexState;
use rustc_hash::FxHashMap;

use crate::base::id::{IdVec, ids};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Regex;

ids! {
    /// An index into [`Auxiliary::patterns`].
    pub struct PatternId;
}

/// The start state in the runtime's tables of each auxiliary pattern.
pub(super) type PatternStarts = IdVec<PatternId, LexState>;

/// The distinct auxiliary patterns of a grammar.
#[derive(Default)]
pub(super) struct Auxiliary {
    /// Each pattern, with the first token that needs it.
    pub patterns: IdVec<PatternId, (TerminalId, Regex)>,
    ids: FxHashMap<Regex, PatternId>,
}

impl Auxiliary {
    /// The id of `pattern`, which `token` needs.
    pub fn intern(&mut self, token: TerminalId, pattern: &Regex) -> PatternId {
        self.ids.get(pattern).copied().unwrap_or_else(|| {
            let id = self.patterns.push((token, pattern.clone()));
            self.ids.insert(pattern.clone(), id);
            id
        })
    }

    /// The id of a pattern that has been interned.
    pub fn id(&self, pattern: &Regex) -> PatternId {
        self.ids[pattern]
    }
}
