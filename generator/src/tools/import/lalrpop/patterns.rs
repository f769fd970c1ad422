//! What the importer needs to know about regular expressions.

use std::collections::BTreeSet;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::problem::{Error, Report, Reported};
use crate::base::limits::Limit;
use crate::base::source::Span;

/// The charge against the expansion limit for an escape, since one such as `\w` has hundreds of ranges.
const ESCAPE_COST: usize = 50;

pub fn parse(source: &str, span: Span, report: &mut Report<'_>) -> Result<Hir, Reported> {
    report.charge(source.matches('\\').count() * ESCAPE_COST, span)?;
    let nesting = report.limits.get(Limit::Nesting).try_into().unwrap_or(u32::MAX);
    ParserBuilder::new().nest_limit(nesting).build().parse(source).map_err(|error| {
        let cause = match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        };
        report.error(Error::Regex(cause), span)
    })
}

/// Whether `pattern` matches a string that holds nothing but white space. The empty string counts.
pub fn can_be_blank(pattern: &Hir) -> bool {
    // U+3000 is the highest character that is white space.
    let has_space = |first: char, last: char| (first..=last.min('\u{3000}')).any(char::is_whitespace);
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).trim().is_empty(),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| has_space(range.start(), range.end()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| has_space(range.start().into(), range.end().into()))
        }
        HirKind::Repetition(repetition) => repetition.min == 0 || can_be_blank(&repetition.sub),
        HirKind::Capture(capture) => can_be_blank(&capture.sub),
        HirKind::Concat(items) => items.iter().all(can_be_blank),
        HirKind::Alternation(choices) => choices.iter().any(can_be_blank),
    }
}

/// Whether the pattern `source` matches somewhere in `text`, which is the test of a macro's `~~`.
pub fn is_found(source: &str, text: &str, span: Span, report: &mut Report<'_>) -> Result<bool, Reported> {
    let pattern = parse(source, span, report)?;
    let starts = text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect();
    Ok(!Search { text, span, report }.ends(&pattern, starts)?.is_empty())
}

/// A search that follows all ways to match at once, as a set of offsets. Keller's automata cannot serve,
/// because they have no anchors.
struct Search<'s, 'l> {
    text: &'s str,
    span: Span,
    report: &'s mut Report<'l>,
}

impl Search<'_, '_> {
    /// The offsets at which `pattern` can end, if it begins at one of `starts`.
    fn ends(&mut self, pattern: &Hir, starts: BTreeSet<usize>) -> Result<BTreeSet<usize>, Reported> {
        self.report.charge(1 + starts.len(), self.span)?;
        let text = self.text;
        let step = |is_member: &dyn Fn(char) -> bool| {
            let end = |&start: &usize| {
                text[start..].chars().next().filter(|&c| is_member(c)).map(|c| start + c.len_utf8())
            };
            starts.iter().filter_map(end).collect()
        };
        Ok(match pattern.kind() {
            HirKind::Empty => starts,
            HirKind::Literal(literal) => {
                let matching =
                    starts.into_iter().filter(|&start| text.as_bytes()[start..].starts_with(&literal.0));
                matching.map(|start| start + literal.0.len()).collect()
            }
            HirKind::Class(Class::Unicode(class)) => {
                step(&|c| class.iter().any(|it| (it.start()..=it.end()).contains(&c)))
            }
            HirKind::Class(Class::Bytes(class)) => {
                step(&|c| class.iter().any(|it| (it.start().into()..=it.end().into()).contains(&c)))
            }
            HirKind::Look(look) => {
                let mut ends = BTreeSet::new();
                for start in starts {
                    ends.extend(self.looks(*look, start)?.then_some(start));
                }
                ends
            }
            HirKind::Capture(capture) => self.ends(&capture.sub, starts)?,
            HirKind::Concat(items) => {
                items.iter().try_fold(starts, |starts, item| self.ends(item, starts))?
            }
            HirKind::Alternation(choices) => {
                let mut ends = BTreeSet::new();
                for choice in choices {
                    ends.extend(self.ends(choice, starts.clone())?);
                }
                ends
            }
            HirKind::Repetition(repetition) => {
                let mut ends =
                    (0..repetition.min).try_fold(starts, |starts, _| self.ends(&repetition.sub, starts))?;
                let (mut newest, mut count) = (ends.clone(), repetition.min);
                while !newest.is_empty() && repetition.max.is_none_or(|max| count < max) {
                    newest = self.ends(&repetition.sub, newest)?;
                    newest.retain(|&end| ends.insert(end));
                    count += 1;
                }
                ends
            }
        })
    }

    /// Whether the assertion `look` holds at `offset`.
    fn looks(&mut self, look: Look, offset: usize) -> Result<bool, Reported> {
        let (before, after) = (self.text[..offset].chars().next_back(), self.text[offset..].chars().next());
        let is_word = |c: Option<char>| c.is_some_and(regex_syntax::is_word_character);
        match look {
            Look::Start => Ok(before.is_none()),
            Look::End => Ok(after.is_none()),
            Look::StartLF => Ok(before.is_none_or(|c| c == '\n')),
            Look::EndLF => Ok(after.is_none_or(|c| c == '\n')),
            Look::WordUnicode => Ok(is_word(before) != is_word(after)),
            Look::WordUnicodeNegate => Ok(is_word(before) == is_word(after)),
            _ => {
                let cause =
                    r"in a condition, Keller knows only the assertions `^`, `$`, `\A`, `\z`, `\b` and `\B`";
                Err(self.report.error(Error::Regex(cause.to_owned()), self.span))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::base::limits::Limits;

    fn pattern() -> impl Strategy<Value = String> {
        let leaves = ["a", "b", "é", "[ab]", ".", "^", "$", r"\b", r"\B", "(?m:^)", "(?m:$)", ""];
        prop::sample::select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 12, 2, |inner| {
            let count = prop::sample::select(vec!["*", "+", "?", "{2}", "{1,2}", "{2,}"]);
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
                (inner, count).prop_map(|(item, count)| format!("(?:{item}){count}")),
            ]
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

        #[test]
        fn a_search_agrees_with_the_regex_crate(source in pattern(), text in "[abé \n]{0,6}") {
            let found = is_found(&source, &text, Span::START, &mut Report::new(&Limits::default())).ok();
            prop_assert_eq!(found, Some(regex::Regex::new(&source).unwrap().is_match(&text)));
        }
    }
}
