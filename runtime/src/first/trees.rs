//! Shows the nodes of a raw forest as trees over the author's alternatives.
//!
//! Each raw node has one reading here, so it stands for one tree. An inlined alternative has no raw node, but
//! is a tree all the same: a piece of its production (see `ForestTables`).

use alloc::vec;

use super::Choice;
use super::spines::Spines;
use crate::engines::glr::SppfId;
use crate::forest::raw::RawForest;
use crate::forest::tables::{AlternativeId, ForestTables, Piece};
use crate::id::Production;

/// The tables and nodes that trees are read from.
#[derive(Clone, Copy)]
pub(super) struct Trees<'a> {
    pub(super) tables: &'a ForestTables,
    pub(super) raw: &'a RawForest,
    pub(super) spines: &'a Spines,
}

/// An alternative, with the symbols that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Subtree {
    /// The raw node for the production's symbols, from the alternative's first symbol on. A reported id is
    /// an entry of [`Spines`]. In an opaque subtree, this is the label of the symbol.
    pub(super) symbols: SppfId,
    pub(super) piece: Piece,
}

/// The piece of a token, or of a reported symbol whose inside is unknown.
const OPAQUE: Piece = Piece(u32::MAX);

/// The parts of an alternative that are still to be compared.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    symbols: SppfId,
    next: u32,
    end: u32,
}

impl Subtree {
    /// A symbol of which nothing is known, not even which it is.
    pub(super) const UNKNOWN: Self = Self { symbols: SppfId::NOTHING, piece: OPAQUE };
}

impl Trees<'_> {
    /// The tree of a symbol with this label.
    #[inline]
    pub(super) fn of_label(self, label: SppfId) -> Subtree {
        if label.is_node() {
            return self.of_production(label, self.raw.first_derivation(label).production);
        }
        let entry = label.reported_index().and_then(|index| self.spines.top(index));
        entry.map_or(Subtree { symbols: label, piece: OPAQUE }, |entry| self.of_spine(entry))
    }

    fn of_spine(self, entry: u32) -> Subtree {
        self.of_production(SppfId::reported(entry), self.spines.get(entry).0)
    }

    #[inline]
    fn of_production(self, symbols: SppfId, production: Production) -> Subtree {
        Subtree { symbols, piece: self.tables.root(production) }
    }

    /// The alternative at the root of `tree`, unless the tree is opaque.
    #[inline]
    pub(super) fn alternative(self, tree: Subtree) -> Option<AlternativeId> {
        self.tables.piece_alternatives.get(tree.piece.0 as usize).copied().map(AlternativeId)
    }

    #[inline]
    pub(super) fn choice(self, tree: Subtree) -> Option<Choice> {
        self.alternative(tree).map(|alternative| Choice(self.tables.choices[alternative.0 as usize]))
    }

    /// `tree` without the alternatives at its root that make no choice, and the choice that it then has.
    #[inline]
    pub(super) fn unwrapped(self, mut tree: Subtree) -> (Subtree, Option<Choice>) {
        loop {
            match self.choice(tree) {
                Some(choice) if choice.has(Choice::PASSES) => tree = self.first_part(tree),
                choice => return (tree, choice),
            }
        }
    }

    #[inline]
    pub(super) fn parts(self, tree: Subtree) -> Parts {
        let pieces = self.tables.under(tree.piece);
        Parts { symbols: tree.symbols, next: pieces.start, end: pieces.end }
    }

    /// The only part of an alternative that passes, or the list that a step extends.
    #[inline]
    pub(super) fn first_part(self, tree: Subtree) -> Subtree {
        self.next_part(&mut self.parts(tree)).expect("the alternative is not empty")
    }

    #[inline]
    pub(super) fn next_part(self, parts: &mut Parts) -> Option<Subtree> {
        if parts.next == parts.end {
            return None;
        }
        let (symbols, piece) = (parts.symbols, Piece(parts.next));
        parts.next = self.tables.under(piece).end;
        for _ in 0..self.tables.width(piece) {
            parts.symbols = match parts.symbols.is_node() {
                true => self.raw.first_derivation(parts.symbols).rest,
                false => SppfId::NOTHING,
            };
        }
        Some(match self.tables.alternative(piece) {
            Some(_) => Subtree { symbols, piece },
            None if symbols.is_node() => self.of_label(self.raw.first_derivation(symbols).first),
            None => {
                let inner = symbols.reported_index().and_then(|entry| self.spines.get(entry).1);
                inner.map_or(Subtree::UNKNOWN, |entry| self.of_spine(entry))
            }
        })
    }

    /// A number that is greater for the list that reaches further. Reported symbols end before all nodes.
    #[inline]
    pub(super) fn reach(self, tree: Subtree) -> (bool, u32) {
        match tree.symbols.is_node() {
            true => (true, self.raw.first_derivation(tree.symbols).end),
            false => (false, tree.symbols.0),
        }
    }

    /// Whether `tree` takes an empty item where `choice` puts that last. Such a list is never inlined.
    #[inline]
    pub(super) fn is_idle(self, tree: Subtree, choice: Choice) -> bool {
        choice.has(Choice::NEEDS_TEXT)
            && match tree.symbols.reported_index() {
                Some(entry) => self.spines.is_empty(entry),
                None if choice.has(Choice::STEP) => {
                    self.is_empty(self.raw.first_derivation(tree.symbols).rest)
                }
                None => self.is_empty(tree.symbols),
            }
    }

    /// Whether the symbols with this label cover no token.
    pub(super) fn is_empty(self, label: SppfId) -> bool {
        is_empty(self.raw, label, self.spines.first_empty)
    }
}

/// Whether the symbols of `id` cover no token. The reported symbols before the index `first_empty` count as text:
/// one of those may be empty, but then no reading in which it is an item has a competitor left.
pub(super) fn is_empty(raw: &RawForest, id: SppfId, first_empty: u32) -> bool {
    let is_nothing =
        |id: SppfId| id == SppfId::NOTHING || id.reported_index().is_some_and(|index| index >= first_empty);
    if !id.is_node() {
        return is_nothing(id);
    }
    let (end, mut pending) = (raw.first_derivation(id).end, vec![id]);
    while let Some(id) = pending.pop() {
        let reading = raw.first_derivation(id);
        for child in [reading.first, reading.rest].into_iter().filter(|&child| !is_nothing(child)) {
            if !child.is_node() || raw.first_derivation(child).end != end {
                return false;
            }
            pending.push(child);
        }
    }
    true
}
