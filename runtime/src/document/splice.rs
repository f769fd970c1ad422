//! Turns the arrays of the old tree into those of the new, in place.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::build::Arrays;
use super::changes::Touched;
use super::layout::{Layout, Placed, Source};
use super::segment::{Patch, ReplacedLabel, Segment};
use super::symbol::{Labeller, Link, Place, Symbol};
use crate::error::Text;
use crate::id::{Entry, Terminal};
use crate::metadata::{Label, Shapes};
use crate::tree::{Branch, Leaf, TreeData};

/// So many tokens or nodes are moved and then renumbered at a time, while they are in the processor's cache.
const CHUNK: usize = 1024;

/// Old segments that are kept one after another.
struct Run {
    /// The old places of its start and its end.
    from: Place,
    until: Place,
    /// How far it moves.
    distance: Place,
}

/// The change from the old tree to the new.
pub(super) struct Splice {
    layout: Layout,
    runs: Vec<Run>,
    /// The nodes of redone crossings in kept segments, by their old and their new indexes.
    redone: [Vec<u32>; 2],
    /// The end of the last segment.
    end: Place,
}

impl Splice {
    /// The change that gives the segments of `layout`. `old` are the segments of the old tree.
    pub(super) fn new(layout: Layout, old: &[Box<Segment>]) -> Self {
        let (mut runs, mut redone, mut end) = (Vec::<Run>::new(), [Vec::new(), Vec::new()], Place::START);
        let mut before: Option<&Placed> = None;
        for placed in &layout.placed {
            let segment = placed.segment(old);
            if let Source::Kept(index) = placed.source {
                let from = layout.old_starts[index];
                let until = from.plus(segment.size);
                match runs.last_mut().filter(|_| before.is_some_and(|before| before.is_followed_by(index))) {
                    Some(run) => run.until = until,
                    None => runs.push(Run { from, until, distance: placed.at.minus(from) }),
                }
                for (nodes, at) in redone.iter_mut().zip([from, placed.at]) {
                    nodes.extend(segment.crossing_nodes(placed.first_redone, at));
                }
            }
            (before, end) = (Some(placed), placed.at.plus(segment.size));
        }
        Self { layout, runs, redone, end }
    }

    /// What the change replaces or patches in the old `tree`.
    pub(super) fn touched_in_old(&self, tree: &TreeData) -> Touched {
        Touched::around(tree, self.runs.iter().map(|run| run.from..run.until), &self.redone[0])
    }

    /// Makes the change to `tree` and to its `segments`, and returns what it has touched in the new tree.
    pub(super) fn apply(
        self,
        tree: &mut TreeData,
        segments: &mut Vec<Box<Segment>>,
        (shapes, entry, root): (&Shapes, Entry, Symbol),
        text: Text,
    ) -> Touched {
        self.restore_labels(tree, segments);
        let runs = || self.runs.iter();
        let token_runs =
            runs().map(|run| (run.from.token..run.until.token, run.distance.token, run.distance));
        move_runs(
            &mut tree.tokens,
            self.end.token,
            token_runs,
            |leaf, distance| {
                leaf.start = leaf.start.wrapping_add(distance.byte);
            },
            |distance| distance.byte != 0,
        );
        let node_runs = runs().map(|run| (run.from.node..run.until.node, run.distance.node, run.distance));
        move_runs(&mut tree.nodes, self.end.node, node_runs, renumber, |distance| {
            distance.token != 0 || distance.node != 0
        });

        let Self { layout: Layout { placed, patches, .. }, runs, redone, .. } = self;
        *segments = insert_segments(tree, placed, &patches, core::mem::take(segments));
        add_root_and_sentinel(tree, (shapes, entry, root), text.bytes().len());

        let moved = runs.iter().map(|run| run.from.plus(run.distance)..run.until.plus(run.distance));
        let touched = Touched::around(tree, moved, &redone[1]);
        let distance_of = |node: u32| {
            let run = runs.get(runs.partition_point(|run| run.until.node <= node))?;
            (run.from.node <= node && redone[0].binary_search(&node).is_err()).then_some(run.distance.node)
        };
        tree.update_indexes(text, distance_of, touched.nodes());
        touched
    }

    /// Undoes the labelling of every crossing that is dropped or will be redone, the latest first.
    fn restore_labels(&self, tree: &mut TreeData, segments: &mut [Box<Segment>]) {
        let mut labeller =
            Labeller { tokens: &mut tree.tokens, nodes: &mut tree.nodes, shape_bits: tree.shape_bits };
        let mut kept = self.layout.placed.iter().rev().filter_map(|placed| match placed.source {
            Source::Kept(index) => Some((index, placed)),
            Source::Parsed(..) => None,
        });
        let mut next_kept = kept.next();
        for (index, segment) in segments.iter_mut().enumerate().rev() {
            let mut first_undone = 0;
            if let Some((_, placed)) = next_kept.filter(|&(kept, _)| kept == index) {
                (first_undone, next_kept) = (placed.first_redone, kept.next());
            }
            let has_crossings_to_undo = first_undone < segment.crossings.len();
            let is_undone = |replaced: &mut ReplacedLabel| {
                has_crossings_to_undo && replaced.crossing as usize >= first_undone
            };
            while let Some(ReplacedLabel { child, label, .. }) = segment.replaced.pop_if(is_undone) {
                labeller.set_label(child.moved(self.layout.old_starts[index]), label);
            }
        }
    }
}

/// Gives `items` the new `length`, and moves each run by its distance. The items of a run that `needs_change`
/// go through `change`.
fn move_runs<T: Copy>(
    items: &mut Vec<T>,
    length: u32,
    runs: impl DoubleEndedIterator<Item = (Range<u32>, u32, Place)> + Clone,
    change: impl Fn(&mut T, Place),
    needs_change: impl Fn(Place) -> bool,
) {
    let length = length as usize;
    // Doubling would waste much memory on a large text that grows by a little.
    if length + 1 > items.capacity() {
        items.reserve_exact(length + length / 16 + 2 - items.len());
    }
    items.resize(length.max(items.len()), items[0]);
    // A run must not land on one that has yet to move, so those that move back go first, and in order.
    let runs = runs.map(|(old, by, distance)| {
        (old.start as usize..old.end as usize, old.start.wrapping_add(by) as usize, distance)
    });
    let backwards = runs.clone().filter(|(old, new, _)| *new <= old.start);
    for (old, new, distance) in backwards.chain(runs.rev().filter(|(old, new, _)| *new > old.start)) {
        let chunks = old.len().div_ceil(CHUNK);
        for index in 0..chunks {
            let skipped = CHUNK * if new <= old.start { index } else { chunks - 1 - index };
            let (from, to, count) = (old.start + skipped, new + skipped, CHUNK.min(old.len() - skipped));
            if from != to {
                items.copy_within(from..from + count, to);
            }
            if needs_change(distance) {
                items[to..to + count].iter_mut().for_each(|item| change(item, distance));
            }
        }
    }
    items.truncate(length);
    if length < items.capacity() / 4 {
        items.shrink_to(2 * length + 2);
    }
}

/// Moves the indexes in `node` by `distance`. One that leads out of the node's run is patched later.
#[inline]
fn renumber(node: &mut Branch, distance: Place) {
    (node.start, node.end) = (node.start.wrapping_add(distance.token), node.end.wrapping_add(distance.token));
    node.link = node.link.wrapping_add(distance.node);
}

/// Copies the parsed segments into `tree`, applies all `patches`, and returns the records of the new text.
fn insert_segments(
    tree: &mut TreeData,
    placed: Vec<Placed>,
    patches: &[Patch],
    old: Vec<Box<Segment>>,
) -> Vec<Box<Segment>> {
    let (mut old, mut patched) = (old.into_iter().enumerate(), 0);
    // Only a segment with an error has missing tokens, and it is never kept.
    tree.missing.clear();
    let insert = |Placed { source, at, merged, patches_end, .. }| {
        let mut segment = match source {
            Source::Kept(index) => {
                old.find(|&(other, _)| other == index).expect("segments keep their order").1
            }
            Source::Parsed(segment, arrays) => {
                let Arrays { tokens, mut nodes, missing } = *arrays;
                nodes.iter_mut().for_each(|node| renumber(node, at));
                tree.tokens[at.token as usize..][..tokens.len()].copy_from_slice(&tokens);
                tree.nodes[at.node as usize..][..nodes.len()].copy_from_slice(&nodes);
                tree.missing.extend(missing.iter().map(|token| at.token + token));
                segment
            }
        };
        let back = Place::default().minus(at);
        segment.merged = merged.moved(back);
        let mut labeller =
            Labeller { tokens: &mut tree.tokens, nodes: &mut tree.nodes, shape_bits: tree.shape_bits };
        for &patch in &patches[core::mem::replace(&mut patched, patches_end)..patches_end] {
            match patch {
                Patch::Link(Link { from, to }) => labeller.nodes[from as usize].link = to,
                Patch::Start { node, token } => labeller.nodes[node as usize].start = token,
                Patch::Label { crossing, symbol, label, scope } => {
                    labeller.label_children(symbol, (label, scope), |child, label| {
                        segment.replaced.push(ReplacedLabel { crossing, child: child.moved(back), label });
                    })
                }
            }
        }
        segment
    };
    placed.into_iter().map(insert).collect()
}

/// Ends the arrays as the builder of whole trees does, given the symbol of the entry rule.
fn add_root_and_sentinel(
    tree: &mut TreeData,
    (shapes, entry, root): (&Shapes, Entry, Symbol),
    length: usize,
) {
    let only = root.only_node().map(|node| tree.nodes[node as usize].shape_and_label);
    if let Some(shape) = shapes.missing_root(entry, only) {
        let Range { start, end } = root.tokens(0);
        if let (_, Some(Link { from, to })) = root.wrapped(tree.nodes.len() as u32) {
            tree.nodes[from as usize].link = to;
        }
        tree.nodes.push(Branch { shape_and_label: shape.0, start, end, link: 0 });
    }
    let root = tree.nodes.len() - 1;
    (tree.nodes[0].link, tree.nodes[root].link) = (root as u32, 0);
    tree.tokens.push(Leaf { start: length as u32, terminal: Terminal::END, label: Label::SKIPPED });
}
