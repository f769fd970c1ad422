//! Lexical and syntax errors in a grammar, and their messages.

use super::attribute::{ITEM_ATTRIBUTES, SETTINGS, name_of};
use super::foreign::ForeignSyntax;
use crate::base::diagnostic::{Diagnostic, abridged, closest, one_of};
use crate::base::limits::Exceeded;
use crate::base::source::Span;

/// A lexical or syntax error. Its span is kept beside it.
pub enum Problem {
    /// A character that starts no lexeme.
    Stray(char),
    /// A typographic opening quote, and the text up to its closing quote if the line has one.
    TypographicQuote(char, Option<String>),
    LoneCarriageReturn,
    UnclosedComment,
    UnclosedString,
    /// An opening bracket with no match.
    Unclosed(String),
    /// A closing bracket with no match.
    Unopened(String),
    UnknownEscape(char),
    MalformedEscape(char),
    /// A `\x` escape beyond ASCII, outside a byte string.
    HighByte(u8),
    /// A string suffix other than `i`.
    Suffix(String),
    CString,
    /// A number that is not decimal, or is out of range.
    Number,
    /// `{min,max}` with `min` above `max`.
    Count {
        min: u32,
        max: u32,
    },
    Expected {
        what: &'static str,
        found: Option<String>,
    },
    MissingSemicolon,
    /// The word as written, and the keyword that it resembles.
    MisspeltKeyword(String, &'static str),
    PublicToken,
    /// A rule that is not context-free. It `shrinks` if an alternative is shorter than the left side.
    SeveralOnTheLeft {
        shrinks: bool,
    },
    UnknownAttribute {
        name: String,
        inner: bool,
    },
    /// An attribute that lacks its arguments, or has arguments and takes none.
    AttributeForm {
        example: &'static str,
        inner: bool,
    },
    /// An attribute after an alternative's first symbol.
    LateAttribute,
    LazyWithoutRepetition,
    /// An attribute's argument that is not among the `known` names.
    UnknownWord {
        what: &'static str,
        word: String,
        known: Vec<&'static str>,
    },
    /// A predicate of `cfg`, such as `test`, that is not about features.
    UnknownCondition(String),
    RepeatedLine(String),
    MissingLine(&'static str),
    /// A third token in a `brackets` line, with no comma after the first two.
    BracketsWithoutComma,
    /// `bottom` or `accept` in a finite automaton.
    NoStack,
    /// Embedded Rust that does not parse.
    Rust {
        what: &'static str,
        message: String,
    },
    Foreign(ForeignSyntax),
    Exceeded(Exceeded),
    /// The nesting limit is set above the highest value allowed.
    NestingCeiling,
    TooMany,
}

impl Problem {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: String| Diagnostic::error(message).label(span, "");
        let labelled = |message: String, label: &str| Diagnostic::error(message).label(span, label);
        let attribute = |example, inner| format!("`#{}[{example}]`", if inner { "!" } else { "" });
        match self {
            Problem::Stray(c) => stray(c, span),
            Problem::TypographicQuote(quote, text) => labelled(
                format!("found a typographic quote, `{quote}` (U+{:04X}), in place of `\"`", quote as u32),
                &text.map_or("write `\"`".into(), |text| format!("write `\"{}\"`", abridged(&text))),
            ),
            Problem::LoneCarriageReturn => error("this comment ends with a carriage return and no line feed".into())
                .help("save the file with LF or CRLF line endings"),
            Problem::UnclosedComment => labelled("this comment is never closed".into(), "no `*/` matches this"),
            Problem::UnclosedString => labelled("this string is never closed".into(), "it starts here"),
            Problem::Unclosed(bracket) => error(format!("this `{bracket}` is never closed")),
            Problem::Unopened(bracket) => error(format!("this `{bracket}` closes nothing")),
            Problem::UnknownEscape(c) => error(format!("`\\{c}` is no escape in a literal"))
                .help("for a pattern, write `r\"..\"`; for a backslash, write `\\\\`"),
            Problem::MalformedEscape(c) => error(format!("this `\\{c}` escape is malformed"))
                .help(if c == 'x' { "write two hex digits, as in `\\x1B`" } else { "write a character's number in braces, as in `\\u{E9}`" }),
            Problem::HighByte(byte) => error(format!("`\\x{byte:02X}` is beyond ASCII")).help(format!(
                "for the character, write `\\u{{{byte:X}}}`; for the byte, write `b\"\\x{byte:02X}\"` under `#![bytes]`"
            )),
            Problem::Suffix(suffix) => error(format!("a literal cannot have the suffix `{}`", abridged(&suffix)))
                .note("the only suffix is `i`, for any letter case")
                .help("if this is the next symbol, put a space before it"),
            Problem::CString => labelled("a C string cannot be a token".into(), "remove this, or put a space after it"),
            Problem::Number => error("this is not a decimal number in the allowed range".into()),
            Problem::Count { min, max } => {
                labelled(format!("no count is at least {min} and at most {max}"), &format!("write `{{{max},{min}}}`"))
            }
            Problem::Expected { what, found: Some(found) } => error(format!("expected {what}, found `{}`", abridged(&found))),
            Problem::Expected { what, found: None } => error(format!("expected {what}, found the end of the grammar")),
            Problem::MissingSemicolon => labelled("a `;` is missing".into(), "add `;` here"),
            Problem::MisspeltKeyword(word, keyword) => {
                labelled(format!("`{word}` is not a keyword"), &format!("did you mean `{keyword}`?"))
            }
            Problem::PublicToken => labelled("only a rule can be `pub`".into(), "remove this"),
            Problem::SeveralOnTheLeft { shrinks } => {
                let class = if shrinks { "type 0 (unrestricted)" } else { "type 1 (context-sensitive)" };
                labelled(format!("this rule belongs to a {class} grammar"), "several symbols stand on its left")
                    .note("Keller takes context-free grammars (types 2 and 3), with one name on the left of each rule")
            }
            Problem::UnknownAttribute { name, inner } => {
                let (own, other) = if inner { (SETTINGS, ITEM_ATTRIBUTES) } else { (ITEM_ATTRIBUTES, SETTINGS) };
                match other.iter().find(|example| name_of(example) == name) {
                    Some(example) => {
                        let scope = if inner { "one item, not to the whole grammar" } else { "the whole grammar" };
                        error(format!("`{name}` applies to {scope}")).help(format!("write {}", attribute(example, !inner)))
                    }
                    None => unknown("attribute", &name, own.iter().map(|example| name_of(example)).collect(), span),
                }
            }
            Problem::AttributeForm { example, inner } => {
                let need = if example.contains('(') { "needs an argument in brackets" } else { "takes no argument" };
                error(format!("`{}` {need}", name_of(example))).help(format!("write it like {}", attribute(&example, inner)))
            }
            Problem::LateAttribute => error("an attribute stands at the start of its alternative".into()),
            Problem::LazyWithoutRepetition => labelled("no repetition follows this `#[lazy]`".into(), "")
                .note("it applies to the next `?`, `*`, `+`, `{m,n}`, `**` or `++` of its own sequence, outside any group"),
            Problem::UnknownWord { what, word, known } => unknown(what, &word, known, span),
            Problem::UnknownCondition(name) => error(format!("a grammar's `cfg` cannot test `{}`", abridged(&name)))
                .help("use `feature = \"name\"`, with `all`, `any` and `not`")
                .note("a build script can turn on a feature of its own, with `Builder::features`"),
            Problem::RepeatedLine(word) => error(format!("this block already has a `{word}` line")),
            Problem::MissingLine(line) => {
                error("this block is incomplete".into()).help(format!("add a line such as `{line}`"))
            }
            Problem::BracketsWithoutComma => labelled("pairs of brackets need a comma between them".into(), "put a `,` before this")
                .help("write each opener and then its closer: `brackets \"(\" \")\", \"[\" \"]\";`"),
            Problem::NoStack => {
                error("a finite automaton has no stack".into()).help("for one with a stack, write `pushdown { .. }`")
            }
            Problem::Rust { what, message } => labelled(format!("this {what} is not valid Rust"), &message),
            Problem::Foreign(syntax) => syntax.into_diagnostic(span),
            Problem::Exceeded(exceeded) => error(exceeded.to_string()),
            Problem::NestingCeiling => error(format!("the nesting limit cannot be raised above {}", super::MAX_NESTING))
                .help("move the inner parts into rules, fragments or functions of their own"),
            Problem::TooMany => error("there are too many errors to read on from here".into()),
        }
    }
}

/// The error for a `word` that is not among the `known` names, with a suggestion.
fn unknown(what: &str, word: &str, known: Vec<&str>, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no {what} called `{}`", abridged(word)));
    match closest(word, known.iter().copied()) {
        Some(meant) => error.label(span, format!("did you mean `{meant}`?")),
        None => error.label(span, "").help(format!("write {}", one_of(&known))),
    }
}

/// The error for a stray character. A character that is invisible, or looks like another, is named.
fn stray(c: char, span: Span) -> Diagnostic {
    let (name, remedy) = match c {
        '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a no-break space".into(), "write an ordinary space"),
        '\u{FEFF}' => ("a byte-order mark".into(), "remove it"),
        '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{AD}' => ("an invisible character".into(), "remove it"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash".into(), "write `-`"),
        '→' | '←' | '⟶' => ("an arrow".into(), "write `=` after a rule's name, and `->` elsewhere"),
        '…' => ("an ellipsis".into(), "write `..`"),
        '\0' => ("a NUL character".into(), "is this file UTF-16 without a byte-order mark?"),
        _ if c.is_whitespace() => ("a typographic space".into(), "write an ordinary space"),
        _ if c.is_control() => ("a control character".into(), "remove it"),
        _ => (format!("`{c}`"), "to match it, put it in double quotes"),
    };
    Diagnostic::error(format!("found {name} (U+{:04X}) outside a literal", c as u32)).label(span, remedy)
}
