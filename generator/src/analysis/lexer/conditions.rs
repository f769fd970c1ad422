//! The labels of states whose winner depends on the text after the match.
//!
//! A token with trailing context wins only if its context holds, so such a state keeps every token down
//! to the best that has none. `@end` is a letter until the winners are chosen. Its transitions are then
//! folded away: what the state after `@end` accepts, the state before it accepts at the end of the input.

use keller_runtime::lexing::{Candidate, Conditions, LexState};
use rustc_hash::FxHashMap;

use super::auxiliary::{Auxiliary, PatternStarts};
use super::problem::Problem;
use super::tables::terminal;
use crate::base::id::Id;
use crate::front::grammar::{Grammar, Special, Trailing};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Label, LetterRange, Regex};

/// A token that a state accepts if the token's trailing context holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub token: TerminalId,
    /// Whether the input must also end there.
    pub at_end: bool,
}

/// The lists of choices of the conditional states. Their labels are numbered after the terminals.
#[derive(Clone, Debug, Default)]
pub(super) struct ChoiceLists {
    lists: Vec<Vec<Choice>>,
    labels: FxHashMap<Vec<Choice>, Label>,
}

impl ChoiceLists {
    /// The label of a state that accepts the first of `choices` that holds.
    pub fn label(&mut self, grammar: &Grammar, choices: &[Choice]) -> Option<Label> {
        match choices {
            [] => None,
            [Choice { token, at_end: false }, ..] if grammar.tokens[*token].trailing.is_empty() => {
                Some(Label(token.0))
            }
            _ => Some(*self.labels.entry(choices.to_vec()).or_insert_with(|| {
                self.lists.push(choices.to_vec());
                Label::new(grammar.tokens.len() + self.lists.len() - 1)
            })),
        }
    }

    /// The choices of a state with `label`.
    pub fn choices(&self, grammar: &Grammar, label: Option<Label>) -> Vec<Choice> {
        let of_label = |label: Label| match label.index().checked_sub(grammar.tokens.len()) {
            Some(list) => self.lists[list].clone(),
            None => vec![Choice { token: TerminalId(label.0), at_end: false }],
        };
        label.map_or(Vec::new(), of_label)
    }

    /// Fails unless a row of the tables can hold the number of each list.
    pub fn check_size(&self) -> Result<(), Problem> {
        let fits = self.lists.len() <= (u32::MAX >> Conditions::LIST_SHIFT) as usize;
        fits.then_some(()).ok_or(Problem::TooManyConditions)
    }

    /// The last entry in the row of a state with `label`.
    pub fn row_entry(grammar: &Grammar, label: Label) -> u32 {
        let list = label.0.checked_sub(grammar.tokens.len() as u32);
        list.map_or(label.0, |list| (list + 1) << Conditions::LIST_SHIFT)
    }

    /// The lists as the runtime's table.
    pub fn table(&self, grammar: &Grammar, auxiliary: &Auxiliary, starts: &PatternStarts) -> Conditions {
        let (mut candidates, mut ends) = (Vec::new(), Vec::new());
        for list in &self.lists {
            candidates.extend(list.iter().map(|&choice| candidate(grammar, choice, auxiliary, starts)));
            ends.push(candidates.len() as u32);
        }
        Conditions { candidates: candidates.into(), ends: ends.into() }
    }
}

/// `choice` as the runtime checks it.
pub(super) fn candidate(
    grammar: &Grammar,
    choice: Choice,
    auxiliary: &Auxiliary,
    starts: &PatternStarts,
) -> Candidate {
    let Trailing { before, not_before } = &grammar.tokens[choice.token].trailing;
    let start =
        |context: &Option<Regex>| context.as_ref().map_or(LexState::DEAD, |it| starts[auxiliary.id(it)]);
    Candidate::new(terminal(choice.token), choice.at_end, start(before), start(not_before))
}

/// Whether some text satisfies the trailing contexts of both tokens. If that is too costly to tell, the
/// answer is yes.
pub(super) fn can_both_hold(grammar: &Grammar, tokens: [TerminalId; 2]) -> bool {
    let contexts = tokens.map(|token| &grammar.tokens[token].trailing);
    if contexts.iter().all(|trailing| trailing.is_empty()) {
        return true;
    }
    let any = |last| Regex::Class(vec![LetterRange { first: 0, last }]).repeat(0, None);
    let begun_by = |context: &Regex| Box::new(Regex::Concat(vec![context.clone(), any(Special::END)]));
    let mut texts = Regex::Concat(vec![any(char::MAX.into()), Special::End.regex().repeat(1, None)]);
    for Trailing { before, not_before } in contexts {
        texts = before.iter().fold(texts, |texts, it| Regex::Intersection(Box::new(texts), begun_by(it)));
        texts = not_before.iter().fold(texts, |texts, it| Regex::Difference(Box::new(texts), begun_by(it)));
    }
    Dfa::from_regex(&texts, &grammar.settings.limits).map_or(true, |dfa| dfa.shortest_word().is_some())
}
