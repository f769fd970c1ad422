//! Writes resolved ABNF rules as the text of a `.keller` file, with the original's order and comments.

use std::ops::RangeInclusive;

use super::ast::{Count, Element, Line};
use super::rules::{Rule, Rules};
use super::{problem, simplify};
use crate::base::options::Options;
use crate::tools::import::Imported;

/// Writes the whole file. `epilogue` holds the comments after the original's last rule.
pub(super) fn grammar(rules: &Rules<'_>, epilogue: &[Line<'_>], options: &Options) -> Imported {
    let mut writer = Writer { rules, out: Imported::default(), is_core: false };
    writer.settings(options);
    // The file's own rules keep their order, and the core rules follow in alphabetical order.
    let first_core = rules.rules.iter().take_while(|rule| !rule.definitions.is_empty()).count();
    let mut entries: Vec<_> = rules.rules.entries().collect();
    entries[first_core..].sort_by_key(|(_, rule)| &rule.name);
    for (index, (id, rule)) in entries.into_iter().enumerate() {
        if index == first_core {
            writer.lines(epilogue);
            writer.lines(&[Line::Blank, Line::Comment("The core rules of RFC 5234.")]);
        }
        writer.rule(rule, id == rules.start);
    }
    if first_core == rules.rules.len() {
        writer.lines(epilogue);
    }
    writer.out
}

struct Writer<'w, 'a> {
    rules: &'w Rules<'a>,
    out: Imported,
    /// Whether the current rule includes a core definition. The spans of a core definition point into
    /// the built-in text of the core rules, so they must not enter the source map.
    is_core: bool,
}

/// How tightly an expression binds in Keller's notation, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Choice,
    Sequence,
    Postfix,
    Atom,
}

impl Writer<'_, '_> {
    /// Writes the `#![..]` attributes at the top of the file.
    fn settings(&mut self, options: &Options) {
        let (mut highest, mut spells_bom) = ('\0', false);
        let translated = || self.rules.rules.iter().filter(|rule| rule.omission.is_none());
        for rule in translated() {
            rule.for_each_leaf(|leaf, _| {
                highest = highest.max(leaf.highest());
                if let Element::Text { text, .. } = leaf {
                    spells_bom |= text.starts_with('\u{FEFF}') || text.starts_with("\u{EF}\u{BB}\u{BF}");
                }
            });
        }
        let are_all_reached = translated().all(|rule| rule.is_reached);
        if is_high_byte(highest) && options.bytes.is_none() {
            self.lines(&[Line::Comment(
                "Values above 7F are characters. If they are meant as bytes, add `#![bytes]`.",
            )]);
        }
        self.out.write("#![scannerless]\n");
        if options.bytes == Some(true) {
            self.out.write("#![bytes]\n");
        }
        // Keller skips a byte-order mark by default, which would keep a rule that spells one from matching.
        if options.keep_bom.unwrap_or(spells_bom) {
            self.out.write("#![keep_bom]\n");
        }
        // ABNF is not written to be deterministic, and a file often serves several start rules.
        self.out.write(if are_all_reached {
            "#![allow(conflict)]\n"
        } else {
            "#![allow(conflict, unused_rule)]\n"
        });
        self.lines(&[Line::Blank]);
    }

    fn lines(&mut self, lines: &[Line<'_>]) {
        for line in lines {
            match line {
                Line::Blank if self.out.text.ends_with("\n\n") => {}
                Line::Blank => self.out.write("\n"),
                Line::Comment(text) => self.out.write(&format!("{}\n", comment(text))),
            }
        }
    }

    fn rule(&mut self, rule: &Rule<'_>, is_start: bool) {
        if let Some(omission) = rule.omission {
            self.lines(rule.definitions.first().map_or(&[], |definition| &definition.preamble));
            let reason = problem::omission_reason(omission, self.rules);
            return self
                .lines(&[Line::Comment(&format!("`{}` is left out: {reason}.", rule.original_name()))]);
        }
        self.is_core = rule.core.is_some();
        let mut written: Vec<_> = rule.core.iter().flat_map(|core| core.alternatives.clone()).collect();
        for (index, definition) in rule.definitions.iter().enumerate() {
            let first = written.len();
            written.extend(definition.alternatives.iter().cloned());
            if index == 0 {
                self.lines(&definition.preamble);
            } else {
                // A `=/` definition joins the first definition, so its comments go to its first
                // alternative.
                let comments = definition.preamble.iter().filter_map(|line| line.comment());
                written[first].comments.splice(0..0, comments);
            }
        }
        self.out.write(if is_start { "pub " } else { "" });
        match rule.definitions.first() {
            Some(definition) => self.out.write_from(&rule.name, definition.span),
            None => self.out.write(&rule.name),
        }
        let alternatives = simplify::alternatives(written.into_iter());
        // A comment runs to the end of its line, so any but a last comment needs a line per
        // alternative.
        let is_multiline =
            alternatives.iter().rev().skip(1).any(|alternative| !alternative.comments.is_empty());
        for (index, alternative) in alternatives.iter().enumerate() {
            self.out.write(match (index, is_multiline) {
                (0, false) => " = ",
                (_, false) => " | ",
                (0, true) => " =\n      ",
                (_, true) => "    | ",
            });
            self.element(
                &alternative.element,
                if alternatives.len() == 1 { Precedence::Choice } else { Precedence::Sequence },
            );
            let is_last = index + 1 == alternatives.len();
            self.out.write(if is_last { ";" } else { "" });
            if !alternative.comments.is_empty() {
                let words: Vec<_> = alternative.comments.iter().map(|text| text.trim()).collect();
                self.out.write(&format!(" {}", comment(&words.join(" "))));
            }
            self.out.write(if is_last || is_multiline { "\n" } else { "" });
        }
    }

    /// Writes `element`, in parentheses if it binds less tightly than `required`.
    fn element(&mut self, element: &Element<'_>, required: Precedence) {
        let precedence = match element {
            Element::Choice(_) => Precedence::Choice,
            Element::Sequence(parts) if !parts.is_empty() => Precedence::Sequence,
            // A list binds more tightly than a sequence, but `a b ++ c` is easier to read with
            // parentheses.
            Element::List { .. } => Precedence::Sequence,
            Element::Repeat(..) => Precedence::Postfix,
            _ => Precedence::Atom,
        };
        self.out.write(if precedence < required { "(" } else { "" });
        match element {
            Element::Name(name, span) => {
                let name = &self.rules.rules[self.rules.find(name).expect("names are checked")].name;
                if self.is_core { self.out.write(name) } else { self.out.write_from(name, *span) }
            }
            Element::Text { text, any_case } => self.out.write(&literal(text, *any_case)),
            Element::Class(ranges) => self.out.write(&class(ranges)),
            Element::Prose(..) => unreachable!("a rule with prose is left out, unless it is erased"),
            Element::Sequence(parts) if parts.is_empty() => self.out.write("()"),
            Element::Sequence(parts) => self.join(parts.iter(), " ", Precedence::Postfix),
            Element::Choice(choices) => self.join(choices.iter(), " | ", Precedence::Sequence),
            Element::List { item, separator, may_be_empty } => {
                let operator = if *may_be_empty { " ** " } else { " ++ " };
                self.join([&**item, &**separator].into_iter(), operator, Precedence::Atom);
            }
            Element::Repeat(count, inner) => {
                self.element(inner, Precedence::Atom);
                self.out.write(&suffix(*count));
            }
        }
        self.out.write(if precedence < required { ")" } else { "" });
    }

    fn join<'e>(
        &mut self,
        elements: impl Iterator<Item = &'e Element<'e>>,
        between: &str,
        required: Precedence,
    ) {
        for (index, element) in elements.enumerate() {
            self.out.write(if index > 0 { between } else { "" });
            self.element(element, required);
        }
    }
}

/// Formats a line comment. The space after `//` keeps a text that starts with `/` or `!` from making a
/// doc comment, whose indented lines would run as tests.
fn comment(text: &str) -> String {
    let text = text.strip_prefix(' ').unwrap_or(text).replace(char::is_control, " ");
    format!("// {text}").trim_end().to_owned()
}

fn suffix(count: Count) -> String {
    match (count.min, count.max) {
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (0, Some(1)) => "?".into(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if min == max => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    }
}

/// Formats a string. Under `#![bytes]` a literal stands for its UTF-8 encoding, whereas `\xE9` in a
/// pattern stands for one byte. So a string with values that may be meant as bytes becomes a pattern.
fn literal(text: &str, any_case: bool) -> String {
    if text.chars().any(is_high_byte) {
        return format!("r\"{}\"", text.chars().map(hex_escape).collect::<String>());
    }
    let escape = |c| match c {
        '"' | '\\' | '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        '\0'..='\x7F' => hex_escape(c),
        _ => format!("\\u{{{:X}}}", c as u32),
    };
    let suffix = if any_case && text.contains(|c: char| c.is_ascii_alphabetic()) { "i" } else { "" };
    format!("\"{}\"{suffix}", text.chars().map(escape).collect::<String>())
}

/// Formats a character class as a pattern.
fn class(ranges: &[RangeInclusive<char>]) -> String {
    let escape = |c| match c {
        '\\' | '[' | ']' | '^' | '-' => format!("\\{c}"),
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => hex_escape(c),
    };
    let members = ranges.iter().map(|range| match *range.end() as u32 - *range.start() as u32 {
        // Punctuation is easier to read one by one than as a range.
        0..2 => range.clone().map(escape).collect(),
        2..8 if range.clone().all(|c| c.is_ascii_punctuation()) => range.clone().map(escape).collect(),
        _ => format!("{}-{}", escape(*range.start()), escape(*range.end())),
    });
    let body = format!("[{}]", members.collect::<String>());
    // The raw string needs enough `#` marks that no quote in the class ends it.
    let hashes = "#".repeat(usize::from(body.contains('"')) + usize::from(body.contains("\"#")));
    format!("r{hashes}\"{body}\"{hashes}")
}

fn hex_escape(c: char) -> String {
    if c <= '\u{FF}' { format!("\\x{:02X}", c as u32) } else { format!("\\x{{{:X}}}", c as u32) }
}

/// Whether the value means one thing as a byte and another as a character.
fn is_high_byte(c: char) -> bool {
    ('\u{80}'..='\u{FF}').contains(&c)
}
