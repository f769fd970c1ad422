//! The stacks on which `parse` keeps semantic values and spans.
//!
//! There is one stack for each type of value, so no value carries an enum tag.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ops::Range;

use crate::engines::{ActionFailure, Stop};

/// What an action that can fail returns.
pub type ActionResult<T> = Result<T, Box<dyn core::error::Error + Send + Sync>>;

/// The result type of a function pointer.
///
/// Generated code spells a rule's type `T` as `<fn(&'input ()) -> T as Returns>::Output`. That is the same
/// type, with `'input` for each lifetime that `T` leaves out.
pub trait Returns {
    /// The type after the `->`.
    type Output: ?Sized;
}

impl<A, T: ?Sized> Returns for fn(A) -> T {
    type Output = T;
}

impl<A, B, T: ?Sized> Returns for fn(A, B) -> T {
    type Output = T;
}

/// Stops the parse if the action for the symbols in `extent` has failed.
#[inline(always)]
pub fn or_stop<T>(result: ActionResult<T>, extent: Extent) -> Result<T, Stop> {
    result.map_err(|source| failure(source, extent))
}

#[cold]
fn failure(source: Box<dyn core::error::Error + Send + Sync>, extent: Extent) -> Stop {
    Stop::Action(Box::new(ActionFailure { span: extent.range(), source }))
}

/// Calls a rule's `#[fallback(..)]`. As an argument here, a closure needs no types written.
#[inline]
pub fn fall_back<T>(span: Range<usize>, fallback: impl FnOnce(Range<usize>) -> T) -> T {
    fallback(span)
}

/// Calls the function of `#![position(..)]` or `#![action_error(..)]`. As an argument here, a closure needs no
/// types written.
#[inline]
pub fn convert<A, B>(value: A, function: impl FnOnce(A) -> B) -> B {
    function(value)
}

/// A stack of values of one type. Most values are popped right after they are pushed, so the newest value
/// is stored inline, and shallow input allocates nothing here.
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
        // `newest` is `None` here, but an assignment would test it again in order to drop it.
        core::mem::forget(self.newest.replace(ManuallyDrop::into_inner(value)));
    }

    /// Removes the last value, which the parser knows to exist.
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

/// A stack of unfinished lists of one type, stored end to end. Each list gets its own allocation only
/// once it is complete.
#[derive(Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    /// The index in `items` at which each unfinished list begins.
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
            // A list that fills most of the buffer takes the buffer itself, and so is never copied.
            0 if self.items.capacity() <= 4.max(2 * self.items.len()) => core::mem::take(&mut self.items),
            start => self.items.split_off(start),
        }
    }
}

/// A stack of the extents of the symbols that wait for a reduction. The first few need no allocation.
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
            Some(slot) => *slot = extent,
            None => self.later.push(extent),
        }
        self.count += 1;
    }

    /// Removes the last extent, which the parser knows to exist.
    #[inline]
    pub fn pop(&mut self) -> Extent {
        self.count -= 1;
        match self.first.get(self.count) {
            Some(&extent) => extent,
            None => self.later.pop().unwrap_or_else(|| unbalanced()),
        }
    }
}

/// The end of every token so far, in ascending order.
#[derive(Debug)]
pub struct TokenEnds(Vec<usize>);

impl TokenEnds {
    /// No tokens.
    pub const EMPTY: Self = Self(Vec::new());

    /// Adds the end of a token.
    #[inline]
    pub fn push(&mut self, end: usize) {
        self.0.push(end);
    }

    /// The end of the last token that ends by `offset`, or 0 if there is none.
    pub fn before(&self, offset: usize) -> usize {
        self.0[..self.0.partition_point(|&end| end <= offset)].last().copied().unwrap_or(0)
    }
}

/// The bytes that a symbol covers, in a form that is cheap to join across empty symbols.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The start of the symbol's first token, or [`Extent::NOWHERE`] if the symbol is empty.
    pub start: usize,
    /// The end of the symbol's last token, or of the token before the symbol if the symbol is empty.
    pub end: usize,
}

impl Extent {
    /// The start of an empty symbol. It is the greatest position, so the start of a sequence of symbols is
    /// the minimum of their starts.
    pub const NOWHERE: usize = usize::MAX;

    /// The symbol's span. The span of an empty symbol lies at the end of the token before it.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }
}
