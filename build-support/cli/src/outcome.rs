//! How a command ends: with an answer, which is an exit status, or with a failure.

use std::fmt::Display;
use std::io;
use std::path::Path;

use keller_driver::input::file_name;

/// A command's answer, or why it has none.
pub type Outcome = Result<Status, Failure>;

/// The exit status. The status of several results is the greatest of their statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Done, accepted or true.
    Yes = 0,
    /// Rejected, stale or false, or the grammar under `check` has errors.
    No = 1,
    /// The command could not run, or not on everything that it was given.
    Failed = 2,
    /// Undecided within the bound.
    Undecided = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// The message has not been printed yet.
    Message(String),
    /// The cause, such as a grammar's errors, has already been printed.
    Reported,
    /// The reader of standard output has gone, as `head` does. This is not an error.
    ClosedPipe,
}

impl Failure {
    /// A failure with this message.
    pub fn new(message: impl Display) -> Self {
        Failure::Message(message.to_string())
    }

    /// Prints the failure's message, if it has one, and returns the exit status.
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
    /// `Yes` for true, and `No` for false.
    pub fn of(answer: bool) -> Self {
        if answer { Status::Yes } else { Status::No }
    }
}
