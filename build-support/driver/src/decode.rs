//! Reads a file as UTF-8, whether it was saved as UTF-8 or as UTF-16 with a byte-order mark. A caller can
//! supply a [`Transcoder`] for a file that has no mark.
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
    /// The conversion to UTF-8, or `None` if the file's bytes are passed through.
    transcoder: Option<Box<dyn Transcoder>>,
    /// The transcoder's last output, and how much of it has been read.
    decoded: Cursor<Vec<u8>>,
}

/// Converts a file to UTF-8, chunk by chunk.
pub trait Transcoder {
    /// The name of the file's encoding.
    fn encoding(&self) -> &'static str;

    /// Returns the whole characters that `chunk` completes. An empty chunk is the end of the file, and may
    /// come more than once. Each sequence that encodes no character becomes [`UNDECODABLE`], and is added to
    /// `errors`.
    fn decode(&mut self, chunk: &[u8], errors: &mut VecDeque<DecodeError>) -> Vec<u8>;
}

struct Utf16Decoder {
    /// Reads a code unit in the file's byte order.
    code_unit: fn([u8; 2]) -> u16,
    /// The bytes of an unfinished character at the end of the last chunk.
    undecoded: Vec<u8>,
    /// The offset of `undecoded` in the file.
    offset: u64,
}

impl<R: Read> Decoder<R> {
    /// Detects the encoding from the byte-order mark. A file with no mark is taken to be UTF-8.
    pub fn detect(reader: R) -> io::Result<Self> {
        Self::detect_or(reader, None)
    }

    /// Detects the encoding from the byte-order mark, and uses `unmarked` only for a file with no mark. That
    /// is the order of "decode" in the WHATWG Encoding Standard: a mark is better evidence than a label.
    pub fn detect_or(mut reader: R, unmarked: Option<Box<dyn Transcoder>>) -> io::Result<Self> {
        const UTF8: &[u8] = b"\xEF\xBB\xBF";
        const UTF32: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
        // Read byte by byte, and only while the bytes could still become a mark: waiting for four bytes
        // would hold up a short line from a terminal. UTF-16LE's mark is a prefix of UTF-32LE's.
        let mut head = Vec::new();
        let could_become_mark = |head: &[u8]| {
            [UTF8, UTF32[0], UTF32[1], b"\xFE\xFF"]
                .iter()
                .any(|mark| mark.len() > head.len() && mark.starts_with(head))
        };
        while could_become_mark(&head) && reader.by_ref().take(1).read_to_end(&mut head)? > 0 {}
        // UTF-32LE's mark is also UTF-16LE's mark and a NUL, so a caller who expects UTF-16 gets that.
        let expects_utf16 =
            unmarked.as_ref().is_some_and(|unmarked| unmarked.encoding().starts_with("UTF-16"));
        let is_utf32 = UTF32.contains(&head.as_slice()) && !expects_utf16;
        let utf16 = |code_unit: fn([u8; 2]) -> u16| -> Option<Box<dyn Transcoder>> {
            Some(Box::new(Utf16Decoder { code_unit, undecoded: Vec::new(), offset: 0 }))
        };
        let transcoder = match head[..] {
            _ if is_utf32 || head == UTF8 => None,
            [0xFF, 0xFE, ..] => utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => utf16(u16::from_be_bytes),
            _ => unmarked,
        };
        Ok(Self { is_utf32, ..Self::new(head, reader, transcoder) })
    }

    /// Passes the file's bytes through unchanged.
    pub fn raw(reader: R) -> Self {
        Self::new(Vec::new(), reader, None)
    }

    /// `head` holds the bytes that were read in search of a mark, which go back in front of the file.
    fn new(head: Vec<u8>, rest: R, transcoder: Option<Box<dyn Transcoder>>) -> Self {
        Self {
            encoding: transcoder.as_ref().map_or("UTF-8", |transcoder| transcoder.encoding()),
            is_utf32: false,
            errors: VecDeque::new(),
            reader: BufReader::with_capacity(1 << 16, Cursor::new(head).chain(rest)),
            transcoder,
            decoded: Cursor::default(),
        }
    }

    /// Whether the next read may block. Callers flush their output then, so that a program that sends
    /// one line at a time gets each answer before it sends the next line.
    pub fn is_buffer_empty(&self) -> bool {
        match self.transcoder {
            Some(_) => self.decoded.position() == self.decoded.get_ref().len() as u64,
            None => self.reader.buffer().is_empty(),
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Some(transcoder) = &mut self.transcoder else { return self.reader.fill_buf() };
        let mut is_end = false;
        // An empty result would mean the end of the file, so read on until a character is complete.
        while !is_end && self.decoded.fill_buf()?.is_empty() {
            let chunk = self.reader.fill_buf()?;
            let length = chunk.len();
            is_end = length == 0;
            self.decoded = Cursor::new(transcoder.decode(chunk, &mut self.errors));
            self.reader.consume(length);
        }
        self.decoded.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        match self.transcoder {
            Some(_) => self.decoded.consume(amount),
            None => self.reader.consume(amount),
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.transcoder.is_none() {
            return self.reader.read(buffer);
        }
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl Transcoder for Utf16Decoder {
    fn encoding(&self) -> &'static str {
        "UTF-16"
    }

    fn decode(&mut self, chunk: &[u8], errors: &mut VecDeque<DecodeError>) -> Vec<u8> {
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
        text
    }
}
