//! Emitted parsers, compiled as strictly as a user might: no `std`, no `unsafe`, no warning, and
//! the older edition.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, single_use_lifetimes, unused_qualifications, unused_results)]

extern crate alloc;

pub mod ledger;
pub mod support;

use alloc::string::String;
use alloc::vec::Vec;

use keller_runtime::{Document, Error, Forest, Lexeme, Stream, Tree};

type Function<T> = fn(&str) -> Result<T, Error>;
type WithLedger<T> = fn(&str, &mut ledger::Ledger) -> T;
type TreeFunction = fn(&str) -> Result<Tree<'_>, Error>;
type RecoveringFunction = fn(&str) -> (Tree<'_>, Vec<Error>);
type ForestFunction = fn(&str) -> Result<Forest<'_>, Error>;

/// The functions of one emitted parser.
#[allow(missing_docs)]
pub struct Parser {
    pub name: &'static str,
    pub grammar: &'static str,
    /// The engine that was asked for.
    pub engine: Option<&'static str>,
    pub recognize: Function<()>,
    /// Only where the actions print the tree.
    pub parse: Option<Function<String>>,
    pub parse_tree: Option<TreeFunction>,
    pub parse_recovering: Option<RecoveringFunction>,
    pub parse_document: Option<fn(String) -> Document>,
    pub parse_forest: Option<ForestFunction>,
    pub tokens: fn(&str) -> Vec<Lexeme<'_>>,
    pub stream: Option<fn() -> Stream>,
}

/// The functions of a parser from `src/repairing.rs`.
#[allow(missing_docs)]
pub struct Repairing {
    pub name: &'static str,
    pub grammar: &'static str,
    /// The engine that was asked for.
    pub engine: Option<&'static str>,
    pub parse: WithLedger<Result<ledger::Entry, Error>>,
    pub parse_repaired: WithLedger<(Option<ledger::Entry>, Vec<Error>)>,
}

#[doc(hidden)]
pub mod parsers {
    use super::{Parser, Repairing};
    include!(concat!(env!("OUT_DIR"), "/parsers.rs"));
}

/// A parser beside an item of the author's that is called like one of its functions.
#[doc(hidden)]
pub mod with_own_items {
    include!(concat!(env!("OUT_DIR"), "/repaired_direct.rs"));

    pub fn parse_repaired() -> u8 {
        7
    }
}
