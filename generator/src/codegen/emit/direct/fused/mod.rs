//! Writes the graph of a fused parser as one Rust function.

mod parts;
mod statements;

use keller_runtime::id::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::FusedParser;
use super::arms::{Arm, Arms, REJECT, default_edge};
use super::graph::{Edge, FrameId, Node, Target};
use super::resumable::number;
use crate::base::id::{Id, IdVec};
use crate::codegen::emit::flow::{BlockId, ControlFlowGraph, structure};
use crate::codegen::emit::scanners::{ScannerId, Scanners};
use crate::codegen::emit::sink::SinkWriter;
use crate::codegen::emit::symbols::{Symbols, rule_text};
use crate::codegen::names::Namespace;
use crate::tables::Plan;
use crate::theory::lr::StateId;

/// A graph whose branches on tokens have been turned into branches on bytes.
pub struct FusedWriter<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    parser: &'a FusedParser<'a>,
    scanners: &'a Scanners<'a>,
    input_kind: InputKind,
    sink: &'a SinkWriter<'a>,
    branches: IdVec<BlockId, Branch<'a>>,
    frames: IdVec<FrameId, Ident>,
    /// For each scanner, whether a node may scan a token without shifting it. The token is then kept in
    /// a variable, so that the next node does not scan it again.
    is_cached: IdVec<ScannerId, bool>,
    /// The nodes at which the function can be entered, in ascending order, unless it reads a whole input.
    resume_points: Vec<BlockId>,
}

/// What a parser reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    /// A whole input.
    Whole,
    /// The window of a stream. The parser shifts only tokens that no further input can change, and
    /// pauses before anything else.
    Window,
    /// A part of a whole input, for recovery. The parser pauses at the first resume point after the part.
    Part,
}

impl InputKind {
    fn is_window(self) -> bool {
        self == InputKind::Window
    }

    /// Whether the parser starts where it has paused, and not at an entry rule.
    fn resumes(self) -> bool {
        self != InputKind::Whole
    }
}

/// What one block of the function branches on.
enum Branch<'a> {
    Byte(Context, Arms<'a>),
    Frame(&'a [(Vec<FrameId>, Edge)]),
    Entry,
}

impl<'a> FusedWriter<'a> {
    pub fn new(
        plan: &'a Plan,
        symbols: &'a Symbols,
        parser: &'a FusedParser<'a>,
        scanners: &'a Scanners<'a>,
        input_kind: InputKind,
        sink: &'a SinkWriter<'a>,
    ) -> Self {
        let branches = parser.graph.nodes.iter().map(|node| match node {
            Node::OnFrame { edges, .. } => Branch::Frame(edges),
            &Node::OnToken { context, ref edges, .. } => {
                // An unrolled edge follows its own lookahead, so no other token may take it by default.
                let otherwise = if parser.is_unrolled { &REJECT } else { default_edge(edges) };
                let scanner_ids = scanners.in_context(context);
                let edges: Vec<_> =
                    edges.iter().filter(|(_, edge)| edge.shifts() || !input_kind.is_window()).collect();
                let reports_events = parser.reports_events && !input_kind.is_window();
                Branch::Byte(context, Arms::new(scanners, scanner_ids, &edges, otherwise, reports_events))
            }
        });
        let branches = branches.chain([Branch::Entry]).collect();
        let is_cached = IdVec::filled(false, scanners.scanners.len());
        let mut writer = Self {
            plan,
            symbols,
            parser,
            scanners,
            input_kind,
            sink,
            branches,
            frames: IdVec::default(),
            is_cached,
            resume_points: Vec::new(),
        };
        writer.resume_points = writer.find_resume_points();
        let mut variants = Namespace::with_reserved(&["Bottom"]);
        writer.frames = parser
            .graph
            .frames
            .iter()
            .map(|states| variants.camel(&writer.words(states[states.len() - 1])))
            .collect();
        let leaves_token = |edge: &Edge| !edge.shifts() && edge.target != Target::Reject;
        let cached = writer.scans().filter(|(_, edges)| edges.iter().any(|edge| leaves_token(edge)));
        for scanner in cached.map(|(scanner, _)| scanner).collect::<Vec<_>>() {
            writer.is_cached[scanner] = true;
        }
        writer
    }

    /// Each call of a scanner, with the edges that can follow it.
    pub fn scans(&self) -> impl Iterator<Item = (ScannerId, Vec<&'a Edge>)> {
        let nodes = self.branches.iter().filter_map(|branch| match branch {
            Branch::Byte(_, arms) => Some(arms),
            _ => None,
        });
        nodes.flat_map(|node| {
            node.arms.iter().filter_map(|(_, arm)| match arm {
                Arm::Scan(scanner, cases) => {
                    Some((*scanner, cases.iter().map(|c| c.1).chain([node.otherwise]).collect()))
                }
                Arm::Peek(_) | Arm::Byte(..) => None,
            })
        })
    }

    /// The function `name(entry, input, sink)`. For a stream it is `name(paused, memo, input, at)`, and for
    /// parts `name(input, sink, part)`.
    pub fn function(&self, name: &Ident) -> TokenStream {
        let body = structure(self, BlockId::new(self.branches.len() - 1));
        if self.input_kind == InputKind::Part {
            return self.part_function(name, &body);
        } else if self.input_kind.is_window() {
            let margin = number(1 + self.scanners.max_backtrack());
            return quote! {
                fn #name(paused: &mut rt::stream::Paused, memo: &mut Memo, input: &[u8], mut at: usize) -> usize {
                    let (limit, sink) = (input.len().saturating_sub(#margin), &mut ());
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
        let (origin, cache) = (Scanners::origin(), self.token_cache());
        quote! {
            fn #name(entry: Entry, input: &[u8], sink: &mut impl DirectSink) -> Result<(), Stop> {
                #stack
                #origin
                #cache
                #body
            }
        }
    }

    /// The variable for a token that has been scanned and not shifted, if some node needs it.
    fn token_cache(&self) -> Option<TokenStream> {
        self.is_cached.contains(&true).then(|| quote!(let mut scanned = (usize::MAX, (t::INVALID, 0));))
    }

    fn edges(&self, block: BlockId) -> Vec<&'a Edge> {
        match &self.branches[block] {
            Branch::Byte(_, arms) => arms.edges(),
            Branch::Frame(edges) => edges.iter().map(|(_, edge)| edge).collect(),
            Branch::Entry if self.input_kind.resumes() => Vec::new(),
            Branch::Entry => self.parser.graph.starts.iter().collect(),
        }
    }

    /// The nodes at which the code can resume. Only nodes at which paths meet anyway are
    /// taken, so the code between them stays straight. From any other node, the runtime steps first.
    fn find_resume_points(&self) -> Vec<BlockId> {
        if !self.input_kind.resumes() {
            return Vec::new();
        }
        let mut incoming = IdVec::filled(0, self.branches.len());
        for (from, branch) in self.branches.entries() {
            let weight = if matches!(branch, Branch::Frame(_)) { 2 } else { 1 };
            for edge in self
                .edges(from)
                .into_iter()
                .chain(self.parser.graph.starts.iter().filter(|_| matches!(branch, Branch::Entry)))
            {
                if let Target::Node(to) = edge.target {
                    incoming[to] += weight;
                }
            }
        }
        // A node with no way in is reached only by the runtime's steps, so it must be a resume point.
        let can_resume =
            |&block: &BlockId| incoming[block] != 1 && matches!(self.branches[block], Branch::Byte(..));
        let points = self.branches.ids().filter(can_resume);
        points.filter(|&block| self.input_kind.is_window() || self.top_states(block).is_some()).collect()
    }

    /// Words from which a name for `state` can be made.
    fn words(&self, state: StateId) -> String {
        if self.parser.reports_events {
            self.symbols.state_words(self.plan, state)
        } else {
            format!("state{}", state.index())
        }
    }
}

impl ControlFlowGraph for FusedWriter<'_> {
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
        successors.last_mut().expect("the entry").extend(&self.resume_points);
        successors
    }

    fn name(&self, block: BlockId) -> String {
        match self.parser.graph.nodes.get(block.index()) {
            Some(&Node::OnToken { state, .. }) => self.words(state),
            Some(&Node::OnFrame { rule, .. }) => format!("end_of_{}", self.symbols.rules[rule]),
            None => "entry".to_owned(),
        }
    }

    fn write(&self, block: BlockId, jumps: Vec<TokenStream>) -> TokenStream {
        let (comment, branch) = (self.comment(block), self.branch(block, &mut jumps.into_iter()));
        let pause = (self.input_kind == InputKind::Part && self.resume_points.binary_search(&block).is_ok())
            .then(|| {
                let node = number(block.index());
                quote!(if at >= until { break 'pause #node; })
            });
        quote!(#comment #pause #branch)
    }
}

impl FusedWriter<'_> {
    /// A comment that says where in the grammar `block` stands.
    fn comment(&self, block: BlockId) -> TokenStream {
        match self.parser.graph.nodes.get(block.index()) {
            Some(&Node::OnToken { state, .. }) if self.parser.reports_events => {
                self.symbols.items_comment(self.plan, &[state])
            }
            Some(&Node::OnToken { state, .. }) => {
                self.symbols.destination.comment(|| vec![format!("State {} of the DFA.", state.index())])
            }
            Some(&Node::OnFrame { rule, .. }) => self.symbols.destination.comment(|| {
                let rule = self.plan.bnf.original_rule(&self.plan.grammar, rule);
                vec![format!("The goto on {} depends on the top frame.", rule_text(&self.plan.grammar, rule))]
            }),
            None => TokenStream::new(),
        }
    }

    fn branch(&self, block: BlockId, jumps: &mut impl Iterator<Item = TokenStream>) -> TokenStream {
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
            Branch::Entry if self.input_kind.resumes() => {
                let nodes = self.resume_points.iter().map(|node| number(node.index()));
                return match self.input_kind.is_window() {
                    true => quote!(match paused.node { #(#nodes => { #jumps })* _ => return at, }),
                    false => quote!(match node { #(#nodes => { #jumps })* _ => return Err(Stop::Rejected), }),
                };
            }
            Branch::Entry => {
                let entries = (0..self.parser.graph.starts.len()).map(Literal::usize_unsuffixed);
                patterns.extend(entries.map(|entry| quote!(#entry)));
                quote!(entry.0)
            }
        };
        let edges = self.edges(block);
        let mut arms: Vec<_> = edges.iter().map(|edge| self.edge(edge, None, jumps)).collect();
        if let Branch::Entry = self.branches[block] {
            for (code, &context) in arms.iter_mut().zip(&self.parser.graph.start_contexts) {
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
