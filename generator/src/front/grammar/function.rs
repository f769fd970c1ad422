//! The author's Rust functions that decide where a token ends, or which kind it has.

use proc_macro2::{Ident, TokenStream};

use super::{Grammar, Token, TokenDefinition};
use crate::base::options::Function;
use crate::theory::cfg::TerminalId;

/// The function of `#[scan(..)]` or `#[scan_with(..)]`.
#[derive(Clone, Debug)]
pub struct Scan {
    /// An expression that gives the function.
    pub function: TokenStream,
    /// Whether it is of `#[scan_with]`, and so sees the whole text and the `#![scan_state]`.
    pub has_state: bool,
}

/// One of the `#[kinds(..)]` that a token's function chooses among.
#[derive(Clone, Debug)]
pub struct Kind {
    /// The constant by which the function names the kind.
    pub constant: Ident,
    /// The token that the parser then gets.
    pub token: TerminalId,
}

impl Grammar {
    /// The functions that a parser with a `#[classify]` token can have. The others would have to read the
    /// input without running the actions, or along several paths.
    pub const CLASSIFYING_FUNCTIONS: [Function; 6] = [
        Function::Recognize,
        Function::Parse,
        Function::ParseRepaired,
        Function::ParseTree,
        Function::ParseRecovering,
        Function::Tokens,
    ];

    /// The tokens that have `#[classify]`. No production mentions them: rules have their kinds instead.
    pub fn classified_tokens(&self) -> impl Iterator<Item = (TerminalId, &Token)> {
        self.tokens.entries().filter(|(_, token)| token.classifier.is_some())
    }

    /// Whether some token has `#[scan_with]`, so that any token may depend on all the text.
    pub fn scans_with_state(&self) -> bool {
        self.tokens
            .iter()
            .any(|token| matches!(&token.definition, TokenDefinition::Scanned(_, scan) if scan.has_state))
    }

    /// Whether some token has `#[classify]`, so that no input can be parsed without running the actions.
    pub fn classifies(&self) -> bool {
        self.classified_tokens().next().is_some()
    }
}
