//! Removes empty productions (Hopcroft and Ullman, 1979), and restores the empty word afterwards.
//!
//! Each production is written out once for every subset of its nullable symbols, with that subset
//! omitted: `A = "a" A A | ()` becomes `A = "a" A A | "a" A | "a"`. The number of subsets is
//! exponential, so a production with many nullable symbols is first cut into pieces, which keeps the
//! result linear.

use rustc_hash::FxHashSet;

use super::{Form, Output, RuleOrigin};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::theory::cfg::{Production, RuleId, Symbol, analysis};

/// A production with more nullable symbols than this is cut into pieces with at most two each.
const MAX_NULLABLE: usize = 6;

/// Runs [`Pass::RemoveEmpty`](super::Pass::RemoveEmpty).
pub(super) fn remove(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let mut nullable = analysis::nullable(&form.cfg);
    let mut seen = FxHashSet::default();
    for (production, origin) in form.take() {
        for Production { left, right } in cut(form, production, &mut nullable) {
            let optional = right.iter().filter(|&&symbol| symbol.is_nullable(&nullable)).count();
            for omitted in 0..1u32 << optional {
                let mut bits = (0..optional).map(|bit| omitted >> bit & 1 == 0);
                let mut variant = right.clone();
                variant.retain(|&symbol| !symbol.is_nullable(&nullable) || bits.next() == Some(true));
                if !variant.is_empty()
                    && variant != [Symbol::Rule(left)]
                    && seen.insert((left, variant.clone()))
                {
                    out.push(left, variant, origin)?;
                }
            }
        }
    }
    Ok(())
}

/// Runs [`Pass::RestoreEmpty`](super::Pass::RestoreEmpty).
pub(super) fn restore(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let (nullable, by_rule) = (analysis::nullable(&form.cfg), form.cfg.productions_by_rule());
    let mut used = IdVec::filled(false, form.cfg.rule_count);
    for (id, production) in form.cfg.productions.entries() {
        production.rules().for_each(|rule| used[rule] = true);
        out.push(production.left, production.right.clone(), form.productions[id])?;
    }
    for index in 0..form.cfg.starts.len() {
        let start = form.cfg.starts[index];
        if !form.accepts_empty[index] || nullable[start] {
            continue;
        }
        // An empty production of the old start rule would also apply where that rule is used.
        if used[start] {
            form.cfg.starts[index] = form.add_rule(RuleOrigin::Start(start));
            for &id in &by_rule[start] {
                out.push(
                    form.cfg.starts[index],
                    form.cfg.productions[id].right.clone(),
                    form.productions[id],
                )?;
            }
        }
        out.push(form.cfg.starts[index], Vec::new(), None)?;
    }
    Ok(())
}

/// Cuts a production with many nullable symbols into a chain of productions, with a new rule for each
/// tail. `nullable` gains an entry for each new rule.
fn cut(form: &mut Form, production: Production, nullable: &mut IdVec<RuleId, bool>) -> Vec<Production> {
    let Production { left, mut right } = production;
    let positions: Vec<usize> =
        (0..right.len()).filter(|&position| right[position].is_nullable(nullable)).collect();
    let mut pieces = Vec::new();
    if positions.len() > MAX_NULLABLE {
        for &position in positions[1..positions.len() - 1].iter().rev() {
            let piece = right.split_off(position);
            let tail = form.add_rule(RuleOrigin::Tail(left));
            nullable.push(piece.iter().all(|&symbol| symbol.is_nullable(nullable)));
            pieces.push(Production { left: tail, right: piece });
            right.push(Symbol::Rule(tail));
        }
    }
    pieces.push(Production { left, right });
    pieces
}
