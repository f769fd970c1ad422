//! Implements `--encoding`, for files whose encoding no byte-order mark tells.
//!
//! `keller-driver` decodes only UTF-8 and UTF-16, since generated crates carry it and have no
//! dependency. This module adds the other encodings through `encoding_rs`, and reports errors in the
//! driver's form.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use keller_driver::decode::{DecodeError, Decoder, Transcoder, UNDECODABLE};
use keller_driver::input::{InputName, Inputs, file_name};
use keller_generator::source::Source;

use crate::outcome::Failure;

/// The encoding with this label in the WHATWG Encoding Standard, a common spelling of one, or the name of a
/// Windows code page.
pub fn from_label(label: &str) -> Result<&'static Encoding, String> {
    let label = label.trim().to_ascii_lowercase().replace("utf16", "utf-16");
    let compact = label.replace(['-', '_', ' '], "");
    let other = other_name(&compact).unwrap_or_default();
    let spellings = [label.replace('_', "-"), compact, label.replace("16-", "16"), label, other];
    let found = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| {
        "no such encoding; try utf-8, utf-16le, utf-16be, latin1, windows-1251, cp932 or shift_jis".to_owned()
    })
}

/// The standard's label for a name that it lacks. `name` is in lower case, without punctuation.
fn other_name(name: &str) -> Option<String> {
    let label = match name {
        "utf8sig" | "utf8bom" => "utf-8",
        "ucs2" | "ucs2le" => "utf-16le",
        "ucs2be" => "utf-16be",
        "shiftjis" | "windows31j" | "mskanji" => "shift_jis",
        "eucjp" => "euc-jp",
        "iso2022jp" => "iso-2022-jp",
        "euckr" | "uhc" => "euc-kr",
        "euccn" => "gbk",
        "big5hkscs" => "big5",
        "koi8r" => "koi8-r",
        "koi8u" => "koi8-u",
        "latin7" => "iso-8859-13",
        "latin8" => "iso-8859-14",
        "latin9" => "iso-8859-15",
        "latin10" | "iso885916" => "iso-8859-16",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        _ => {
            let prefixes = ["codepage", "cp", "windows", "win", "ms", "ibm", ""];
            return code_page(prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)?.parse().ok())?);
        }
    };
    Some(label.to_owned())
}

/// The label of the encoding that Windows knows by this number.
fn code_page(number: u32) -> Option<String> {
    let label = match number {
        874 | 1250..=1258 => return Some(format!("windows-{number}")),
        28591..=28606 => return Some(format!("iso-8859-{}", number - 28590)),
        866 => "ibm866",
        932 => "shift_jis",
        936 | 20936 => "gbk",
        949 | 51949 => "euc-kr",
        950 => "big5",
        1200 => "utf-16le",
        1201 => "utf-16be",
        10000 => "macintosh",
        10007 => "x-mac-cyrillic",
        20127 => "us-ascii",
        20866 => "koi8-r",
        20932 | 51932 => "euc-jp",
        21866 => "koi8-u",
        38598 => "iso-8859-8-i",
        50220 | 50221 => "iso-2022-jp",
        54936 => "gb18030",
        65001 => "utf-8",
        _ => return None,
    };
    Some(label.to_owned())
}

/// Reads `reader` as UTF-8. It is in `encoding` unless a byte-order mark says otherwise. The mark stays in
/// the text.
pub fn decoder<R: Read>(reader: R, encoding: &'static Encoding) -> io::Result<Decoder<R>> {
    if encoding == UTF_8 {
        return Decoder::detect(reader);
    }
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Decoder::detect_or(reader, Some(Box::new(Labelled { encoding, decoder, window: Vec::new(), offset: 0 })))
}

/// Decodes a file in the encoding that `--encoding` names.
struct Labelled {
    encoding: &'static Encoding,
    /// `None` after the end of the file, when `encoding_rs` forbids any further call.
    decoder: Option<encoding_rs::Decoder>,
    /// The current chunk, after the last bytes of earlier chunks, in which a malformed sequence may begin.
    window: Vec<u8>,
    /// The offset of `window` in the file.
    offset: u64,
}

/// `encoding_rs` reports a malformed sequence at most six bytes after its start.
const LOOK_BACK: usize = 6;

impl Transcoder for Labelled {
    fn encoding(&self) -> &'static str {
        self.encoding.name()
    }

    fn decode(&mut self, chunk: &[u8], errors: &mut VecDeque<DecodeError>) -> Vec<u8> {
        let Some(mut decoder) = self.decoder.take() else { return Vec::new() };
        self.offset += self.window.drain(..self.window.len().saturating_sub(LOOK_BACK)).len() as u64;
        let (mut text, mut position, mut buffer) = (Vec::new(), self.window.len(), [0; 1 << 12]);
        self.window.extend_from_slice(chunk);
        loop {
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(
                &self.window[position..],
                &mut buffer,
                chunk.is_empty(),
            );
            text.extend_from_slice(&buffer[..written]);
            position += read;
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, after) => {
                    // The decoder has consumed the `length` malformed bytes, and `after` more bytes.
                    let start = position.saturating_sub(usize::from(length + after));
                    errors.push_back(DecodeError {
                        offset: self.offset + start as u64,
                        byte: self.window[start],
                    });
                    text.push(UNDECODABLE);
                }
            }
        }
        self.decoder = Some(decoder).filter(|_| !chunk.is_empty());
        text
    }
}

/// Decodes a grammar file. `fallback` applies only if the file has no byte-order mark and is not valid
/// UTF-8, since `--encoding` is mostly meant for the inputs.
pub fn source(path: &Path, bytes: &[u8], fallback: Option<&'static Encoding>) -> Result<Source, Failure> {
    let name = file_name(path);
    let encoding = match (Source::decode(&name, bytes.to_vec()), fallback) {
        (Err(_), Some(encoding)) if Encoding::for_bom(bytes).is_none() => encoding,
        (decoded, _) => return Ok(decoded?),
    };
    let mut inputs = Inputs::new(decoder(bytes, encoding)?, false);
    let whole = inputs.read(u64::MAX)?.expect("a file is one input");
    let text = whole
        .text()
        .map_err(|rejection| Failure::new(InputName { file: &name, line: None }.explain(&rejection)))?;
    Ok(Source::decode(&name, text.into())?)
}

/// Reads a file that a grammar includes, and applies `fallback` as [`source`] does. A file that cannot be
/// decoded is returned as it is, so that the generator reports it at the `include`.
pub fn read_included(path: &Path, fallback: Option<&'static Encoding>) -> io::Result<Vec<u8>> {
    let bytes = std::fs::read(path)?;
    let is_plain = fallback.is_none() || Source::decode("", bytes.clone()).is_ok();
    let decoded = (!is_plain).then(|| source(path, &bytes, fallback).ok()).flatten();
    Ok(decoded.map_or(bytes, |source| source.text.into_bytes()))
}

/// Encodes `text` with the encoding and the byte-order mark that [`source`] finds in `original`.
pub fn encode_like(original: &[u8], text: &str, fallback: Option<&'static Encoding>) -> Vec<u8> {
    let (encoding, mark_length) = match (Encoding::for_bom(original), fallback) {
        (Some(marked), _) => marked,
        (None, Some(encoding)) if Source::decode("", original.to_vec()).is_err() => (encoding, 0),
        (None, _) => (UTF_8, 0),
    };
    // `encoding_rs` has no UTF-16 encoder.
    let body: Vec<u8> = match encoding.name() {
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(text).0.into_owned(),
    };
    [&original[..mark_length], &body].concat()
}
