//! What a grammar's `#![..]` attributes say.

use proc_macro2::{Ident, TokenStream};

use crate::base::diagnostic::Lint;
use crate::base::limits::Limits;
use crate::base::options::{Engine, Function, Shape};
use crate::base::source::Span;

/// The settings of a whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `#![engine(..)]`, and where it stands.
    pub engine: Option<(Engine, Span)>,
    /// `#![generate(..)]`. With none, every function that the grammar allows.
    pub functions: Option<Vec<(Function, Span)>>,
    /// `#![shape(..)]`. With none, the grammar's size decides.
    pub shape: Option<Shape>,
    /// `#![bytes]`.
    pub alphabet: Alphabet,
    /// `#![scannerless]`, and where it stands.
    pub scannerless: Option<Span>,
    /// `#![keep_bom]`.
    pub keep_bom: bool,
    /// `#![conflicts(yacc)]`: what precedence leaves goes to the shift, or the earlier alternative.
    pub yacc_defaults: bool,
    /// `#![context(name: Type)]`.
    pub context: Option<ContextParameter>,
    /// `#![limit(name = N)]`.
    pub limits: Limits,
    /// Each lint that is allowed, and the text in which it is: an item, or with `None` everything.
    pub allowed: Vec<(Lint, Option<Span>)>,
}

/// What the input is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alphabet {
    /// `&str`: a pattern's letters are Unicode scalar values.
    #[default]
    Chars,
    /// `&[u8]`: a pattern's letters are bytes.
    Bytes,
}

/// The caller's value that every action gets as `name: &mut Type`.
#[derive(Clone, Debug)]
pub struct ContextParameter {
    /// Its name in the actions.
    pub name: Ident,
    /// Its type, which may name `'input` and other lifetimes.
    pub ty: TokenStream,
}
