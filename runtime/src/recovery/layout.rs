//! Line breaks and indentation as evidence of what the author meant, in any grammar.
//!
//! People indent a line by how deeply it is nested, and the parser's stack measures the same thing. The
//! *depth* of a line is the number of symbols that its first token leaves untouched on the stack. It should
//! be equal for lines that are indented alike, and greater for a line that is indented more. A line for
//! which that fails is *misaligned*, and counts against the repair that parses it so.
//!
//! ```text
//! f(a         depth 0
//! g(b)        depth 4 if `,` is inserted, and 0 if `)` is inserted at the end of the first line
//! ```
//!
//! Code that is indented oddly has misaligned lines under every repair, which then favour none.

use alloc::vec::Vec;

use crate::tokens::Token;

/// A line that is indented by more bytes than this gives no evidence.
pub(super) const MAX_INDENTATION: usize = 256;
/// The first item of a list may lie this much lower on the stack than the others, which lie above the list
/// and a separator.
const LIST_DEPTH: usize = 2;

/// The width of the white space before `token`, if the token is the first of its line and no line break.
pub(super) fn indentation_before(text: &[u8], token: Token) -> Option<u16> {
    text.get(token.start..token.end)?.first().filter(|byte| !byte.is_ascii_whitespace())?;
    let before = &text[..token.start];
    let blanks = before.iter().rev().take(MAX_INDENTATION).take_while(|byte| matches!(byte, b' ' | b'\t'));
    let (before, blanks) = before.split_at(before.len() - blanks.count());
    let advance = |width: u16, &byte: &u8| if byte == b'\t' { (width / 8 + 1) * 8 } else { width + 1 };
    before.last().is_none_or(|&byte| is_line_break(byte)).then(|| blanks.iter().fold(0, advance))
}

pub(super) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// What one parse knows of the lines so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// An index into [`Levels`].
    innermost: Option<u32>,
    /// The indentation of the current line, if its first tokens were deleted and none has been shifted.
    deleted_start: Option<u16>,
}

/// What the parser has made of the first token of a line.
pub(super) struct LineStart {
    /// The number of symbols that the token has left untouched.
    pub depth: u32,
    /// The same for a token that was inserted just before it.
    pub inserted_depth: Option<u32>,
    /// Whether the token is fixed text, as a closer is and a name is not.
    pub may_close: bool,
}

/// The levels of indentation of all candidates, as linked stacks that share their outer levels.
#[derive(Default)]
pub(super) struct Levels(Vec<Level>);

/// The latest line with some indentation, as long as no line has been indented less.
#[derive(Clone, Copy)]
struct Level {
    indentation: u16,
    depth: u32,
    line: LineKind,
    outer: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineKind {
    /// The line is indented more than the line before it, so it may be the first item of a list.
    First,
    /// The line has the depth of an earlier line with its indentation.
    Later,
    /// The line may start with a closer such as `end`, whose depth is that of the construct's inside.
    Unknown,
}

impl Layout {
    /// The depth of the innermost level.
    pub(super) fn line_depth(&self, levels: &Levels) -> Option<u32> {
        self.innermost.map(|id| levels.0[id as usize].depth)
    }

    /// Notes a deleted token with the result of [`indentation_before`].
    pub(super) fn delete(&mut self, indentation: Option<u16>) {
        self.deleted_start = indentation.or(self.deleted_start);
    }

    /// Notes a shifted token. If it starts a line, returns whether that line is misaligned.
    #[inline]
    pub(super) fn shift(
        &mut self,
        levels: &mut Levels,
        indentation: Option<u16>,
        line_start: impl FnOnce() -> LineStart,
    ) -> Option<bool> {
        let indentation = indentation.or(self.deleted_start.take())?;
        let (innermost, LineStart { depth, inserted_depth, may_close }) = (self.innermost, line_start());
        let own = levels.after_line(innermost, indentation, depth, may_close);
        // An inserted token is taken for the start of the line only if it has exactly the line's depth.
        let from_inserted =
            inserted_depth.map(|depth| levels.after_line(innermost, indentation, depth, may_close));
        let is_exact = |level: &Level| {
            levels.enclosing(innermost, indentation).is_some_and(|id| {
                let old = levels.0[id as usize];
                (old.indentation, old.depth) == (level.indentation, level.depth)
            })
        };
        let (level, is_misaligned) = from_inserted.filter(|other| own.1 && is_exact(&other.0)).unwrap_or(own);
        self.innermost = Some(levels.0.len() as u32);
        levels.0.push(level);
        Some(is_misaligned)
    }
}

impl Levels {
    /// The innermost level that is not indented by more than `indentation`.
    fn enclosing(&self, innermost: Option<u32>, indentation: u16) -> Option<u32> {
        let mut levels = core::iter::successors(innermost, |&id| self.0[id as usize].outer);
        levels.find(|&id| self.0[id as usize].indentation <= indentation)
    }

    /// The innermost level after a line, and whether the line is misaligned.
    fn after_line(
        &self,
        innermost: Option<u32>,
        indentation: u16,
        depth: u32,
        may_close: bool,
    ) -> (Level, bool) {
        let level = |id: u32| self.0[id as usize];
        let outer = self.enclosing(innermost, indentation);
        let is_dedented = outer != innermost;
        let new = |line, outer| Level { indentation, depth, line, outer };
        let Some(old) = outer.map(level) else { return (new(LineKind::Unknown, None), false) };
        let is_known = old.line != LineKind::Unknown;
        if old.indentation < indentation {
            let line = if is_dedented { LineKind::Unknown } else { LineKind::First };
            return (new(line, outer), is_known && depth <= old.depth);
        }
        let greatest = old.depth + if old.line == LineKind::Later { 0 } else { LIST_DEPTH as u32 };
        match depth {
            // The line starts with a closer, or with a word like `else`.
            _ if depth > greatest && is_dedented && may_close => (old, false),
            _ if depth > greatest || is_known && depth < old.depth => {
                (new(LineKind::Unknown, old.outer), true)
            }
            // The line may be the first item of its list, unless it lies above an earlier item.
            _ if depth < old.depth => (new(LineKind::First, old.outer), false),
            _ => (new(LineKind::Later, old.outer), false),
        }
    }
}
