//! The passes that only name pieces of right-hand sides: `A = "a" B C` becomes `A = "a" A1;
//! A1 = B C`, and then `A = T A1; T = "a"`.

use rustc_hash::FxHashMap;

use super::{Form, Output, RuleOrigin};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

/// Equal tails share one rule.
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

/// Puts a rule for each terminal that is neither alone nor among the first `spared` symbols.
pub(super) fn lift_terminals(form: &mut Form, out: &mut Output, spared: usize) -> Result<(), Exceeded> {
    let mut lifted = IdVec::<TerminalId, Option<RuleId>>::filled(None, form.cfg.terminal_count);
    for (mut production, origin) in form.take() {
        let spared = if production.right.len() == 1 { 1 } else { spared };
        for symbol in production.right.iter_mut().skip(spared) {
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
