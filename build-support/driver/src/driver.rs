//! The command line of a generated recognizer: `[FILE...] [--lines] [--raw]`, with a verdict for each
//! input. The `keller` command has a command line of its own, and does not call this module.
//!
//! The public names here are frozen, because a `main.rs` from any release of Keller may use them.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::decode::Decoder;
use super::input::{Input, InputName, Inputs, Rejection, decode_error_message, file_name};
use super::spread::map_in_order;

/// A file of this many bytes or more is streamed through the parser, if the parser can stream.
const MAX_IN_MEMORY: u64 = 2 << 20;

/// A parser, as the command line needs it.
pub struct Recognizer {
    /// What `--help` prints.
    pub usage: &'static str,
    /// Whether the inputs are text, so that a file's byte-order mark tells its encoding.
    pub reads_text: bool,
    /// Recognizes an input that is in memory.
    pub whole: fn(&Input) -> Verdict,
    /// Recognizes a long input piece by piece, without holding all of it.
    pub piecewise: Option<fn(&mut Pieces) -> Verdict>,
}

/// The answer for one input.
pub type Verdict = Result<(), Refusal>;

/// Why an input is not accepted.
pub enum Refusal {
    /// The input is not in the language.
    Syntax(Rejection),
    /// The input is not valid in its encoding.
    Encoding(Rejection),
    /// The parser stopped at one of its limits, so there is no verdict.
    Limit(Rejection),
}

/// The pieces of a long input.
pub struct Pieces<'a> {
    reader: &'a mut dyn BufRead,
    /// The length of the last piece. The caller borrows a piece from the reader's buffer, so the piece
    /// is consumed only at the next call.
    last_length: usize,
    /// The parser sees a failed read as the end of the input, so the error is kept here for the driver.
    read_error: Option<io::Error>,
}

impl Pieces<'_> {
    /// Returns the next piece, or `None` at the end of the input.
    pub fn read(&mut self) -> Option<&[u8]> {
        self.reader.consume(self.last_length);
        let piece = self.reader.fill_buf().map_err(|error| self.read_error = Some(error)).ok()?;
        self.last_length = piece.len();
        Some(piece).filter(|piece| !piece.is_empty())
    }
}

/// The exit status. The greatest status of any input is the status of the run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Accepted,
    Rejected,
    Failed,
}

/// The recognizer, and the options that it was called with.
struct Command {
    recognizer: Recognizer,
    lines: bool,
    raw: bool,
}

/// Runs the command line. The exit status is 0 if every input is accepted, 1 if some input is rejected,
/// and 2 if some input has no verdict.
pub fn run(recognizer: Recognizer) -> ExitCode {
    let (mut files, mut command) = (Vec::new(), Command { recognizer, lines: false, raw: false });
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--lines") => command.lines = true,
            Some("--raw") => command.raw = true,
            Some("--") => files.extend(arguments.by_ref().map(PathBuf::from)),
            Some("-h" | "--help") => {
                let _ = writeln!(io::stdout(), "{}", command.recognizer.usage);
                return ExitCode::SUCCESS;
            }
            Some(flag) if flag.starts_with('-') && flag != "-" => {
                return ExitCode::from(
                    fail(&format!("unknown option {flag}\n\n{}", command.recognizer.usage)) as u8,
                );
            }
            _ => files.push(argument.into()),
        }
    }

    let (mut out, mut status) = (BufWriter::new(io::stdout().lock()), Status::Accepted);
    let written = match &files[..] {
        [] => command.check_file(Path::new("-"), &mut out, &mut status),
        [file] => command.check_file(file, &mut out, &mut status),
        _ => {
            // Each worker buffers its file's verdicts, so that they are printed in the files' order.
            let work = |file: &PathBuf| {
                let (mut lines, mut status) = (Vec::new(), Status::Accepted);
                command.check_file(file, &mut lines, &mut status).map(|()| (lines, status))
            };
            map_in_order(&files, work, |done| {
                let (lines, file_status) = done?;
                status = status.max(file_status);
                out.write_all(&lines)
            })
        }
    };
    // A reader that closes the pipe early, such as `head`, is not an error.
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            ExitCode::from(fail(&format!("cannot write to standard output: {error}")) as u8)
        }
        _ => ExitCode::from(status as u8),
    }
}

impl Command {
    /// Prints the verdicts on one file's inputs, and raises `status` to match. A file that cannot be
    /// read is reported here, so an `Err` always comes from writing to `out`.
    fn check_file(&self, path: &Path, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
        let file = file_name(path);
        let mut inputs = self.open(path);
        loop {
            let (line, verdict) = match inputs
                .as_mut()
                .map_err(|error| error.to_string())
                .and_then(|inputs| self.recognize_next(inputs))
            {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(()),
                Err(error) => {
                    *status = fail(&format!("cannot read {file}: {error}"));
                    return Ok(());
                }
            };
            let name = InputName { file: &file, line };
            match verdict {
                Ok(()) => writeln!(out, "{}", name.accept())?,
                Err(Refusal::Syntax(rejection) | Refusal::Encoding(rejection)) => {
                    *status = Status::Rejected.max(*status);
                    writeln!(out, "reject {}", name.explain(&rejection))?;
                }
                Err(Refusal::Limit(rejection)) => {
                    *status = fail(&name.explain(&rejection));
                    writeln!(out, "error {}", name.explain(&rejection))?;
                }
            }
            if inputs.as_ref().is_ok_and(|inputs| inputs.decoder.is_buffer_empty()) {
                out.flush()?;
            }
        }
    }

    fn open(&self, path: &Path) -> io::Result<Inputs<Box<dyn Read>>> {
        let reader: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let decodes = self.recognizer.reads_text && !self.raw;
        Ok(Inputs::new(if decodes { Decoder::detect(reader)? } else { Decoder::raw(reader) }, self.lines))
    }

    /// Recognizes the next input, and returns its line number and its verdict.
    fn recognize_next(
        &self,
        inputs: &mut Inputs<impl Read>,
    ) -> Result<Option<(Option<usize>, Verdict)>, String> {
        let piecewise = self.recognizer.piecewise.filter(|_| !self.lines);
        let max_bytes = if piecewise.is_some() { MAX_IN_MEMORY } else { u64::MAX };
        let Some(input) = inputs.read(max_bytes).map_err(|error| error.to_string())? else { return Ok(None) };
        let Some(piecewise) = piecewise.filter(|_| input.bytes.len() as u64 == max_bytes) else {
            return Ok(Some((input.line, (self.recognizer.whole)(&input))));
        };
        // The read was cut off, so the file is long: stream the part that was read, and then the rest.
        let head = input.bytes.to_vec();
        let mut pieces = Pieces {
            reader: &mut head.as_slice().chain(&mut inputs.decoder),
            last_length: 0,
            read_error: None,
        };
        let mut verdict = piecewise(&mut pieces);
        if let Some(error) = pieces.read_error {
            return Err(error.to_string());
        }
        // The parser saw only the decoder's replacement byte. Report the file's own byte and offset.
        if let (Err(Refusal::Encoding(rejection)), Some(&decode_error)) =
            (&mut verdict, inputs.decoder.errors.front())
        {
            rejection.message = decode_error_message(inputs.decoder.encoding, decode_error);
        }
        Ok(Some((None, verdict)))
    }
}

/// Prints `message` on standard error, and returns the status that goes with it.
fn fail(message: &str) -> Status {
    let _ = writeln!(io::stderr(), "error: {message}");
    Status::Failed
}
