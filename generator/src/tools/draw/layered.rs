//! Draws a graph in layers.
//!
//! The `layout` crate positions the boxes and the waypoints of the arrows, which it calls connectors.
//! This module draws the curves through the waypoints. Self-loops are kept from the crate, and are
//! drawn above their state in a margin reserved for them.

use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::format::Visible;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;
use rustc_hash::FxHashMap;

use super::canvas::{self, CHARACTER_WIDTH, Canvas};
use super::graph::{Graph, Layout, NodeId, NodeKind};
use crate::base::id::IdVec;

/// How far a loop rises above its state.
const LOOP_HEIGHT: f64 = 26.0;
/// The greatest distance between a Bézier control point and its waypoint.
const MAX_CONTROL_DISTANCE: f64 = 30.0;
/// Crossings are minimised only up to this many edges, because that takes far more than quadratic time.
const MAX_EDGES_TO_UNCROSS: usize = 100;

/// Draws `graph`, which has at most one loop on each node.
pub fn draw(graph: &Graph) -> Canvas {
    let mut loops = IdVec::<NodeId, Option<&[String]>>::filled(None, graph.nodes.len());
    for edge in graph.edges.iter().filter(|edge| edge.from == edge.to) {
        debug_assert!(loops[edge.from].is_none(), "a node has at most one loop");
        loops[edge.from] = Some(&edge.lines);
    }
    let orientation =
        if graph.layout == Layout::LeftToRight { Orientation::LeftToRight } else { Orientation::TopToBottom };
    // The crate measures a character as a square of the font size. With the size set to our character
    // width, one of our lines is as high as two of its lines, so label lines are joined by `\n\n`.
    let look = StyleAttr { font_size: CHARACTER_WIDTH.ceil() as usize, ..StyleAttr::simple() };
    let mut visual = VisualGraph::new(orientation);
    visual.dag.set_validate(false);
    let handles: IdVec<NodeId, _> = (graph.nodes.entries())
        .map(|(id, node)| {
            let is_round =
                matches!(node.kind, NodeKind::State | NodeKind::Accepting | NodeKind::PackedAlternative);
            let shape = if is_round { ShapeKind::new_circle("") } else { ShapeKind::new_box("") };
            // Arrows fan out widely between the tall layers of an LR automaton.
            let gap = if matches!(node.kind, NodeKind::LrState | NodeKind::Conflict) { 90.0 } else { 24.0 };
            let (size, mut halo) = (canvas::size(node), Point::new(gap, 24.0));
            if let Some(label) = loops[id].map(canvas::text_size) {
                halo = halo.add(Point::new((label.x - size.x).max(0.0), 2.0 * (LOOP_HEIGHT + label.y)));
            }
            let pos = Position::new(Point::zero(), size, Point::zero(), halo);
            visual.add_node(Element { pos, ..Element::create(shape, look.clone(), orientation.flip(), size) })
        })
        .collect();
    let mut undrawn = FxHashMap::<_, usize>::default();
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        let arrow = Arrow { text: edge.lines.join("\n\n"), look: look.clone(), ..Arrow::default() };
        *undrawn.entry((handles[edge.from], handles[edge.to], arrow.text.clone())).or_default() += 1;
        visual.add_edge(arrow, handles[edge.from], handles[edge.to]);
    }

    let mut canvas = Canvas::default();
    if !graph.nodes.is_empty() {
        assign_positions(&mut visual, graph.edges.len() > MAX_EDGES_TO_UNCROSS);
    }
    for &from in &handles {
        for route in visual.succ(from).iter().map(|&next| route(&visual, from, next)) {
            // The crate reverses some edges to break cycles, and does not say which. A route points
            // forward if the graph has an undrawn edge with the same ends and label.
            let text = route.iter().find_map(|&handle| label(visual.element(handle))).unwrap_or_default();
            let count = undrawn.get_mut(&(from, route[route.len() - 1], text.to_owned()));
            let is_forward = count.filter(|count| **count > 0).map(|count| *count -= 1).is_some();
            canvas.curve(&curve(&visual, &route), (!is_forward, is_forward));
        }
    }
    // The crate may move an arrow away from its label, so each label is written at its arrow's
    // waypoint.
    for element in visual.iter_nodes().map(|handle| visual.element(handle)) {
        if let Some(label) = label(element) {
            let lines: Vec<&str> = label.split("\n\n").collect();
            let rise = Point::new(0.0, canvas::text_size(&lines).y / 2.0 + 1.0);
            canvas.text(element.pos.center().sub(rise), &lines, "edge");
        }
    }
    for (id, node) in graph.nodes.entries() {
        let centre = visual.pos(handles[id]).center();
        canvas.node(node, centre);
        if let Some(lines) = loops[id] {
            let top = centre.y - canvas::size(node).y / 2.0;
            let at = |x: f64, rise: f64| Point::new(centre.x + x, top - rise);
            canvas.curve(
                &[at(-8.0, -1.5), at(-24.0, LOOP_HEIGHT * 1.2), at(24.0, LOOP_HEIGHT * 1.2), at(8.0, -1.5)],
                (false, true),
            );
            canvas.text(at(0.0, LOOP_HEIGHT + canvas::text_size(lines).y / 2.0), lines, "edge");
        }
    }
    canvas
}

/// Computes the position of each element. This does the layout steps of the crate's `do_it` and leaves
/// out its drawing, which panics if two waypoints of an arrow coincide.
fn assign_positions(visual: &mut VisualGraph, keep_crossings: bool) {
    visual.to_valid_dag();
    visual.split_text_edges();
    visual.split_long_edges(keep_crossings);
    visual.iter_nodes().for_each(|handle| visual.element_mut(handle).resize());
    Placer::new(visual).layout(false);

    // To avoid a box, the crate may push a waypoint onto or past the next one. Such a waypoint is moved
    // back to the middle between its neighbours.
    let flow =
        if visual.orientation().is_top_to_bottom() { Point::new(0.0, 1.0) } else { Point::new(1.0, 0.0) };
    let along = |point: Point| point.x * flow.x + point.y * flow.y;
    for handle in visual.iter_nodes() {
        if let (true, &[before], &[after]) =
            (visual.is_connector(handle), &visual.preds(handle)[..], &visual.succ(handle)[..])
        {
            let (from, to) =
                (along(visual.pos(before).bbox(false).1), along(visual.pos(after).bbox(false).0));
            let here = along(visual.pos(handle).center());
            if here <= from || to <= here {
                visual.pos_mut(handle).translate(flow.scale((from + to) / 2.0 - here));
            }
        }
    }
}

/// The route of the arrow that leaves `from` towards `next`: its first box, its waypoints and its last
/// box.
fn route(visual: &VisualGraph, from: NodeHandle, next: NodeHandle) -> Vec<NodeHandle> {
    let onward = |&at: &NodeHandle| visual.succ(at).first().copied().filter(|_| visual.is_connector(at));
    [from].into_iter().chain(std::iter::successors(Some(next), onward)).collect()
}

/// A smooth curve along `route`, as [`Canvas::curve`] takes it. The tangent at a waypoint is parallel
/// to the line between its two neighbours.
fn curve(visual: &VisualGraph, route: &[NodeHandle]) -> Vec<Point> {
    let mut waypoints: Vec<_> = route.iter().map(|&handle| visual.pos(handle).center()).collect();
    let last = waypoints.len() - 1;
    (waypoints[0], waypoints[last]) = (
        border(visual.element(route[0]), waypoints[1]),
        border(visual.element(route[last]), waypoints[last - 1]),
    );
    let tangent = |at: usize| direction(waypoints[at.saturating_sub(1)], waypoints[last.min(at + 1)]);
    let mut points = vec![waypoints[0]];
    for (at, piece) in waypoints.windows(2).enumerate() {
        let pull = MAX_CONTROL_DISTANCE.min(piece[0].distance_to(piece[1]) / 3.0);
        points.extend([
            piece[0].add(tangent(at).scale(pull)),
            piece[1].sub(tangent(at + 1).scale(pull)),
            piece[1],
        ]);
    }
    points
}

/// The point at which the line from the centre of `element` towards `target` crosses its border.
fn border(element: &Element, target: Point) -> Point {
    let (centre, half) = (element.pos.center(), element.pos.size(false).scale(0.5));
    let way = direction(centre, target);
    let (across, down) = (way.x.abs() / half.x.max(1.0), way.y.abs() / half.y.max(1.0));
    let reach =
        if matches!(element.shape, ShapeKind::Circle(_)) { across.hypot(down) } else { across.max(down) };
    centre.add(way.scale(1.0 / reach))
}

/// The unit vector from `from` towards `to`. If the points coincide, it points to the right.
fn direction(from: Point, to: Point) -> Point {
    let distance = from.distance_to(to);
    if distance > 0.0 { to.sub(from).scale(1.0 / distance) } else { Point::new(1.0, 0.0) }
}

/// The text of a waypoint that carries an arrow's label.
fn label(element: &Element) -> Option<&str> {
    if let ShapeKind::Connector(label) = &element.shape { label.as_deref() } else { None }
}
