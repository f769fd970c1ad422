//! Files as people save them: UTF-8, or UTF-16 with a byte-order mark, read as UTF-8.
//!
//! The mark stays in the text, for the parser to pass over. What cannot be decoded becomes the byte
//! [`BROKEN`], so that it is found, with its line and column, when the text is checked to be UTF-8.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

/// Stands for bytes that are no character. No UTF-8 text holds it.
pub const BROKEN: u8 = 0xFF;

/// Where each [`BROKEN`] comes from: the offset in the file, and the byte there.
pub type Breaks = VecDeque<(u64, u8)>;

/// Reads a file as UTF-8.
pub struct Decoder<R> {
    /// The name of the file's encoding.
    pub encoding: &'static str,
    /// Whether the file is marked as UTF-32, which is not decoded.
    pub is_utf32: bool,
    /// The origins of the [`BROKEN`] bytes that have been made and not yet reported.
    pub breaks: Breaks,
    reader: BufReader<Chain<Cursor<Vec<u8>>, R>>,
    utf16: Option<Utf16>,
}

struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    /// Bytes of an unfinished character, and their offset.
    undecoded: Vec<u8>,
    offset: u64,
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> Decoder<R> {
    /// Takes the encoding from the byte-order mark.
    pub fn detect(mut reader: R) -> io::Result<Self> {
        const UTF32: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
        // No more is read than could be a mark, so that a short line from a terminal is not held up.
        let mut head = Vec::new();
        let is_unsure = |head: &[u8]| {
            [UTF32[0], UTF32[1], b"\xFE\xFF"]
                .iter()
                .any(|mark| mark.len() > head.len() && mark.starts_with(head))
        };
        while is_unsure(&head) && reader.by_ref().take(1).read_to_end(&mut head)? > 0 {}
        let is_utf32 = UTF32.contains(&head.as_slice());
        let unit: Option<fn([u8; 2]) -> u16> = match head[..] {
            [0xFF, 0xFE, ..] if !is_utf32 => Some(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
            _ => None,
        };
        Ok(Self {
            encoding: if unit.is_some() { "UTF-16" } else { "UTF-8" },
            is_utf32,
            breaks: Breaks::new(),
            reader: buffered(head, reader),
            utf16: unit.map(|unit| Utf16 {
                unit,
                undecoded: Vec::new(),
                offset: 0,
                decoded: Cursor::default(),
            }),
        })
    }

    /// Leaves the bytes as they are.
    pub fn raw(reader: R) -> Self {
        let reader = buffered(Vec::new(), reader);
        Self { encoding: "UTF-8", is_utf32: false, breaks: Breaks::new(), reader, utf16: None }
    }

    /// Whether reading on may have to wait for the file.
    pub fn is_drained(&self) -> bool {
        match &self.utf16 {
            Some(utf16) => utf16.decoded.position() == utf16.decoded.get_ref().len() as u64,
            None => self.reader.buffer().is_empty(),
        }
    }
}

fn buffered<R: Read>(head: Vec<u8>, rest: R) -> BufReader<Chain<Cursor<Vec<u8>>, R>> {
    BufReader::with_capacity(1 << 16, Cursor::new(head).chain(rest))
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Some(utf16) = &mut self.utf16 else { return self.reader.fill_buf() };
        let mut is_end = false;
        while !is_end && utf16.decoded.fill_buf()?.is_empty() {
            let chunk = self.reader.fill_buf()?;
            let length = chunk.len();
            is_end = length == 0;
            utf16.decode(chunk, &mut self.breaks);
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

impl Utf16 {
    /// Decodes the whole characters that `chunk` completes. An empty chunk is the end of the file.
    fn decode(&mut self, chunk: &[u8], breaks: &mut Breaks) {
        self.undecoded.extend_from_slice(chunk);
        let units = self.undecoded.chunks_exact(2).map(|pair| (self.unit)([pair[0], pair[1]]));
        let mut characters: Vec<_> = char::decode_utf16(units).map(Result::ok).collect();
        match chunk {
            [] if self.undecoded.len() % 2 == 1 => characters.push(None),
            // A surrogate at the end may yet get its partner.
            [_, ..] if characters.last() == Some(&None) => drop(characters.pop()),
            _ => {}
        }
        let (mut text, mut at) = (Vec::new(), 0);
        for character in characters {
            match character {
                Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => {
                    text.push(BROKEN);
                    breaks.push_back((self.offset + at as u64, self.undecoded[at]));
                }
            }
            at += 2 * character.map_or(1, char::len_utf16);
        }
        self.undecoded.drain(..at.min(self.undecoded.len()));
        self.offset += at as u64;
        self.decoded = Cursor::new(text);
    }
}
