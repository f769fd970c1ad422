//! The lexer: what it matches, what it refuses, and the example languages on real files.

mod classes;
mod commands;
mod delimiters;
mod diagnostics;
mod faults;
mod gathered;
mod here_documents;
mod implied;
mod languages;
mod lazy;
mod linear;
mod matching;
mod oracle;
mod recursive;
mod reference;
mod structure;
mod tools;
mod trailing;

use std::sync::mpsc::{Sender, channel};

use keller_generator::analysis::lexer;
use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;
use keller_runtime::Stream;
use keller_runtime::engines::Stop;
use keller_runtime::engines::push::PushParser;
use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::LexTables;
use keller_runtime::metadata::{Names, Strings};
use keller_runtime::stream::parsers::StreamParser;

/// A grammar's lexer alone, in which every token competes.
struct Lexed {
    tables: LexTables,
    names: Strings,
}

impl Lexed {
    fn new(grammar: &str) -> Self {
        let grammar = lower::from_text(grammar).unwrap_or_else(|error| panic!("{error}"));
        let mut diagnostics = Vec::new();
        let lexer =
            lexer::build(&grammar, &[], &mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:#?}"));
        let mut names = Strings::default();
        for token in &grammar.tokens {
            names.push(token.name.as_ref().map_or("", |name| &name.text));
        }
        Self { tables: lexer.tables(), names }
    }

    /// Each token that is not skipped: `NAME:text`, an empty one's name, a literal's text, or `!text`.
    fn show(&self, input: &str) -> String {
        let tokens: Vec<_> = keller_runtime::lexing::tokens(&self.tables, input, &self.names).collect();
        assert_eq!(tokens.iter().map(|token| token.text()).collect::<String>(), input);
        let shown = tokens.iter().filter(|token| !token.is_skipped()).map(|token| {
            match (token.name(), token.text()) {
                (_, text) if token.is_error() => format!("!{text}"),
                (only, "") | ("", only) => only.to_owned(),
                (name, text) => format!("{name}:{text}"),
            }
        });
        shown.collect::<Vec<_>>().join(" ")
    }

    /// The tokens that a stream gives its parser, if `input` comes in pieces of `piece_length` bytes.
    fn stream(&self, input: &str, piece_length: usize) -> Vec<Terminal> {
        let (sender, receiver) = channel();
        let mut stream = Stream::with_parser(self.tables.clone(), Names::new(), Listener(sender));
        input.as_bytes().chunks(piece_length).for_each(|piece| stream.feed(piece).unwrap());
        stream.finish().unwrap();
        receiver.try_iter().collect()
    }
}

/// A parser that takes every token, even an invalid one, and passes it on.
struct Listener(Sender<Terminal>);

impl PushParser for Listener {
    fn terminal_count(&self) -> u16 {
        0
    }

    fn contexts(&mut self) -> &[Context] {
        &[Context(0)]
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        Ok(self.0.send(terminal).is_ok())
    }

    fn allows(&mut self, _: Terminal) -> Result<bool, Stop> {
        Ok(true)
    }
}

impl StreamParser for Listener {}

#[track_caller]
fn check(grammar: &str, cases: &[(&str, &str)]) {
    let lexed = Lexed::new(grammar);
    for (input, tokens) in cases {
        assert_eq!(lexed.show(input), *tokens, "on {input:?}");
    }
}

fn parser(grammar: &str) -> Interpreter {
    Interpreter::new(grammar).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refuses(grammar: &str, words: &str) {
    let error =
        Interpreter::new(grammar).err().unwrap_or_else(|| panic!("{grammar} is accepted")).to_string();
    assert!(error.contains(words), "{error}");
}

#[track_caller]
fn verdicts(parser: &Interpreter, valid: &[&str], invalid: &[&str]) {
    for input in valid {
        parser.parse_tree(*input).unwrap_or_else(|error| panic!("{input:?}: {error}"));
    }
    for input in invalid {
        assert!(parser.recognize(*input).is_err(), "{input:?} is accepted");
    }
}
