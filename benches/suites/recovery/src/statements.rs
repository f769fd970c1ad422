//! A small language of assignments, and a text in it.

keller_runtime::include_grammar!(pub mod parser = "statements");

/// The AST is only built and dropped.
#[allow(dead_code)]
pub enum Expr<'a> {
    Atom(&'a str),
    Binary(&'a str, Box<[Expr<'a>; 2]>),
    Call(&'a str, Vec<Expr<'a>>),
    Missing,
}

/// A valid text of about `length` bytes.
pub fn text(length: usize) -> String {
    let lines = "area = width * height - margin(left, 2 * right) / 4;\n\
                 fits = !is_empty(box) && (area < limit + 100 || rank == 1);\n\
                 total = sum(prices) + tax;\n";
    lines.repeat(length / lines.len())
}
