//! What a search moves over: stacks that it cannot change, and places in the input.

use alloc::vec;
use alloc::vec::Vec;

use crate::engines::glr::{Stacks, Tops};
use crate::id::{Context, Terminal};
use crate::tokens::{Token, TokenSource};

/// Steps stacks for trials, in which passing a limit only means that the trial fails.
pub(super) struct Stepper<'a> {
    pub stacks: Stacks<'a>,
    contexts: Vec<Context>,
    /// Work that the stacks do not count.
    effort: u64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(stacks: Stacks<'a>) -> Self {
        Self { stacks, contexts: Vec::new(), effort: 0 }
    }

    pub(super) fn step(&mut self, tops: Tops, terminal: Terminal) -> Option<Tops> {
        self.effort += 1;
        self.stacks.step(tops, terminal).ok()?
    }

    pub(super) fn contexts(&mut self, tops: Tops) -> &[Context] {
        self.stacks.contexts(tops, &mut self.contexts);
        &self.contexts
    }

    /// A count of steps that bounds the time taken so far.
    pub(super) fn work(&self) -> u64 {
        self.stacks.work() + self.effort
    }

    /// A number that equal stacks share, and most others do not.
    pub(super) fn fingerprint(&self, tops: Tops) -> u64 {
        let below = core::iter::successors(Some(tops), |&tops| self.stacks.pop(tops)).take(4);
        let states = below.flat_map(|tops| self.stacks.states(tops));
        states.fold(self.stacks.depth(tops) as u64, |sum, state| {
            sum.wrapping_mul(0x1_0001_0003) + u64::from(state.0)
        })
    }
}

/// A state of the lexer.
#[derive(Clone, Copy)]
pub(super) struct PlaceId(usize);

/// How far a place is into the input: an offset, then the number of empty tokens read there.
pub(super) type Progress = (usize, usize);

/// The lexer's states that a search has reached. Each token is read once, however many trials pass
/// it. They form a tree, since contexts and edits can change how the rest is read.
pub(super) struct Places<T> {
    places: Vec<Place<T>>,
    /// The offset up to which the input has been read.
    furthest: usize,
}

struct Place<T> {
    tokens: T,
    progress: Progress,
    readings: Vec<Reading>,
}

struct Reading {
    contexts: Vec<Context>,
    token: Token,
    after: PlaceId,
}

/// Reading this many bytes again counts as one step.
const BYTES_PER_STEP: usize = 64;

impl<T: TokenSource> Places<T> {
    pub(super) const START: PlaceId = PlaceId(0);

    pub(super) fn new(tokens: T) -> Self {
        Self { places: vec![Place { tokens, progress: (0, 0), readings: Vec::new() }], furthest: 0 }
    }

    pub(super) fn progress(&self, place: PlaceId) -> Progress {
        self.places[place.0].progress
    }

    /// The token that `tops` read at `place`, and the place after it.
    pub(super) fn read(&mut self, stepper: &mut Stepper, tops: Tops, place: PlaceId) -> (Token, PlaceId) {
        let contexts = stepper.contexts(tops);
        let Place { tokens, progress, readings } = &self.places[place.0];
        if let Some(reading) = readings.iter().find(|reading| reading.contexts == contexts) {
            return (reading.token, reading.after);
        }
        let (mut tokens, mut bytes) = (tokens.clone(), 0);
        let token = tokens.next(contexts, |skipped| bytes += skipped.end.saturating_sub(skipped.start));
        let progress = if token.end > progress.0 { (token.end, 0) } else { (progress.0, progress.1 + 1) };
        let contexts = contexts.to_vec();
        if token.end <= self.furthest {
            stepper.effort += ((bytes + token.end.saturating_sub(token.start)) / BYTES_PER_STEP) as u64;
        }
        self.furthest = self.furthest.max(token.end);
        let known = readings.iter().find(|reading| reading.token == token).map(|reading| reading.after);
        let after = known.unwrap_or_else(|| self.add(tokens, progress));
        self.places[place.0].readings.push(Reading { contexts, token, after });
        (token, after)
    }

    /// The place after inserting `terminal`, which may open or close a bracket or a mode.
    pub(super) fn insert(&mut self, place: PlaceId, terminal: Terminal) -> PlaceId {
        let changed = self.places[place.0].tokens.with_inserted(terminal);
        changed.map_or(place, |tokens| self.add(tokens, self.progress(place)))
    }

    /// The place after deleting the token at `place`, unless that is the end of the input.
    pub(super) fn delete(
        &mut self,
        stepper: &mut Stepper,
        tops: Tops,
        place: PlaceId,
    ) -> Option<(Token, PlaceId)> {
        let (token, after) = self.read(stepper, tops, place);
        let changed = self.places[after.0].tokens.with_deleted(&self.places[place.0].tokens, token);
        let after = changed.map_or(after, |tokens| self.add(tokens, self.progress(after)));
        (token.terminal != Terminal::END).then_some((token, after))
    }

    fn add(&mut self, tokens: T, progress: Progress) -> PlaceId {
        self.places.push(Place { tokens, progress, readings: Vec::new() });
        PlaceId(self.places.len() - 1)
    }
}
