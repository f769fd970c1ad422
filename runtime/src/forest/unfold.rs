//! From an engine's forest over productions to the one over the author's alternatives.
//!
//! Only what the root reaches is kept, and each rule that was put in place gets its node back: the
//! productions `S = "a" "b"` and `S = "a" "a" "b"` become choices of `S = "a"? "a" "b"` again. So
//! the forest, and the order of its trees, depend neither on the engine nor on inlining.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::general::Parse;
use super::graph::{Graph, NodeId, Part};
use super::packed::Packed;
use super::tables::{AlternativeId, ForestTables, Piece};
use super::tokens::Tokens;
use crate::engines::Stop;
use crate::engines::glr::{Glr, Label, Table};
use crate::id::Production;

/// LR labels a rule's trees once for each state below them. That changes no answer, so the copies
/// are merged only where they have several entries, or in a forest small enough to be looked at.
const MERGED_ENTRIES: usize = 1 << 18;

pub(super) fn unfold(
    mut parse: Parse,
    tables: &ForestTables,
    limits: &Glr<'_>,
) -> Result<(Graph, Tokens), Stop> {
    parse.packed.shrink();
    let packed = &parse.packed;
    let context_free = !tables.settled && packed.is_complete;
    let mut unfolder = Unfolder {
        packed,
        tables,
        context_free,
        graph: Graph::default(),
        by_label: vec![None; packed.len()],
        by_key: Table::default(),
        begun: Table::default(),
        pending: Vec::new(),
    };
    let fixed = packed.bytes() + size_of_val(&unfolder.by_label[..]) + parse.tokens.bytes();
    unfolder.symbol(parse.root, 0);
    let mut moves = Vec::new();
    while let Some(task) = unfolder.pending.pop() {
        unfolder.run(task, &mut moves);
        limits.check_memory(fixed + unfolder.bytes())?;
    }
    let mut graph = unfolder.graph;
    graph.finish(context_free);
    Ok((graph, parse.tokens))
}

struct Unfolder<'u> {
    packed: &'u Packed,
    tables: &'u ForestTables,
    /// Whether a rule has the same trees over the same tokens, whatever stands around them.
    context_free: bool,
    graph: Graph,
    by_label: Vec<Option<NodeId>>,
    by_key: Table,
    /// Which pieces of productions have given, or are to give, choices to which nodes.
    begun: Table,
    pending: Vec<Task>,
}

/// A place within a production: the label of its symbols from there on, and their first token.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cursor {
    label: Label,
    at: u32,
}

/// To give `node` the choices that one production has for an alternative's parts from `part` on.
#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    production: Production,
    /// The alternative's piece.
    whole: Piece,
    part: Piece,
    cursor: Cursor,
    /// How many of the production's symbols those parts cover.
    width: u32,
    /// Whether more symbols follow, so that the parts need not end where `node` does.
    is_inner: bool,
}

impl Unfolder<'_> {
    /// The node of a symbol's label.
    fn symbol(&mut self, label: Label, start: u32) -> NodeId {
        if let Some(node) = self.by_label[label.0 as usize] {
            return node;
        }
        let head = self.packed.get(label);
        let rule = self.tables.rule(self.alternative(self.tables.root(head.production)));
        let (node, is_new) = self.labelled(label, rule.0 << 1, start..head.end);
        // A node that an inlined copy of the rule made gets all of its choices from that copy.
        if is_new {
            let first = self.pending.len();
            for entry in self.packed.all(label) {
                if self.pending[first..].iter().all(|task| task.production != entry.production) {
                    let (production, whole) = (entry.production, self.tables.root(entry.production));
                    let (part, width) = (Piece(whole.0 + 1), self.tables.width(whole));
                    let cursor = Cursor { label, at: start };
                    self.pending.push(Task { node, production, whole, part, cursor, width, is_inner: false });
                }
            }
            self.pending[first..].sort_unstable_by_key(|task| core::cmp::Reverse(task.production));
        }
        node
    }

    fn run(&mut self, task: Task, moves: &mut Vec<(Label, Cursor)>) {
        let Task { node, production, whole, part, cursor, .. } = task;
        let (tables, alternative) = (self.tables, self.alternative(whole));
        if tables.under(whole).is_empty() {
            return self.graph.add_choice(node, alternative, Part::Nothing, None);
        }
        let (width, next) = (tables.width(part), Piece(tables.under(part).end));
        let (rest_width, end) = (task.width - width, self.graph.span(node).end);
        moves.clear();
        match tables.alternative(part) {
            None => moves.extend(self.moves(production, cursor)),
            Some(_) => {
                moves.extend(self.reach(production, cursor, width).iter().map(|&to| (Label::NOTHING, to)))
            }
        }
        for &(label, after) in moves.iter() {
            if task.is_inner && self.reach(production, after, rest_width).iter().all(|last| last.at != end) {
                continue;
            }
            let first = match tables.alternative(part) {
                None if label == Label::TOKEN => Part::Token(cursor.at),
                None => Part::Node(self.symbol(label, cursor.at)),
                Some(inlined) => {
                    let is_inner = task.is_inner || rest_width > 0;
                    let inner = Task { whole: part, part: Piece(part.0 + 1), width, is_inner, ..task };
                    Part::Node(self.begin(inner, tables.rule(inlined).0 << 1, part.0 << 1, after.at))
                }
            };
            let rest = Task { part: next, cursor: after, width: rest_width, ..task };
            let rest = (next.0 < tables.under(whole).end).then(|| self.rest(rest, end));
            self.graph.add_choice(node, alternative, first, rest);
        }
    }

    /// The node of an alternative's later parts.
    fn rest(&mut self, task: Task, end: u32) -> NodeId {
        let meaning = self.tables.piece_parts[task.part.0 as usize] << 1 | 1;
        if !self.tables.is_plain(task.production) {
            return self.begin(task, meaning, task.part.0 << 1 | 1, end);
        }
        if let Some(node) = self.by_label[task.cursor.label.0 as usize] {
            return node;
        }
        let (node, is_new) = self.labelled(task.cursor.label, meaning, task.cursor.at..end);
        self.pending.extend(is_new.then_some(Task { node, ..task }));
        node
    }

    /// The node of a label that is met for the first time, and whether the node is new.
    fn labelled(&mut self, label: Label, meaning: u32, span: Range<u32>) -> (NodeId, bool) {
        let pays = self.packed.len() < MERGED_ENTRIES || self.packed.get(label).next.is_made();
        let (node, is_new) = match self.context_free && pays {
            true => self.node([meaning, span.start, span.end], span),
            false => (self.graph.add_node(span), true),
        };
        self.by_label[label.0 as usize] = Some(node);
        (node, is_new)
    }

    /// The node for a task within a production that has something in place. `meaning` tells what
    /// the node is in the author's grammar, and `source` which piece of the production it is.
    fn begin(&mut self, task: Task, meaning: u32, source: u32, end: u32) -> NodeId {
        let Cursor { label, at } = task.cursor;
        let key = if self.context_free { [meaning, at, end] } else { [source, label.0, end] };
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
            *node = self.graph.add_node(span).0;
        }
        (NodeId(*node), is_new)
    }

    /// Each label that the next symbol can have, and the place after it.
    fn moves(&self, production: Production, cursor: Cursor) -> impl Iterator<Item = (Label, Cursor)> + '_ {
        self.packed.all(cursor.label).filter(move |entry| entry.production == production).map(move |entry| {
            let at = if entry.first.is_made() { self.packed.get(entry.first).end } else { cursor.at + 1 };
            (entry.first, Cursor { label: entry.rest, at })
        })
    }

    /// Each place that is `width` symbols on.
    fn reach(&self, production: Production, cursor: Cursor, width: u32) -> Vec<Cursor> {
        let mut cursors = vec![cursor];
        for _ in 0..width {
            cursors =
                cursors.iter().flat_map(|&from| self.moves(production, from)).map(|(_, to)| to).collect();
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
        self.graph.bytes() + self.by_key.bytes() + self.begun.bytes() + pending
    }
}
