//! The texts that a grammar is read from, and places in them.

use std::ops::{Index, Range};
use std::path::Path;
use std::{fmt, io};

use crate::base::id::{IdVec, ids};

ids! {
    /// One of the [`Sources`].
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

    /// The grammar's own text, and then each that it includes.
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
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err((Fault::Utf32, 0, String::new())),
            [0xFF, 0xFE, ..] => utf16(&bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] => utf16(&bytes, u16::from_be_bytes),
            [0, _, ..] => Err((Fault::UnmarkedUtf16, 0, String::new())),
            [_, 0, ..] => Err((Fault::UnmarkedUtf16, 1, String::new())),
            _ => utf8(bytes),
        };
        decoded.map(|text| Self::new(&name, text)).map_err(|(fault, offset, before)| {
            let (line, column) = Self::new("", &before).position(before.len());
            DecodeError { name, offset, line, column, fault }
        })
    }

    /// The line and column of the byte at `offset`. Both count from 1, columns in characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let lines = before[..line_start].iter().filter(|&&byte| byte == b'\n').count();
        (lines + 1, before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1)
    }
}

/// The text, or a fault with its byte offset and the text before it.
type Decoded = Result<String, (Fault, usize, String)>;

fn utf8(bytes: Vec<u8>) -> Decoded {
    let without_mark = |text: &str| text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned();
    std::str::from_utf8(&bytes).map(without_mark).map_err(|error| {
        let offset = error.valid_up_to();
        (Fault::NotUtf8(bytes[offset]), offset, without_mark(&String::from_utf8_lossy(&bytes[..offset])))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, odd) = bytes[2..].as_chunks::<2>();
    let (mut text, mut offset) = (String::new(), 2);
    for c in char::decode_utf16(units.iter().copied().map(unit)) {
        let Ok(c) = c else { return Err((Fault::BrokenUtf16, offset, text)) };
        text.push(c);
        offset += 2 * c.len_utf16();
    }
    if odd.is_empty() { Ok(text) } else { Err((Fault::BrokenUtf16, offset, text)) }
}

/// A grammar file that is in no encoding that Keller reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodeError {
    /// The file.
    pub name: String,
    /// The offset of the first byte that is wrong.
    pub offset: usize,
    /// Its line, from 1.
    pub line: usize,
    /// Its column, from 1.
    pub column: usize,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    NotUtf8(u8),
    BrokenUtf16,
    UnmarkedUtf16,
    Utf32,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, offset, line, column, fault } = self;
        let cause = match fault {
            Fault::NotUtf8(byte) => {
                &format!("0x{byte:02X} is not valid UTF-8, so the file may be in Latin-1 or Windows-1252")
            }
            Fault::BrokenUtf16 => "the file is marked as UTF-16 but has half a character",
            Fault::UnmarkedUtf16 => "a NUL suggests UTF-16 without a byte-order mark, or a binary file",
            Fault::Utf32 => "the byte-order mark is that of UTF-32",
        };
        write!(f, "{name}:{line}:{column}: at byte offset {offset}, {cause}; save it as UTF-8")
    }
}

impl std::error::Error for DecodeError {}

/// Supplies the files that `include` names. Any closure like [`std::fs::read`] is one.
pub trait Includes {
    /// The bytes at `path`: what the grammar wrote, joined to the folder in its source's name.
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
    /// The start of the main source, for what has no place of its own.
    #[doc(hidden)]
    pub const START: Span = Span { source: SourceId(0), start: 0, end: 0 };

    /// The bytes `range` of `source`.
    #[doc(hidden)]
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        Self { source, start: range.start as u32, end: range.end as u32 }
    }

    /// The source that it lies in.
    pub fn source(self) -> SourceId {
        self.source
    }

    /// Its bytes.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    #[doc(hidden)]
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
