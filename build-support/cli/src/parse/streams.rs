//! The output of `keller parse`. It goes straight to the process's streams, or, on a worker thread,
//! into memory until the files before it have been printed.

use std::fmt::{Arguments, Display};
use std::io::{self, IsTerminal, Write};

use indicatif::ProgressBar;

use crate::outcome::Status;
use crate::terminal;

/// Standard output is written once this many bytes have been gathered.
const BUFFER_SIZE: usize = 1 << 16;

/// Standard output and standard error, and the exit status so far.
pub struct Streams {
    /// The greatest status of any answer so far.
    pub status: Status,
    /// Whether everything stays in memory, for [`Streams::append`].
    is_buffered: bool,
    out: Vec<u8>,
    err: String,
    /// Advice that is given once in a run, however many inputs need it.
    notes: Vec<&'static str>,
}

impl Streams {
    /// Streams that write to the process's standard output and standard error.
    pub fn direct() -> Self {
        Self {
            status: Status::Yes,
            is_buffered: false,
            out: Vec::new(),
            err: String::new(),
            notes: Vec::new(),
        }
    }

    /// Streams that keep all their output in memory.
    pub fn buffered() -> Self {
        Self { is_buffered: true, ..Self::direct() }
    }

    /// Prints a line on standard output, and raises the exit status to at least `status`.
    pub fn line(&mut self, status: Status, line: impl Display) -> io::Result<()> {
        self.status = self.status.max(status);
        writeln!(self, "{line}")
    }

    /// Prints a line on standard error, after all that has been printed so far.
    pub fn eprint_line(&mut self, line: impl Display) -> io::Result<()> {
        self.err += &format!("{line}\n");
        self.flush()
    }

    /// Prints why an input has no answer, and sets the exit status to `Failed`.
    pub fn fail(&mut self, message: Arguments) -> io::Result<()> {
        self.status = Status::Failed;
        self.eprint_line(terminal::error_line(message))
    }

    /// Prints advice, unless the same advice has been given before.
    pub fn note(&mut self, note: &'static str) -> io::Result<()> {
        if self.notes.contains(&note) {
            return Ok(());
        }
        self.notes.push(note);
        if self.is_buffered { Ok(()) } else { self.eprint_line(format_args!("note: {note}")) }
    }

    /// Prints the output that `buffered` has kept.
    pub fn append(&mut self, buffered: Streams, bar: &ProgressBar) -> io::Result<()> {
        // Only output that may reach the terminal needs the progress bar to be hidden first.
        let is_visible = !buffered.err.is_empty() || !buffered.notes.is_empty() || io::stdout().is_terminal();
        let mut print = || {
            self.status = self.status.max(buffered.status);
            self.err += &buffered.err;
            self.write_all(&buffered.out)?;
            buffered.notes.iter().try_for_each(|note| self.note(note))?;
            if is_visible { self.flush() } else { Ok(()) }
        };
        if is_visible { bar.suspend(print) } else { print() }
    }
}

impl Write for Streams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.extend_from_slice(bytes);
        if self.out.len() >= BUFFER_SIZE {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.is_buffered {
            let mut stdout = io::stdout().lock();
            stdout.write_all(&self.out).and_then(|()| stdout.flush())?;
            self.out.clear();
            terminal::eprint(std::mem::take(&mut self.err));
        }
        Ok(())
    }
}
