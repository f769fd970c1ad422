//! The Myhill-Nerode classes of a regular language. Two words are in the same class if the same
//! suffixes complete both to a word of the language.
//!
//! The classes are the states of the minimal automaton, plus one class for the words on which it has no
//! transition. The distinguishing suffixes come from Moore's partition refinement. A suffix is kept
//! only if it splits a block, so there are fewer suffixes than classes, unless there is just one class.
//! For `a*b`, the classes are those of the empty word, `b` and `ba`, and the suffixes are the empty
//! word and `b`.

use rustc_hash::FxHashMap;

use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Letter, StateId};

/// The classes of a language, and the suffixes that distinguish them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The classes, ordered by their representative words.
    pub classes: Vec<Class>,
    /// The suffixes, shortest first, starting with the empty word. Any two classes differ on some
    /// suffix.
    pub suffixes: Vec<Vec<Letter>>,
}

/// One Myhill-Nerode class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The state to which the words of the class lead, or `None` if the automaton blocks on them.
    pub state: Option<StateId>,
    /// The representative: the first of the shortest words of the class.
    pub word: Vec<Letter>,
    /// For each suffix, whether appending it to a word of the class gives a word of the language.
    pub completed: Vec<bool>,
}

/// The classes of the words over `alphabet`. `dfa` must be minimal. Stops at [`Limit::TableSize`].
pub fn table(dfa: &Dfa, alphabet: &[Letter], limits: &Limits) -> Result<Table, Exceeded> {
    let is_empty = dfa.shortest_word().is_none();
    let mut classes = vec![Class { state: Some(dfa.start()), word: Vec::new(), completed: Vec::new() }];
    let mut class_indices = FxHashMap::from_iter([(Some(dfa.start()), 0)]);
    // In an empty language, the start state and the blocked words form a single class.
    class_indices.extend(is_empty.then_some((None, 0)));
    // One letter of each letter class is enough.
    let mut letters = alphabet.to_vec();
    let mut seen = vec![false; dfa.classes().count()];
    letters.retain(|&letter| !std::mem::replace(&mut seen[dfa.classes().of(letter).index()], true));
    // A breadth-first search finds the classes, and the successor of each class on each letter.
    let (mut successors, mut size): (Vec<Vec<usize>>, _) = (Vec::new(), 0);
    while let Some(Class { state, word, .. }) = classes.get(successors.len()).cloned() {
        let targets = letters.iter().map(|&letter| {
            let state = state.and_then(|state| dfa.next(state, letter));
            *class_indices.entry(state).or_insert_with(|| {
                classes.push(Class { state, word: [&word[..], &[letter]].concat(), completed: Vec::new() });
                classes.len() - 1
            })
        });
        successors.push(targets.collect());
        size += word.len();
        limits.check(Limit::TableSize, size)?;
    }

    for class in &mut classes {
        class.completed.push(class.state.is_some_and(|state| dfa.accept(state).is_some()));
    }
    // The suffix `a s` completes a class if `s` completes its successor on `a`. So each new column of
    // the table is read off an old column, and is kept if it splits a block of classes.
    let mut suffixes = vec![Vec::new()];
    let mut blocks: Vec<usize> = classes.iter().map(|class| usize::from(class.completed[0])).collect();
    let (mut block_count, mut done) = (classes.len().min(2), 0);
    while block_count < classes.len() && done < suffixes.len() {
        for (index, &letter) in letters.iter().enumerate() {
            let column: Vec<bool> =
                successors.iter().map(|targets| classes[targets[index]].completed[done]).collect();
            let mut numbers = FxHashMap::default();
            for (block, &cell) in blocks.iter_mut().zip(&column) {
                let next = numbers.len();
                *block = *numbers.entry((*block, cell)).or_insert(next);
            }
            if numbers.len() > std::mem::replace(&mut block_count, numbers.len()) {
                suffixes.push([&[letter], &suffixes[done][..]].concat());
                classes.iter_mut().zip(column).for_each(|(class, cell)| class.completed.push(cell));
                limits.check(Limit::TableSize, suffixes.len() * classes.len())?;
            }
        }
        done += 1;
    }
    Ok(Table { classes, suffixes })
}
