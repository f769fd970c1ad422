//! Lets a message say `[0-9]` where a scannerless grammar has split the digits into the classes `0`,
//! `1`, `[2-7]` and `[89]`.

use keller_runtime::metadata::Names;

use crate::analysis::scannerless;
use crate::base::id::Id;
use crate::front::grammar::{Grammar, TokenDefinition};
use crate::theory::regular::{Letter, LetterRange, Regex};

/// The sets of characters that readers know, each as the first and last characters of its ranges. A
/// message prefers an earlier set to a later set.
const FAMILIAR_SETS: [&[[u8; 2]]; 8] =
    [&[*b"AZ", *b"az"], &[*b"az"], &[*b"AZ"], &[*b"09"], &[*b"19"], &[*b"AF", *b"af"], &[*b"af"], &[*b"AF"]];

/// Adds a phrase for each familiar set that is the union of several classes of the rewritten `grammar`.
pub fn add_character_ranges(grammar: &Grammar, names: &mut Names) {
    let size =
        |letters: &[LetterRange]| letters.iter().map(|range| range.last - range.first + 1).sum::<Letter>();
    for set in FAMILIAR_SETS {
        let set: Vec<_> =
            set.iter().map(|&[first, last]| LetterRange { first: first.into(), last: last.into() }).collect();
        let is_inside =
            |part: &LetterRange| set.iter().any(|range| range.first <= part.first && part.last <= range.last);
        let classes = grammar.tokens.entries().filter_map(|(id, token)| match &token.definition {
            TokenDefinition::Pattern(Regex::Class(letters)) if letters.iter().all(is_inside) => {
                Some((id, size(letters)))
            }
            _ => None,
        });
        // The classes are disjoint, so they cover the set exactly if their sizes add up to its size.
        if classes.clone().count() > 1 && classes.clone().map(|(_, size)| size).sum::<Letter>() == size(&set)
        {
            names.phrases.push(&scannerless::class_pattern(&set, grammar.settings.alphabet, 2));
            names.phrase_first_sets.push(classes.map(|(id, _)| id.index() as u16));
            // The phrase applies after any token.
            names.phrase_predecessors.push(0..grammar.tokens.len() as u16);
        }
    }
}
