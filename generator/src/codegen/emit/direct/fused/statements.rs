//! The statements of one node: how it branches on a byte and a token, and what each edge does.

use keller_runtime::id::Context;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::FusedWriter;
use crate::base::id::Id;
use crate::codegen::emit::direct::arms::{Arm, Arms};
use crate::codegen::emit::direct::graph::{Edge, Event, FrameId, Target};
use crate::codegen::emit::direct::resumable::{self, number};
use crate::codegen::emit::flow::BlockId;
use crate::codegen::emit::scanners::{ScannerId, run};
use crate::codegen::emit::values::SinkEvent;
use crate::theory::cfg::TerminalId;

/// The token that an edge shifts, which starts at the variable `at`.
#[derive(Clone, Copy)]
pub(super) struct Shifted {
    /// The terminal, if the shift is reported to the sink.
    terminal: Option<TerminalId>,
    length: Length,
}

#[derive(Clone, Copy)]
enum Length {
    OneByte,
    /// The token ends at the variable `end`.
    UpToEnd,
}

impl FusedWriter<'_> {
    /// The statements of an edge, which may shift `token`.
    pub(super) fn edge(
        &self,
        edge: &Edge,
        token: Option<Shifted>,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let token = token.filter(|_| edge.shifts());
        let moves = edge.events.iter().filter_map(|event| match *event {
            Event::Shift => token?.terminal.map(SinkEvent::Shift),
            Event::Reduce(production) => Some(SinkEvent::Reduce(production)),
        });
        let (span, advance) = match token.map(|token| token.length) {
            Some(Length::OneByte) => (quote!(at, at + 1), quote!(at += 1;)),
            Some(Length::UpToEnd) => (quote!(at, end), quote!(at = end;)),
            None => Default::default(),
        };
        let report = (self.parser.reports_events && !self.input_kind.is_window())
            .then(|| self.sink.report(&moves.collect::<Vec<_>>(), &span));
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
        quote!(#report #advance #(#pops)* #(#pushes)* #last)
    }

    pub(super) fn frame(&self, frame: FrameId) -> TokenStream {
        let variant = &self.frames[frame];
        if self.input_kind.resumes() {
            resumable::frame(frame).into_token_stream()
        } else {
            quote!(Frame::#variant)
        }
    }

    /// What a node does with a token for which it has no arm. A stream pauses, since the token may only
    /// be cut off.
    fn otherwise(
        &self,
        block: BlockId,
        edge: &Edge,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let node = number(block.index());
        if self.input_kind.is_window() { quote!(break 'pause #node;) } else { self.edge(edge, None, jumps) }
    }

    /// Passes over skipped tokens, and branches on the next byte.
    pub(super) fn on_byte(
        &self,
        block: BlockId,
        context: Context,
        node: &Arms,
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let scanners = self.scanners;
        let skip = scanners.skip_name(context).map(|skip| quote!(at = #skip(input, at, limit, memo, sink);));
        let mut ahead = skip.clone();
        let mut arms = Vec::new();
        for &(bytes, ref arm) in &node.arms {
            let code = match *arm {
                Arm::Peek(edge) => self.edge(edge, None, jumps),
                Arm::Byte(terminal, edge) => {
                    // A byte that only leads back to this node can be passed in bulk, by a vector kernel.
                    if terminal.is_none()
                        && edge.target == Target::Node(block)
                        && skip.is_none()
                        && edge.pops == 0
                        && edge.pushes.is_empty()
                    {
                        ahead = Some(run(bytes, false));
                    }
                    self.edge(edge, Some(Shifted { terminal, length: Length::OneByte }), jumps)
                }
                Arm::Scan(scanner, ref cases) => {
                    self.on_token(scanner, cases, (block, node.otherwise), jumps)
                }
            };
            let pattern = bytes.pattern();
            arms.push((quote!(Some(#pattern)), code));
        }
        arms.extend(node.end.map(|edge| (quote!(None), self.edge(edge, None, jumps))));
        let otherwise = self.otherwise(block, node.otherwise, jumps);
        let branch = branch(quote!(input.get(at)), arms, None, otherwise);
        quote!(#ahead #branch)
    }

    /// Calls a scanner, and branches on the terminal that it finds.
    fn on_token(
        &self,
        scanner: ScannerId,
        cases: &[(Vec<TerminalId>, &Edge)],
        (block, otherwise): (BlockId, &Edge),
        jumps: &mut impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let mut token = self.scanners.call(scanner);
        let guard = self
            .input_kind
            .is_window()
            .then(|| self.scanners.is_final(&[scanner]))
            .map(|is_final| quote!(if #is_final));
        let mut scan = None;
        if self.is_cached[scanner] {
            scan = Some(quote!(if scanned.0 != at { scanned = (at, #token); }));
            token = quote!(scanned.1);
        }
        let mut arms = Vec::new();
        for (terminals, edge) in cases {
            let token = Shifted { terminal: Some(terminals[0]), length: Length::UpToEnd };
            let code = self.edge(edge, Some(token), jumps);
            let terminals = terminals.iter().map(|&terminal| self.symbols.terminal(terminal));
            arms.push((quote!((#(#terminals)|*, end)), code));
        }
        let otherwise = self.otherwise(block, otherwise, jumps);
        let branch = branch(token, arms, guard, otherwise);
        quote!(#scan #branch)
    }
}

/// A `match` with `guard` on every arm. A single arm with no guard becomes `let .. else`, which does not
/// indent the code after it.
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
