//! Directed graphs over `0..n`, and their strongly connected components (Tarjan 1972).

/// A graph with each node's edges side by side.
pub(crate) struct Graph {
    first_edges: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    /// The graph with these edges, each from its first node to its second.
    pub fn new(node_count: usize, edges: &[(u32, u32)]) -> Self {
        let mut first_edges = vec![0; node_count + 1];
        for &(from, _) in edges {
            first_edges[from as usize] += 1;
        }
        for node in 0..node_count {
            first_edges[node + 1] += first_edges[node];
        }
        let mut targets = vec![0; edges.len()];
        for &(from, to) in edges.iter().rev() {
            let place = &mut first_edges[from as usize];
            *place -= 1;
            targets[*place as usize] = to;
        }
        Self { first_edges, targets }
    }

    /// Where the edges from `node` lead.
    pub fn successors(&self, node: u32) -> &[u32] {
        &self.targets[self.first_edges[node as usize] as usize..self.first_edges[node as usize + 1] as usize]
    }

    /// Whether a component has a cycle: several nodes, or one with an edge to itself.
    pub fn is_cyclic(&self, component: &[u32]) -> bool {
        component.len() > 1 || self.successors(component[0]).contains(&component[0])
    }

    /// Visits each component, after all the others that it reaches.
    pub fn for_each_component(&self, mut visit: impl FnMut(&[u32])) {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        struct Frame {
            node: usize,
            edge: usize,
            depth: u32,
        }

        let (first_edges, targets) = (&self.first_edges[..], &self.targets[..]);
        let low = &mut vec![UNSEEN; first_edges.len() - 1][..];
        let (mut open, mut frames) = (Vec::new(), Vec::new());
        for root in 0..low.len() {
            if low[root] == UNSEEN {
                open.push(root as u32);
                low[root] = 1;
                frames.push(Frame { node: root, edge: first_edges[root] as usize, depth: 1 });
            }
            while let Some(Frame { node, mut edge, depth }) = frames.pop() {
                let last = first_edges[node + 1] as usize;
                while edge < last && low[targets[edge] as usize] != UNSEEN {
                    if low[targets[edge] as usize] < low[node] {
                        low[node] = low[targets[edge] as usize];
                    }
                    edge += 1;
                }
                if edge < last {
                    let next = targets[edge] as usize;
                    open.push(next as u32);
                    low[next] = open.len() as u32;
                    frames.push(Frame { node, edge, depth });
                    frames.push(Frame { node: next, edge: first_edges[next] as usize, depth: low[next] });
                } else if low[node] == depth {
                    let component = &open[depth as usize - 1..];
                    visit(component);
                    for &member in component {
                        low[member as usize] = DONE;
                    }
                    open.truncate(depth as usize - 1);
                }
            }
        }
    }
}
