//! An SVG drawing whose bounds grow to hold whatever is drawn on it.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::graph::{Node, NodeKind};
use super::markup::escape;

/// The width of one character in the 13-pixel monospace font.
pub const CHARACTER_WIDTH: f64 = 7.9;
/// The height of one line in that font.
pub const LINE_HEIGHT: f64 = 16.0;
const MARGIN: f64 = 12.0;

const STYLE: &str = "\
text { font: 13px monospace; fill: #1f2430; text-anchor: middle; dominant-baseline: central; white-space: pre; }
text.left { text-anchor: start; }
text.edge { stroke: #fff; stroke-width: 4px; paint-order: stroke; }
path, .box { fill: none; stroke: #4a5268; stroke-width: 1.3px; }
marker path { fill: #4a5268; stroke: none; }
.box.plain { fill: #eef2fb; }
.box.token { fill: #fdf3d8; }
.box.good { fill: #dff3e2; }
.box.alert { fill: #fde5e2; stroke: #c0392b; }
";

/// The drawing so far.
#[derive(Default)]
pub struct Canvas {
    /// The SVG elements of the curves, the boxes and the text, which are painted in that order.
    layers: [String; 3],
    /// The top left and bottom right corners of everything drawn so far.
    bounds: Option<(Point, Point)>,
}

impl Canvas {
    /// Draws `node` around `centre`, at its [`size`].
    pub fn node(&mut self, node: &Node, centre: Point) {
        let size = size(node);
        let (radius, class) = match node.kind {
            NodeKind::Start => return self.text(centre, &node.lines, ""),
            NodeKind::State => return self.state(node, centre, &[(0.0, "plain")]),
            NodeKind::Accepting => return self.state(node, centre, &[(0.0, "good"), (4.0, "")]),
            NodeKind::PackedAlternative => return self.state(node, centre, &[(0.0, "alert")]),
            NodeKind::LrState | NodeKind::Rule => (3.0, "plain"),
            NodeKind::Conflict | NodeKind::Ambiguous => (3.0, "alert"),
            NodeKind::Token => (12.0, "token"),
        };
        self.rectangle(centre, size, radius, class);
        let is_left = matches!(node.kind, NodeKind::LrState | NodeKind::Conflict);
        self.text(centre, &node.lines, if is_left { "left" } else { "" });
    }

    /// Draws a box. `class` is its colour: `plain`, `token`, `good`, `alert` or none.
    pub fn rectangle(&mut self, centre: Point, size: Point, radius: f64, class: &str) {
        self.extend_bounds(centre, size);
        let (Point { x, y }, Point { x: width, y: height }) = (centre.sub(size.scale(0.5)), size);
        let _ = writeln!(
            self.layers[1],
            r#"<rect class="box {class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}"/>"#
        );
    }

    /// Writes lines around `centre`. `class` is `left`, `edge` or none.
    pub fn text(&mut self, centre: Point, lines: &[impl AsRef<str>], class: &str) {
        let size = text_size(lines);
        self.extend_bounds(centre, size);
        let x = if class == "left" { centre.x - size.x / 2.0 } else { centre.x };
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        for (number, line) in lines.iter().enumerate() {
            let y = centre.y - size.y / 2.0 + LINE_HEIGHT * (number as f64 + 0.5);
            let _ = writeln!(
                self.layers[2],
                r#"<text{class} x="{x:.1}" y="{y:.1}">{}</text>"#,
                escape(line.as_ref())
            );
        }
    }

    /// Draws a chain of cubic Bézier curves. `points` has the start, and then two control points and an
    /// end point for each curve. `heads` says whether the start and the end get an arrowhead.
    pub fn curve(&mut self, points: &[Point], heads: (bool, bool)) {
        debug_assert!(points.len() % 3 == 1, "each curve has three points after the start");
        let mut data = String::new();
        for (index, &point) in points.iter().enumerate() {
            self.extend_bounds(point, Point::zero());
            let _ = write!(data, "{}{:.1} {:.1}", ["M", "C", " "][index.min(2)], point.x, point.y);
        }
        let start = if heads.0 { r#" marker-start="url(#head)""# } else { "" };
        let end = if heads.1 { r#" marker-end="url(#head)""# } else { "" };
        let _ = writeln!(self.layers[0], r#"<path d="{data}"{start}{end}/>"#);
    }

    /// The `<svg>` element.
    pub fn finish(self, title: &str) -> String {
        let (low, high) = self.bounds.unwrap_or((Point::zero(), Point::zero()));
        let (Point { x, y }, size) =
            (low.sub(Point::splat(MARGIN)), high.sub(low).add(Point::splat(2.0 * MARGIN)));
        let extent = format!(r#"width="{:.0}" height="{:.0}""#, size.x, size.y);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" {extent} viewBox="{x:.0} {y:.0} {:.0} {:.0}">
<title>{}</title>
<style>
{STYLE}</style>
<marker id="head" viewBox="0 0 10 8" refX="10" refY="4" markerWidth="8" markerHeight="7" orient="auto-start-reverse"><path d="M0 0 10 4 0 8z"/></marker>
<rect x="{x:.0}" y="{y:.0}" {extent} fill="#fff"/>
{}</svg>
"##,
            size.x,
            size.y,
            escape(title),
            self.layers.concat()
        )
    }

    /// Draws a node as concentric ellipses. Each ring has an inset and a colour class.
    fn state(&mut self, node: &Node, centre: Point, rings: &[(f64, &str)]) {
        let size = size(node);
        self.extend_bounds(centre, size);
        for (inset, class) in rings {
            let (Point { x, y }, rx, ry) = (centre, size.x / 2.0 - inset, size.y / 2.0 - inset);
            let _ = writeln!(
                self.layers[1],
                r#"<ellipse class="box {class}" cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}"/>"#
            );
        }
        self.text(centre, &node.lines, "");
    }

    /// Grows the bounds to include the rectangle of this centre and size.
    fn extend_bounds(&mut self, centre: Point, size: Point) {
        let (first, last) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        let (low, high) = self.bounds.get_or_insert((first, last));
        *low = Point::new(low.x.min(first.x), low.y.min(first.y));
        *high = Point::new(high.x.max(last.x), high.y.max(last.y));
    }
}

/// The width and height of `node`.
pub fn size(node: &Node) -> Point {
    let text = text_size(&node.lines);
    match node.kind {
        NodeKind::Start => text.add(Point::splat(4.0)),
        NodeKind::PackedAlternative => Point::splat(22.0),
        NodeKind::State | NodeKind::Accepting => {
            Point::new((text.x + 28.0).max(42.0), (text.y + 26.0).max(42.0))
        }
        _ => text.add(Point::new(18.0, 10.0)),
    }
}

/// The width and height of lines of text. Characters from the CJK blocks upwards count as double width.
pub fn text_size(lines: &[impl AsRef<str>]) -> Point {
    let columns = |line: &str| line.chars().map(|c| if c < '\u{2E80}' { 1 } else { 2 }).sum::<usize>();
    let widest = lines.iter().map(|line| columns(line.as_ref())).max().unwrap_or(0);
    Point::new(widest as f64 * CHARACTER_WIDTH, lines.len() as f64 * LINE_HEIGHT)
}
