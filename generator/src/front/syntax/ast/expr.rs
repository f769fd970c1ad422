//! The bodies of rules and tokens: alternatives, and the expressions in them.

use proc_macro2::TokenStream;

use super::Preamble;
use crate::base::source::Span;
use crate::front::grammar::Name;

/// `#[attributes] body -> Name => { action }`.
///
/// The alternatives of a group and of a token's body have this form too. Lowering rejects the
/// pieces that are not allowed there.
pub struct Alternative {
    pub preamble: Preamble,
    pub body: Expr,
    pub name: Option<Name>,
    pub action: Option<Action>,
}

/// The block after `=>`.
pub struct Action {
    pub body: TokenStream,
    /// Whether the block can leave early through `?` or `return`.
    pub fallible: bool,
    /// Whether the arrow is `=>?`, after which the block gives a `Result`.
    pub gives_result: bool,
    pub span: Span,
}

/// The body of a token or of an alternative, or a piece of a body.
pub struct Expr {
    pub kind: ExprKind,
    /// The number of operators and brackets on the longest path down from this node. The nesting
    /// limit bounds it, and with it the recursion of every pass over the tree.
    pub height: usize,
    /// Whether this is a repetition that a `#[lazy]` in its sequence applies to.
    pub is_lazy: bool,
    pub span: Span,
}

pub enum ExprKind {
    /// `"literal"` or `r"pattern"`.
    Text(Text),
    /// `Name`, or with a template's arguments `Name<A, B>`.
    Name(Name, Vec<Expr>),
    /// `@`, `@<`, `@>` or `@.label`. It matches nothing, and only its label gives it a use.
    Location(Location),
    /// `a b c`, or with no items `()`. It never has exactly one item.
    Sequence(Vec<Expr>),
    /// `(a | b)`. Every group is a choice, even one with a single alternative.
    Choice(Vec<Alternative>),
    /// `label:a`.
    Labelled(Label, Box<Expr>),
    /// `(x, mut y):a`.
    Destructured(Box<Pattern>, Box<Expr>),
    /// `a?`, `a*`, `a+` or `a{m,n}`.
    Repeat(Box<Expr>, Count),
    Separated(Box<Separated>),
    /// `!a`: in a token, the complement of a regular language. In a rule, a negated test on the next token.
    Not(Box<Expr>),
    /// `&a`: a test on the next token. Only a rule has it.
    Ahead(Box<Expr>),
    /// `@adjacent`, `@new_line` or `@end`, with no label.
    Assertion(Assertion),
    /// `a & b & c`.
    Intersection(Vec<Expr>),
    /// `a - b - c`.
    Difference(Vec<Expr>),
    /// An expression with a syntax error, which has been reported.
    Error,
}

/// A condition on a place in the input, which is written as `@` and a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assertion {
    Adjacent,
    NewLine,
    End,
}

impl Assertion {
    /// The assertion that is `@` followed by `word`.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "adjacent" => Some(Self::Adjacent),
            "new_line" => Some(Self::NewLine),
            "end" => Some(Self::End),
            _ => None,
        }
    }
}

/// How often an item is repeated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    /// `?`. It matches what `{0,1}` does, but its value is an `Option` and not a `Vec`.
    Optional,
    /// `{min,max}`, where `None` is unbounded. `*` is `{0,}` and `+` is `{1,}`.
    Between(u32, Option<u32>),
}

/// A separated list: `item ++ separator`. With `**` it may be empty, and with `++?` or `**?` it may
/// end with a separator.
pub struct Separated {
    pub item: Expr,
    pub separator: Expr,
    pub may_be_empty: bool,
    pub may_trail: bool,
}

/// The `name` of `name:a`.
pub struct Label {
    pub name: Name,
    /// The label's span for rustc. In a macro it carries the hygiene that decides which actions can
    /// see the variable.
    pub site: proc_macro2::Span,
}

/// The Rust pattern of `(x, mut y):a`, or a field of that pattern.
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    /// `x`, `mut x` or `_`.
    Variable { label: Label, is_mutable: bool },
    /// `..`: the fields that are not listed.
    Rest,
    /// `(x, y)`, `(x,)` or `()`.
    Tuple(Vec<Pattern>),
}

/// A place in the input that an action can ask for.
pub enum Location {
    /// `@`: the span of the enclosing alternative.
    Alternative,
    /// `@<`: the offset at which the following symbols start.
    Start,
    /// `@>`: the offset at which the preceding symbols end.
    End,
    /// `@.label`: the span of the symbol that has this label.
    Symbol(Name),
}

/// A literal or a pattern.
#[derive(Clone)]
pub struct Text {
    pub value: TextValue,
    pub span: Span,
}

/// The meaning of a literal or pattern. Two spellings with equal values are the same token.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TextValue {
    /// A literal's bytes with its escapes replaced, or a pattern's source in UTF-8.
    pub bytes: Vec<u8>,
    pub is_pattern: bool,
    pub ignores_case: bool,
}

/// A reference to a token or a precedence level, by name or by text.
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

impl Pattern {
    /// The variables that the pattern binds, from left to right.
    pub fn variables(&self) -> Vec<&Label> {
        match &self.kind {
            PatternKind::Variable { label, .. } if label.name.text != "_" => vec![label],
            PatternKind::Variable { .. } | PatternKind::Rest => Vec::new(),
            PatternKind::Tuple(fields) => fields.iter().flat_map(Pattern::variables).collect(),
        }
    }
}

impl Expr {
    /// What a label stands before, or the expression itself if it has no label.
    pub fn unlabelled(&self) -> &Expr {
        match &self.kind {
            ExprKind::Labelled(_, item) | ExprKind::Destructured(_, item) => item,
            _ => self,
        }
    }

    /// The items of a sequence. Any other expression counts as a sequence of one item.
    pub fn items(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The expression without any redundant parentheses around it.
    pub fn ungrouped(&self) -> &Expr {
        match &self.kind {
            ExprKind::Choice(choices) if choices.len() == 1 && choices[0].is_bare() => {
                choices[0].body.ungrouped()
            }
            _ => self,
        }
    }

    /// Calls `visit` on this expression and all its descendants, in preorder.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.kind.each_child(&mut |child| child.walk(visit));
    }
}

impl ExprKind {
    /// Calls `visit` on each direct subexpression, in the order of the text.
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            ExprKind::Text(_) | ExprKind::Location(_) | ExprKind::Assertion(_) | ExprKind::Error => {}
            ExprKind::Name(_, items)
            | ExprKind::Sequence(items)
            | ExprKind::Intersection(items)
            | ExprKind::Difference(items) => items.iter().for_each(visit),
            ExprKind::Choice(choices) => choices.iter().for_each(|choice| visit(&choice.body)),
            ExprKind::Labelled(_, item)
            | ExprKind::Destructured(_, item)
            | ExprKind::Repeat(item, _)
            | ExprKind::Ahead(item)
            | ExprKind::Not(item) => visit(item),
            ExprKind::Separated(list) => {
                visit(&list.item);
                visit(&list.separator);
            }
        }
    }

    /// The same as [`ExprKind::each_child`], for a pass that changes the tree.
    pub fn each_child_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        match self {
            ExprKind::Text(_) | ExprKind::Location(_) | ExprKind::Assertion(_) | ExprKind::Error => {}
            ExprKind::Name(_, items)
            | ExprKind::Sequence(items)
            | ExprKind::Intersection(items)
            | ExprKind::Difference(items) => items.iter_mut().for_each(visit),
            ExprKind::Choice(choices) => choices.iter_mut().for_each(|choice| visit(&mut choice.body)),
            ExprKind::Labelled(_, item)
            | ExprKind::Destructured(_, item)
            | ExprKind::Repeat(item, _)
            | ExprKind::Ahead(item)
            | ExprKind::Not(item) => visit(item),
            ExprKind::Separated(list) => {
                visit(&mut list.item);
                visit(&mut list.separator);
            }
        }
    }
}

impl Alternative {
    /// Whether the alternative has no attribute, name or action.
    pub fn is_bare(&self) -> bool {
        self.preamble.attributes.is_empty() && self.name.is_none() && self.action.is_none()
    }
}
