//! Stores a long row of actions as its differences from a similar row, its *base*.
//!
//! In SQL, a thousand states shift the same four hundred keywords as names, and differ in a few other
//! cells. Each state keeps those few cells, and a lookup that misses them goes on to the base. A base
//! is always stored in full, so two lookups are enough.

use super::displacement::Row;

/// Sharing costs a second lookup, so a table with fewer cells than this does without it.
const MIN_TABLE_CELLS: usize = 50_000;
/// A shorter row has too little to gain.
const MIN_ROW_LENGTH: usize = 16;
/// A row is compared with this many candidates for its base: the most recently used or added.
const MAX_CANDIDATES: usize = 32;

/// Shortens the rows that have a similar row, and returns the index of each row's base, if it has one.
/// The result is empty for a small table.
pub(super) fn share(rows: &mut [Row], defaults: &[u32]) -> Vec<Option<usize>> {
    if rows.iter().map(Vec::len).sum::<usize>() < MIN_TABLE_CELLS {
        return Vec::new();
    }
    let (mut bases, mut candidates) = (vec![None; rows.len()], Vec::<usize>::new());
    for index in 0..rows.len() {
        if rows[index].len() < MIN_ROW_LENGTH {
            continue;
        }
        // Sharing must save at least three quarters of the row.
        let (mut best, mut limit) = (None, rows[index].len() / 4);
        for (rank, &base) in candidates.iter().enumerate() {
            if let Some(own) = differences(&rows[index], defaults[index], &rows[base], limit) {
                limit = own.len();
                best = Some((rank, own));
            }
        }
        let base = match best {
            Some((rank, own)) => {
                (rows[index], bases[index]) = (own, Some(candidates[rank]));
                candidates.remove(rank)
            }
            None => index,
        };
        candidates.truncate(MAX_CANDIDATES - 1);
        candidates.insert(0, base);
    }
    bases
}

/// The cells that must override `base` for it to act as `row`, if there are fewer than `limit`.
fn differences(mut row: &[(u32, u32)], default: u32, mut base: &[(u32, u32)], limit: usize) -> Option<Row> {
    let mut own = Row::new();
    if row.len().abs_diff(base.len()) >= limit {
        return None;
    }
    while own.len() < limit {
        match (row, base) {
            ([ours, rest @ ..], [theirs, others @ ..]) if ours.0 == theirs.0 => {
                if ours.1 != theirs.1 {
                    own.push(*ours);
                }
                (row, base) = (rest, others);
            }
            ([ours, rest @ ..], _) if base.first().is_none_or(|theirs| ours.0 < theirs.0) => {
                own.push(*ours);
                row = rest;
            }
            // Only the base has this key, so the row must override it with its own default.
            (_, [theirs, others @ ..]) => {
                own.push((theirs.0, default));
                base = others;
            }
            (_, []) => return Some(own),
        }
    }
    None
}
