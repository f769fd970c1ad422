//! Reads a file as UTF-8, whether it was saved as UTF-8 or as UTF-16 with a byte-order mark.
//!
//! The byte-order mark stays in the text, and the parser skips it. Decoding never fails: what cannot be
//! decoded becomes the byte [`UNDECODABLE`]. The later check that an input is UTF-8 stops at that byte,
//! so the error gets a line and a column, and with `--lines` it rejects only its own line.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

/// Replaces a byte sequence that encodes no character. This byte never occurs in valid UTF-8.
pub const UNDECODABLE: u8 = 0xFF;

/// The start of a byte sequence that encodes no character.
#[derive(Clone, Copy, Debug)]
pub struct DecodeError {
    /// The offset in the original file, which differs from the offset in the decoded text.
    pub offset: u64,
    /// The file's byte at that offset.
    pub byte: u8,
}

/// Reads a file as UTF-8.
pub struct Decoder<R> {
    /// The name of the file's encoding.
    pub encoding: &'static str,
    /// Whether the file is marked as UTF-32, which is not decoded.
    pub is_utf32: bool,
    /// The error behind each [`UNDECODABLE`] byte that has been produced and not yet reported, in
    /// order.
    pub errors: VecDeque<DecodeError>,
    reader: BufReader<Chain<Cursor<Vec<u8>>, R>>,
    /// The state of decoding, or `None` if the file's bytes are passed through.
    utf16: Option<Utf16Decoder>,
}

struct Utf16Decoder {
    /// Reads a code unit in the file's byte order.
    code_unit: fn([u8; 2]) -> u16,
    /// The bytes of an unfinished character at the end of the last chunk.
    undecoded: Vec<u8>,
    /// The offset of `undecoded` in the file.
    offset: u64,
    /// The last chunk as UTF-8, and how much of it has been read.
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> Decoder<R> {
    /// Detects the encoding from the byte-order mark. A file with no mark is taken to be UTF-8.
    pub fn detect(mut reader: R) -> io::Result<Self> {
        const UTF32: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
        // Read byte by byte, and only while the bytes could still become a mark: waiting for four bytes
        // would hold up a short line from a terminal. UTF-16LE's mark is a prefix of UTF-32LE's.
        let mut head = Vec::new();
        let could_become_mark = |head: &[u8]| {
            [UTF32[0], UTF32[1], b"\xFE\xFF"]
                .iter()
                .any(|mark| mark.len() > head.len() && mark.starts_with(head))
        };
        while could_become_mark(&head) && reader.by_ref().take(1).read_to_end(&mut head)? > 0 {}
        let is_utf32 = UTF32.contains(&head.as_slice());
        let code_unit: Option<fn([u8; 2]) -> u16> = match head[..] {
            [0xFF, 0xFE, ..] if !is_utf32 => Some(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
            _ => None,
        };
        Ok(Self {
            encoding: if code_unit.is_some() { "UTF-16" } else { "UTF-8" },
            is_utf32,
            errors: VecDeque::new(),
            reader: buffered(head, reader),
            utf16: code_unit.map(|code_unit| Utf16Decoder {
                code_unit,
                undecoded: Vec::new(),
                offset: 0,
                decoded: Cursor::default(),
            }),
        })
    }

    /// Passes the file's bytes through unchanged.
    pub fn raw(reader: R) -> Self {
        let reader = buffered(Vec::new(), reader);
        Self { encoding: "UTF-8", is_utf32: false, errors: VecDeque::new(), reader, utf16: None }
    }

    /// Whether the next read may block. Callers flush their output then, so that a program that sends
    /// one line at a time gets each answer before it sends the next line.
    pub fn is_buffer_empty(&self) -> bool {
        match &self.utf16 {
            Some(utf16) => utf16.decoded.position() == utf16.decoded.get_ref().len() as u64,
            None => self.reader.buffer().is_empty(),
        }
    }
}

/// Puts `head`, the bytes that were read in search of a mark, back in front of the file.
fn buffered<R: Read>(head: Vec<u8>, rest: R) -> BufReader<Chain<Cursor<Vec<u8>>, R>> {
    BufReader::with_capacity(1 << 16, Cursor::new(head).chain(rest))
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Some(utf16) = &mut self.utf16 else { return self.reader.fill_buf() };
        let mut is_end = false;
        // An empty result would mean the end of the file, so read on until a character is complete.
        while !is_end && utf16.decoded.fill_buf()?.is_empty() {
            let chunk = self.reader.fill_buf()?;
            let length = chunk.len();
            is_end = length == 0;
            utf16.decode(chunk, &mut self.errors);
            self.reader.consume(length);
        }
        utf16.decoded.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        match &mut self.utf16 {
            Some(utf16) => utf16.decoded.consume(amount),
            None => self.reader.consume(amount),
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.utf16.is_none() {
            return self.reader.read(buffer);
        }
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl Utf16Decoder {
    /// Decodes the whole characters that `chunk` completes. An empty chunk is the end of the file.
    fn decode(&mut self, chunk: &[u8], errors: &mut VecDeque<DecodeError>) {
        self.undecoded.extend_from_slice(chunk);
        let units = self.undecoded.chunks_exact(2).map(|pair| (self.code_unit)([pair[0], pair[1]]));
        let mut characters: Vec<_> = char::decode_utf16(units).map(Result::ok).collect();
        match chunk {
            // The file ends in the middle of a code unit.
            [] if self.undecoded.len() % 2 == 1 => characters.push(None),
            // An unpaired surrogate at the end of a chunk may find its partner in the next chunk.
            [_, ..] if characters.last() == Some(&None) => drop(characters.pop()),
            _ => {}
        }
        let (mut text, mut position) = (Vec::new(), 0);
        for character in characters {
            match character {
                Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => {
                    text.push(UNDECODABLE);
                    errors.push_back(DecodeError {
                        offset: self.offset + position as u64,
                        byte: self.undecoded[position],
                    });
                }
            }
            position += 2 * character.map_or(1, char::len_utf16);
        }
        // Half a code unit was counted as two bytes above, so `position` can be past the end.
        self.undecoded.drain(..position.min(self.undecoded.len()));
        self.offset += position as u64;
        self.decoded = Cursor::new(text);
    }
}
