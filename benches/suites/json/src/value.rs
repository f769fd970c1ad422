//! The tree that every contestant builds. Strings and numbers stay text, so that only parsing counts.

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
}

#[inline]
pub fn unquote(token: &str) -> &str {
    &token[1..token.len() - 1]
}
