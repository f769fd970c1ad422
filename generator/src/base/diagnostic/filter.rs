//! The last step before diagnostics are shown.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Diagnostic, Lint};
use crate::base::sort::Sort;
use crate::base::source::Span;

/// Drops the warnings that the grammar allows and whatever is said twice, and sorts by place.
/// `allowed` has each allowed lint with the text in which it is allowed, or `None` for everywhere.
pub fn finish(diagnostics: &mut Vec<Diagnostic>, allowed: &[(Lint, Option<Span>)]) {
    let allowed = Allowed::new(allowed);
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| !allowed.covers(diagnostic) && seen.insert(diagnostic.clone()));
    diagnostics.order_by_key(|diagnostic| diagnostic.span().map(|span| (span.source, span.start)));
}

struct Allowed {
    everywhere: Vec<Lint>,
    /// Sorted, and none within another.
    within: FxHashMap<Lint, Vec<Span>>,
}

impl Allowed {
    fn new(lints: &[(Lint, Option<Span>)]) -> Self {
        let mut allowed = Self { everywhere: Vec::new(), within: FxHashMap::default() };
        for &(lint, span) in lints {
            match span {
                Some(span) => allowed.within.entry(lint).or_default().push(span),
                None => allowed.everywhere.push(lint),
            }
        }
        for spans in allowed.within.values_mut() {
            spans.order_by_key(|span| (span.source, span.start, std::cmp::Reverse(span.end)));
            spans.dedup_by(|inner, outer| inner.source == outer.source && inner.end <= outer.end);
        }
        allowed
    }

    /// Whether this is a warning that is allowed at its main place. A conflict lies between
    /// several places, and is allowed at any of them.
    fn covers(&self, diagnostic: &Diagnostic) -> bool {
        let Some(lint) = diagnostic.lint.filter(|_| !diagnostic.is_error()) else { return false };
        let spans = self.within.get(&lint).map_or(&[][..], Vec::as_slice);
        let is_within = |place: Span| {
            let after =
                spans.partition_point(|span| (span.source, span.start) <= (place.source, place.start));
            after > 0 && spans[after - 1].source == place.source && place.end <= spans[after - 1].end
        };
        let places = if lint == Lint::Conflict { usize::MAX } else { 1 };
        self.everywhere.contains(&lint)
            || diagnostic.labels.iter().take(places).any(|label| is_within(label.span))
    }
}
