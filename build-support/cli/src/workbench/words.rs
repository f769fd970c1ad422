//! `keller words` and `keller sample`: all the short words of a language, or random sentences of it.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use keller_generator::workbench::{Error, Sampling, Word};

use super::Workbench;
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Print every word up to a length, shortest first, one a line
///
/// Where the tokens are single characters, or the grammar is scannerless, these are all the strings.
/// Otherwise each sequence of tokens is printed once, as a short text that lexes back to it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  keller words json.keller --max-length 3")]
pub struct Words {
    /// A grammar, an automaton or regex:PATTERN
    grammar: PathBuf,
    /// The most tokens in a word
    #[arg(long, value_name = "N")]
    max_length: usize,
    #[command(flatten)]
    layout: Layout,
}

/// Print seeded random sentences as real text, one a line, each checked with the parser
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller sample lua.keller --count 1000 --seed 7
  keller sample json.keller --cover
  keller sample json.keller --invalid --max-length 10")]
pub struct Sample {
    /// A grammar, an automaton or regex:PATTERN
    grammar: PathBuf,
    /// How many to print [default: 10, or with --cover as many as that takes]
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The most tokens in a sentence [default: 40, or more if the grammar needs it]
    #[arg(long, visible_alias = "size", value_name = "N")]
    max_length: Option<usize>,
    /// Use every alternative of every rule, in more sentences than --count if need be
    #[arg(long, visible_alias = "coverage")]
    cover: bool,
    /// Print near misses, which the parser rejects
    #[arg(long)]
    invalid: bool,
    #[command(flatten)]
    layout: Layout,
}

/// How to tell apart texts that may hold line breaks.
#[derive(clap::Args)]
struct Layout {
    /// Print each text as a JSON string
    #[arg(long, conflicts_with = "null")]
    json: bool,
    /// End each text with a zero byte, not a line break
    #[arg(short = '0', long)]
    null: bool,
}

impl Words {
    pub(super) fn run(self, workbench: &Workbench) -> Outcome {
        let language = workbench.load(&self.grammar)?;
        let words = language.words(self.max_length).or_else(|error| workbench.finish(Err(error)))?;
        self.layout.print(workbench, words)
    }
}

impl Sample {
    pub(super) fn run(self, workbench: &Workbench) -> Outcome {
        let language = workbench.load(&self.grammar)?;
        let mut sampling = Sampling::new().seed(self.seed);
        (sampling.max_length, sampling.invalid) = (self.max_length, self.invalid);
        let mut samples = language.samples(sampling).or_else(|error| workbench.finish(Err(error)))?;
        if !self.cover {
            return self.layout.print(workbench, samples.take(self.count.unwrap_or(10)));
        }
        workbench.spinner.set_message("covering the alternatives");
        let coverage = samples.cover().or_else(|error| workbench.finish(Err(error)))?;
        let more = self.count.unwrap_or(0).saturating_sub(coverage.samples.len());
        let status =
            self.layout.print(workbench, coverage.samples.into_iter().map(Ok).chain(samples.take(more)))?;
        for alternative in coverage.missed {
            terminal::eprint(format_args!("warning: found no sentence that uses {alternative}\n"));
        }
        Ok(status)
    }
}

impl Layout {
    /// Prints words as they are found: one by one on a terminal, and in batches otherwise. An error
    /// ends the list, and is reported after the words before it.
    fn print(&self, workbench: &Workbench, words: impl Iterator<Item = Result<Word, Error>>) -> Outcome {
        const BATCH: usize = 1 << 14;
        let is_terminal = io::stdout().is_terminal();
        let (mut batch, mut has_line_break, mut result) = (Vec::new(), false, Ok(()));
        for (word, count) in words.zip(1u64..) {
            let Ok(word) = word.map_err(|error| result = Err(error)) else { break };
            has_line_break |= word.as_bytes().contains(&b'\n');
            match (self.json, word.as_str()) {
                (true, Some(text)) => batch.extend(serde_json::Value::from(text).to_string().bytes()),
                (true, None) => batch.extend(serde_json::Value::from(word.as_bytes()).to_string().bytes()),
                (false, _) => batch.extend(word.as_bytes()),
            }
            batch.push(if self.null { 0 } else { b'\n' });
            if is_terminal || batch.len() >= BATCH {
                workbench.spinner.set_message(format!("{count} printed"));
                let batch = std::mem::take(&mut batch);
                if is_terminal {
                    workbench.spinner.suspend(|| print_bytes(&batch))
                } else {
                    print_bytes(&batch)
                }?;
            }
        }
        workbench.spinner.finish_and_clear();
        print_bytes(&batch)?;
        if has_line_break && !self.json && !self.null {
            terminal::eprint("note: some texts hold line breaks; `--json` or `--null` keeps them apart\n");
        }
        workbench.finish(result).map(|()| Status::Yes)
    }
}

/// Writes bytes to standard output. The words of a grammar over bytes need not be UTF-8.
pub fn print_bytes(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(terminal::stdout_failure)
}
