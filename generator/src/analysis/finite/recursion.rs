//! Classifies the recursion in each strongly connected component of rules: left, right, or of a kind
//! that needs a stack.

use crate::base::id::IdVec;
use crate::theory::cfg::graph::{ComponentId, Components};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, analysis};

/// Recursion that a finite automaton cannot follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irregular<P = ProductionId> {
    /// This production uses a rule of its own component in its middle, or uses two such rules.
    Embedded(P),
    /// One component is both left- and right-recursive.
    Mixed {
        /// A production that begins with a rule of the component.
        left: P,
        /// A production that ends with a rule of the component.
        right: P,
    },
}

/// The end of its productions at which a component is recursive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// The recursion of a grammar. The helper rule of a list is usually a component of its own, so its left
/// recursion does not count against a right-recursive rule that uses the list.
pub struct Recursion {
    /// The strongly connected components of the graph in which each rule points to the rules that it
    /// uses.
    pub components: Components<RuleId>,
    /// For each component, the side of its recursion. There is none if the component is not recursive,
    /// or is so only through unit productions.
    pub sides: IdVec<ComponentId, Option<Side>>,
    /// The components that need a stack, each with a reason. A component may be listed more than once.
    pub irregular: Vec<(ComponentId, Irregular)>,
}

impl Recursion {
    /// The recursion of `cfg`.
    pub fn new(cfg: &Cfg) -> Self {
        let components = analysis::components(cfg);
        let component_of = &components.component_of;
        // For each component, the first production that is recursive on one side, and that side.
        let mut witnesses = IdVec::<ComponentId, _>::filled(None, components.members.len());
        let (mut embedded, mut mixed) = (Vec::new(), Vec::new());
        for (id, production) in cfg.productions.entries() {
            let component = component_of[production.left];
            let is_member =
                |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if component_of[rule] == component);
            let recursive_uses = production.right.iter().filter(|symbol| is_member(symbol)).count();
            let side = match (recursive_uses, &production.right[..]) {
                // A unit production fits either side.
                (0, _) | (_, [_]) => continue,
                (1, [first, ..]) if is_member(first) => Side::Left,
                (1, [.., last]) if is_member(last) => Side::Right,
                _ => {
                    embedded.push((component, Irregular::Embedded(id)));
                    continue;
                }
            };
            match (*witnesses[component].get_or_insert((side, id)), side) {
                ((Side::Left, left), Side::Right) => {
                    mixed.push((component, Irregular::Mixed { left, right: id }))
                }
                ((Side::Right, right), Side::Left) => {
                    mixed.push((component, Irregular::Mixed { left: id, right }))
                }
                _ => {}
            }
        }
        // Callers report the first reason, and self-embedding is the easier reason to understand.
        embedded.append(&mut mixed);
        let sides = witnesses.into_iter().map(|witness| witness.map(|(side, _)| side)).collect();
        Self { components, sides, irregular: embedded }
    }
}

impl<P> Irregular<P> {
    /// The same reason, with each production converted by `rename`.
    pub fn map<Q>(self, rename: impl Fn(P) -> Q) -> Irregular<Q> {
        match self {
            Irregular::Embedded(production) => Irregular::Embedded(rename(production)),
            Irregular::Mixed { left, right } => Irregular::Mixed { left: rename(left), right: rename(right) },
        }
    }
}
