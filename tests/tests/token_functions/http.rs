//! HTTP requests, each with a body of as many bytes as its `Content-Length` says.

use std::ops::Range;

use crate::shown;

in_both_shapes! {
    #![bytes]
    #![scan_state(usize)]
    #![generate(recognize, parse, parse_repaired)]

    token REQUEST_LINE = r"[A-Z]+ [!-~]+ HTTP/1\.1\r\n";
    token HEADER = r"[A-Za-z-]+:[ -~]*\r\n";
    #[scan_with(super::note_length)]
    token CONTENT_LENGTH = "content-length:"i r"[ -~]*\r\n";

    // The kind decides whether the lexer goes on in the mode `Body`.
    #[scan_with(|_, matched, length| Ok((matched.end, if *length > 0 { BEFORE_BODY } else { BLANK })))]
    #[kinds(BLANK, BEFORE_BODY)]
    token BLANK = "\r\n";
    #[push(Body)]
    token BEFORE_BODY;

    mode Body {
        #[scan_with(super::take_body)]
        #[pop]
        token BODY = r"(?s).";
    }

    pub Requests: Vec<&'input [u8]> = Request+;
    Request: &'input [u8] = REQUEST_LINE (HEADER | CONTENT_LENGTH)* body:Content => { body };
    Content: &'input [u8] = BLANK => { b"" } | BEFORE_BODY body:BODY => { body };
}

fn note_length(text: &[u8], at: Range<usize>, length: &mut usize) -> Result<usize, &'static str> {
    let value = str::from_utf8(&text[at.start + "content-length:".len()..at.end]).unwrap();
    *length = value.trim().parse().map_err(|_| "the length is no number")?;
    Ok(at.end)
}

fn take_body(text: &[u8], at: Range<usize>, length: &mut usize) -> Result<usize, &'static str> {
    let end = at.start.checked_add(std::mem::take(length)).filter(|&end| end <= text.len());
    end.ok_or("the body is shorter than its length")
}

fn post(length: &str, body: &[u8]) -> Vec<u8> {
    [format!("POST /a HTTP/1.1\r\nContent-Length: {length}\r\nHost: b\r\n\r\n").as_bytes(), body].concat()
}

const GET: &[u8] = b"GET / HTTP/1.1\r\n\r\n";

#[test]
fn a_body_has_exactly_its_length_whatever_it_holds() {
    let text = [&post("3", b"\xFF\r\n"), GET, &post("0", b""), &post("18", GET)].concat();
    assert_eq!(both!(http => http::parse(&text)), Ok(vec![&b"\xFF\r\n"[..], b"", b"", GET]));
}

#[test]
fn a_wrong_length_is_an_error_at_its_place() {
    for (text, place, reason) in [
        (post("4", b"abc"), "5:1: ", "the body is shorter than its length"),
        (post("18446744073709551615", b"abc"), "5:1: ", "the body is shorter than its length"),
        (post("2", b"ab?"), "5:3: ", "found `?`"),
        (post("-1", b""), "2:1: ", "the length is no number"),
        (post("1", b""), "4:1: ", "is never closed"),
    ] {
        let error = both!(http => http::recognize(&text)).unwrap_err().to_string();
        assert!(error.starts_with(place) && error.ends_with(reason), "{error}");
    }
}

#[test]
fn the_length_outlasts_a_repair_between_its_header_and_the_body() {
    let broken = b"PUT / HTTP/1.1\r\ncontent-length:4\r\n\0Host: b\r\n\r\n\r\n\r\n";
    let text = [&post("1", b"a"), &broken[..], GET, &post("2", b"bc")].concat();
    let (bodies, errors) = both!(http => http::parse_repaired(&text));
    assert_eq!(bodies, Some(vec![&b"a"[..], b"\r\n\r\n", b"", b"bc"]));
    assert_eq!(errors.len(), 1, "{:?}", shown(&errors));
}
