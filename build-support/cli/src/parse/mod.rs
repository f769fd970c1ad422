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

use crate::load::{GlobalOptions, ValidGrammar};
use crate::outcome::{Failure, Outcome};
use crate::{encoding, files, terminal, workbench};
use answer::{Format, Request};
use streams::Streams;

/// A CR can be part of a line's text, so a file whose lines end in CR alone is one input, with this note.
const LONE_CR: &str = "`--lines` cuts at LF and CRLF only, so a CR on its own is part of its line";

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

/// A file or a `--text` argument. It holds one input, or with `--lines` one input per line.
#[derive(Clone, Copy)]
pub enum InputSource<'a> {
    File(&'a Path),
    Text(&'a OsString),
}

impl Parse {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let mut sources: Vec<InputSource> = self.files.iter().map(|path| InputSource::File(path)).collect();
        sources.extend(self.text.iter().map(InputSource::Text));
        if sources.is_empty() {
            sources.push(InputSource::File(Path::new("-")));
        }
        let is_stdio =
            |source: &&InputSource| matches!(source, InputSource::File(path) if files::is_stdio(path));
        if sources.iter().filter(is_stdio).count() + usize::from(files::is_stdio(&self.grammar)) > 1 {
            return Err(Failure::new("standard input can be read only once; name a file, or pass `--text`"));
        }

        let mut loaded = global.load(&self.grammar)?;
        let format = self.choose_format(&mut loaded)?;
        let request = Request {
            interpreter: loaded.interpreter()?,
            format,
            first: self.first,
            recover: self.recover,
            is_one_of_many: sources.len() > 1 || self.lines,
        };
        let mut streams = Streams::direct();
        // One source is answered as it is read, so that `--lines` works on a pipe. Several sources are
        // answered in parallel, and their output is buffered to keep it in order.
        let written = if self.trace || sources.len() == 1 {
            let traced = self.trace.then(|| workbench::language(loaded));
            sources
                .iter()
                .try_for_each(|&source| self.answer(global, &request, traced.as_ref(), source, &mut streams))
        } else {
            let bar = terminal::bar(sources.len());
            let work = |&source: &InputSource| {
                let mut buffered = Streams::buffered();
                self.answer(global, &request, None, source, &mut buffered).map(|()| buffered)
            };
            map_in_order(&sources, work, |buffered| {
                bar.inc(1);
                streams.append(buffered?, &bar)
            })
        };
        match written.and_then(|()| streams.flush()).map_err(terminal::stdout_failure) {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(streams.status),
            Err(failure) => Err(failure),
        }
    }

    /// Chooses the output format, and asks the generator for no more than that format needs: a verdict
    /// on a regular grammar takes no LR automaton.
    fn choose_format(&self, loaded: &mut ValidGrammar) -> Result<Format, Failure> {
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

    /// Prints the answer for each input of one source. A source that cannot be read is reported here,
    /// so an `Err` always comes from writing the output.
    fn answer(
        &self,
        global: &GlobalOptions,
        request: &Request,
        traced: Option<&Language>,
        source: InputSource,
        streams: &mut Streams,
    ) -> io::Result<()> {
        let name = source.name();
        let unreadable =
            |streams: &mut Streams, error| streams.fail(format_args!("cannot read {name}: {error}"));
        let mut inputs = match source.open(global, &request.interpreter, self.lines) {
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
                    request.answer(&name, &input, streams)?;
                    if input.line == Some(1) && input.bytes.contains(&b'\r') {
                        streams.note(LONE_CR)?;
                    }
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

impl<'a> InputSource<'a> {
    /// The source's name in messages.
    pub fn name(self) -> String {
        match self {
            InputSource::File(path) => file_name(path),
            InputSource::Text(_) => "<text>".to_owned(),
        }
    }

    /// Opens the source. The inputs of a grammar over bytes are decoded only if `--encoding` asks for
    /// it.
    pub fn open(
        self,
        global: &GlobalOptions,
        interpreter: &Interpreter,
        by_line: bool,
    ) -> io::Result<Inputs<Box<dyn Read + 'a>>> {
        let reader: Box<dyn Read> = match self {
            InputSource::Text(text) => {
                return Ok(Inputs::new(Decoder::raw(Box::new(text.as_encoded_bytes())), by_line));
            }
            InputSource::File(path) if files::is_stdio(path) => Box::new(io::stdin()),
            InputSource::File(path) => Box::new(File::open(path)?),
        };
        let decoder = match global.encoding {
            Some(encoding) => encoding::decoder(reader, encoding)?,
            None if global.raw || interpreter.reads_bytes() => Decoder::raw(reader),
            None => Decoder::detect(reader)?,
        };
        Ok(Inputs::new(decoder, by_line))
    }
}
