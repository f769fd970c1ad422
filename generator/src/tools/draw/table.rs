//! Draws a CYK table as a pyramid. The tokens lie along the bottom, and each cell stands above the
//! middle of the span that its rules derive.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::canvas::{self, Canvas};
use super::markup::{GENERATED_MARK, escape, label_line};
use crate::tools::workbench::CykTable;

/// The most names on one line of a cell.
const NAMES_PER_LINE: usize = 3;

/// Draws the pyramid. All cells get the size of the largest cell.
pub fn draw(table: &CykTable) -> Canvas {
    let tokens: Vec<[String; 1]> = table.tokens.iter().map(|token| [label_line(token)]).collect();
    let cells: Vec<Vec<Vec<String>>> =
        table.rows.iter().map(|row| row.iter().map(|rules| lines(rules)).collect()).collect();
    let sizes = cells.iter().flatten().map(|lines| canvas::text_size(lines));
    let sizes = sizes.chain(tokens.iter().map(|token| canvas::text_size(token)));
    let size = sizes
        .fold(Point::new(32.0, 16.0), |a, b| Point::new(a.x.max(b.x), a.y.max(b.y)))
        .add(Point::splat(14.0));

    let mut canvas = Canvas::default();
    for (start, (token, row)) in tokens.iter().zip(&cells).enumerate() {
        let foot = Point::new(start as f64 * size.x, size.y + 6.0);
        canvas.rectangle(foot, Point::new(size.x - 6.0, 26.0), 12.0, "token");
        canvas.text(foot, token, "");
        for (level, lines) in row.iter().enumerate() {
            let centre = Point::new(foot.x + level as f64 * size.x / 2.0, -(level as f64) * size.y);
            canvas.rectangle(centre, size, 0.0, if lines.is_empty() { "" } else { "plain" });
            canvas.text(centre, lines, "");
        }
    }
    canvas
}

/// The table in DOT, as one node with an HTML label. The longest span is at the top, and each cell
/// stands above its first token.
pub fn dot(table: &CykTable) -> String {
    let cell = |lines: &[String]| {
        format!("<td>{}</td>", Vec::from_iter(lines.iter().map(|line| escape(line))).join("<br/>"))
    };
    let mut rows = String::new();
    for level in (0..table.tokens.len()).rev() {
        let cells: String =
            table.rows.iter().filter_map(|row| row.get(level)).map(|rules| cell(&lines(rules))).collect();
        let _ = writeln!(rows, "        <tr>{cells}</tr>");
    }
    let mut foot: String = table.tokens.iter().map(|token| cell(&[label_line(token)])).collect();
    foot += if foot.is_empty() { "<td>ε</td>" } else { "" };
    format!(
        "// {GENERATED_MARK}\ndigraph \"The CYK table\" {{\n    table [shape=plain, fontname=monospace, label=<\
         <table border=\"0\" cellborder=\"1\" cellspacing=\"0\">\n{rows}        <tr>{foot}</tr>\n    </table>>];\n}}\n"
    )
}

fn lines(rules: &[String]) -> Vec<String> {
    rules.chunks(NAMES_PER_LINE).map(|names| label_line(&names.join(" "))).collect()
}
