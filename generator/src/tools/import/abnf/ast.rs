//! An ABNF file as it was written.

use std::ops::{Range, RangeInclusive};

/// Bytes of the ABNF file.
pub(super) type Place = Range<usize>;

/// A rule, or more alternatives for one.
#[derive(Clone, Debug)]
pub(super) struct Definition<'a> {
    /// The lines between it and the definition before.
    pub(super) preamble: Vec<Line<'a>>,
    pub(super) name: &'a str,
    pub(super) place: Place,
    /// Whether it is written with `=/`.
    pub(super) extends: bool,
    pub(super) alternatives: Vec<Alternative<'a>>,
}

/// A line outside every rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    Blank,
    Comment(&'a str),
}

/// An outermost alternative, with the comments in it and after it.
#[derive(Clone, Debug)]
pub(super) struct Alternative<'a> {
    pub(super) element: Element<'a>,
    pub(super) comments: Vec<&'a str>,
}

#[derive(Clone, Debug)]
pub(super) enum Element<'a> {
    Name(&'a str, Place),
    /// `%d13.10`, `%s"Abc"`, or with `any_case` a plain `"abc"`.
    Text {
        text: String,
        any_case: bool,
    },
    /// `%x30-39`, or several single characters merged.
    Class(Vec<RangeInclusive<char>>),
    /// `<words>`.
    Prose(&'a str, Place),
    Sequence(Vec<Element<'a>>),
    Choice(Vec<Element<'a>>),
    Repeat(Count, Box<Element<'a>>),
    /// What `item *(separator item)` is tidied into.
    List {
        item: Box<Element<'a>>,
        separator: Box<Element<'a>>,
        may_be_empty: bool,
    },
}

/// How often an element stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Count {
    pub(super) min: usize,
    pub(super) max: Option<usize>,
}

impl<'a> Line<'a> {
    pub(super) fn comment(self) -> Option<&'a str> {
        if let Line::Comment(text) = self { Some(text) } else { None }
    }
}

impl Count {
    pub(super) const OPTIONAL: Self = Self { min: 0, max: Some(1) };
    pub(super) const ANY: Self = Self { min: 0, max: None };
    pub(super) const NEVER: Self = Self { min: 0, max: Some(0) };
}

impl<'a> Element<'a> {
    /// Visits every element that has no parts, and tells whether it stands under a zero repeat.
    pub(super) fn each_leaf<'e>(&'e self, erased: bool, visit: &mut impl FnMut(&'e Element<'a>, bool)) {
        match self {
            Element::Sequence(parts) | Element::Choice(parts) => {
                parts.iter().for_each(|part| part.each_leaf(erased, visit));
            }
            Element::Repeat(count, element) => element.each_leaf(erased || *count == Count::NEVER, visit),
            leaf => visit(leaf, erased),
        }
    }
}
