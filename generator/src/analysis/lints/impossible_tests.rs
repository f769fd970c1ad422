//! Warns of a test on the next token that holds in no valid input.
//!
//! Most such tests contradict what stands directly around them, which the FIRST and FOLLOW sets show, and
//! the warning can then say why. If there is none of those, the exact grammar without tests shows the
//! alternatives that fail only because of tests in other rules.

use fixedbitset::FixedBitSet;
use keller_runtime::gap::Gap;
use rustc_hash::FxHashMap;

use super::texts;
use crate::analysis::conflict::{list, token_name};
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::{Id, IdVec};
use crate::base::sort::sorted_set;
use crate::base::source::Span;
use crate::front::grammar::{
    AlternativeId, Bnf, Delivery, END, Grammar, NextTokens, Question, Test, Token, TokenDefinition,
};
use crate::theory::cfg::{RuleId, TerminalId, analysis};
use crate::theory::lr;
use crate::theory::regular::Letter;

/// The characters that [`keller_runtime::gap`] takes for line breaks.
const LINE_BREAKS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// Why a test cannot hold.
enum Reason {
    /// Only these tokens can come next.
    NextIs(Vec<TerminalId>),
    /// It contradicts the tests before it, of which this is the last.
    Contradicts(Span),
    NothingIsSkipped,
    NoLineBreakIsSkipped,
    /// Its alternative is in no tree, because of tests elsewhere.
    OtherTests,
}

/// Checks a grammar whose tokens are those that the parser reads, so a scannerless grammar must have been
/// rewritten.
pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    if grammar.tests().next().is_none() {
        return;
    }
    let (bnf, places) = (Bnf::new(grammar), Places::new(grammar));
    let alternatives = || bnf.origins.entries().map(|(id, origin)| (id, origin.alternative));
    let mut verdicts = Vec::from_iter(alternatives().flat_map(|(_, id)| places.judge(id)));
    if verdicts.iter().all(|(_, reason)| reason.is_none()) {
        let limits = &grammar.settings.limits;
        let plain = bnf.restrictions(grammar).map(|it| lr::without_restrictions(&bnf.cfg, &it, END, limits));
        let Some(Ok(plain)) = plain else { return };
        // What only an impossible alternative leads to is not to blame.
        let mut cfg = bnf.cfg.clone();
        for (production, id) in alternatives() {
            if !plain.is_used[production] && !grammar.alternatives[id].tests.is_empty() {
                cfg.productions[production].right.clear();
            }
        }
        let is_reached = analysis::reachable(&cfg);
        let reached = alternatives().filter(|&(production, _)| is_reached[cfg.productions[production].left]);
        let first_tests = reached.filter_map(|(production, id)| {
            Some((
                grammar.alternatives[id].tests.first()?,
                (!plain.is_used[production]).then_some(Reason::OtherTests),
            ))
        });
        verdicts = first_tests.collect();
    }
    // The instances of a template share a span. A test that holds in one of them is of use.
    let mut can_hold = FxHashMap::<Span, bool>::default();
    verdicts.iter().for_each(|(test, reason)| *can_hold.entry(test.span).or_default() |= reason.is_none());
    for (test, reason) in verdicts {
        if !std::mem::replace(can_hold.entry(test.span).or_default(), true) {
            diagnostics.extend(reason.map(|reason| warning(grammar, test, reason)));
        }
    }
}

/// What can come next at the places of a grammar.
struct Places<'a> {
    grammar: &'a Grammar,
    next_tokens: NextTokens<'a>,
    nullable: IdVec<RuleId, bool>,
    skips_text: bool,
    skips_line_breaks: bool,
}

impl<'a> Places<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        // With indentation, the lexer also skips the line breaks that end no logical line.
        let has_indentation = grammar.indentation.is_some();
        let skipped = || grammar.tokens.iter().filter(|token| token.skipped);
        // A piece with `#[more]` may be the beginning of a skipped token.
        let pieces = grammar.tokens.iter().filter(|token| token.delivery == Delivery::More);
        Self {
            grammar,
            next_tokens: NextTokens::new(grammar),
            nullable: analysis::nullable(&grammar.cfg()),
            skips_text: has_indentation || skipped().next().is_some(),
            skips_line_breaks: has_indentation
                || grammar.first_gap_test().is_none()
                || skipped().chain(pieces).any(|token| may_hold_line_break(grammar, token)),
        }
    }

    /// The tests of an alternative up to the first that cannot hold, which comes with the reason.
    fn judge(&self, id: AlternativeId) -> Vec<(&'a Test, Option<Reason>)> {
        let (grammar, mut verdicts) = (self.grammar, Vec::new());
        let alternative = &grammar.alternatives[id];
        for row in alternative.tests.chunk_by(|a, b| a.position == b.position) {
            let tokens = Vec::from_iter(self.next_tokens.at(id, row[0].position).ones().map(TerminalId::new));
            let may_be_first =
                alternative.parts[..row[0].position].iter().all(|it| it.symbol.is_nullable(&self.nullable));
            let gaps = Gap::ALL.into_iter().filter(|&gap| match gap {
                Gap::START => may_be_first,
                Gap::NEW_LINE => self.skips_line_breaks || may_be_first && self.skips_text,
                Gap::SPACED => self.skips_text,
                _ => true,
            });
            let mut possible = FixedBitSet::with_capacity(grammar.lookahead_count());
            gaps.for_each(|gap| {
                possible.extend(tokens.iter().map(|&token| grammar.lookahead(token, gap).index()))
            });
            let mut left = possible.clone();
            for (index, test) in row.iter().enumerate() {
                let allowed = test.allowed(grammar);
                left.intersect_with(&allowed);
                let reason = left.is_clear().then(|| match test.question {
                    _ if !possible.is_disjoint(&allowed) => Reason::Contradicts(row[index - 1].span),
                    Question::IsOneOf(_) => Reason::NextIs(tokens.clone()),
                    Question::HasGap(Gap::ADJACENT) => Reason::NothingIsSkipped,
                    Question::HasGap(_) => Reason::NoLineBreakIsSkipped,
                });
                verdicts.push((test, reason));
                if left.is_clear() {
                    return verdicts;
                }
            }
        }
        verdicts
    }
}

fn may_hold_line_break(grammar: &Grammar, token: &Token) -> bool {
    let TokenDefinition::Pattern(pattern) = &token.definition else { return true };
    texts::automaton(grammar, pattern).is_none_or(|dfa| {
        dfa.states().any(|state| LINE_BREAKS.iter().any(|&c| dfa.next(state, Letter::from(c)).is_some()))
    })
}

fn warning(grammar: &Grammar, test: &Test, reason: Reason) -> Diagnostic {
    let warning = Diagnostic::warning(Lint::ImpossibleTest, "this test can never hold");
    match reason {
        Reason::NextIs(tokens) => {
            let names = sorted_set(tokens.into_iter().map(|token| token_name(grammar, token)));
            warning.label(test.span, format!("only {} can come next", list(&Vec::from_iter(names))))
        }
        Reason::Contradicts(earlier) => warning
            .label(test.span, "no token passes both")
            .label(earlier, "")
            .note("tests in a row must all hold"),
        Reason::NothingIsSkipped => warning.label(test.span, "the grammar has no `skip` token"),
        Reason::NoLineBreakIsSkipped => warning
            .label(test.span, "no `skip` token can hold a line break")
            .help("if a line break is a token, name that token in the rule"),
        Reason::OtherTests => warning
            .label(test.span, "no valid input gets through this alternative")
            .note("wherever it is used, another test rules it out"),
    }
}
