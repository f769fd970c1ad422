//! Reads the notation: text in, syntax tree out.
//!
//! One reader serves files and macros. A macro's tokens are first laid out as text
//! ([`MacroInput`]), and the Rust inside them is taken from the original tokens, spans and all.
//! After an error the reader goes on with the next item, so that one run reports them all.

pub(crate) mod ast;
mod attribute;
mod block;
mod expression;
mod habit;
mod item;
pub(crate) mod lexeme;
mod literal;
mod macro_input;
mod pieces;
mod problem;
mod reader;
mod recovery;
mod rust;

pub use macro_input::{MacroInput, Place};

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{SourceId, Span};
use problem::Problem;
use reader::Reader;

/// How much of a file is searched for a `#![limit(..)]` on its size, before the rest is read.
const HEADER_SIZE: usize = 64 << 10;

/// The highest that the nesting limit can be set, since what it bounds is the use of the stack.
const MAX_NESTING: usize = 1000;

/// A stack on which a grammar of any allowed nesting can be compiled by unoptimised code.
pub const STACK_SIZE: usize = 128 << 20;

/// A text to read.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub source: SourceId,
    pub text: &'a str,
    /// The tokens that the text was laid out from.
    pub tokens: Option<&'a MacroInput>,
}

/// The limits in force while reading: the caller's, and then those that the grammar has set so far.
#[derive(Clone, Default)]
pub(crate) struct Bounds {
    pub caller: Limits,
    pub grammar: Limits,
}

impl Bounds {
    pub fn limits(&self) -> Limits {
        let mut limits = self.caller.or(&self.grammar);
        if limits.get(Limit::Nesting) > MAX_NESTING {
            limits.set(Limit::Nesting, MAX_NESTING);
        }
        limits
    }
}

/// Reads one source. Where it has errors, the tree holds whatever could be read.
pub(crate) fn read(input: Input<'_>, bounds: &mut Bounds, diagnostics: &mut Vec<Diagnostic>) -> ast::Spec {
    read_limits(input, bounds);
    if bounds.caller.or(&bounds.grammar).get(Limit::Nesting) > MAX_NESTING {
        diagnostics.push(Problem::NestingCeiling.at(Span::START));
    }
    let mut limits = bounds.limits();
    // Spans hold 32-bit offsets.
    limits.set(Limit::GrammarSize, limits.get(Limit::GrammarSize).min(u32::MAX as usize));
    if let Err(exceeded) = limits.check(Limit::GrammarSize, input.text.len()) {
        diagnostics.push(Problem::Exceeded(exceeded).at(Span::new(input.source, 0..0)));
        let loss = ast::Loss { is_unknown: true, ..ast::Loss::default() };
        return ast::Spec { loss, ..ast::Spec::default() };
    }
    let mut reader = Reader::new(input, bounds);
    let spec = reader.spec();
    diagnostics.extend(reader.into_diagnostics());
    spec
}

/// Takes the limits that the start of the text sets.
fn read_limits(input: Input<'_>, bounds: &mut Bounds) {
    let end = (0..=HEADER_SIZE).rev().find(|&end| input.text.is_char_boundary(end)).unwrap_or(0);
    Reader::new(Input { text: &input.text[..end], ..input }, bounds).header();
}
