//! Decides whether one stack comes before another with the same states, whatever input follows.
//!
//! The same future gives both stacks the same choices around their symbols, so the first symbol that differs
//! decides. One case needs more: that symbol is a list on both stacks, and one is the other with more items.
//!
//! ```text
//! File = Batch*;  Batch = #[lazy] Statement+;
//!
//! Batch+: [s]       Statement+: s s
//! Batch+: [s] [s]   Statement+: s
//! ```
//!
//! If the shorter list stops there, the usual rule for repetitions decides. If it goes on, its next item begins
//! with the symbol above it, and competes with an item of the longer list that is already complete. The tables
//! say which alternatives can begin with that symbol. If none comes before those of the complete item, then at
//! best the new item makes the same choices down to the symbol, and comparing the two trees of the symbol decides.

use super::Opening;
use super::compare::{Comparer, Outcome, Side};
use super::select::rival;
use super::trees::{Subtree, Trees};
use crate::engines::glr::SppfId;
use crate::forest::tables::{AlternativeId, Role};
use crate::id::Nonterminal;

const LEFT_WINS: Outcome = Outcome::Decided { first: Side::Left, is_settled: true };

/// Whether the left stack outranks the right. `labels` has a pair for each symbol in which they may differ, from
/// the bottom up.
pub(super) fn outranks(comparer: &mut Comparer, trees: Trees<'_>, labels: &[[SppfId; 2]]) -> bool {
    // A future that goes round a cycle or takes an empty item may be excluded for one stack and not the other.
    let [top, other_top] = labels[labels.len() - 1];
    if !trees.tables.cycles.is_empty() || trees.is_empty(top) && !trees.is_empty(other_top) {
        return false;
    }
    for (index, &[label, other]) in labels.iter().enumerate().filter(|(_, [label, other])| label != other) {
        // Dropping the stack would also drop the evidence of a tie.
        if rival(trees.raw, other).is_some() {
            return false;
        }
        match comparer.compare(trees, [label, other], trees.raw.len()) {
            Outcome::Equal => {}
            outcome @ Outcome::Extends { longer, next } if outcome.closed(trees) == LEFT_WINS => {
                let above = labels.get(index + 1).map(|above| above[usize::from(longer == Side::Left)]);
                return match (role(trees, trees.of_label(label)), above) {
                    // A helper rule such as `X*` takes no further step.
                    (Some(Role::Group), _) => true,
                    (Some(Role::List), Some(above)) => {
                        wins_if_continued(comparer, trees, longer, next, above)
                    }
                    _ => false,
                };
            }
            outcome => return outcome == LEFT_WINS,
        }
    }
    false
}

/// Whether the left stack wins if the shorter list goes on with the symbol `above`, where the longer took `next`.
fn wins_if_continued(
    comparer: &mut Comparer,
    trees: Trees<'_>,
    longer: Side,
    next: Subtree,
    above: SppfId,
) -> bool {
    let inner = trees.of_label(above);
    let Some(list) = rule(trees, inner).filter(|_| role(trees, inner) == Some(Role::List)) else {
        return false;
    };
    let has = |tree, opening: Opening| {
        trees.alternative(tree).is_some_and(|alternative| is_listed(trees, list, alternative, opening))
    };
    if trees.is_empty(above) || has(next, Opening::ContinuesSomehow) {
        return false;
    } else if !has(next, Opening::Continues) {
        return true;
    } else if longer == Side::Right || !trees.tables.settles_all {
        return false;
    }
    let mut parts = trees.parts(next);
    trees.next_part(&mut parts);
    let Some(mut tree) = trees.next_part(&mut parts) else { return false };
    loop {
        if trees.choice(tree).is_none_or(|choice| trees.is_idle(tree, choice)) {
            return false;
        } else if rule(trees, tree) == Some(list) {
            // The inner list above may yet grow, so it must have taken the step at which the complete one stopped.
            let outcome = comparer.compare(trees, [tree.symbols, above], trees.raw.len());
            return !matches!(outcome, Outcome::Extends { longer: Side::Left, .. })
                && outcome.closed(trees) == LEFT_WINS;
        } else if !has(tree, Opening::Begins) {
            return !has(tree, Opening::MayLose);
        }
        tree = trees.first_part(tree);
    }
}

fn rule(trees: Trees<'_>, tree: Subtree) -> Option<Nonterminal> {
    trees.alternative(tree).map(|alternative| trees.tables.rule(alternative))
}

fn role(trees: Trees<'_>, tree: Subtree) -> Option<Role> {
    rule(trees, tree).map(|rule| trees.tables.role(rule))
}

fn is_listed(trees: Trees<'_>, list: Nonterminal, alternative: AlternativeId, opening: Opening) -> bool {
    let starts = &trees.tables.opening_starts[list.index()..];
    let openings = &trees.tables.openings[starts[0] as usize..starts[1] as usize];
    openings.binary_search(&opening.encode(alternative.0)).is_ok()
}
