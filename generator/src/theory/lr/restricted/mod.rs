//! Lookahead restrictions: places in a production at which the next terminal must be in a given set.
//!
//! # The problem
//!
//! A restriction could be an empty rule that reduces only on its set. But the parser would have to choose
//! that reduction before it knows which production it is in, which makes conflicts that the language does
//! not have. And the parser could shift its way into a place where a later restriction is bound to fail,
//! so that it finds an error too late.
//!
//! # The idea
//!
//! [`cores`] builds LR(0) states whose items know three more things.
//!
//! 1. The *entry set*: the terminals that may come next. The closure passes it down to the first symbols of
//!    rules. It limits the shifts, and it filters the lookahead of a reduction.
//! 2. The *follow set*: the terminals that may come after the item's rule, as far as that tells which of the
//!    rule's derivations are possible at all (see [`summary`]). The closure leaves out an item that cannot
//!    be completed.
//! 3. The *copy* of the rule to which the item reduces. Two items of one state may await the same rule with
//!    different entry sets. After the reduction, the first terminal is no longer known. So that rule gets a
//!    copy for each part of the entry sets, and each item takes only the gotos on the copies that it allows.
//!
//! Lookaheads, splitting and precedence then work as for any grammar. [`minimize`] first merges the states
//! that differ only in a follow set that made no difference.
//!
//! # An example
//!
//! ```text
//! S = !"x" A "p" | A "q";
//! A = "x" | "y" !"q";
//! ```
//!
//! The start state awaits `A` twice, and only the second item allows `"x"`. So `A` has two copies there.
//!
//! | Copy | Entry set | Items | The goto holds |
//! |---|---|---|---|
//! | `A` | All but `"x"` | `A = . "y"` | `S = A . "p"` |
//! | `A'` | `"x"` | `A' = . "x"` | `S = A . "q"` |
//!
//! `S = A . "q"` is not in the first goto, because no `A` that begins with `"y"` can stand before `"q"`.
//! After `"y"`, the parser reduces on `"p"`, and rejects `"q"` explicitly.
//!
//! # Why it is right
//!
//! Each restriction is checked by the first action after its place, which is a shift or a reduction in a
//! state that holds the item. The errors are explicit, so a default reduction cannot pass it either. A
//! terminal is shifted only for an item that can be completed, under parents that can be completed, so
//! every prefix that the parser has read begins a sentence.
//!
//! Whatever needs only the language can use the equivalent grammar of [`plain`], which has no restrictions.

mod closure;
pub(super) mod cores;
mod minimize;
mod plain;
mod suffixes;
mod summary;

pub use plain::{Plain, without_restrictions};
pub use suffixes::{AllowedId, Suffixes};

use fixedbitset::FixedBitSet;

use crate::base::id::IdVec;
use crate::theory::cfg::{ProductionId, TerminalId};

/// The restrictions of a grammar. Each set has a bit for every terminal of the grammar.
#[derive(Clone, Debug)]
pub struct Restrictions {
    /// For each production, its restrictions. Several may have the same position.
    pub productions: IdVec<ProductionId, Vec<Restriction>>,
    /// For each terminal that productions can name, and for the end of the input, the terminals that the
    /// parser reads as it, itself included. A restriction can tell these *forms* apart.
    pub forms: IdVec<TerminalId, Vec<TerminalId>>,
    /// The terminals that can be the first of an input.
    pub first: FixedBitSet,
    /// The terminals that can come after another.
    pub later: FixedBitSet,
}

/// A condition on the terminal that comes after some symbols of a production.
#[derive(Clone, Debug)]
pub struct Restriction {
    /// The number of symbols before the restriction.
    pub position: usize,
    /// The terminals that may come next.
    pub allowed: FixedBitSet,
}
