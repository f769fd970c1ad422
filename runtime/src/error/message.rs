//! The wording of errors. Every syntax error reads `expected .., found ..`, then perhaps a reason,
//! unless an example of the grammar's `messages` block applies.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::input::{Locator, Position, escape};
use super::{Error, ErrorKind, Expected, Found, Surroundings};
use crate::engines::{Limit, Rejection};
use crate::gap::WantedGaps;
use crate::id::Terminal;
use crate::metadata::{Kind, Names};
use crate::tokens::{LexicalError, Token};

/// The most choices that a message lists.
const MAX_CHOICES: usize = 64;
/// The most bytes of a token that a message quotes.
const MAX_QUOTED: usize = 40;
/// The most bytes of a token that an error keeps.
const MAX_KEPT: usize = 256;
/// The most bytes of a reading that a message shows.
const MAX_READING: usize = 200;

/// Builds the error for a rejection. A lexical error, if there is one, decides the kind and the wording.
pub(super) fn syntax(names: &Names, text: &mut Locator, rejection: Rejection, around: Surroundings) -> Error {
    let Rejection { found: token, expected, wanted_gaps, fault, states } = rejection;
    let mut found = found(names, text, token);
    let display = |terminal: Terminal| names.displays.get(terminal.index());
    let at_end = token.terminal == Terminal::END || text.ends_at(token.start);
    // Nobody wrote an implied token, so the message names what the token stands for.
    if fault == Some(LexicalError::Implied) {
        found.display = match at_end {
            true => display(Terminal::END).into(),
            false => format!("a line break, which counts as {}", found.display),
        };
    }
    let mut plain = format!("expected {}, found {found}", choices(names, &expected, around.previous));
    plain.extend(wanted_gaps.into_iter().flat_map(WantedGaps::reason));
    let whole = token.start..token.end;
    let incomplete = match fault {
        Some(LexicalError::Unfinished(_) | LexicalError::Unclosed { .. }) => true,
        _ => at_end && !expected.is_empty(),
    };
    let unclosed = |text: &Locator, terminal, opener: Range<usize>, end: &str| {
        let message = never_closed(display(terminal), text.slice(opener.clone()), end);
        (ErrorKind::Unclosed, opener, message)
    };
    let first_byte = token.start..token.start + 1;
    let is_quoted = matches!(text.slice(first_byte.clone()), b"\"" | b"'" | b"`");
    let is_literal = |terminal| display(terminal).starts_with('`');

    // A whole token that could still have grown is worded like any other.
    let fault = fault
        .filter(|fault| !matches!(fault, LexicalError::Unfinished(_)) || token.terminal == Terminal::INVALID);

    let has_lexical_reason = match fault {
        None | Some(LexicalError::NoToken | LexicalError::Implied) => false,
        Some(LexicalError::Unfinished(terminal) | LexicalError::Malformed { terminal, .. }) => {
            !is_literal(terminal)
        }
        Some(_) => true,
    };

    let mut opener = None;
    let (kind, span, message) = match fault {
        Some(LexicalError::Unclosed { terminal, opener }) => unclosed(text, terminal, opener, "input"),
        Some(LexicalError::Unfinished(terminal)) if is_quoted => {
            unclosed(text, terminal, first_byte, "input")
        }
        Some(LexicalError::Unfinished(terminal)) if !is_literal(terminal) => {
            (ErrorKind::UnexpectedEnd, whole, format!("{plain}: the input ends inside {}", display(terminal)))
        }
        Some(LexicalError::Unfinished(_)) => (ErrorKind::UnexpectedEnd, whole, plain),
        Some(LexicalError::Malformed { terminal, at }) if !is_literal(terminal) => {
            let culprit = first_character(text.slice(at..at + 4));
            if is_quoted && matches!(culprit, b"\n" | b"\r") {
                unclosed(text, terminal, first_byte, "line")
            } else {
                let span = token.start..at + culprit.len();
                let (choices, so_far) =
                    (choices(names, &expected, around.previous), quote(text.slice(span.clone())));
                let reason = format!(
                    "{} cannot go on with the {} {}",
                    display(terminal),
                    quote(culprit),
                    at_position(text, at)
                );
                (ErrorKind::InvalidToken, span, format!("expected {choices}, found {so_far}: {reason}"))
            }
        }
        Some(LexicalError::NoToken | LexicalError::Malformed { .. }) => {
            (ErrorKind::InvalidToken, whole, plain)
        }
        Some(LexicalError::Dedent) => {
            let message = "expected the indentation of an enclosing block, found a dedent to no open level";
            (ErrorKind::Indentation, whole, message.into())
        }
        Some(LexicalError::MixedIndentation) => {
            let message =
                "expected indentation like that of the lines before, found another mix of tabs and spaces";
            (ErrorKind::Indentation, whole, message.into())
        }
        Some(LexicalError::External(reason)) => {
            (ErrorKind::InvalidToken, whole, format!("{plain}: {}", one_line(&reason)))
        }
        Some(LexicalError::TooManySteps(steps)) => {
            let message = format!(
                "the search for a recursive token would pass the limit of {steps} steps for each byte of \
                 the input; raise it with `#![limit(token_steps = N)]`"
            );
            (ErrorKind::Limit, token.start..token.start, message)
        }
        None | Some(LexicalError::Implied) => {
            let kind = match token.terminal {
                Terminal::INVALID => ErrorKind::InvalidToken,
                _ if at_end => ErrorKind::UnexpectedEnd,
                _ => ErrorKind::UnexpectedToken,
            };
            match around.unclosed.filter(|bracket| {
                wanted_gaps.is_none() && text.starts_by(bracket.start) && bracket.start != bracket.end
            }) {
                Some(bracket) => {
                    opener = Some(bracket.start..bracket.end);
                    // The opener lies behind the locator, which must stay where it is for the next error.
                    let location = at_position(&mut text.clone(), bracket.start);
                    (
                        kind,
                        whole,
                        format!("{plain}: the {} {location} is never closed", display(bracket.terminal)),
                    )
                }
                None => (kind, whole, plain),
            }
        }
    };

    let mut error = Error::new(kind, span.clone(), text.position(span.start), message);
    let describe = |terminal: &Terminal| Expected {
        kind: Kind::token(terminal.0),
        name: names.tokens.get(terminal.index()).into(),
        display: display(*terminal).into(),
    };
    error.0.expected = expected.iter().map(describe).collect();
    (error.0.found, error.0.incomplete, error.0.opener) = (Some(found), incomplete, opener);
    error.0.has_lexical_reason = has_lexical_reason;
    if let Some(message) = names.examples.message(&error, &states) {
        error.0.message = message.into();
    }
    error
}

/// The message for the token `what`, which starts with `opener` and is still open at the end of `end`.
fn never_closed(what: &str, opener: &[u8], end: &str) -> String {
    let quoted = if opener.is_empty() { "opener".into() } else { quote(opener) };
    // A token that only enters a mode is its own opener.
    let part = if what == quoted { "partner" } else { "end" };
    format!("expected the {part} of {what}, found end of {end}: this {quoted} is never closed")
}

/// Describes the token that was found: by its text, or by its name if the text would show nothing.
fn found(names: &Names, text: &Locator, token: Token) -> Found {
    let bytes = text.slice(token.start..token.end);
    let name = names.displays.get(token.terminal.index());
    let has_name = token.terminal != Terminal::INVALID && !name.contains(['`', '"']);
    let is_blank = bytes.iter().all(u8::is_ascii_whitespace);
    let display = if bytes.is_empty() || is_blank && has_name { name.into() } else { quote(bytes) };
    let text = String::from_utf8_lossy(prefix(bytes, MAX_KEPT)).into_owned();
    Found { kind: Kind::token(token.terminal.0), text, display }
}

/// Lists the expected terminals, as in ``a value or `]` ``. A *phrase*, which is the display name of a
/// rule, replaces all the terminals in that rule's FIRST set.
fn choices(names: &Names, expected: &[Terminal], previous: Option<Terminal>) -> String {
    let mut choices = Vec::new();
    let mut covered = alloc::vec![false; expected.len()];
    let index_of = |&terminal: &u16| expected.binary_search(&Terminal(terminal)).ok();
    for phrase in phrases(names, expected, previous) {
        let mut covers_more = false;
        for index in names.phrase_first_sets.get(phrase).iter().filter_map(index_of) {
            covers_more |= !core::mem::replace(&mut covered[index], true);
        }
        if covers_more {
            choices.push(names.phrases.get(phrase));
        }
    }
    let tokens =
        expected.iter().zip(covered).filter(|&(&terminal, covered)| !covered && terminal != Terminal::END);
    let end = expected.first().filter(|&&terminal| terminal == Terminal::END);
    for terminal in tokens.map(|(terminal, _)| terminal).chain(end) {
        let display = names.displays.get(terminal.index());
        if !choices[..choices.len().min(MAX_CHOICES)].contains(&display) {
            choices.push(display);
        }
    }
    match choices.as_slice() {
        [] => "nothing, since no input is valid from here".into(),
        [only] => (*only).into(),
        [first @ .., last] if choices.len() <= MAX_CHOICES => format!("{} or {last}", first.join(", ")),
        _ => {
            let (shown, rest) = choices.split_at(MAX_CHOICES - 2);
            format!("{} or one of {} more", shown.join(", "), rest.len())
        }
    }
}

/// The phrases that can follow `previous`, and whose FIRST sets hold only expected terminals.
///
/// Of two phrases with the same FIRST set, the outer phrase is used. It is recognised by its
/// predecessors, which are a subset of the inner phrase's. If neither is outer, both are dropped.
fn phrases(names: &Names, expected: &[Terminal], previous: Option<Terminal>) -> Vec<usize> {
    let (starts, predecessors) = (&names.phrase_first_sets, &names.phrase_predecessors);
    let fits = |&phrase: &usize| {
        previous.is_none_or(|previous| predecessors.get(phrase).binary_search(&previous.0).is_ok())
            && starts.get(phrase).iter().all(|&terminal| expected.binary_search(&Terminal(terminal)).is_ok())
    };
    let fitting: Vec<usize> = (0..names.phrases.ends.len()).filter(fits).collect();
    let yields_to = |a: usize, b: usize| {
        starts.get(a) == starts.get(b)
            && names.phrases.get(a) != names.phrases.get(b)
            && !predecessors.get(a).iter().all(|terminal| predecessors.get(b).binary_search(terminal).is_ok())
    };
    fitting.iter().copied().filter(|&a| !fitting.iter().any(|&b| yields_to(a, b))).collect()
}

/// `at LINE:COLUMN`, or `at OFFSET` for an input with no text.
fn at_position(text: &mut Locator, offset: usize) -> String {
    match text.position(offset) {
        Position::UNKNOWN => format!("at {offset}"),
        position => format!("at {position}"),
    }
}

/// The start of `bytes`, escaped and between backticks.
fn quote(bytes: &[u8]) -> String {
    format!("`{}`", shortened(bytes, MAX_QUOTED))
}

fn shortened(bytes: &[u8], length: usize) -> String {
    let mut text = String::new();
    let shown = prefix(bytes, length);
    let _ = escape(&mut text, shown, false);
    text + if shown.len() < bytes.len() { "..." } else { "" }
}

/// At most `length` bytes, cut between characters.
fn prefix(bytes: &[u8], length: usize) -> &[u8] {
    let is_boundary = |&end: &usize| bytes.get(end).is_none_or(|byte| byte & 0xC0 != 0x80);
    let end = (length.saturating_sub(3)..=length).rev().find(is_boundary).unwrap_or(length);
    &bytes[..end.min(bytes.len())]
}

fn first_character(bytes: &[u8]) -> &[u8] {
    let first = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    &bytes[..first.map_or(1, char::len_utf8).min(bytes.len())]
}

/// `text` with its line breaks and other invisible characters escaped.
pub(super) fn one_line(text: &str) -> String {
    shortened(text.as_bytes(), text.len())
}

pub(super) fn ambiguous(readings: &[String; 2]) -> String {
    let [first, second] = readings.each_ref().map(|reading| shortened(reading.as_bytes(), MAX_READING));
    format!("ambiguous input: this can be read as {first} or as {second}")
}

pub(super) fn limit(limit: Limit, value: usize) -> String {
    let (what, unit, name) = match limit {
        Limit::ChartMemory => ("the CYK chart", "bytes", "chart_memory"),
        Limit::ForestMemory => ("the parser's stack and forest", "bytes", "forest_memory"),
        Limit::ParseDepth => ("the depth of the parser's stack", "symbols", "parse_depth"),
        Limit::TreeInput => {
            return format!(
                "the input passes a tree's limit of {value} bytes; split it, or use `recognize` or `parse`"
            );
        }
    };
    format!("{what} would pass the limit of {value} {unit}; raise it with `#![limit({name} = N)]`")
}
