//! Turns a control-flow graph into Rust, which has no `goto`.
//!
//! A reducible graph becomes labelled blocks and loops, which compile to plain jumps (Ramsey 2022,
//! "Beyond Relooper"). A loop with several entries first gets a switch on a variable as its one
//! entry. Where the result would nest too deeply to read, one switch serves the whole graph.
//!
//! For `a -> b | c`, `b -> c`, `c -> a` the result is `'a: loop { 'c: { a; b; break 'c } c; continue 'a }`.

mod layout;
mod switches;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use self::layout::Layout;
use self::switches::{Block, ReducibleGraph};
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;
use crate::codegen::names::{self, Namespace};

ids! {
    /// A node of a control-flow graph.
    pub struct BlockId;
}

/// At most this many blocks and loops enclose a statement.
const MAX_NESTING: usize = 24;

/// A control-flow graph whose blocks can write themselves.
pub trait ControlFlowGraph {
    /// For each block, where it may go. A target may stand more than once.
    fn successors(&self) -> IdVec<BlockId, Vec<BlockId>>;

    /// Words for the block's label.
    fn name(&self, block: BlockId) -> String;

    /// The block's statements, which must diverge. `jumps` go to its successors, in order.
    fn write(&self, block: BlockId, jumps: Vec<TokenStream>) -> TokenStream;
}

/// Statements that run the graph from `entry`, and never fall off their end.
pub fn structure(flow: &impl ControlFlowGraph, entry: BlockId) -> TokenStream {
    let successors = flow.successors();
    let mut graph = ReducibleGraph::reducible(&successors, entry);
    let mut layout = Layout::new(&graph.successors, graph.entry);
    if layout.depth() > MAX_NESTING {
        graph = ReducibleGraph::flat(&successors, entry, MAX_NESTING / 3);
        layout = Layout::new(&graph.successors, graph.entry);
    }
    let mut labels = Namespace::default();
    let labels = graph.blocks.entries().map(|(id, block)| match block {
        Block::Code => labels.snake(&flow.name(id)),
        Block::Switch(_) => labels.snake("next"),
        Block::SetNext(_) => Ident::new("choose", Span::call_site()),
    });
    let mut variants = Namespace::default();
    let switched = graph.blocks.iter().flat_map(Block::cases);
    let mut variants: Vec<_> = switched.map(|&case| (case, variants.camel(&flow.name(case)))).collect();
    variants.sort_stable_by_key(|&(case, _)| case);
    let writer = StructureWriter { flow, labels: labels.collect(), variants, graph: &graph, layout: &layout };
    let body = writer.tree(graph.entry);
    if writer.variants.is_empty() {
        return body;
    }
    let variants = writer.variants.iter().map(|(_, variant)| variant);
    quote! {
        enum Next { #(#variants),* }
        let mut next;
        #body
    }
}

struct StructureWriter<'a, F> {
    flow: &'a F,
    graph: &'a ReducibleGraph,
    layout: &'a Layout,
    labels: IdVec<BlockId, Ident>,
    /// For each case of a switch, in order, its variant of `Next`.
    variants: Vec<(BlockId, Ident)>,
}

impl<F: ControlFlowGraph> StructureWriter<'_, F> {
    /// The code of `block` and of every block that it dominates. Each merge block follows a labelled block
    /// that holds all its predecessors, so a `break` reaches it.
    fn tree(&self, block: BlockId) -> TokenStream {
        let mut code = self.own_code(block);
        for &merge in &self.layout.dominated_merges[block] {
            let (label, rest) = (self.label(merge, "to_"), self.tree(merge));
            code = quote!(#label: { #code } #rest);
        }
        if self.layout.is_loop[block] {
            let label = self.label(block, "");
            code = quote!(#label: loop { #code });
        }
        code
    }

    fn own_code(&self, block: BlockId) -> TokenStream {
        let jumps: Vec<_> = self.graph.successors[block].iter().map(|&to| self.jump(block, to)).collect();
        match &self.graph.blocks[block] {
            Block::Code => self.flow.write(block, jumps),
            Block::SetNext(case) => {
                let variant = self.variant(*case);
                quote!(next = Next::#variant; #(#jumps)*)
            }
            Block::Switch(cases) => {
                let patterns = cases.iter().enumerate().map(|(i, case)| {
                    let variant = self.variant(*case);
                    let takes_the_rest = i + 1 == cases.len() && cases.len() < self.variants.len();
                    if takes_the_rest { quote!(_) } else { quote!(Next::#variant) }
                });
                quote!(match next { #(#patterns => { #jumps })* })
            }
        }
    }

    fn variant(&self, case: BlockId) -> &Ident {
        &self.variants[self.variants.partition_point(|&(other, _)| other < case)].1
    }

    /// The code for an edge. A block that only this edge reaches is written in place.
    fn jump(&self, from: BlockId, to: BlockId) -> TokenStream {
        if self.layout.is_back_edge(from, to) {
            let label = self.label(to, "");
            quote!(continue #label;)
        } else if self.layout.is_merge[to] {
            let label = self.label(to, "to_");
            quote!(break #label;)
        } else {
            self.tree(to)
        }
    }

    fn label(&self, block: BlockId, prefix: &str) -> TokenStream {
        // The number keeps `'to_x` apart from the loop of a block that is itself called `to_x`.
        let name = self.labels[block].to_string();
        let suffix = if name.starts_with("to_") { format!("_{}", block.index()) } else { String::new() };
        names::lifetime(&format!("{prefix}{name}{suffix}"))
    }
}
