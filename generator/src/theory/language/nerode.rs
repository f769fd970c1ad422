//! The Myhill-Nerode classes of a regular language: two words are in one class if the same suffixes
//! complete both. They are the states of the minimal automaton, and one more if it can block.
//!
//! The suffixes come from Moore's refinement, so there are fewer of them than classes. For `a*b`
//! the classes are those of the empty word, `b` and `ba`, told apart by the empty word and `b`.

use rustc_hash::FxHashMap;

use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Letter, StateId};

/// The classes of a language, and what tells them apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The classes, in the order of their words.
    pub classes: Vec<Class>,
    /// Suffixes, shortest first, on which no two classes agree throughout. The first is empty.
    pub suffixes: Vec<Vec<Letter>>,
}

/// One class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// Its state in the minimal automaton, unless that blocks on its words.
    pub state: Option<StateId>,
    /// The first of its shortest words.
    pub word: Vec<Letter>,
    /// For each suffix, whether it completes the words of this class.
    pub completed: Vec<bool>,
}

/// The classes of the words over `alphabet`, for a minimal `dfa`. Stops at [`Limit::TableSize`].
pub fn table(dfa: &Dfa, alphabet: &[Letter], limits: &Limits) -> Result<Table, Exceeded> {
    let is_dead = dfa.shortest_word().is_none();
    let mut classes = vec![Class { state: Some(dfa.start()), word: Vec::new(), completed: Vec::new() }];
    let mut places = FxHashMap::from_iter([(Some(dfa.start()), 0)]);
    places.extend(is_dead.then_some((None, 0)));
    let mut letters = alphabet.to_vec();
    let mut seen = vec![false; dfa.classes().count()];
    letters.retain(|&letter| !std::mem::replace(&mut seen[dfa.classes().of(letter).index()], true));
    let (mut moves, mut size): (Vec<Vec<usize>>, _) = (Vec::new(), 0);
    while let Some(Class { state, word, .. }) = classes.get(moves.len()).cloned() {
        let targets = letters.iter().map(|&letter| {
            let state = state.and_then(|state| dfa.next(state, letter));
            *places.entry(state).or_insert_with(|| {
                classes.push(Class { state, word: [&word[..], &[letter]].concat(), completed: Vec::new() });
                classes.len() - 1
            })
        });
        moves.push(targets.collect());
        size += word.len();
        limits.check(Limit::TableSize, size)?;
    }

    for class in &mut classes {
        class.completed.push(class.state.is_some_and(|state| dfa.accept(state).is_some()));
    }
    let mut suffixes = vec![Vec::new()];
    let mut groups: Vec<usize> = classes.iter().map(|class| usize::from(class.completed[0])).collect();
    let (mut group_count, mut done) = (classes.len().min(2), 0);
    while group_count < classes.len() && done < suffixes.len() {
        for (place, &letter) in letters.iter().enumerate() {
            let column: Vec<bool> =
                moves.iter().map(|targets| classes[targets[place]].completed[done]).collect();
            let mut numbers = FxHashMap::default();
            for (group, &cell) in groups.iter_mut().zip(&column) {
                let next = numbers.len();
                *group = *numbers.entry((*group, cell)).or_insert(next);
            }
            if numbers.len() > std::mem::replace(&mut group_count, numbers.len()) {
                suffixes.push([&[letter], &suffixes[done][..]].concat());
                classes.iter_mut().zip(column).for_each(|(class, cell)| class.completed.push(cell));
                limits.check(Limit::TableSize, suffixes.len() * classes.len())?;
            }
        }
        done += 1;
    }
    Ok(Table { classes, suffixes })
}
