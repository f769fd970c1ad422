//! Draws an ordered tree. Each subtree gets a strip of its own, so the leaves read from left to
//! right as the input does, and a parent stands midway between its first and last child.

use layout::core::geometry::Point;

use super::canvas::{self, Canvas};
use super::graph::{Graph, NodeId};
use crate::base::id::IdVec;

const GAP: f64 = 10.0;
const LEVEL: f64 = 56.0;

/// Draws a graph whose layout is [`Tree`](super::graph::Layout::Tree).
pub fn draw(graph: &Graph) -> Canvas {
    let sizes: IdVec<NodeId, Point> = graph.nodes.iter().map(canvas::size).collect();
    // The width of each node's children together, which is final before the node's own edge is met.
    let mut below = IdVec::filled(0.0, sizes.len());
    let strip = |below: &IdVec<NodeId, f64>, node| f64::max(below[node], sizes[node].x + GAP);
    for edge in graph.edges.iter().rev() {
        below[edge.from] += strip(&below, edge.to);
    }

    let mut centres = IdVec::filled(Point::zero(), sizes.len());
    let mut filled = IdVec::filled(0.0, sizes.len());
    let mut children = IdVec::<NodeId, Option<(NodeId, NodeId)>>::filled(None, sizes.len());
    for edge in &graph.edges {
        let (parent, width) = (centres[edge.from], strip(&below, edge.to));
        let x = parent.x - below[edge.from] / 2.0 + filled[edge.from] + width / 2.0;
        centres[edge.to] = Point::new(x, parent.y + LEVEL);
        filled[edge.from] += width;
        children[edge.from].get_or_insert((edge.to, edge.to)).1 = edge.to;
    }
    for (node, (first, last)) in children.entries().rev().filter_map(|(node, &ends)| Some((node, ends?))) {
        let slack = (strip(&below, node) - sizes[node].x - GAP) / 2.0;
        let shift = (centres[first].x + centres[last].x) / 2.0 - centres[node].x;
        centres[node].x += shift.min(slack).max(-slack);
    }

    let mut canvas = Canvas::default();
    for edge in &graph.edges {
        let from = centres[edge.from].add(Point::new(0.0, sizes[edge.from].y / 2.0));
        let to = centres[edge.to].sub(Point::new(0.0, sizes[edge.to].y / 2.0));
        let middle = (from.y + to.y) / 2.0;
        canvas.curve(&[from, Point::new(from.x, middle), Point::new(to.x, middle), to], (false, false));
    }
    for (id, node) in graph.nodes.entries() {
        canvas.node(node, centres[id]);
    }
    canvas
}
