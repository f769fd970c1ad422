//! Rewrites elements as a person would write them in Keller's notation, without changing the language.
//!
//! Nested sequences and choices are flattened, `x *(s x)` becomes a separated list, and alternatives
//! that are single characters merge into one character class.

use std::ops::RangeInclusive;

use super::ast::{Alternative, Count, Element};

/// Simplifies the alternatives of a rule. An alternative that has a comment is not merged with others,
/// so that the comment stays beside what it describes.
pub(super) fn alternatives<'a>(written: impl Iterator<Item = Alternative<'a>>) -> Vec<Alternative<'a>> {
    let mut simplified = Vec::new();
    for Alternative { element, comments } in written {
        match simplify(element) {
            Element::Choice(choices) if comments.is_empty() => {
                simplified.extend(choices.into_iter().map(without_comments))
            }
            element => simplified.push(Alternative { element, comments }),
        }
    }
    // If only the last alternative has comments, they are about the whole rule. They are set aside so
    // that they do not keep that alternative from merging.
    let has_no_earlier_comment =
        simplified.iter().rev().skip(1).all(|alternative| alternative.comments.is_empty());
    let rule_comments = simplified
        .last_mut()
        .filter(|_| has_no_earlier_comment)
        .map(|last| std::mem::take(&mut last.comments));
    merge_characters(&mut simplified);
    if let Some((last, comments)) = simplified.last_mut().zip(rule_comments) {
        last.comments = comments;
    }
    simplified
}

/// In the result no sequence directly holds a sequence, no choice directly holds a choice, and nothing
/// is repeated zero times.
fn simplify(element: Element<'_>) -> Element<'_> {
    match element {
        Element::Text { text, .. } if text.is_empty() => Element::Sequence(Vec::new()),
        Element::Repeat(Count::NEVER, _) => Element::Sequence(Vec::new()),
        Element::Repeat(Count { min: 1, max: Some(1) }, inner) => simplify(*inner),
        Element::Repeat(count, inner) => match (count, simplify(*inner)) {
            (_, Element::Sequence(parts)) if parts.is_empty() => Element::Sequence(parts),
            (Count::OPTIONAL, Element::List { item, separator, .. }) => {
                Element::List { item, separator, may_be_empty: true }
            }
            (_, inner) => Element::Repeat(count, Box::new(inner)),
        },
        Element::Sequence(parts) => {
            let mut simplified = Vec::new();
            for part in parts.into_iter().map(simplify) {
                match part {
                    Element::Sequence(inner) => simplified.extend(inner),
                    part => push_part(&mut simplified, part),
                }
            }
            if simplified.len() == 1 { simplified.remove(0) } else { Element::Sequence(simplified) }
        }
        Element::Choice(choices) => {
            let mut simplified = alternatives(choices.into_iter().map(without_comments));
            match simplified.len() {
                1 => simplified.remove(0).element,
                _ => Element::Choice(simplified.into_iter().map(|alternative| alternative.element).collect()),
            }
        }
        Element::List { item, separator, may_be_empty } => {
            Element::List { item: Box::new(simplify(*item)), separator, may_be_empty }
        }
        leaf => leaf,
    }
}

/// Appends `part` to a sequence, and turns `x *(s x)` at the sequence's end into a separated list.
fn push_part<'a>(parts: &mut Vec<Element<'a>>, part: Element<'a>) {
    if let (Some(Element::Name(first, _)), Element::Repeat(Count::ANY, repeated)) = (parts.last(), &part)
        && let Element::Sequence(pair) = &**repeated
        && let [separator @ (Element::Name(..) | Element::Text { .. }), item @ Element::Name(again, _)] =
            &pair[..]
        && first.eq_ignore_ascii_case(again)
    {
        let (item, separator) = (Box::new(item.clone()), Box::new(separator.clone()));
        parts.pop();
        return parts.push(Element::List { item, separator, may_be_empty: false });
    }
    parts.push(part);
}

/// Merges the alternatives that match a single character into one class, which replaces the first of
/// them.
fn merge_characters(alternatives: &mut Vec<Alternative<'_>>) {
    let class = |alternative: &Alternative<'_>| {
        as_class(&alternative.element).filter(|_| alternative.comments.is_empty())
    };
    let classes: Vec<_> = alternatives.iter().filter_map(class).collect();
    if let Some(first) = alternatives.iter().position(|it| class(it).is_some()).filter(|_| classes.len() > 1)
    {
        alternatives.retain(|alternative| class(alternative).is_none());
        alternatives.insert(first, without_comments(Element::Class(normalize(classes.concat()))));
    }
}

/// The characters that `element` matches, if it is a class or a string of one character.
fn as_class(element: &Element<'_>) -> Option<Vec<RangeInclusive<char>>> {
    match element {
        Element::Class(ranges) => Some(ranges.clone()),
        Element::Text { text, any_case } => {
            let only = text.parse::<char>().ok()?;
            let cases =
                if *any_case { [only.to_ascii_uppercase(), only.to_ascii_lowercase()] } else { [only; 2] };
            Some(cases.map(|c| c..=c).to_vec())
        }
        _ => None,
    }
}

/// Sorts ranges, and joins the ranges that overlap or touch.
fn normalize(mut ranges: Vec<RangeInclusive<char>>) -> Vec<RangeInclusive<char>> {
    ranges.sort_by_key(|range| *range.start());
    ranges.dedup_by(|next, kept| {
        let touches = *next.start() as u32 <= *kept.end() as u32 + 1;
        if touches {
            *kept = *kept.start()..=*kept.end().max(next.end());
        }
        touches
    });
    ranges
}

fn without_comments(element: Element<'_>) -> Alternative<'_> {
    Alternative { element, comments: Vec::new() }
}
