//! Turns an engine's raw forest over productions into the SPPF over the author's alternatives.
//!
//! # Problem
//!
//! A raw forest depends on how it was made. It holds nodes of dead stacks, GLR makes a rule's node once
//! for each state below it, and inlined rules have no node at all. Users must see the same forest, with
//! its trees in the same order, from every engine and whatever was inlined.
//!
//! # Idea
//!
//! Walk the raw forest from the root, and along each production follow its tree of pieces (see
//! `ForestTables`). A symbol becomes the node of its raw node, and an inlined piece gets a new node over
//! the symbols that it covers. Nodes with the same meaning and range are merged.
//!
//! # Example
//!
//! Inlining turns `S = "a"? "a" "b"` into the productions `S = "a" "b"` and `S = "a" "a" "b"`. The first
//! piece of the former is the empty alternative of `"a"?`, and covers no symbol. The first piece of the
//! latter covers one symbol. Both give the node of `S` a packed node of its one alternative, whose first
//! part is a node of `"a"?`.
//!
//! # When merging is right
//!
//! In a context-free grammar, a rule's trees depend only on its range. That fails if precedence removed
//! actions from the tables, or if the raw forest is incomplete. Nodes are then keyed by the raw node that
//! they come from, and not by their meaning.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::general::RawParse;
use super::raw::{RawForest, RawPacked};
use super::sppf::{NodeId, Part, Sppf};
use super::tables::{AlternativeId, ForestTables, Piece, Role};
use super::tokens::Tokens;
use crate::engines::Stop;
use crate::engines::glr::{Glr, SppfId, TripleMap};
use crate::id::Production;

/// In a raw forest of this size or more, only ambiguous nodes are merged. Unmerged copies change no tree
/// and no count, and looking up every node would cost time and memory.
const ALWAYS_MERGED_SIZE: usize = 1 << 18;

/// Builds the SPPF of `parse`, within the memory limit of `limits`.
pub(super) fn normalize(
    mut parse: RawParse,
    tables: &ForestTables,
    limits: &Glr<'_>,
) -> Result<(Sppf, Tokens), Stop> {
    parse.raw.shrink();
    let raw = &parse.raw;
    let context_free = !tables.precedence_resolved && raw.is_complete;
    let mut normalization = Normalization {
        raw,
        tables,
        context_free,
        sppf: Sppf::default(),
        by_raw_id: vec![None; raw.len()],
        by_key: TripleMap::default(),
        begun: TripleMap::default(),
        pending: Vec::new(),
    };
    let fixed = raw.bytes() + size_of_val(&normalization.by_raw_id[..]) + parse.tokens.bytes();
    normalization.symbol_node(parse.root, 0);
    let mut steps = Vec::new();
    while let Some(task) = normalization.pending.pop() {
        normalization.run_task(task, &mut steps);
        limits.check_memory(fixed + normalization.bytes())?;
    }
    let mut sppf = normalization.sppf;
    sppf.finish(context_free);
    Ok((sppf, parse.tokens))
}

struct Normalization<'u> {
    raw: &'u RawForest,
    tables: &'u ForestTables,
    /// Whether a rule has the same trees over the same tokens, whatever stands around them.
    context_free: bool,
    sppf: Sppf,
    /// For each raw node, its node in the SPPF, once it has one.
    by_raw_id: Vec<Option<NodeId>>,
    /// Maps a key, usually a meaning and a range, to its node. A *meaning* is twice the id of a rule for
    /// a rule node, and twice the id of a part plus one for a rest node.
    by_key: TripleMap,
    /// The pairs of a piece and a node for which a task has been queued.
    begun: TripleMap,
    pending: Vec<Task>,
}

/// A position within a production: the raw node of the remaining symbols, and their first token.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cursor {
    raw_id: SppfId,
    at: u32,
}

/// A request to add to `node` the packed nodes that `production` gives for the parts of an alternative,
/// from `part` on.
#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    production: Production,
    /// The piece of the alternative, which is the parent of `part`.
    parent: Piece,
    part: Piece,
    cursor: Cursor,
    /// How many of the production's symbols the remaining parts cover.
    width: u32,
    /// Whether the production has more symbols after these parts. The raw forest then does not ensure
    /// that the parts end where `node` does, so that is checked.
    is_inner: bool,
}

impl Normalization<'_> {
    /// The rule node for the raw node of a symbol. A new node gets one task for each of its productions.
    fn symbol_node(&mut self, raw_id: SppfId, start: u32) -> NodeId {
        if let Some(node) = self.by_raw_id[raw_id.0 as usize] {
            return node;
        }
        let head = self.raw.first_derivation(raw_id);
        let rule = self.tables.rule(self.tables.root_alternative(head.production));
        let (node, is_new) = self.node_for_raw(raw_id, rule.0 << 1, start..head.end);
        // If an inlined copy of the rule made the node, that copy supplies all its packed nodes.
        if is_new {
            let first = self.pending.len();
            self.add_tasks(node, Cursor { raw_id, at: start }, first);
            self.pending[first..].sort_unstable_by_key(|task| core::cmp::Reverse(task.production));
        }
        node
    }

    /// Queues a task for each production of the raw node at `cursor` that no task from `first` on has.
    fn add_tasks(&mut self, node: NodeId, cursor: Cursor, first: usize) {
        for RawPacked { production, first: only, .. } in self.raw.derivations(cursor.raw_id) {
            let parent = self.tables.root(production);
            if self.tables.role(self.tables.rule(self.alternative(parent))) == Role::Operand {
                // The production only admits some alternatives as an operand, and none of those does that again.
                self.add_tasks(node, Cursor { raw_id: only, ..cursor }, first);
            } else if self.pending[first..].iter().all(|task| task.production != production) {
                let (part, width) = (Piece(parent.0 + 1), self.tables.width(parent));
                self.pending.push(Task { node, production, parent, part, cursor, width, is_inner: false });
            }
        }
    }

    /// Adds one packed node for each position at which the task's first part can end. `steps` is a
    /// buffer.
    fn run_task(&mut self, task: Task, steps: &mut Vec<(SppfId, Cursor)>) {
        let Task { node, production, parent, part, cursor, .. } = task;
        let (tables, alternative) = (self.tables, self.alternative(parent));
        if tables.under(parent).is_empty() {
            return self.sppf.add_packed(node, alternative, Part::Nothing, None);
        }
        let (width, next) = (tables.width(part), Piece(tables.under(part).end));
        let (rest_width, end) = (task.width - width, self.sppf.span(node).end);
        steps.clear();
        match tables.alternative(part) {
            None => steps.extend(self.steps(production, cursor)),
            Some(_) => steps.extend(
                self.cursors_after(production, cursor, width).iter().map(|&to| (SppfId::NOTHING, to)),
            ),
        }
        for &(raw_id, after) in steps.iter() {
            if task.is_inner
                && self.cursors_after(production, after, rest_width).iter().all(|last| last.at != end)
            {
                continue;
            }
            let first = match tables.alternative(part) {
                None if raw_id == SppfId::TOKEN => Part::Token(cursor.at),
                None => Part::Node(self.symbol_node(raw_id, cursor.at)),
                Some(inlined) => {
                    let is_inner = task.is_inner || rest_width > 0;
                    let inner = Task { parent: part, part: Piece(part.0 + 1), width, is_inner, ..task };
                    Part::Node(self.inlined_node(inner, tables.rule(inlined).0 << 1, part.0 << 1, after.at))
                }
            };
            let rest = Task { part: next, cursor: after, width: rest_width, ..task };
            let rest = (next.0 < tables.under(parent).end).then(|| self.rest_node(rest, end));
            self.sppf.add_packed(node, alternative, first, rest);
        }
    }

    /// The rest node for the parts of `task`, which end at `end`.
    fn rest_node(&mut self, task: Task, end: u32) -> NodeId {
        let meaning = self.tables.piece_parts[task.part.0 as usize] << 1 | 1;
        if !self.tables.is_plain(task.production) {
            return self.inlined_node(task, meaning, task.part.0 << 1 | 1, end);
        }
        if let Some(node) = self.by_raw_id[task.cursor.raw_id.0 as usize] {
            return node;
        }
        let (node, is_new) = self.node_for_raw(task.cursor.raw_id, meaning, task.cursor.at..end);
        self.pending.extend(is_new.then_some(Task { node, ..task }));
        node
    }

    /// The node for a raw node that is met for the first time, and whether that node is new.
    fn node_for_raw(&mut self, raw_id: SppfId, meaning: u32, span: Range<u32>) -> (NodeId, bool) {
        let is_worth_merging =
            self.raw.len() < ALWAYS_MERGED_SIZE || self.raw.first_derivation(raw_id).next.is_node();
        let (node, is_new) = match self.context_free && is_worth_merging {
            true => self.node([meaning, span.start, span.end], span),
            false => (self.sppf.add_node(span), true),
        };
        self.by_raw_id[raw_id.0 as usize] = Some(node);
        (node, is_new)
    }

    /// The node for a task in a production with inlined pieces, where no raw node matches the task's
    /// range. `meaning` says what the node is in the author's grammar, and `source` which piece it is
    /// from.
    fn inlined_node(&mut self, task: Task, meaning: u32, source: u32, end: u32) -> NodeId {
        let Cursor { raw_id, at } = task.cursor;
        let key = if self.context_free { [meaning, at, end] } else { [source, raw_id.0, end] };
        let (node, is_new) = self.node(key, at..end);
        let is_first = if self.context_free { self.begun.entry([source, 0, node.0]).1 } else { is_new };
        if is_first {
            self.pending.push(Task { node, ..task });
        }
        node
    }

    fn node(&mut self, key: [u32; 3], span: Range<u32>) -> (NodeId, bool) {
        let (node, is_new) = self.by_key.entry(key);
        if is_new {
            *node = self.sppf.add_node(span).0;
        }
        (NodeId(*node), is_new)
    }

    /// Each raw node that the next symbol can have, with the cursor after that symbol.
    fn steps(&self, production: Production, cursor: Cursor) -> impl Iterator<Item = (SppfId, Cursor)> + '_ {
        let derivations = self.raw.derivations(cursor.raw_id).filter(move |d| d.production == production);
        derivations.map(move |RawPacked { first, rest, .. }| {
            let at = if first.is_node() { self.raw.first_derivation(first).end } else { cursor.at + 1 };
            (first, Cursor { raw_id: rest, at })
        })
    }

    /// Each cursor that can be reached by passing `width` symbols.
    fn cursors_after(&self, production: Production, cursor: Cursor, width: u32) -> Vec<Cursor> {
        let mut cursors = vec![cursor];
        for _ in 0..width {
            cursors =
                cursors.iter().flat_map(|&from| self.steps(production, from)).map(|(_, to)| to).collect();
            cursors.sort_unstable_by_key(|cursor| cursor.at);
            cursors.dedup();
        }
        cursors
    }

    fn alternative(&self, piece: Piece) -> AlternativeId {
        self.tables.alternative(piece).expect("the piece is no symbol")
    }

    fn bytes(&self) -> usize {
        let pending = self.pending.capacity() * size_of::<Task>();
        self.sppf.bytes() + self.by_key.bytes() + self.begun.bytes() + pending
    }
}
