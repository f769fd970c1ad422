//! Draws an ordered tree. Each subtree gets a vertical strip of its own, so the leaves read from left
//! to right as the input does. A parent stands midway between its first and last child, as far as its
//! strip allows.

use layout::core::geometry::Point;

use super::canvas::{self, Canvas};
use super::graph::{Graph, NodeId};
use crate::base::id::IdVec;

/// The horizontal space between neighbouring boxes.
const GAP: f64 = 10.0;
const LEVEL_HEIGHT: f64 = 56.0;

/// Draws a graph whose layout is [`Tree`](super::graph::Layout::Tree).
pub fn draw(graph: &Graph) -> Canvas {
    debug_assert!(graph.edges.iter().all(|edge| edge.from < edge.to), "a parent comes before its children");
    debug_assert!(graph.edges.is_sorted_by_key(|edge| edge.to), "edges are in the order of their targets");
    let sizes: IdVec<NodeId, Point> = graph.nodes.iter().map(canvas::size).collect();
    // The first pass sums the widths of each node's children. Edges are in the order of their targets,
    // so going backwards finishes a node's sum before the node is added to its parent.
    let mut children_width = IdVec::filled(0.0, sizes.len());
    let strip =
        |children_width: &IdVec<NodeId, f64>, node| f64::max(children_width[node], sizes[node].x + GAP);
    for edge in graph.edges.iter().rev() {
        children_width[edge.from] += strip(&children_width, edge.to);
    }

    // The second pass goes top down, and centres each node in its strip.
    let mut centres = IdVec::filled(Point::zero(), sizes.len());
    let mut filled = IdVec::filled(0.0, sizes.len());
    let mut children = IdVec::<NodeId, Option<(NodeId, NodeId)>>::filled(None, sizes.len());
    for edge in &graph.edges {
        let (parent, width) = (centres[edge.from], strip(&children_width, edge.to));
        let x = parent.x - children_width[edge.from] / 2.0 + filled[edge.from] + width / 2.0;
        centres[edge.to] = Point::new(x, parent.y + LEVEL_HEIGHT);
        filled[edge.from] += width;
        children[edge.from].get_or_insert((edge.to, edge.to)).1 = edge.to;
    }
    // The third pass goes bottom up, and moves each parent towards the middle of its children.
    for (node, (first, last)) in children.entries().rev().filter_map(|(node, &ends)| Some((node, ends?))) {
        let slack = (strip(&children_width, node) - sizes[node].x - GAP) / 2.0;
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
