//! Fused direct code as a parser of parts.
//!
//! Fused code keeps much of the LR stack in its position, and can be entered and left only at a few nodes of
//! its graph, the *resume points*. A table says which LR states each of those and each frame stands for.
//!
//! A repair leaves an arbitrary stack, so the LR tables parse on until the stack is one that a resume point
//! stands for. In `[1, 2 3, 4]` that is the case after the inserted `,` and the `3`, once `3` has been reduced.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::part_parsers::{Part, PartParser, PartStop, StackForm};
use super::pruned::PrunedStacks;
use crate::engines::dpda::Dpda;
use crate::engines::lr::Action;
use crate::engines::{Sink, Stop};
use crate::id::{Context, State};
use crate::support::FrameStore;
use crate::tokens::TokenSource;

/// What relates the frames and the nodes of a grammar's fused code to its LR stack. Both lists hold runs of
/// numbers, each after its length.
#[derive(Clone, Debug)]
pub struct FusedStacks {
    /// For each frame, the states that it stands for.
    pub frames: Cow<'static, [u32]>,
    /// For each resume point and each top state that it can have: the node, the context in which it reads, the
    /// top state, and then the states above the top frame.
    pub points: Cow<'static, [u32]>,
    /// How to put back the states that neither a frame nor a node stands for. It is empty if there are none.
    pub pruned: PrunedStacks,
}

/// An entry of [`FusedStacks::points`].
struct ResumePoint<'a> {
    node: u16,
    context: Context,
    top: State,
    states: &'a [u32],
}

impl FusedStacks {
    fn points(&self) -> impl Iterator<Item = ResumePoint<'_>> {
        runs(&self.points).map(|run| ResumePoint {
            node: run[0] as u16,
            context: Context(run[1] as u16),
            top: State(run[2]),
            states: &run[3..],
        })
    }

    /// The node and the frames for `stack`, if a resume point that reads in `context` stands for it.
    fn fuse(&self, stack: &[State], context: Context) -> Option<StackForm> {
        let is_same = |states: &[State], run: &[u32]| states.iter().map(|state| &state.0).eq(run);
        let point = self.points().find(|point| {
            (Some(&point.top), point.context) == (stack.last(), context)
                && is_same(&stack[stack.len().saturating_sub(point.states.len())..], point.states)
        })?;
        let kept = if self.pruned.states.is_empty() { stack.to_vec() } else { self.pruned.prune(stack) };
        let (mut rest, mut store) = (&kept[..kept.len() - point.states.len()], FrameStore::new(0));
        let mut frames = store.open();
        // Only the start state may have no frame.
        let mut is_first = true;
        while !rest.is_empty() {
            // One frame's states may begin another's. The rest of the longer would then begin no frame.
            let fitting = runs(&self.frames)
                .zip(0..)
                .filter(|(run, _)| is_same(&rest[..run.len().min(rest.len())], run));
            let frame = fitting.max_by_key(|(run, _)| run.len());
            (core::mem::take(&mut is_first) | frame.is_some()).then_some(())?;
            frame.inspect(|&(_, frame)| frames.push(frame));
            rest = &rest[frame.map_or(1, |(run, _)| run.len())..];
        }
        frames.keep();
        Some(StackForm::Fused { node: point.node, frames: store })
    }

    /// An LR stack that `node` and `frames` stand for, and the context in which the node reads.
    fn unfuse(&self, node: u16, frames: &FrameStore<u16>, start: State) -> Option<(Vec<State>, Context)> {
        let (point, states_of) =
            (self.points().find(|point| point.node == node)?, Vec::from_iter(runs(&self.frames)));
        // The bottom of the store is no frame.
        let states = frames.frames().skip(1).flat_map(|frame| states_of[usize::from(frame)]);
        let mut stack: Vec<State> = states.chain(point.states).map(|&state| State(state)).collect();
        if stack.first() != Some(&start) {
            stack.insert(0, start);
        }
        Some((if self.pruned.states.is_empty() { stack } else { self.pruned.expand(&stack)? }, point.context))
    }
}

/// The runs of a list in which each follows its length.
fn runs(mut list: &[u32]) -> impl Iterator<Item = &[u32]> {
    core::iter::from_fn(move || {
        let &length = list.split_off_first()?;
        list.split_off(..length as usize)
    })
}

/// Fused direct code as a [`PartParser`].
#[derive(Debug)]
pub struct FusedParts<'a, F> {
    engine: &'a Dpda<'a>,
    stacks: &'a FusedStacks,
    run: F,
}

impl<'a, F> FusedParts<'a, F> {
    /// The parser whose code is `run`, and whose frames and nodes `stacks` describes.
    #[inline]
    pub fn new(engine: &'a Dpda<'a>, stacks: &'a FusedStacks, run: F) -> Self {
        Self { engine, stacks, run }
    }

    /// Reads one token in `context`, and parses it from the tables. With `may_fuse`, this stops before the
    /// shift as soon as fused code can take over, and that code reads the token again.
    fn step(
        &self,
        part: &mut Part,
        (context, may_fuse): (Context, bool),
        tokens: &mut impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        let (tables, stack) = (self.engine.tables, &mut part.stack);
        let token = tokens.next(&[context], |skipped| sink.skip(skipped));
        loop {
            if let Some(form) = may_fuse.then(|| self.stacks.fuse(stack, context)).flatten() {
                stack.clear();
                (part.form, part.offset) = (form, token.start);
                return Ok(());
            }
            match tables.action(stack[stack.len() - 1], token.terminal) {
                Action::Shift(state) => {
                    sink.shift(token);
                    stack.push(state);
                    part.offset = token.end;
                    return Ok(());
                }
                Action::Reduce(production) => {
                    sink.reduce(production)?;
                    let (left, length) = tables.production(production);
                    stack.truncate(stack.len() - length);
                    stack.push(tables.goto(stack[stack.len() - 1], left));
                }
                Action::Accept => {
                    stack.clear();
                    return Ok(());
                }
                Action::Error | Action::Split(_) => return Err(Stop::Rejected),
            }
        }
    }
}

impl<'a, T: TokenSource, S: Sink, F> PartParser<T, S> for FusedParts<'a, F>
where
    F: FnMut(&mut Part, &mut T, &mut S) -> Result<(), Stop>,
{
    type Engine = Dpda<'a>;

    fn engine(&self) -> &Dpda<'a> {
        self.engine
    }

    fn parse_part(&mut self, part: &mut Part, tokens: &mut T, sink: &mut S) -> Result<(), PartStop> {
        while let Some(&top) = part.stack.last().filter(|_| part.offset < part.until) {
            self.step(part, (self.engine.tables.context(top), true), tokens, sink)?;
        }
        if let StackForm::Fused { .. } = part.form {
            (self.run)(part, tokens, sink)?;
        }
        Ok(())
    }

    fn expand(&self, part: &mut Part, start: State, tokens: &mut T, sink: &mut S) -> Option<()> {
        let StackForm::Fused { node, frames } = core::mem::take(&mut part.form) else { return Some(()) };
        // The node may lie after reductions, so the top state need not tell the context, as it does after a shift.
        let context;
        (part.stack, context) = self.stacks.unfuse(node, &frames, start)?;
        self.step(part, (context, false), tokens, sink).ok()
    }
}
