//! The `keller` command.

mod check;
mod draw;
mod encoding;
mod files;
mod fmt;
mod generate;
mod import;
mod load;
mod outcome;
mod parse;
mod terminal;
mod workbench;

use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use load::Common;
use outcome::{Failure, Outcome, Status};

/// Turns any context-free grammar into the fastest Rust parser that its class allows
#[derive(Parser)]
#[command(
    name = "keller",
    version,
    arg_required_else_help = true,
    after_help = "\
Examples:
  keller check json.keller
  keller parse json.keller --text '[1, 2]'
  keller generate json.keller --crate json

Exit status: 0 yes, 1 no, 2 could not run, 3 undecided within the bound."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Parse(parse::Parse),
    Generate(generate::Generate),
    Import(import::Import),
    Fmt(fmt::Fmt),
    Draw(draw::Draw),
    #[command(flatten)]
    Workbench(workbench::Command),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  keller completions bash > ~/.local/share/bash-completion/completions/keller"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    // Reading a grammar recurses as deep as its nesting, which the main thread's stack may not allow.
    let worker = std::thread::Builder::new().stack_size(keller_generator::front::syntax::STACK_SIZE);
    let outcome = match worker.spawn(move || command.run(&common)) {
        Ok(worker) => worker.join().unwrap_or(Err(Failure::Reported)),
        Err(error) => Err(Failure::new(format_args!("cannot start a thread: {error}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8)
}

impl Command {
    fn run(self, common: &Common) -> Outcome {
        match self {
            Command::Check(check) => check.run(common),
            Command::Parse(parse) => parse.run(common),
            Command::Generate(generate) => generate.run(common),
            Command::Import(import) => import.run(common),
            Command::Fmt(fmt) => fmt.run(common),
            Command::Draw(draw) => draw.run(common),
            Command::Workbench(command) => command.run(common),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "keller", &mut script);
                terminal::print(String::from_utf8_lossy(&script)).map(|()| Status::Yes)
            }
        }
    }
}

/// Reads an argument as the one of `all` that has this name.
fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |word: String| {
        all.iter().copied().find(|&value| name(value) == word).expect("clap has checked it")
    };
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).map(find)
}
