//! Trees and forests as graphs.

use keller_runtime::error::{Input, escape};
use keller_runtime::forest::{self, Forest};
use keller_runtime::tree::{Event, Tree};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Layout, NodeId, Shape};
use crate::base::limits::{Exceeded, Limits};

/// A box for each node, and under them the texts of the tokens.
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
        let id = graph.node(if node.is_token() { Shape::Token } else { Shape::Rule }, [text])?;
        if let Some(&parent) = path.last() {
            graph.edge(parent, id, &[])?;
        }
        path.push(id);
    }
    Ok(graph)
}

/// A box for each shared node, with its span, since the layout does not keep the children's order.
pub fn forest<I: Input + ?Sized>(forest: &Forest<'_, I>, limits: &Limits) -> Result<Graph, Exceeded> {
    let mut drawn =
        Drawn { graph: Graph::new(Layout::Down, limits), nodes: FxHashMap::default(), pending: Vec::new() };
    let mut tokens = FxHashMap::default();
    drawn.node(forest.root())?;
    while let Some((node, id)) = drawn.pending.pop() {
        for (number, reading) in (1..).zip(node.readings()) {
            let mut parent = id;
            if node.is_ambiguous() {
                parent = drawn.graph.node(Shape::Reading, [number.to_string()])?;
                drawn.graph.edge(id, parent, &[])?;
            }
            for child in reading.children() {
                let id = match (child.node(), tokens.get(&(child.span(), child.token()))) {
                    (Some(node), _) => drawn.node(node)?,
                    (None, Some(&id)) => id,
                    (None, None) => {
                        let id = drawn
                            .graph
                            .node(Shape::Token, [quoted(child.text()), format!("{:?}", child.span())])?;
                        *tokens.entry((child.span(), child.token())).or_insert(id)
                    }
                };
                drawn.graph.edge(parent, id, &[])?;
            }
        }
    }
    Ok(drawn.graph)
}

struct Drawn<'f, I: Input + ?Sized> {
    graph: Graph,
    /// The box of each node, by the node's number.
    nodes: FxHashMap<usize, NodeId>,
    /// The nodes whose readings are still to be drawn.
    pending: Vec<(forest::Node<'f, I>, NodeId)>,
}

impl<'f, I: Input + ?Sized> Drawn<'f, I> {
    fn node(&mut self, node: forest::Node<'f, I>) -> Result<NodeId, Exceeded> {
        if let Some(&id) = self.nodes.get(&node.id()) {
            return Ok(id);
        }
        let span = format!("{:?}", node.span());
        let id = if node.is_token() {
            self.graph.node(Shape::Token, [quoted(node.text()), span])?
        } else {
            let shape = if node.is_ambiguous() { Shape::Ambiguous } else { Shape::Rule };
            let id = self.graph.node(shape, [node.name(), &span])?;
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
