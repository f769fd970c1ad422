//! Keeps the comments that the parser passes, until a rule or an alternative takes them.

use crate::tools::import::antlr::lex::Token;
use crate::tools::import::form::{Line, comment_lines};

#[derive(Default)]
pub struct Comments {
    pending: Vec<Comment>,
}

struct Comment {
    lines: Vec<String>,
    /// The offset at which the comment starts.
    start: u32,
    /// The number of line breaks before the comment.
    line_breaks: usize,
}

impl Comments {
    pub fn push(&mut self, token: Token<'_>) {
        let lines = comment_lines(&token.text.replace("\r\n", "\n").replace('\r', "\n"));
        self.pending.push(Comment { lines, start: token.span.start, line_breaks: token.line_breaks });
    }

    /// Takes all the comments, with the empty lines before them.
    pub fn take_lines(&mut self) -> Vec<Line> {
        self.take_lines_before(u32::MAX)
    }

    /// Takes the comments that start before `offset`.
    pub fn take_lines_before(&mut self, offset: u32) -> Vec<Line> {
        let count = self.pending.partition_point(|comment| comment.start < offset);
        let lines = self.pending.drain(..count).flat_map(|comment| {
            let blank = (comment.line_breaks > 1).then_some(Line::Blank);
            blank.into_iter().chain(comment.lines.into_iter().map(Line::Comment))
        });
        lines.collect()
    }

    /// Takes the first comment, if it is one line long and stands on the line of the token before it.
    pub fn take_remark(&mut self) -> Option<String> {
        let first = self.pending.first()?;
        (first.line_breaks == 0 && first.lines.len() == 1).then(|| self.pending.remove(0).lines.concat())
    }
}
