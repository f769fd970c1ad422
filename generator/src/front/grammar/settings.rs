//! The settings that a grammar's `#![..]` attributes and the caller's options select.

use proc_macro2::{Ident, TokenStream};

use super::Generics;
use crate::base::diagnostic::Lint;
use crate::base::limits::Limits;
use crate::base::options::{Engine, Function, Shape};
use crate::base::source::Span;

/// The settings of a whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `#![engine(..)]` and its span. With `None`, planning chooses the engine.
    pub engine: Option<(Engine, Span)>,
    /// The functions that `#![generate(..)]` lists, each with its span. With `None`, every function
    /// that the grammar supports is generated.
    pub functions: Option<Vec<(Function, Span)>>,
    /// `#![shape(..)]`: the code shape. With `None`, the grammar's size decides.
    pub code_shape: Option<Shape>,
    /// The span of `#![shape(direct)]`, unless the caller chooses the shape or the engine.
    pub direct_shape: Option<Span>,
    /// Whether the input is text or, under `#![bytes]`, bytes.
    pub alphabet: Alphabet,
    /// The span of `#![scannerless]`, under which tokens become rules over single characters.
    pub scannerless: Option<Span>,
    /// `#![keep_bom]`: a leading byte-order mark is ordinary input, and is not skipped.
    pub keep_bom: bool,
    /// `#![ties(first)]`: the order of the tokens decides ties. Lowering has turned that order into
    /// their priorities.
    pub first_token_wins: bool,
    /// `#![ambiguity(first)]`: an ambiguous input gets the first of its trees, wherever they differ.
    pub takes_first_tree: bool,
    /// `#![conflicts(yacc)]`: conflicts that precedence does not resolve are resolved as yacc does,
    /// shift/reduce for the shift and reduce/reduce for the earlier alternative.
    pub yacc_defaults: bool,
    /// `#![context(name: Type, ..)]`: the parameters of the user context.
    pub user_context: Vec<UserContext>,
    /// `#![scan_state(Type)]`: the state of the `#[scan_with]` functions, and the attribute's span.
    pub scan_state: Option<(TokenStream, Span)>,
    /// `#![generics(..)]`: the generic parameters that types and actions may use.
    pub generics: Generics,
    /// `#![inlining(always)]`: an `#[inline]` rule is inlined even if its action then runs late.
    pub always_inlines: bool,
    /// The span of `#![spans(lalrpop)]`, under which a rule that matches no token lies at the next token.
    pub lalrpop_spans: Option<Span>,
    /// `#![position(Type, f)]`: the type of `@<` and `@>`, which `f` makes from an offset.
    pub position: Option<Conversion>,
    /// `#![action_error(Type)]`: the error of an action that can fail. A function after the type picks the
    /// part of that error to report.
    pub action_error: Option<Conversion>,
    /// The limits in force: the caller's, then those of `#![limit(name = N)]`, then the defaults.
    pub limits: Limits,
    /// The span of each `#![limit(..)]` that bounds the reading of the grammar.
    pub reading_limits: Vec<Span>,
    /// Each lint that an `allow` attribute silences, with the span in which it is silenced: an
    /// item, an alternative or an included file. `None` means the whole grammar.
    pub allowed_lints: Vec<(Lint, Option<Span>)>,
}

/// A type of the author's, and the closure or function that converts to it or from it.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub ty: TokenStream,
    pub function: Option<TokenStream>,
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

/// One parameter of the user context: a value of the caller's that every action receives.
#[derive(Clone, Debug)]
pub struct UserContext {
    /// The variable by which actions refer to the value.
    pub name: Ident,
    /// The span of the name.
    pub span: Span,
    pub passing: ContextPassing,
    /// The value's type, which may name `'input` and other lifetimes.
    pub ty: TokenStream,
}

/// How a context parameter reaches `parse` and the actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContextPassing {
    /// `name: Type`: as a `&mut Type`.
    Borrowed,
    /// `copy name: Type`: as a `Type`, which must be `Copy`.
    Copied,
}
