//! A grammar as it is written.

use proc_macro2::TokenStream;
use rustc_hash::FxHashSet;

use crate::base::diagnostic::Lint;
use crate::base::options::{Engine, Function, Shape};
use crate::base::source::Span;
use crate::front::grammar::{ContextParameter, Name};
use crate::theory::lr::Associativity;

/// One file, or the body of one macro.
#[derive(Default)]
pub struct Spec {
    pub docs: Vec<String>,
    pub settings: Vec<Attribute<Setting>>,
    pub items: Vec<Item>,
    pub loss: Loss,
}

/// What errors have kept from being read. A name that may be declared there only seems undefined.
#[derive(Clone, Default)]
pub struct Loss {
    /// The words in the text that was passed over.
    pub words: FxHashSet<String>,
    /// Whether text was lost unseen, such as a file that could not be opened.
    pub is_unknown: bool,
}

impl Loss {
    pub fn is_empty(&self) -> bool {
        !self.is_unknown && self.words.is_empty()
    }

    pub fn may_declare(&self, name: &str) -> bool {
        self.is_unknown || self.words.contains(name)
    }
}

/// `#[..]` or `#![..]`.
pub struct Attribute<T> {
    pub name: Name,
    pub meaning: T,
    pub span: Span,
}

/// What `#![..]` can say.
pub enum Setting {
    Allow(Vec<Lint>),
    Bytes,
    Context(ContextParameter),
    Contextual,
    Engine(Engine),
    Generate(Vec<(Function, Span)>),
    KeepBom,
    Scannerless,
    Shape(Shape),
    YaccConflicts,
}

/// What `#[..]` can say.
pub enum Mark {
    Allow(Vec<Lint>),
    AtStart,
    Collapse,
    Contextual,
    Display(String),
    Inline,
    Modes(Vec<Name>),
    Nested,
    Pop,
    Prec(Reference),
    Priority(i32),
    Push(Name),
    Scan(TokenStream),
    Switch(Name),
    Transparent,
}

/// The doc comment and attributes before an item or an alternative.
#[derive(Default)]
pub struct Preamble {
    pub docs: Vec<String>,
    pub marks: Vec<Attribute<Mark>>,
}

/// A declaration. Those inside `mode` and `extern tokens` blocks follow their block's own item.
pub struct Item {
    pub preamble: Preamble,
    pub kind: ItemKind,
    pub span: Span,
}

pub enum ItemKind {
    Use(TokenStream),
    Include(String),
    Token(Token),
    Mode(Name),
    Precedence(Vec<Level>),
    Indentation(Indentation),
    /// The head of `extern tokens`, with its type.
    Extern(Option<TokenStream>),
    External(External),
    Machine(Machine),
    Rule(Rule),
    /// It could not be read, and that has been reported.
    Error,
}

/// `token`, `skip` or `fragment`.
pub struct Token {
    pub role: Role,
    pub name: Name,
    /// The `mode` block that it stands in.
    pub mode: Option<Name>,
    pub body: Expr,
    /// What follows `..`.
    pub closer: Option<Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Token,
    Skip,
    Fragment,
}

/// A line of `precedence`.
pub struct Level {
    pub preamble: Preamble,
    pub associativity: Associativity,
    pub members: Vec<Reference>,
    pub span: Span,
}

pub struct Indentation {
    pub newline: Reference,
    pub indent: Name,
    pub dedent: Name,
    pub brackets: Vec<(Reference, Reference)>,
}

/// A line of `extern tokens`.
pub struct External {
    pub token: Reference,
    pub ty: Option<TokenStream>,
    pub pattern: Option<(TokenStream, Span)>,
}

/// `automaton` or `pushdown`.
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
    Move { from: Name, input: Option<Reference>, top: Option<Name>, to: Name, push: Vec<Name> },
}

pub struct Rule {
    pub public: bool,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub ty: Option<TokenStream>,
    /// None, if they could not be read.
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub preamble: Preamble,
    pub body: Expr,
    pub name: Option<Name>,
    pub action: Option<Action>,
}

pub struct Action {
    pub body: TokenStream,
    pub fallible: bool,
    pub span: Span,
}

/// The body of a token or of an alternative.
pub struct Expr {
    pub kind: ExprKind,
    /// How many operators and brackets lie on the longest path down from here.
    pub height: usize,
    pub span: Span,
}

pub enum ExprKind {
    Text(Text),
    /// A name, and a template's arguments.
    Name(Name, Vec<Expr>),
    /// `@`.
    Here,
    /// Never one item. With none, `()`.
    Sequence(Vec<Expr>),
    Choice(Vec<Alternative>),
    Labelled(Label, Box<Expr>),
    Repeat(Box<Expr>, Count),
    Separated(Box<Separated>),
    Not(Box<Expr>),
    /// `a & b & c`.
    Intersection(Vec<Expr>),
    /// `a - b - c`.
    Difference(Vec<Expr>),
    /// It could not be read, and that has been reported.
    Error,
}

/// `?` is `{0,1}`, `*` is `{0,}` and `+` is `{1,}`; only the type of `?`'s value sets it apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Optional,
    Between(u32, Option<u32>),
}

/// `**`, `++`, `**?` or `++?`.
pub struct Separated {
    pub item: Expr,
    pub separator: Expr,
    pub may_be_empty: bool,
    pub may_trail: bool,
}

pub struct Label {
    pub name: Name,
    /// Where Rust sees it, which decides the actions that can name it.
    pub site: proc_macro2::Span,
}

/// A literal or a pattern.
#[derive(Clone)]
pub struct Text {
    pub value: TextValue,
    pub span: Span,
}

/// What makes two spellings identical.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TextValue {
    /// After escapes. A pattern's are UTF-8.
    pub bytes: Vec<u8>,
    pub is_pattern: bool,
    pub ignores_case: bool,
}

/// A token, by its name or its text.
#[derive(Clone)]
pub enum Reference {
    Name(Name),
    Text(Text),
}

impl Reference {
    pub fn span(&self) -> Span {
        match self {
            Reference::Name(Name { span, .. }) | Reference::Text(Text { span, .. }) => *span,
        }
    }
}

impl Expr {
    /// The items of a sequence; anything else is a sequence of one.
    pub fn items(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// What stands inside any brackets that do nothing but group it.
    pub fn ungrouped(&self) -> &Expr {
        match &self.kind {
            ExprKind::Choice(choices) if choices.len() == 1 && choices[0].is_bare() => {
                choices[0].body.ungrouped()
            }
            _ => self,
        }
    }

    /// Calls `visit` on this and everything in it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.kind.each_child(&mut |child| child.walk(visit));
    }
}

impl ExprKind {
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            ExprKind::Text(_) | ExprKind::Here | ExprKind::Error => {}
            ExprKind::Name(_, items)
            | ExprKind::Sequence(items)
            | ExprKind::Intersection(items)
            | ExprKind::Difference(items) => items.iter().for_each(visit),
            ExprKind::Choice(choices) => choices.iter().for_each(|choice| visit(&choice.body)),
            ExprKind::Labelled(_, item) | ExprKind::Repeat(item, _) | ExprKind::Not(item) => visit(item),
            ExprKind::Separated(list) => {
                visit(&list.item);
                visit(&list.separator);
            }
        }
    }
}

impl Alternative {
    /// Whether it is only its symbols.
    pub fn is_bare(&self) -> bool {
        self.preamble.marks.is_empty() && self.name.is_none() && self.action.is_none()
    }
}
