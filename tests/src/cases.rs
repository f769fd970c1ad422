//! The worked examples of `tests/cases/*.toml`. Each file's header says what its keys mean.

use std::collections::BTreeMap;

use toml::{Table, Value};

/// A grammar and the answers that Keller must give for it. A key that the case lacks is empty.
#[derive(Clone, Debug)]
pub struct Case {
    /// What it shows.
    pub name: String,
    /// The grammar's text.
    pub grammar: String,
    /// For each input, its number of trees in decimal, or `infinite`.
    pub trees: BTreeMap<String, String>,
    /// Inputs in the language.
    pub accept: Vec<String>,
    /// Inputs outside it.
    pub reject: Vec<String>,
    /// For each input, its printed tree.
    pub sexp: BTreeMap<String, String>,
    /// For each rejected input, the texts of the tokens that could have come.
    pub expected: BTreeMap<String, Vec<String>>,
    /// For each input, the span of the node `X`.
    pub span_of_x: BTreeMap<String, std::ops::Range<usize>>,
    /// The engine chosen unasked.
    pub engine: Option<String>,
    /// The number of conflicts.
    pub conflicts: Option<usize>,
    /// The ambiguous sentence that the warning shows.
    pub witness: Option<String>,
    /// The example in the error of a grammar that is refused.
    pub error_shows: Option<String>,
    /// The rules that derive a word.
    pub generating: Option<Vec<String>>,
    /// The rules that stand in the tree of some word.
    pub useful: Option<Vec<String>>,
    /// Whether the language is finite.
    pub finite: Option<bool>,
    /// Whether the language is empty.
    pub empty: Option<bool>,
    /// Whether no word is a prefix of another.
    pub prefix_free: Option<bool>,
    /// Whether the automaton is deterministic.
    pub deterministic: Option<bool>,
    /// The rules left by removing empty rules.
    pub epsilon_free: Option<String>,
    /// Row `i` lists the rules that derive `input[i..i+1]`, `input[i..i+2]` and so on.
    pub cyk_table: Option<Vec<Vec<String>>>,
    /// A pattern with the same language.
    pub equal_to: Option<String>,
    /// The size of the minimal DFA, with no dead state.
    pub minimal_dfa_states: Option<usize>,
}

/// The cases of both files.
pub fn all() -> Vec<Case> {
    [textbook(), pitfalls()].concat()
}

/// Worked examples of the theory.
pub fn textbook() -> Vec<Case> {
    read(include_str!("../cases/textbook.toml"))
}

/// Kinds of fault that other parser generators have had.
pub fn pitfalls() -> Vec<Case> {
    read(include_str!("../cases/pitfalls.toml"))
}

impl Case {
    /// Every input with a verdict, from `trees`, `accept` and `reject`: `true` if it is accepted.
    pub fn verdicts(&self) -> Vec<(&str, bool)> {
        let counted = self.trees.iter().map(|(input, count)| (input.as_str(), count != "0"));
        let accepted = self.accept.iter().map(|input| (input.as_str(), true));
        let rejected = self.reject.iter().map(|input| (input.as_str(), false));
        counted.chain(accepted).chain(rejected).collect()
    }
}

fn read(text: &str) -> Vec<Case> {
    let mut file: Table = text.parse().unwrap();
    let tables: Vec<Table> = file.remove("case").unwrap().try_into().unwrap();
    tables.into_iter().map(case).collect()
}

/// Fails on a key that it does not know, so that no answer goes unread.
fn case(mut table: Table) -> Case {
    macro_rules! take {
        ($key:literal) => {
            table.remove($key).map(|value: Value| value.try_into().expect($key))
        };
    }
    let spans: BTreeMap<String, [usize; 2]> = take!("span_of_X").unwrap_or_default();
    let case = Case {
        name: take!("name").unwrap(),
        grammar: take!("grammar").unwrap(),
        trees: take!("trees").unwrap_or_default(),
        accept: take!("accept").unwrap_or_default(),
        reject: take!("reject").unwrap_or_default(),
        sexp: take!("sexp").unwrap_or_default(),
        expected: take!("expected").unwrap_or_default(),
        span_of_x: spans.into_iter().map(|(input, [start, end])| (input, start..end)).collect(),
        engine: take!("engine"),
        conflicts: take!("conflicts"),
        witness: take!("witness"),
        error_shows: take!("error_shows"),
        generating: take!("generating"),
        useful: take!("useful"),
        finite: take!("finite"),
        empty: take!("empty"),
        prefix_free: take!("prefix_free"),
        deterministic: take!("deterministic"),
        epsilon_free: take!("epsilon_free"),
        cyk_table: take!("cyk_table"),
        equal_to: take!("equal_to"),
        minimal_dfa_states: take!("minimal_dfa_states"),
    };
    assert!(table.is_empty(), "{}: unknown keys in {table}", case.name);
    case
}
