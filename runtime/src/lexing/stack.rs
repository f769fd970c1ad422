//! The two ways to store the lexer's stacks of modes and of indented blocks.
//!
//! A clone of the lexer is a checkpoint, so it must be cheap however deep the stacks are. [`Shared`]
//! achieves that with reference counts. A stream takes no checkpoints but must be `Send`, so it uses the
//! plain vectors of [`Owned`].

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::fmt::Debug;

/// A choice of stack type.
pub trait Storage: Clone + Debug {
    /// A stack of `T`.
    type Stack<T: Copy + Debug>: Stack<T>;
}

/// The operations that the lexer needs from a stack.
pub trait Stack<T>: Clone + Debug {
    /// An empty stack, which does not allocate.
    fn new() -> Self;

    /// The newest item.
    fn top(&self) -> Option<T>;

    /// Adds an item.
    fn push(&mut self, item: T);

    /// Removes and returns the newest item.
    fn pop(&mut self) -> Option<T>;

    /// Whether both stacks have items that are `same`. To take bounded time, it may return `false` even so.
    fn known_equal(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> bool;
}

/// The items of `stack` in a stack of another type.
pub(super) fn converted<T, To: Stack<T>>(stack: &impl Stack<T>) -> To {
    let (mut rest, mut copy) = (stack.clone(), To::new());
    let items: Vec<T> = core::iter::from_fn(|| rest.pop()).collect();
    items.into_iter().rev().for_each(|item| copy.push(item));
    copy
}

/// Stacks that are cloned in constant time.
#[derive(Clone, Debug)]
pub enum Shared {}

impl Storage for Shared {
    type Stack<T: Copy + Debug> = SharedStack<T>;
}

/// Stacks that can be sent to another thread.
#[derive(Clone, Debug)]
pub(crate) enum Owned {}

impl Storage for Owned {
    type Stack<T: Copy + Debug> = Vec<T>;
}

impl<T: Copy + Debug> Stack<T> for Vec<T> {
    fn new() -> Self {
        Vec::new()
    }

    fn top(&self) -> Option<T> {
        self.last().copied()
    }

    fn push(&mut self, item: T) {
        Vec::push(self, item);
    }

    fn pop(&mut self) -> Option<T> {
        Vec::pop(self)
    }

    fn known_equal(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> bool {
        are_equal(self, other, same)
    }
}

fn are_equal<T>(a: &[T], b: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

/// The capacity of a chunk, and so the most items that a change to a shared stack copies.
const CHUNK: usize = 32;

/// A persistent stack: a linked list of chunks, each of which is copied on write.
#[derive(Clone, Debug)]
pub struct SharedStack<T>(Option<Rc<Chunk<T>>>);

#[derive(Clone, Debug)]
struct Chunk<T> {
    items: Vec<T>,
    /// The older chunks, all of which are full.
    below: SharedStack<T>,
}

impl<T: Copy + Debug> Stack<T> for SharedStack<T> {
    #[inline(always)]
    fn new() -> Self {
        Self(None)
    }

    fn top(&self) -> Option<T> {
        let chunk = self.0.as_ref()?;
        chunk.items.last().copied().or_else(|| chunk.below.top())
    }

    fn push(&mut self, item: T) {
        match &mut self.0 {
            Some(chunk) if chunk.items.len() < CHUNK => Rc::make_mut(chunk).items.push(item),
            full => {
                let mut chunk = Chunk { items: Vec::with_capacity(CHUNK), below: Self(full.take()) };
                chunk.items.push(item);
                self.0 = Some(Rc::new(chunk));
            }
        }
    }

    fn pop(&mut self) -> Option<T> {
        // An emptied chunk stays until the next pop, so that alternating pushes and pops do not allocate.
        let chunk = self.0.as_ref()?;
        if chunk.items.is_empty() {
            self.0 = Some(chunk.below.0.clone()?);
        }
        Rc::make_mut(self.0.as_mut()?).items.pop()
    }

    fn known_equal(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> bool {
        let ((items, below), (other_items, other_below)) = (self.newest_chunk(), other.newest_chunk());
        below == other_below && are_equal(items, other_items, same)
    }
}

impl<T> SharedStack<T> {
    /// The items of the newest chunk, and the address of the chunk below it.
    fn newest_chunk(&self) -> (&[T], Option<*const Chunk<T>>) {
        self.0.as_ref().map_or((&[], None), |chunk| (&chunk.items, chunk.below.0.as_ref().map(Rc::as_ptr)))
    }
}

impl<T> Drop for SharedStack<T> {
    /// Drops the chunks in a loop, since recursion could overflow the call stack.
    fn drop(&mut self) {
        while let Some(mut chunk) = self.0.take().and_then(Rc::into_inner) {
            self.0 = chunk.below.0.take();
        }
    }
}
