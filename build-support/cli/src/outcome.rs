//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;

use keller_driver::input::file_name;

/// A command's answer, or why it has none.
pub type Outcome = Result<Status, Failure>;

/// The exit status. Of two, the greater one stands for both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Done, accepted or true.
    Yes = 0,
    /// Rejected, faulty, stale or false.
    No = 1,
    /// The command could not run, or not on everything that it was given.
    Failed = 2,
    /// Undecided within the bound.
    Undecided = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// This is still to be shown.
    Message(String),
    /// The errors of a grammar have been shown.
    Reported,
    /// Nobody reads standard output any more, which is no error.
    ClosedPipe,
}

impl Failure {
    /// A failure with this message.
    pub fn new(message: impl Display) -> Self {
        Failure::Message(message.to_string())
    }

    /// Shows it, unless that has been done, and gives the exit status.
    pub fn report(self) -> Status {
        match self {
            Failure::ClosedPipe => return Status::Yes,
            Failure::Reported => {}
            Failure::Message(message) => crate::terminal::error(message),
        }
        Status::Failed
    }

    /// A failure to `verb` a file.
    pub fn file(verb: &str, path: &Path, error: io::Error) -> Self {
        Failure::new(format_args!("cannot {verb} {}: {error}", file_name(path)))
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Failure::new(error)
    }
}

impl Status {
    /// Yes or no.
    pub fn of(answer: bool) -> Self {
        if answer { Status::Yes } else { Status::No }
    }
}
