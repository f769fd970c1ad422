//! Draws a graph in layers. The `layout` crate places the boxes and routes the arrows; loops are
//! ours, drawn above their state, in room that is set aside for them.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::geometry::Position;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::canvas::{self, CHARACTER, Canvas};
use super::graph::{Graph, Layout, NodeId, Shape};
use crate::id::IdVec;

/// How far a loop rises above its state.
const LOOP: f64 = 26.0;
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
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        let arrow = Arrow { text: edge.lines.join("\n\n"), look: look.clone(), ..Arrow::default() };
        visual.add_edge(arrow, handles[edge.from], handles[edge.to]);
    }

    let mut arrows = Arrows(Canvas::default());
    if !graph.nodes.is_empty() {
        visual.do_it(false, graph.edges.len() > MOST_UNTANGLED, false, &mut arrows);
    }
    let Arrows(mut canvas) = arrows;
    // The crate may move an arrow away from its label, so we write each where its arrow passes.
    for element in visual.iter_nodes().map(|handle| visual.element(handle)) {
        if let ShapeKind::Connector(Some(label)) = &element.shape {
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

/// Takes the arrows from the layout, and leaves the rest.
struct Arrows(Canvas);

impl RenderBackend for Arrows {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        // The first pair is a point and its control; each other one is a control and its point.
        let (start, mut leaving) = path[0];
        let mut points = vec![start];
        for &(arriving, point) in &path[1..] {
            points.extend([leaving, arriving, point]);
            leaving = point.add(point.sub(arriving));
        }
        self.0.curve(&points, heads);
    }

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
