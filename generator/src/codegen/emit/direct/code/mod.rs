//! Writes a parser's graph as one Rust function.

mod statements;

use keller_runtime::id::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Direct;
use super::arms::{Arm, Arms, REJECT, default_edge};
use super::graph::{Edge, FrameId, Node, Target};
use super::resumable::number;
use crate::analysis::plan::Plan;
use crate::base::id::{Id, IdVec};
use crate::codegen::emit::flow::{BlockId, Flow, structure};
use crate::codegen::emit::scanners::{GroupId, Scanners};
use crate::codegen::emit::steps::Steps;
use crate::codegen::emit::symbols::Symbols;
use crate::codegen::names::Namespace;
use crate::theory::lr::StateId;

/// A graph with its branches laid out.
pub struct Machine<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    direct: &'a Direct,
    scanners: &'a Scanners<'a>,
    reading: Reading,
    steps: &'a Steps<'a>,
    branches: IdVec<BlockId, Branch<'a>>,
    frames: IdVec<FrameId, Ident>,
    /// Whether one node may scan a token of the group and leave it to the next.
    is_cached: IdVec<GroupId, bool>,
}

/// What a parser reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// A whole input.
    Whole,
    /// The window of a stream. The parser shifts sure tokens, and pauses before all else.
    Window,
}

impl Reading {
    fn pauses(self) -> bool {
        self == Reading::Window
    }
}

enum Branch<'a> {
    Byte(Context, Arms<'a>),
    Frame(&'a [(Vec<FrameId>, Edge)]),
    Entry,
}

impl<'a> Machine<'a> {
    pub fn new(
        plan: &'a Plan,
        symbols: &'a Symbols,
        direct: &'a Direct,
        scanners: &'a Scanners<'a>,
        reading: Reading,
        steps: &'a Steps<'a>,
    ) -> Self {
        let branches = direct.graph.nodes.iter().map(|node| match node {
            Node::Return { edges, .. } => Branch::Frame(edges),
            &Node::Look { context, ref edges, .. } => {
                let otherwise = if direct.is_unrolled { &REJECT } else { default_edge(edges) };
                let groups = scanners.in_context(context);
                let edges: Vec<_> =
                    edges.iter().filter(|(_, edge)| edge.shifts() || !reading.pauses()).collect();
                let reports = direct.reports && !reading.pauses();
                Branch::Byte(context, Arms::new(scanners, groups, &edges, otherwise, reports))
            }
        });
        let branches = branches.chain([Branch::Entry]).collect();
        let is_cached = IdVec::filled(false, scanners.groups.len());
        let mut machine = Self {
            plan,
            symbols,
            direct,
            scanners,
            reading,
            steps,
            branches,
            frames: IdVec::default(),
            is_cached,
        };
        let mut variants = Namespace::with(&["Bottom"]);
        machine.frames =
            direct.graph.frames.iter().map(|&state| variants.camel(&machine.words(state))).collect();
        let leaves_token = |edge: &Edge| !edge.shifts() && edge.target != Target::Reject;
        let cached = machine.scans().filter(|(_, edges)| edges.iter().any(|edge| leaves_token(edge)));
        for group in cached.map(|(group, _)| group).collect::<Vec<_>>() {
            machine.is_cached[group] = true;
        }
        machine
    }

    /// Each place that scans a token, with the edges that follow.
    pub fn scans(&self) -> impl Iterator<Item = (GroupId, Vec<&'a Edge>)> {
        let nodes = self.branches.iter().filter_map(|branch| match branch {
            Branch::Byte(_, arms) => Some(arms),
            _ => None,
        });
        nodes.flat_map(|node| {
            node.arms.iter().filter_map(|(_, arm)| match arm {
                Arm::Scan(group, cases) => {
                    Some((*group, cases.iter().map(|c| c.1).chain([node.otherwise]).collect()))
                }
                Arm::Peek(_) | Arm::Byte(..) => None,
            })
        })
    }

    /// `fn name(entry, input, steps)`, or for a stream `fn name(paused, memo, input, at)`.
    pub fn function(&self, name: &Ident) -> TokenStream {
        let body = structure(self, BlockId::new(self.branches.len() - 1));
        if self.reading.pauses() {
            let margin = number(1 + self.scanners.longest_fall_back());
            return quote! {
                fn #name(paused: &mut rt::stream::Paused, memo: &mut Memo, input: &[u8], mut at: usize) -> usize {
                    let (limit, steps) = (input.len().saturating_sub(#margin), &mut ());
                    let mut frames = paused.frames.open();
                    paused.node = 'pause: { #body };
                    frames.keep();
                    at
                }
            };
        }
        let frames: &[Ident] = &self.frames;
        let stack = (!frames.is_empty()).then(|| {
            quote! {
                #[derive(Clone, Copy)]
                enum Frame { Bottom, #(#frames),* }
                let mut store = rt::direct::FrameStore::new(Frame::Bottom);
                let mut frames = store.open();
            }
        });
        let cache =
            self.is_cached.contains(&true).then(|| quote!(let mut scanned = (usize::MAX, (t::INVALID, 0));));
        let origin = Scanners::origin();
        quote! {
            fn #name(entry: Entry, input: &[u8], steps: &mut impl Steps) -> Result<(), Stop> {
                #stack
                #origin
                #cache
                #body
            }
        }
    }

    fn edges(&self, block: BlockId) -> Vec<&'a Edge> {
        match &self.branches[block] {
            Branch::Byte(_, arms) => arms.edges(),
            Branch::Frame(edges) => edges.iter().map(|(_, edge)| edge).collect(),
            Branch::Entry if self.reading.pauses() => Vec::new(),
            Branch::Entry => self.direct.graph.starts.iter().collect(),
        }
    }

    /// The nodes at which a paused parser goes on. They are those at which paths meet anyway, so that
    /// the code between them stays straight; from any other, the stream takes a step by itself.
    fn pauses(&self) -> Vec<BlockId> {
        if !self.reading.pauses() {
            return Vec::new();
        }
        let mut ways_in = IdVec::filled(0, self.branches.len());
        for (from, branch) in self.branches.entries() {
            let weight = if matches!(branch, Branch::Frame(_)) { 2 } else { 1 };
            for edge in self
                .edges(from)
                .into_iter()
                .chain(self.direct.graph.starts.iter().filter(|_| matches!(branch, Branch::Entry)))
            {
                if let Target::Node(to) = edge.target {
                    ways_in[to] += weight;
                }
            }
        }
        // A node that only a reduction leads to is reached by the stream's own steps alone.
        let goes_on =
            |&block: &BlockId| ways_in[block] != 1 && matches!(self.branches[block], Branch::Byte(..));
        self.branches.ids().filter(goes_on).collect()
    }

    /// Words for the place in the grammar at which `state` stands.
    fn words(&self, state: StateId) -> String {
        if self.direct.reports {
            self.symbols.place(self.plan, state)
        } else {
            format!("state{}", state.index())
        }
    }
}

impl Flow for Machine<'_> {
    fn successors(&self) -> IdVec<BlockId, Vec<BlockId>> {
        let node = |edge: &Edge| match edge.target {
            Target::Node(node) => Some(node),
            Target::Accept | Target::Reject => None,
        };
        let mut successors: IdVec<_, Vec<_>> = self
            .branches
            .ids()
            .map(|block| self.edges(block).into_iter().filter_map(node).collect())
            .collect();
        successors.last_mut().expect("the entry").extend(self.pauses());
        successors
    }

    fn name(&self, block: BlockId) -> String {
        match self.direct.graph.nodes.get(block.index()) {
            Some(&Node::Look { state, .. }) => self.words(state),
            Some(&Node::Return { rule, .. }) => format!("end_of_{}", self.symbols.rules[rule]),
            None => "entry".to_owned(),
        }
    }

    fn write(&self, block: BlockId, jumps: Vec<TokenStream>) -> TokenStream {
        let jumps = &mut jumps.into_iter();
        let mut patterns = Vec::new();
        let subject = match &self.branches[block] {
            Branch::Byte(context, arms) => return self.on_byte(block, *context, arms, jumps),
            Branch::Frame(edges) => {
                patterns.extend(edges.iter().map(|(frames, _)| {
                    let frames = frames.iter().map(|&frame| self.frame(frame));
                    quote!(#(#frames)|*)
                }));
                quote!(frames.top())
            }
            Branch::Entry if self.reading.pauses() => {
                let nodes = self.pauses().into_iter().map(|node| number(node.index()));
                return quote!(match paused.node { #(#nodes => { #jumps })* _ => return at, });
            }
            Branch::Entry => {
                let entries = (0..self.direct.graph.starts.len()).map(Literal::usize_unsuffixed);
                patterns.extend(entries.map(|entry| quote!(#entry)));
                quote!(entry.0)
            }
        };
        let edges = self.edges(block);
        let mut arms: Vec<_> = edges.iter().map(|edge| self.edge(edge, None, jumps)).collect();
        if let Branch::Entry = self.branches[block] {
            for (code, &context) in arms.iter_mut().zip(&self.direct.graph.start_contexts) {
                let prologue = self.scanners.prologue(context);
                *code = quote!(#prologue #code);
            }
        }
        let last = arms.pop();
        if arms.is_empty() {
            return quote!(#last);
        }
        quote!(match #subject { #(#patterns => { #arms })* _ => { #last } })
    }
}
