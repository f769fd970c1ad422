//! The syntax tree of an ABNF file, with its comments, which carry over into the translation.

use std::ops::RangeInclusive;

use crate::base::source::Span;
pub(super) use crate::tools::import::form::Count;

/// `name = ..`, which defines a rule, or `name =/ ..`, which adds alternatives to a rule.
#[derive(Clone, Debug)]
pub(super) struct Definition<'a> {
    /// The comments and blank lines since the previous definition.
    pub(super) preamble: Vec<Line<'a>>,
    pub(super) name: &'a str,
    /// The span of the name.
    pub(super) span: Span,
    /// Whether the definition is written with `=/`.
    pub(super) extends: bool,
    pub(super) alternatives: Vec<Alternative<'a>>,
    /// The numeric values that go above `7F`, whose meaning depends on the alphabet.
    pub(super) non_ascii: Vec<(Element<'a>, Span)>,
}

/// A line outside every rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    Blank,
    Comment(&'a str),
}

/// An outermost alternative of a definition, with the comments inside it and after it.
#[derive(Clone, Debug)]
pub(super) struct Alternative<'a> {
    pub(super) element: Element<'a>,
    pub(super) comments: Vec<&'a str>,
}

/// An expression on the right-hand side of a definition.
#[derive(Clone, Debug)]
pub(super) enum Element<'a> {
    /// A use of a rule.
    Name(&'a str, Span),
    /// `%d13.10`, `%s"Abc"`, or with `any_case` a plain `"abc"`.
    Text {
        text: String,
        any_case: bool,
    },
    /// `%x30-39`, or several single characters merged.
    Class(Vec<RangeInclusive<char>>),
    /// `<words>`, a description for people, which no parser can match.
    Prose(&'a str, Span),
    /// A concatenation. With no parts it matches the empty string.
    Sequence(Vec<Element<'a>>),
    Choice(Vec<Element<'a>>),
    Repeat(Count, Box<Element<'a>>),
    /// `item *(separator item)`, which `simplify` recognises, or HTTP's `#item`.
    List {
        item: Box<Element<'a>>,
        separator: Box<Element<'a>>,
        may_be_empty: bool,
    },
}

impl Definition<'_> {
    /// Whether the definition is only prose, as in `host = <host, see RFC 3986>`. RFCs import a rule so.
    pub(super) fn is_placeholder(&self) -> bool {
        !self.extends && matches!(self.alternatives[..], [Alternative { element: Element::Prose(..), .. }])
    }
}

impl<'a> Line<'a> {
    pub(super) fn comment(self) -> Option<&'a str> {
        if let Line::Comment(text) = self { Some(text) } else { None }
    }
}

impl<'a> Element<'a> {
    /// The highest value in a string or a class, or NUL for any other element.
    pub(super) fn highest(&self) -> char {
        match self {
            Element::Class(ranges) => ranges.iter().map(|range| *range.end()).fold('\0', char::max),
            Element::Text { text, .. } => text.chars().fold('\0', char::max),
            _ => '\0',
        }
    }

    /// Visits every leaf, and tells `visit` whether the leaf is erased, that is, repeated zero times.
    /// RFCs write the empty string so, as in RFC 3986's `0<pchar>`, and an erased prose value is no
    /// error.
    pub(super) fn for_each_leaf<'e>(
        &'e self,
        is_erased: bool,
        visit: &mut impl FnMut(&'e Element<'a>, bool),
    ) {
        match self {
            Element::Sequence(parts) | Element::Choice(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(is_erased, visit));
            }
            Element::Repeat(count, element) => {
                element.for_each_leaf(is_erased || *count == Count::NEVER, visit)
            }
            Element::List { item, separator, .. } => {
                item.for_each_leaf(is_erased, visit);
                separator.for_each_leaf(is_erased, visit);
            }
            leaf => visit(leaf, is_erased),
        }
    }
}
