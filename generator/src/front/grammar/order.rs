//! What a rule contributes to the order of trees, from which `ambiguity(first)` takes the first.
//!
//! The order is that of the choices in a leftmost derivation of the grammar *as written*. Helper rules
//! make other choices than the author's repetitions do: `X+` is left-recursive, so it chooses its length
//! before its first item. [`ChoiceForm`] keeps what is needed to translate them back.

use crate::theory::lr::Associativity;

/// How the trees of one rule are ordered.
#[derive(Clone, Debug, Default)]
pub struct RuleOrder {
    pub preference: Preference,
    pub form: ChoiceForm,
}

/// Whether the parser takes the first of the trees that first differ in a rule. A helper rule has the
/// preference of the place where it is written, and is shared only between places that agree in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Preference {
    /// Such trees are an ambiguity, and so an error.
    #[default]
    None,
    /// The earlier alternative wins, and a repetition takes one more item before it stops.
    Greedy,
    /// A `#[lazy]` repetition stops before it takes one more item.
    Lazy,
}

/// The choice that the alternatives of a rule stand for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ChoiceForm {
    /// They are the author's own alternatives.
    #[default]
    Alternatives,
    /// `#[precedence(order)]`, with the associativity of each alternative. An alternative that begins with
    /// the rule is an operator, which is chosen after its left operand.
    Operators(Vec<Associativity>),
    /// `X?` and `X{1}`: no item or one item.
    Item,
    /// `X+`, `X ++ S` and `X{n}`: the first item, or a shorter list and one more item.
    List,
    /// `X*`, `X ** S` and `X{m,n}`: no item, or a list that makes the choices.
    Counts,
    /// `X ++? S`: a list, without or with a separator after it.
    TrailingSeparator,
}
