//! Reads messages from a stream of bytes, and goes on after a malformed one.
//!
//! The reader of `lsp_server` is not used for this. It stops at the first malformed message, and it
//! allocates whatever length a header claims.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::Value;

use super::Failure;

/// The longest line of a header that is read in one piece.
const MAX_LINE: u64 = 1 << 20;
const LENGTH_HEADER: &str = "content-length:";

pub enum Incoming {
    Message(Message),
    /// Something that is no message, with its id if it has one.
    Malformed(Option<RequestId>, Failure),
    Closed,
}

pub fn read(input: &mut impl BufRead) -> Incoming {
    let Some(length) = read_header(input) else { return Incoming::Closed };
    // No message is this long, so waiting for its end would swallow all later messages.
    let Some(length) = length.map(u64::from) else {
        let failure = Failure::new(ErrorCode::ParseError, "the header has no valid `Content-Length`");
        return Incoming::Malformed(None, failure);
    };
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body).ok() != usize::try_from(length).ok() {
        return Incoming::Closed;
    }
    let value: Value = match serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body))) {
        Ok(value) => value,
        Err(error) => return Incoming::Malformed(None, Failure::new(ErrorCode::ParseError, error)),
    };
    let (id, has_id) = (serde_json::from_value(value["id"].clone()).ok(), value.get("id").is_some());
    match serde_json::from_value(value) {
        // A request whose id is neither a number nor a string would pass for a notification.
        Ok(message) if !(has_id && matches!(message, Message::Notification(_))) => Incoming::Message(message),
        _ => {
            let failure =
                Failure::new(ErrorCode::InvalidRequest, "this is no request, response or notification");
            Incoming::Malformed(id, failure)
        }
    }
}

/// Reads up to the empty line after a header, and returns the length that the header gives. The outer
/// `None` is the end of the input.
fn read_header(input: &mut impl BufRead) -> Option<Option<u32>> {
    let (mut length, mut is_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_LINE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && is_begun {
            return Some(length);
        }
        is_begun |= !line.trim().is_empty();
        // After a header with a wrong length, the unread rest of that message stands before the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        }
    }
}

/// Replaces each escaped surrogate that has no partner by U+FFFD, which is also one unit of UTF-16 long.
///
/// An editor that counts in UTF-16 can send half an emoji, which serde_json refuses. Dropping that edit
/// would leave the server with another text than the editor's.
fn without_lone_surrogates(json: &str) -> String {
    let unit_at = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(distance) =
        json.as_bytes().get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\'))
    {
        at += distance;
        at += match (unit_at(at), unit_at(at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => {
                mended.replace_range(at..at + 6, "\\uFFFD");
                6
            }
            _ => 2,
        };
    }
    mended
}
