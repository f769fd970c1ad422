//! The source texts of a grammar, their decoding, and spans within them.

use std::ops::{Index, Range};
use std::path::Path;
use std::{fmt, io};

use crate::base::id::{IdVec, ids};

ids! {
    /// Identifies one of the [`Sources`].
    pub struct SourceId;
}

/// A grammar's text and that of the files it includes. A [`SourceId`] indexes it.
#[derive(Clone, Debug)]
pub struct Sources(pub(crate) IdVec<SourceId, Source>);

impl Sources {
    /// The grammar's own text.
    pub fn main(&self) -> &Source {
        &self[Span::START.source]
    }

    /// The grammar's own text, and then each included file.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Source> {
        self.0.iter()
    }
}

/// A grammar that includes nothing.
impl From<Source> for Sources {
    fn from(source: Source) -> Self {
        Self(vec![source].into())
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.0[id]
    }
}

/// A text and the name that messages give it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Usually a path.
    pub name: String,
    /// The text.
    pub text: String,
}

impl Source {
    /// A source called `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// A source from a file's bytes: UTF-8, with or without a byte-order mark, or UTF-16 with one.
    ///
    /// ```
    /// use keller_generator::source::Source;
    ///
    /// assert_eq!(Source::decode("a.keller", b"\xFF\xFEA\0".to_vec()).unwrap().text, "A");
    /// assert_eq!(Source::decode("a.keller", b"caf\xE9".to_vec()).unwrap_err().offset, 3);
    /// ```
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        let name = name.into();
        let decoded = match bytes[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => undecodable(Cause::Utf32, 0, String::new()),
            [0xFF, 0xFE, ..] => decode_utf16(&bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] => decode_utf16(&bytes, u16::from_be_bytes),
            // An ASCII character in UTF-16 has a zero byte, and a grammar does not start with NUL.
            [0, _, ..] => undecodable(Cause::UnmarkedUtf16, 0, String::new()),
            [_, 0, ..] => undecodable(Cause::UnmarkedUtf16, 1, String::new()),
            _ => decode_utf8(bytes),
        };
        decoded.map(|text| Self::new(&name, text)).map_err(|Undecodable { cause, offset, before }| {
            let (line, column) = Self::new("", &before).position(before.len());
            DecodeError { name, offset, line, column, cause }
        })
    }

    /// The line and column of the byte at `offset`. Both count from 1, columns in characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        let earlier_starts = self.line_starts().take_while(|&start| start <= before.len());
        let (lines, line_start) = earlier_starts.enumerate().last().unwrap_or_default();
        // Each character has exactly one byte that is not a UTF-8 continuation byte.
        (lines + 1, before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1)
    }

    /// The offset at which each line starts. A line ends with LF, with CRLF, or with a CR alone.
    pub(crate) fn line_starts(&self) -> impl Iterator<Item = usize> {
        let ends =
            self.text.match_indices(['\n', '\r']).filter(|&(at, _)| !self.text[at..].starts_with("\r\n"));
        std::iter::once(0).chain(ends.map(|(at, _)| at + 1))
    }
}

type Decoded = Result<String, Undecodable>;

/// Why and where decoding stopped.
struct Undecodable {
    cause: Cause,
    /// The offset of the first wrong byte in the file.
    offset: usize,
    /// The text decoded so far, from which the line and column are computed.
    before: String,
}

fn undecodable(cause: Cause, offset: usize, before: String) -> Decoded {
    Err(Undecodable { cause, offset, before })
}

fn decode_utf8(bytes: Vec<u8>) -> Decoded {
    let without_mark = |text: &str| text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned();
    std::str::from_utf8(&bytes).map(without_mark).or_else(|error| {
        let offset = error.valid_up_to();
        let before = without_mark(&String::from_utf8_lossy(&bytes[..offset]));
        undecodable(Cause::NotUtf8(bytes[offset]), offset, before)
    })
}

/// Decodes the bytes after a two-byte byte-order mark. `unit` reads a code unit in the file's byte order.
fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, odd) = bytes[2..].as_chunks::<2>();
    let (mut text, mut offset) = (String::new(), 2);
    for c in char::decode_utf16(units.iter().copied().map(unit)) {
        let Ok(c) = c else { return undecodable(Cause::BrokenUtf16, offset, text) };
        text.push(c);
        offset += 2 * c.len_utf16();
    }
    if odd.is_empty() { Ok(text) } else { undecodable(Cause::BrokenUtf16, offset, text) }
}

/// A grammar file that is in no encoding that Keller reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodeError {
    /// The file.
    pub name: String,
    /// The offset of the first byte that is wrong.
    pub offset: usize,
    /// The line of that byte, counted from 1.
    pub line: usize,
    /// The column of that byte, counted from 1 in characters.
    pub column: usize,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    NotUtf8(u8),
    BrokenUtf16,
    UnmarkedUtf16,
    Utf32,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, offset, line, column, cause } = self;
        let explanation = match cause {
            Cause::NotUtf8(byte) => {
                &format!("0x{byte:02X} is not valid UTF-8, so the file may be in Latin-1 or Windows-1252")
            }
            Cause::BrokenUtf16 => "the file is marked as UTF-16 but has half a character",
            Cause::UnmarkedUtf16 => "a NUL suggests UTF-16 without a byte-order mark, or a binary file",
            Cause::Utf32 => "the byte-order mark is that of UTF-32",
        };
        write!(f, "{name}:{line}:{column}: at byte offset {offset}, {explanation}; save it as UTF-8")
    }
}

impl std::error::Error for DecodeError {}

/// Supplies the files that `include` names. Any closure with the signature of [`std::fs::read`]
/// implements it.
pub trait Includes {
    /// The bytes of the file at `path`, which is the included path joined to the folder of the
    /// including source's name.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;
}

impl<F: FnMut(&Path) -> io::Result<Vec<u8>>> Includes for F {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// Refuses every `include`.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoIncludes;

impl Includes for NoIncludes {
    fn read(&mut self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this grammar has no access to files"))
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(crate) source: SourceId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The empty span at the start of the main source. It stands in for the span of something that
    /// is not written in the grammar, such as a caller's option.
    #[doc(hidden)]
    pub const START: Span = Span { source: SourceId(0), start: 0, end: 0 };

    /// The bytes `range` of `source`.
    #[doc(hidden)]
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        Self { source, start: range.start as u32, end: range.end as u32 }
    }

    /// The source that the span lies in.
    pub fn source(self) -> SourceId {
        self.source
    }

    /// The span's byte offsets in its source.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    #[doc(hidden)]
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
