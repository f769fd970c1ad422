//! A direct-coded parser that can pause between any two tokens.
//!
//! The generated code takes a path through the parser's graph only if the path shifts a final token,
//! so it never pauses halfway through the reductions before a shift. Near the end of the window, at
//! the end of the input and at an error, it pauses. The same graph is therefore also emitted as data,
//! which this module interprets one terminal at a time.

use alloc::vec::Vec;

use super::parsers::StreamParser;
use crate::engines::Stop;
use crate::engines::push::PushParser;
use crate::id::{Context, Entry, Terminal};
use crate::lexing::Memo;
use crate::support::FrameStore;

/// The control-flow graph of a direct-coded parser, as data and as code.
#[derive(Clone, Copy)]
pub struct Graph {
    /// For each entry, the edge with which it begins.
    pub starts: &'static [Edge],
    /// The nodes, which edges name by index.
    pub nodes: &'static [Node],
    /// The number of terminals.
    pub terminal_count: u16,
    /// The generated code. It takes the window and a position, and returns the position at which it paused.
    pub run: fn(&mut Paused, &mut Memo, &[u8], usize) -> usize,
}

/// A branch of the graph. Each edge is paired with the terminals or frames that select it.
pub enum Node {
    /// Branches on the lookahead token, which the lexer reads in this context.
    Look(Context, &'static [(&'static [u16], Edge)]),
    /// Branches on the top frame of the stack, as the goto after a reduction does.
    Return(&'static [(&'static [u16], Edge)]),
}

/// What the parser does between two branches.
pub enum Edge {
    /// The input is accepted.
    Accept,
    /// The input is rejected.
    Reject,
    /// Holds whether the token is shifted, the number of frames to pop, the frames to push, and the
    /// next node.
    Go(bool, u16, &'static [u16], u16),
}

/// The state of the parser between two tokens, which the generated code and the interpreter share.
pub struct Paused {
    /// The current node, which is a [`Node::Look`].
    pub node: u16,
    /// The parser's stack.
    pub frames: FrameStore<u16>,
}

/// A direct-coded parser as a push parser.
pub struct DirectParser {
    graph: Graph,
    paused: Paused,
    /// The frames that the last simulated step would push.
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

    /// Follows the graph through the shift of `terminal`, without changing the real stack. Returns `None`
    /// if `terminal` cannot come next.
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
                    // Pops take the simulated frames first, and then frames of the real stack.
                    popped += usize::from(pops).saturating_sub(self.pushed.len());
                    self.pushed.truncate(self.pushed.len().saturating_sub(pops.into()));
                    self.pushed.extend(pushes);
                    (node, is_shifted) = (next, is_shifted || shifts);
                }
            }
        }
    }

    /// Applies the step that was simulated last.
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
