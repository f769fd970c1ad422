//! Corrects the kinds that the search guesses for the `#[classify]` tokens after a repair.
//!
//! No action runs during the search, so the guesses miss whatever the text after the error declares, and every
//! scope that it ends. A wrong guess would look like a further error. It would count against the right repair,
//! and favour one that happens to hide the token.

use super::candidate::Candidate;
use super::lexer_states::Lookahead;
use super::search::{CONFIRMING_SHIFTS, Search};
use crate::id::Terminal;
use crate::tokens::{Token, TokenSource};

/// A kind is plausible if so many tokens fit, from its own on. C's `T * x =` fails as a product at the fourth.
const PROBED_TOKENS: u32 = 4;

impl<T: TokenSource> Search<'_, '_, T> {
    /// `next` with another kind, if that is plausible after `candidate` and its own is not.
    #[inline]
    pub(super) fn with_plausible_kind(&mut self, candidate: Candidate, next: Lookahead) -> Lookahead {
        // An unconfirmed candidate may get more edits, and the tokens between two edits keep their guesses.
        let kinds = self.lexer_states.rival_kinds(next);
        if kinds.is_empty() || candidate.shifts < CONFIRMING_SHIFTS || candidate.is_cut {
            return next;
        }
        let rivals = kinds.iter().copied().filter(|&kind| kind != next.token.terminal);
        let mut choices = [next.token.terminal].into_iter().chain(rivals);
        let plausible = choices.find(|&kind| self.is_plausible(candidate, kind, next));
        plausible.map_or(next, |terminal| Lookahead { token: Token { terminal, ..next.token }, ..next })
    }

    /// Whether the parse goes on if `next` has `kind`. Each later token may have whichever kind fits.
    fn is_plausible(&mut self, candidate: Candidate, kind: Terminal, mut next: Lookahead) -> bool {
        // These steps are no tries, so that a text with many names does not shorten the search.
        let Ok(Some(mut tops)) = self.simulation.real_step(candidate.tops, kind, next.gap) else {
            return false;
        };
        for _ in 1..PROBED_TOKENS {
            next = self.lexer_states.read(self.simulation, tops, next.after);
            let mut kinds = [&next.token.terminal].into_iter().chain(self.lexer_states.rival_kinds(next));
            match kinds.find_map(|&kind| self.simulation.real_step(tops, kind, next.gap).ok()?) {
                Some(_) if next.token.terminal == Terminal::END => break,
                Some(after) => tops = after,
                None => return false,
            }
        }
        true
    }
}
