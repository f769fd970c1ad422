//! Error recovery and its table.

use alloc::vec::Vec;

use crate::engines::Stop;
use crate::engines::glr::Glr;
use crate::error::{Error, Input};
use crate::held::Held;
use crate::id::{Entry, State};
use crate::lexing::{Lexer, Memo, Scanner};
use crate::metadata::{Names, Shapes};
pub use crate::recovery::{
    Endings, FusedParts, FusedStacks, PART_LENGTH, Part, PrunedStacks, Recovery, Repaired, SwitchedParts,
    TokenLog, over_bytes,
};
use crate::recovery::{Replay, StackForm};
use crate::support::FrameStore;
use crate::tokens::TokenSource;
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

constructors! {
    FusedStacks;
    lists {
        with_frames(frames: u32);
        with_points(points: u32);
    }
    values {
        with_pruned(pruned: PrunedStacks = PrunedStacks::new());
    }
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

    /// Takes the node at which fused code goes on, and its frames.
    pub fn take_frames(&mut self) -> (u16, FrameStore<u16>) {
        let StackForm::Fused { node, frames } = core::mem::take(&mut self.form) else {
            unreachable!("fused code is entered only at a resume point")
        };
        (node, frames)
    }

    /// Pauses fused code at `offset`, in `node`.
    pub fn pause_in(&mut self, offset: usize, node: u16, frames: FrameStore<u16>) {
        (self.offset, self.form) = (offset, StackForm::Fused { node, frames });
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

    /// [`Recovery::parse_with`] for switched code that reads `tokens`.
    pub fn parse_directly<T: TokenSource, I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        tokens: T,
        input: &'a I,
        stacks: &PrunedStacks,
        run: impl FnMut(&mut Part, &mut T, &mut TreeBuilder<'a>) -> Result<(), Stop>,
    ) -> (Tree<'a, I>, Vec<Error>) {
        self.parse_with(SwitchedParts::new(engine, stacks, run), entry, tokens, input)
    }

    /// [`Recovery::parse_with`] for switched code that lexes `input` by itself.
    pub fn parse_bytes_directly<S: Scanner, I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        lexer: Lexer<'a, S>,
        input: &'a I,
        stacks: &PrunedStacks,
        run: impl Fn(&mut Part, &mut TreeBuilder<'a>) -> Result<(), Stop>,
    ) -> (Tree<'a, I>, Vec<Error>) {
        self.parse_directly(engine, entry, lexer, input, stacks, over_bytes(input.text().bytes(), run))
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
