//! The place of each alternative in the order of trees.
//!
//! Every tree is compared as a list: a *base*, and then some *steps*, after each of which it chooses to stop
//! or to take another step. `X+ = X | X+ X` is a base and a step, and so are an operand and an operator of a
//! `#[precedence(order)]` rule. The trees of an ordinary rule are bases with no step.

/// What an alternative chooses, as one number of `ForestTables::choices`: a rank, and the flags below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice(pub u32);

impl Choice {
    /// The alternative is a step: its first part is the list so far, and its choice comes after that part.
    pub const STEP: u32 = 1;
    /// The alternative makes no choice, and counts as its only part.
    pub const PASSES: u32 = 1 << 1;
    /// Stopping comes before this step.
    pub const LAZY: u32 = 1 << 2;
    /// `ambiguity(first)` applies to the choice.
    pub const SETTLES: u32 = 1 << 3;
    /// The alternative belongs to a list that could take empty items for ever. If its item is empty, it
    /// comes after every other choice, stopping included.
    pub const NEEDS_TEXT: u32 = 1 << 4;
    const FLAG_BITS: u32 = 5;

    /// A choice that comes after those of a lower `rank`.
    pub const fn new(rank: u32, flags: u32) -> Self {
        Self(rank << Self::FLAG_BITS | flags)
    }

    #[inline]
    pub(super) fn rank(self) -> u32 {
        self.0 >> Self::FLAG_BITS
    }

    #[inline]
    pub(super) fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }
}
