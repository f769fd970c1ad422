//! Attributes and doc comments.

use proc_macro2::{Ident, TokenStream};

use super::{Expr, Reference};
use crate::base::diagnostic::Lint;
use crate::base::options::{Engine, Function, Shape};
use crate::base::source::Span;
use crate::front::grammar::{Annotation, Conversion, Generics, Name, UserContext};
use crate::theory::lr::Associativity;

/// `#[..]` or `#![..]`.
pub struct Attribute<T> {
    pub name: Name,
    pub meaning: T,
    pub span: Span,
}

/// The meaning of an inner attribute, `#![..]`, which applies to the whole grammar. `#![limit(..)]`
/// carries no values, because the parser applies them at once.
pub enum Setting {
    ActionError(Conversion),
    Allow(Vec<Lint>),
    AlwaysInline,
    Bytes,
    Context(Vec<UserContext>),
    Contextual,
    Engine(Engine),
    Generate(Vec<(Function, Span)>),
    Generics(Generics),
    KeepBom,
    LalrpopSpans,
    Position(Conversion),
    /// A `#![limit(..)]` that bounds the reading of the grammar.
    ReadingLimit,
    /// `#![ties(first)]`.
    FirstTokenWins,
    /// `#![ambiguity(first)]`.
    FirstTree,
    ScanState(TokenStream),
    Scannerless,
    Shape(Shape),
    YaccConflicts,
}

/// The meaning of an outer attribute, `#[..]`, which applies to one item or alternative.
pub enum ItemAttribute {
    Allow(Vec<Lint>),
    AnyToken,
    Assoc(Associativity),
    AtStart,
    Before(Expr),
    Cfg(Condition<Name>),
    Classify(TokenStream),
    Collapse,
    Contextual,
    Display(String),
    /// `highlight`, `outline`, `scope`, `define` or `use`.
    Editor(Annotation),
    EndsLine,
    Extends(Vec<Name>),
    Fallback(TokenStream),
    /// `#[ambiguity(first)]`.
    FirstTree,
    Inline,
    /// Each kind as a token's name and as a Rust constant.
    Kind(Reference),
    Kinds(Vec<(Name, Ident)>),
    Lazy,
    MayEnd,
    Modes(Vec<Name>),
    More,
    Nested,
    NotBefore(Expr),
    Pop,
    Prec(Reference),
    /// `#[precedence(order)]`.
    PrecedenceByOrder,
    Priority(i32),
    Push(Name),
    Scan(TokenStream),
    ScanWith(TokenStream),
    Switch(Name),
    Transparent,
    When(Condition<ArgumentTest>),
}

/// The predicate of `#[cfg(..)]`, whose atoms are the names of features, or of `#[when(..)]`. `true` is an
/// empty `All`, and `false` an empty `Any`.
pub enum Condition<Atom> {
    Atom(Atom),
    All(Vec<Self>),
    Any(Vec<Self>),
    Not(Box<Self>),
}

impl<Atom> Condition<Atom> {
    /// Evaluates the predicate. It does not short-circuit, so `holds` sees every atom.
    pub fn holds<'a>(&'a self, holds: &mut dyn FnMut(&'a Atom) -> bool) -> bool {
        match self {
            Self::Atom(atom) => holds(atom),
            Self::All(operands) => operands.iter().fold(true, |all, next| next.holds(holds) & all),
            Self::Any(operands) => operands.iter().fold(false, |any, next| next.holds(holds) | any),
            Self::Not(operand) => !operand.holds(holds),
        }
    }
}

/// `Parameter = symbol` in `#[when(..)]`. With no symbol, it asks whether the argument is `true`.
pub struct ArgumentTest {
    pub parameter: Name,
    pub symbol: Option<Reference>,
}

/// The doc comment and attributes before an item or an alternative.
#[derive(Default)]
pub struct Preamble {
    pub docs: Vec<String>,
    pub attributes: Vec<Attribute<ItemAttribute>>,
}

impl Preamble {
    /// The first result that `pick` gives for an attribute, and that attribute's span.
    pub fn find<'a, T>(&'a self, pick: impl Fn(&'a ItemAttribute) -> Option<T>) -> Option<(T, Span)> {
        self.attributes.iter().find_map(|attribute| Some((pick(&attribute.meaning)?, attribute.span)))
    }
}
