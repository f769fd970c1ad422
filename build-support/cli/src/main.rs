//! The `keller` command.
//!
//! Each subcommand has a module with a struct of its arguments, whose `run` returns an `Outcome`. The
//! doc comments on types that derive clap's traits, and on their fields, are the text of `--help`.
//!
//! | Shared module | Job |
//! |---|---|
//! | `load` | The global options, and getting from an argument to a grammar |
//! | `files`, `encoding` | Reading, decoding and safely replacing files |
//! | `terminal` | Standard output, standard error and progress |
//! | `outcome` | Failures and exit statuses |

mod check;
mod draw;
mod encoding;
mod files;
mod fmt;
mod generate;
mod import;
mod load;
mod lsp;
mod outcome;
mod parse;
mod terminal;
mod textmate;
mod workbench;

use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use load::GlobalOptions;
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
    global: GlobalOptions,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Parse(parse::Parse),
    Generate(generate::Generate),
    Import(import::Import),
    Fmt(fmt::Fmt),
    Draw(draw::Draw),
    Lsp(lsp::Lsp),
    Textmate(textmate::Textmate),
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
    let Cli { command, global } = Cli::parse();
    // Reading a grammar recurses as deep as its nesting, which the main thread's stack may not allow.
    let worker = std::thread::Builder::new().stack_size(keller_generator::front::syntax::STACK_SIZE);
    let outcome = match worker.spawn(move || command.run(&global)) {
        // If the worker panicked, the panic's message has already been printed.
        Ok(worker) => worker.join().unwrap_or(Err(Failure::Reported)),
        Err(error) => Err(Failure::new(format_args!("cannot start a thread: {error}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8)
}

impl Command {
    fn run(self, global: &GlobalOptions) -> Outcome {
        match self {
            Command::Check(check) => check.run(global),
            Command::Parse(parse) => parse.run(global),
            Command::Generate(generate) => generate.run(global),
            Command::Import(import) => import.run(global),
            Command::Fmt(fmt) => fmt.run(global),
            Command::Draw(draw) => draw.run(global),
            Command::Lsp(lsp) => lsp.run(global),
            Command::Textmate(textmate) => textmate.run(global),
            Command::Workbench(command) => command.run(global),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "keller", &mut script);
                terminal::print(String::from_utf8_lossy(&script)).map(|()| Status::Yes)
            }
        }
    }
}

/// A parser for an argument that names a value of `all`. It serves the generator's enums, which cannot
/// derive clap's `ValueEnum`.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |word: String| {
        all.iter().copied().find(|&value| name(value) == word).expect("clap has checked it")
    };
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).map(find)
}
