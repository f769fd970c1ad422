//! The stack of a direct-coded parser.
//!
//! A frame records the LR state to which a reduction returns. The newest frames are in a fixed array, so
//! shallow input never allocates, and older frames spill to the heap.

use alloc::vec::Vec;

/// The number of frames that the stack holds before it allocates. It is a power of two, so the `% INLINE`
/// that removes a bounds check is a single mask.
const INLINE: usize = 128;

/// The storage of a stack: the newest frames inline, and older frames on the heap.
#[derive(Clone, Debug)]
pub struct FrameStore<F> {
    inline: [F; INLINE],
    older: Vec<F>,
    /// The number of inline frames, as of the last call of [`Frames::keep`].
    height: usize,
}

/// A stack in use. It has its own copy of the height, so that the height can stay in a register.
#[derive(Debug)]
pub struct Frames<'s, F> {
    store: &'s mut FrameStore<F>,
    height: usize,
}

impl<F: Copy> FrameStore<F> {
    /// A stack that holds `bottom`, which is never popped.
    #[inline]
    pub fn new(bottom: F) -> Self {
        Self { inline: [bottom; INLINE], older: Vec::new(), height: 1 }
    }

    /// The stack as it was last [kept](Frames::keep).
    #[inline(always)]
    pub fn open(&mut self) -> Frames<'_, F> {
        Frames { height: self.height, store: self }
    }

    /// The frame that `count` pops would leave on top.
    pub fn below_top(&self, count: usize) -> F {
        match count.checked_sub(self.height) {
            Some(deeper) => self.older[self.older.len() - 1 - deeper],
            None => self.inline[self.height - 1 - count],
        }
    }

    /// The frames as they were last [kept](Frames::keep), from the bottom up.
    pub fn frames(&self) -> impl Iterator<Item = F> + '_ {
        self.older.iter().chain(&self.inline[..self.height]).copied()
    }

    /// Moves the older half of the inline frames to the heap, stores `frame`, and returns its index. Moving
    /// only half means that input whose depth hovers at the boundary does not move frames at every step.
    #[cold]
    fn spill(&mut self, frame: F) -> usize {
        self.older.extend_from_slice(&self.inline[..INLINE / 2]);
        self.inline.copy_within(INLINE / 2.., 0);
        self.inline[INLINE / 2] = frame;
        INLINE / 2
    }

    /// Moves frames back from the heap into the empty array, and returns their number.
    #[cold]
    fn refill(&mut self) -> usize {
        let rest = self.older.len() - INLINE / 2;
        self.inline[..INLINE / 2].copy_from_slice(&self.older[rest..]);
        self.older.truncate(rest);
        INLINE / 2
    }
}

impl<F: Copy> Frames<'_, F> {
    /// Adds a frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, frame: F) {
        match self.store.inline.get_mut(self.height) {
            Some(slot) => *slot = frame,
            None => self.height = self.store.spill(frame),
        }
        self.height += 1;
    }

    /// Drops the top frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) {
        self.height -= 1;
        if self.height == 0 {
            self.height = self.store.refill();
        }
    }

    /// Drops the top frame and adds another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn replace(&mut self, frame: F) {
        self.store.inline[(self.height - 1) % INLINE] = frame;
    }

    /// The top frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn top(&self) -> F {
        self.store.inline[(self.height - 1) % INLINE]
    }

    /// Writes the height back to the store, for a parse that continues later.
    #[inline(always)]
    pub fn keep(self) {
        self.store.height = self.height;
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::FrameStore;

    #[test]
    fn acts_as_a_vector_across_spills() {
        let (mut store, mut plain) = (FrameStore::new(0), vec![0]);
        for (round, height) in [127, 129, 1, 1000, 63, 65, 300, 128, 1].into_iter().enumerate() {
            let mut frames = store.open();
            while plain.len() != height {
                if plain.len() < height {
                    plain.push(round * 10_000 + plain.len());
                    frames.push(7);
                    frames.replace(plain[plain.len() - 1]);
                } else {
                    plain.pop();
                    frames.pop();
                }
                assert_eq!(Some(&frames.top()), plain.last());
            }
            frames.keep();
            assert!((0..height).all(|count| store.below_top(count) == plain[height - 1 - count]));
        }
    }
}
