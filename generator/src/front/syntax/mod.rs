//! Parses the notation: text in, syntax tree out.
//!
//! The `scanner` and `lexeme` split the text into Rust's tokens. A recursive-descent `parser`,
//! whose methods are spread over `item`, `block`, `attribute`, `expression` and `rust`, builds the
//! `ast`. After an error, `recovery` finds the next item, so that one run reports every error.
//!
//! The same parser serves files and macros. A macro's tokens are first laid out as text
//! ([`MacroInput`]), and embedded Rust is taken from the original tokens, so that it keeps its spans.

mod annotation;
pub(crate) mod ast;
pub(crate) mod attribute;
mod block;
mod condition;
mod expression;
mod foreign;
pub(crate) mod item;
pub mod label;
mod lazy;
pub(crate) mod lexeme;
pub(crate) mod literal;
mod macro_input;
mod parser;
mod problem;
mod recovery;
mod rust;
mod scanner;

pub use macro_input::{MacroInput, TokenPosition};
#[cfg(feature = "import")]
pub(crate) use rust::can_fail;
pub(crate) use rust::rust_depth;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{SourceId, Span};
use parser::Parser;
use problem::Problem;

/// How many bytes at the start of a file are searched for `#![limit(..)]` before the size limit is
/// checked. This lets a large file raise its own limit.
const HEADER_SIZE: usize = 64 << 10;

/// The highest value that the nesting limit can take. The limit bounds recursion, so it must stay
/// within what [`STACK_SIZE`] can hold.
const MAX_NESTING: usize = 1000;

/// A stack size, in bytes, on which unoptimised code can compile a grammar of any allowed nesting.
pub const STACK_SIZE: usize = 128 << 20;

/// A source text to parse.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub source: SourceId,
    pub text: &'a str,
    /// The macro tokens that the text was laid out from, or `None` for a file.
    pub tokens: Option<&'a MacroInput>,
}

/// The limits in force during parsing. A grammar's `#![limit(..)]` takes effect as it is parsed.
#[derive(Clone, Default)]
pub(crate) struct ActiveLimits {
    /// The limits that the caller set, which take precedence.
    pub caller: Limits,
    /// The limits that the grammar has set so far.
    pub grammar: Limits,
}

impl ActiveLimits {
    /// The two sets of limits merged, with the nesting limit capped at [`MAX_NESTING`].
    pub fn limits(&self) -> Limits {
        let mut limits = self.caller.or(&self.grammar);
        if limits.get(Limit::Nesting) > MAX_NESTING {
            limits.set(Limit::Nesting, MAX_NESTING);
        }
        limits
    }
}

/// Parses one source. If the source has errors, the tree holds whatever could be parsed.
pub(crate) fn read(
    input: Input<'_>,
    bounds: &mut ActiveLimits,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::SourceFile {
    apply_header_limits(input, bounds);
    if bounds.caller.or(&bounds.grammar).get(Limit::Nesting) > MAX_NESTING {
        diagnostics.push(Problem::NestingCeiling.into_diagnostic(Span::START));
    }
    let mut limits = bounds.limits();
    // Spans hold 32-bit offsets.
    limits.set(Limit::GrammarSize, limits.get(Limit::GrammarSize).min(u32::MAX as usize));
    if let Err(exceeded) = limits.check(Limit::GrammarSize, input.text.len()) {
        diagnostics.push(Problem::Exceeded(exceeded).into_diagnostic(Span::new(input.source, 0..0)));
        let unparsed = ast::Unparsed { has_unseen_text: true, ..ast::Unparsed::default() };
        return ast::SourceFile { unparsed, ..ast::SourceFile::default() };
    }
    let mut parser = Parser::new(input, bounds);
    let file = parser.source_file();
    diagnostics.extend(parser.into_diagnostics());
    file
}

/// Applies the `#![limit(..)]` attributes at the start of the text. Errors are dropped here, since
/// the full parse finds them again.
fn apply_header_limits(input: Input<'_>, bounds: &mut ActiveLimits) {
    let end = (0..=HEADER_SIZE).rev().find(|&end| input.text.is_char_boundary(end)).unwrap_or(0);
    Parser::new(Input { text: &input.text[..end], ..input }, bounds).header();
}
