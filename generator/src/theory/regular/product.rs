//! The product construction, which runs two DFAs side by side. It gives intersection, union and
//! difference.

use super::dfa::NO_TRANSITION;
use super::{Classes, Dfa, Interner, Label, StateId, check_size};
use crate::base::limits::{Exceeded, Limits};

impl Dfa {
    /// The product of `self` and `other`, from their first start states. `label` combines the two
    /// labels of a word into its new label. A word that both automata reject is always rejected. The
    /// result is not minimal.
    pub fn product(
        &self,
        other: &Dfa,
        limits: &Limits,
        mut label: impl FnMut(Option<Label>, Option<Label>) -> Option<Label>,
    ) -> Result<Dfa, Exceeded> {
        let (ours, theirs) = (self.classes(), other.classes());
        let sets = ours.ids().map(|class| ours.ranges(class));
        let classes = Classes::separating(sets.chain(theirs.ids().map(|class| theirs.ranges(class))));
        // Each class of the product, with the class that contains it in each operand.
        let columns: Vec<_> = classes
            .ids()
            .map(|class| (class, classes.ranges(class)[0].first))
            .map(|(class, letter)| (class, ours.of(letter), theirs.of(letter)))
            .collect();

        // A state is a pair of states, in which `NO_TRANSITION` stands for an operand that has blocked.
        let mut pairs = Interner::default();
        let mut product = Dfa::new(classes);
        product.add_start(StateId(pairs.intern(&[self.start().0, other.start().0])));
        while product.state_count() < pairs.len() {
            let pair = pairs.get(product.state_count() as u32);
            let [left, right] =
                [pair[0], pair[1]].map(|state| (state != NO_TRANSITION).then_some(StateId(state)));
            let labels =
                (left.and_then(|state| self.accept(state)), right.and_then(|state| other.accept(state)));
            let state = product.add_state(labels.0.or(labels.1).and_then(|_| label(labels.0, labels.1)));
            for &(class, our_class, their_class) in &columns {
                let left = left.and_then(|state| self.step(state, our_class));
                let right = right.and_then(|state| other.step(state, their_class));
                if left.is_some() || right.is_some() {
                    let pair =
                        [left.map_or(NO_TRANSITION, |to| to.0), right.map_or(NO_TRANSITION, |to| to.0)];
                    product.set_transition(state, class, StateId(pairs.intern(&pair)));
                }
            }
            check_size(limits, pairs.len(), product.table.len())?;
        }
        Ok(product)
    }

    /// The automaton of the words that both automata accept, with the labels of `self`.
    pub fn intersection(&self, other: &Dfa, limits: &Limits) -> Result<Dfa, Exceeded> {
        self.product(other, limits, |ours, theirs| theirs.and(ours))
    }

    /// The automaton of the words that either automaton accepts. The label of `self` has priority.
    pub fn union(&self, other: &Dfa, limits: &Limits) -> Result<Dfa, Exceeded> {
        self.product(other, limits, Option::or)
    }

    /// The automaton of the words that `self` accepts and `other` rejects.
    pub fn difference(&self, other: &Dfa, limits: &Limits) -> Result<Dfa, Exceeded> {
        self.product(other, limits, |ours, theirs| ours.filter(|_| theirs.is_none()))
    }
}
