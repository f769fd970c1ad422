//! Sorts whose algorithm is compiled once. Use them instead of the standard sorts.
//!
//! rustc compiles a standard sort anew for each item type and each closure, and every user of
//! `build.rs` waits for that code. These sorts order plain indices through a `dyn` comparison and
//! then permute the items, so only a thin wrapper is compiled for each use.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::base::id::Id;

/// Stable sorts of a slice. The names differ from `sort` and `sort_by_key` because the slice's own
/// methods would take precedence.
pub trait Sort<T>: AsMut<[T]> {
    /// Sorts in ascending order, like `slice::sort`.
    fn sort_stable(&mut self)
    where
        T: Ord,
    {
        let items = self.as_mut();
        let sources = sorting_permutation(items.len(), &|a, b| items[a].cmp(&items[b]));
        permute(sources, &mut |a, b| items.swap(a, b));
    }

    /// Sorts by `key`, which is called once for each item, like `slice::sort_by_cached_key`.
    fn sort_stable_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let items = self.as_mut();
        let mut keys = Vec::with_capacity(items.len());
        for item in &*items {
            keys.push(key(item));
        }
        let sources = sorting_permutation(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
        permute(sources, &mut |a, b| items.swap(a, b));
    }

    /// Sorts ids. This is faster than [`Sort::order`], since it sorts their `u32`s directly.
    fn sort_ids(&mut self)
    where
        T: Id,
    {
        let ids = self.as_mut();
        if ids.len() < 2 {
            return;
        }
        let mut numbers = Vec::with_capacity(ids.len());
        for id in &*ids {
            numbers.push(id.index() as u32);
        }
        numbers.sort_unstable();
        for (index, number) in numbers.into_iter().enumerate() {
            ids[index] = T::new(number as usize);
        }
    }
}

impl<T> Sort<T> for [T] {}

/// Groups `pairs` by key. The keys are in ascending order, and each key's values keep their order.
pub fn sorted_groups<K: Ord + Copy, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut pairs, mut groups): (Vec<_>, Vec<(K, Vec<V>)>) = (pairs.collect(), Vec::new());
    pairs.sort_stable_by_key(|pair| pair.0);
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

/// Collects `items` into a set. `BTreeSet::from_iter` would instantiate a standard sort.
pub fn sorted_set<T: Ord>(items: impl Iterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    for item in items {
        set.insert(item);
    }
    set
}

/// For each index in sorted order, the current index of the item that belongs there. The result is
/// empty if the items are already sorted.
fn sorting_permutation(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|next| compare(next - 1, next).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

/// Moves the item at `sources[i]` to `i`, for each `i`, by following the cycles of the permutation.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut target = first;
        loop {
            // `sources[i] == i` marks an index as done, so that each cycle is followed once.
            let source = std::mem::replace(&mut sources[target], target);
            if source == first || source == target {
                break;
            }
            swap(target, source);
            target = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Sort;
    use crate::base::id::ids;

    ids! { struct TestId; }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_the_standard_sorts(pairs in prop::collection::vec((0..9u32, 0..9u32), 0..40)) {
            let (mut ours, mut standard) = (pairs.clone(), pairs.clone());
            ours.sort_stable_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            prop_assert_eq!(&ours, &standard);

            ours.sort_stable();
            standard.sort();
            prop_assert_eq!(&ours, &standard);

            let mut ids: Vec<_> = pairs.iter().map(|pair| TestId(pair.0)).collect();
            ids.sort_ids();
            prop_assert!(ids.iter().map(|id| id.0).eq(standard.iter().map(|pair| pair.0)));
        }
    }
}
