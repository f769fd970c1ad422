//! The stack of a direct-coded parser.

use alloc::vec::Vec;

/// How many frames the parser holds before it allocates.
const WINDOW: usize = 128;

/// Where the frames live: the newest in a window, older ones on the heap.
#[derive(Clone, Debug)]
pub struct FrameStore<F> {
    window: [F; WINDOW],
    older: Vec<F>,
    /// The window's height while no [`Frames`] is at work.
    height: usize,
}

/// A stack at work. Its height is apart from the store, so that it can stay in a register.
#[derive(Debug)]
pub struct Frames<'s, F> {
    store: &'s mut FrameStore<F>,
    height: usize,
}

impl<F: Copy> FrameStore<F> {
    /// A stack that holds `bottom`, which is never popped.
    #[inline]
    pub fn new(bottom: F) -> Self {
        Self { window: [bottom; WINDOW], older: Vec::new(), height: 1 }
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
            None => self.window[self.height - 1 - count],
        }
    }

    // Both move half a window, so input that hovers at the edge does not move frames each time.

    #[cold]
    fn spill(&mut self, frame: F) -> usize {
        self.older.extend_from_slice(&self.window[..WINDOW / 2]);
        self.window.copy_within(WINDOW / 2.., 0);
        self.window[WINDOW / 2] = frame;
        WINDOW / 2
    }

    #[cold]
    fn refill(&mut self) -> usize {
        let rest = self.older.len() - WINDOW / 2;
        self.window[..WINDOW / 2].copy_from_slice(&self.older[rest..]);
        self.older.truncate(rest);
        WINDOW / 2
    }
}

impl<F: Copy> Frames<'_, F> {
    /// Adds a frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, frame: F) {
        match self.store.window.get_mut(self.height) {
            Some(place) => *place = frame,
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
        self.store.window[(self.height - 1) % WINDOW] = frame;
    }

    /// The top frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn top(&self) -> F {
        self.store.window[(self.height - 1) % WINDOW]
    }

    /// Leaves the stack in the store, for a parse that goes on later.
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
