//! winnow, dispatching on the next byte, with an error type that carries nothing.

use winnow::Parser;
use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, repeat, separated, terminated};
use winnow::error::EmptyError;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_while};

use crate::value::Value;

type Parsed<T> = Result<T, EmptyError>;

pub fn parse(input: &str) -> Option<Value<'_>> {
    (space, value).parse(input.as_bytes()).ok().map(|((), value)| value)
}

fn value<'a>(input: &mut &'a [u8]) -> Parsed<Value<'a>> {
    let value = dispatch!(peek(any);
        b'"' => string.map(Value::String),
        b'-' | b'0'..=b'9' => number.take().map(|digits| Value::Number(text(digits))),
        b'{' => delimited((b'{', space), separated(0.., member, (b',', space)), b'}').map(Value::Object),
        b'[' => delimited((b'[', space), separated(0.., value, (b',', space)), b']').map(Value::Array),
        b't' => b"true".map(|_| Value::Bool(true)),
        b'f' => b"false".map(|_| Value::Bool(false)),
        b'n' => b"null".map(|_| Value::Null),
        _ => fail,
    );
    terminated(value, space).parse_next(input)
}

fn member<'a>(input: &mut &'a [u8]) -> Parsed<(&'a str, Value<'a>)> {
    (terminated(string, (space, b':', space)), value).parse_next(input)
}

fn string<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    let plain = || take_while(0.., |byte: u8| byte >= b' ' && byte != b'"' && byte != b'\\');
    let escape = alt((one_of(b"\"\\/bfnrt").void(), (b'u', take_while(4, AsChar::is_hex_digit)).void()));
    let body = (plain(), repeat::<_, _, (), _, _>(0.., (b'\\', escape, plain())));
    delimited(b'"', body.take().map(text), b'"').parse_next(input)
}

fn number(input: &mut &[u8]) -> Parsed<()> {
    let digits = || take_while(1.., b'0'..=b'9');
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digits());
    (opt(b'-'), alt((b'0'.void(), digits().void())), opt((b'.', digits())), opt(exponent))
        .void()
        .parse_next(input)
}

fn space(input: &mut &[u8]) -> Parsed<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).void().parse_next(input)
}

fn text(bytes: &[u8]) -> &str {
    // SAFETY: the input is a `str`, and every piece starts and ends beside an ASCII byte.
    unsafe { std::str::from_utf8_unchecked(bytes) }
}
