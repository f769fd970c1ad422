//! A graph of boxes and arrows that has no coordinates yet, and its DOT form.

use std::fmt::Write;

use super::markup::{GENERATED_MARK, label_line};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};

ids! {
    /// A node of a [`Graph`].
    pub struct NodeId;
}

/// A labelled graph.
#[derive(Clone, Debug)]
pub struct Graph {
    pub layout: Layout,
    pub nodes: IdVec<NodeId, Node>,
    pub edges: Vec<Edge>,
    limits: Limits,
}

/// How a graph is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// In layers from left to right, as automata are.
    LeftToRight,
    /// In layers from the top down.
    TopDown,
    /// As an ordered tree. Every node comes after its parent, and edges are in the order of their targets.
    Tree,
}

/// A box.
#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// The lines of the label.
    pub lines: Vec<String>,
}

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// The origin of the arrow into a start state. Only its text is drawn.
    Start,
    State,
    Accepting,
    /// An LR state, whose lines are aligned left.
    LrState,
    /// An LR state with a conflict.
    Conflict,
    Rule,
    /// A forest node with several packed alternatives.
    Ambiguous,
    /// One packed alternative of an ambiguous forest node.
    PackedAlternative,
    Token,
}

/// An arrow.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    /// The lines of the label.
    pub lines: Vec<String>,
}

impl Graph {
    /// A graph that grows no larger than `limits` allow.
    pub fn new(layout: Layout, limits: &Limits) -> Self {
        Self { layout, nodes: IdVec::default(), edges: Vec::new(), limits: limits.clone() }
    }

    /// Adds a box.
    pub fn node(
        &mut self,
        kind: NodeKind,
        lines: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<NodeId, Exceeded> {
        self.check(Limit::PictureSize)?;
        Ok(self
            .nodes
            .push(Node { kind, lines: lines.into_iter().map(|line| label_line(line.as_ref())).collect() }))
    }

    /// Adds an arrow.
    pub fn edge(&mut self, from: NodeId, to: NodeId, lines: &[String]) -> Result<(), Exceeded> {
        self.check(Limit::PictureSize)?;
        self.edges.push(Edge { from, to, lines: lines.iter().map(|line| label_line(line)).collect() });
        Ok(())
    }

    /// Marks `state` as a start state, with an arrow that comes from these lines of text.
    pub fn start(&mut self, state: NodeId, lines: &[String]) -> Result<(), Exceeded> {
        let from = self.node(NodeKind::Start, lines)?;
        self.edge(from, state, &[])
    }

    /// Fails if the boxes and arrows outnumber `limit`.
    pub fn check(&self, limit: Limit) -> Result<(), Exceeded> {
        self.limits.check(limit, self.nodes.len() + self.edges.len())
    }

    /// The graph in Graphviz's language.
    pub fn dot(&self, title: &str) -> String {
        let mut dot = format!("// {GENERATED_MARK}\ndigraph {} {{\n", quoted(&[label_line(title)], ""));
        dot += match self.layout {
            Layout::LeftToRight => "    rankdir=LR;\n",
            Layout::TopDown => "    ordering=out;\n",
            Layout::Tree => "    ordering=out;\n    edge [arrowhead=none];\n",
        };
        dot += "    node [fontname=monospace];\n    edge [fontname=monospace];\n";
        for (id, node) in self.nodes.entries() {
            let (look, last) = match node.kind {
                NodeKind::Start => ("shape=plaintext, width=0", ""),
                NodeKind::State => ("shape=ellipse", ""),
                NodeKind::Accepting if node.lines.concat().len() <= 3 => ("shape=doublecircle", ""),
                NodeKind::Accepting => ("shape=ellipse, peripheries=2", ""),
                NodeKind::LrState => ("shape=box", "\\l"),
                NodeKind::Conflict => ("shape=box, color=red", "\\l"),
                NodeKind::Rule => ("shape=box", ""),
                NodeKind::Ambiguous => ("shape=box, color=red", ""),
                NodeKind::PackedAlternative => ("shape=circle, color=red, width=0.3, fixedsize=true", ""),
                NodeKind::Token => ("shape=box, style=rounded", ""),
            };
            let _ = writeln!(dot, "    n{} [label={}, {look}];", id.index(), quoted(&node.lines, last));
        }
        for Edge { from, to, lines } in &self.edges {
            let label =
                if lines.is_empty() { String::new() } else { format!(" [label={}]", quoted(lines, "")) };
            let _ = writeln!(dot, "    n{} -> n{}{label};", from.index(), to.index());
        }
        dot + "}\n"
    }
}

/// A DOT string of these lines. If `end` is `\l`, the lines are aligned left; if it is empty, they are
/// centred.
fn quoted(lines: &[String], end: &str) -> String {
    // Graphviz reads HTML entities in labels too.
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let lines: Vec<String> = lines.iter().map(escape).collect();
    format!("\"{}{end}\"", lines.join(if end.is_empty() { "\\n" } else { end }))
}
