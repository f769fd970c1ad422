//! Finds the choice in which the two trees of an ambiguity first differ, as `ambiguity(first)` orders them.

use super::tree_pair::{TreeId, TreePair};
use crate::front::grammar::{AlternativeId, ChoiceRole, Grammar, RuleKind};
use crate::theory::cfg::RuleId;

/// One choice of a leftmost derivation.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The alternative that is taken, or `None` where a list stops.
    pub alternative: Option<AlternativeId>,
    /// The author's rule in whose text the choice is written.
    pub written_in: RuleId,
}

enum Pending {
    Tree(TreeId, RuleId),
    Choice(Choice),
}

/// The first choice that differs, from a tree that does not stop there.
pub(super) fn find(grammar: &Grammar, pair: &TreePair, entry: RuleId) -> Option<Choice> {
    let [ours, theirs] = [0, 1].map(|side| choices(grammar, pair, pair.whole_trees[side], entry));
    let (ours, theirs) =
        ours.into_iter().zip(theirs).find(|(ours, theirs)| ours.alternative != theirs.alternative)?;
    Some(if ours.alternative.is_some() { ours } else { theirs })
}

fn choices(grammar: &Grammar, pair: &TreePair, root: TreeId, entry: RuleId) -> Vec<Choice> {
    let (mut choices, mut pending) = (Vec::new(), vec![Pending::Tree(root, entry)]);
    while let Some(next) = pending.pop() {
        let (mut tree, mut written_in) = match next {
            Pending::Tree(tree, written_in) => (tree, written_in),
            Pending::Choice(choice) => {
                choices.push(choice);
                continue;
            }
        };
        pending.push(Pending::Choice(Choice { alternative: None, written_in }));
        // A list's last step is at its root, so its steps are queued from the last to the first.
        while let Some(alternative) = pair.alternative(tree) {
            let (rule, role) = (grammar.alternatives[alternative].rule, grammar.choice_role(alternative));
            if matches!(grammar.rules[rule].kind, RuleKind::Named(_)) {
                written_in = rule;
            }
            let own_parts = &pair.children(tree)[usize::from(role != ChoiceRole::Base)..];
            pending.extend(own_parts.iter().rev().map(|&part| Pending::Tree(part, written_in)));
            if role != ChoiceRole::Pass {
                pending.push(Pending::Choice(Choice { alternative: Some(alternative), written_in }));
            }
            if role == ChoiceRole::Base {
                break;
            }
            tree = pair.children(tree)[0];
        }
    }
    choices
}
