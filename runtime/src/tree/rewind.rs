//! Takes a tree under construction back to an earlier state, so that recovery need not build it again.
//!
//! The arrays mostly grow, and truncating them undoes that. But a reduction also writes to what is older:
//! to the link of the node before a symbol, and to the labels of the symbols that it joins. A [`Mark`]
//! saves those places for each symbol on the stack. A list can have any number of children, so their
//! labels are not saved in advance, but logged when they are overwritten.

use alloc::vec::Vec;

use super::arrays::SymbolStart;
use super::build::TreeBuilder;
use super::defer::LogMark;
use super::{Branch, Leaf};
use crate::id::Terminal;
use crate::metadata::Label;
use crate::tokens::Token;

/// A state of a [`TreeBuilder`].
pub(crate) struct Mark {
    symbols: Vec<SavedSymbol>,
    last_node: Branch,
    tokens: usize,
    nodes: usize,
    missing: usize,
    overwritten: usize,
    shifted: u32,
    log: Option<LogMark>,
}

struct SavedSymbol {
    start: SymbolStart,
    node_before: Branch,
    /// The index and the label of the symbol's first shifted token, if it has one.
    first_token: Option<(usize, Label)>,
}

/// A change to the tokens or nodes before the latest mark, with what was there before.
pub(super) enum Overwritten {
    TokenLabel(u32, Label),
    NodeLabel(u32, u32),
    /// The tokens from this index on were fused into one, which cannot be undone.
    Fused(u32),
}

impl TreeBuilder<'_> {
    /// Saves the present state.
    pub(crate) fn save(&mut self) -> Mark {
        let arrays = &mut self.arrays;
        arrays.marked_tokens = (arrays.tokens.len() as u32).saturating_add(1);
        let save = |(index, &start): (usize, &SymbolStart)| {
            let end = arrays.symbol_starts.get(index + 1).map_or(arrays.shifted, |next| next.token);
            let mut labels =
                (start.token as usize..end as usize).map(|token| (token, arrays.tokens[token].label));
            let first_token = labels.find(|&(_, label)| label != Label::SKIPPED);
            SavedSymbol { start, node_before: arrays.nodes[start.node as usize - 1], first_token }
        };
        Mark {
            symbols: arrays.symbol_starts.iter().enumerate().map(save).collect(),
            last_node: arrays.nodes[arrays.nodes.len() - 1],
            tokens: arrays.tokens.len(),
            nodes: arrays.nodes.len(),
            missing: arrays.missing.len(),
            overwritten: arrays.overwritten.len(),
            shifted: arrays.shifted,
            log: self.log.as_ref().map(|log| log.mark()),
        }
    }

    /// Goes back to `mark`, and returns whether that was possible. If not, the builder is of no more use.
    pub(crate) fn restore(&mut self, mark: &Mark) -> bool {
        let arrays = &mut self.arrays;
        let is_lost = |change: &Overwritten| matches!(*change, Overwritten::Fused(from) if from as usize <= mark.tokens);
        if arrays.overwritten[mark.overwritten..].iter().any(is_lost) {
            return false;
        }
        arrays.tokens.truncate(mark.tokens);
        arrays.nodes.truncate(mark.nodes);
        arrays.missing.truncate(mark.missing);
        for change in arrays.overwritten.drain(mark.overwritten..).rev() {
            match change {
                Overwritten::TokenLabel(token, label) if (token as usize) < mark.tokens => {
                    arrays.tokens[token as usize].label = label
                }
                Overwritten::NodeLabel(node, old) if (node as usize) < mark.nodes => {
                    arrays.nodes[node as usize].shape_and_label = old
                }
                _ => {}
            }
        }
        arrays.symbol_starts.clear();
        for &SavedSymbol { start, node_before, first_token } in &mark.symbols {
            arrays.symbol_starts.push(start);
            arrays.nodes[start.node as usize - 1] = node_before;
            if let Some((token, label)) = first_token {
                arrays.tokens[token].label = label;
            }
        }
        (arrays.nodes[mark.nodes - 1], arrays.shifted) = (mark.last_node, mark.shifted);
        if let (Some(log), Some(mark)) = (&mut self.log, &mark.log) {
            log.rewind(mark);
        }
        true
    }

    /// Tells the builder that the last token ends at `offset`. Direct code does not keep track of that.
    pub(crate) fn set_offset(&mut self, offset: usize) {
        self.offset = Some(offset);
    }

    /// The number of tokens so far, skipped ones too.
    pub(crate) fn leaf_count(&self) -> usize {
        self.arrays.tokens.len()
    }

    /// The shifted tokens that start at or after `offset`, and whose terminal `is_wanted`. While direct code
    /// runs, the end of the last token is not known.
    pub(crate) fn shifted_tokens_from<F: Fn(Terminal) -> bool>(
        &self,
        offset: usize,
        is_wanted: F,
    ) -> impl DoubleEndedIterator<Item = Token> + use<'_, F> {
        let leaves =
            &self.arrays.tokens[self.arrays.tokens.partition_point(|leaf| (leaf.start as usize) < offset)..];
        let last_end = self.offset.unwrap_or(0);
        let wanted = leaves
            .iter()
            .enumerate()
            .filter(move |(_, leaf)| is_wanted(leaf.terminal) && leaf.label != Label::SKIPPED);
        wanted.map(move |(index, &Leaf { start, terminal, .. })| {
            let end = leaves.get(index + 1).map_or(last_end, |next| next.start as usize);
            Token { terminal, start: start as usize, end }
        })
    }
}
