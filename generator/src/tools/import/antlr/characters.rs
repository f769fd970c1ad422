//! Translates literals and sets of characters, with ANTLR's idea of ignoring letter case.
//!
//! ANTLR does not fold case. It replaces a range by its lower-case and its upper-case form, if the ends of
//! the range make that seem right. So `[a-c]` gains `A-C`, but `[0-z]` and `[\p{Lu}]` gain nothing.

use std::ops::RangeInclusive;

use super::ast::{CharacterSet, CodePoint, Element, Literal, Member, Rule};
use crate::base::source::Span;
use crate::tools::import::form::{self, Expr, Piece};

const BYTE_ORDER_MARK: CodePoint = 0xFEFF;

pub fn literal(literal: &Literal, ignores_case: bool) -> Expr {
    let Some(text) = literal.value.iter().map(|&point| char::from_u32(point)).collect::<Option<String>>()
    else {
        // No text holds half of a surrogate pair.
        return nothing(literal.span);
    };
    let forms = |c: char| in_any_case(c.into()..=c.into());
    let has_cases = |c: &char| ignores_case && forms(*c).len() > 1;
    if text.chars().filter(has_cases).all(|c| c.is_ascii()) {
        // Outside ASCII, Keller's `i` would fold a few letters that ANTLR leaves alone.
        let ignores_case = text.chars().any(|c| has_cases(&c));
        if !ignores_case || !text.contains(|c: char| !c.is_ascii() && c.is_alphabetic()) {
            return Expr::Literal { text: Piece::new(text, literal.span), ignores_case };
        }
    }
    let letters = text.chars().map(|c| match forms(c) {
        forms if forms.len() > 1 => format!("[{}]", class_members(forms)),
        _ => regex_syntax::escape(&c.to_string()),
    });
    Expr::pattern(letters.collect::<String>(), literal.span)
}

pub fn set(set: &CharacterSet, ignores_case: bool) -> Expr {
    let (mut ranges, mut properties) = (Vec::new(), String::new());
    for member in &set.members {
        match member {
            Member::Range(range) if ignores_case => ranges.extend(in_any_case(range.clone())),
            Member::Range(range) => ranges.push(range.clone()),
            Member::Property(class) => properties += class,
        }
    }
    match (properties + &class_members(ranges), set.is_negated) {
        (members, true) if members.is_empty() => any(set.span),
        (members, false) if members.is_empty() => nothing(set.span),
        (members, is_negated) => {
            Expr::pattern(format!("[{}{members}]", if is_negated { "^" } else { "" }), set.span)
        }
    }
}

/// The pattern for any one character.
pub fn any(span: Span) -> Expr {
    Expr::pattern("(?s).", span)
}

/// The pattern that matches no text.
pub fn nothing(span: Span) -> Expr {
    Expr::pattern(r"[^\s\S]", span)
}

/// Whether `rule` matches the byte-order mark by name, and not just within a range.
pub fn names_bom(rule: &Rule) -> bool {
    let mut is_named = false;
    rule.walk(&mut |element| {
        is_named |= match element {
            Element::Literal(literal) => literal.value.first() == Some(&BYTE_ORDER_MARK),
            Element::Characters(set) => set.members.iter().any(
                |member| matches!(member, Member::Range(range) if *range == (BYTE_ORDER_MARK..=BYTE_ORDER_MARK)),
            ),
            _ => false,
        }
    });
    is_named
}

/// What stands between the brackets of a class of `ranges`, without surrogates and repeated ranges.
fn class_members(ranges: Vec<RangeInclusive<CodePoint>>) -> String {
    let mut seen = rustc_hash::FxHashSet::default();
    let characters = ranges.into_iter().filter(|range| seen.insert(range.clone())).filter_map(|range| {
        let first = char::from_u32(*range.start()).unwrap_or('\u{E000}');
        let last = char::from_u32(*range.end()).unwrap_or('\u{D7FF}');
        (first <= last).then_some(first..=last)
    });
    let class = form::class(&characters.collect::<Vec<_>>());
    class[1..class.len() - 1].to_owned()
}

/// The ranges that `range` stands for where letter case is ignored.
fn in_any_case(range: RangeInclusive<CodePoint>) -> Vec<RangeInclusive<CodePoint>> {
    let [lower, upper] = [lower_case, upper_case].map(|map| map(*range.start())..=map(*range.end()));
    let width = |range: &RangeInclusive<CodePoint>| range.end().wrapping_sub(*range.start());
    let mixes_cases = (lower.start() == range.start()) != (lower.end() == range.end());
    if lower == upper || mixes_cases || width(&lower) != width(&upper) {
        vec![range]
    } else {
        vec![upper, lower]
    }
}

/// Unicode's simple mapping to lower case. Only `İ` has a longer full mapping, which starts with it.
fn lower_case(point: CodePoint) -> CodePoint {
    char::from_u32(point).and_then(|c| c.to_lowercase().next()).map_or(point, CodePoint::from)
}

/// The mapping to upper case, where that is one character. So `ß` stays as it is.
fn upper_case(point: CodePoint) -> CodePoint {
    let upper = char::from_u32(point).map(char::to_uppercase).filter(|upper| upper.len() == 1);
    upper.and_then(|mut upper| upper.next()).map_or(point, CodePoint::from)
}
