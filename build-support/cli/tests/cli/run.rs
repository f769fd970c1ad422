//! Runs the built command in a scratch folder.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::rc::Rc;

use tempfile::TempDir;

/// A command that is yet to run.
pub struct Call {
    arguments: Vec<String>,
    stdin: Vec<u8>,
    folder: Rc<TempDir>,
}

/// What a command did.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
    folder: Rc<TempDir>,
}

/// `keller` with these arguments, in an empty folder.
pub fn keller(arguments: &[&str]) -> Call {
    call(arguments, Rc::new(TempDir::new().unwrap()))
}

fn call(arguments: &[&str], folder: Rc<TempDir>) -> Call {
    Call {
        arguments: arguments.iter().map(|&argument| argument.to_owned()).collect(),
        stdin: Vec::new(),
        folder,
    }
}

impl Call {
    /// Gives it this standard input.
    pub fn stdin(self, bytes: impl AsRef<[u8]>) -> Self {
        Self { stdin: bytes.as_ref().to_vec(), ..self }
    }

    /// Puts a file in its folder.
    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    /// The process, with all three streams piped.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_keller"));
        command.args(&self.arguments).current_dir(self.folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs it to its end, which must be no panic.
    pub fn run(self) -> Run {
        let mut child = self.command().spawn().unwrap();
        let (mut stdin, bytes) = (child.stdin.take().unwrap(), self.stdin);
        // The command need not read its input, so writing may fail.
        std::thread::spawn(move || stdin.write_all(&bytes));
        let output = child.wait_with_output().unwrap();
        let (out, err) =
            (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        assert!(!err.contains("panicked at"), "{err}");
        Run { status: output.status.code().unwrap(), out, err, folder: self.folder }
    }
}

impl Run {
    /// Another command in the same folder.
    pub fn then(&self, arguments: &[&str]) -> Call {
        call(arguments, Rc::clone(&self.folder))
    }

    /// The path of a file in its folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The text of a file in its folder.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Its status and standard output, to compare in one assertion.
    pub fn result(&self) -> (i32, &str) {
        (self.status, &self.out)
    }
}
