//! Draws a graph in layers. The `layout` crate places the boxes and the points of the arrows.
//! The curves are ours, and so are loops, drawn above their state, in room that is set aside for them.

use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::format::Visible;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;
use rustc_hash::FxHashMap;

use super::canvas::{self, CHARACTER, Canvas};
use super::graph::{Graph, Layout, NodeId, Shape};
use crate::base::id::IdVec;

/// How far a loop rises above its state.
const LOOP: f64 = 26.0;
/// How far at most the controls of a curve lie from its points.
const PULL: f64 = 30.0;
/// The most arrows among which crossings are minimised, which takes far more than quadratic time.
const MOST_UNTANGLED: usize = 100;

/// Draws `graph`, which has at most one loop on each node.
pub fn draw(graph: &Graph) -> Canvas {
    let mut loops = IdVec::<NodeId, Option<&[String]>>::filled(None, graph.nodes.len());
    for edge in graph.edges.iter().filter(|edge| edge.from == edge.to) {
        loops[edge.from] = Some(&edge.lines);
    }
    let orientation =
        if graph.layout == Layout::Across { Orientation::LeftToRight } else { Orientation::TopToBottom };
    // The crate takes a character to be a square of the font's size, so two of its lines are one of ours.
    let look = StyleAttr { font_size: CHARACTER.ceil() as usize, ..StyleAttr::simple() };
    let mut visual = VisualGraph::new(orientation);
    visual.dag.set_validate(false);
    let handles: IdVec<NodeId, _> = (graph.nodes.entries())
        .map(|(id, node)| {
            let is_round = matches!(node.shape, Shape::State | Shape::Accepting | Shape::Reading);
            let shape = if is_round { ShapeKind::new_circle("") } else { ShapeKind::new_box("") };
            // Arrows fan out widely between the tall layers of an LR automaton.
            let gap = if matches!(node.shape, Shape::Items | Shape::Conflict) { 90.0 } else { 24.0 };
            let (size, mut halo) = (canvas::size(node), Point::new(gap, 24.0));
            if let Some(label) = loops[id].map(canvas::text_size) {
                halo = halo.add(Point::new((label.x - size.x).max(0.0), 2.0 * (LOOP + label.y)));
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
        place(&mut visual, graph.edges.len() > MOST_UNTANGLED);
    }
    for &from in &handles {
        for route in visual.succ(from).iter().map(|&next| route(&visual, from, next)) {
            // The crate turns arrows round to break cycles.
            let text = route.iter().find_map(|&handle| label(visual.element(handle))).unwrap_or_default();
            let count = undrawn.get_mut(&(from, route[route.len() - 1], text.to_owned()));
            let is_forward = count.filter(|count| **count > 0).map(|count| *count -= 1).is_some();
            canvas.curve(&curve(&visual, &route), (!is_forward, is_forward));
        }
    }
    // The crate may move an arrow away from its label, so we write each where its arrow passes.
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
                &[at(-8.0, -1.5), at(-24.0, LOOP * 1.2), at(24.0, LOOP * 1.2), at(8.0, -1.5)],
                (false, true),
            );
            canvas.text(at(0.0, LOOP + canvas::text_size(lines).y / 2.0), lines, "edge");
        }
    }
    canvas
}

/// Gives each element its place. This is the crate's `do_it` without its drawing, which panics
/// where two points of one arrow lie on the same spot.
fn place(visual: &mut VisualGraph, is_tangled: bool) {
    visual.to_valid_dag();
    visual.split_text_edges();
    visual.split_long_edges(is_tangled);
    visual.iter_nodes().for_each(|handle| visual.element_mut(handle).resize());
    Placer::new(visual).layout(false);

    // To dodge a box, the crate may push a point of an arrow onto the next one, or beyond.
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

/// The boxes at both ends of an arrow that leaves `from` for `next`, and the points between them.
fn route(visual: &VisualGraph, from: NodeHandle, next: NodeHandle) -> Vec<NodeHandle> {
    let onward = |&at: &NodeHandle| visual.succ(at).first().copied().filter(|_| visual.is_connector(at));
    [from].into_iter().chain(std::iter::successors(Some(next), onward)).collect()
}

/// The start of a curve along `route`, and then two controls and a point for each piece.
fn curve(visual: &VisualGraph, route: &[NodeHandle]) -> Vec<Point> {
    let mut stops: Vec<_> = route.iter().map(|&handle| visual.pos(handle).center()).collect();
    let last = stops.len() - 1;
    (stops[0], stops[last]) =
        (border(visual.element(route[0]), stops[1]), border(visual.element(route[last]), stops[last - 1]));
    let tangent = |at: usize| direction(stops[at.saturating_sub(1)], stops[last.min(at + 1)]);
    let mut points = vec![stops[0]];
    for (at, piece) in stops.windows(2).enumerate() {
        let pull = PULL.min(piece[0].distance_to(piece[1]) / 3.0);
        points.extend([
            piece[0].add(tangent(at).scale(pull)),
            piece[1].sub(tangent(at + 1).scale(pull)),
            piece[1],
        ]);
    }
    points
}

/// Where the line from the centre of a box or a circle to `target` leaves it.
fn border(element: &Element, target: Point) -> Point {
    let (centre, half) = (element.pos.center(), element.pos.size(false).scale(0.5));
    let way = direction(centre, target);
    let (across, down) = (way.x.abs() / half.x.max(1.0), way.y.abs() / half.y.max(1.0));
    let reach =
        if matches!(element.shape, ShapeKind::Circle(_)) { across.hypot(down) } else { across.max(down) };
    centre.add(way.scale(1.0 / reach))
}

/// A vector of length 1. Between points on one spot it goes to the right.
fn direction(from: Point, to: Point) -> Point {
    let distance = from.distance_to(to);
    if distance > 0.0 { to.sub(from).scale(1.0 / distance) } else { Point::new(1.0, 0.0) }
}

fn label(element: &Element) -> Option<&str> {
    if let ShapeKind::Connector(label) = &element.shape { label.as_deref() } else { None }
}
