//! The record of parsing one segment of a document: what the parse depended on, and what it did.
//!
//! Every index and offset in a record counts from the segment's start, so an edit changes no record that it
//! keeps, wherever the segment ends up.

use alloc::vec::Vec;

use super::symbol::{Child, LabelScope, Link, Place, Symbol};
use crate::id::{Nonterminal, State};
use crate::lexing::SavedLexer;
use crate::metadata::Label;
use crate::recovery::SearchLog;
use crate::tokens::Token;

/// A stretch of text that ends after a token, or at the end of the input, and its parse.
#[derive(Clone)]
pub(super) struct Segment {
    /// The number of bytes, tokens and nodes.
    pub size: Place,
    /// How many of the tokens the parser has shifted.
    pub shifted: usize,

    /// The parse has read so many bytes before the segment's start, and no text from `reach` bytes after it on.
    pub behind: usize,
    pub reach: usize,
    /// The top states of the stack at the start, as far down as the parse has looked.
    pub seen: Vec<State>,
    /// The gotos that it has taken from the state below those. Any state with the same gotos will do there, so the
    /// items of a list can be kept when the list moves into another construct.
    pub gotos: Vec<(Nonterminal, State)>,

    /// How many symbols of that stack the parse has reduced.
    pub popped: usize,
    /// The states that it has left in their place.
    pub states: Vec<State>,
    /// The symbol that now covers the popped symbols, if there were any, and the symbols above it.
    pub merged: Symbol,
    pub symbols: Vec<Symbol>,
    /// Whether the parser has accepted.
    pub is_last: bool,
    /// The steps of the tree builder that concern the popped symbols, in order.
    pub crossings: Vec<Crossing>,
    /// The labels that those steps have replaced, in order.
    pub replaced: Vec<ReplacedLabel>,
    /// The shifted brackets that have no partner in the segment, and then the last shifted token.
    pub brackets: Vec<Token>,

    /// The lexer at the end, unless the input ends there or its state cannot be saved.
    pub lexer: Option<SavedLexer>,
    /// How many of the modes that are open at the end were entered earlier, and the tokens that entered the rest.
    pub older_modes: usize,
    pub mode_openers: Vec<Token>,

    /// What recovery has found, if the segment has an error. It then ends where the repair loop has paused.
    pub repair: Option<Repair>,
}

/// What a segment with an error keeps of its repair.
#[derive(Clone)]
pub(super) struct Repair {
    pub searches: SearchLog,
    /// Whether a whole window lies between the segment's start and its first error. If not, the repair holds
    /// only where none can reach further back: after another repair, or at the start of the text.
    pub holds_window: bool,
}

/// A step of the tree builder that concerns a symbol from before the segment. The steps work on a stack of those
/// symbols alone, since a step that takes in the segment's own symbols leaves none of them on top.
#[derive(Clone, Copy, Debug)]
pub(super) enum Crossing {
    /// Merges the top `count` symbols, and then `own`.
    Join { count: u32, own: Symbol },
    /// Labels the children of the symbol `back` from the top, which is 1.
    Label { back: u32, label: Label, scope: LabelScope },
    /// Makes `node` the parent of the top symbol. A `#[collapse]` rule does so only if that has not one child.
    Wrap { node: u32, is_collapse: bool },
    /// A `#[collapse]` rule finds one child, which loses its label.
    Collapse,
}

/// A label that the crossing with the index `crossing` has replaced.
#[derive(Clone, Copy, Debug)]
pub(super) struct ReplacedLabel {
    pub crossing: u32,
    pub child: Child,
    pub label: Label,
}

/// A change that a crossing makes to the tree, once every segment is in its place.
#[derive(Clone, Copy, Debug)]
pub(super) enum Patch {
    Link(Link),
    Start { node: u32, token: u32 },
    Label { crossing: u32, symbol: Symbol, label: Label, scope: LabelScope },
}

impl Segment {
    /// Runs the crossings on `symbols`, which are the popped symbols, for a segment that starts at `at`. That
    /// leaves one symbol, unless there was none.
    ///
    /// The tree already shows the effect of a crossing that concerns only the symbols from `intact` on. This
    /// returns the index of the first other crossing, and adds the `patches` from there on. It returns `None` if
    /// a `#[collapse]` rule would decide otherwise than it did, so that the segment has the wrong nodes.
    pub(super) fn cross(
        &self,
        at: Place,
        (symbols, intact): (&mut Vec<Symbol>, usize),
        patches: &mut Vec<Patch>,
    ) -> Option<usize> {
        let mut first_redone = self.crossings.len();
        for (index, &crossing) in self.crossings.iter().enumerate() {
            let lowest = symbols.len()
                - match crossing {
                    Crossing::Join { count: back, .. } | Crossing::Label { back, .. } => back as usize,
                    Crossing::Wrap { .. } | Crossing::Collapse => 1,
                };
            if lowest < intact {
                first_redone = first_redone.min(index);
            }
            let (symbol, crossing_index) = (symbols[lowest], index as u32);
            let mut patch = |patch: Option<Patch>| patches.extend(patch.filter(|_| index >= first_redone));
            match crossing {
                Crossing::Join { own, .. } => {
                    symbols[lowest] =
                        symbols.drain(lowest + 1..).chain([own.moved(at)]).fold(symbol, |joined, next| {
                            let (joined, link) = joined.followed_by(next);
                            patch(link.map(Patch::Link));
                            joined
                        });
                }
                Crossing::Label { label, scope, .. } => {
                    patch(Some(Patch::Label { crossing: crossing_index, symbol, label, scope }));
                }
                Crossing::Wrap { is_collapse: true, .. } if symbol.is_single() => return None,
                Crossing::Wrap { node, .. } => {
                    let node = at.node + node;
                    let (wrapped, ring) = symbol.wrapped(node);
                    symbols[lowest] = wrapped;
                    patch(ring.map(Patch::Link));
                    patch(Some(Patch::Start { node, token: symbol.tokens(at.token).start }));
                }
                Crossing::Collapse if symbol.is_single() => {
                    let (label, scope) = (Label::NONE, LabelScope::Only);
                    patch(Some(Patch::Label { crossing: crossing_index, symbol, label, scope }));
                }
                Crossing::Collapse => return None,
            }
        }
        debug_assert_eq!(symbols.len(), self.popped.min(1));
        Some(first_redone)
    }

    /// The nodes that the crossings from `first` on make, for a segment that starts at `at`.
    pub(super) fn crossing_nodes(&self, first: usize, at: Place) -> impl Iterator<Item = u32> + '_ {
        self.crossings[first..].iter().filter_map(move |crossing| match crossing {
            Crossing::Wrap { node, .. } => Some(at.node + node),
            _ => None,
        })
    }
}
