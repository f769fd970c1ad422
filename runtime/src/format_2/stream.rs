//! Streams, and the parsers that they drive.

use crate::lexing::Memo;
pub use crate::stream::Stream;
pub use crate::stream::direct::{DirectParser, Edge, Graph, Node, Paused};
pub use crate::stream::parsers::{DfaParser, LrParser};

impl Graph {
    /// The graph of a parser whose direct code is `run`.
    pub const fn new(
        starts: &'static [Edge],
        nodes: &'static [Node],
        terminal_count: u16,
        run: fn(&mut Paused, &mut Memo, &[u8], usize) -> usize,
    ) -> Self {
        Self { starts, nodes, terminal_count, run }
    }
}
