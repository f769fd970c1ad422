//! Parses one input, and prints the answer in the requested format.

use std::io;

use keller_driver::input::{Input, InputName, Rejection};
use keller_generator::interpret::Interpreter;
use keller_runtime::error::{self, Error, ErrorKind};
use keller_runtime::tree::Tree;

use super::streams::Streams;
use crate::outcome::Status;

const OTHER_ENCODING: &str =
    "if an input is in another encoding, name it with `--encoding`, such as `--encoding latin1`";
const UNMARKED_UTF16: &str = "an input looks like UTF-16 with no byte-order mark; \
    if it is, pass `--encoding utf-16le` or `--encoding utf-16be`";
const AMBIGUOUS: &str =
    "`--first` prints the first tree of an ambiguous input, and `--format count` counts them";

/// The forms of an answer.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The tree, indented for people
    Tree,
    /// The tree as one line of JSON, with spans and skipped tokens
    Json,
    /// `accept NAME`, or `reject NAME:LINE:COLUMN: expected ..., found ...`
    Verdict,
    /// The number of trees, or `infinite`
    Count,
    /// The tree as one line: (Value (Array "[" (Value "1") "]"))
    Sexp,
}

/// The parser, and what the command line asks about every input.
pub struct Request {
    pub interpreter: Interpreter,
    pub format: Format,
    /// Whether an ambiguous input gives its first tree.
    pub first: bool,
    /// Whether a rejected input is repaired, so that it gives a tree and all its errors.
    pub recover: bool,
    /// Whether there may be several inputs, so that an indented tree needs its input's name above it.
    pub is_one_of_many: bool,
}

impl Request {
    /// Prints the answer for one input of `file`.
    pub fn answer(&self, file: &str, input: &Input, streams: &mut Streams) -> io::Result<()> {
        let name = InputName { file, line: input.line };
        if self.interpreter.reads_bytes() && !input.is_broken() {
            return self.parse(name, input.bytes, streams);
        }
        match input.text() {
            Ok(text) => self.parse(name, text, streams),
            Err(rejection) => {
                self.print_rejection(name, &rejection, streams)?;
                if self.format == Format::Count || self.recover {
                    streams.eprint_line(name.explain(&rejection))?;
                }
                streams.note(OTHER_ENCODING)
            }
        }
    }

    fn parse<I: error::Input + ?Sized>(
        &self,
        name: InputName,
        input: &I,
        streams: &mut Streams,
    ) -> io::Result<()> {
        let interpreter = &self.interpreter;
        let answered = match self.format {
            Format::Verdict => {
                interpreter.recognize(input).map(|()| streams.line(Status::Yes, name.accept()))
            }
            Format::Count => {
                interpreter.parse_forest(input).map(|forest| streams.line(Status::Yes, forest.count()))
            }
            _ if self.first => {
                interpreter.parse_first(input).map(|tree| self.print_tree(name, &tree, Status::Yes, streams))
            }
            _ => interpreter.parse_tree(input).map(|tree| self.print_tree(name, &tree, Status::Yes, streams)),
        };
        answered.unwrap_or_else(|error| self.report_error(name, input, &error, streams))
    }

    /// Prints the answer for an input on which the parser returned `error`.
    fn report_error<I: error::Input + ?Sized>(
        &self,
        name: InputName,
        input: &I,
        error: &Error,
        streams: &mut Streams,
    ) -> io::Result<()> {
        let rejection = rejection(error);
        match error.kind() {
            ErrorKind::Limit => {
                streams.line(Status::Failed, format_args!("error {}", name.explain(&rejection)))?;
                return streams.fail(format_args!("{}", name.explain(&rejection)));
            }
            ErrorKind::Ambiguous => {
                streams.line(
                    Status::No,
                    format_args!("ambiguous {}", name.position(error.line(), error.column())),
                )?;
                streams.eprint_line(render_error(name, input, error))?;
                return streams.note(AMBIGUOUS);
            }
            _ if self.recover => {
                let (tree, errors) = self.interpreter.parse_recovering(input);
                match self.format {
                    Format::Verdict | Format::Count => self.print_rejection(name, &rejection, streams)?,
                    _ => self.print_tree(name, &tree, Status::No, streams)?,
                }
                errors.iter().try_for_each(|error| streams.eprint_line(render_error(name, input, error)))?;
            }
            _ => {
                self.print_rejection(name, &rejection, streams)?;
                // The verdict line has given the message, so only the snippet below it is added.
                if let (Format::Tree, Some((_, snippet))) =
                    (self.format, render_error(name, input, error).split_once('\n'))
                {
                    streams.eprint_line(snippet)?;
                }
            }
        }
        // ASCII text in UTF-16 has a zero in every other byte.
        match input.text() {
            error::Text::Chars([0, 1..0x80, ..] | [1..0x80, 0, ..]) => streams.note(UNMARKED_UTF16),
            _ => Ok(()),
        }
    }

    fn print_rejection(
        &self,
        name: InputName,
        rejection: &Rejection,
        streams: &mut Streams,
    ) -> io::Result<()> {
        match self.format {
            Format::Count => streams.line(Status::No, 0),
            _ => streams.line(Status::No, format_args!("reject {}", name.explain(rejection))),
        }
    }

    fn print_tree<I: error::Input + ?Sized>(
        &self,
        name: InputName,
        tree: &Tree<I>,
        status: Status,
        streams: &mut Streams,
    ) -> io::Result<()> {
        match self.format {
            Format::Sexp => streams.line(status, tree),
            Format::Json => streams.line(status, tree.json()),
            _ if self.is_one_of_many => streams.line(status, format_args!("{name}:\n{}", tree.indented())),
            _ => streams.line(status, tree.indented()),
        }
    }
}

fn rejection(error: &Error) -> Rejection {
    Rejection { line: error.line(), column: error.column(), message: error.message().to_owned() }
}

/// Renders the error with the input's line and a caret. An input that is one line of a file gets no
/// snippet, because the snippet would number that line 1.
fn render_error<I: error::Input + ?Sized>(name: InputName, input: &I, error: &Error) -> String {
    match name {
        InputName { file, line: None } => error.render(file, input).trim_end().to_owned(),
        _ => name.explain(&rejection(error)),
    }
}
