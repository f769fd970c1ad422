//! The command line of a recognizer: `[FILE...] [--lines] [--raw]`, with a verdict for each input.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::decode::Decoder;
use super::input::{Input, Inputs, Name, Rejection, file_name, undecodable};
use super::spread::spread;

/// The most bytes of a file that are held at once, if the parser can take it in pieces.
const HELD: u64 = 2 << 20;

/// A parser, as the command line needs it.
pub struct Recognizer {
    /// What `--help` prints.
    pub usage: &'static str,
    /// Whether its inputs are text, so that a file's byte-order mark tells its encoding.
    pub reads_text: bool,
    /// Judges an input that is in memory.
    pub whole: fn(&Input) -> Verdict,
    /// Judges a long input piece by piece, in constant memory.
    pub piecewise: Option<fn(&mut Pieces) -> Verdict>,
}

/// The answer for one input.
pub type Verdict = Result<(), Refusal>;

/// Why an input is not accepted.
pub enum Refusal {
    /// It is not in the language.
    Syntax(Rejection),
    /// It is not text.
    Encoding(Rejection),
    /// The parser stopped at one of its limits, so there is no verdict.
    Limit(Rejection),
}

/// The pieces of a long input.
pub struct Pieces<'a> {
    reader: &'a mut dyn BufRead,
    /// The length of the piece that was given last.
    given: usize,
    failure: Option<io::Error>,
}

impl Pieces<'_> {
    /// The next piece.
    pub fn read(&mut self) -> Option<&[u8]> {
        self.reader.consume(self.given);
        let piece = self.reader.fill_buf().map_err(|error| self.failure = Some(error)).ok()?;
        self.given = piece.len();
        Some(piece).filter(|piece| !piece.is_empty())
    }
}

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Accepted,
    Rejected,
    Failed,
}

struct Job {
    recognizer: Recognizer,
    lines: bool,
    raw: bool,
}

/// Runs the command line. The status is 0 if all is accepted, 1 if not, and 2 if it could not run.
pub fn run(recognizer: Recognizer) -> ExitCode {
    let (mut files, mut job) = (Vec::new(), Job { recognizer, lines: false, raw: false });
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--lines") => job.lines = true,
            Some("--raw") => job.raw = true,
            Some("--") => files.extend(arguments.by_ref().map(PathBuf::from)),
            Some("-h" | "--help") => {
                let _ = writeln!(io::stdout(), "{}", job.recognizer.usage);
                return ExitCode::SUCCESS;
            }
            Some(flag) if flag.starts_with('-') && flag != "-" => {
                return ExitCode::from(
                    fail(&format!("unknown option {flag}\n\n{}", job.recognizer.usage)) as u8
                );
            }
            _ => files.push(argument.into()),
        }
    }

    let (mut out, mut status) = (BufWriter::new(io::stdout().lock()), Status::Accepted);
    let written = match &files[..] {
        [] => job.file(Path::new("-"), &mut out, &mut status),
        [file] => job.file(file, &mut out, &mut status),
        _ => {
            let work = |file: &PathBuf| {
                let (mut lines, mut status) = (Vec::new(), Status::Accepted);
                job.file(file, &mut lines, &mut status).map(|()| (lines, status))
            };
            spread(&files, work, |done| {
                let (lines, own) = done?;
                status = status.max(own);
                out.write_all(&lines)
            })
        }
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            ExitCode::from(fail(&format!("cannot write to standard output: {error}")) as u8)
        }
        _ => ExitCode::from(status as u8),
    }
}

impl Job {
    /// Prints the verdicts on one file. It fails only if `out` does.
    fn file(&self, path: &Path, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
        let file = file_name(path);
        let mut inputs = self.open(path);
        loop {
            let (line, verdict) =
                match inputs.as_mut().map_err(|error| error.to_string()).and_then(|i| self.judge(i)) {
                    Ok(Some(judged)) => judged,
                    Ok(None) => return Ok(()),
                    Err(error) => {
                        *status = fail(&format!("cannot read {file}: {error}"));
                        return Ok(());
                    }
                };
            let name = Name(&file, line);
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
            if inputs.as_ref().is_ok_and(|inputs| inputs.decoder.is_drained()) {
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

    /// The line number of the next input, and its verdict.
    fn judge(&self, inputs: &mut Inputs<impl Read>) -> Result<Option<(Option<usize>, Verdict)>, String> {
        let piecewise = self.recognizer.piecewise.filter(|_| !self.lines);
        let most = if piecewise.is_some() { HELD } else { u64::MAX };
        let Some(input) = inputs.read(most).map_err(|error| error.to_string())? else { return Ok(None) };
        let Some(piecewise) = piecewise.filter(|_| input.bytes.len() as u64 == most) else {
            return Ok(Some((input.line, (self.recognizer.whole)(&input))));
        };
        let head = input.bytes.to_vec();
        let mut pieces =
            Pieces { reader: &mut head.as_slice().chain(&mut inputs.decoder), given: 0, failure: None };
        let mut verdict = piecewise(&mut pieces);
        if let Some(error) = pieces.failure {
            return Err(error.to_string());
        }
        if let (Err(Refusal::Encoding(rejection)), Some(&origin)) =
            (&mut verdict, inputs.decoder.breaks.front())
        {
            rejection.message = undecodable(inputs.decoder.encoding, origin);
        }
        Ok(Some((None, verdict)))
    }
}

fn fail(message: &str) -> Status {
    let _ = writeln!(io::stderr(), "error: {message}");
    Status::Failed
}
