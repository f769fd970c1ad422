//! The passes that only move pieces of right-hand sides into new rules. Binarising turns `A = "a" B C`
//! into `A = "a" A1; A1 = B C`. Lifting terminals then gives `A = T A1; T = "a"`.

use rustc_hash::FxHashMap;

use super::{Form, Output, RuleOrigin};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

/// Shortens every right-hand side to two symbols, from the right. Equal tails share one new rule.
pub(super) fn binarise(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let mut tails = FxHashMap::default();
    for (production, origin) in form.take() {
        let mut right = production.right;
        while right.len() > 2 {
            let pair = right.split_off(right.len() - 2);
            let tail = match tails.get(&pair) {
                Some(&tail) => tail,
                None => {
                    let tail = form.add_rule(RuleOrigin::Tail(production.left));
                    tails.insert(pair.clone(), tail);
                    out.push(tail, pair, origin)?;
                    tail
                }
            };
            right.push(Symbol::Rule(tail));
        }
        out.push(production.left, right, origin)?;
    }
    Ok(())
}

/// Replaces each terminal by a rule that derives just that terminal, unless it is a whole right-hand
/// side or is among the first `exempt` symbols.
pub(super) fn lift_terminals(form: &mut Form, out: &mut Output, exempt: usize) -> Result<(), Exceeded> {
    let mut lifted = IdVec::<TerminalId, Option<RuleId>>::filled(None, form.cfg.terminal_count);
    for (mut production, origin) in form.take() {
        let exempt = if production.right.len() == 1 { 1 } else { exempt };
        for symbol in production.right.iter_mut().skip(exempt) {
            if let Symbol::Terminal(terminal) = *symbol {
                let rule =
                    lifted[terminal].get_or_insert_with(|| form.add_rule(RuleOrigin::Terminal(terminal)));
                *symbol = Symbol::Rule(*rule);
            }
        }
        out.push(production.left, production.right, origin)?;
    }
    for (terminal, rule) in lifted.entries() {
        if let Some(rule) = *rule {
            out.push(rule, vec![Symbol::Terminal(terminal)], None)?;
        }
    }
    Ok(())
}
