//! The Myhill-Nerode classes of a regular language.
//!
//! Two words are in the same class if exactly the same suffixes complete them to words of the language.
//! The classes correspond to the states of the minimal DFA, including its dead state.

use std::fmt;

use super::print::state_name;
use super::text::readable;
use super::trace::write_columns;
use super::{Error, Language};
use crate::theory::language::nerode;
use crate::theory::regular::{Letter, LetterRange};

/// The Myhill-Nerode classes of a language. It displays as a table with a row for each class and a
/// column for each suffix. Words are shown as strings in quotes, or as tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classes {
    /// The classes, ordered by [`Class::word`].
    pub classes: Vec<Class>,
    /// Suffixes that distinguish the classes: any two classes differ on at least one suffix. The first
    /// suffix is the empty word.
    pub suffixes: Vec<String>,
}

/// A set of words that the same suffixes complete to words of the language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The state of [`Form::MinimalDfa`](super::Form::MinimalDfa) that the words lead to. That automaton
    /// has no dead state, so this is `None` if it blocks on the words.
    pub state: Option<String>,
    /// The first of the shortest words in the class.
    pub word: String,
    /// For each suffix, whether it completes this class's words to words of the language.
    pub completed: Vec<bool>,
}

impl Language {
    /// The Myhill-Nerode classes of the words over the letters that this language uses. It is an error
    /// if the rules are not regular in form, as [`Language::convert`] defines that.
    ///
    /// ```
    /// # use keller_generator::workbench::Language;
    /// let table = Language::pattern("[01]*00")?.classes()?;
    /// let words: Vec<_> = table.classes.iter().map(|class| class.word.as_str()).collect();
    /// assert_eq!(words, [r#""""#, r#""0""#, r#""00""#]);
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn classes(&self) -> Result<Classes, Error> {
        let (nfa, alphabet) = self.automaton("a finite table of classes")?;
        let dfa = nfa.determinize(self.limits())?.minimize();
        let is_read = |&class: &_| dfa.states().any(|state| dfa.step(state, class).is_some());
        let pick = |set: &[LetterRange]| {
            if alphabet.letters.classes.is_some() { readable(set) } else { set[0].first }
        };
        let letters: Vec<Letter> =
            dfa.classes().ids().filter(is_read).map(|class| pick(dfa.classes().ranges(class))).collect();
        let table = nerode::table(&dfa, &letters, self.limits())?;
        let classes = table.classes.into_iter().map(|class| Class {
            state: class.state.map(state_name),
            word: alphabet.show(&class.word),
            completed: class.completed,
        });
        Ok(Classes {
            classes: classes.collect(),
            suffixes: table.suffixes.iter().map(|suffix| alphabet.show(suffix)).collect(),
        })
    }
}

impl fmt::Display for Classes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = ["class", "word"].into_iter().chain(self.suffixes.iter().map(String::as_str)).collect();
        let rows = self.classes.iter().map(|class| {
            let cells = class.completed.iter().map(|&is_word| if is_word { "+" } else { "-" });
            [class.state.as_deref().unwrap_or("dead"), &class.word].into_iter().chain(cells).collect()
        });
        write_columns(f, &std::iter::once(head).chain(rows).collect::<Vec<Vec<&str>>>())
    }
}
