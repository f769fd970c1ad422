//! Conflicts, removed by inlining or explained in the author's rules.
