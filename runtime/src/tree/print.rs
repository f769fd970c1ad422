//! The three printed forms of a tree: `sexp`, indented and JSON.

use core::fmt::{self, Formatter, Write};

use super::{Event, Node};
use crate::error::{Input, Text, escape};

/// Deeper lines show their depth as a number, or a deep tree would print in quadratic space.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Sexp,
    Indented,
    Json,
}

pub(super) struct Printed<'t, I: Input + ?Sized>(pub Node<'t, I>, pub Format);

impl<I: Input + ?Sized> fmt::Display for Printed<'_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.1.write(self.0, f)
    }
}

impl Format {
    pub(super) fn write<I: Input + ?Sized>(self, top: Node<'_, I>, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Format::Sexp => sexp(top, f),
            Format::Indented => indented(top, f),
            Format::Json => json(top, f),
        }
    }
}

fn sexp<I: Input + ?Sized>(top: Node<'_, I>, f: &mut Formatter<'_>) -> fmt::Result {
    for event in top.walk() {
        let node = match event {
            Event::Enter(node) => node,
            Event::Leave(node) if node.is_token() => continue,
            Event::Leave(_) => {
                f.write_char(')')?;
                continue;
            }
        };
        if node != top {
            f.write_char(' ')?;
        }
        if !node.is_token() {
            f.write_char('(')?;
            f.write_str(node.name())?;
        } else if node.is_missing() {
            write!(f, "(MISSING {})", node.name())?;
        } else if node.is_error() {
            write!(f, "(ERROR {})", Quoted(bytes(node)))?;
        } else if bytes(node).is_empty() {
            f.write_str(node.name())?;
        } else {
            fmt::Display::fmt(&Quoted(bytes(node)), f)?;
        }
    }
    Ok(())
}

fn indented<I: Input + ?Sized>(top: Node<'_, I>, f: &mut Formatter<'_>) -> fmt::Result {
    let mut depth = 0;
    for event in top.walk() {
        let Event::Enter(node) = event else {
            depth -= 1;
            continue;
        };
        if depth > 0 {
            write!(f, "\n{:1$}", "", 2 * depth.min(MAX_INDENT))?;
        }
        if depth > MAX_INDENT {
            write!(f, "[{depth}] ")?;
        }
        depth += 1;
        if let Some(label) = node.label() {
            write!(f, "{label}: ")?;
        }
        let has_text = node.is_token() && !bytes(node).is_empty();
        let is_literal = node.name().starts_with('"');
        f.write_str(if node.is_missing() { "MISSING " } else { "" })?;
        match (has_text, is_literal) {
            (true, true) => write!(f, "{}", Quoted(bytes(node)))?,
            (true, false) => write!(f, "{} {}", node.name(), Quoted(bytes(node)))?,
            (false, _) => f.write_str(node.name())?,
        }
        if let Some(alternative) = node.alternative() {
            write!(f, " -> {alternative}")?;
        }
        write!(f, " {:?}", node.span())?;
    }
    Ok(())
}

fn json<I: Input + ?Sized>(top: Node<'_, I>, f: &mut Formatter<'_>) -> fmt::Result {
    let has_text = !matches!(top.tree().text().text(), Text::Absent);
    let mut first = true;
    for event in top.walk_with_skipped() {
        let node = match event {
            Event::Enter(node) => node,
            Event::Leave(node) => {
                first = false;
                f.write_str(if node.is_token() { "}" } else { "]}" })?;
                continue;
            }
        };
        f.write_str(if core::mem::replace(&mut first, true) { "{" } else { ",{" })?;
        let key = if node.is_token() { "token" } else { "rule" };
        write!(f, "\"{key}\":{}", Json(Text::Chars(node.name().as_bytes())))?;
        for (key, value) in [("alternative", node.alternative()), ("label", node.label())] {
            if let Some(value) = value {
                write!(f, ",\"{key}\":{}", Json(Text::Chars(value.as_bytes())))?;
            }
        }
        for (key, holds) in
            [("skipped", node.is_skipped()), ("error", node.is_error()), ("missing", node.is_missing())]
        {
            if holds {
                write!(f, ",\"{key}\":true")?;
            }
        }
        let span = node.span();
        write!(f, ",\"span\":[{},{}]", span.start, span.end)?;
        if has_text {
            let position = node.tree().position(span.start);
            write!(f, ",\"line\":{},\"column\":{}", position.line, position.column)?;
        }
        if !node.is_token() {
            f.write_str(",\"children\":[")?;
        } else if has_text {
            write!(f, ",\"text\":{}", Json(node.text().text()))?;
        }
    }
    Ok(())
}

fn bytes<I: Input + ?Sized>(node: Node<'_, I>) -> &[u8] {
    node.text().text().bytes()
}

/// Text between double quotes, with Rust's escapes.
struct Quoted<'a>(&'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        escape(f, self.0, true)?;
        f.write_char('"')
    }
}

/// A JSON string. In a grammar over bytes, each byte becomes the character with the same number, so that
/// no byte is lost.
struct Json<'a>(Text<'a>);

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let write = |c: char| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            '\n' => f.write_str("\\n"),
            '\r' => f.write_str("\\r"),
            '\t' => f.write_str("\\t"),
            _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => write!(f, "\\u{:04x}", c as u32),
            _ => f.write_char(c),
        };
        match self.0 {
            Text::Chars(bytes) => {
                bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).try_for_each(write)?
            }
            text => text.bytes().iter().map(|&byte| char::from(byte)).try_for_each(write)?,
        }
        f.write_char('"')
    }
}
