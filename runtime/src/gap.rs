//! The gap before a token, about which `@adjacent` and `@new_line` ask.
//!
//! The parser's automata read *lookaheads*. A lookahead is a terminal, unless a test can apply to that
//! terminal: then it has a lookahead for each kind of gap that the tests tell apart. Only the engines see
//! lookaheads. Trees, actions and errors get the terminal.

use alloc::vec::Vec;

use crate::id::Terminal;

/// What lies between a token and the last token with text before it, as a set of flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gap(u8);

impl Gap {
    /// Skipped text without a line break.
    pub const SPACED: Self = Self(0);
    /// No skipped text.
    pub const ADJACENT: Self = Self(1);
    /// Skipped text with a line break, or at the start of the input.
    pub const NEW_LINE: Self = Self(2);
    /// Nothing, at the start of the input.
    pub const START: Self = Self::ADJACENT.with(Self::NEW_LINE);
    /// Every gap, in the order of the tables.
    pub const ALL: [Self; 4] = [Self::SPACED, Self::ADJACENT, Self::NEW_LINE, Self::START];

    /// Whether the gap has `flag`.
    pub const fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    /// The gap with `flag` added.
    pub const fn with(self, flag: Self) -> Self {
        Self(self.0 | flag.0)
    }

    /// The gap without the flags that `flags` lacks.
    pub const fn only(self, flags: Self) -> Self {
        Self(self.0 & flags.0)
    }

    /// The entry for this gap in row `row` of `table`, which has an entry for each of [`Gap::ALL`] in every
    /// row. A row past the end of the table stands for itself.
    #[inline(always)]
    pub(crate) fn select(self, table: &[u16], row: u16) -> u16 {
        table.get(usize::from(row) * Self::ALL.len() + usize::from(self.0)).copied().unwrap_or(row)
    }
}

/// The gap before a token, with the table that gives its lookahead.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spacing<'a> {
    /// The gap.
    pub gap: Gap,
    /// For each terminal and each gap, the lookahead. It is empty if the grammar has no test on gaps.
    pub lookaheads: &'a [u16],
}

impl Spacing<'_> {
    /// What the automata read for `terminal` after this gap.
    #[inline(always)]
    pub fn lookahead(self, terminal: Terminal) -> Terminal {
        Terminal(self.gap.select(self.lookaheads, terminal.0))
    }

    /// The terminals that have a row in the table.
    pub(crate) fn terminals(self) -> impl Iterator<Item = Terminal> + Clone {
        (0..self.lookaheads.len() / Gap::ALL.len()).map(|index| Terminal(index as u16))
    }

    /// The `expected` and `wanted_gaps` of a rejection at `found`, where the parser could have taken the
    /// `lookaheads`, which are sorted.
    pub(crate) fn expected_terminals(
        self,
        lookaheads: Vec<Terminal>,
        found: Terminal,
    ) -> (Vec<Terminal>, Option<WantedGaps>) {
        if self.lookaheads.is_empty() {
            return (lookaheads, None);
        }
        let fits =
            |terminal, gap| lookaheads.binary_search(&Self { gap, ..self }.lookahead(terminal)).is_ok();
        let mut expected: Vec<Terminal> =
            self.terminals().filter(|&terminal| fits(terminal, self.gap)).collect();
        let mut wanted = WantedGaps { is_for_found: true, gaps: Gap::ALL.map(|gap| fits(found, gap)) };
        if expected.is_empty() {
            expected
                .extend(self.terminals().filter(|&terminal| Gap::ALL.iter().any(|&gap| fits(terminal, gap))));
            if !wanted.gaps.contains(&true) {
                let gaps = Gap::ALL.map(|gap| expected.iter().any(|&terminal| fits(terminal, gap)));
                wanted = WantedGaps { is_for_found: false, gaps };
            }
        }
        (expected, Some(wanted).filter(|wanted| wanted.gaps.contains(&true)))
    }
}

/// The gaps after which a rejected parse could have gone on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WantedGaps {
    /// Whether the token that was found would fit after them. Otherwise an expected token would.
    is_for_found: bool,
    /// For each of [`Gap::ALL`], whether it would do.
    gaps: [bool; Gap::ALL.len()],
}

impl WantedGaps {
    /// The end of an error message, after `expected .., found ..`.
    pub(crate) fn reason(self) -> [&'static str; 2] {
        let [spaced, adjacent, new_line, _] = self.gaps;
        let place = match (spaced, adjacent, new_line) {
            (true, true, _) => "with no line break before it",
            (true, false, true) => "with a space before it",
            (true, false, false) => "with a space but no line break before it",
            (false, true, true) => "with no space or with a line break before it",
            (false, false, true) => "with a line break before it",
            (false, _, false) => "with no space before it",
        };
        [if self.is_for_found { ": it would fit " } else { ": what is expected would fit only " }, place]
    }
}

/// Whether `text` has a line feed or a carriage return or, if it `is_utf8`, Unicode's line separator or
/// paragraph separator.
#[inline]
pub(crate) fn has_line_break(text: &[u8], is_utf8: bool) -> bool {
    text.iter().enumerate().any(|(at, &byte)| match byte {
        b'\n' | b'\r' => true,
        0xA8 | 0xA9 => is_utf8 && text[..at].ends_with(&[0xE2, 0x80]),
        _ => false,
    })
}
