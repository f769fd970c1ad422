//! Checks and lowers the tests on the next token: `&T`, `!T`, `@adjacent`, `@new_line` and `@end`.
//!
//! A test is no symbol. It is recorded on its alternative, with the number of parts before it. `T` may name
//! a rule that is a choice of tokens, and that rule may not have been expanded yet. So the operands stay
//! symbols until every rule is, and [`Expander::finish_tests`] then turns them into tokens.

use std::collections::BTreeSet;

use keller_runtime::gap::Gap;
use rustc_hash::FxHashSet;

use super::{Expander, UNRESOLVED};
use crate::base::sort::sorted_set;
use crate::base::source::Span;
use crate::front::grammar::{AlternativeId, END, GapForms, Grammar, Question, Test};
use crate::front::lower::Lowering;
use crate::front::lower::problem::{Problem, TestProblem};
use crate::front::syntax::ast::{Assertion, Count, Expr, ExprKind};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

/// A test whose operands are still symbols. Equal tests at equal positions compare equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct WrittenTest {
    pub position: usize,
    is_negated: bool,
    /// The flag that the test asks about, if it is on the gap.
    gap: Option<Gap>,
    operands: Vec<Symbol>,
}

/// Whether `expr` is a test, perhaps in parentheses.
pub fn is_test(expr: &Expr) -> bool {
    matches!(expr.ungrouped().kind, ExprKind::Not(_) | ExprKind::Ahead(_) | ExprKind::Assertion(_))
}

/// Checks the form of `test`, and returns the names, literals and patterns in it.
pub fn check<'a>(lowering: &mut Lowering<'_>, test: &'a Expr) -> Vec<&'a Expr> {
    let (is_negated, mut operands) = parts(test);
    let is_alone =
        operands.len() == 1 && (is_negated || matches!(test.ungrouped().kind, ExprKind::Assertion(_)));
    operands.retain(|operand| {
        let problem = match operand.kind {
            ExprKind::Text(_) | ExprKind::Name(..) => return true,
            ExprKind::Error | ExprKind::Assertion(Assertion::End) => return false,
            ExprKind::Assertion(_) if is_alone => return false,
            ExprKind::Assertion(_) => TestProblem::GapInOperand,
            _ => TestProblem::NotTokens,
        };
        lowering.report(Problem::Test(problem), operand.span);
        false
    });
    operands
}

/// Reports `item` if it is a test with a label.
pub fn check_label(lowering: &mut Lowering<'_>, item: &Expr) {
    if !is_test(item) && is_test(item.unlabelled()) {
        lowering.report(Problem::Test(TestProblem::Labelled), item.span);
    }
}

/// Reports `repetition` if its item is a test. A test may be optional, or a separator.
pub fn check_repetition(lowering: &mut Lowering<'_>, repetition: &Expr) {
    let item = match &repetition.kind {
        ExprKind::Repeat(item, Count::Between(..)) => item,
        ExprKind::Separated(list) => &list.item,
        _ => return,
    };
    if is_test(item) {
        lowering.report(Problem::Test(TestProblem::Repeated), repetition.span);
    }
}

/// Sets [`Grammar::gap_forms`], if the grammar is valid so far.
pub fn split_tokens(lowering: &mut Lowering<'_>, grammar: &mut Grammar) {
    let Some(span) = grammar.first_gap_test().map(|test| test.span).filter(|_| lowering.is_error_free())
    else {
        return;
    };
    grammar.gap_forms = GapForms::new(grammar);
    if grammar.lookahead_count() > usize::from(u16::MAX) {
        lowering.report(Problem::Test(TestProblem::TooManyForms), span);
    }
}

/// Whether `test` is negated, and the alternatives of its operand.
fn parts(test: &Expr) -> (bool, Vec<&Expr>) {
    let (is_negated, operand) = match &test.ungrouped().kind {
        ExprKind::Not(operand) => (true, &**operand),
        ExprKind::Ahead(operand) => (false, &**operand),
        _ => (false, test),
    };
    let (mut pending, mut operands) = (vec![operand], Vec::new());
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Choice(choices) if choices.iter().all(|choice| choice.is_bare()) => {
                pending.extend(choices.iter().rev().map(|choice| &choice.body));
            }
            _ => operands.push(expr),
        }
    }
    (is_negated, operands)
}

impl<'a> Expander<'a, '_> {
    /// Lowers `test`, which stands after `position` parts.
    pub fn test(&mut self, test: &'a Expr, position: usize) -> (WrittenTest, Span) {
        let (is_negated, operands) = parts(test);
        let mut written = WrittenTest { position, is_negated, gap: None, operands: Vec::new() };
        for operand in operands {
            match operand.kind {
                ExprKind::Assertion(Assertion::Adjacent) => written.gap = Some(Gap::ADJACENT),
                ExprKind::Assertion(Assertion::NewLine) => written.gap = Some(Gap::NEW_LINE),
                ExprKind::Assertion(Assertion::End) => written.operands.push(Symbol::Terminal(END)),
                ExprKind::Text(_) | ExprKind::Name(..) => written.operands.push(self.symbol(operand)),
                _ => written.operands.push(UNRESOLVED),
            }
        }
        (written, test.ungrouped().span)
    }

    /// A test as messages show it within a group.
    pub fn spell_test(&self, test: &WrittenTest) -> String {
        // `Test::spell` asks for the operands by number, with `END` for `@end`.
        let numbers = (1..).zip(&test.operands).map(|(number, &operand)| match operand {
            Symbol::Terminal(END) => END,
            _ => TerminalId(number),
        });
        let operand = |number: TerminalId| self.spelling(test.operands[number.0 as usize - 1]).to_owned();
        test.with(numbers.collect(), Span::START).spell(&operand)
    }

    /// Gives each alternative its tests. Every rule must have been expanded.
    pub fn finish_tests(&mut self) {
        let tests = std::mem::take(&mut self.tests);
        let with_tests: FxHashSet<AlternativeId> = tests.iter().map(|&(id, ..)| id).collect();
        for (id, test, span) in tests {
            if test.gap.is_some() && self.token_table.external.is_some() {
                self.lowering.report(Problem::Test(TestProblem::GapWithExternalLexer), span);
            }
            if let Some((tokens, rules)) = self.tokens_of(&test.operands, &with_tests, span) {
                self.out.alternatives[id].tests.push(Test { rules, ..test.with(tokens, span) });
            }
        }
    }

    /// The tokens that `operands` are a choice of, and the rules on the way, both in ascending order.
    fn tokens_of(
        &mut self,
        operands: &[Symbol],
        with_tests: &FxHashSet<AlternativeId>,
        span: Span,
    ) -> Option<(Vec<TerminalId>, Vec<RuleId>)> {
        let (mut pending, mut seen, mut tokens) = (operands.to_vec(), BTreeSet::new(), Vec::new());
        while let Some(symbol) = pending.pop() {
            match symbol {
                UNRESOLVED => return None,
                Symbol::Terminal(token) => tokens.push(token),
                Symbol::Rule(rule) if seen.insert(rule) => {
                    for &id in &self.out.rules[rule].alternatives {
                        let alternative = &self.out.alternatives[id];
                        let ([only], false) = (&alternative.parts[..], with_tests.contains(&id)) else {
                            let rule = self.out.rules[rule].spelling.clone();
                            let problem =
                                TestProblem::RuleIsNotTokens { rule, alternative: alternative.span };
                            self.lowering.report(Problem::Test(problem), span);
                            return None;
                        };
                        pending.push(only.symbol);
                    }
                }
                Symbol::Rule(_) => {}
            }
        }
        self.lowering.charge_expansion(seen.len() + tokens.len(), span)?;
        Some((sorted_set(tokens.into_iter()).into_iter().collect(), seen.into_iter().collect()))
    }
}

impl WrittenTest {
    /// The finished test, in which `tokens` stand for the operands.
    fn with(&self, tokens: Vec<TerminalId>, span: Span) -> Test {
        let question = self.gap.map_or(Question::IsOneOf(tokens), Question::HasGap);
        Test { position: self.position, question, is_negated: self.is_negated, rules: Vec::new(), span }
    }
}
