//! `Serialize` and `Deserialize` for errors and their parts, under the feature `serde`.
//!
//! The layouts are public and stable, so they are spelled out here and not derived from the private
//! structs. No field is ever skipped, since formats such as bincode cannot tell that one is absent.

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::Range;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Error, ErrorKind, Expected, Found, Kind, Position};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Error")]
struct ErrorLayout<'a> {
    kind: ErrorKind,
    message: Cow<'a, str>,
    span: Range<usize>,
    position: Position,
    found: Option<Cow<'a, Found>>,
    expected: Cow<'a, [Expected]>,
    incomplete: bool,
    opener: Option<Range<usize>>,
    readings: Option<Cow<'a, [String; 2]>>,
}

/// An action's own error is left out. Its text is the message.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let layout = ErrorLayout {
            kind: self.kind(),
            message: self.message().into(),
            span: self.span(),
            position: self.position(),
            found: self.found().map(Cow::Borrowed),
            expected: self.expected().into(),
            incomplete: self.is_incomplete(),
            opener: self.opener(),
            readings: self.0.readings.as_ref().map(Cow::Borrowed),
        };
        layout.serialize(serializer)
    }
}

/// The result equals the error that was serialised, but it has no `source`.
impl<'de> Deserialize<'de> for Error {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let layout = ErrorLayout::deserialize(deserializer)?;
        if layout.opener.iter().chain([&layout.span]).any(|span| span.start > span.end) {
            return Err(serde::de::Error::custom("a span of an error ends before it starts"));
        }
        let mut error = Self::new(layout.kind, layout.span, layout.position, layout.message.into_owned());
        error.0.found = layout.found.map(Cow::into_owned);
        error.0.expected = layout.expected.into_owned();
        error.0.incomplete = layout.incomplete;
        error.0.opener = layout.opener;
        error.0.readings = layout.readings.map(Cow::into_owned);
        Ok(error)
    }
}

/// Some formats write a variant's index, so a new kind must go at the end.
#[derive(Serialize, Deserialize)]
#[serde(remote = "ErrorKind", rename = "ErrorKind", rename_all = "snake_case")]
enum ErrorKindLayout {
    UnexpectedToken,
    UnexpectedEnd,
    InvalidToken,
    Unclosed,
    Indentation,
    Encoding,
    Ambiguous,
    Action,
    Limit,
    Unsupported,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Position", rename = "Position")]
struct PositionLayout {
    line: usize,
    column: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Found", rename = "Found")]
struct FoundLayout {
    kind: Kind,
    text: String,
    display: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Expected", rename = "Expected")]
struct ExpectedLayout {
    kind: Kind,
    name: String,
    display: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind", rename = "Kind")]
struct KindLayout(u32);

/// Implements both traits for each type, through the layout that names it as `remote`.
macro_rules! through_layouts {
    ($($public:ty => $layout:ty,)*) => {$(
        impl Serialize for $public {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$layout>::serialize(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $public {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$layout>::deserialize(deserializer)
            }
        }
    )*};
}

through_layouts! {
    ErrorKind => ErrorKindLayout,
    Position => PositionLayout,
    Found => FoundLayout,
    Expected => ExpectedLayout,
    Kind => KindLayout,
}
