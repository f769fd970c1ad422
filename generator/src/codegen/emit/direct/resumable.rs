//! A parser's graph as data, for streams.
//!
//! A stream's direct code stops wherever it would have to look beyond the window. The runtime then takes
//! single steps on this graph, until the direct code can go on.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::FusedParser;
use super::graph::{Edge, FrameId, Node, Target};
use crate::base::id::Id;

impl FusedParser<'_> {
    /// Whether a stream gets direct code. That doubles the code, so a larger parser streams from its
    /// tables. So does a parser with an empty language, which has no node to start in.
    pub fn can_stream(&self) -> bool {
        self.is_unrolled && self.graph.starts.iter().all(|edge| edge.target != Target::Reject)
    }

    /// The `static GRAPH`, around the function `run_window`.
    pub fn stream_graph(&self, terminal_count: usize) -> TokenStream {
        let starts = self.graph.starts.iter().map(edge);
        let nodes = self.graph.nodes.iter().map(|node| match node {
            Node::OnToken { context, edges, .. } => {
                let (context, edges) =
                    (number(context.index()), branches(edges, |terminal| number(terminal.index())));
                quote!(Node::Look(rt::parser::Context(#context), #edges))
            }
            Node::OnFrame { edges, .. } => {
                let edges = branches(edges, frame);
                quote!(Node::Return(#edges))
            }
        });
        let terminal_count = number(terminal_count);
        quote! {
            use rt::stream::{Edge, Graph, Node};

            static GRAPH: Graph = Graph::new(&[#(#starts),*], &[#(#nodes),*], #terminal_count, run_window);
        }
    }
}

fn branches<K: Copy>(edges: &[(Vec<K>, Edge)], key: impl Fn(K) -> Literal) -> TokenStream {
    let branches = edges.iter().map(|(keys, taken)| {
        let (keys, taken) = (keys.iter().copied().map(&key), edge(taken));
        quote!((&[#(#keys),*], #taken))
    });
    quote!(&[#(#branches),*])
}

fn edge(edge: &Edge) -> TokenStream {
    match edge.target {
        Target::Accept => quote!(Edge::Accept),
        Target::Reject => quote!(Edge::Reject),
        Target::Node(node) => {
            let (shifts, pops, node) = (edge.shifts(), number(edge.pops), number(node.index()));
            let pushes = edge.pushes.iter().copied().map(frame);
            quote!(Edge::Go(#shifts, #pops, &[#(#pushes),*], #node))
        }
    }
}

/// A frame as the stream's stack holds it.
pub fn frame(frame: FrameId) -> Literal {
    number(frame.index())
}

pub fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}
