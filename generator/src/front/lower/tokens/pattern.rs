//! Turns one literal or pattern into a regular expression over the grammar's alphabet.
//!
//! `regex_syntax` parses a pattern in two steps. Its syntax tree has spans, so unsupported features
//! are reported from that tree. Its high-level form (HIR) has classes and case folding expanded,
//! and is converted to a [`Regex`].

use std::convert::Infallible;

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetItem};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use super::surrogates;
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::front::grammar::Alphabet;
use crate::front::lower::Lowering;
use crate::front::lower::problem::{PatternError, Problem};
use crate::front::syntax::ast::Text;
use crate::theory::regular::{Letter, LetterRange, Regex};

/// The charge against the expansion limit for a named class such as `\w`, which has hundreds of ranges.
const NAMED_CLASS_COST: usize = 50;

/// The language of `text`, or `None` after an error.
pub fn regex(lowering: &mut Lowering<'_>, text: &Text) -> Option<Regex> {
    let (value, alphabet) = (&text.value, lowering.settings.alphabet);
    if value.is_pattern {
        return pattern(lowering, text);
    }
    let mut letters = Vec::with_capacity(value.bytes.len());
    for chunk in value.bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match alphabet {
                _ if value.ignores_case => letters.push(characters(&any_case(c), alphabet)),
                Alphabet::Chars => letters.push(letter(c as Letter)),
                Alphabet::Bytes => {
                    letters.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| letter(byte.into())))
                }
            }
        }
        if alphabet == Alphabet::Chars && !chunk.invalid().is_empty() {
            lowering.report(Problem::NotText, text.span);
            return None;
        }
        letters.extend(chunk.invalid().iter().map(|&byte| letter(byte.into())));
    }
    Some(concat(letters))
}

/// The language of all strings over the alphabet, from which `!` subtracts.
pub fn anything(alphabet: Alphabet) -> Regex {
    let item = match alphabet {
        Alphabet::Chars => {
            characters(&ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]), alphabet)
        }
        Alphabet::Bytes => Regex::Class(vec![LetterRange { first: 0, last: 0xFF }]),
    };
    Regex::Repeat { item: Box::new(item), min: 0, max: None }
}

pub fn concat(mut items: Vec<Regex>) -> Regex {
    if items.len() == 1 { items.remove(0) } else { Regex::Concat(items) }
}

fn letter(letter: Letter) -> Regex {
    Regex::Class(vec![LetterRange { first: letter, last: letter }])
}

/// The class of `c` in any letter case. Folding never crosses between ASCII and the rest of
/// Unicode, so that `"k"i` does not match the Kelvin sign.
fn any_case(c: char) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    let (first, last) = if c.is_ascii() { ('\0', '\x7F') } else { ('\u{80}', char::MAX) };
    class.intersect(&ClassUnicode::new([ClassUnicodeRange::new(first, last)]));
    class
}

fn pattern(lowering: &mut Lowering<'_>, text: &Text) -> Option<Regex> {
    let (alphabet, written) = (lowering.settings.alphabet, lowering.source_text(text.span));
    let pattern = String::from_utf8_lossy(&text.value.bytes);
    let start = text.span.range().start + written.find('"').map_or(0, |quote| quote + 1);
    // CRLF has become LF in the pattern, which shifts its offsets. Errors then point at all of it.
    let source_span = |inner: &ast::Span| match written.contains('\r') {
        true => text.span,
        false => Span::new(text.span.source, start + inner.start.offset..start + inner.end.offset),
    };
    let nesting = lowering.settings.limits.get(Limit::Nesting);
    let parsed = ast::parse::ParserBuilder::new()
        .nest_limit(nesting.try_into().unwrap_or(u32::MAX))
        .build()
        .parse(&pattern);
    let mut tree = match parsed {
        Ok(tree) => tree,
        Err(error) => {
            let problem = match error.kind() {
                ast::ErrorKind::NestLimitExceeded(_) => {
                    return lowering
                        .check_limit(Limit::Nesting, usize::MAX, source_span(error.span()))
                        .and(None);
                }
                ast::ErrorKind::UnsupportedLookAround => PatternError::LookAround,
                ast::ErrorKind::UnsupportedBackreference => PatternError::Backreference,
                other => PatternError::Syntax(other.to_string()),
            };
            lowering.report(Problem::Pattern(problem), source_span(error.span()));
            return None;
        }
    };
    let Ok(FeatureCheck { errors, named_classes }) = ast::visit(&tree, FeatureCheck::default());
    let is_regular = errors.is_empty();
    errors
        .into_iter()
        .for_each(|(problem, span)| lowering.report(Problem::Pattern(problem), source_span(&span)));
    lowering.charge_expansion(named_classes * NAMED_CLASS_COST, text.span).filter(|()| is_regular)?;
    surrogates::bridge_negated_classes(&pattern, &mut tree);
    let is_text = alphabet == Alphabet::Chars;
    let mut translator = hir::translate::TranslatorBuilder::new();
    translator.unicode(is_text).utf8(is_text).case_insensitive(text.value.ignores_case);
    let translated = translator.build().translate(&pattern, &tree).map_err(|error| {
        let problem = match error.kind() {
            hir::ErrorKind::InvalidUtf8 => PatternError::NeedsBytes,
            hir::ErrorKind::UnicodeNotAllowed => PatternError::NeedsUnicode,
            other => PatternError::Syntax(other.to_string()),
        };
        lowering.report(Problem::Pattern(problem), source_span(error.span()));
    });
    Some(from_hir(&translated.ok()?, alphabet))
}

/// A visitor that finds the features that a token cannot have, and counts the named classes.
#[derive(Default)]
struct FeatureCheck {
    errors: Vec<(PatternError, ast::Span)>,
    named_classes: usize,
}

impl ast::Visitor for FeatureCheck {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        let flags = match tree {
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        let swaps_greed = flags.filter(|flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true));
        self.errors.extend(swaps_greed.map(|flags| (PatternError::Lazy, flags.span)));
        match tree {
            Ast::Repetition(repetition) if !repetition.greedy => {
                self.errors.push((PatternError::Lazy, repetition.op.span))
            }
            Ast::Assertion(assertion) => {
                let problem = match assertion.kind {
                    AssertionKind::StartLine | AssertionKind::StartText => PatternError::StartAnchor,
                    AssertionKind::EndLine | AssertionKind::EndText => PatternError::EndAnchor,
                    _ => PatternError::WordBoundary,
                };
                self.errors.push((problem, assertion.span));
            }
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) => self.named_classes += 1,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        self.named_classes += usize::from(matches!(item, ClassSetItem::Perl(_) | ClassSetItem::Unicode(_)));
        Ok(())
    }
}

fn from_hir(hir: &Hir, alphabet: Alphabet) -> Regex {
    let each = |items: &[Hir]| items.iter().map(|item| from_hir(item, alphabet)).collect();
    match hir.kind() {
        // `FeatureCheck` has rejected every assertion, so `Look` does not occur.
        HirKind::Empty | HirKind::Look(_) => Regex::Concat(Vec::new()),
        HirKind::Literal(hir::Literal(bytes)) => concat(match alphabet {
            Alphabet::Chars => String::from_utf8_lossy(bytes).chars().map(|c| letter(c as Letter)).collect(),
            Alphabet::Bytes => bytes.iter().map(|&byte| letter(byte.into())).collect(),
        }),
        HirKind::Class(Class::Unicode(class)) => characters(class, alphabet),
        HirKind::Class(Class::Bytes(class)) => Regex::Class(
            class
                .iter()
                .map(|range| LetterRange { first: range.start().into(), last: range.end().into() })
                .collect(),
        ),
        HirKind::Repetition(hir::Repetition { min, max, sub, .. }) => {
            Regex::Repeat { item: Box::new(from_hir(sub, alphabet)), min: *min, max: *max }
        }
        HirKind::Capture(capture) => from_hir(&capture.sub, alphabet),
        HirKind::Concat(items) => Regex::Concat(each(items)),
        HirKind::Alternation(items) => Regex::Union(each(items)),
    }
}

/// The language of one character from `class`. Over bytes, that is the character's UTF-8 encoding.
fn characters(class: &ClassUnicode, alphabet: Alphabet) -> Regex {
    if alphabet == Alphabet::Bytes && !class.is_ascii() {
        let range = |range: &regex_syntax::utf8::Utf8Range| {
            Regex::Class(vec![LetterRange { first: range.start.into(), last: range.end.into() }])
        };
        let sequences = class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
        return Regex::Union(
            sequences.map(|bytes| concat(bytes.as_slice().iter().map(range).collect())).collect(),
        );
    }
    let mut ranges = Vec::with_capacity(class.ranges().len() + 1);
    for range in class.ranges() {
        let (mut first, last) = (range.start() as Letter, range.end() as Letter);
        // A range of `char`s skips the surrogates, so a range of letters must too.
        if first < 0xD800 && last > 0xDFFF {
            ranges.push(LetterRange { first, last: 0xD7FF });
            first = 0xE000;
        }
        ranges.push(LetterRange { first, last });
    }
    Regex::Class(ranges)
}
