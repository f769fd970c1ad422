//! Prints results on standard output, and diagnostics and progress on standard error.
//!
//! The command avoids `println!`, which panics when the reader of a pipe has gone.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use keller_generator::diagnostic::{self, Colour, Diagnostic};
use keller_generator::source::Sources;

use crate::outcome::Failure;

/// Writes `text` to standard output, as it is.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write!(out, "{text}").and_then(|()| out.flush()).map_err(stdout_failure)
}

/// Turns an error from writing to standard output into a failure.
pub fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format_args!("cannot write to standard output: {error}")),
    }
}

/// Writes `text` to standard error, as it is. An error is ignored, since there is nowhere to report it.
pub fn eprint(text: impl Display) {
    let _ = io::stderr().write_all(text.to_string().as_bytes());
}

/// Prints `error: message` on standard error.
pub fn error(message: impl Display) {
    eprint(error_line(message) + "\n");
}

/// Formats the line that [`error`] prints.
pub fn error_line(message: impl Display) -> String {
    match colour() {
        Colour::Plain => format!("error: {message}"),
        _ => format!("\x1b[1;91merror\x1b[0m: {message}"),
    }
}

/// Shows a grammar's errors and warnings.
pub fn report(diagnostics: &[Diagnostic], sources: &Sources) {
    if !diagnostics.is_empty() {
        eprint(format_args!("{}\n", diagnostic::render(diagnostics, sources, colour()).trim_end()));
    }
}

/// A spinner for work of unknown length. It appears only on a terminal and only after half a second, so
/// that quick commands do not flicker. Dropping it erases it.
pub fn spinner(message: &str) -> ProgressBar {
    progress(None, "{spinner} {msg} ({elapsed})").with_message(message.to_owned())
}

/// A progress bar over `length` steps. It appears as a [`spinner`] does, or at once if there are many
/// steps. Other output must be printed within the bar's `suspend`.
pub fn bar(length: usize) -> ProgressBar {
    let bar = progress(Some(length as u64), "{bar:40} {pos}/{len} ({eta} left)");
    if length >= 100 {
        bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
    }
    bar
}

fn progress(length: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if io::stderr().is_terminal() {
        // The timer holds a weak handle, so that it does not keep a dropped bar alive.
        let weak = bar.downgrade();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(500));
            if let Some(bar) = weak.upgrade().filter(|bar| bar.is_hidden() && !bar.is_finished()) {
                bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
                bar.enable_steady_tick(Duration::from_millis(200));
            }
        });
    }
    bar
}

fn colour() -> Colour {
    let is_disabled = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
    if io::stderr().is_terminal() && !is_disabled && !is_dumb { Colour::Ansi } else { Colour::Plain }
}
