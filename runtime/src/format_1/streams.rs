//! Streams as format 1 starts them. Each `new` gives today's parser, not a value of its own type.
#![allow(clippy::new_ret_no_self)]

use super::engines::Dpda;
use super::tables::{DfaTables, LexTables, Names};
use crate::format_2::lexer::Memo;
use crate::format_2::stream::{
    self as current, DfaParser, DirectParser, Edge, LrParser, Node, Paused, Stream,
};
use crate::id::Entry;
use crate::stream::parsers::StreamParser;

impl Stream {
    #[doc(hidden)]
    pub fn new(lexer: &LexTables, names: &Names, parser: impl StreamParser + 'static) -> Self {
        Self::with_parser(lexer.current(), names.current(), parser)
    }
}

pub enum Finite {}

impl Finite {
    pub fn new(tables: &DfaTables, entry: Entry) -> DfaParser {
        DfaParser::new(tables.current(), entry)
    }
}

pub enum Pushdown {}

impl Pushdown {
    pub fn new(engine: Dpda, entry: Entry) -> LrParser {
        LrParser::new(engine.tables.current(), engine.depth_limit, entry)
    }
}

pub struct Graph {
    pub starts: &'static [Edge],
    pub nodes: &'static [Node],
    pub terminal_count: u16,
    pub rush: fn(&mut Paused, &mut Memo, &[u8], usize) -> usize,
}

pub enum Rushing {}

impl Rushing {
    pub fn new(graph: &Graph, entry: Entry) -> DirectParser {
        DirectParser::new(
            current::Graph::new(graph.starts, graph.nodes, graph.terminal_count, graph.rush),
            entry,
        )
    }
}
