//! Tests on the next token, such as `!"{"` and `@new_line`, and the sets of lookaheads that they allow.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use keller_runtime::gap::Gap;

use super::{AlternativeId, Bnf, END, Grammar, Origin, Recipe};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Exceeded;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::{self, Restriction, Restrictions};

/// A condition on the token that comes next at some place in an alternative.
#[derive(Clone, Debug)]
pub struct Test {
    /// The number of parts before the test.
    pub position: usize,
    /// What the test asks.
    pub question: Question,
    /// Whether the test has a `!`, and so holds if the answer is no.
    pub is_negated: bool,
    /// The rules through which the test names its tokens. They may be in no tree, and are still of use.
    pub rules: Vec<RuleId>,
    /// The test in the source.
    pub span: Span,
}

/// What a [`Test`] asks about the next token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// Is it one of these tokens? `@end` asks for [`END`].
    IsOneOf(Vec<TerminalId>),
    /// Does the gap before it have this flag? That is `@adjacent` or `@new_line`.
    HasGap(Gap),
}

impl Test {
    /// The test in Keller's notation. `token` gives the spelling of a token.
    pub fn spell(&self, token: &dyn Fn(TerminalId) -> String) -> String {
        let word = |&id: &TerminalId| if id == END { "@end".to_owned() } else { token(id) };
        let (sign, operand) = match &self.question {
            Question::HasGap(Gap::ADJACENT) => ("", "@adjacent".to_owned()),
            Question::HasGap(_) => ("", "@new_line".to_owned()),
            Question::IsOneOf(tokens) => match tokens[..] {
                [END] => ("", word(&END)),
                [only] => ("&", word(&only)),
                _ => ("&", format!("({})", Vec::from_iter(tokens.iter().map(word)).join(" | "))),
            },
        };
        format!("{}{operand}", if self.is_negated { "!" } else { sign })
    }

    /// The lookaheads of `grammar` for which the test holds.
    pub fn allowed(&self, grammar: &Grammar) -> FixedBitSet {
        let mut allowed = FixedBitSet::with_capacity(grammar.lookahead_count());
        match &self.question {
            Question::IsOneOf(tokens) => {
                allowed.extend(tokens.iter().flat_map(|&token| grammar.forms(token)).map(Id::index));
                if self.is_negated {
                    allowed.toggle_range(..);
                }
            }
            // A token that is not split by the flag never comes next here, so the answer does not matter.
            &Question::HasGap(flag) => allowed.extend(
                grammar
                    .lookaheads()
                    .filter(|&id| grammar.gap_flag(id, flag) != Some(self.is_negated))
                    .map(Id::index),
            ),
        }
        allowed
    }
}

impl Grammar {
    /// Every test, with its alternative.
    pub fn tests(&self) -> impl Iterator<Item = (AlternativeId, &Test)> {
        self.alternatives.entries().flat_map(|(id, it)| it.tests.iter().map(move |test| (id, test)))
    }

    /// The first `@adjacent` or `@new_line`.
    pub fn first_gap_test(&self) -> Option<&Test> {
        self.tests().map(|(_, test)| test).find(|test| matches!(test.question, Question::HasGap(_)))
    }

    /// For each alternative, what its tests allow.
    ///
    /// `@new_line | &"}"` means that either holds, and should not give two equal trees where both do. So of
    /// a rule's alternatives that are nothing but tests, each allows only what the earlier ones do not.
    fn restrictions_by_alternative(&self) -> IdVec<AlternativeId, Vec<Restriction>> {
        let restriction = |test: &Test| Restriction { position: test.position, allowed: test.allowed(self) };
        let mut all: IdVec<AlternativeId, Vec<_>> =
            self.alternatives.iter().map(|it| it.tests.iter().map(restriction).collect()).collect();
        for rule in &self.rules {
            let mut taken = FixedBitSet::new();
            for &id in &rule.alternatives {
                let alternative = &self.alternatives[id];
                let is_anonymous =
                    alternative.name.is_none() && !matches!(alternative.recipe, Some(Recipe::Action(_)));
                if let ([first, others @ ..], true) =
                    (&mut all[id][..], alternative.parts.is_empty() && is_anonymous)
                {
                    others.iter().for_each(|other| first.allowed.intersect_with(&other.allowed));
                    first.allowed.difference_with(&taken);
                    taken.union_with(&first.allowed);
                }
            }
        }
        all
    }
}

impl Bnf {
    /// What the tests in the productions allow, or `None` if the productions can be parsed as they are.
    pub fn restrictions(&self, grammar: &Grammar) -> Option<Restrictions> {
        grammar.tests().next()?;
        let by_alternative = grammar.restrictions_by_alternative();
        let productions: IdVec<_, Vec<Restriction>> = (self.origins.iter())
            .map(|origin| {
                let mut restrictions = Vec::new();
                origin.visit_places(&mut 0, &mut |alternative, written, position| {
                    let here = by_alternative[alternative].iter().filter(|it| it.position == written);
                    restrictions.extend(here.map(|it| Restriction { position, allowed: it.allowed.clone() }));
                });
                restrictions
            })
            .collect();
        let set = |holds: &dyn Fn(TerminalId) -> bool| {
            let mut set = FixedBitSet::with_capacity(grammar.lookahead_count());
            set.extend(grammar.lookaheads().filter(|&id| holds(id)).map(Id::index));
            set
        };
        let has = |id, flag| grammar.gap_flag(id, flag) == Some(true);
        // Tokens are split even for a test in a useless alternative, and the automaton must then know their forms.
        let is_needed = !grammar.gap_forms.is_empty() || productions.iter().any(|it| !it.is_empty());
        is_needed.then(|| Restrictions {
            productions,
            forms: grammar.tokens.ids().map(|token| grammar.forms(token).collect()).collect(),
            first: set(&|id| grammar.gap_flag(id, Gap::NEW_LINE) != Some(false)),
            later: set(&|id| !(has(id, Gap::NEW_LINE) && has(id, Gap::ADJACENT))),
        })
    }

    /// The symbols and tests of a production as words, with a `•` after `dot` symbols if that is given.
    pub fn spell(
        &self,
        grammar: &Grammar,
        id: ProductionId,
        dot: Option<u32>,
        symbol: &dyn Fn(Symbol) -> String,
    ) -> Vec<String> {
        let mut inserted = Vec::from_iter(dot.map(|dot| (dot as usize, "•".to_owned())));
        self.origins[id].visit_places(&mut 0, &mut |alternative, written, position| {
            let here = grammar.alternatives[alternative].tests.iter().filter(|test| test.position == written);
            inserted
                .extend(here.map(|test| (position, test.spell(&|token| symbol(Symbol::Terminal(token))))));
        });
        inserted.sort_stable_by_key(|&(position, _)| position);
        let mut words: Vec<String> = self.cfg.productions[id].right.iter().map(|&it| symbol(it)).collect();
        inserted.into_iter().rev().for_each(|(position, word)| words.insert(position, word));
        words
    }

    /// A grammar without tests that has the same language, and as many trees for each input. If there are
    /// tests, its rules and productions have other ids, and [`lr::Plain`] says how its words end.
    pub fn language(&self, grammar: &Grammar) -> Result<Cow<'_, Cfg>, Exceeded> {
        let Some(restrictions) = self.restrictions(grammar) else { return Ok(Cow::Borrowed(&self.cfg)) };
        Ok(Cow::Owned(lr::without_restrictions(&self.cfg, &restrictions, END, &grammar.settings.limits)?.cfg))
    }
}

impl Origin {
    /// Whether this alternative, or one that is inlined into it, has a test.
    pub fn has_tests(&self, grammar: &Grammar) -> bool {
        !self.all(&|id| grammar.alternatives[id].tests.is_empty())
    }

    /// Calls `visit` for each place before, between and after the parts of each alternative, in the order
    /// of the text. It gets the alternative, the number of its parts before the place, and the number of the
    /// production's symbols before the place. `position` counts those symbols.
    pub fn visit_places(&self, position: &mut usize, visit: &mut dyn FnMut(AlternativeId, usize, usize)) {
        visit(self.alternative, 0, *position);
        for (index, part) in self.parts.iter().enumerate() {
            match part {
                Some(inner) => inner.visit_places(position, visit),
                None => *position += 1,
            }
            visit(self.alternative, index + 1, *position);
        }
    }
}
