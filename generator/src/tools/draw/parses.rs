//! Trees and forests as graphs.

use keller_runtime::error::{Input, escape};
use keller_runtime::forest::{self, Forest};
use keller_runtime::tree::{Event, Tree};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Layout, NodeId, NodeKind};
use crate::base::limits::{Exceeded, Limits};

/// The graph of a syntax tree, with a box for each node and each token.
pub fn tree<I: Input + ?Sized>(tree: &Tree<'_, I>, limits: &Limits) -> Result<Graph, Exceeded> {
    let (mut graph, mut path) = (Graph::new(Layout::Tree, limits), Vec::new());
    for event in tree.root().walk() {
        let Event::Enter(node) = event else {
            path.pop();
            continue;
        };
        let has_text = node.is_token() && !node.span().is_empty();
        let mut text = if has_text { quoted(node.text()) } else { node.name().to_owned() };
        text.extend(node.alternative().map(|name| format!(" → {name}")));
        let text = node.label().map(|label| format!("{label}: {text}")).unwrap_or(text);
        let id = graph.node(if node.is_token() { NodeKind::Token } else { NodeKind::Rule }, [text])?;
        if let Some(&parent) = path.last() {
            graph.edge(parent, id, &[])?;
        }
        path.push(id);
    }
    Ok(graph)
}

/// The graph of a forest, with a box for each shared node. Each box shows its span, because the layered
/// layout does not keep children in order.
pub fn forest<I: Input + ?Sized>(forest: &Forest<'_, I>, limits: &Limits) -> Result<Graph, Exceeded> {
    let mut builder = ForestGraph {
        graph: Graph::new(Layout::TopDown, limits),
        nodes: FxHashMap::default(),
        pending: Vec::new(),
    };
    let mut tokens = FxHashMap::default();
    builder.node(forest.root())?;
    while let Some((node, id)) = builder.pending.pop() {
        for (number, packed) in (1..).zip(node.readings()) {
            let mut parent = id;
            if node.is_ambiguous() {
                parent = builder.graph.node(NodeKind::PackedAlternative, [number.to_string()])?;
                builder.graph.edge(id, parent, &[])?;
            }
            for child in packed.children() {
                let id = match (child.node(), tokens.get(&(child.span(), child.token()))) {
                    (Some(node), _) => builder.node(node)?,
                    (None, Some(&id)) => id,
                    (None, None) => {
                        let id = builder
                            .graph
                            .node(NodeKind::Token, [quoted(child.text()), format!("{:?}", child.span())])?;
                        *tokens.entry((child.span(), child.token())).or_insert(id)
                    }
                };
                builder.graph.edge(parent, id, &[])?;
            }
        }
    }
    Ok(builder.graph)
}

/// The graph of a forest while it is being built.
struct ForestGraph<'f, I: Input + ?Sized> {
    graph: Graph,
    /// The box of each node, by the node's number.
    nodes: FxHashMap<usize, NodeId>,
    /// The nodes whose packed alternatives are still to be drawn.
    pending: Vec<(forest::Node<'f, I>, NodeId)>,
}

impl<'f, I: Input + ?Sized> ForestGraph<'f, I> {
    /// The box of `node`, which is added on the first visit.
    fn node(&mut self, node: forest::Node<'f, I>) -> Result<NodeId, Exceeded> {
        if let Some(&id) = self.nodes.get(&node.id()) {
            return Ok(id);
        }
        let span = format!("{:?}", node.span());
        let id = if node.is_token() {
            self.graph.node(NodeKind::Token, [quoted(node.text()), span])?
        } else {
            let kind = if node.is_ambiguous() { NodeKind::Ambiguous } else { NodeKind::Rule };
            let id = self.graph.node(kind, [node.name(), &span])?;
            self.pending.push((node, id));
            id
        };
        self.nodes.insert(node.id(), id);
        Ok(id)
    }
}

fn quoted<I: Input + ?Sized>(text: &I) -> String {
    let mut quoted = String::from('"');
    let _ = escape(&mut quoted, text.text().bytes(), true);
    quoted + "\""
}
