//! Expands HTTP's list operator, `<n>#<m>element`, which RFC 9110 defines in section 5.6.1.
//!
//! The RFC gives two forms. A sender writes `element *( OWS "," OWS element )`, and a recipient also
//! tolerates empty elements, as in `a,,b`. The importer reads the sender's form: the RFC's own collected
//! ABNF is expanded so, and the recipient's form can still be written, as `1#[element]`.

use super::ast::{Count, Element};
use crate::base::source::Span;

/// A list of `count` items. `operator` is the span of the `#`, which stands for each use of `OWS`.
pub(super) fn expand(count: Count, item: Element<'_>, operator: Span) -> Element<'_> {
    let white_space = Element::Name("OWS", operator);
    let comma = Element::Text { text: ",".to_owned(), any_case: false };
    let separator = Element::Sequence(vec![white_space.clone(), comma, white_space]);
    if repeats_item(count) {
        let rest = Count { min: count.min.saturating_sub(1), max: count.max.map(|max| max - 1) };
        let rest = Element::Repeat(rest, Box::new(Element::Sequence(vec![separator, item.clone()])));
        let list = Element::Sequence(vec![item, rest]);
        if count.min == 0 { Element::Repeat(Count::OPTIONAL, Box::new(list)) } else { list }
    } else if count.max.is_none() {
        Element::List { item: Box::new(item), separator: Box::new(separator), may_be_empty: count.min == 0 }
    } else {
        // A list of at most one item has no comma.
        Element::Repeat(count, Box::new(item))
    }
}

/// Whether the expansion holds the item twice, since Keller's separated lists have no such bounds.
pub(super) fn repeats_item(count: Count) -> bool {
    count.min > 1 || count.max.is_some_and(|max| max > 1)
}
