//! The formatter's output, which tracks the current column and wraps full lines.

use super::atom::{Atom, Gap, Role};

/// The width that a line should not exceed.
pub const WIDTH: usize = 100;
/// One level of indentation.
pub const INDENT: usize = 4;

#[derive(Default)]
pub struct Output {
    text: String,
    /// The number of finished lines.
    lines: usize,
    /// The width of the current line. It is 0 until the first atom, which also writes the indentation.
    column: usize,
    /// The indentation of the current line.
    indent: usize,
    /// The indentation for the later lines of an atom that starts on the current line.
    hanging_indent: usize,
    /// The role of the last atom on the current line, or `None` if the line is empty.
    last: Option<Role>,
}

impl Output {
    pub fn finish(mut self) -> String {
        self.new_line(0);
        self.text
    }

    pub fn line_count(&self) -> usize {
        self.lines
    }

    /// Ends the current line, unless it is empty, and sets the indentation of the next line.
    pub fn new_line(&mut self, indent: usize) {
        if self.last.take().is_some() {
            self.text.push('\n');
            self.lines += 1;
        }
        (self.column, self.indent, self.hanging_indent) = (0, indent, indent);
    }

    pub fn blank_line(&mut self) {
        self.new_line(self.indent);
        self.text.push('\n');
    }

    /// Sets the indentation for the later lines of atoms that start on the current line.
    pub fn set_hanging_indent(&mut self, indent: usize) {
        self.hanging_indent = indent;
    }

    /// Whether more can be written on the current line, which a line comment prevents.
    pub fn can_continue_line(&self) -> bool {
        self.last != Some(Role::LineComment)
    }

    /// Whether text of this [flat width](flat_width) fits on the current line.
    pub fn fits(&self, width: Option<usize>) -> bool {
        self.can_continue_line() && width.is_some_and(|width| self.column + width <= WIDTH)
    }

    /// Adds spaces up to `column`.
    pub fn pad(&mut self, column: usize) {
        if self.can_continue_line() && self.column < column {
            self.text.push_str(&" ".repeat(column - self.column));
            self.column = column;
        }
    }

    /// Writes `atoms`, and continues on a new line at `indent` whenever a line is full. A part in
    /// brackets moves to the next line as a whole, if it fits there.
    pub fn fill(&mut self, atoms: &[Atom], indent: usize) {
        for (index, atom) in atoms.iter().enumerate() {
            if atom.gap == Gap::Break && self.last.is_some() && self.column > indent {
                // The width up to the next possible break that lies within at most `depth` brackets. No
                // more than `WIDTH` atoms fit on a line, so looking no further keeps this linear.
                let width = |depth: usize| {
                    let joined =
                        |next: &&Atom| !next.is_comment() && (next.gap != Gap::Break || next.depth > depth);
                    atom.width()
                        + atoms[index + 1..]
                            .iter()
                            .take(WIDTH)
                            .take_while(joined)
                            .map(Atom::width)
                            .sum::<usize>()
                };
                let needed = Some(width(atom.depth))
                    .filter(|whole| indent + whole <= WIDTH)
                    .unwrap_or_else(|| width(usize::MAX));
                if self.column + needed > WIDTH {
                    self.new_line(indent);
                }
            }
            self.write_after_comments(atom, indent);
        }
    }

    /// Writes `atom`. It starts a new line at `indent` only if it follows a line comment, or is itself
    /// a comment that the author put on a new line.
    pub fn write_after_comments(&mut self, atom: &Atom, indent: usize) {
        if self.last.is_some() && (!self.can_continue_line() || atom.is_comment() && atom.breaks_before > 0) {
            self.new_line(indent);
        }
        self.write(atom);
    }

    /// Writes `atom` on the current line, after its gap or the line's indentation.
    pub fn write(&mut self, atom: &Atom) {
        let margin = if self.last.is_none() { self.indent } else { usize::from(atom.gap != Gap::None) };
        let start = self.text.len();
        for (index, line) in atom.lines.iter().enumerate() {
            let margin = if index == 0 { margin } else { self.hanging_indent };
            self.text.push_str(if index == 0 { "" } else { "\n" });
            self.text.push_str(&" ".repeat(if line.is_empty() { 0 } else { margin }));
            self.text.push_str(line);
        }
        let written = &self.text[start..];
        self.lines += written.matches('\n').count();
        self.column = match written.rsplit_once('\n') {
            Some((_, last)) => last.chars().count(),
            None => self.column + written.chars().count(),
        };
        self.last = Some(atom.role);
    }
}

/// The width of `atoms` on one line. It is `None` if a comment forces a line break, or if an atom other
/// than the last has several lines.
pub fn flat_width<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Option<usize> {
    let (mut width, mut is_broken) = (0, false);
    for atom in atoms {
        if is_broken || atom.role == Role::LineComment || atom.is_comment() && atom.breaks_before > 0 {
            return None;
        }
        width += atom.width();
        is_broken = atom.lines.len() > 1;
    }
    Some(width)
}
