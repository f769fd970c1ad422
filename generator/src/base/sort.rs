//! Sorting that is compiled once.
//!
//! The standard sorts are compiled anew for each type and each closure, and so is the one inside
//! `BTreeSet::from_iter`. Our fifty uses made a sixth of this crate's code, which every user of
//! `build.rs` waits for. These sort numbers or indices, and leave only a thin shell to each use.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::base::id::Id;

/// Stable sorts of a slice.
pub trait Sort<T> {
    fn order(&mut self)
    where
        T: Ord;

    /// `key` is called once for each item.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// [`Sort::order`], but quicker.
    fn order_ids(&mut self)
    where
        T: Id;
}

impl<T> Sort<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        let sources = ranking(self.len(), &|a, b| self[a].cmp(&self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        permute(ranking(keys.len(), &|a, b| keys[a].cmp(&keys[b])), &mut |a, b| self.swap(a, b));
    }

    fn order_ids(&mut self)
    where
        T: Id,
    {
        if self.len() < 2 {
            return;
        }
        let mut indices = Vec::with_capacity(self.len());
        for id in &*self {
            indices.push(id.index() as u32);
        }
        indices.sort_unstable();
        for (at, index) in indices.into_iter().enumerate() {
            self[at] = T::new(index as usize);
        }
    }
}

/// Each key in ascending order, with its values in their order.
pub fn grouped<K: Ord + Copy, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut pairs, mut groups): (Vec<_>, Vec<(K, Vec<V>)>) = (pairs.collect(), Vec::new());
    pairs.order_by_key(|pair| pair.0);
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

/// `items.collect()`
pub fn set_of<T: Ord>(items: impl Iterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    for item in items {
        set.insert(item);
    }
    set
}

/// For each place in the sorted order, the index of the item that belongs there.
fn ranking(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|next| compare(next - 1, next).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

/// Brings each item to its place, cycle by cycle. No `sources` leave all as it is.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first || source == place {
                break;
            }
            swap(place, source);
            place = source;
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
            ours.order_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            prop_assert_eq!(&ours, &standard);

            ours.order();
            standard.sort();
            prop_assert_eq!(&ours, &standard);

            let mut ids: Vec<_> = pairs.iter().map(|pair| TestId(pair.0)).collect();
            ids.order_ids();
            prop_assert!(ids.iter().map(|id| id.0).eq(standard.iter().map(|pair| pair.0)));
        }
    }
}
