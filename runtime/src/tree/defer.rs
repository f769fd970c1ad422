//! Nodes for `#[inline]` rules.
//!
//! With `B` put in place in `A = B C`, the parser learns that there was a `B` only after all of
//! `C`, yet `B`'s node belongs before those of `C`. Making room each time would be quadratic. So
//! the parse of such a grammar is logged, and replayed with those steps where they belong.

use alloc::vec::Vec;
use core::ops::Range;

use super::arrays::Arrays;
use crate::id::Production;
use crate::metadata::{Label, Shapes, Step};

#[derive(Default)]
pub(super) struct Log {
    events: Vec<Event>,
    /// For each symbol of the parser's stack, its first event.
    starts: Vec<usize>,
    /// Steps that belong before an earlier event.
    late: Vec<(usize, Range<u32>)>,
}

enum Event {
    Shift,
    Steps(Range<u32>),
}

impl Log {
    pub(super) fn shift(&mut self) {
        self.starts.push(self.events.len());
        self.events.push(Event::Shift);
    }

    pub(super) fn reduce(&mut self, shapes: &Shapes, production: Production) {
        let first = self.starts.len() - shapes.deferred_lengths[production.index()] as usize;
        // The place after the last symbol, which is also the start of an empty production.
        self.starts.push(self.events.len());
        let steps = shapes.step_range(production);
        let (mut end, mut last_run) = (steps.end as u32, None);
        for index in steps.clone().rev() {
            if let Step::At(position) = Step::decode(shapes.steps[index]) {
                let run = index as u32 + 1..end;
                match last_run {
                    None => last_run = Some(run),
                    Some(_) => self.late.push((self.starts[first + position as usize], run)),
                }
                end = index as u32;
            }
        }
        self.events.push(Event::Steps(last_run.unwrap_or(steps.start as u32..steps.end as u32)));
        self.starts.truncate(first + 1);
    }

    pub(super) fn replay(mut self, shapes: &Shapes, arrays: &mut Arrays) {
        // Of the steps before one event, those of the outer production come first. It was reduced last.
        self.late.sort_by_key(|&(event, _)| event);
        self.late.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::reverse);
        let mut late = self.late.into_iter().peekable();
        let (tokens, missing) = arrays.take_tokens();
        let (mut tokens, mut missing) = ((0..).zip(tokens), missing.into_iter().peekable());
        let run = |arrays: &mut Arrays, steps: Range<u32>| {
            steps.for_each(|index| arrays.step(Step::decode(shapes.steps[index as usize])));
        };
        for (index, event) in self.events.into_iter().enumerate() {
            while let Some((_, steps)) = late.next_if(|&(before, _)| before == index) {
                run(arrays, steps);
            }
            match event {
                Event::Steps(steps) => run(arrays, steps),
                Event::Shift => {
                    for (old, leaf) in tokens.by_ref() {
                        let new = arrays.append(leaf);
                        if missing.next_if_eq(&old).is_some() {
                            arrays.mark_missing();
                        }
                        if leaf.label != Label::SKIPPED {
                            arrays.take(new);
                            break;
                        }
                    }
                }
            }
        }
        for (_, leaf) in tokens {
            arrays.append(leaf);
        }
    }
}
