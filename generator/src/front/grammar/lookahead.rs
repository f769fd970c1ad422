//! *Lookaheads*: the terminals of the parser's automata, which are tokens together with the gap before them.
//!
//! `@adjacent` and `@new_line` ask about the gap, which an automaton over tokens cannot see. So each token
//! that can come next at such a test is split into *forms*, one for each answer, and every test becomes a set
//! of lookaheads. In `">" @adjacent ">"`, only `">"` is split. The form whose gap has no flag keeps the id of
//! the token, and the other forms are numbered after all the tokens.

use fixedbitset::FixedBitSet;
use keller_runtime::gap::Gap;

use super::{AlternativeId, END, Grammar, Question, Token};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis, first};

/// How the tokens are split. It is empty if none is.
#[derive(Clone, Debug, Default)]
pub struct GapForms {
    /// For each token, the flags that tell its forms apart.
    flags: IdVec<TerminalId, Gap>,
    /// The token and the flags of each lookahead after the tokens, in ascending order.
    others: Vec<(TerminalId, Gap)>,
}

impl GapForms {
    /// Splits the tokens that can come next at a test on the gap, by the FIRST and FOLLOW sets of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        if grammar.first_gap_test().is_none() {
            return Self::default();
        }
        let (mut flags, next_tokens) =
            (IdVec::filled(Gap::SPACED, grammar.tokens.len()), NextTokens::new(grammar));
        for (id, test) in grammar.tests() {
            let Question::HasGap(flag) = test.question else { continue };
            for token in next_tokens.at(id, test.position).ones().map(TerminalId::new) {
                flags[token] = flags[token].with(flag);
            }
        }
        // The parser acts on a classified token before it knows the kind, so the token is split as all kinds are.
        for (id, token) in grammar.classified_tokens() {
            flags[id] = token.kinds.iter().fold(Gap::SPACED, |all, kind| all.with(flags[kind.token]));
        }
        let forms = |(token, &flags): (TerminalId, &Gap)| {
            let is_form = move |&gap: &Gap| gap != Gap::SPACED && gap.only(flags) == gap;
            Gap::ALL.into_iter().filter(is_form).map(move |gap| (token, gap))
        };
        Self { others: flags.entries().flat_map(forms).collect(), flags }
    }

    /// Whether no token is split, so that lookaheads are just tokens.
    pub fn is_empty(&self) -> bool {
        self.others.is_empty()
    }
}

impl Grammar {
    /// The number of lookaheads.
    pub fn lookahead_count(&self) -> usize {
        self.tokens.len() + self.gap_forms.others.len()
    }

    /// Every lookahead.
    pub fn lookaheads(&self) -> impl Iterator<Item = TerminalId> + use<> {
        TerminalId::all(self.lookahead_count())
    }

    /// The lookahead that `token` is after `gap`.
    pub fn lookahead(&self, token: TerminalId, gap: Gap) -> TerminalId {
        let Some(&flags) = self.gap_forms.flags.get(token.index()) else { return token };
        let found = self.gap_forms.others.binary_search(&(token, gap.only(flags)));
        found.map_or(token, |index| TerminalId::new(self.tokens.len() + index))
    }

    /// The lookaheads that `token` can be, itself first.
    pub fn forms(&self, token: TerminalId) -> impl Iterator<Item = TerminalId> + use<> {
        let index_of =
            |token| self.tokens.len() + self.gap_forms.others.partition_point(|form| form.0 < token);
        let others = index_of(token)..index_of(TerminalId(token.0 + 1));
        [token].into_iter().chain(others.map(TerminalId::new))
    }

    /// The id of the token of which `lookahead` is a form.
    pub fn token_id(&self, lookahead: TerminalId) -> TerminalId {
        self.form(lookahead).0
    }

    /// The token of which `lookahead` is a form.
    pub fn token_of(&self, lookahead: TerminalId) -> &Token {
        &self.tokens[self.token_id(lookahead)]
    }

    /// Whether the gap before `lookahead` has `flag`, or `None` if its token is not split by that flag.
    pub fn gap_flag(&self, lookahead: TerminalId, flag: Gap) -> Option<bool> {
        let (token, gap) = self.form(lookahead);
        self.gap_forms.flags.get(token.index())?.has(flag).then_some(gap.has(flag))
    }

    /// The tests that single out `lookahead` among the forms of its token, each followed by a space.
    pub fn gap_tests(&self, lookahead: TerminalId) -> &'static str {
        match (self.gap_flag(lookahead, Gap::ADJACENT), self.gap_flag(lookahead, Gap::NEW_LINE)) {
            (None, None) => "",
            (Some(true), Some(true)) => "@adjacent @new_line ",
            (Some(true), _) => "@adjacent ",
            (_, Some(true)) => "@new_line ",
            (Some(false), None) => "!@adjacent ",
            (None, Some(false)) => "!@new_line ",
            (Some(false), Some(false)) => "!@adjacent !@new_line ",
        }
    }

    fn form(&self, lookahead: TerminalId) -> (TerminalId, Gap) {
        let index = lookahead.index().checked_sub(self.tokens.len());
        index.map_or((lookahead, Gap::SPACED), |index| self.gap_forms.others[index])
    }
}

/// The tokens that can come next at each place of a grammar, if its tests are ignored.
pub struct NextTokens<'a> {
    grammar: &'a Grammar,
    nullable: IdVec<RuleId, bool>,
    first: first::RuleSets,
    follow: first::RuleSets,
}

impl<'a> NextTokens<'a> {
    /// Computes the FIRST and FOLLOW sets of `grammar`.
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut cfg = grammar.cfg();
        let nullable = analysis::nullable(&cfg);
        let first = first::first(&cfg, &nullable);
        cfg.productions.iter_mut().for_each(|production| production.right.reverse());
        Self { grammar, follow: first::predecessors(&cfg, &nullable, END), first, nullable }
    }

    /// The tokens that can come after the first `position` parts of an alternative.
    pub fn at(&self, alternative: AlternativeId, position: usize) -> FixedBitSet {
        let alternative = &self.grammar.alternatives[alternative];
        let mut tokens = self.follow[alternative.rule].clone();
        for part in alternative.parts[position..].iter().rev() {
            if !part.symbol.is_nullable(&self.nullable) {
                tokens.clear();
            }
            match part.symbol {
                Symbol::Terminal(token) => tokens.insert(token.index()),
                Symbol::Rule(rule) => tokens.union_with(&self.first[rule]),
            }
        }
        tokens
    }
}
