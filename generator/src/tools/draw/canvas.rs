//! An SVG drawing that grows to hold what is put on it.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::graph::{Node, Shape};
use super::markup::escape;

/// The advance of one character, and the height of one line, in the 13-pixel monospace font.
pub const CHARACTER: f64 = 7.9;
pub const LINE: f64 = 16.0;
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
    /// Lines lie under boxes, and boxes under text.
    layers: [String; 3],
    bounds: Option<(Point, Point)>,
}

impl Canvas {
    /// Draws `node` around `centre`, at its [`size`].
    pub fn node(&mut self, node: &Node, centre: Point) {
        let size = size(node);
        let (round, class) = match node.shape {
            Shape::Start => return self.text(centre, &node.lines, ""),
            Shape::State => return self.state(node, centre, &[(0.0, "plain")]),
            Shape::Accepting => return self.state(node, centre, &[(0.0, "good"), (4.0, "")]),
            Shape::Reading => return self.state(node, centre, &[(0.0, "alert")]),
            Shape::Items | Shape::Rule => (3.0, "plain"),
            Shape::Conflict | Shape::Ambiguous => (3.0, "alert"),
            Shape::Token => (12.0, "token"),
        };
        self.rectangle(centre, size, round, class);
        let is_left = matches!(node.shape, Shape::Items | Shape::Conflict);
        self.text(centre, &node.lines, if is_left { "left" } else { "" });
    }

    /// Draws a box. `class` is its colour: `plain`, `token`, `good`, `alert` or none.
    pub fn rectangle(&mut self, centre: Point, size: Point, round: f64, class: &str) {
        self.cover(centre, size);
        let (Point { x, y }, Point { x: width, y: height }) = (centre.sub(size.scale(0.5)), size);
        let _ = writeln!(
            self.layers[1],
            r#"<rect class="box {class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{round}"/>"#
        );
    }

    /// Writes lines around `centre`. `class` is `left`, `edge` or none.
    pub fn text(&mut self, centre: Point, lines: &[impl AsRef<str>], class: &str) {
        let size = text_size(lines);
        self.cover(centre, size);
        let x = if class == "left" { centre.x - size.x / 2.0 } else { centre.x };
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        for (number, line) in lines.iter().enumerate() {
            let y = centre.y - size.y / 2.0 + LINE * (number as f64 + 0.5);
            let _ = writeln!(
                self.layers[2],
                r#"<text{class} x="{x:.1}" y="{y:.1}">{}</text>"#,
                escape(line.as_ref())
            );
        }
    }

    /// Draws cubic curves from the first point on, three points to each, with an arrowhead at the
    /// start, at the end, or at neither.
    pub fn curve(&mut self, points: &[Point], heads: (bool, bool)) {
        let mut data = String::new();
        for (index, &point) in points.iter().enumerate() {
            self.cover(point, Point::zero());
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

    fn state(&mut self, node: &Node, centre: Point, rings: &[(f64, &str)]) {
        let size = size(node);
        self.cover(centre, size);
        for (inset, class) in rings {
            let (Point { x, y }, rx, ry) = (centre, size.x / 2.0 - inset, size.y / 2.0 - inset);
            let _ = writeln!(
                self.layers[1],
                r#"<ellipse class="box {class}" cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}"/>"#
            );
        }
        self.text(centre, &node.lines, "");
    }

    fn cover(&mut self, centre: Point, size: Point) {
        let (first, last) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        let (low, high) = self.bounds.get_or_insert((first, last));
        *low = Point::new(low.x.min(first.x), low.y.min(first.y));
        *high = Point::new(high.x.max(last.x), high.y.max(last.y));
    }
}

/// The room that `node` takes.
pub fn size(node: &Node) -> Point {
    let text = text_size(&node.lines);
    match node.shape {
        Shape::Start => text.add(Point::splat(4.0)),
        Shape::Reading => Point::splat(22.0),
        Shape::State | Shape::Accepting => Point::new((text.x + 28.0).max(42.0), (text.y + 26.0).max(42.0)),
        _ => text.add(Point::new(18.0, 10.0)),
    }
}

/// The room that lines of text take. Characters from the East Asian blocks on count double.
pub fn text_size(lines: &[impl AsRef<str>]) -> Point {
    let columns = |line: &str| line.chars().map(|c| if c < '\u{2E80}' { 1 } else { 2 }).sum::<usize>();
    let widest = lines.iter().map(|line| columns(line.as_ref())).max().unwrap_or(0);
    Point::new(widest as f64 * CHARACTER, lines.len() as f64 * LINE)
}
