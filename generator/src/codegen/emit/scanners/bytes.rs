//! Sets of bytes, and their spelling in Rust.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet([u128; 2]);

impl ByteSet {
    pub const NON_ASCII: Self = Self([0, u128::MAX]);

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)] |= 1 << (byte & 0x7f);
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)] >> (byte & 0x7f) & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub fn complement(self) -> Self {
        Self(self.0.map(|half| !half))
    }

    pub fn len(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..=255).filter(move |&byte| self.contains(byte))
    }

    /// The set as the fewest ranges, each with both ends included.
    pub fn ranges(self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for byte in self.iter() {
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == byte => *last = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        ranges
    }

    /// Whether its pattern has a range. rustc makes one jump table of the single bytes that come before
    /// the first range of a `match`, so an arm with a range should come last.
    pub fn has_range(self) -> bool {
        self.ranges().iter().any(|&(first, last)| last - first > 1)
    }

    /// A pattern that matches the set, which must not be empty.
    pub fn pattern(self) -> TokenStream {
        let ranges = self.ranges().into_iter().map(|(first, last)| match (byte(first), byte(last)) {
            (only, _) if first == last => quote!(#only),
            (a, b) if first + 1 == last => quote!(#a | #b),
            (first, last) => quote!(#first..=#last),
        });
        quote!(#(#ranges)|*)
    }

    /// The ranges as the argument of a scanning kernel.
    pub fn argument(self) -> TokenStream {
        let (firsts, lasts): (Vec<_>, Vec<_>) =
            self.ranges().into_iter().map(|(a, b)| (byte(a), byte(b))).unzip();
        quote!(&[#((#firsts, #lasts)),*])
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}
