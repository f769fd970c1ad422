//! Keeps the inlining of helper rules from hiding a choice that `ambiguity(first)` must compare.
//!
//! Plain LR reports a symbol and forgets how it was derived. That does no harm as long as all the remaining trees
//! have the symbol in the same place. But take `S = A? A? B?` with the first `A?` inlined into some variants only.
//! One tree can then have a reported `A?` first, where another has an inlined, empty `A?` and the reported one
//! second. Comparing them would need the inside of the reported symbol, so such a site is left alone.

use super::inline::Variant;
use super::left_corners::LeftCorners;
use crate::front::grammar::Origin;
use crate::theory::cfg::{Symbol, first};

/// Whether inlining the rule at `position` into `outer` alone, of all `variants` of its alternative, could make
/// such a pair of trees.
pub(super) fn could_hide_choice(
    corners: &LeftCorners,
    variants: &[Variant],
    outer: &Variant,
    position: usize,
) -> bool {
    let Symbol::Rule(helper) = outer.right[position] else { return false };
    // Variants that differ only after the site, or only in their layers, can be compared at the site.
    let has_twin = inlines_after(&outer.origin, position, &mut 0)
        || variants.iter().filter(|variant| variant.origin == outer.origin).count() > 1;
    let rest = &outer.right[position + 1..];
    let begins_rest =
        |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if corners.can_begin_with(rule, helper));
    corners.nullable[helper]
        && has_twin
        && (corners.is_nullable(rest) || first::leading(rest, &corners.nullable).iter().any(begins_rest))
}

/// Whether an inlined alternative starts after the symbol at `position`. `passed` counts the symbols before `origin`.
fn inlines_after(origin: &Origin, position: usize, passed: &mut usize) -> bool {
    origin.parts.iter().any(|part| match part {
        Some(inner) => *passed > position || inlines_after(inner, position, passed),
        None => {
            *passed += 1;
            false
        }
    })
}
