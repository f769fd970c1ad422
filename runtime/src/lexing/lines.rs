//! Logical lines and their indentation, as section 2.1 of the Python language reference has them.
//!
//! `a⏎  b⏎c` gives `a NEWLINE INDENT b NEWLINE DEDENT c NEWLINE`. A line with only skipped tokens
//! does not count, and neither does a line break inside brackets.

use alloc::vec::Vec;

use super::fault::Trouble;
use super::stack::Stack;
use super::tables::{Indentation, Role};
use crate::id::Terminal;
use crate::tokens::Token;

/// Where the lexer stands among lines and blocks.
#[derive(Clone, Debug)]
pub(crate) struct Lines<Blocks = Stack<Block>> {
    blocks: Blocks,
    brackets: usize,
    /// Where the current logical line starts.
    start: usize,
    /// Whether the parser has had a token of this line, or the indentation before one.
    begun: bool,
    /// The blocks that have ended and whose dedent tokens are still to come.
    dedents: usize,
}

/// The lines of a stream between two pieces. They share nothing, so they can go to another thread.
pub(crate) type StoredLines = Lines<Vec<Block>>;

/// What becomes of a token.
pub(crate) enum Verdict {
    /// The parser gets it.
    Give,
    /// It is a line break that ends no logical line.
    Skip,
    /// An empty token of this kind comes first.
    Insert(Terminal),
    /// Its line's indentation is wrong.
    Refuse(Trouble),
}

/// An indented block that is open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    width: Width,
    /// Whether recovery deleted its indent token, so that it ends with no dedent token.
    silent: bool,
}

/// An indentation, measured twice, to find those whose order depends on the width of a tab.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Width {
    /// With a tab stop at every eighth column.
    columns: usize,
    /// With a tab as one column.
    characters: usize,
}

impl Lines {
    /// Where lines do not `matter`, the input is one line that has always begun.
    pub(crate) const fn new(start: usize, matter: bool) -> Self {
        Self { blocks: Stack::new(), brackets: 0, start, begun: !matter, dedents: 0 }
    }

    /// Judges the next token that is not skipped. Unless it is given or skipped, it comes again.
    /// `counts` tells whether it can be the first of a line.
    #[inline(always)]
    pub(crate) fn judge(
        &mut self,
        kinds: Indentation,
        input: &[u8],
        token: Token,
        role: Role,
        counts: impl FnOnce() -> bool,
    ) -> Verdict {
        if token.terminal == kinds.newline {
            return self.break_line(input, token);
        } else if token.terminal == Terminal::END {
            return self.finish(kinds);
        }
        let first =
            if self.begun && self.dedents == 0 || !counts() { None } else { self.begin(kinds, input) };
        first.unwrap_or_else(|| {
            self.count_bracket(role);
            Verdict::Give
        })
    }

    #[inline(always)]
    pub(super) fn count_bracket(&mut self, role: Role) {
        if role.has(Role::OPENS) {
            self.brackets += 1;
        } else if role.has(Role::CLOSES) {
            self.brackets = self.brackets.saturating_sub(1);
        }
    }

    #[inline(always)]
    pub(super) fn has_begun(&self) -> bool {
        self.begun
    }

    pub(crate) fn has_dedents(&self) -> bool {
        self.dedents > 0
    }

    /// Where the line starts, as long as its indentation is still to be measured.
    pub(crate) fn unmeasured(&self) -> Option<usize> {
        (!self.begun).then_some(self.start)
    }

    /// The same in a text with `count` more bytes at its start.
    pub(crate) fn moved_on(self, count: usize) -> Self {
        Self { start: self.start + count, ..self }
    }

    /// The same in a text without its first `dropped` bytes.
    pub(crate) fn store(mut self, dropped: usize) -> StoredLines {
        let blocks = core::iter::from_fn(|| self.blocks.pop()).collect();
        let Self { brackets, start, begun, dedents, .. } = self;
        Lines { blocks, brackets, start: start.saturating_sub(dropped), begun, dedents }
    }

    pub(super) fn with_brackets_of(&self, other: &Self) -> Self {
        Self { brackets: other.brackets, ..self.clone() }
    }

    pub(super) fn with_silent_block(&self) -> Self {
        let mut lines = self.clone();
        if let Some(block) = lines.blocks.pop() {
            lines.blocks.push(Block { silent: true, ..block });
        }
        lines
    }

    fn break_line(&mut self, input: &[u8], token: Token) -> Verdict {
        if self.brackets > 0 {
            return Verdict::Skip;
        }
        // The token's pattern may have taken the next line's indentation too.
        let text = &input[token.start..token.end];
        let line_break = text.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        self.start = line_break.map_or(token.end, |at| token.start + at + 1);
        if core::mem::take(&mut self.begun) { Verdict::Give } else { Verdict::Skip }
    }

    /// The end of the input ends the last line and every block, unless a bracket is still open.
    fn finish(&mut self, kinds: Indentation) -> Verdict {
        if self.brackets > 0 {
            Verdict::Give
        } else if core::mem::take(&mut self.begun) {
            Verdict::Insert(kinds.newline)
        } else if core::iter::from_fn(|| self.blocks.pop()).any(|block| !block.silent) {
            Verdict::Insert(kinds.dedent)
        } else {
            Verdict::Give
        }
    }

    /// What comes before the first token of a line, one thing at each call.
    fn begin(&mut self, kinds: Indentation, input: &[u8]) -> Option<Verdict> {
        if !core::mem::replace(&mut self.begun, true) {
            let (width, open) = (Width::of(&input[self.start..]), self.open());
            if width.columns > open.columns {
                if width.characters <= open.characters {
                    return Some(Verdict::Refuse(Trouble::MixedIndentation));
                }
                self.blocks.push(Block { width, silent: false });
                return Some(Verdict::Insert(kinds.indent));
            }
            while width.columns < self.open().columns {
                let left = self.blocks.pop()?;
                if width.columns > self.open().columns {
                    // The line stays in the block that it was leaving, so that this is the only error.
                    self.blocks.push(Block { width, ..left });
                    return Some(Verdict::Refuse(Trouble::Dedent));
                }
                self.dedents += usize::from(!left.silent);
            }
            if width != self.open() {
                return Some(Verdict::Refuse(Trouble::MixedIndentation));
            }
        }
        self.dedents = self.dedents.checked_sub(1)?;
        Some(Verdict::Insert(kinds.dedent))
    }

    fn open(&self) -> Width {
        self.blocks.top().map_or(Width::default(), |block| block.width)
    }
}

impl StoredLines {
    /// The lines at work, in a text whose first token is not before `origin`.
    pub(crate) fn load(&self, origin: usize) -> Lines {
        let (mut blocks, &Self { brackets, start, begun, dedents, .. }) = (Stack::new(), self);
        self.blocks.iter().rev().for_each(|&block| blocks.push(block));
        Lines { blocks, brackets, start: start.max(origin), begun, dedents }
    }
}

impl Width {
    fn of(line: &[u8]) -> Self {
        let mut width = Self::default();
        for byte in line {
            width = match byte {
                b' ' => Self { columns: width.columns + 1, characters: width.characters + 1 },
                b'\t' => Self { columns: (width.columns / 8 + 1) * 8, characters: width.characters + 1 },
                b'\x0C' => Self::default(),
                _ => break,
            };
        }
        width
    }
}
