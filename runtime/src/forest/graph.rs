//! The shared forest over the author's alternatives.
//!
//! A node is a rule over some tokens, or the later parts of an alternative over some tokens. Each of
//! its choices is one part and a node for the rest, so the forest is at most cubic in the input.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::tables::AlternativeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ChoiceId(pub(super) u32);

/// One part of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// The alternative is empty.
    Nothing,
    /// The token at this place.
    Token(u32),
    Node(NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Choice {
    pub(super) owner: NodeId,
    pub(super) alternative: AlternativeId,
    pub(super) first: Part,
    /// The root, which is the rest of nothing, if there is no more.
    rest: NodeId,
}

/// Every node that the root reaches has a finite tree.
#[derive(Clone, Default)]
pub(super) struct Graph {
    spans: Vec<Range<u32>>,
    /// Sorted by owner, and then in the order of trees.
    choices: Vec<Choice>,
    /// For each node, where its choices start, and then the end.
    choice_starts: Vec<u32>,
    /// For each choice, whether it may go round a cycle. Empty if the root reaches no cycle.
    detours: Vec<bool>,
}

/// The height of a node that has no finite tree.
const NO_TREE: u32 = u32::MAX;

impl Graph {
    pub(super) const ROOT: NodeId = NodeId(0);

    pub(super) fn add_node(&mut self, span: Range<u32>) -> NodeId {
        self.spans.push(span);
        NodeId(self.spans.len() as u32 - 1)
    }

    pub(super) fn add_choice(
        &mut self,
        owner: NodeId,
        alternative: AlternativeId,
        first: Part,
        rest: Option<NodeId>,
    ) {
        self.choices.push(Choice { owner, alternative, first, rest: rest.unwrap_or(Self::ROOT) });
    }

    /// Puts the choices in order. With `context_free`, two that split alike have the same trees.
    pub(super) fn finish(&mut self, context_free: bool) {
        let spans = &self.spans;
        let order = |choice: &Choice| {
            let split = if let Part::Node(node) = choice.first { spans[node.index()].end } else { 0 };
            (choice.alternative, Reverse(split))
        };
        self.choices.sort_unstable_by(|a, b| {
            a.owner.cmp(&b.owner).then_with(|| (order(a), a.first, a.rest).cmp(&(order(b), b.first, b.rest)))
        });
        self.choices.dedup_by(|a, b| context_free && a.owner == b.owner && order(a) == order(b));
        self.index();
    }

    /// The forest of the trees that make only the choices that `keep` passes, if there is one.
    pub(super) fn retain(&self, mut keep: impl FnMut(&Choice) -> bool) -> Option<Self> {
        let choices = self.choices.iter().copied().filter(|choice| keep(choice)).collect();
        let mut kept = Self { spans: self.spans.clone(), choices, ..Self::default() };
        let heights = kept.heights();
        kept.choices.retain(|choice| choice.children().all(|child| heights[child.index()] != NO_TREE));
        (heights[Self::ROOT.index()] != NO_TREE).then(|| {
            kept.index();
            kept
        })
    }

    fn index(&mut self) {
        self.choices.shrink_to_fit();
        self.choice_starts = running_totals(self.spans.len(), self.choices.iter().map(|choice| choice.owner));
        let has_several = self.choice_starts.windows(2).any(|starts| starts[1] - starts[0] > 1);
        if has_several && self.children_first().is_none() {
            // Following other choices, either the span shrinks or the least height does.
            let heights = self.heights();
            let is_detour = |choice: &Choice| {
                let (span, height) = (self.span(choice.owner), heights[choice.owner.index()]);
                choice.children().any(|child| self.span(child) == span && heights[child.index()] >= height)
            };
            self.detours = self.choices.iter().map(is_detour).collect();
        }
    }

    /// The nodes that the root reaches, each after its children, or `None` if they hold a cycle.
    pub(super) fn children_first(&self) -> Option<Vec<NodeId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.len()];
        visits[Self::ROOT.index()] = Visit::Open;
        let (mut order, mut path) = (Vec::new(), vec![(Self::ROOT, self.choice_range(Self::ROOT))]);
        while let Some((node, choices)) = path.last_mut() {
            if choices.start == choices.end {
                visits[node.index()] = Visit::Done;
                order.push(*node);
                path.pop();
                continue;
            }
            match self
                .choice(ChoiceId(choices.start))
                .children()
                .find(|child| visits[child.index()] != Visit::Done)
            {
                None => choices.start += 1,
                Some(child) if visits[child.index()] == Visit::Open => return None,
                Some(child) => {
                    visits[child.index()] = Visit::Open;
                    path.push((child, self.choice_range(child)));
                }
            }
        }
        Some(order)
    }

    /// For each node, the height of its lowest tree, found breadth first from the leaves.
    fn heights(&self) -> Vec<u32> {
        let mut ends = running_totals(self.len(), self.choices.iter().flat_map(Choice::children));
        let starts = ends.clone();
        let mut uses = vec![0; starts[self.len()] as usize];
        let (mut missing, mut ready) = (Vec::with_capacity(self.choices.len()), Vec::new());
        for (index, choice) in (0..).zip(&self.choices) {
            for child in choice.children() {
                uses[ends[child.index()] as usize] = index;
                ends[child.index()] += 1;
            }
            missing.push(choice.children().count() as u8);
            ready.extend((missing[index as usize] == 0).then_some(choice.owner));
        }
        let (mut heights, mut height) = (vec![NO_TREE; self.len()], 0);
        while !ready.is_empty() {
            for node in core::mem::take(&mut ready) {
                if heights[node.index()] == NO_TREE {
                    heights[node.index()] = height;
                    for &index in &uses[starts[node.index()] as usize..ends[node.index()] as usize] {
                        missing[index as usize] -= 1;
                        ready.extend(
                            (missing[index as usize] == 0).then_some(self.choices[index as usize].owner),
                        );
                    }
                }
            }
            height += 1;
        }
        heights
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn span(&self, node: NodeId) -> Range<u32> {
        self.spans[node.index()].clone()
    }

    pub(super) fn choice(&self, id: ChoiceId) -> &Choice {
        &self.choices[id.0 as usize]
    }

    pub(super) fn choices(&self, node: NodeId) -> &[Choice] {
        let range = self.choice_range(node);
        &self.choices[range.start as usize..range.end as usize]
    }

    pub(super) fn choice_range(&self, node: NodeId) -> Range<u32> {
        self.choice_starts[node.index()]..self.choice_starts[node.index() + 1]
    }

    pub(super) fn is_cyclic(&self) -> bool {
        !self.detours.is_empty()
    }

    pub(super) fn is_detour(&self, id: ChoiceId) -> bool {
        self.detours.get(id.0 as usize) == Some(&true)
    }

    /// Whether a rule's node has several readings.
    pub(super) fn is_ambiguous(&self, mut node: NodeId) -> bool {
        while let [only] = self.choices(node) {
            let Some(rest) = only.rest() else { return false };
            node = rest;
        }
        true
    }

    /// The rules' nodes that the root reaches, each once, parents first and from left to right.
    pub(super) fn rule_nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (mut seen, mut pending) = (vec![false; self.len()], vec![(Self::ROOT, true)]);
        core::iter::from_fn(move || {
            loop {
                let (node, is_rule) = pending.pop()?;
                if !core::mem::replace(&mut seen[node.index()], true) {
                    for choice in self.choices(node).iter().rev() {
                        pending.extend(choice.rest().map(|rest| (rest, false)));
                        pending.extend(choice.first.node().map(|first| (first, true)));
                    }
                    if is_rule {
                        return Some(node);
                    }
                }
            }
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.spans.capacity() * size_of::<Range<u32>>() + self.choices.capacity() * size_of::<Choice>()
    }
}

/// For each node and then the end, how many of `nodes` are earlier ones.
fn running_totals(count: usize, nodes: impl Iterator<Item = NodeId>) -> Vec<u32> {
    let mut totals = vec![0; count + 1];
    nodes.for_each(|node| totals[node.index() + 1] += 1);
    (0..count).for_each(|index| totals[index + 1] += totals[index]);
    totals
}

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Part {
    pub(super) fn node(self) -> Option<NodeId> {
        if let Part::Node(node) = self { Some(node) } else { None }
    }
}

impl Choice {
    pub(super) fn rest(&self) -> Option<NodeId> {
        Some(self.rest).filter(|&rest| rest != Graph::ROOT)
    }

    pub(super) fn children(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.first.node().into_iter().chain(self.rest())
    }
}
