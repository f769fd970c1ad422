//! Lets a message say `[0-9]` where the grammar has cut the digits into `0`, `1`, `[2-7]` and `[89]`.

use keller_runtime::metadata::Names;

use crate::analysis::scannerless;
use crate::base::id::Id;
use crate::front::grammar::{Definition, Grammar};
use crate::theory::regular::{Letter, LetterRange, Regex};

/// The runs that people know, each as the first and last characters of its ranges. A message takes
/// the earlier one first.
const RUNS: [&[[u8; 2]]; 8] =
    [&[*b"AZ", *b"az"], &[*b"az"], &[*b"AZ"], &[*b"09"], &[*b"19"], &[*b"AF", *b"af"], &[*b"af"], &[*b"AF"]];

/// Adds a phrase for each run that is made of several of a rewritten grammar's classes.
pub fn add_character_ranges(grammar: &Grammar, names: &mut Names) {
    let size =
        |letters: &[LetterRange]| letters.iter().map(|range| range.last - range.first + 1).sum::<Letter>();
    for run in RUNS {
        let run: Vec<_> =
            run.iter().map(|&[first, last]| LetterRange { first: first.into(), last: last.into() }).collect();
        let is_inside =
            |part: &LetterRange| run.iter().any(|range| range.first <= part.first && part.last <= range.last);
        let classes = grammar.tokens.entries().filter_map(|(id, token)| match &token.definition {
            Definition::Pattern(Regex::Class(letters)) if letters.iter().all(is_inside) => {
                Some((id, size(letters)))
            }
            _ => None,
        });
        if classes.clone().count() > 1 && classes.clone().map(|(_, size)| size).sum::<Letter>() == size(&run)
        {
            names.phrases.push(&scannerless::spell(&run, grammar.settings.alphabet, 2));
            names.phrase_starts.push(classes.map(|(id, _)| id.index() as u16));
            names.phrase_predecessors.push(0..grammar.tokens.len() as u16);
        }
    }
}
