//! Strongly connected components, by Tarjan's algorithm (1972). The stack is explicit, so that a long
//! chain of rules cannot overflow the call stack.
//!
//! With the edges `a -> b`, `b -> a` and `b -> c`, the components are `{c}` and then `{a, b}`.

use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// A strongly connected component. No edge leads to a component with a greater id.
    pub struct ComponentId;
}

/// The strongly connected components of a graph, in reverse topological order.
#[derive(Clone, Debug)]
pub struct Components<I> {
    /// For each node, its component.
    pub component_of: IdVec<I, ComponentId>,
    /// For each component, its nodes in ascending order. A component comes after every component that
    /// it reaches.
    pub members: IdVec<ComponentId, Vec<I>>,
    /// For each component, whether it holds a cycle: it has several nodes, or its node has an edge to
    /// itself.
    pub recursive: IdVec<ComponentId, bool>,
}

impl<I: Id> Components<I> {
    /// Finds the components in linear time, given the successors of each node.
    pub fn new(successors: &IdVec<I, Vec<I>>) -> Self {
        const UNSEEN: usize = usize::MAX;
        const DONE: usize = usize::MAX - 1;
        let mut components = Components {
            component_of: IdVec::filled(ComponentId::new(0), successors.len()),
            members: IdVec::default(),
            recursive: IdVec::default(),
        };
        // Tarjan's lowlink: the lowest index in `stack` that each node is known to reach. `DONE` is
        // greater than any index, so an edge into a finished component changes nothing.
        let mut low = IdVec::<I, usize>::filled(UNSEEN, successors.len());
        // The visited nodes that are in no component yet.
        let mut stack = Vec::new();
        // The path of the depth-first search: each node, its index in `stack`, and how many of its
        // edges are done.
        let mut path: Vec<(I, usize, usize)> = Vec::new();
        for root in successors.ids() {
            if low[root] == UNSEEN {
                low[root] = 0;
                stack.push(root);
                path.push((root, 0, 0));
            }
            while let Some((node, index, done)) = path.pop() {
                match successors[node].get(done) {
                    Some(&next) if low[next] == UNSEEN => {
                        // The edge stays undone, so that the next arm takes the lowlink of `next` on
                        // return.
                        low[next] = stack.len();
                        path.extend([(node, index, done), (next, stack.len(), 0)]);
                        stack.push(next);
                    }
                    Some(&next) => {
                        low[node] = low[node].min(low[next]);
                        path.push((node, index, done + 1));
                    }
                    None if low[node] == index => {
                        let mut members = stack.split_off(index);
                        members.sort_ids();
                        let component =
                            components.recursive.push(members.len() > 1 || successors[node].contains(&node));
                        for &member in &members {
                            low[member] = DONE;
                            components.component_of[member] = component;
                        }
                        components.members.push(members);
                    }
                    None => {}
                }
            }
        }
        components
    }

    /// Whether `node` lies on a cycle.
    pub fn on_cycle(&self, node: I) -> bool {
        self.recursive[self.component_of[node]]
    }

    /// Whether two nodes are in the same component, so that each reaches the other.
    pub fn same_component(&self, a: I, b: I) -> bool {
        self.component_of[a] == self.component_of[b]
    }
}
