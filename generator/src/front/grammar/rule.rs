//! Rules and their alternatives, in BNF.

use super::{Action, Name, Recipe, RuleOrder, Test, ValueType};
use crate::base::id::ids;
use crate::base::source::Span;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::LevelId;

ids! {
    /// An index into [`Grammar::alternatives`](super::Grammar::alternatives).
    pub struct AlternativeId;
}

/// A nonterminal: a rule that the author wrote, an instance of a template, or a helper rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Whether the author named the rule or lowering made it.
    pub kind: RuleKind,
    /// How messages to the grammar's author show the rule: `Expr`, `Pair<K, "x">` or `("," Expr)*`.
    /// A long spelling is cut short, so spellings need not be unique.
    pub spelling: String,
    /// `#[display("..")]`: how the generated parser's error messages name the rule.
    pub display: Option<String>,
    /// What the rule contributes to a syntax tree.
    pub node_policy: NodePolicy,
    /// `#[inline]`: the rule is inlined before the LR automaton is built. Trees do not change.
    pub inline: bool,
    /// The type of the rule's value. It is `None` if the rule has no declared type and no other
    /// rule's value uses it, so that `parse` builds nothing for it.
    pub value_type: Option<ValueType>,
    /// Whether the author declared a type, as in `Sum: i64 = ..`. Only an entry rule with a
    /// declared type gets a `parse` function.
    pub has_declared_type: bool,
    /// `#[fallback(f)]`: what makes a value in place of a missing one, in `parse_repaired`. The action has
    /// no parameters, and its body is the expression `f`.
    pub fallback: Option<Action>,
    /// For the helper rule of a repetition or a separated list, the fewest items that it can have.
    pub min_items: Option<u32>,
    /// How the rule's trees are ordered, and whether the parser takes the first of them.
    pub order: RuleOrder,
    /// The rule's alternatives, in the order of the text.
    pub alternatives: Vec<AlternativeId>,
    /// The lines of the rule's doc comment.
    pub docs: Vec<String>,
    /// The name in the rule's declaration, or the first use of a helper rule.
    pub span: Span,
}

/// Where a rule comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// The author wrote the rule. All instances of a template have the template's name, and so the
    /// same kind of tree node.
    Named(Name),
    /// The rule stands for an EBNF form, and never appears in a tree. Equal forms share one helper rule.
    Helper(HelperKind),
}

/// The EBNF form that a helper rule stands for. `lower/rules/helpers.rs` lists the expansions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HelperKind {
    /// A helper rule with no fixed structure: a group `(A | B C)`, a counted repetition `X{m,n}`,
    /// or a list with an optional trailing separator, `X ++? S`.
    Group,
    /// A rule with the alternatives `()` and `X`, in this order. It stands for `X?`, and also for
    /// `X*` and `X ** S`, where its `X` is the non-empty list.
    Optional,
    /// A left-recursive list `L` with the alternatives `X` and `L X` (for `X+`), or `X` and `L S X`
    /// (for `X ++ S`), in this order.
    List,
    /// A piece of a token in a scannerless grammar: a state of the token's automaton. Planning adds
    /// these rules; lowering never does.
    Characters,
    /// Some of the alternatives of this rule, which has precedence by alternative, as [`Layers`](super::Layers) lists them.
    /// Planning adds these rules too.
    Operand(RuleId),
}

/// What a rule contributes to a syntax tree when it is reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodePolicy {
    /// A node over the rule's children. This is the default for a named rule.
    Always,
    /// `#[collapse]`: a node, except that a single child takes the node's place.
    UnlessSingle,
    /// `#[transparent]`, and helper rules: the children join the parent's node. The root of a tree
    /// has a node regardless.
    Never,
    /// A single token of this kind, which spans all the text that the rule covers. This is how a
    /// scannerless grammar's tokens, which are rules, still appear as tokens.
    Token(TerminalId),
}

/// One right-hand side of a rule, such as `#[prec(NEG)] "-" e:Expr -> Negate => { -e }`.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// The rule on the left-hand side.
    pub rule: RuleId,
    /// The symbols, in order. `()` and locations such as `label:@` match no input and are not parts.
    pub parts: Vec<Part>,
    /// The tests on the next token, in the order of the text.
    pub tests: Vec<Test>,
    /// `-> Name`: the name that tells this alternative's tree nodes from the rule's other nodes.
    pub name: Option<Name>,
    /// The level that `#[prec(..)]` names. Without it, a production takes the level of its last token.
    pub level: Option<LevelId>,
    /// How the alternative computes its value. It is `None` exactly where [`Rule::value_type`] is.
    pub recipe: Option<Recipe>,
    /// The lines of the alternative's doc comment.
    pub docs: Vec<String>,
    /// The alternative's symbols in the source, without its attributes, name and action.
    pub span: Span,
}

/// One occurrence of a symbol in an alternative.
#[derive(Clone, Debug)]
pub struct Part {
    /// The token or rule. For `args:Expr*` it is the helper rule of `Expr*`.
    pub symbol: Symbol,
    /// The `args` of `args:Expr*`. The label `_` and a tuple of labels count as no label.
    pub label: Option<Name>,
    /// The symbol in the source, without its label.
    pub span: Span,
}
