//! Counts the trees of a forest exactly.
//!
//! A node's count is the sum, over its packed nodes, of the product of their children's counts. That can
//! be exponential in the input, and the runtime has no dependency, so this module has its own big
//! numbers.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt::{self, Write};

use super::sppf::{NodeId, Sppf};

/// A natural number of any size, or infinity. It displays in decimal, or as `infinite`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count(Option<Natural>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Natural {
    Small(u64),
    /// A number above `u64::MAX`, as digits in base [`BASE`], the lowest first.
    Large(Vec<u32>),
}

/// A power of ten, so that printing a number takes linear time.
const BASE: u64 = 1_000_000_000;

impl Count {
    /// Whether a cycle in the grammar gives the input infinitely many trees.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        if let Some(Natural::Small(number)) = self.0 { Some(number) } else { None }
    }

    pub(super) fn of(sppf: &Sppf) -> Self {
        let Some(order) = sppf.postorder() else { return Self(None) };
        let children = |node| sppf.packed_nodes(node).iter().flat_map(|packed| packed.children());
        let mut uses = vec![0_u32; sppf.len()];
        order.iter().flat_map(|&node| children(node)).for_each(|child| uses[child.index()] += 1);
        let mut counts = vec![Natural::Small(0); sppf.len()];
        for node in order {
            let mut total = Natural::Small(0);
            for packed in sppf.packed_nodes(node) {
                let count =
                    |child: Option<NodeId>| child.map_or(&Natural::Small(1), |child| &counts[child.index()]);
                total.add_product(count(packed.first.node()), count(packed.rest()));
            }
            // A count is freed after its last use. The counts of a list grow with its length, so keeping
            // them all would take quadratic space.
            for child in children(node) {
                uses[child.index()] -= 1;
                if uses[child.index()] == 0 {
                    counts[child.index()] = Natural::Small(0);
                }
            }
            counts[node.index()] = total;
        }
        Self(Some(counts.swap_remove(Sppf::ROOT.index())))
    }

    /// A key that sorts as the numbers do: the number of digits, the small value, and the digits.
    fn magnitude(&self) -> (usize, u64, impl Iterator<Item = &u32>) {
        let (length, small, digits) = match &self.0 {
            Some(Natural::Small(number)) => (0, *number, &[][..]),
            Some(Natural::Large(digits)) => (digits.len(), 0, &digits[..]),
            None => (usize::MAX, 0, &[][..]),
        };
        (length, small, digits.iter().rev())
    }
}

impl Natural {
    /// Adds `a` times `b`, neither of which is zero.
    fn add_product(&mut self, a: &Natural, b: &Natural) {
        let small = match (&*self, a, b) {
            (Natural::Small(total), Natural::Small(a), Natural::Small(b)) => {
                a.checked_mul(*b).and_then(|product| total.checked_add(product))
            }
            _ => None,
        };
        if let Some(sum) = small {
            *self = Natural::Small(sum);
            return;
        }
        let (mut room_a, mut room_b) = ([0; 3], [0; 3]);
        let (a, b) = (a.digits(&mut room_a), b.digits(&mut room_b));
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let mut sum = match core::mem::replace(self, Natural::Small(0)) {
            Natural::Large(digits) => digits,
            small => small.digits(&mut [0; 3]).to_vec(),
        };
        sum.resize(sum.len().max(short.len() + long.len()) + 1, 0);
        // Long multiplication, added straight into `sum`.
        for (shift, &factor) in short.iter().enumerate() {
            let (mut carry, mut digits) = (0, sum[shift..].iter_mut());
            let mut add = |digit: &mut u32, more: u64| {
                let value = u64::from(*digit) + more + carry;
                (*digit, carry) = ((value % BASE) as u32, value / BASE);
                carry
            };
            long.iter()
                .zip(&mut digits)
                .for_each(|(&other, digit)| _ = add(digit, u64::from(factor) * u64::from(other)));
            _ = digits.any(|digit| add(digit, 0) == 0);
        }
        sum.truncate(significant(&sum));
        *self = Natural::Large(sum);
    }

    /// The digits, the lowest first. Those of a small number are written to `room`.
    fn digits<'a>(&'a self, room: &'a mut [u32; 3]) -> &'a [u32] {
        match self {
            Natural::Large(digits) => digits,
            Natural::Small(number) => {
                *room = [number % BASE, number / BASE % BASE, number / BASE / BASE].map(|digit| digit as u32);
                &room[..significant(room)]
            }
        }
    }
}

/// The number of digits without leading zeros.
fn significant(digits: &[u32]) -> usize {
    digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1)
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self(Some(Natural::Small(number)))
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl PartialOrd<u64> for Count {
    fn partial_cmp(&self, other: &u64) -> Option<Ordering> {
        Some(self.cmp(&Count::from(*other)))
    }
}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b) = (self.magnitude(), other.magnitude());
        (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| a.2.cmp(b.2))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            None => f.pad("infinite"),
            Some(Natural::Small(number)) => number.fmt(f),
            Some(Natural::Large(digits)) => {
                let mut text = alloc::string::String::new();
                digits.iter().rev().try_for_each(|digit| write!(text, "{digit:09}"))?;
                f.pad_integral(true, "", text.trim_start_matches('0'))
            }
        }
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
