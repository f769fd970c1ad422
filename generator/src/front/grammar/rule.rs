//! Rules and their alternatives, in BNF.

use super::{Name, Recipe, ValueType};
use crate::base::id::ids;
use crate::base::source::Span;
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::LevelId;

ids! {
    /// An alternative of some rule.
    pub struct AlternativeId;
}

/// A nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Where it comes from.
    pub kind: RuleKind,
    /// How messages to the author show it: `Expr`, `Pair<K, "x">` or `("," Expr)*`.
    pub spelling: String,
    /// `#[display("..")]`: what the author's users call it.
    pub display: Option<String>,
    /// Whether it leaves a node in trees.
    pub node: NodePolicy,
    /// `#[inline]`: it is put in place before the LR automaton is built. Trees do not change.
    pub inline: bool,
    /// The type of its value, or `None` if it has no action and nothing uses its value.
    pub value: Option<ValueType>,
    /// Whether the author gave it a type. Such an entry rule gets `parse`.
    pub typed: bool,
    /// Its alternatives, in order.
    pub alternatives: Vec<AlternativeId>,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its name where it is declared, or a helper's first use.
    pub span: Span,
}

/// Where a rule comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// The author wrote it. The instances of one template share its name, and so its node.
    Named(Name),
    /// It stands for an EBNF form. Equal forms share one helper.
    Helper(Helper),
}

/// The form that a helper rule stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    /// `( .. | .. )`, a bounded piece of `X{m,n}`, or the tail that `++?` allows.
    Group,
    /// `() | X`, in this order. `X*` and `X ** S` are this over a [`Helper::List`].
    Optional,
    /// `X | L X`, or `X | L S X`, in this order.
    List,
    /// A state of a token's automaton in a scannerless grammar.
    Characters,
}

/// What a rule leaves in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodePolicy {
    /// A node.
    Always,
    /// `#[collapse]`: a node, unless it would have a single child.
    UnlessSingle,
    /// `#[transparent]`, and every helper: only its children. The root always has a node.
    Never,
    /// One token of this kind, over all that it covers: a token of a scannerless grammar.
    Token(crate::theory::cfg::TerminalId),
}

/// A right-hand side.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// Its rule.
    pub rule: RuleId,
    /// Its symbols.
    pub parts: Vec<Part>,
    /// `-> Name`.
    pub name: Option<Name>,
    /// `#[prec(..)]`. With none, a production takes the level of its last token.
    pub level: Option<LevelId>,
    /// How its value is made. `None` exactly where the rule has no value.
    pub value: Option<Recipe>,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
    /// Its symbols in the source.
    pub span: Span,
}

/// A symbol where it stands.
#[derive(Clone, Debug)]
pub struct Part {
    /// The symbol.
    pub symbol: Symbol,
    /// `label:`.
    pub label: Option<Name>,
    /// Where it stands.
    pub span: Span,
}
