//! Finds and removes what no entry rule reaches.

use super::{AlternativeId, END, Grammar, INVALID, Question};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis};

impl Grammar {
    /// For each rule, whether an entry rule leads to it.
    pub fn reached_rules(&self) -> IdVec<RuleId, bool> {
        analysis::reachable(&self.cfg())
    }

    /// For each token, whether a reached rule uses it or tests for it.
    pub fn reached_tokens(&self) -> IdVec<TerminalId, bool> {
        let (rules, mut tokens) = (self.reached_rules(), IdVec::filled(false, self.tokens.len()));
        let alternatives = self.alternatives.iter().filter(|alternative| rules[alternative.rule]);
        for test in alternatives.clone().flat_map(|alternative| &alternative.tests) {
            if let Question::IsOneOf(asked) = &test.question {
                asked.iter().filter(|&&token| token != END).for_each(|&token| tokens[token] = true);
            }
        }
        for part in alternatives.flat_map(|alternative| &alternative.parts) {
            if let Symbol::Terminal(token) = part.symbol {
                tokens[token] = true;
            }
        }
        tokens
    }

    /// Removes the unreached rules, and renumbers the rest. This is for a grammar that was translated from
    /// yacc or ABNF, where one file often serves many start rules. A grammar in Keller's notation keeps
    /// them, since a program may name their views.
    ///
    /// A scannerless grammar also loses its unreached tokens. Any other grammar keeps them: an unused
    /// keyword is still no name, and an external lexer may still produce an unused token.
    pub fn remove_unreached(&mut self) {
        let reached = self.reached_rules();
        let keeps_tokens =
            self.settings.scannerless.is_none() || self.indentation.is_some() || self.machine.is_some();
        let tokens = self
            .reached_tokens()
            .entries()
            .map(|(id, &is_reached)| is_reached || keeps_tokens || id <= INVALID)
            .collect();
        let alternatives: IdVec<AlternativeId, bool> =
            self.alternatives.iter().map(|it| reached[it.rule]).collect();

        let token_ids = retain(&mut self.tokens, &tokens);
        let rule_ids = retain(&mut self.rules, &reached);
        let alternative_ids = retain(&mut self.alternatives, &alternatives);
        self.entries.iter_mut().for_each(|entry| *entry = rule_ids[*entry]);
        for alternative in self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            *alternative = alternative_ids[*alternative];
        }
        for alternative in self.alternatives.iter_mut() {
            alternative.rule = rule_ids[alternative.rule];
            for test in &mut alternative.tests {
                test.rules =
                    test.rules.iter().filter(|&&rule| reached[rule]).map(|&rule| rule_ids[rule]).collect();
                if let Question::IsOneOf(asked) = &mut test.question {
                    asked.iter_mut().for_each(|token| *token = token_ids[*token]);
                }
            }
            for part in &mut alternative.parts {
                part.symbol = match part.symbol {
                    Symbol::Terminal(token) => Symbol::Terminal(token_ids[token]),
                    Symbol::Rule(rule) => Symbol::Rule(rule_ids[rule]),
                };
            }
        }
    }
}

/// Keeps the items that are marked in `kept`, and returns the new id for the old id of each of those.
fn retain<I: Id, T>(items: &mut IdVec<I, T>, kept: &IdVec<I, bool>) -> IdVec<I, I> {
    let mut new_ids = IdVec::default();
    for (item, &is_kept) in std::mem::take(items).into_iter().zip(kept.iter()) {
        new_ids.push(if is_kept { items.push(item) } else { items.next_id() });
    }
    new_ids
}
