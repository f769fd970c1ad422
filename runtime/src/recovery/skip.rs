//! The fallback, after Röhrich (1980), and the end of the input.
//!
//! A shortest ending of the input read so far passes through stacks that have closed more and more
//! of what is open. Tokens are deleted until one of those stacks can go on, and the start of the
//! ending that leads to it is inserted. Nothing that has been parsed is thrown away.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::ending::Ending;
use super::mender::Mender;
use super::replay::Role;
use super::search::{CONFIRMING_SHIFTS, is_next_error};
use crate::engines::Stop;
use crate::engines::glr::Tops;
use crate::engines::push::PushParser;
use crate::id::{Context, Terminal};
use crate::tokens::TokenSource;

/// How much of an ending may be inserted before the input goes on.
const MAX_INSERTED: usize = 32;
/// How many of the stacks that take a token are tried, so that each token costs little.
const MAX_TRIED: usize = 3;
/// The most tokens that end an input: so many, and so many more for each symbol of the stack.
const MAX_ENDING: (usize, usize) = (100_000, 64);
/// How often precedence may forbid an ending before we give up.
const MAX_DETOURS: usize = 64;

impl<T: TokenSource> Mender<'_, T> {
    /// Deletes tokens until the parse can go on, and says whether that was before the end.
    pub(super) fn skip(&mut self) -> Result<bool, Stop> {
        let (mut anchors, mut ending) = (vec![self.tops], Vec::new());
        let mut plan = Ending::new(self.recovery, &self.stepper.stacks, self.tops);
        while ending.len() < MAX_INSERTED {
            let Some(terminal) = plan.next(&self.stepper.stacks) else { break };
            let Some(tops) = self.stepper.step(anchors[ending.len()], terminal) else { break };
            anchors.push(tops);
            ending.push(terminal);
        }
        let mut contexts: Vec<Context> = Vec::new();
        anchors.iter().for_each(|&tops| contexts.extend(self.stepper.contexts(tops)));
        contexts.sort_unstable();
        contexts.dedup();

        let mut takers = BTreeMap::<Terminal, Vec<usize>>::new();
        loop {
            let (before, length) = (self.tokens.clone(), self.mended.len());
            let mended = &mut self.mended;
            let token = self.tokens.next(&contexts, |skipped| mended.push(skipped, Role::Skipped));
            if token.terminal == Terminal::END {
                return Ok(false);
            }
            let takers = takers.entry(token.terminal).or_insert_with(|| {
                let takes = |&anchor: &usize| self.stepper.step(anchors[anchor], token.terminal).is_some();
                (0..anchors.len()).filter(takes).take(MAX_TRIED).collect()
            });
            if let Some(&anchor) = takers.iter().find(|&&at| self.holds(anchors[at], &before, &ending[..at]))
            {
                self.tokens = before;
                self.mended.truncate(length);
                for &terminal in &ending[..anchor] {
                    self.insert(terminal)?;
                }
                self.shift()?;
                return Ok(true);
            }
            self.delete(&before, token);
            self.stepper.stacks.collect(&mut anchors);
            self.tops = anchors[0];
        }
    }

    /// Whether `tops`, which took `inserted`, can go on for a few of `tokens` or to their end.
    fn holds(&mut self, mut tops: Tops, tokens: &T, inserted: &[Terminal]) -> bool {
        let insert = |tokens: T, &terminal: &Terminal| tokens.with_inserted(terminal).unwrap_or(tokens);
        let mut tokens = inserted.iter().fold(tokens.clone(), insert);
        for shifts in 0..CONFIRMING_SHIFTS {
            let terminal = tokens.next(self.stepper.contexts(tops), |_| {}).terminal;
            match self.stepper.step(tops, terminal) {
                next if terminal == Terminal::END => return shifts > 0 && next.is_some(),
                Some(next) => tops = next,
                None => return is_next_error(terminal, shifts),
            }
        }
        true
    }

    /// Inserts a shortest ending, once the whole input has been read.
    pub(super) fn finish(&mut self) -> Result<(), Stop> {
        let trailing = self.mended.take_trailing_skipped();
        let mut room = MAX_ENDING.0 + MAX_ENDING.1 * self.stepper.stacks.depth(self.tops);
        for detour in 0..MAX_DETOURS {
            let (mut plan, room_before) = (Ending::new(self.recovery, &self.stepper.stacks, self.tops), room);
            while let Some(terminal) = plan.next(&self.stepper.stacks) {
                if room == 0 || !self.insert(terminal)? {
                    break;
                }
                room -= 1;
            }
            self.mended.is_sentence = self.stepper.stacks.step(self.tops, Terminal::END)?.is_some();
            if self.mended.is_sentence || room == 0 {
                break;
            }
            // An ending comes from the grammar, and precedence may have taken it out of the language.
            if room == room_before {
                let expected = self.stepper.stacks.parser_at(self.tops).expected()?;
                let Some(&terminal) = expected.iter().cycle().nth(detour) else { break };
                self.insert(terminal)?;
            }
        }
        trailing.into_iter().for_each(|token| self.mended.push(token, Role::Skipped));
        Ok(())
    }
}
