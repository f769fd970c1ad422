//! Implements `--encoding`, for files whose encoding no byte-order mark tells.
//!
//! `keller-driver` decodes only UTF-8 and UTF-16, since generated crates carry it and have no
//! dependency. This module adds the other encodings through `encoding_rs`, and reports errors in the
//! driver's form.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use keller_driver::decode::{DecodeError, Decoder, UNDECODABLE};
use keller_driver::input::{InputName, Inputs, file_name};
use keller_generator::source::Source;

use crate::outcome::Failure;

/// The encoding with this label in the WHATWG Encoding Standard, or a common spelling of one.
pub fn from_label(label: &str) -> Result<&'static Encoding, String> {
    let label = label.to_ascii_lowercase().replace("utf16", "utf-16");
    let spellings =
        [label.replace('_', "-"), label.replace(['-', '_'], ""), label.replace("16-", "16"), label];
    let found = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| {
        "no such encoding; try utf-8, utf-16le, utf-16be, latin1, windows-1251 or shift_jis".to_owned()
    })
}

/// Reads `reader`, which is in `encoding`, as UTF-8. A byte-order mark stays in the text. Any encoding
/// other than UTF-8 is decoded whole, before the first input is read.
pub fn decoder<'a>(
    mut reader: Box<dyn Read + 'a>,
    encoding: &'static Encoding,
) -> io::Result<Decoder<Box<dyn Read + 'a>>> {
    if encoding == UTF_8 {
        return Ok(Decoder::raw(reader));
    }
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    // The label `utf-16` means little-endian unless a mark says otherwise.
    let encoding = if encoding == UTF_16LE && bytes.starts_with(b"\xFE\xFF") { UTF_16BE } else { encoding };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut errors, mut position) = (Vec::new(), VecDeque::new(), 0);
    let mut buffer = vec![0; 1 << 16];
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&bytes[position..], &mut buffer, true);
        text.extend_from_slice(&buffer[..written]);
        position += read;
        match result {
            DecoderResult::InputEmpty => break,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                // The decoder has consumed the `length` malformed bytes, and `after` more bytes.
                let offset = position.saturating_sub(usize::from(length + after));
                errors.push_back(DecodeError { offset: offset as u64, byte: bytes[offset] });
                text.push(UNDECODABLE);
            }
        }
    }
    let mut decoder = Decoder::raw(Box::new(Cursor::new(text)) as Box<dyn Read>);
    (decoder.encoding, decoder.errors) = (encoding.name(), errors);
    Ok(decoder)
}

/// Decodes a grammar file. `fallback` applies only if the file is neither valid UTF-8 nor marked as
/// UTF-16, since `--encoding` is mostly meant for the inputs.
pub fn source(path: &Path, bytes: &[u8], fallback: Option<&'static Encoding>) -> Result<Source, Failure> {
    let name = file_name(path);
    let encoding = match (Source::decode(&name, bytes.to_vec()), fallback) {
        (Err(_), Some(encoding)) => encoding,
        (decoded, _) => return Ok(decoded?),
    };
    let mut inputs = Inputs::new(decoder(Box::new(bytes), encoding)?, false);
    let whole = inputs.read(u64::MAX)?.expect("a file is one input");
    let text = whole
        .text()
        .map_err(|rejection| Failure::new(InputName { file: &name, line: None }.explain(&rejection)))?;
    Ok(Source::decode(&name, text.into())?)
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
