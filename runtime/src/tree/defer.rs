//! Deferred steps, which give inlined rules their nodes.
//!
//! With `B` inlined into `A = B C`, the parser learns that there was a `B` only when it reduces `A`,
//! after all of `C`. But in postorder the node of `B` comes before the nodes of `C`, and inserting it
//! there each time would take quadratic time. So the parse of such a grammar is first recorded. Each step
//! that belongs in the middle of a production is noted with the event that it must precede, and the
//! record is then replayed in the right order.

use alloc::vec::Vec;
use core::ops::Range;

use super::arrays::Arrays;
use crate::id::Production;
use crate::metadata::{Label, Shapes, Step};

/// The recorded parse.
#[derive(Default)]
pub(super) struct EventLog {
    events: Vec<Event>,
    /// For each symbol of the parser's stack, the index of its first event.
    starts: Vec<usize>,
    /// Ranges of steps, each with the index of the event that it must precede.
    late: Vec<(usize, Range<u32>)>,
}

enum Event {
    Shift,
    /// The steps at the end of a production, as a range of [`Shapes::steps`].
    Steps(Range<u32>),
}

/// A state of an [`EventLog`].
pub(super) struct LogMark {
    events: usize,
    starts: Vec<usize>,
    late: usize,
}

impl EventLog {
    pub(super) fn mark(&self) -> LogMark {
        LogMark { events: self.events.len(), starts: self.starts.clone(), late: self.late.len() }
    }

    pub(super) fn rewind(&mut self, mark: &LogMark) {
        self.events.truncate(mark.events);
        self.late.truncate(mark.late);
        self.starts.clone_from(&mark.starts);
    }

    pub(super) fn shift(&mut self) {
        self.starts.push(self.events.len());
        self.events.push(Event::Shift);
    }

    /// Records a reduction. [`Step::At`] cuts its steps into runs, and all runs but the last are late.
    pub(super) fn reduce(&mut self, shapes: &Shapes, production: Production) {
        let first = self.starts.len() - shapes.deferred_lengths[production.index()] as usize;
        // This is the position after the last symbol, and also the start of an empty production.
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

    /// Performs all recorded steps on `arrays`, which so far holds only the tokens.
    pub(super) fn replay(mut self, shapes: &Shapes, arrays: &mut Arrays) {
        // Among the steps before one event, those of the outer production come first, though that
        // production was reduced last.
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
                            arrays.push_token_symbol(new);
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
