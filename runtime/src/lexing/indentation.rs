//! Logical lines and their indentation, as in section 2.1 of the Python language reference.
//!
//! `a⏎  b⏎c` gives `a NEWLINE INDENT b NEWLINE DEDENT c NEWLINE`. A line with only skipped tokens
//! does not count, and neither does a line break inside brackets. For that reason a line's indentation
//! is measured only when the first token of the line that is not skipped has been found.

use super::errors::InvalidReason;
use super::stack::{Stack, Storage, converted};
use super::tables::{Indentation, Role};
use crate::id::Terminal;
use crate::tokens::Token;

/// The open blocks and brackets, and the lexer's progress through the current logical line.
#[derive(Clone, Debug)]
pub(super) struct Lines<St: Storage> {
    blocks: St::Stack<Block>,
    bracket_depth: usize,
    /// The position at which the current logical line starts. It is read only until the line has begun.
    line_start: usize,
    /// Whether the line's indentation has been measured.
    has_begun: bool,
    /// The number of blocks that have ended and whose dedent tokens are still to come.
    pending_dedents: usize,
}

/// What the lexer does with a token, given the line structure.
pub(super) enum LineAction {
    /// The parser gets the token.
    Emit,
    /// The token is a line break that ends no logical line.
    Skip,
    /// An empty token of this kind comes first.
    Insert(Terminal),
    /// The indentation of the token's line is wrong, so an empty invalid token comes first.
    Reject(InvalidReason),
}

/// An indented block that is open.
#[derive(Clone, Copy, Debug)]
struct Block {
    width: Width,
    /// Whether recovery deleted the block's indent token, so that it must end with no dedent token.
    is_silent: bool,
}

/// The width of an indentation, measured with two tab sizes. Two indentations are inconsistent if the
/// two measures order them differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Width {
    /// The width with a tab stop at every eighth column.
    columns: usize,
    /// The width with a tab as one column.
    characters: usize,
}

impl<St: Storage> Lines<St> {
    /// The state before a line at `line_start`. Without indentation the input counts as one line that
    /// has already begun, so the lexer's hot path needs no separate test for such grammars.
    #[inline]
    pub(super) fn new(line_start: usize, has_indentation: bool) -> Self {
        let blocks = Stack::new();
        Self { blocks, bracket_depth: 0, line_start, has_begun: !has_indentation, pending_dedents: 0 }
    }

    /// Decides what to do with the next token that is not skipped. After `Insert` or `Reject`, the lexer
    /// must ask about the token at the same position again.
    #[inline(always)]
    pub(super) fn next_action(
        &mut self,
        kinds: Indentation,
        input: &[u8],
        token: Token,
        role: Role,
        can_begin_line: impl FnOnce() -> bool,
    ) -> LineAction {
        if token.terminal == kinds.newline {
            return self.break_line(input, token);
        } else if token.terminal == Terminal::END {
            return self.end_input(kinds);
        }
        if (!self.has_begun || self.has_pending_dedents()) && can_begin_line() {
            if let Some(action) = self.begin_line(kinds, input) {
                return action;
            }
        }
        self.count_bracket(role);
        LineAction::Emit
    }

    #[inline(always)]
    pub(super) fn count_bracket(&mut self, role: Role) {
        if role.has(Role::OPENS_BRACKET) {
            self.bracket_depth += 1;
        } else if role.has(Role::CLOSES_BRACKET) {
            // An unmatched closing bracket is left for the parser to report.
            self.bracket_depth = self.bracket_depth.saturating_sub(1);
        }
    }

    #[inline(always)]
    pub(super) fn has_begun(&self) -> bool {
        self.has_begun
    }

    #[inline(always)]
    pub(super) fn has_pending_dedents(&self) -> bool {
        self.pending_dedents > 0
    }

    /// The start of the current line, as long as its indentation is still to be measured.
    pub(super) fn unmeasured_line_start(&self) -> Option<usize> {
        (!self.has_begun).then_some(self.line_start)
    }

    /// Adjusts the state to a text that has lost its first `dropped` bytes.
    pub(super) fn rebase(&mut self, dropped: usize) {
        // The start of a line that has begun may be among the dropped bytes.
        self.line_start = self.line_start.saturating_sub(dropped);
    }

    /// The same state in another storage, for a lexer that has moved from the position `from` to `to`.
    pub(super) fn copied_to<To: Storage>(&self, from: usize, to: usize) -> Lines<To> {
        let &Self { ref blocks, bracket_depth, line_start, has_begun, pending_dedents } = self;
        let line_start = if has_begun { to } else { line_start + to - from };
        Lines { blocks: converted(blocks), bracket_depth, line_start, has_begun, pending_dedents }
    }

    pub(super) fn restore_brackets(&mut self, earlier: &Self) {
        self.bracket_depth = earlier.bracket_depth;
    }

    /// Whether both states give the same structure to the lines that follow.
    pub(super) fn reads_like(&self, other: &Self) -> bool {
        let counts =
            |lines: &Self| (lines.bracket_depth, lines.unmeasured_line_start(), lines.pending_dedents);
        counts(self) == counts(other)
            && self.blocks.known_equal(&other.blocks, |a, b| (a.width, a.is_silent) == (b.width, b.is_silent))
    }

    /// Makes the innermost block end without a dedent token.
    pub(super) fn silence_innermost_block(&mut self) {
        if let Some(block) = self.blocks.pop() {
            self.blocks.push(Block { is_silent: true, ..block });
        }
    }

    #[inline(never)]
    fn break_line(&mut self, input: &[u8], token: Token) -> LineAction {
        if self.bracket_depth > 0 {
            return LineAction::Skip;
        }
        // The token's pattern may have taken the next line's indentation too.
        let text = &input[token.start..token.end];
        let line_break = text.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        self.line_start = line_break.map_or(token.end, |at| token.start + at + 1);
        if core::mem::take(&mut self.has_begun) { LineAction::Emit } else { LineAction::Skip }
    }

    /// The end of the input ends the last line and every block, unless a bracket is still open.
    #[inline(never)]
    fn end_input(&mut self, kinds: Indentation) -> LineAction {
        if self.bracket_depth > 0 {
            LineAction::Emit
        } else if core::mem::take(&mut self.has_begun) {
            LineAction::Insert(kinds.newline)
        } else if core::iter::from_fn(|| self.blocks.pop()).any(|block| !block.is_silent) {
            LineAction::Insert(kinds.dedent)
        } else {
            LineAction::Emit
        }
    }

    /// Returns the next thing that comes before the first token of a line, or `None` if nothing is left.
    #[inline(never)]
    fn begin_line(&mut self, kinds: Indentation, input: &[u8]) -> Option<LineAction> {
        if !core::mem::replace(&mut self.has_begun, true) {
            let (width, block_width) = (Width::of(&input[self.line_start..]), self.block_width());
            if width.columns > block_width.columns {
                if width.characters <= block_width.characters {
                    return Some(LineAction::Reject(InvalidReason::MixedIndentation));
                }
                self.blocks.push(Block { width, is_silent: false });
                return Some(LineAction::Insert(kinds.indent));
            }
            while width.columns < self.block_width().columns {
                let closed = self.blocks.pop()?;
                if width.columns > self.block_width().columns {
                    // The block stays open at the line's width, so that later lines cause no more errors.
                    self.blocks.push(Block { width, ..closed });
                    return Some(LineAction::Reject(InvalidReason::Dedent));
                }
                self.pending_dedents += usize::from(!closed.is_silent);
            }
            if width != self.block_width() {
                return Some(LineAction::Reject(InvalidReason::MixedIndentation));
            }
        }
        self.pending_dedents = self.pending_dedents.checked_sub(1)?;
        Some(LineAction::Insert(kinds.dedent))
    }

    /// The indentation of the innermost open block, which is zero at the top level.
    fn block_width(&self) -> Width {
        self.blocks.top().map_or(Width::default(), |block| block.width)
    }
}

impl Width {
    /// Measures the white space at the start of `line`.
    #[inline]
    fn of(line: &[u8]) -> Self {
        let mut width = Self::default();
        for byte in line {
            width = match byte {
                b' ' => Self { columns: width.columns + 1, characters: width.characters + 1 },
                b'\t' => Self { columns: (width.columns / 8 + 1) * 8, characters: width.characters + 1 },
                // A form feed resets the count, as in Python.
                b'\x0C' => Self::default(),
                _ => break,
            };
        }
        width
    }
}
