//! `keller parse`: runs a grammar on inputs, with no compile step.

mod answer;
mod streams;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use keller_driver::decode::Decoder;
use keller_driver::input::{Inputs, file_name};
use keller_driver::spread::map_in_order;
use keller_generator::interpret::Interpreter;
use keller_generator::options::{Engine, Function};
use keller_generator::source::Span;
use keller_generator::workbench::Language;

use crate::load::{Common, Loaded};
use crate::outcome::{Failure, Outcome};
use crate::{encoding, files, terminal, workbench};
use answer::{Format, Question};
use streams::Streams;

/// Run a grammar on inputs, with no compile step
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller parse json.keller data.json
  keller parse json.keller tests/*.json --format verdict
  keller parse sums.keller --text '1+2+3' --format count
  keller parse 'regex:[0-9]+' numbers.txt --lines --format verdict")]
pub struct Parse {
    /// A grammar or automaton file, `-`, or regex:PATTERN
    grammar: PathBuf,
    /// The inputs; `-`, or no input at all, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take this text as an input; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    text: Vec<OsString>,
    /// Take each line as one input, empty ones too
    #[arg(long)]
    lines: bool,
    /// What to print for each input [default: tree]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Print the first tree of an ambiguous input
    #[arg(long)]
    first: bool,
    /// Go on after a syntax error: print a tree, and every error on standard error
    #[arg(long)]
    recover: bool,
    /// Show a leftmost derivation, an automaton's run, or with `--engine cyk` the table
    #[arg(long)]
    trace: bool,
}

/// Where inputs come from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a Path),
    Text(&'a OsString),
}

impl Parse {
    pub fn run(self, common: &Common) -> Outcome {
        let mut origins: Vec<Origin> = self.files.iter().map(|path| Origin::File(path)).collect();
        origins.extend(self.text.iter().map(Origin::Text));
        if origins.is_empty() {
            origins.push(Origin::File(Path::new("-")));
        }
        let is_standard = |origin: &&Origin| matches!(origin, Origin::File(path) if files::is_standard(path));
        if origins.iter().filter(is_standard).count() + usize::from(files::is_standard(&self.grammar)) > 1 {
            return Err(Failure::new("standard input can be read only once; name a file, or pass `--text`"));
        }

        let mut loaded = common.load(&self.grammar)?;
        let format = self.prepare(&mut loaded)?;
        let question = Question {
            interpreter: loaded.interpreter()?,
            format,
            first: self.first,
            recover: self.recover,
            is_one_of_many: origins.len() > 1 || self.lines,
        };
        let mut streams = Streams::direct();
        let done = if self.trace || origins.len() == 1 {
            let traced = self.trace.then(|| workbench::language(loaded));
            origins
                .iter()
                .try_for_each(|&origin| self.answer(common, &question, traced.as_ref(), origin, &mut streams))
        } else {
            let bar = terminal::bar(origins.len());
            let work = |&origin: &Origin| {
                let mut held = Streams::held();
                self.answer(common, &question, None, origin, &mut held).map(|()| held)
            };
            map_in_order(&origins, work, |held| {
                bar.inc(1);
                streams.take(held?, &bar)
            })
        };
        match done.and_then(|()| streams.flush()).map_err(terminal::unwritable) {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(streams.status),
            Err(failure) => Err(failure),
        }
    }

    /// Settles the format, and asks for no more than it needs: a verdict on a regular grammar takes
    /// no LR automaton.
    fn prepare(&self, loaded: &mut Loaded) -> Result<Format, Failure> {
        let settings = &mut loaded.grammar.settings;
        let has_trees = !matches!(settings.engine, Some((Engine::Dfa, _)));
        let format = self.format.unwrap_or(if has_trees { Format::Tree } else { Format::Verdict });
        let needs_trees = format != Format::Verdict || self.recover;
        if needs_trees && !has_trees {
            return Err(Failure::new(
                "the `dfa` engine only recognises, so it gives no trees, counts or repairs; \
                 pass `--format verdict`, or choose another engine with `--engine`",
            ));
        }
        settings.functions = (!needs_trees).then(|| vec![(Function::Recognize, Span::START)]);
        Ok(format)
    }

    /// Answers for each input of one origin. It fails only if the output does.
    fn answer(
        &self,
        common: &Common,
        question: &Question,
        traced: Option<&Language>,
        origin: Origin,
        streams: &mut Streams,
    ) -> io::Result<()> {
        let name = origin.name();
        let unreadable =
            |streams: &mut Streams, error| streams.fail(format_args!("cannot read {name}: {error}"));
        let mut inputs = match origin.open(common, &question.interpreter, self.lines) {
            Ok(inputs) => inputs,
            Err(error) => return unreadable(streams, error),
        };
        loop {
            match inputs.read(u64::MAX) {
                Ok(Some(input)) => {
                    match traced.map(|language| language.trace(input.bytes)) {
                        Some(Ok(trace)) => streams.write_all(trace.as_bytes())?,
                        Some(Err(error)) => streams.fail(format_args!("cannot trace {name}: {error}"))?,
                        None => {}
                    }
                    question.answer(&name, &input, streams)?;
                }
                Ok(None) => return Ok(()),
                Err(error) => return unreadable(streams, error),
            }
            if inputs.decoder.is_buffer_empty() {
                streams.flush()?;
            }
        }
    }
}

impl<'a> Origin<'a> {
    /// What messages call it.
    pub fn name(self) -> String {
        match self {
            Origin::File(path) => file_name(path),
            Origin::Text(_) => "<text>".to_owned(),
        }
    }

    /// Its inputs. Those of a grammar over bytes are decoded only if `--encoding` asks for it.
    pub fn open(
        self,
        common: &Common,
        interpreter: &Interpreter,
        by_line: bool,
    ) -> io::Result<Inputs<Box<dyn Read + 'a>>> {
        let reader: Box<dyn Read> = match self {
            Origin::Text(text) => {
                return Ok(Inputs::new(Decoder::raw(Box::new(text.as_encoded_bytes())), by_line));
            }
            Origin::File(path) if files::is_standard(path) => Box::new(io::stdin()),
            Origin::File(path) => Box::new(File::open(path)?),
        };
        let decoder = match common.encoding {
            Some(encoding) => encoding::decoder(reader, encoding)?,
            None if common.raw || interpreter.reads_bytes() => Decoder::raw(reader),
            None => Decoder::detect(reader)?,
        };
        Ok(Inputs::new(decoder, by_line))
    }
}
