//! Checks whether the numeric values of a file are plausible as characters.
//!
//! ABNF leaves open what `%xC3` is. RFC 3629 means an octet, and TOML's grammar means the character `Ã`.
//! The importer reads characters unless the caller asks for bytes, so it warns where the rules suggest
//! octets: read as characters, such a grammar rejects `café` and accepts `cafÃ©`.

use super::ast::Element;
use super::problem;
use super::rules::Rules;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// Returns a warning if the rules that the start rule reaches seem to describe octets.
pub(super) fn warning(rules: &Rules<'_>) -> Option<Diagnostic> {
    let reached = || rules.rules.iter().filter(|rule| rule.is_reached);
    let values: Vec<&(Element<'_>, Span)> =
        reached().flat_map(|rule| &rule.definitions).flat_map(|definition| &definition.non_ascii).collect();
    if let Some((_, span)) = values.iter().find(|(value, _)| spells_utf8(value)) {
        return Some(problem::may_be_octets(*span));
    }
    // A value that fits no octet shows that the author counts in characters.
    if values.iter().any(|(value, _)| exceeds_octet(value)) {
        return None;
    }
    // The core rule `OCTET` has no text in the file, so the warning points at a use of it.
    let mut spans: Vec<Span> = values.iter().map(|(_, span)| *span).collect();
    let is_octet = |name| {
        let core = rules.find(name).and_then(|id| rules.rules[id].core.as_ref());
        core.is_some_and(|core| !core.non_ascii.is_empty())
    };
    for rule in reached() {
        rule.for_each_leaf(|leaf, is_erased| match leaf {
            Element::Name(name, span) if !is_erased && is_octet(name) => spans.push(*span),
            _ => {}
        });
    }
    spans.into_iter().min().map(problem::may_be_octets)
}

/// Whether `value` is or holds a number above `FF`.
pub(super) fn exceeds_octet(value: &Element<'_>) -> bool {
    value.highest() > '\u{FF}'
}

/// Whether `value` is the range of UTF-8's continuation bytes, or the UTF-8 encoding of some text.
/// Neither makes sense as characters.
fn spells_utf8(value: &Element<'_>) -> bool {
    match value {
        Element::Class(ranges) => ranges[..] == ['\u{80}'..='\u{BF}'],
        Element::Text { text, .. } => {
            let bytes: Option<Vec<u8>> = text.chars().map(|c| u8::try_from(c).ok()).collect();
            bytes.is_some_and(|bytes| std::str::from_utf8(&bytes).is_ok())
        }
        _ => false,
    }
}
