//! Filters and sorts diagnostics before they are shown.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Diagnostic, Lint};
use crate::base::sort::Sort;
use crate::base::source::Span;

/// Drops allowed warnings and duplicates, and sorts the rest by their primary span.
///
/// `allowed` pairs each allowed lint with the span in which it is allowed, or `None` for everywhere.
pub fn filter_and_sort(diagnostics: &mut Vec<Diagnostic>, allowed: &[(Lint, Option<Span>)]) {
    let allowed = AllowedLints::new(allowed);
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| !allowed.covers(diagnostic) && seen.insert(diagnostic.clone()));
    diagnostics.sort_stable_by_key(|diagnostic| diagnostic.span().map(|span| (span.source, span.start)));
}

/// The allowed lints, indexed for lookup by span.
struct AllowedLints {
    everywhere: Vec<Lint>,
    /// For each lint, its spans in order. No span lies inside another, so a binary search finds the
    /// only span that can contain a given one.
    within: FxHashMap<Lint, Vec<Span>>,
}

impl AllowedLints {
    fn new(lints: &[(Lint, Option<Span>)]) -> Self {
        let mut allowed = Self { everywhere: Vec::new(), within: FxHashMap::default() };
        for &(lint, span) in lints {
            match span {
                Some(span) => allowed.within.entry(lint).or_default().push(span),
                None => allowed.everywhere.push(lint),
            }
        }
        for spans in allowed.within.values_mut() {
            // An outer span sorts before the spans inside it, which `dedup_by` then drops.
            spans.sort_stable_by_key(|span| (span.source, span.start, std::cmp::Reverse(span.end)));
            spans.dedup_by(|inner, outer| inner.source == outer.source && inner.end <= outer.end);
        }
        allowed
    }

    /// Whether `diagnostic` is a warning that is allowed at its primary span. A conflict involves
    /// several alternatives, so an `allow` at any of its labels silences it.
    fn covers(&self, diagnostic: &Diagnostic) -> bool {
        let Some(lint) = diagnostic.lint.filter(|_| !diagnostic.is_error()) else { return false };
        let spans = self.within.get(&lint).map_or(&[][..], Vec::as_slice);
        let is_within = |labelled: Span| {
            let after =
                spans.partition_point(|span| (span.source, span.start) <= (labelled.source, labelled.start));
            after > 0 && spans[after - 1].source == labelled.source && labelled.end <= spans[after - 1].end
        };
        let label_count = if lint == Lint::Conflict { usize::MAX } else { 1 };
        self.everywhere.contains(&lint)
            || diagnostic.labels.iter().take(label_count).any(|label| is_within(label.span))
    }
}
