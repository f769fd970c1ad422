//! Cuts a grammar's text into atoms: the pieces that the formatter moves as a whole.

use crate::base::source::{SourceId, Span};
use crate::front::syntax::lexeme::{self, Lexeme, LexemeKind};

/// The spaces that replace a tab in indentation.
const TAB: &str = "    ";

/// A word, an operator, a comment, or a piece of Rust.
pub struct Atom {
    /// The lines of the atom. Lines after the first are indented relative to the line on which the atom
    /// starts. A line break inside a string or a comment does not start a new item, so that such text
    /// is never indented.
    pub lines: Vec<String>,
    pub role: Role,
    pub gap: Gap,
    /// The number of line breaks that the author put before the atom.
    pub breaks_before: usize,
    /// The number of brackets around the atom.
    pub depth: usize,
}

/// What an atom means for the layout.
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

/// The white space to write before an atom.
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

    pub fn is_action_arrow(&self) -> bool {
        matches!(&self.lines[0][..], "=>" | "=>?")
    }

    /// Whether the atom is a comment on the same line as the atom before it.
    pub fn is_trailing_comment(&self) -> bool {
        self.is_comment() && self.breaks_before == 0
    }

    /// The width of the atom's first line, including the space before it.
    pub fn width(&self) -> usize {
        let first = self.lines[0].split('\n').next().unwrap_or_default();
        first.chars().count() + usize::from(self.gap != Gap::None)
    }
}

/// A cursor over the lexemes and comments of a text, which appends what it takes to `atoms`.
pub struct AtomReader<'a> {
    pub text: &'a str,
    pub lexemes: Vec<Lexeme>,
    comments: std::iter::Peekable<std::vec::IntoIter<Span>>,
    /// The index of the next lexeme.
    pub at: usize,
    /// The position at which the last atom ends.
    end: usize,
    /// The number of open brackets, which the caller maintains.
    pub depth: usize,
    pub atoms: Vec<Atom>,
}

impl<'a> AtomReader<'a> {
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

    /// The kind of the next lexeme.
    pub fn kind(&self) -> LexemeKind {
        self.lexemes[self.at].kind
    }

    /// Whether the text at the next lexeme starts with the punctuation `signs`.
    pub fn is_at(&self, signs: &str) -> bool {
        matches!(self.kind(), LexemeKind::Punct(_))
            && self.text[self.lexemes[self.at].span.range().start..].starts_with(signs)
    }

    pub fn is_at_word(&self, word: &str) -> bool {
        &self.text[self.lexemes[self.at].span.range()] == word
    }

    /// Whether the last atom that is no comment is `=>` or `=>?`.
    pub fn follows_action_arrow(&self) -> bool {
        self.atoms.iter().rfind(|atom| !atom.is_comment()).is_some_and(Atom::is_action_arrow)
    }

    /// The index after the lexeme at `at`. If that lexeme opens a bracket, the index after the closing
    /// bracket.
    pub fn index_after(&self, at: usize) -> usize {
        self.lexemes[at].matching_bracket.map_or(at, |partner| at.max(partner as usize)) + 1
    }

    /// Takes the comments before the next lexeme.
    pub fn take_comments(&mut self) {
        let next = if self.kind() == LexemeKind::End { u32::MAX } else { self.lexemes[self.at].span.start };
        while let Some(span) = self.comments.next_if(|comment| comment.start < next) {
            let text = &self.text[span.range()];
            let role = if text.starts_with("//") { Role::LineComment } else { Role::BlockComment };
            self.push(vec![text.trim_end().to_owned()], span, role, Gap::Space);
        }
    }

    /// Takes `count` lexemes as one atom, with no spaces between them.
    pub fn take(&mut self, count: usize, role: Role, gap: Gap) {
        self.take_lexemes(self.at + count, role, gap, |_, _| "");
    }

    /// Takes the lexemes before the index `end` as one atom, with one space wherever the author had
    /// any.
    pub fn take_rust(&mut self, end: usize, role: Role, gap: Gap) {
        self.take_lexemes(end, role, gap, |space, _| if space.is_empty() { "" } else { " " });
    }

    /// Takes a block with the author's own spacing, and a space inside each brace.
    pub fn take_action(&mut self) {
        let end = self.index_after(self.at);
        let is_empty = end == self.at + 2;
        self.take_lexemes(
            end,
            Role::Plain,
            Gap::Space,
            |space, is_outermost| if is_outermost && !is_empty { " " } else { space },
        );
    }

    /// Takes the lexemes before the index `end`, and the comments among them, as one atom. Line breaks
    /// are kept, with at most one blank line in a row. `spacing` rewrites each gap within a line: it
    /// gets the gap's white space, and whether the gap is the atom's first or last.
    fn take_lexemes(&mut self, end: usize, role: Role, gap: Gap, spacing: impl Fn(&'a str, bool) -> &'a str) {
        self.take_comments();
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
        // The first atom of the file counts as starting a line.
        let breaks_before =
            self.text[self.end..span.range().start].matches('\n').count() + usize::from(self.end == 0);
        let gap = if gap == Gap::None && self.atoms.last().is_some_and(Atom::is_comment) {
            Gap::Space
        } else {
            gap
        };
        self.end = span.range().end;
        self.atoms.push(Atom { lines, role, gap, breaks_before, depth: self.depth });
    }
}

/// Removes the common indentation of `lines`. Unless the last line starts with a closing bracket, the
/// lines continue an expression, and keep one level of indentation.
fn unindent(lines: &mut [String]) {
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let Some(least) = lines.iter().filter(|line| !line.is_empty()).map(indent).min() else { return };
    let is_closed = lines.last().is_some_and(|line| line.trim_start().starts_with(['}', ')', ']', '>']));
    for line in lines.iter_mut().filter(|line| !line.is_empty()) {
        line.replace_range(..least, if is_closed { "" } else { TAB });
    }
}
