//! The inputs in a file, which are the whole of it or each of its lines, and their verdict lines.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::decode::{BROKEN, Decoder};

/// Cuts a file into inputs.
pub struct Inputs<R> {
    /// The rest of the file.
    pub decoder: Decoder<R>,
    by_line: bool,
    buffer: Vec<u8>,
    /// The number of inputs so far, and of bytes before the current one.
    count: usize,
    offset: u64,
}

/// One input.
pub struct Input<'a> {
    /// Its bytes, without the end of its line.
    pub bytes: &'a [u8],
    /// Its number, if it is a line.
    pub line: Option<usize>,
    offset: u64,
    encoding: &'static str,
    is_utf32: bool,
    /// The origin of its first byte that could not be decoded.
    first_break: Option<(u64, u8)>,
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
    /// The inputs of a file: each line, empty ones too, if `by_line` is set.
    pub fn new(decoder: Decoder<R>, by_line: bool) -> Self {
        Self { decoder, by_line, buffer: Vec::new(), count: 0, offset: 0 }
    }

    /// The next input. Of a whole file, no more than `most` bytes are read.
    pub fn read(&mut self, most: u64) -> io::Result<Option<Input<'_>>> {
        self.offset += self.buffer.len() as u64;
        self.buffer.clear();
        self.count += 1;
        let bytes = if self.by_line && self.decoder.read_until(b'\n', &mut self.buffer)? > 0 {
            self.buffer.strip_suffix(b"\r\n").or(self.buffer.strip_suffix(b"\n")).unwrap_or(&self.buffer)
        } else if !self.by_line && self.count == 1 {
            self.decoder.by_ref().take(most).read_to_end(&mut self.buffer)?;
            &self.buffer
        } else {
            return Ok(None);
        };
        let Decoder { encoding, is_utf32, ref mut breaks, .. } = self.decoder;
        let first_break = breaks.front().copied();
        if self.by_line && first_break.is_some() {
            breaks.drain(..bytes.iter().filter(|&&byte| byte == BROKEN).count());
        }
        let line = self.by_line.then_some(self.count);
        Ok(Some(Input { bytes, line, offset: self.offset, encoding, is_utf32, first_break }))
    }
}

impl<'a> Input<'a> {
    /// Whether the decoder met bytes in it that are no character.
    pub fn is_broken(&self) -> bool {
        self.first_break.is_some() && self.bytes.contains(&BROKEN)
    }

    /// Its text, or the place at which the file is not in its encoding.
    pub fn text(&self) -> Result<&'a str, Rejection> {
        std::str::from_utf8(self.bytes).map_err(|error| {
            let (before, rest) = self.bytes.split_at(error.valid_up_to());
            let origin = self.first_break.unwrap_or((self.offset + before.len() as u64, rest[0]));
            let before = String::from_utf8_lossy(before);
            let lines = before.strip_prefix('\u{feff}').unwrap_or(&before).split('\n');
            let (line, last) = (1..).zip(lines).last().unwrap_or((1, ""));
            let cause = if self.is_utf32 { " (the file is marked as UTF-32)" } else { "" };
            Rejection {
                line,
                column: last.chars().count() + 1,
                message: undecodable(self.encoding, origin) + cause,
            }
        })
    }
}

/// The message for a byte that does not belong to `encoding`.
pub fn undecodable(encoding: &str, (offset, byte): (u64, u8)) -> String {
    format!("expected {encoding} text, found the byte 0x{byte:02X} at byte offset {offset}")
}

/// What verdict lines call an input: its file, and its line if it is one.
#[derive(Clone, Copy)]
pub struct Name<'a>(pub &'a str, pub Option<usize>);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        self.1.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

impl Name<'_> {
    /// `accept FILE`, or `accept FILE:LINE`.
    pub fn accept(self) -> String {
        format!("accept {self}")
    }

    /// `FILE:LINE:COLUMN`, for a place in the input.
    pub fn place(self, line: usize, column: usize) -> String {
        format!("{}:{}:{column}", self.0, self.1.unwrap_or(line))
    }

    /// `FILE:LINE:COLUMN: message`.
    pub fn explain(self, rejection: &Rejection) -> String {
        format!("{}: {}", self.place(rejection.line, rejection.column), rejection.message)
    }
}

/// What verdict lines call the file at `path`. A control character would break the line.
pub fn file_name(path: &std::path::Path) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    if path.as_os_str() == "-" {
        "<stdin>".to_owned()
    } else {
        path.to_string_lossy().chars().map(escape).collect()
    }
}
