//! The CYK table as a pyramid. The tokens lie along its foot, and each cell stands above the
//! middle of the stretch that its rules derive.

use std::fmt::Write;

use layout::core::geometry::Point;

use super::canvas::{self, Canvas};
use super::markup::{MARK, escape, visible};
use crate::tools::workbench::CykTable;

/// The most names on one line of a cell.
const ACROSS: usize = 3;

/// The pyramid.
pub fn draw(table: &CykTable) -> Canvas {
    let tokens: Vec<[String; 1]> = table.tokens.iter().map(|token| [visible(token)]).collect();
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
        for (more, lines) in row.iter().enumerate() {
            let centre = Point::new(foot.x + more as f64 * size.x / 2.0, -(more as f64) * size.y);
            canvas.rectangle(centre, size, 0.0, if lines.is_empty() { "" } else { "plain" });
            canvas.text(centre, lines, "");
        }
    }
    canvas
}

/// One node that is a table, with the longest stretch at the top and each stretch above its first token.
pub fn dot(table: &CykTable) -> String {
    let cell = |lines: &[String]| {
        format!("<td>{}</td>", Vec::from_iter(lines.iter().map(|line| escape(line))).join("<br/>"))
    };
    let mut rows = String::new();
    for more in (0..table.tokens.len()).rev() {
        let cells: String =
            table.rows.iter().filter_map(|row| row.get(more)).map(|rules| cell(&lines(rules))).collect();
        let _ = writeln!(rows, "        <tr>{cells}</tr>");
    }
    let mut foot: String = table.tokens.iter().map(|token| cell(&[visible(token)])).collect();
    foot += if foot.is_empty() { "<td>ε</td>" } else { "" };
    format!(
        "// {MARK}\ndigraph \"The CYK table\" {{\n    table [shape=plain, fontname=monospace, label=<\
         <table border=\"0\" cellborder=\"1\" cellspacing=\"0\">\n{rows}        <tr>{foot}</tr>\n    </table>>];\n}}\n"
    )
}

fn lines(rules: &[String]) -> Vec<String> {
    rules.chunks(ACROSS).map(|names| visible(&names.join(" "))).collect()
}
