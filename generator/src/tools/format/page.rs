//! The text being written, and the filling of its lines.

use super::atom::{Atom, Gap, Role};

/// The columns that a line should not pass.
pub const WIDTH: usize = 100;
/// One level of indentation.
pub const STEP: usize = 4;

#[derive(Default)]
pub struct Page {
    text: String,
    lines: usize,
    /// The columns used on this line. With none, its indentation is not written yet either.
    column: usize,
    /// The indentation of this line, and of the further lines of an atom that starts on it.
    indent: usize,
    hang: usize,
    /// The role of the last atom on this line.
    last: Option<Role>,
}

impl Page {
    pub fn finish(mut self) -> String {
        self.new_line(0);
        self.text
    }

    pub fn line_count(&self) -> usize {
        self.lines
    }

    /// Ends this line, unless it is empty.
    pub fn new_line(&mut self, indent: usize) {
        if self.last.take().is_some() {
            self.text.push('\n');
            self.lines += 1;
        }
        (self.column, self.indent, self.hang) = (0, indent, indent);
    }

    pub fn blank_line(&mut self) {
        self.new_line(self.indent);
        self.text.push('\n');
    }

    /// Sets the indentation for the further lines of atoms on this line.
    pub fn hang(&mut self, indent: usize) {
        self.hang = indent;
    }

    /// Whether no comment has taken the rest of this line.
    pub fn is_open(&self) -> bool {
        self.last != Some(Role::LineComment)
    }

    pub fn fits(&self, width: Option<usize>) -> bool {
        self.is_open() && width.is_some_and(|width| self.column + width <= WIDTH)
    }

    pub fn pad(&mut self, column: usize) {
        if self.is_open() && self.column < column {
            self.text.push_str(&" ".repeat(column - self.column));
            self.column = column;
        }
    }

    /// Writes `atoms`, going on at `indent` where the line is full. A part in brackets is moved to
    /// the next line whole, if it fits there.
    pub fn fill(&mut self, atoms: &[Atom], indent: usize) {
        for (index, atom) in atoms.iter().enumerate() {
            if atom.gap == Gap::Break && self.last.is_some() && self.column > indent {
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
            self.put(atom, indent);
        }
    }

    /// Writes `atom`, on a new line at `indent` only if a comment demands it.
    pub fn put(&mut self, atom: &Atom, indent: usize) {
        if self.last.is_some() && (!self.is_open() || atom.is_comment() && atom.breaks > 0) {
            self.new_line(indent);
        }
        self.write(atom);
    }

    pub fn write(&mut self, atom: &Atom) {
        let margin = if self.last.is_none() { self.indent } else { usize::from(atom.gap != Gap::None) };
        let start = self.text.len();
        for (index, line) in atom.lines.iter().enumerate() {
            let margin = if index == 0 { margin } else { self.hang };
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

/// The columns that `atoms` take on one line, unless a comment or an atom before the last breaks it.
pub fn flat_width<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Option<usize> {
    let (mut width, mut is_broken) = (0, false);
    for atom in atoms {
        if is_broken || atom.role == Role::LineComment || atom.is_comment() && atom.breaks > 0 {
            return None;
        }
        width += atom.width();
        is_broken = atom.lines.len() > 1;
    }
    Some(width)
}
