//! Direct code recovers by going back to a checkpoint, which only an input of many kilobytes has.

use keller_generator::interpret::Interpreter;
use keller_runtime::recovery::PART_LENGTH;
use keller_tests::random::Rng;

/// The longest stretch of a sentence that is repeated.
const MAX_STRETCH: usize = 40;
/// Where the grammar skips them, so many spaces lengthen each repetition, which keeps the tokens few.
const PADDING: usize = 60;

/// A valid input of more than two parts, made by repeating a stretch of one of `sentences`, and copies of it
/// with slips. The slips lie on both sides of the ends of parts, and close together.
pub fn long_inputs(interpreter: &Interpreter, sentences: &[String], rng: &mut Rng) -> Vec<String> {
    let Some(valid) = sentences.iter().find_map(|sentence| pumped(interpreter, sentence)) else {
        return Vec::new();
    };
    let marks: Vec<char> = valid.chars().filter(|&c| c != ' ').chain([' ']).collect();
    let with_slips = |slips: usize| {
        let mut input = valid.clone();
        for _ in 0..slips {
            let near =
                rng.pick(&[0, PART_LENGTH - 300, PART_LENGTH + 5000, 2 * PART_LENGTH]) + rng.below(600);
            let Some((at, old)) = input.char_indices().find(|&(at, c)| at >= near && c != ' ') else {
                continue;
            };
            input.replace_range(at..at + rng.below(2) * old.len_utf8(), &rng.pick(&marks).to_string());
        }
        input
    };
    [0, 1, 1, 2, 5].map(with_slips).into()
}

/// `sentence` with one of its stretches repeated many times, if that keeps it valid and adds tokens.
fn pumped(interpreter: &Interpreter, sentence: &str) -> Option<String> {
    let token_count = |text: &str| {
        let tree = interpreter.parse_tree(text).ok()?;
        Some(tree.tokens().filter(|token| !token.is_skipped()).count())
    };
    let count = token_count(sentence)?;
    let mut spans =
        (1..=MAX_STRETCH).rev().flat_map(|length| (0..sentence.len()).map(move |at| at..at + length));
    spans.find_map(|span| {
        let (before, stretch, after) =
            (sentence.get(..span.start)?, sentence.get(span.clone())?, sentence.get(span.end..)?);
        let repeated = |stretch: &str, times| [before, &stretch.repeat(times), after].concat();
        let grows = |stretch: &String| token_count(&repeated(stretch, 3)).is_some_and(|more| more > count);
        let padded = [PADDING, 0].map(|spaces| stretch.to_owned() + &" ".repeat(spaces));
        padded
            .into_iter()
            .find(grows)
            .map(|stretch| repeated(&stretch, (2 * PART_LENGTH + 2000) / stretch.len()))
    })
}
