//! A JSON value that borrows its strings from the input.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// A JSON value.
#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Text<'a>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Text<'a>, Value<'a>)>),
}

/// A string as it stands between its quotes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Text<'a>(&'a str);

impl<'a> Value<'a> {
    /// The member of an object that is called `key`.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Value::Object(members) = self else { return None };
        members.iter().find(|(name, _)| name.decode() == key).map(|(_, value)| value)
    }

    fn move_children_to(&mut self, others: &mut Vec<Self>) {
        match self {
            Value::Array(items) => others.append(items),
            Value::Object(members) => others.extend(members.drain(..).map(|(_, value)| value)),
            _ => {}
        }
    }
}

/// The parser takes any depth, so dropping its result must too.
impl Drop for Value<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.move_children_to(&mut pending);
        while let Some(mut value) = pending.pop() {
            value.move_children_to(&mut pending);
        }
    }
}

impl<'a> Text<'a> {
    /// The text of a `STRING` token.
    pub(crate) fn quoted(token: &'a str) -> Self {
        Self(&token[1..token.len() - 1])
    }

    /// The string with its escapes resolved. A surrogate with no partner becomes U+FFFD.
    pub fn decode(self) -> Cow<'a, str> {
        if !self.0.contains('\\') {
            return Cow::Borrowed(self.0);
        }
        let mut units = Vec::new();
        let mut rest = self.0;
        while let Some((plain, escape)) = rest.split_once('\\') {
            units.extend(plain.encode_utf16());
            let (unit, length) = match escape.as_bytes()[0] {
                b'u' => (u16::from_str_radix(&escape[1..5], 16).expect("the token has four digits"), 5),
                b'b' => (0x08, 1),
                b'f' => (0x0C, 1),
                b'n' => (0x0A, 1),
                b'r' => (0x0D, 1),
                b't' => (0x09, 1),
                itself => (itself.into(), 1),
            };
            units.push(unit);
            rest = &escape[length..];
        }
        units.extend(rest.encode_utf16());
        Cow::Owned(String::from_utf16_lossy(&units))
    }
}
