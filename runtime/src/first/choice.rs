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
    /// Stopping comes before taking an item. Only a step and an alternative that [`Choice::STOPS`] have it.
    pub const LAZY: u32 = 1 << 2;
    /// `ambiguity(first)` applies to the choice.
    pub const SETTLES: u32 = 1 << 3;
    /// The alternative belongs to a list that could take empty items for ever. If its item is empty, it
    /// comes after every other choice, stopping included.
    pub const NEEDS_TEXT: u32 = 1 << 4;
    /// The alternative is the empty one of `X*` or `X{m,n}`, whose others pass to a list.
    pub const STOPS: u32 = 1 << 5;
    const FLAG_BITS: u32 = 6;

    /// A choice that comes after those of a lower `rank`.
    pub const fn new(rank: u32, flags: u32) -> Self {
        Self(rank << Self::FLAG_BITS | flags)
    }

    /// The rank that [`Choice::new`] was given.
    #[inline]
    pub fn rank(self) -> u32 {
        self.0 >> Self::FLAG_BITS
    }

    /// Whether the choice has `flag`.
    #[inline]
    pub fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }
}

/// How an alternative stands to a list that can begin an item of another list. The module `stacks` uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// The list can begin the alternative, but only within its first part, and can begin no earlier alternative.
    Begins,
    /// The list can begin an earlier alternative, or begin this one in a later part.
    MayLose,
    /// The alternative is a list's step, and the list can begin what it adds, but only within the first part of that.
    Continues,
    /// The same, in any other way.
    ContinuesSomehow,
}

impl Opening {
    /// The number in `ForestTables::openings` that says this of the alternative with the number `alternative`.
    pub const fn encode(self, alternative: u32) -> u32 {
        alternative << 2 | self as u32
    }
}
