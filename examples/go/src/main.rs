//! Says which files are Go: `cargo run -p keller-example-go -- FILE...`

use std::process::ExitCode;

use keller_driver::driver::{self, Recognizer, Refusal, Verdict};
use keller_driver::input::{Input, Rejection};
use keller_example_go::go;

const USAGE: &str = "\
Usage: keller-example-go [FILE...] [--lines] [--raw]

Prints `accept NAME` or `reject NAME:LINE:COLUMN: ...` for each file, or for standard input.

  --lines  Take each line as one input
  --raw    Do not decode a file that is marked as UTF-16

Exit status: 0 all accepted, 1 some rejected, 2 could not run.";

fn main() -> ExitCode {
    driver::run(Recognizer { usage: USAGE, reads_text: true, whole, piecewise: None })
}

fn whole(input: &Input) -> Verdict {
    go::recognize(input.text().map_err(Refusal::Encoding)?).map_err(|error| {
        let message = error.message().to_owned();
        Refusal::Syntax(Rejection { line: error.line(), column: error.column(), message })
    })
}
