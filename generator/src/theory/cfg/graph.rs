//! Strongly connected groups, by Tarjan's algorithm (1972) with an explicit stack.
//!
//! With the edges `a -> b`, `b -> a` and `b -> c`, the groups are `{c}` and then `{a, b}`.

use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// A strongly connected group. No edge leads to a later group.
    pub struct GroupId;
}

/// The strongly connected groups of a graph.
#[derive(Clone, Debug)]
pub struct Groups<I> {
    /// For each node, its group.
    pub group_of: IdVec<I, GroupId>,
    /// For each group, its nodes in ascending order. A group comes after all that it reaches.
    pub members: IdVec<GroupId, Vec<I>>,
    /// For each group, whether it holds a cycle: two nodes, or one with an edge to itself.
    pub recursive: IdVec<GroupId, bool>,
}

impl<I: Id> Groups<I> {
    /// The groups of the graph that gives each node's successors, in linear time.
    pub fn new(successors: &IdVec<I, Vec<I>>) -> Self {
        const UNSEEN: usize = usize::MAX;
        const DONE: usize = usize::MAX - 1;
        let mut groups = Groups {
            group_of: IdVec::filled(GroupId::new(0), successors.len()),
            members: IdVec::default(),
            recursive: IdVec::default(),
        };
        // The lowest place in `open` that each node is known to reach.
        let mut low = IdVec::<I, usize>::filled(UNSEEN, successors.len());
        let mut open = Vec::new();
        // A node, its place in `open`, and how many of its edges are done.
        let mut path: Vec<(I, usize, usize)> = Vec::new();
        for root in successors.ids() {
            if low[root] == UNSEEN {
                low[root] = 0;
                open.push(root);
                path.push((root, 0, 0));
            }
            while let Some((node, place, done)) = path.pop() {
                match successors[node].get(done) {
                    Some(&next) if low[next] == UNSEEN => {
                        low[next] = open.len();
                        path.extend([(node, place, done), (next, open.len(), 0)]);
                        open.push(next);
                    }
                    Some(&next) => {
                        low[node] = low[node].min(low[next]);
                        path.push((node, place, done + 1));
                    }
                    None if low[node] == place => {
                        let mut members = open.split_off(place);
                        members.order_ids();
                        let group =
                            groups.recursive.push(members.len() > 1 || successors[node].contains(&node));
                        for &member in &members {
                            low[member] = DONE;
                            groups.group_of[member] = group;
                        }
                        groups.members.push(members);
                    }
                    None => {}
                }
            }
        }
        groups
    }

    /// Whether `node` lies on a cycle.
    pub fn on_cycle(&self, node: I) -> bool {
        self.recursive[self.group_of[node]]
    }

    /// Whether each of two nodes reaches the other.
    pub fn together(&self, a: I, b: I) -> bool {
        self.group_of[a] == self.group_of[b]
    }
}
