//! Walks over directed graphs given as lists of successors.

use crate::id::{Id, IdVec};
use crate::sort::Sort;

/// The nodes that `roots` reach through `allowed` ones, in reverse postorder.
pub fn reverse_postorder<N: Id>(
    successors: &IdVec<N, Vec<N>>,
    roots: &[N],
    allowed: impl Fn(N) -> bool,
) -> Vec<N> {
    let mut seen = IdVec::filled(false, successors.len());
    let mut order = Vec::new();
    for &root in roots {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, successors[root].iter().rev())];
        while let Some((node, rest)) = path.last_mut() {
            match rest.next() {
                Some(&to) if allowed(to) && !std::mem::replace(&mut seen[to], true) => {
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

/// The strongly connected components of `region` with more than one node, each sorted (Kosaraju).
pub fn cycles<N: Id>(
    successors: &IdVec<N, Vec<N>>,
    predecessors: &IdVec<N, Vec<N>>,
    region: &[N],
) -> Vec<Vec<N>> {
    let mut free = IdVec::filled(false, successors.len());
    region.iter().for_each(|&node| free[node] = true);
    let mut components = Vec::new();
    for root in reverse_postorder(successors, region, |node| free[node]) {
        let (mut component, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            if std::mem::take(&mut free[node]) {
                component.push(node);
                pending.extend(&predecessors[node]);
            }
        }
        if component.len() > 1 {
            component.order_ids();
            components.push(component);
        }
    }
    components
}

/// The graph with every edge turned round.
pub fn predecessors<N: Id>(successors: &IdVec<N, Vec<N>>) -> IdVec<N, Vec<N>> {
    let mut predecessors = IdVec::filled(Vec::new(), successors.len());
    for (from, targets) in successors.entries() {
        targets.iter().for_each(|&to| predecessors[to].push(from));
    }
    predecessors
}
