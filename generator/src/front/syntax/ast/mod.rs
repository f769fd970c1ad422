//! The syntax tree of the notation: a grammar as it is written, with no name resolved.
//!
//! This file has the items. [`attribute`] has `#![..]` and `#[..]`, and [`expr`] has the bodies of
//! rules and tokens.

mod attribute;
mod expr;

pub use attribute::{ArgumentTest, Attribute, Condition, ItemAttribute, Preamble, Setting};
pub use expr::{
    Action, Alternative, Assertion, Count, Expr, ExprKind, Label, Location, Pattern, PatternKind, Reference,
    Separated, Text, TextValue,
};

use proc_macro2::TokenStream;
use rustc_hash::FxHashSet;

use crate::base::source::Span;
use crate::front::grammar::{Name, VariantField};
use crate::theory::lr::Associativity;

/// One grammar file, or the body of one macro call.
#[derive(Default)]
pub struct SourceFile {
    pub docs: Vec<String>,
    pub settings: Vec<Attribute<Setting>>,
    pub items: Vec<Item>,
    pub unparsed: Unparsed,
}

/// The text that syntax errors kept from being parsed.
///
/// That text may declare names. Lowering does not report such a name as undefined, so one syntax
/// error does not cause a cascade of false errors.
#[derive(Clone, Default)]
pub struct Unparsed {
    /// The text of each lexeme that error recovery skipped.
    pub words: FxHashSet<String>,
    /// Whether some text was not even lexed, such as a file that could not be opened. That text
    /// could declare any name.
    pub has_unseen_text: bool,
}

impl Unparsed {
    pub fn is_empty(&self) -> bool {
        !self.has_unseen_text && self.words.is_empty()
    }

    /// Whether the unparsed text could hold a declaration of `name`.
    pub fn may_declare(&self, name: &str) -> bool {
        self.has_unseen_text || self.words.contains(name)
    }
}

/// A declaration. The list of items is flat: the declarations inside a `mode` or `extern tokens`
/// block follow the block's own item.
pub struct Item {
    pub preamble: Preamble,
    pub kind: ItemKind,
    /// How a rule or token changes another declaration of its name, if it does.
    pub revision: Option<Revision>,
    pub span: Span,
}

/// A dialect's change to a rule, token or fragment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Revision {
    /// `Name |= alternatives;`.
    Addition,
    /// `override` before a declaration.
    Override,
}

pub enum ItemKind {
    /// A whole `use` item. It is empty if the item has an error.
    Use(TokenStream),
    /// `include "path";`.
    Include(String),
    Token(Token),
    /// The head of a `mode Name { }` block.
    Mode(Name),
    Precedence(Vec<PrecedenceLine>),
    Indentation(Indentation),
    Implied(Implied),
    /// The head of an `extern tokens Type { }` block, with its type.
    Extern(Option<TokenStream>),
    External(External),
    Machine(Machine),
    Messages(Messages),
    Rule(Rule),
    /// An item with a syntax error, which has been reported.
    Error,
}

/// A `token`, `skip` or `fragment` declaration.
pub struct Token {
    pub role: TokenRole,
    pub name: Name,
    /// The name of the enclosing `mode` block.
    pub mode: Option<Name>,
    /// Whether the declaration has a `=`. In `token NAME;` the body is an [`ExprKind::Error`].
    pub has_body: bool,
    pub body: Expr,
    /// The expression after `..`. If it is present, `body` is the opener.
    pub closer: Option<Expr>,
}

/// The keyword of a [`Token`] declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenRole {
    Token,
    Skip,
    Fragment,
}

/// A line of the `precedence` block, such as `left "+" "-";`.
pub struct PrecedenceLine {
    pub preamble: Preamble,
    pub associativity: Associativity,
    pub members: Vec<Reference>,
    pub span: Span,
}

/// An `indentation { }` block. It refers to the newline token, and declares the other two.
pub struct Indentation {
    pub newline: Reference,
    pub indent: Name,
    pub dedent: Name,
    pub brackets: Vec<(Reference, Reference)>,
}

/// `implied token after triggers;`.
pub struct Implied {
    pub token: Reference,
    pub triggers: Vec<Reference>,
}

/// A line of `extern tokens`: `token: ty = pattern;`, or `token(fields);`.
pub struct External {
    pub token: Reference,
    /// If there are fields, the line has neither a type nor a pattern.
    pub fields: Vec<VariantField>,
    pub ty: Option<TokenStream>,
    pub pattern: Option<(TokenStream, Span)>,
}

/// A `messages { }` or `messages Rule { }` block.
pub struct Messages {
    /// The entry rule that the examples are for.
    pub rule: Option<Name>,
    pub lines: Vec<MessageLine>,
}

/// A line of a `messages` block: `"example" => "message";`.
pub struct MessageLine {
    pub preamble: Preamble,
    pub example: Text,
    pub message: (String, Span),
}

/// An `automaton { }` block or, if it `has_stack`, a `pushdown { }` block.
pub struct Machine {
    pub has_stack: bool,
    pub lines: Vec<(MachineLine, Span)>,
    pub keyword: Span,
}

pub enum MachineLine {
    Start(Vec<Name>),
    Final(Vec<Name>),
    Bottom(Name),
    AcceptEmpty,
    Transition { from: Name, input: Option<Reference>, top: Option<Name>, to: Name, push: Vec<Name> },
}

/// `pub Name<Parameters>: Type = alternatives;`. A rule with parameters is a template.
pub struct Rule {
    pub public: bool,
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The declared type. It is an empty stream if the type has an error.
    pub ty: Option<TokenStream>,
    /// The list is empty if the rule's body has a syntax error.
    pub alternatives: Vec<Alternative>,
}
