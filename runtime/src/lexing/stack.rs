//! A stack whose clones are cheap however deep it is, since a clone of the lexer is a checkpoint.

use alloc::rc::Rc;
use alloc::vec::Vec;

/// A change to a shared stack copies at most this many items.
const CHUNK: usize = 32;

/// A list of chunks, shared between clones until one of them changes.
#[derive(Clone, Debug)]
pub(crate) struct Stack<T>(Option<Rc<Chunk<T>>>);

#[derive(Clone, Debug)]
struct Chunk<T> {
    items: Vec<T>,
    /// If there is one, it is full.
    below: Stack<T>,
}

impl<T: Copy> Stack<T> {
    pub(super) const fn new() -> Self {
        Self(None)
    }

    pub(super) fn top(&self) -> Option<T> {
        let chunk = self.0.as_ref()?;
        chunk.items.last().copied().or_else(|| chunk.below.top())
    }

    pub(super) fn push(&mut self, item: T) {
        match &mut self.0 {
            Some(chunk) if chunk.items.len() < CHUNK => Rc::make_mut(chunk).items.push(item),
            full => {
                let mut chunk = Chunk { items: Vec::with_capacity(CHUNK), below: Self(full.take()) };
                chunk.items.push(item);
                self.0 = Some(Rc::new(chunk));
            }
        }
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        // An emptied chunk stays until the next pop, so that going to and fro does not allocate.
        let chunk = self.0.as_ref()?;
        if chunk.items.is_empty() {
            self.0 = Some(chunk.below.0.clone()?);
        }
        Rc::make_mut(self.0.as_mut()?).items.pop()
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some(mut chunk) = self.0.take().and_then(Rc::into_inner) {
            self.0 = chunk.below.0.take();
        }
    }
}
