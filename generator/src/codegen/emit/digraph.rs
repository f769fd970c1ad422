//! Walks over directed graphs given as lists of successors.

use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::theory::cfg::graph::Components;

/// The nodes that `roots` reach, in reverse postorder.
pub fn reverse_postorder<N: Id>(successors: &IdVec<N, Vec<N>>, roots: &[N]) -> Vec<N> {
    let mut seen = IdVec::filled(false, successors.len());
    let mut order = Vec::new();
    for &root in roots {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, successors[root].iter().rev())];
        while let Some((node, rest)) = path.last_mut() {
            match rest.next() {
                Some(&to) if !std::mem::replace(&mut seen[to], true) => {
                    path.push((to, successors[to].iter().rev()));
                }
                Some(_) => {}
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order.reverse();
    order
}

/// The strongly connected components of `region` that have more than one node, each sorted. A component
/// comes before every component that it reaches.
pub fn cycles<N: Id>(successors: &IdVec<N, Vec<N>>, region: &[N]) -> Vec<Vec<N>> {
    let mut region = region.to_vec();
    region.sort_ids();
    let index = |node: &N| region.binary_search(node).ok().map(N::new);
    let within = region.iter().map(|&node| successors[node].iter().filter_map(index).collect()).collect();
    let components = Components::new(&within).members.into_iter().rev().filter(|indices| indices.len() > 1);
    components.map(|indices| indices.iter().map(|index| region[index.index()]).collect()).collect()
}

/// The graph with every edge reversed.
pub fn predecessors<N: Id>(successors: &IdVec<N, Vec<N>>) -> IdVec<N, Vec<N>> {
    let mut predecessors = IdVec::filled(Vec::new(), successors.len());
    for (from, targets) in successors.entries() {
        targets.iter().for_each(|&to| predecessors[to].push(from));
    }
    predecessors
}
