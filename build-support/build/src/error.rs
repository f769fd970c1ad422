//! The error that fails a build script, and the messages of the problems in it.

use std::path::PathBuf;
use std::{fmt, io};

use keller_generator::source::DecodeError;

/// Everything that went wrong, in all the grammars. `Debug` prints the same messages as `Display`, so
/// that the panic of `unwrap` is readable.
pub struct Error {
    problems: Vec<Problem>,
}

pub(crate) enum Problem {
    /// A grammar has errors. The string holds its rendered diagnostics.
    Grammar(String),
    /// A grammar has warnings, and the build script denies warnings. The string holds them, rendered.
    Denied(String),
    Undecodable(DecodeError),
    Read(PathBuf, io::Error),
    Write(PathBuf, io::Error),
    Remove(PathBuf, io::Error),
    NoGrammar(PathBuf),
    NoOutDir,
    /// A file is in a notation that Keller cannot translate. The string says which.
    Unsupported(String),
    /// Two grammars would be written to the same file.
    SameOutput(PathBuf, PathBuf),
    #[cfg(not(feature = "import"))]
    NeedsImport(PathBuf),
}

impl Error {
    pub(crate) fn new(problems: Vec<Problem>) -> Self {
        Self { problems }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Keller could not generate a parser\n\n{self}\n")
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grammar(diagnostics) => f.write_str(diagnostics.trim_end()),
            Self::Denied(warnings) => write!(f, "{warnings}\nerror: the build script denies warnings"),
            Self::Undecodable(cause) => write!(f, "error: {cause}"),
            Self::Read(path, cause) => write!(f, "error: cannot read `{}`: {cause}", path.display()),
            Self::Write(path, cause) => write!(f, "error: cannot write `{}`: {cause}", path.display()),
            Self::Remove(path, cause) => write!(f, "error: cannot remove `{}`: {cause}", path.display()),
            Self::NoGrammar(folder) => {
                write!(f, "error: there is no `.keller` file under `{}`", folder.display())?;
                let help = "; for `.lalrpop`, `.g4`, `.y` and `.abnf` files, turn on the feature `import` of keller-build";
                f.write_str(if cfg!(feature = "import") { "" } else { help })
            }
            Self::Unsupported(message) => write!(f, "error: {message}"),
            Self::NoOutDir => {
                f.write_str("error: `OUT_DIR` is not set; outside build.rs, call `Builder::out_dir`")
            }
            Self::SameOutput(first, second) => {
                write!(
                    f,
                    "error: `{}` and `{}` would become the same file; rename one",
                    first.display(),
                    second.display()
                )
            }
            #[cfg(not(feature = "import"))]
            Self::NeedsImport(path) => {
                write!(
                    f,
                    "error: to compile `{}`, turn on the feature `import` of keller-build",
                    path.display()
                )
            }
        }
    }
}
