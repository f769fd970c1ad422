//! The forest as an engine builds it: over productions, and with whatever died on the way.

use alloc::vec::Vec;

use crate::engines::glr::Label;
use crate::id::Production;

/// A [`Label`] names a list of entries. Each is one way to derive a symbol, or a production's last
/// symbols, as one symbol and the rest.
pub struct Packed {
    entries: Vec<Entry>,
    /// Past this many entries a label keeps only two, which is enough to show an ambiguity.
    generous_until: usize,
    /// Whether no entry was left out.
    pub(super) is_complete: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) production: Production,
    /// [`Label::NOTHING`] in an empty production.
    pub(super) first: Label,
    pub(super) rest: Label,
    /// The label's next entry.
    pub(super) next: Label,
    /// The number of tokens up to its end.
    pub(super) end: u32,
}

/// The production of a label that has no entry yet.
const VACANT: Production = Production(u32::MAX);

impl Packed {
    pub(super) fn new(generous_until: usize) -> Self {
        Self { entries: Vec::new(), generous_until, is_complete: true }
    }

    /// A label with one entry.
    #[inline]
    pub(super) fn join(&mut self, production: Production, first: Label, rest: Label, end: u32) -> Label {
        self.entries.push(Entry { production, first, rest, next: Label::NOTHING, end });
        Label(self.entries.len() as u32 - 1)
    }

    /// A label whose entries are yet to come.
    pub(super) fn reserve(&mut self, end: u32) -> Label {
        self.join(VACANT, Label::NOTHING, Label::NOTHING, end)
    }

    /// Whether `label` still takes entries. If not, the caller is taken to leave one out.
    #[inline]
    pub(super) fn has_room(&mut self, label: Label) -> bool {
        let has_room = self.entries.len() < self.generous_until || !self.get(label).next.is_made();
        self.is_complete &= has_room;
        has_room
    }

    /// Gives `label` an entry. Its first stays first.
    #[inline]
    pub(super) fn add(&mut self, label: Label, production: Production, first: Label, rest: Label) {
        let added = Label(self.entries.len() as u32);
        let head = &mut self.entries[label.0 as usize];
        let entry = Entry { production, first, rest, ..*head };
        if head.production == VACANT {
            *head = entry;
        } else {
            head.next = added;
            self.entries.push(entry);
        }
    }

    /// The first entry of `label`.
    #[inline]
    pub(super) fn get(&self, label: Label) -> Entry {
        self.entries[label.0 as usize]
    }

    pub(super) fn all(&self, label: Label) -> impl Iterator<Item = Entry> + '_ {
        let next = |entry: &Entry| entry.next.is_made().then(|| self.get(entry.next));
        core::iter::successors(Some(self.get(label)), next)
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }

    pub(super) fn shrink(&mut self) {
        self.entries.shrink_to_fit();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
    }
}
