//! Error recovery and its table.

use crate::engines::Stop;
use crate::engines::glr::Glr;
use crate::error::Input;
use crate::held::Held;
use crate::id::{Entry, State};
use crate::lexing::Memo;
use crate::metadata::{Names, Shapes};
pub use crate::recovery::{Endings, Part, PrunedStacks, Recovery, Repaired};
use crate::support::FrameStore;
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

constructors! {
    Endings;
    lists {
        with_exit_starts(exit_starts: u32);
        with_exits(exits: u32);
        with_conditions(conditions: u32);
        with_symbols(symbols: u32);
    }
    values {}
}

constructors! {
    PrunedStacks;
    lists {
        with_states(states: u32);
        with_predecessors(predecessors: u32);
    }
    values {}
}

/// Direct code takes its state from a part, and leaves it there when it pauses. States are given by number.
impl Part {
    /// The offset at which the part starts, and the offset at or after which it ends.
    #[inline]
    pub fn offsets(&self) -> (usize, usize) {
        (self.offset, self.until)
    }

    /// Moves the stack into `store`, and returns the current state. `states` has the frame for each number.
    pub fn take_stack<F: Copy>(
        &mut self,
        stacks: &PrunedStacks,
        states: &[F],
        store: &mut FrameStore<F>,
    ) -> F {
        let (top, mut frames) = (self.stack.pop().expect("a stack has its start state"), store.open());
        let pushed = self.stack.drain(..).filter(|&state| stacks.is_pushed(state));
        pushed.for_each(|state| frames.push(states[state.index()]));
        frames.keep();
        states[top.index()]
    }

    /// Exchanges the lexer's memo with `memo`.
    pub fn swap_memo(&mut self, memo: &mut Memo) {
        core::mem::swap(&mut self.memo, memo);
    }

    /// Pauses at `offset`, in the state `top`. `frames` starts with the bottom of the stack.
    pub fn pause(&mut self, offset: usize, frames: impl Iterator<Item = u32>, top: u32) {
        self.offset = offset;
        self.stack.extend(frames.chain([top]).map(State));
        // The start state is the bottom frame, and direct code may have pushed it too.
        if self.stack[0] == self.stack[1] {
            self.stack.remove(0);
        }
    }
}

/// The tree that `run` builds, unless it stops. Nobody is told why, since recovery will find out.
#[inline]
pub fn valid_tree<'a, I: Input + ?Sized>(
    entry: Entry,
    input: &'a I,
    shapes: &'a Shapes,
    run: impl FnOnce(&mut TreeBuilder<'a>) -> Result<(), Stop>,
) -> Option<Tree<'a, I>> {
    let mut builder = TreeBuilder::for_input(Held::Borrowed(shapes), input).ok()?;
    run(&mut builder).ok()?;
    builder.finish(entry, input).ok()
}

impl<'a> Recovery<'a> {
    /// Recovery that gives up after `error_limit` errors.
    pub const fn new(
        glr: Glr<'a>,
        endings: &'a Endings,
        names: &'a Names,
        shapes: &'a Shapes,
        error_limit: usize,
    ) -> Self {
        Self { glr, endings, names, shapes, error_limit }
    }

    /// Recovery for [`Recovery::derive`] alone, which needs no tables for trees.
    pub const fn for_values(
        glr: Glr<'a>,
        endings: &'a Endings,
        names: &'a Names,
        error_limit: usize,
    ) -> Self {
        static NO_SHAPES: Shapes = Shapes::new();
        Self::new(glr, endings, names, &NO_SHAPES, error_limit)
    }
}
