//! Resolves `@`, `@<`, `@>` and `@.label` to the parts that each of them measures.
//!
//! A location is no symbol, so it adds no state and no conflict to the parser. `@<` measures the parts
//! up to the next `@>`, or up to the end of the alternative. In `l:@< X* r:@> Y`, the range `l..r` is
//! therefore the span of `X*` even if that is empty, and never runs backwards from the start of `Y`.

use rustc_hash::FxHashMap;

use crate::front::grammar::{Binding, Located, Part, Settings};
use crate::front::syntax::ast::Location;

/// The binding of each of an alternative's `locations`. Each comes with the number of `parts` before it.
/// Under `#![spans(lalrpop)]`, a `@<` looks past any `@>`.
pub fn resolve(locations: &[(&Location, usize)], parts: &[Part], settings: &Settings) -> Vec<Binding> {
    if locations.is_empty() {
        return Vec::new();
    }
    let labelled: FxHashMap<&str, usize> = parts
        .iter()
        .zip(0..)
        .filter_map(|(part, index)| Some((&part.label.as_ref()?.text[..], index)))
        .collect();
    let located = |first, end, only_start| Binding::Located(Located { first, end, only_start });
    let (mut bindings, mut next_end) = (Vec::new(), parts.len());
    for &(location, before) in locations.iter().rev() {
        bindings.push(match location {
            Location::Alternative => Binding::Span,
            Location::Start => located(before, next_end, true),
            Location::End => {
                next_end = if settings.lalrpop_spans.is_some() { next_end } else { before };
                located(before, before, true)
            }
            // A label that no part has is reported by the check of the rule.
            Location::Symbol(name) => {
                labelled.get(&name.text[..]).map_or(Binding::Span, |&part| located(part, part + 1, false))
            }
        });
    }
    bindings.reverse();
    bindings
}
