//! Stores a long row as its differences from a similar one.
//!
//! In SQL, a thousand states shift the same four hundred keywords as names, and differ in a few
//! others. Each keeps those few, and one row has the rest.

use super::comb::Row;

/// Sharing costs a second lookup, so tables with fewer cells do without it.
const LEAST_CELLS: usize = 50_000;
const SHORTEST_ROW: usize = 16;
/// A row is compared with this many of the rows that were last of use.
const MOST_MODELS: usize = 32;

/// Shortens rows, and gives for each the one that holds the rest of it. Empty for a small table.
pub(super) fn share(rows: &mut [Row], defaults: &[u32]) -> Vec<Option<usize>> {
    if rows.iter().map(Vec::len).sum::<usize>() < LEAST_CELLS {
        return Vec::new();
    }
    let (mut shared, mut models) = (vec![None; rows.len()], Vec::<usize>::new());
    for index in 0..rows.len() {
        if rows[index].len() < SHORTEST_ROW {
            continue;
        }
        let (mut best, mut most) = (None, rows[index].len() / 4);
        for (place, &model) in models.iter().enumerate() {
            if let Some(own) = differences(&rows[index], defaults[index], &rows[model], most) {
                most = own.len();
                best = Some((place, own));
            }
        }
        let model = match best {
            Some((place, own)) => {
                (rows[index], shared[index]) = (own, Some(models[place]));
                models.remove(place)
            }
            None => index,
        };
        models.truncate(MOST_MODELS - 1);
        models.insert(0, model);
    }
    shared
}

/// The cells that make `model` act as `row`, if they are fewer than `most`.
fn differences(mut row: &[(u32, u32)], default: u32, mut model: &[(u32, u32)], most: usize) -> Option<Row> {
    let mut own = Row::new();
    if row.len().abs_diff(model.len()) >= most {
        return None;
    }
    while own.len() < most {
        match (row, model) {
            ([ours, rest @ ..], [theirs, others @ ..]) if ours.0 == theirs.0 => {
                if ours.1 != theirs.1 {
                    own.push(*ours);
                }
                (row, model) = (rest, others);
            }
            ([ours, rest @ ..], _) if model.first().is_none_or(|theirs| ours.0 < theirs.0) => {
                own.push(*ours);
                row = rest;
            }
            (_, [theirs, others @ ..]) => {
                own.push((theirs.0, default));
                model = others;
            }
            (_, []) => return Some(own),
        }
    }
    None
}
