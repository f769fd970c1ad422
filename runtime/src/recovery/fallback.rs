//! The fallback for an error that the search cannot repair, and the completion of the sentence at the end
//! of the input.
//!
//! The fallback follows Röhrich (1980). A shortest ending of the input so far passes through stacks that
//! have closed more and more of the open constructs. Those stacks are the *anchors*. Tokens are deleted
//! until the parse can resume from some anchor, and the part of the ending that leads to that anchor is
//! inserted. Unlike panic mode, this discards nothing that has been parsed.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::ending::Ending;
use super::lexer_states::read_whole;
use super::repair_loop::RepairLoop;
use super::repaired::TokenRole;
use super::search::{CONFIRMING_SHIFTS, is_next_error};
use crate::engines::Stop;
use crate::engines::glr::Tops;
use crate::gap::Gap;
use crate::id::{Context, Terminal};
use crate::tokens::TokenSource;

/// The most tokens of an ending that are inserted in the middle of the input.
const MAX_INSERTED: usize = 32;
/// The most anchors that are tried for one token, so that each deleted token costs little.
const MAX_TRIED: usize = 3;
/// The most tokens that are inserted at the end of the input, apart from [`MAX_ENDING_PER_SYMBOL`].
const MAX_ENDING: usize = 100_000;
/// How many more tokens may be inserted there for each symbol on the stack.
const MAX_ENDING_PER_SYMBOL: usize = 64;
/// The most endings that are tried at the end of the input. Precedence can forbid an ending.
const MAX_REPLANS: usize = 64;

impl<T: TokenSource> RepairLoop<'_, T> {
    /// Deletes tokens until the parse resumes. Returns `false` if the input ends first.
    pub(super) fn skip_to_anchor(&mut self) -> Result<bool, Stop> {
        // `anchors[i]` holds the stacks after inserting `ending[..i]`.
        let (mut anchors, mut ending) = (vec![self.tops], Vec::new());
        // The parse must not resume inside a mode that the ending has entered.
        let (mut invented_modes, mut lexer) = (vec![0], self.tokens.clone());
        let mut plan = Ending::new(self.recovery, &self.simulation.stacks, self.tops);
        while ending.len() < MAX_INSERTED {
            let Some((terminal, gap)) = plan.next(&self.simulation) else { break };
            let Some(tops) = self.simulation.step(anchors[ending.len()], terminal, gap) else { break };
            invented_modes.push(lexer.mode_effect(terminal).invented_after(invented_modes[ending.len()]));
            lexer = lexer.with_inserted(terminal).unwrap_or(lexer);
            anchors.push(tops);
            ending.push((terminal, gap));
        }
        // The parse may resume at any anchor, so tokens are read in the contexts of all anchors.
        let mut contexts: Vec<Context> = Vec::new();
        anchors.iter().for_each(|&tops| contexts.extend(self.simulation.contexts(tops)));
        contexts.sort_unstable();
        contexts.dedup();

        // This caches, for each terminal and gap, the first few anchors that can shift it.
        let mut anchors_by_terminal = BTreeMap::<(Terminal, Gap), Vec<usize>>::new();
        loop {
            let (before, length) = (self.tokens.clone(), self.repaired.len());
            let repaired = &mut self.repaired;
            let (token, _) =
                read_whole(&mut self.tokens, &contexts, |skipped| repaired.push(skipped, TokenRole::Skipped));
            if token.terminal == Terminal::END {
                return Ok(false);
            }
            let gap = self.tokens.spacing().gap;
            let fitting = anchors_by_terminal.entry((token.terminal, gap)).or_insert_with(|| {
                let takes =
                    |&anchor: &usize| self.simulation.step(anchors[anchor], token.terminal, gap).is_some();
                (0..anchors.len())
                    .filter(|&anchor| invented_modes[anchor] == 0)
                    .filter(takes)
                    .take(MAX_TRIED)
                    .collect()
            });
            if let Some(&anchor) =
                fitting.iter().find(|&&at| self.is_confirmed(anchors[at], &before, &ending[..at]))
            {
                // The token is read again after the insertions, which may change how it is lexed.
                self.tokens = before;
                self.repaired.truncate(length);
                for &(terminal, gap) in &ending[..anchor] {
                    self.insert(terminal, gap)?;
                }
                self.shift()?;
                return Ok(true);
            }
            self.delete(&before, token);
            self.simulation.stacks.collect(&mut anchors);
            self.tops = anchors[0];
        }
    }

    /// Whether the parse from the anchor `tops`, which was reached by inserting `inserted`, gets far
    /// enough into `tokens` to confirm the repair.
    fn is_confirmed(&mut self, mut tops: Tops, tokens: &T, inserted: &[(Terminal, Gap)]) -> bool {
        let insert =
            |tokens: T, &(terminal, _): &(Terminal, Gap)| tokens.with_inserted(terminal).unwrap_or(tokens);
        let mut tokens = inserted.iter().fold(tokens.clone(), insert);
        for shifts in 0..CONFIRMING_SHIFTS {
            let terminal = tokens.next(self.simulation.contexts(tops), |_| {}).terminal;
            match self.simulation.step(tops, terminal, tokens.spacing().gap) {
                next if terminal == Terminal::END => return shifts > 0 && next.is_some(),
                Some(next) => tops = next,
                None => return is_next_error(terminal, shifts),
            }
        }
        true
    }

    /// Inserts a shortest ending, once the whole input has been read.
    pub(super) fn complete_sentence(&mut self) -> Result<(), Stop> {
        // The inserted tokens belong directly after the last real token, before trailing comments.
        let trailing = self.repaired.take_trailing_skipped();
        let mut room = MAX_ENDING + MAX_ENDING_PER_SYMBOL * self.simulation.stacks.depth(self.tops);
        for attempt in 0..MAX_REPLANS {
            let (mut plan, room_before) =
                (Ending::new(self.recovery, &self.simulation.stacks, self.tops), room);
            while let Some((terminal, gap)) = plan.next(&self.simulation) {
                if room == 0 || !self.insert(terminal, gap)? {
                    break;
                }
                room -= 1;
            }
            let accepted = self.simulation.accepting_gap(self.tops)?;
            (self.repaired.is_sentence, self.repaired.last_gap) =
                (accepted.is_some(), accepted.unwrap_or_default());
            if self.repaired.is_sentence || room == 0 {
                break;
            }
            // Endings are computed from the grammar alone, so precedence may forbid the very first token.
            // Another token is then inserted, a different choice on each attempt, to plan from elsewhere.
            if room == room_before {
                let expected = self.simulation.insertions(self.tops);
                let Some(&(terminal, gap, _)) = expected.iter().cycle().nth(attempt) else { break };
                self.insert(terminal, gap)?;
            }
        }
        trailing.into_iter().for_each(|token| self.repaired.push(token, TokenRole::Skipped));
        Ok(())
    }
}
