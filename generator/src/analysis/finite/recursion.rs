//! Whether a grammar is regular by its shape, and on which side each recursive group leans.

use crate::base::id::IdVec;
use crate::theory::cfg::graph::{GroupId, Groups};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, analysis};

/// Recursion that a finite automaton cannot follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irregular<P = ProductionId> {
    /// This production uses its own group in its middle, or twice.
    Embedded(P),
    /// One group is both left- and right-recursive.
    Mixed {
        /// A production that begins with a rule of the group.
        left: P,
        /// A production that ends with one.
        right: P,
    },
}

/// The side on which a rule's recursion stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// The shape of a grammar's recursion. A list helper is a group of its own, so its left recursion
/// does not count against a right-recursive rule that uses it.
pub struct Recursion {
    /// The groups of rules that reach one another.
    pub groups: Groups<RuleId>,
    /// For each group, the side of its recursion, if that has one.
    pub sides: IdVec<GroupId, Option<Side>>,
    /// Each group that is not linear on one side, with the reason. A group may stand more than once.
    pub irregular: Vec<(GroupId, Irregular)>,
}

impl Recursion {
    /// The recursion of `cfg`.
    pub fn new(cfg: &Cfg) -> Self {
        let groups = analysis::groups(cfg);
        let of = &groups.group_of;
        let mut witnesses = IdVec::<GroupId, _>::filled(None, groups.members.len());
        let (mut embedded, mut mixed) = (Vec::new(), Vec::new());
        for (id, production) in cfg.productions.entries() {
            let group = of[production.left];
            let is_member = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if of[rule] == group);
            let side = match (production.right.iter().filter(|s| is_member(s)).count(), &production.right[..])
            {
                (0, _) | (_, [_]) => continue,
                (1, [first, ..]) if is_member(first) => Side::Left,
                (1, [.., last]) if is_member(last) => Side::Right,
                _ => {
                    embedded.push((group, Irregular::Embedded(id)));
                    continue;
                }
            };
            match (*witnesses[group].get_or_insert((side, id)), side) {
                ((Side::Left, left), Side::Right) => {
                    mixed.push((group, Irregular::Mixed { left, right: id }))
                }
                ((Side::Right, right), Side::Left) => {
                    mixed.push((group, Irregular::Mixed { left: id, right }))
                }
                _ => {}
            }
        }
        embedded.append(&mut mixed);
        let sides = witnesses.into_iter().map(|witness| witness.map(|(side, _)| side)).collect();
        Self { groups, sides, irregular: embedded }
    }
}

impl<P> Irregular<P> {
    /// The same reason, with its productions renamed.
    pub fn map<Q>(self, rename: impl Fn(P) -> Q) -> Irregular<Q> {
        match self {
            Irregular::Embedded(production) => Irregular::Embedded(rename(production)),
            Irregular::Mixed { left, right } => Irregular::Mixed { left: rename(left), right: rename(right) },
        }
    }
}
