//! Rules as the text of a `.keller` file.

use std::ops::RangeInclusive;

use super::ast::{Count, Element, Line, Place};
use super::rules::{Rule, Rules};
use super::tidy;
use crate::base::id::Id;
use crate::base::source::{SourceId, Span};
use crate::tools::import::Imported;

pub(super) fn grammar(rules: &Rules<'_>, epilogue: &[Line<'_>]) -> Imported {
    let mut writer = Writer { rules, out: Imported::default(), is_core: false };
    writer.settings();
    let own = rules.rules.iter().take_while(|rule| !rule.definitions.is_empty()).count();
    let mut entries: Vec<_> = rules.rules.entries().collect();
    entries[own..].sort_by_key(|(_, rule)| &rule.name);
    for (index, (id, rule)) in entries.into_iter().enumerate() {
        if index == own {
            writer.lines(epilogue);
            writer.lines(&[Line::Blank, Line::Comment("The core rules of RFC 5234.")]);
        }
        writer.rule(rule, id == rules.start);
    }
    if own == rules.rules.len() {
        writer.lines(epilogue);
    }
    writer.out
}

struct Writer<'w, 'a> {
    rules: &'w Rules<'a>,
    out: Imported,
    /// Whether the current rule has parts whose places are not in the file.
    is_core: bool,
}

/// How tightly a form holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Postfix,
    Atom,
}

impl Writer<'_, '_> {
    fn settings(&mut self) {
        let (mut highest, mut spells_bom) = ('\0', false);
        for rule in &self.rules.rules {
            rule.each_leaf(|leaf, _| match leaf {
                Element::Class(ranges) => {
                    highest = ranges.iter().map(|range| *range.end()).fold(highest, char::max)
                }
                Element::Text { text, .. } => {
                    highest = text.chars().fold(highest, char::max);
                    spells_bom |= text.starts_with('\u{FEFF}') || text.starts_with("\u{EF}\u{BB}\u{BF}");
                }
                _ => {}
            });
        }
        if is_high_byte(highest) {
            self.lines(&[Line::Comment(
                "Values above 7F are characters. If they are meant as bytes, add `#![bytes]`.",
            )]);
        }
        self.out.write("#![scannerless]\n");
        if spells_bom {
            self.out.write("#![keep_bom]\n");
        }
        // ABNF is not written to be deterministic, and a file often serves several start rules.
        self.out.write(if self.rules.are_all_used() {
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
        self.is_core = rule.core.is_some();
        let mut written: Vec<_> = rule.core.iter().flat_map(|core| core.alternatives.clone()).collect();
        for (index, definition) in rule.definitions.iter().enumerate() {
            let first = written.len();
            written.extend(definition.alternatives.iter().cloned());
            if index == 0 {
                self.lines(&definition.preamble);
            } else {
                let comments = definition.preamble.iter().filter_map(|line| line.comment());
                written[first].comments.splice(0..0, comments);
            }
        }
        self.out.write(if is_start { "pub " } else { "" });
        match rule.definitions.first() {
            Some(definition) => self.out.write_from(&rule.name, span(&definition.place)),
            None => self.out.write(&rule.name),
        }
        let alternatives = tidy::alternatives(written.into_iter());
        let is_tall = alternatives.iter().rev().skip(1).any(|alternative| !alternative.comments.is_empty());
        for (index, alternative) in alternatives.iter().enumerate() {
            self.out.write(match (index, is_tall) {
                (0, false) => " = ",
                (_, false) => " | ",
                (0, true) => " =\n      ",
                (_, true) => "    | ",
            });
            self.element(
                &alternative.element,
                if alternatives.len() == 1 { Binding::Choice } else { Binding::Sequence },
            );
            let is_last = index + 1 == alternatives.len();
            self.out.write(if is_last { ";" } else { "" });
            if !alternative.comments.is_empty() {
                let words: Vec<_> = alternative.comments.iter().map(|text| text.trim()).collect();
                self.out.write(&format!(" {}", comment(&words.join(" "))));
            }
            self.out.write(if is_last || is_tall { "\n" } else { "" });
        }
    }

    fn element(&mut self, element: &Element<'_>, least: Binding) {
        let binding = match element {
            Element::Choice(_) => Binding::Choice,
            Element::Sequence(parts) if !parts.is_empty() => Binding::Sequence,
            // A list binds tighter than a sequence, but among other parts it does not look so.
            Element::List { .. } => Binding::Sequence,
            Element::Repeat(..) => Binding::Postfix,
            _ => Binding::Atom,
        };
        self.out.write(if binding < least { "(" } else { "" });
        match element {
            Element::Name(name, place) => {
                let name = &self.rules.rules[self.rules.find(name).expect("names are checked")].name;
                if self.is_core { self.out.write(name) } else { self.out.write_from(name, span(place)) }
            }
            Element::Text { text, any_case } => self.out.write(&literal(text, *any_case)),
            Element::Class(ranges) => self.out.write(&class(ranges)),
            Element::Prose(..) => unreachable!("prose is an error, or under a zero repeat"),
            Element::Sequence(parts) if parts.is_empty() => self.out.write("()"),
            Element::Sequence(parts) => self.join(parts.iter(), " ", Binding::Postfix),
            Element::Choice(choices) => self.join(choices.iter(), " | ", Binding::Sequence),
            Element::List { item, separator, may_be_empty } => {
                let operator = if *may_be_empty { " ** " } else { " ++ " };
                self.join([&**item, &**separator].into_iter(), operator, Binding::Atom);
            }
            Element::Repeat(count, inner) => {
                self.element(inner, Binding::Atom);
                self.out.write(&suffix(*count));
            }
        }
        self.out.write(if binding < least { ")" } else { "" });
    }

    fn join<'e>(&mut self, elements: impl Iterator<Item = &'e Element<'e>>, between: &str, least: Binding) {
        for (index, element) in elements.enumerate() {
            self.out.write(if index > 0 { between } else { "" });
            self.element(element, least);
        }
    }
}

fn span(place: &Place) -> Span {
    Span::new(SourceId::new(0), place.clone())
}

/// The space keeps it from being a doc comment, whose indented lines would run as tests.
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

/// A literal is UTF-8 under `#![bytes]`, so what may be meant as bytes goes in a pattern.
fn literal(text: &str, any_case: bool) -> String {
    if text.chars().any(is_high_byte) {
        return format!("r\"{}\"", text.chars().map(by_number).collect::<String>());
    }
    let escape = |c| match c {
        '"' | '\\' | '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        '\0'..='\x7F' => by_number(c),
        _ => format!("\\u{{{:X}}}", c as u32),
    };
    let suffix = if any_case && text.contains(|c: char| c.is_ascii_alphabetic()) { "i" } else { "" };
    format!("\"{}\"{suffix}", text.chars().map(escape).collect::<String>())
}

fn class(ranges: &[RangeInclusive<char>]) -> String {
    let escape = |c| match c {
        '\\' | '[' | ']' | '^' | '-' => format!("\\{c}"),
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => by_number(c),
    };
    let members = ranges.iter().map(|range| match *range.end() as u32 - *range.start() as u32 {
        // Punctuation is easier to read one by one than as a range.
        0..2 => range.clone().map(escape).collect(),
        2..8 if range.clone().all(|c| c.is_ascii_punctuation()) => range.clone().map(escape).collect(),
        _ => format!("{}-{}", escape(*range.start()), escape(*range.end())),
    });
    let body = format!("[{}]", members.collect::<String>());
    let fence = "#".repeat(usize::from(body.contains('"')) + usize::from(body.contains("\"#")));
    format!("r{fence}\"{body}\"{fence}")
}

fn by_number(c: char) -> String {
    if c <= '\u{FF}' { format!("\\x{:02X}", c as u32) } else { format!("\\x{{{:X}}}", c as u32) }
}

fn is_high_byte(c: char) -> bool {
    ('\u{80}'..='\u{FF}').contains(&c)
}
