//! Writes a parser's graph as one Rust function.

use keller_runtime::ids::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::Direct;
use super::arms::{Arm, Arms, REJECT, default_edge};
use super::graph::{Edge, Event, FrameId, Node, Target};
use super::resumable::{self, number};
use crate::cfg::{ProductionId, TerminalId};
use crate::emit::flow::{BlockId, Flow, structure};
use crate::emit::scanners::{GroupId, Scanners, run};
use crate::emit::symbols::Symbols;
use crate::id::{Id, IdVec};
use crate::lr::StateId;
use crate::names::Namespace;
use crate::plan::Plan;

/// A graph with its branches laid out.
pub struct Machine<'a> {
    plan: &'a Plan,
    symbols: &'a Symbols,
    direct: &'a Direct,
    scanners: &'a Scanners<'a>,
    reading: Reading,
    /// For each production, the call that reports it, if anything listens.
    calls: &'a IdVec<ProductionId, Option<TokenStream>>,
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
        calls: &'a IdVec<ProductionId, Option<TokenStream>>,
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
            calls,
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
                fn #name(paused: &mut rt::stream::paused::Paused, memo: &mut Memo, input: &[u8], mut at: usize) -> usize {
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
                let mut store = rt::generated::FrameStore::new(Frame::Bottom);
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

    /// Words for the place in the grammar at which `state` stands.
    fn words(&self, state: StateId) -> String {
        if self.direct.reports {
            self.symbols.place(self.plan, state)
        } else {
            format!("state{}", state.index())
        }
    }

    /// The statements of an edge. `shift` takes the token.
    fn edge(
        &self,
        edge: &Edge,
        shift: &TokenStream,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let events = edge.events.iter().filter_map(|event| match *event {
            Event::Shift => Some(shift),
            Event::Reduce(production) => self.calls[production].as_ref().filter(|_| !self.reading.pauses()),
        });
        let replaces = edge.pops > 0 && !edge.pushes.is_empty();
        let pops = std::iter::repeat_n(quote!(frames.pop();), edge.pops - usize::from(replaces));
        let pushes = edge.pushes.iter().enumerate().map(|(i, &frame)| {
            let (verb, frame) =
                (if i == 0 && replaces { quote!(replace) } else { quote!(push) }, self.frame(frame));
            quote!(frames.#verb(#frame);)
        });
        let last = match edge.target {
            Target::Node(_) => jumps.next().expect("a jump for each edge to a node"),
            Target::Accept => quote!(return Ok(());),
            Target::Reject => quote!(return Err(Stop::Rejected);),
        };
        quote!(#(#events)* #(#pops)* #(#pushes)* #last)
    }

    fn frame(&self, frame: FrameId) -> TokenStream {
        let variant = &self.frames[frame];
        if self.reading.pauses() {
            resumable::frame(frame).into_token_stream()
        } else {
            quote!(Frame::#variant)
        }
    }

    /// The nodes at which a paused parser can stand.
    fn pauses(&self) -> impl Iterator<Item = BlockId> {
        self.branches
            .ids()
            .filter(|&block| self.reading.pauses() && matches!(self.branches[block], Branch::Byte(..)))
    }

    /// What a node does with a token for which it has no arm.
    fn otherwise(
        &self,
        block: BlockId,
        edge: &Edge,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let node = number(block.index());
        if self.reading.pauses() {
            quote!(break 'pause #node;)
        } else {
            self.edge(edge, &TokenStream::new(), jumps)
        }
    }

    /// Takes the token that ends at `end`, or with `None` after one byte.
    fn shift(&self, terminal: TokenStream, end: Option<TokenStream>) -> TokenStream {
        let advance = end.as_ref().map_or(quote!(at += 1;), |end| quote!(at = #end;));
        let end = end.unwrap_or(quote!(at + 1));
        let report = (self.direct.reports && !self.reading.pauses())
            .then(|| quote!(steps.shift(#terminal, at, #end);));
        quote!(#report #advance)
    }

    fn on_byte(
        &self,
        block: BlockId,
        context: Context,
        node: &Arms,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let scanners = self.scanners;
        let none = TokenStream::new();
        let skip = scanners.skip_name(context).map(|skip| quote!(at = #skip(input, at, limit, memo, steps);));
        let mut ahead = skip.clone();
        let mut arms = Vec::new();
        for &(bytes, ref arm) in &node.arms {
            let code = match *arm {
                Arm::Peek(edge) => self.edge(edge, &none, jumps),
                Arm::Byte(terminal, edge) => {
                    if terminal.is_none()
                        && edge.target == Target::Node(block)
                        && skip.is_none()
                        && edge.pops == 0
                        && edge.pushes.is_empty()
                    {
                        ahead = Some(run(bytes, false));
                    }
                    let terminal =
                        terminal.map(|terminal| self.symbols.terminal(terminal)).unwrap_or_default();
                    self.edge(edge, &self.shift(terminal, None), jumps)
                }
                Arm::Scan(group, ref cases) => self.on_token(group, cases, (block, node.otherwise), jumps),
            };
            let pattern = bytes.pattern();
            arms.push((quote!(Some(#pattern)), code));
        }
        arms.extend(node.end.map(|edge| (quote!(None), self.edge(edge, &none, jumps))));
        let otherwise = self.otherwise(block, node.otherwise, jumps);
        let branch = branch(quote!(input.get(at)), arms, None, otherwise);
        quote!(#ahead #branch)
    }

    fn on_token(
        &self,
        group: GroupId,
        cases: &[(Vec<TerminalId>, &Edge)],
        (block, otherwise): (BlockId, &Edge),
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let mut token = self.scanners.call(group);
        let guard =
            self.reading.pauses().then(|| self.scanners.is_sure(&[group])).map(|is_sure| quote!(if #is_sure));
        let mut scan = None;
        if self.is_cached[group] {
            scan = Some(quote!(if scanned.0 != at { scanned = (at, #token); }));
            token = quote!(scanned.1);
        }
        let mut arms = Vec::new();
        for (terminals, edge) in cases {
            let terminals: Vec<_> =
                terminals.iter().map(|&terminal| self.symbols.terminal(terminal)).collect();
            let code = self.edge(edge, &self.shift(terminals[0].clone(), Some(quote!(end))), jumps);
            arms.push((quote!((#(#terminals)|*, end)), code));
        }
        let otherwise = self.otherwise(block, otherwise, jumps);
        let branch = branch(token, arms, guard, otherwise);
        quote!(#scan #branch)
    }
}

/// A `match` with one guard on each arm, or where it has one arm, a `let` that does not nest.
fn branch(
    subject: TokenStream,
    arms: Vec<(TokenStream, TokenStream)>,
    guard: Option<TokenStream>,
    otherwise: TokenStream,
) -> TokenStream {
    let (patterns, codes): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    match (&patterns[..], &guard) {
        ([pattern], None) => quote!(let #pattern = #subject else { #otherwise }; #(#codes)*),
        _ => {
            let guards = std::iter::repeat(&guard);
            quote!(match #subject { #(#patterns #guards => { #codes })* _ => { #otherwise } })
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
                let nodes = self.pauses().map(|node| number(node.index()));
                return quote!(match paused.node { #(#nodes => { #jumps })* _ => unreachable!("not a place to pause"), });
            }
            Branch::Entry => {
                let entries = (0..self.direct.graph.starts.len()).map(Literal::usize_unsuffixed);
                patterns.extend(entries.map(|entry| quote!(#entry)));
                quote!(entry.0)
            }
        };
        let edges = self.edges(block);
        let mut arms: Vec<_> = edges.iter().map(|edge| self.edge(edge, &TokenStream::new(), jumps)).collect();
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
