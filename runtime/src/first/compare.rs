//! Compares two trees that start at the same token, by the first choice in which they differ.
//!
//! A list is stored with its last step at the root, but its first step is chosen first. So two lists are
//! compared by taking the last step off the one that reaches further, and comparing what is left. That ends
//! at once where both lists share a node, however long the shared part is.
//!
//! The comparison keeps its own stack, since trees can be as deep as the input is long. It remembers the
//! outcomes of deep pairs: with left recursion, the pair for one token contains the pair for the last.

use alloc::vec::Vec;

use super::Choice;
use super::memo::{Key, Memo};
use super::trees::{Parts, Subtree, Trees};
use crate::engines::glr::SppfId;

/// One of the two trees of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Equal,
    /// The trees differ, in a choice that `ambiguity(first)` applies to or not.
    Decided {
        first: Side,
        is_settled: bool,
    },
    /// One list is the other and more steps, of which `next` is the first. The outcome is open as long as the
    /// shorter list can go on.
    Extends {
        longer: Side,
        next: Subtree,
    },
    /// The outcome depends on the inside of a reported symbol.
    Unknown,
}

/// What is left to do with the outcome of an inner comparison.
#[derive(Clone, Copy)]
enum Frame {
    /// Go on with the later parts of two equal alternatives.
    Parts(Parts, Parts),
    /// The inner comparison was of `other` with the list that `step`, which is on `side`, extends.
    Shortened { side: Side, step: Subtree, other: Subtree },
    /// The inner comparison was of the last step on `side` with `step`, which belongs to `other`.
    LastStep { side: Side, step: Subtree, other: Subtree },
    /// Store the outcome in the memo.
    Remember(Key),
}

/// Trees nearer to the root than this are cheaper to look at again than to remember.
const REMEMBERED_DEPTH: usize = 4;

#[derive(Default)]
pub(super) struct Comparer {
    frames: Vec<Frame>,
    pub(super) memo: Memo,
    /// Whether `frames` has a [`Frame::Remember`]. One pair on a path is enough, since the next comparison will
    /// come down the same path.
    is_remembering: bool,
    /// The nodes from this id on are temporary, and must not be remembered.
    first_temporary: u32,
}

impl Comparer {
    /// Compares two trees of the same symbol. The nodes from `first_temporary` on may change afterwards.
    pub(super) fn compare(
        &mut self,
        trees: Trees<'_>,
        labels: [SppfId; 2],
        first_temporary: usize,
    ) -> Outcome {
        self.first_temporary = first_temporary as u32;
        let mut outcome = self.descend(trees, trees.of_label(labels[0]), trees.of_label(labels[1]));
        while let Some(frame) = self.frames.pop() {
            outcome = self.resume(trees, frame, outcome);
        }
        outcome
    }

    pub(super) fn bytes(&self) -> usize {
        self.memo.bytes() + self.frames.capacity() * size_of::<Frame>()
    }

    /// Begins to compare two trees. The frames that it pushes turn its result into their outcome.
    fn descend(&mut self, trees: Trees<'_>, mut left: Subtree, mut right: Subtree) -> Outcome {
        loop {
            let ((a, a_choice), (b, b_choice)) = (trees.unwrapped(left), trees.unwrapped(right));
            if a == b && a != Subtree::UNKNOWN {
                return Outcome::Equal;
            }
            if let Some(key) = self.key(trees, [a, b], self.frames.len()) {
                if let Some(outcome) = self.memo.get(key) {
                    return outcome;
                } else if !core::mem::replace(&mut self.is_remembering, true) {
                    self.frames.push(Frame::Remember(key));
                }
            }
            let (side, step, other) = match (is_step(a_choice), is_step(b_choice)) {
                (false, false) => return self.compare_choices(trees, a, b),
                (true, false) => (Side::Left, self.first_step(trees, a), b),
                (false, true) => (Side::Right, self.first_step(trees, b), a),
                (true, true) if trees.reach(a) >= trees.reach(b) => (Side::Left, a, b),
                (true, true) => (Side::Right, b, a),
            };
            self.frames.push(Frame::Shortened { side, step, other });
            let shorter = trees.first_part(step);
            (left, right) = if side == Side::Left { (shorter, other) } else { (other, shorter) };
        }
    }

    /// The first step of the list that ends with `step`. Later steps do not matter against a list that has none.
    /// The memo holds it under the list paired with itself.
    fn first_step(&mut self, trees: Trees<'_>, mut step: Subtree) -> Subtree {
        let mut first_key = None;
        for depth in 0.. {
            let key = self.key(trees, [step, step], depth);
            if let Some(Outcome::Extends { next, .. }) = key.and_then(|key| self.memo.get(key)) {
                step = next;
                break;
            }
            first_key = first_key.or(key);
            match trees.unwrapped(trees.first_part(step)) {
                (shorter, choice) if is_step(choice) => step = shorter,
                _ => break,
            }
        }
        if let Some(key) = first_key {
            self.memo.insert(key, Outcome::Extends { longer: Side::Left, next: step }, trees.raw.len());
        }
        step
    }

    /// The key of two trees at `depth`, if they are worth remembering and are whole nodes that will not change.
    #[inline]
    fn key(&self, trees: Trees<'_>, pair: [Subtree; 2], depth: usize) -> Option<Key> {
        let is_final =
            |tree: &Subtree| tree.symbols.0 < self.first_temporary && trees.of_label(tree.symbols) == *tree;
        (depth >= REMEMBERED_DEPTH && pair.iter().all(is_final)).then(|| pair.map(|tree| tree.symbols.0))
    }

    /// Begins to compare two bases, or two steps without the lists before them.
    fn compare_choices(&mut self, trees: Trees<'_>, a: Subtree, b: Subtree) -> Outcome {
        let (a_choice, b_choice) = match (trees.choice(a), trees.choice(b)) {
            (Some(a_choice), Some(b_choice)) => (a_choice, b_choice),
            // The other tree is a reported list, of which it is enough to know that it has an item.
            (Some(stop), None) if stop.has(Choice::STOPS) => {
                return Outcome::stop_or_item(Side::Left, stop, false);
            }
            (None, Some(stop)) if stop.has(Choice::STOPS) => {
                return Outcome::stop_or_item(Side::Right, stop, false);
            }
            _ => return Outcome::Unknown,
        };
        let [a_rank, b_rank] =
            [(a, a_choice), (b, b_choice)].map(|(tree, choice)| (trees.is_idle(tree, choice), choice.rank()));
        if a_rank != b_rank {
            let first = if a_rank < b_rank { Side::Left } else { Side::Right };
            return Outcome::Decided { first, is_settled: a_choice.has(Choice::SETTLES) };
        }
        let mut parts = [trees.parts(a), trees.parts(b)];
        if a_choice.has(Choice::STEP) {
            parts.iter_mut().for_each(|parts| _ = trees.next_part(parts));
        }
        self.frames.push(Frame::Parts(parts[0], parts[1]));
        Outcome::Equal
    }

    fn resume(&mut self, trees: Trees<'_>, frame: Frame, outcome: Outcome) -> Outcome {
        match (frame, outcome) {
            (Frame::Parts(mut left, mut right), Outcome::Equal) => {
                let Some((a, b)) = trees.next_part(&mut left).zip(trees.next_part(&mut right)) else {
                    return Outcome::Equal;
                };
                self.frames.push(Frame::Parts(left, right));
                self.descend(trees, a, b)
            }
            (Frame::Parts(..), _) => outcome.closed(trees),
            (Frame::Shortened { side, step, .. }, Outcome::Equal) => {
                Outcome::Extends { longer: side, next: step }
            }
            (Frame::Shortened { side, step, other }, Outcome::Extends { longer, next }) if longer != side => {
                self.frames.push(Frame::LastStep { side, step: next, other });
                match side {
                    Side::Left => self.compare_choices(trees, step, next),
                    Side::Right => self.compare_choices(trees, next, step),
                }
            }
            (Frame::LastStep { side, step, other }, Outcome::Equal) if step != other => {
                Outcome::Extends { longer: side.other(), next: step_after(trees, step, other) }
            }
            (Frame::Remember(key), _) => {
                self.memo.insert(key, outcome, trees.raw.len());
                self.is_remembering = false;
                outcome
            }
            (Frame::Shortened { .. } | Frame::LastStep { .. }, _) => outcome,
        }
    }
}

#[inline]
fn is_step(choice: Option<Choice>) -> bool {
    choice.is_some_and(|choice| choice.has(Choice::STEP))
}

/// The step that follows `step` in `list`.
fn step_after(trees: Trees<'_>, step: Subtree, mut list: Subtree) -> Subtree {
    loop {
        match trees.unwrapped(trees.first_part(list)).0 {
            shorter if shorter == step => return list,
            shorter => list = shorter,
        }
    }
}

impl Outcome {
    /// The outcome for two lists that cannot go on, so that the shorter list has chosen to stop.
    pub(super) fn closed(self, trees: Trees<'_>) -> Self {
        let Outcome::Extends { longer, next } = self else { return self };
        let choice = trees.choice(next).expect("a step is not opaque");
        Self::stop_or_item(longer.other(), choice, trees.is_idle(next, choice))
    }

    /// The outcome where the tree on the side `stopping` stops, and the other takes an item. `choice` is that of either.
    fn stop_or_item(stopping: Side, choice: Choice, is_idle: bool) -> Self {
        let first = if choice.has(Choice::LAZY) || is_idle { stopping } else { stopping.other() };
        Outcome::Decided { first, is_settled: choice.has(Choice::SETTLES) }
    }
}

impl Side {
    fn other(self) -> Self {
        if self == Side::Left { Side::Right } else { Side::Left }
    }
}
