//! Runs a grammar with no compile step, on the same drivers and tables as generated code.

mod engines;
mod tokens;

use std::sync::Arc;

use keller_runtime::engine::{Recognizer, Stop};
use keller_runtime::error::{Error, Input, Text};
use keller_runtime::ids::Entry;
use keller_runtime::parser;
use keller_runtime::token::TokenSource;
use keller_runtime::tree::{self, Tree};
use keller_runtime::vocabulary::Vocabulary;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Alphabet, Engine};
use crate::lexer;
use crate::plan::Plan;
use engines::Engines;
use tokens::{Reader, Source};

/// A parser for one entry rule of a grammar. It is `Send` and `Sync`, and a clone shares its tables.
///
/// Its methods are the functions of a generated parser, except `parse`: actions are Rust, and are
/// not run. They take a `str` or a `[u8]`. A grammar with `extern tokens` has no lexer here, so its
/// input is the tokens' names or literals, separated by white space.
#[derive(Clone, Debug)]
pub struct Interpreter {
    tables: Arc<Tables>,
    entry: Entry,
}

#[derive(Debug)]
struct Tables {
    reader: Reader,
    engines: Engines,
    vocabulary: Vocabulary,
    entries: Vec<String>,
    alphabet: Alphabet,
}

impl Interpreter {
    /// The parser of the first entry rule. It fails on a token that only Rust code can scan.
    #[doc(hidden)]
    pub fn from_plan(plan: &Plan) -> Result<Self, Box<Diagnostic>> {
        let grammar = &plan.grammar;
        lexer::interpretable(grammar)?;
        let tables = Tables {
            reader: Reader::new(plan),
            engines: Engines::new(plan),
            vocabulary: plan.vocabulary.clone(),
            entries: grammar.entries.iter().map(|&rule| grammar.rules[rule].spelling.clone()).collect(),
            alphabet: grammar.settings.alphabet,
        };
        Ok(Self { tables: Arc::new(tables), entry: Entry(0) })
    }

    /// The names of the entry rules, in the grammar's order.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.tables.entries.iter().map(String::as_str)
    }

    /// The parser of another entry rule.
    pub fn rule(&self, name: &str) -> Option<Self> {
        let entry = Entry(self.rules().position(|rule| rule == name)? as u16);
        Some(Self { tables: Arc::clone(&self.tables), entry })
    }

    /// The engine that gives verdicts.
    pub fn engine(&self) -> Engine {
        self.tables.engines.engine
    }

    /// The engine that gives trees. There is none under `#![engine(dfa)]`, or if a regular grammar's
    /// `#![generate(..)]` asks for no tree. Every method that gives trees panics then.
    pub fn tree_engine(&self) -> Option<Engine> {
        self.tables.engines.tree_engine
    }

    /// Whether the grammar is over bytes. If not, a `[u8]` that is not UTF-8 is rejected.
    pub fn reads_bytes(&self) -> bool {
        self.tables.alphabet == Alphabet::Bytes
    }

    /// Says whether `input` is in the language, and builds nothing.
    pub fn recognize<I: Input + ?Sized>(&self, input: &I) -> Result<(), Error> {
        let Tables { engines, vocabulary, .. } = &*self.tables;
        parser::recognize(engines, self.entry, self.start(input)?, input, &vocabulary.names)
    }

    /// The one tree of `input`. It is an error if there are several.
    pub fn parse_tree<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<Tree<'a, I>, Error> {
        let Tables { engines, vocabulary: Vocabulary { names, shapes, .. }, .. } = &*self.tables;
        tree::parse_tree(engines, self.entry, self.start(input)?, input, names, shapes)
    }

    /// The grammar's tokens of `input`, which must be UTF-8 unless the grammar is over bytes.
    #[doc(hidden)]
    pub fn lexer<'a>(&'a self, input: &'a [u8]) -> impl TokenSource + 'a {
        self.tables.reader.start(input)
    }

    /// The verdict on tokens from any source.
    #[doc(hidden)]
    pub fn recognize_tokens(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.tables.engines.recognize(entry, tokens)
    }

    fn start<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<Source<'a>, Error> {
        if let (Text::Bytes(bytes), Alphabet::Chars) = (input.text(), self.tables.alphabet) {
            Error::decode(bytes)?;
        }
        Ok(self.tables.reader.start(input.text().bytes()))
    }
}
