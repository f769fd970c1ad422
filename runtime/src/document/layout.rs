//! Which segments the new text consists of, and what has to be patched where they meet.
//!
//! Old segments that are kept one after another form a *run*, which moves as a whole. A crossing whose symbols
//! all begin inside its run needs no work, since moving the run keeps it right. Any other is *redone*.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Replacement;
use super::build::Arrays;
use super::segment::{Patch, Segment};
use super::symbol::{Place, Symbol};
use crate::tokens::Token;

/// The segments of the new text so far.
pub(super) struct Layout {
    /// Where each old segment started.
    pub old_starts: Vec<Place>,
    /// The old segments that have read none of the edited text, each with its offset in the new text.
    candidates: Vec<(usize, usize)>,
    /// The index of the first candidate that the pass has not left behind.
    next_candidate: usize,
    pub placed: Vec<Placed>,
    /// The patches of all placed segments, in order.
    pub patches: Vec<Patch>,
    /// Storage for the symbols that a segment pops.
    popped: Vec<Symbol>,
}

/// Where the record, the tokens and the nodes of a segment come from.
pub(super) enum Source {
    /// The old segment with this index is kept.
    Kept(usize),
    Parsed(Box<Segment>, Box<Arrays>),
}

/// A segment of the new text.
pub(super) struct Placed {
    pub source: Source,
    pub at: Place,
    /// The symbol that covers those that the segment has popped.
    pub merged: Symbol,
    /// The index of the first crossing that is redone.
    pub first_redone: usize,
    /// The end of the segment's patches in [`Layout::patches`].
    pub patches_end: usize,
    /// How many symbols at the bottom of the stack after the segment begin before its run.
    foreign: usize,
    /// Whether this and all earlier segments are the old ones, in their old places.
    is_untouched: bool,
}

impl Placed {
    #[inline]
    pub(super) fn segment<'a>(&'a self, old: &'a [Box<Segment>]) -> &'a Segment {
        self.source.segment(old)
    }

    /// The segment's [`brackets`](Segment::brackets), at their offsets in the new text.
    pub(super) fn brackets<'a>(&'a self, old: &'a [Box<Segment>]) -> impl Iterator<Item = Token> + 'a {
        self.segment(old).brackets.iter().map(|token| token.moved(self.at.byte as usize))
    }

    /// Whether the old segment `index` would continue this segment's run.
    #[inline]
    pub(super) fn is_followed_by(&self, index: usize) -> bool {
        matches!(self.source, Source::Kept(own) if own + 1 == index)
    }
}

impl Source {
    #[inline]
    fn segment<'a>(&'a self, old: &'a [Box<Segment>]) -> &'a Segment {
        match self {
            Self::Kept(index) => &old[*index],
            Self::Parsed(segment, _) => segment,
        }
    }
}

impl Layout {
    /// An empty layout for the text that `replacement` has made of the text of `old`.
    pub(super) fn new(old: &[Box<Segment>], replacement: &Replacement) -> Self {
        let (mut old_starts, mut candidates) = (Vec::with_capacity(old.len()), Vec::with_capacity(old.len()));
        let mut at = Place::START;
        for (index, segment) in old.iter().enumerate() {
            let start = at.byte as usize;
            if start.saturating_add(segment.reach) <= replacement.start {
                candidates.push((start, index));
            } else if index > 0 && replacement.old_end + segment.behind <= start {
                candidates.push((start - replacement.old_end + replacement.new_end, index));
            }
            old_starts.push(at);
            at = at.plus(segment.size);
        }
        let (placed, patches, popped) = (Vec::with_capacity(old.len() + 8), Vec::new(), Vec::new());
        Self { old_starts, candidates, next_candidate: 0, placed, patches, popped }
    }

    /// The index of the old segment whose text is unchanged and starts at `offset`, if there is one.
    #[inline]
    pub(super) fn candidate_at(&mut self, offset: usize) -> Option<usize> {
        while self.candidates.get(self.next_candidate)?.0 < offset {
            self.next_candidate += 1;
        }
        let (start, index) = self.candidates[self.next_candidate];
        (start == offset).then_some(index)
    }

    /// Where a new segment from `offset` should end: at a candidate, or else after about `length` bytes.
    pub(super) fn next_pause(&self, offset: usize, length: usize) -> usize {
        // Passing over a very near candidate keeps the segments from getting ever smaller.
        let mut starts = self.candidates[self.next_candidate..].iter().map(|&(start, _)| start);
        let candidate = starts.find(|&start| start > offset + length / 4);
        candidate.filter(|&start| start <= offset + length + length / 2).unwrap_or(offset + length)
    }

    /// Whether the placed segments are just those before the old segment `index`, so that the state is the old one.
    #[inline]
    pub(super) fn is_untouched_before(&self, index: usize) -> bool {
        self.placed.last().map_or(index == 0, |last| last.is_untouched && last.is_followed_by(index))
    }

    /// Appends a segment at `at`, where the stack has `symbols`. This fails if the segment has the wrong nodes
    /// for those symbols.
    #[inline]
    pub(super) fn place(
        &mut self,
        old: &[Box<Segment>],
        source: Source,
        at: Place,
        symbols: &[Symbol],
    ) -> Option<()> {
        let segment = source.segment(old);
        let (floor, last) = (symbols.len() - segment.popped, self.placed.last());
        let (foreign, is_untouched) = match source {
            Source::Kept(index) => {
                let run = last.filter(|last| last.is_followed_by(index));
                (run.map_or(symbols.len(), |last| last.foreign), self.is_untouched_before(index))
            }
            Source::Parsed(..) => (symbols.len(), false),
        };
        let (mut merged, mut first_redone) = (segment.merged.moved(at), segment.crossings.len());
        if floor < foreign {
            self.popped.clear();
            self.popped.extend_from_slice(&symbols[floor..]);
            let crossed = segment.cross(at, (&mut self.popped, foreign - floor), &mut self.patches);
            if crossed.is_none() {
                self.patches.truncate(last.map_or(0, |last| last.patches_end));
            }
            (merged, first_redone) = (self.popped[0], crossed?);
        }
        let (foreign, patches_end) = (foreign.min(floor + 1), self.patches.len());
        self.placed.push(Placed { source, at, merged, first_redone, patches_end, foreign, is_untouched });
        Some(())
    }

    /// The number of bytes in the segments that were parsed and not kept.
    pub(super) fn parsed_length(&self) -> usize {
        let length = |placed: &Placed| match &placed.source {
            Source::Kept(_) => 0,
            Source::Parsed(segment, _) => segment.size.byte as usize,
        };
        self.placed.iter().map(length).sum()
    }

    /// Takes back all but the first `count` segments.
    pub(super) fn truncate(&mut self, count: usize) {
        self.placed.truncate(count);
        self.patches.truncate(self.placed.last().map_or(0, |last| last.patches_end));
    }
}
