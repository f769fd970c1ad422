//! Where the answers go: straight out, or into memory until it is their turn.

use std::fmt::{Arguments, Display};
use std::io::{self, IsTerminal, Write};

use indicatif::ProgressBar;

use crate::outcome::Status;
use crate::terminal;

/// The bytes that are gathered before a write.
const BUFFER: usize = 1 << 16;

/// Standard output and standard error, and the exit status so far.
pub struct Streams {
    /// The worst answer.
    pub status: Status,
    /// Whether everything stays in memory, for [`Streams::take`].
    is_held: bool,
    out: Vec<u8>,
    err: String,
    /// Advice that is given once in a run, however many inputs need it.
    notes: Vec<&'static str>,
}

impl Streams {
    /// The process's own streams.
    pub fn direct() -> Self {
        Self { status: Status::Yes, is_held: false, out: Vec::new(), err: String::new(), notes: Vec::new() }
    }

    /// Streams that keep what they are given.
    pub fn held() -> Self {
        Self { is_held: true, ..Self::direct() }
    }

    /// Prints a line of the result.
    pub fn line(&mut self, status: Status, line: impl Display) -> io::Result<()> {
        self.status = self.status.max(status);
        writeln!(self, "{line}")
    }

    /// Prints a line on standard error, after all that has been printed so far.
    pub fn remark(&mut self, line: impl Display) -> io::Result<()> {
        self.err += &format!("{line}\n");
        self.flush()
    }

    /// Shows why an input has no answer.
    pub fn fail(&mut self, message: Arguments) -> io::Result<()> {
        self.status = Status::Failed;
        self.remark(terminal::error_line(message))
    }

    /// Gives advice, unless it has been given.
    pub fn note(&mut self, note: &'static str) -> io::Result<()> {
        if self.notes.contains(&note) {
            return Ok(());
        }
        self.notes.push(note);
        if self.is_held { Ok(()) } else { self.remark(format_args!("note: {note}")) }
    }

    /// Prints what `held` has kept, with the progress bar out of the way.
    pub fn take(&mut self, held: Streams, bar: &ProgressBar) -> io::Result<()> {
        let shows = !held.err.is_empty() || !held.notes.is_empty() || io::stdout().is_terminal();
        let mut print = || {
            self.status = self.status.max(held.status);
            self.err += &held.err;
            self.write_all(&held.out)?;
            held.notes.iter().try_for_each(|note| self.note(note))?;
            if shows { self.flush() } else { Ok(()) }
        };
        if shows { bar.suspend(print) } else { print() }
    }
}

impl Write for Streams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.extend_from_slice(bytes);
        if self.out.len() >= BUFFER {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.is_held {
            let mut stdout = io::stdout().lock();
            stdout.write_all(&self.out).and_then(|()| stdout.flush())?;
            self.out.clear();
            terminal::eprint(std::mem::take(&mut self.err));
        }
        Ok(())
    }
}
