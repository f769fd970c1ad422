//! The tables that relate the productions that engines run on to the alternatives that the author wrote.

use alloc::borrow::Cow;
use core::ops::Range;

use crate::id::{Nonterminal, Production};
use crate::metadata::Strings;

/// What a forest knows of its grammar. Alternatives are numbered rule by rule.
///
/// A production is described by a tree of *pieces*, stored in preorder. The root is the production's
/// alternative. It has one child for each part, which is either a symbol or an inlined alternative with
/// children of its own. With `B = "x" "y"` inlined into `A = B "z"`, the pieces are the alternative of
/// `A`, the alternative of `B`, `"x"`, `"y"` and `"z"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForestTables {
    /// Whether precedence or yacc's defaults resolved a conflict. If so, the trees of a rule over a range
    /// of tokens can depend on the tokens around that range.
    pub precedence_resolved: bool,
    /// For each terminal, the name that is printed for a token with no text.
    pub token_names: Strings,
    /// For each rule, how the author spelled it.
    pub rule_names: Strings,
    /// For each rule, its [`Role`] as a number, plus [`ForestTables::COLLAPSES`] if that applies.
    pub rule_roles: Cow<'static, [u8]>,
    /// For each alternative, its rule.
    pub alternative_rules: Cow<'static, [u32]>,
    /// For each alternative, its `-> Name` or an empty string.
    pub alternative_names: Strings,
    /// For each alternative, where its list in `productions` starts, and then the end.
    pub production_starts: Cow<'static, [u32]>,
    /// For each alternative, the productions that have it as their root piece.
    pub productions: Cow<'static, [u32]>,
    /// For each production, its root piece.
    pub roots: Cow<'static, [u32]>,
    /// For each piece, its alternative, or [`ForestTables::SYMBOL`].
    pub piece_alternatives: Cow<'static, [u32]>,
    /// For each piece, how many of the production's symbols it covers.
    pub piece_widths: Cow<'static, [u32]>,
    /// For each piece, the first later piece that is not its descendant.
    pub piece_ends: Cow<'static, [u32]>,
    /// For each piece, the part of an alternative that it stands for, numbered through the grammar.
    pub piece_parts: Cow<'static, [u32]>,
    /// For each alternative, its place in the order of `ambiguity(first)`, as a `first::Choice`. This and the
    /// fields below are empty if the grammar has no such attribute.
    pub choices: Cow<'static, [u32]>,
    /// For each rule, where its list in `openings` starts, and then the end.
    pub opening_starts: Cow<'static, [u32]>,
    /// For each list that can begin an item of a list, its `first::Opening`s in ascending order.
    pub openings: Cow<'static, [u32]>,
    /// For each production, a number for the cycle that its rule is on, or 0. It is empty if the only cycles
    /// are those of lists with empty items.
    pub cycles: Cow<'static, [u32]>,
    /// Whether `ambiguity(first)` applies to every rule.
    pub settles_all: bool,
    /// Whether comparisons can depend on what plain LR has reported: a list can take empty items, or a rule can
    /// begin with itself, other than as a list or an operand in a `#[precedence(order)]` rule.
    pub keeps_spines: bool,
}

/// What a rule stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule that the author wrote.
    Named,
    /// A group or an option.
    Group,
    /// A repetition, which is left-recursive.
    List,
    /// A token of a scannerless grammar, or a part of one.
    Token,
    /// Some of the alternatives of a rule with precedence by alternative. A forest has no node for it.
    Operand,
}

/// An alternative of the author's grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AlternativeId(pub(crate) u32);

/// A piece of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece(pub(crate) u32);

impl ForestTables {
    /// Marks a piece that is a symbol.
    pub const SYMBOL: u32 = u32::MAX;
    /// The bit of `rule_roles` that marks a `#[collapse]` rule.
    pub const COLLAPSES: u8 = 0x80;

    pub(super) fn name(&self, rule: Nonterminal) -> &str {
        self.rule_names.get(rule.index())
    }

    pub(crate) fn role(&self, rule: Nonterminal) -> Role {
        let number = self.rule_roles[rule.index()] & !Self::COLLAPSES;
        [Role::Named, Role::Group, Role::List, Role::Token, Role::Operand][usize::from(number)]
    }

    pub(super) fn collapses(&self, rule: Nonterminal) -> bool {
        self.rule_roles[rule.index()] & Self::COLLAPSES != 0
    }

    pub(crate) fn rule(&self, alternative: AlternativeId) -> Nonterminal {
        Nonterminal(self.alternative_rules[alternative.0 as usize])
    }

    /// The index of an alternative within its rule.
    pub(super) fn rank(&self, alternative: AlternativeId) -> usize {
        let rule = self.rule(alternative);
        alternative.0 as usize - self.alternative_rules.partition_point(|&other| other < rule.0)
    }

    pub(super) fn productions_of(&self, alternative: AlternativeId) -> impl Iterator<Item = Production> + '_ {
        let starts = &self.production_starts[alternative.0 as usize..];
        self.productions[starts[0] as usize..starts[1] as usize].iter().map(|&id| Production(id))
    }

    #[inline]
    pub(crate) fn root(&self, production: Production) -> Piece {
        Piece(self.roots[production.index()])
    }

    /// The outermost alternative of `production`.
    pub(crate) fn root_alternative(&self, production: Production) -> AlternativeId {
        AlternativeId(self.piece_alternatives[self.root(production).0 as usize])
    }

    /// Whether `production` has no inlined piece. Each piece below its root is then one symbol.
    pub(super) fn is_plain(&self, production: Production) -> bool {
        let root = self.root(production);
        self.under(root).len() == self.width(root) as usize
    }

    /// The alternative of a piece, or `None` for a symbol.
    #[inline]
    pub(crate) fn alternative(&self, piece: Piece) -> Option<AlternativeId> {
        Some(self.piece_alternatives[piece.0 as usize]).filter(|&id| id != Self::SYMBOL).map(AlternativeId)
    }

    #[inline]
    pub(crate) fn width(&self, piece: Piece) -> u32 {
        self.piece_widths[piece.0 as usize]
    }

    /// The descendants of `piece`.
    #[inline]
    pub(crate) fn under(&self, piece: Piece) -> Range<u32> {
        piece.0 + 1..self.piece_ends[piece.0 as usize]
    }
}
