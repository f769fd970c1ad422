//! A direct-coded parser that can stop between any two tokens.
//!
//! Its code takes only the edges that shift a sure token, so it never stops halfway through the
//! reductions before one. For every other step, its graph is also here as data.

use alloc::vec::Vec;

use super::parsers::StreamParser;
use crate::engines::Stop;
use crate::engines::push::PushParser;
use crate::id::{Context, Entry, Terminal};
use crate::lexing::Memo;
use crate::support::FrameStore;

/// The graph of a direct-coded parser.
#[derive(Clone, Copy)]
pub struct Graph {
    /// For each entry, the edge with which it begins.
    pub starts: &'static [Edge],
    /// The nodes.
    pub nodes: &'static [Node],
    /// The number of terminals.
    pub terminal_count: u16,
    /// The code. It takes the window and an offset, and gives the offset at which it stopped.
    pub run: fn(&mut Paused, &mut Memo, &[u8], usize) -> usize,
}

/// A branch: each edge with the terminals or frames that take it.
pub enum Node {
    /// On the next token, which is read in parser context.
    Look(Context, &'static [(&'static [u16], Edge)]),
    /// On the top frame.
    Return(&'static [(&'static [u16], Edge)]),
}

/// What happens between two branches.
pub enum Edge {
    /// The input is a sentence.
    Accept,
    /// It is not.
    Reject,
    /// Whether the token is shifted, how many frames are popped, which are pushed, and the next node.
    Go(bool, u16, &'static [u16], u16),
}

/// Where the code stopped.
pub struct Paused {
    /// A node that looks at the next token.
    pub node: u16,
    /// The stack.
    pub frames: FrameStore<u16>,
}

/// A graph and a place in it.
pub struct DirectParser {
    graph: Graph,
    paused: Paused,
    /// The frames that a step on trial has pushed.
    pushed: Vec<u16>,
}

/// The outcome of a simulated step, apart from the frames in `DirectParser::pushed`.
struct Step {
    /// The number of frames to pop from the real stack before the new frames are pushed.
    popped: usize,
    node: u16,
}

impl DirectParser {
    /// The parser before the first token of `entry`, whose language must not be empty.
    pub fn new(graph: Graph, entry: Entry) -> Self {
        let mut parser =
            Self { graph, paused: Paused { node: 0, frames: FrameStore::new(0) }, pushed: Vec::new() };
        if let Edge::Go(_, _, pushes, node) = graph.starts[entry.index()] {
            parser.pushed.extend(pushes);
            parser.commit(Step { popped: 0, node });
        }
        parser
    }

    /// How many frames leave the stack under those left in `pushed`, and the next node, if
    /// `terminal` can come next.
    fn simulate(&mut self, terminal: Terminal) -> Option<Step> {
        let (mut node, mut popped, mut is_shifted) = (self.paused.node, 0, false);
        self.pushed.clear();
        loop {
            let (key, edges) = match self.graph.nodes[usize::from(node)] {
                Node::Look(..) if is_shifted => return Some(Step { popped, node }),
                Node::Look(_, edges) => (terminal.0, edges),
                Node::Return(edges) => (
                    self.pushed.last().copied().unwrap_or_else(|| self.paused.frames.below_top(popped)),
                    edges,
                ),
            };
            match edges.iter().find(|(keys, _)| keys.contains(&key))?.1 {
                Edge::Accept => return Some(Step { popped, node }),
                Edge::Reject => return None,
                Edge::Go(shifts, pops, pushes, next) => {
                    popped += usize::from(pops).saturating_sub(self.pushed.len());
                    self.pushed.truncate(self.pushed.len().saturating_sub(pops.into()));
                    self.pushed.extend(pushes);
                    (node, is_shifted) = (next, is_shifted || shifts);
                }
            }
        }
    }

    fn commit(&mut self, Step { popped, node }: Step) {
        let mut frames = self.paused.frames.open();
        (0..popped).for_each(|_| frames.pop());
        self.pushed.iter().for_each(|&frame| frames.push(frame));
        frames.keep();
        self.paused.node = node;
    }
}

impl PushParser for DirectParser {
    fn terminal_count(&self) -> u16 {
        self.graph.terminal_count
    }

    fn contexts(&mut self) -> &[Context] {
        match &self.graph.nodes[usize::from(self.paused.node)] {
            Node::Look(context, _) => core::slice::from_ref(context),
            Node::Return(_) => unreachable!("a parser stops only to look at a token"),
        }
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        Ok(self.simulate(terminal).map(|step| self.commit(step)).is_some())
    }

    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        Ok(self.simulate(terminal).is_some())
    }
}

impl StreamParser for DirectParser {
    fn run_direct_code(&mut self, memo: &mut Memo, window: &[u8], at: usize) -> usize {
        (self.graph.run)(&mut self.paused, memo, window, at)
    }
}
