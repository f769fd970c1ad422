//! Cuts a file into inputs, which are the whole file or each of its lines, and names them in verdicts.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::decode::{DecodeError, Decoder, UNDECODABLE};

/// Cuts a file into inputs.
pub struct Inputs<R> {
    /// The part of the file that has not been read.
    pub decoder: Decoder<R>,
    by_line: bool,
    /// The current input, with its line ending.
    buffer: Vec<u8>,
    /// The number of calls of `read` so far, which is the current line's number.
    count: usize,
    /// The number of decoded bytes before the current input.
    offset: u64,
}

/// One input of the parser: a whole file, or one line.
pub struct Input<'a> {
    /// The decoded bytes. A line comes without its line ending.
    pub bytes: &'a [u8],
    /// The line's number, from 1, or `None` for a whole file.
    pub line: Option<usize>,
    offset: u64,
    encoding: &'static str,
    is_utf32: bool,
    /// The decoder's first unreported error, which may lie in a later input.
    first_error: Option<DecodeError>,
}

/// Where and why an input is rejected.
#[derive(Debug)]
pub struct Rejection {
    /// The line within the input, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
    /// What was expected and what was found.
    pub message: String,
}

impl<R: Read> Inputs<R> {
    /// If `by_line` is set, each line is an input, even if it is empty. Otherwise the whole file is.
    pub fn new(decoder: Decoder<R>, by_line: bool) -> Self {
        Self { decoder, by_line, buffer: Vec::new(), count: 0, offset: 0 }
    }

    /// Reads the next input. A whole file is cut off after `max_bytes`, and the rest stays in
    /// `decoder`.
    pub fn read(&mut self, max_bytes: u64) -> io::Result<Option<Input<'_>>> {
        self.offset += self.buffer.len() as u64;
        self.buffer.clear();
        self.count += 1;
        let bytes = if self.by_line && self.decoder.read_until(b'\n', &mut self.buffer)? > 0 {
            self.buffer.strip_suffix(b"\r\n").or(self.buffer.strip_suffix(b"\n")).unwrap_or(&self.buffer)
        } else if !self.by_line && self.count == 1 {
            self.decoder.by_ref().take(max_bytes).read_to_end(&mut self.buffer)?;
            &self.buffer
        } else {
            return Ok(None);
        };
        let Decoder { encoding, is_utf32, ref mut errors, .. } = self.decoder;
        let first_error = errors.front().copied();
        // Discard this line's errors, so that the front of the queue belongs to the following lines.
        if self.by_line && first_error.is_some() {
            errors.drain(..bytes.iter().filter(|&&byte| byte == UNDECODABLE).count());
        }
        let line = self.by_line.then_some(self.count);
        Ok(Some(Input { bytes, line, offset: self.offset, encoding, is_utf32, first_error }))
    }
}

impl<'a> Input<'a> {
    /// Whether the decoder replaced bytes of this input because they encode no character.
    pub fn is_broken(&self) -> bool {
        self.first_error.is_some() && self.bytes.contains(&UNDECODABLE)
    }

    /// Returns the input as text, or the first position at which the file violates its encoding.
    pub fn text(&self) -> Result<&'a str, Rejection> {
        std::str::from_utf8(self.bytes).map_err(|error| {
            let (before, rest) = self.bytes.split_at(error.valid_up_to());
            // With no error from the decoder, the bytes were passed through and the offset is the
            // file's.
            let decode_error = self
                .first_error
                .unwrap_or(DecodeError { offset: self.offset + before.len() as u64, byte: rest[0] });
            let before = String::from_utf8_lossy(before).replace("\r\n", "\n");
            // A byte-order mark takes up no column.
            let lines = before.strip_prefix('\u{feff}').unwrap_or(&before).split(['\n', '\r']);
            let (line, last_line) = (1..).zip(lines).last().unwrap_or((1, ""));
            let cause = if self.is_utf32 { " (the file is marked as UTF-32)" } else { "" };
            Rejection {
                line,
                column: last_line.chars().count() + 1,
                message: decode_error_message(self.encoding, decode_error) + cause,
            }
        })
    }
}

/// The message for a byte that does not belong to `encoding`.
pub fn decode_error_message(encoding: &str, DecodeError { offset, byte }: DecodeError) -> String {
    format!("expected {encoding} text, found the byte 0x{byte:02X} at byte offset {offset}")
}

/// How verdicts name an input: `FILE`, or `FILE:LINE`.
#[derive(Clone, Copy)]
pub struct InputName<'a> {
    /// The file, as [`file_name`] gives it.
    pub file: &'a str,
    /// The line's number, or `None` if the input is the whole file.
    pub line: Option<usize>,
}

impl fmt::Display for InputName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

impl InputName<'_> {
    /// Formats `accept FILE`, or `accept FILE:LINE`.
    pub fn accept(self) -> String {
        format!("accept {self}")
    }

    /// Formats a position within the input as `FILE:LINE:COLUMN`, with the line counted in the file.
    pub fn position(self, line: usize, column: usize) -> String {
        format!("{}:{}:{column}", self.file, self.line.unwrap_or(line))
    }

    /// Formats `FILE:LINE:COLUMN: message`.
    pub fn explain(self, rejection: &Rejection) -> String {
        format!("{}: {}", self.position(rejection.line, rejection.column), rejection.message)
    }
}

/// How verdicts name the file at `path`. Control characters are escaped, so that a verdict is one line.
pub fn file_name(path: &std::path::Path) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    if path.as_os_str() == "-" {
        "<stdin>".to_owned()
    } else {
        path.to_string_lossy().chars().map(escape).collect()
    }
}
