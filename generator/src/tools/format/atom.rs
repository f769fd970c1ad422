//! The pieces of text that the formatter moves around whole.

use crate::base::source::{SourceId, Span};
use crate::front::syntax::lexeme::{self, Kind, Lexeme};

/// The columns that a tab stands for in indentation.
const TAB: &str = "    ";

/// A word, an operator, a comment, or a piece of Rust.
pub struct Atom {
    /// Its lines. Those after the first are indented from the line that it starts on; the line
    /// breaks within a string or a comment stay inside one of them.
    pub lines: Vec<String>,
    pub role: Role,
    pub gap: Gap,
    /// The number of line breaks that the author put before it.
    pub breaks: usize,
    /// The number of brackets around it.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    Attribute,
    /// The `=` of a definition.
    Equals,
    /// A `|` outside brackets.
    Bar,
    /// The `->` or `=>` of an alternative.
    Arrow,
    LineComment,
    BlockComment,
}

/// What stands before an atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    /// A space, or a line break if the line is full.
    Break,
}

impl Atom {
    pub fn is_comment(&self) -> bool {
        matches!(self.role, Role::LineComment | Role::BlockComment)
    }

    /// Whether it is a comment that goes with what stands before it on its line.
    pub fn trails(&self) -> bool {
        self.is_comment() && self.breaks == 0
    }

    /// The columns of its first line, and of the space before it.
    pub fn width(&self) -> usize {
        let first = self.lines[0].split('\n').next().unwrap_or_default();
        first.chars().count() + usize::from(self.gap != Gap::None)
    }
}

/// Turns lexemes and comments into atoms, in order.
pub struct Cutter<'a> {
    text: &'a str,
    pub lexemes: Vec<Lexeme>,
    comments: std::iter::Peekable<std::vec::IntoIter<Span>>,
    /// The next lexeme.
    pub at: usize,
    /// The end of the last atom.
    end: usize,
    pub depth: usize,
    pub atoms: Vec<Atom>,
}

impl<'a> Cutter<'a> {
    pub fn new(text: &'a str) -> Self {
        let lexeme::Lexed { lexemes, comments, .. } = lexeme::lex(SourceId(0), text);
        Self {
            text,
            lexemes,
            comments: comments.into_iter().peekable(),
            at: 0,
            end: 0,
            depth: 0,
            atoms: Vec::new(),
        }
    }

    pub fn kind(&self) -> Kind {
        self.lexemes[self.at].kind
    }

    pub fn sees(&self, signs: &str) -> bool {
        matches!(self.kind(), Kind::Sign(_))
            && self.text[self.lexemes[self.at].span.range().start..].starts_with(signs)
    }

    /// The index after the lexeme at `at`, or after the bracket that closes it.
    pub fn past(&self, at: usize) -> usize {
        self.lexemes[at].partner.map_or(at, |partner| at.max(partner as usize)) + 1
    }

    /// Takes the comments before the next lexeme.
    pub fn comments(&mut self) {
        let next = if self.kind() == Kind::End { u32::MAX } else { self.lexemes[self.at].span.start };
        while let Some(span) = self.comments.next_if(|comment| comment.start < next) {
            let text = &self.text[span.range()];
            let role = if text.starts_with("//") { Role::LineComment } else { Role::BlockComment };
            self.push(vec![text.trim_end().to_owned()], span, role, Gap::Space);
        }
    }

    /// Takes `count` lexemes as one word.
    pub fn take(&mut self, count: usize, role: Role, gap: Gap) {
        self.verbatim(self.at + count, role, gap, |_, _| "");
    }

    /// Takes the lexemes before `end`, with one space wherever the author had any.
    pub fn rust(&mut self, end: usize, role: Role, gap: Gap) {
        self.verbatim(end, role, gap, |space, _| if space.is_empty() { "" } else { " " });
    }

    /// Takes a block with the author's own spacing, and a space inside each brace.
    pub fn action(&mut self) {
        let end = self.past(self.at);
        let is_empty = end == self.at + 2;
        self.verbatim(
            end,
            Role::Plain,
            Gap::Space,
            |space, is_outermost| if is_outermost && !is_empty { " " } else { space },
        );
    }

    /// `spacing` gets the white space within a line, and whether it is the first or the last.
    fn verbatim(&mut self, end: usize, role: Role, gap: Gap, spacing: impl Fn(&'a str, bool) -> &'a str) {
        self.comments();
        let mut spans: Vec<Span> = self.lexemes[self.at..end].iter().map(|lexeme| lexeme.span).collect();
        let whole = spans[0].to(spans[spans.len() - 1]);
        spans.extend(std::iter::from_fn(|| self.comments.next_if(|comment| comment.start < whole.end)));
        spans.sort();
        let mut lines = vec![self.text[spans[0].range()].to_owned()];
        for (index, pair) in spans.windows(2).enumerate() {
            let (space, last) = (&self.text[pair[0].end as usize..pair[1].start as usize], lines.len() - 1);
            match space.rsplit_once('\n') {
                None => lines[last].push_str(spacing(space, index == 0 || index + 2 == spans.len())),
                Some((blank, indent)) => {
                    lines.extend(blank.contains('\n').then(String::new));
                    lines.push(indent.chars().map(|c| if c == '\t' { TAB } else { " " }).collect());
                }
            }
            let last = lines.len() - 1;
            lines[last].push_str(self.text[pair[1].range()].trim_end());
        }
        unindent(&mut lines[1..]);
        self.at = end;
        self.push(lines, whole, role, gap);
    }

    fn push(&mut self, lines: Vec<String>, span: Span, role: Role, gap: Gap) {
        let breaks =
            self.text[self.end..span.range().start].matches('\n').count() + usize::from(self.end == 0);
        let gap = if gap == Gap::None && self.atoms.last().is_some_and(Atom::is_comment) {
            Gap::Space
        } else {
            gap
        };
        self.end = span.range().end;
        self.atoms.push(Atom { lines, role, gap, breaks, depth: self.depth });
    }
}

/// Moves lines left until a closing bracket at their end is at the margin, or else one step in from it.
fn unindent(lines: &mut [String]) {
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let Some(least) = lines.iter().filter(|line| !line.is_empty()).map(indent).min() else { return };
    let is_closed = lines.last().is_some_and(|line| line.trim_start().starts_with(['}', ')', ']', '>']));
    for line in lines.iter_mut().filter(|line| !line.is_empty()) {
        line.replace_range(..least, if is_closed { "" } else { TAB });
    }
}
