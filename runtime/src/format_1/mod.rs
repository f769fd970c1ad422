//! The adapter that serves generated code in format 1.
//!
//! Format 1 names modules at the root of this crate, and builds the tables and some engines with
//! struct literals, so those structs can never gain a field. The adapter keeps frozen copies of them,
//! and on each call converts them to the types of `format_2`, which can grow.
//!
//! The modules below list every name that format 1 can use. What they re-export from `format_2` is
//! shared by both formats. Of that, `Token`, `Words`, `Extent`, `Delimiter`, `Tag` and `Indentation` are
//! also written as literals, so they are frozen too: give the lexer a further table rather than a
//! further field in `Delimiter`.
//!
//! No other module of the runtime may use the adapter, since standalone output leaves it out.
//! `tests/compatibility` holds parsers in format 1 that reach all of it.
#![allow(missing_docs)]

mod engines;
mod functions;
mod lexing;
mod streams;
mod tables;

/// The modules at the root of the crate.
pub mod root {
    pub mod cyk {
        pub use crate::format_1::engines::Cyk;
        pub use crate::format_1::tables::CykTables;
    }

    pub mod dfa {
        pub use crate::format_1::engines::Dfa;
        pub use crate::format_1::tables::DfaTables;
    }

    pub mod dpda {
        pub use crate::format_1::engines::Dpda;
    }

    pub mod engine {
        pub use crate::format_2::parser::{Sink, Stop};
    }

    pub mod generated {
        pub use crate::format_1::lexing::{close, scan_slowly};
        pub use crate::format_1::tables::Cow;
        pub use crate::format_2::direct::{FrameStore, Word, Words};
        pub use crate::format_2::external::{Cursor, External, Shifted, TokenItem};
        pub use crate::format_2::parser::{Vec, saturated};
        pub use crate::format_2::values::{ActionResult, Extent, Extents, Lists, Slots, or_stop};
    }

    pub mod glr {
        pub use crate::format_1::engines::Glr;
    }

    pub mod ids {
        pub use crate::format_2::parser::{Context, Entry, Production, Terminal};
    }

    pub mod lexer {
        pub use crate::format_1::lexing::{Lexer, Scanner, tokens};
        pub use crate::format_1::tables::LexTables;
        pub use crate::format_2::lexer::{
            Delimiter, Indentation, LexState, Lexeme, Memo, Mode, ModeChange, Scanned, Tag,
        };
    }

    pub mod lr {
        pub use crate::format_1::tables::LrTables;
    }

    pub mod parser {
        pub use crate::format_1::functions::{explain, parse, recognize};
    }

    pub mod recover {
        pub use crate::format_1::functions::Recovery;
        pub use crate::format_1::tables::Endings;
    }

    pub mod scan {
        pub use crate::format_2::direct::{briefly_in, until, while_in};
    }

    pub mod token {
        pub use crate::format_2::parser::{Token, TokenSource};
    }

    pub mod vocabulary {
        pub use crate::format_1::tables::{Names, Shapes, Strings, TerminalSets};
        pub use crate::format_2::tree::{Label, Shape};
    }
}

/// What `crate::forest` re-exports.
pub mod forest {
    pub use super::engines::General;
    pub use super::functions::parse_forest;
    pub use super::tables::ForestTables;
}

/// What `crate::stream` re-exports.
pub mod stream {
    pub mod machine {
        pub use crate::format_1::streams::{Finite, Pushdown};
    }

    pub mod paused {
        pub use crate::format_1::streams::{Graph, Rushing};
        pub use crate::format_2::stream::{Edge, Node, Paused};
    }
}

/// What `crate::tree` re-exports.
pub mod tree {
    pub use super::functions::parse_tree;
    pub use crate::format_2::tree::TreeBuilder;
}
