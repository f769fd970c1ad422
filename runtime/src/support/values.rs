//! The stacks on which `parse` keeps values: one for each type, so no value carries a tag.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ops::Range;

use crate::engines::{ActionFailure, Stop};

/// What an action that can fail returns.
pub type ActionResult<T> = Result<T, Box<dyn core::error::Error + Send + Sync>>;

/// Stops the parse if the action that covers `extent` has failed.
#[inline(always)]
pub fn or_stop<T>(result: ActionResult<T>, extent: Extent) -> Result<T, Stop> {
    result.map_err(|source| failure(source, extent))
}

#[cold]
fn failure(source: Box<dyn core::error::Error + Send + Sync>, extent: Extent) -> Stop {
    Stop::Action(Box::new(ActionFailure { span: extent.range(), source }))
}

/// The values of one type. Most are taken as soon as they are made, so the newest waits apart, and
/// shallow input allocates nothing here.
#[derive(Debug)]
pub struct Slots<T> {
    newest: Option<T>,
    older: Vec<T>,
}

impl<T> Slots<T> {
    /// No values.
    pub const EMPTY: Self = Self { newest: None, older: Vec::new() };

    /// Adds a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        let value = ManuallyDrop::new(value);
        if let Some(older) = self.newest.take() {
            append(&mut self.older, older);
        }
        // It holds nothing now, but the optimiser would look again.
        core::mem::forget(self.newest.replace(ManuallyDrop::into_inner(value)));
    }

    /// Takes the last value, which the parser knows to be there.
    #[inline]
    pub fn pop(&mut self) -> T {
        match self.newest.take().or_else(|| self.older.pop()) {
            Some(value) => value,
            None => unbalanced(),
        }
    }
}

/// `Vec::push`, with no path on which `item` is dropped. Such a path needs the item's address, so
/// the item would be written to the stack field by field and copied from there as a whole, and the
/// processor stalls on that. Only a failure to allocate leaks it.
#[inline(always)]
fn append<T>(items: &mut Vec<T>, item: T) {
    let item = ManuallyDrop::new(item);
    while items.len() == items.capacity() {
        grow(items);
    }
    items.push(ManuallyDrop::into_inner(item));
}

#[inline(never)]
fn grow<T>(items: &mut Vec<T>) {
    if items.capacity() == 0 {
        // What `reserve` would allocate too, without its slow path.
        *items = Vec::with_capacity(4);
    } else {
        items.reserve(1);
    }
}

#[cold]
fn unbalanced() -> ! {
    unreachable!("a reduction takes only values that its symbols left")
}

/// The unfinished lists of one type, end to end. A list is allocated once, when it is complete.
#[derive(Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    starts: Slots<usize>,
}

impl<T> Lists<T> {
    /// No lists.
    pub const EMPTY: Self = Self { items: Vec::new(), starts: Slots::EMPTY };

    /// Begins a list.
    #[inline]
    pub fn open(&mut self) {
        self.starts.push(self.items.len());
    }

    /// Adds an item to the last list.
    #[inline]
    pub fn push(&mut self, item: T) {
        append(&mut self.items, item);
    }

    /// Takes the last list.
    #[inline]
    pub fn pop(&mut self) -> Vec<T> {
        match self.starts.pop() {
            // A list that fills most of the buffer takes it, and so is never held twice.
            0 if self.items.capacity() <= 4.max(2 * self.items.len()) => core::mem::take(&mut self.items),
            start => self.items.split_off(start),
        }
    }
}

/// The extents that wait for a reduction. The first few need no allocation.
#[derive(Debug)]
pub struct Extents {
    first: [Extent; 8],
    later: Vec<Extent>,
    count: usize,
}

impl Extents {
    /// No extents.
    pub const EMPTY: Self = Self { first: [Extent { start: 0, end: 0 }; 8], later: Vec::new(), count: 0 };

    /// Adds an extent.
    #[inline]
    pub fn push(&mut self, extent: Extent) {
        match self.first.get_mut(self.count) {
            Some(place) => *place = extent,
            None => self.later.push(extent),
        }
        self.count += 1;
    }

    /// Takes the last extent, which the parser knows to be there.
    #[inline]
    pub fn pop(&mut self) -> Extent {
        self.count -= 1;
        match self.first.get(self.count) {
            Some(&extent) => extent,
            None => self.later.pop().unwrap_or_else(|| unbalanced()),
        }
    }
}

/// The bytes that a symbol covers.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// Where its first token starts, or [`Extent::NOWHERE`] if it has none.
    pub start: usize,
    /// Where the last token up to its end ends.
    pub end: usize,
}

impl Extent {
    /// The start of an empty symbol. The start of several symbols is the least of theirs.
    pub const NOWHERE: usize = usize::MAX;

    /// The span. That of an empty symbol lies at the end of the token before it.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }
}
