//! Finds the places at which the operands of one rule can stand, and what each place admits.
//!
//! A place is a pair: what comes before the operand, and what comes after it. A left operand inherits the former
//! from the place of its operator, and a right operand the latter. Most pairs admit the same trees as some other
//! pair, so they are merged as the states of a DFA are minimised.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::levels::{Binding, Operator};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::Associativity;

/// An operator in some place.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Use {
    /// The index of the operator.
    pub operator: usize,
    /// The position of each restricted operand, and the index of its place.
    pub operands: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place {
    /// The operator whose right operand begins here.
    before: Option<Binding>,
    after: After,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum After {
    #[default]
    Anything,
    /// The operator whose left operand ends here.
    Operator(Binding),
    /// A token such as `else`, which goes to the nearest alternative that it can continue.
    Continuation(TerminalId),
}

/// For each place, the uses that it admits. The first place is that of the whole rule, and admits every operator.
pub(super) fn find(operators: &[Operator], limits: &Limits) -> Result<Vec<Vec<Use>>, Exceeded> {
    let (mut places, mut indices) = (vec![Place::default()], FxHashMap::from_iter([(Place::default(), 0)]));
    let (mut admitted, mut size) = (Vec::<Vec<Use>>::new(), 0);
    // An alternative with no operand is the same everywhere, so it is added only at the end.
    let (open, closed): (Vec<usize>, Vec<usize>) =
        (0..operators.len()).partition(|&index| !Place::default().operands(&operators[index]).is_empty());
    while let Some(&place) = places.get(admitted.len()) {
        let mut index_of = |inner: Place| {
            *indices.entry(inner).or_insert_with(|| {
                places.push(inner);
                places.len() - 1
            })
        };
        let uses = open.iter().filter(|&&index| place.admits(&operators[index])).map(|&operator| {
            let operands = place.operands(&operators[operator]).into_iter();
            Use {
                operator,
                operands: operands.map(|(position, inner)| (position, index_of(inner))).collect(),
            }
        });
        admitted.push(uses.collect());
        size += admitted[admitted.len() - 1].len();
        limits.check(Limit::Expansion, size)?;
    }
    let mut merged = merge(&admitted);
    for uses in &mut merged {
        uses.extend(closed.iter().map(|&operator| Use { operator, operands: Vec::new() }));
    }
    Ok(merged)
}

/// Merges the places that admit the same trees, by Moore's algorithm. They keep the order of their first members.
fn merge(admitted: &[Vec<Use>]) -> Vec<Vec<Use>> {
    let (mut classes, mut class_count) = (vec![0; admitted.len()], 1);
    loop {
        let (mut signatures, mut indices) = (Vec::<Vec<Use>>::new(), FxHashMap::default());
        let class_of = |uses: &Vec<Use>| {
            let mut signature = uses.clone();
            signature
                .iter_mut()
                .flat_map(|it| &mut it.operands)
                .for_each(|(_, place)| *place = classes[*place]);
            *indices.entry(signature).or_insert_with_key(|signature| {
                signatures.push(signature.clone());
                signatures.len() - 1
            })
        };
        classes = admitted.iter().map(class_of).collect();
        // Each round only splits classes, so with the same number of them, they have the same indices too.
        if std::mem::replace(&mut class_count, signatures.len()) == signatures.len() {
            return signatures;
        }
    }
}

impl Place {
    fn admits(self, operator: &Operator) -> bool {
        let may_begin = self
            .before
            .zip(operator.left)
            .is_none_or(|(before, left)| may_win(before, left, Associativity::Right));
        let may_end = match self.after {
            After::Anything => true,
            After::Operator(after) => {
                operator.right.is_none_or(|right| may_win(right, after, Associativity::Left))
            }
            After::Continuation(token) => !operator.continued_by.contains(&token),
        };
        may_begin && may_end
    }

    /// The position and the place of each operand that `operator` has when it stands here.
    fn operands(self, operator: &Operator) -> Vec<(usize, Place)> {
        let left = Place { after: operator.left.map_or(After::Anything, After::Operator), ..self };
        let right = Place { before: operator.right, ..self };
        let inner = operator.continues.iter().map(|&(position, before, token)| {
            (position, Place { before: Some(before), after: After::Continuation(token) })
        });
        let left = operator.has_left_operand.then_some((0, left));
        let right = operator.has_right_operand.then(|| (operator.variant.right.len() - 1, right));
        left.into_iter().chain(inner).chain(right).collect()
    }
}

/// Whether an operand between two operators may go to the one on `side`.
pub(super) fn may_win(left: Binding, right: Binding, side: Associativity) -> bool {
    match left.strength.cmp(&right.strength) {
        Ordering::Greater => side == Associativity::Left,
        Ordering::Less => side == Associativity::Right,
        Ordering::Equal => [side, Associativity::Unresolved].contains(&right.associativity),
    }
}
