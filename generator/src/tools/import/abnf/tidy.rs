//! Rewrites elements as a person would write them in Keller's notation. The language stays the same.

use std::ops::RangeInclusive;

use super::ast::{Alternative, Count, Element};

/// A rule's alternatives, tidied. One that has a comment is merged with no other.
pub(super) fn alternatives<'a>(written: impl Iterator<Item = Alternative<'a>>) -> Vec<Alternative<'a>> {
    let mut tidied = Vec::new();
    for Alternative { element, comments } in written {
        match tidy(element) {
            Element::Choice(choices) if comments.is_empty() => tidied.extend(choices.into_iter().map(bare)),
            element => tidied.push(Alternative { element, comments }),
        }
    }
    // A single comment at the end is about the whole rule.
    let is_about_all = tidied.iter().rev().skip(1).all(|alternative| alternative.comments.is_empty());
    let about_all = tidied.last_mut().filter(|_| is_about_all).map(|last| std::mem::take(&mut last.comments));
    merge_characters(&mut tidied);
    if let Some((last, comments)) = tidied.last_mut().zip(about_all) {
        last.comments = comments;
    }
    tidied
}

/// Afterwards no sequence holds a sequence, no choice a choice, and nothing is under a zero repeat.
fn tidy(element: Element<'_>) -> Element<'_> {
    match element {
        Element::Text { text, .. } if text.is_empty() => Element::Sequence(Vec::new()),
        Element::Repeat(Count::NEVER, _) => Element::Sequence(Vec::new()),
        Element::Repeat(Count { min: 1, max: Some(1) }, inner) => tidy(*inner),
        Element::Repeat(count, inner) => match (count, tidy(*inner)) {
            (_, Element::Sequence(parts)) if parts.is_empty() => Element::Sequence(parts),
            (Count::OPTIONAL, Element::List { item, separator, .. }) => {
                Element::List { item, separator, may_be_empty: true }
            }
            (_, inner) => Element::Repeat(count, Box::new(inner)),
        },
        Element::Sequence(parts) => {
            let mut tidied = Vec::new();
            for part in parts.into_iter().map(tidy) {
                match part {
                    Element::Sequence(inner) => tidied.extend(inner),
                    part => push_part(&mut tidied, part),
                }
            }
            if tidied.len() == 1 { tidied.remove(0) } else { Element::Sequence(tidied) }
        }
        Element::Choice(choices) => {
            let mut tidied = alternatives(choices.into_iter().map(bare));
            match tidied.len() {
                1 => tidied.remove(0).element,
                _ => Element::Choice(tidied.into_iter().map(|alternative| alternative.element).collect()),
            }
        }
        leaf => leaf,
    }
}

/// Appends a part to a sequence, in which `x *(s x)` becomes a separated list.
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

/// Makes one class, in the place of the first, of the alternatives that are single characters.
fn merge_characters(alternatives: &mut Vec<Alternative<'_>>) {
    let class = |alternative: &Alternative<'_>| {
        characters(&alternative.element).filter(|_| alternative.comments.is_empty())
    };
    let classes: Vec<_> = alternatives.iter().filter_map(class).collect();
    if let Some(first) = alternatives.iter().position(|it| class(it).is_some()).filter(|_| classes.len() > 1)
    {
        alternatives.retain(|alternative| class(alternative).is_none());
        alternatives.insert(first, bare(Element::Class(normalize(classes.concat()))));
    }
}

fn characters(element: &Element<'_>) -> Option<Vec<RangeInclusive<char>>> {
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

/// Sorts ranges, and joins those that touch.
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

fn bare(element: Element<'_>) -> Alternative<'_> {
    Alternative { element, comments: Vec::new() }
}
