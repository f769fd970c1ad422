//! Removal of empty productions (Hopcroft and Ullman, 1979): each production is written out with
//! every choice of its nullable symbols left out, so `A = "a" A A | ()` becomes
//! `A = "a" A A | "a" A | "a"`. We first cut up a production that has many, to stay linear.

use rustc_hash::FxHashSet;

use super::{Form, Output, RuleOrigin};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::theory::cfg::{Production, RuleId, Symbol, analysis};

/// A production with more nullable symbols than this is cut into pieces that have two.
const MOST_NULLABLE: usize = 6;

pub(super) fn remove(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let mut nullable = analysis::nullable(&form.cfg);
    let mut seen = FxHashSet::default();
    for (production, origin) in form.take() {
        for Production { left, right } in cut(form, production, &mut nullable) {
            let optional = right.iter().filter(|&&symbol| is_nullable(symbol, &nullable)).count();
            for choice in 0..1u32 << optional {
                let mut bits = (0..optional).map(|bit| choice >> bit & 1 == 0);
                let mut variant = right.clone();
                variant.retain(|&symbol| !is_nullable(symbol, &nullable) || bits.next() == Some(true));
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

pub(super) fn restore(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let (nullable, by_rule) = (analysis::nullable(&form.cfg), form.cfg.productions_by_rule());
    let mut used = IdVec::filled(false, form.cfg.rule_count);
    for (id, production) in form.cfg.productions.entries() {
        production.rules().for_each(|rule| used[rule] = true);
        out.push(production.left, production.right.clone(), form.productions[id])?;
    }
    for place in 0..form.cfg.starts.len() {
        let start = form.cfg.starts[place];
        if !form.accepts_empty[place] || nullable[start] {
            continue;
        }
        if used[start] {
            form.cfg.starts[place] = form.add_rule(RuleOrigin::Start(start));
            for &id in &by_rule[start] {
                out.push(
                    form.cfg.starts[place],
                    form.cfg.productions[id].right.clone(),
                    form.productions[id],
                )?;
            }
        }
        out.push(form.cfg.starts[place], Vec::new(), None)?;
    }
    Ok(())
}

fn cut(form: &mut Form, production: Production, nullable: &mut IdVec<RuleId, bool>) -> Vec<Production> {
    let Production { left, mut right } = production;
    let places: Vec<usize> = (0..right.len()).filter(|&place| is_nullable(right[place], nullable)).collect();
    let mut pieces = Vec::new();
    if places.len() > MOST_NULLABLE {
        for &place in places[1..places.len() - 1].iter().rev() {
            let piece = right.split_off(place);
            let tail = form.add_rule(RuleOrigin::Tail(left));
            nullable.push(piece.iter().all(|&symbol| is_nullable(symbol, nullable)));
            pieces.push(Production { left: tail, right: piece });
            right.push(Symbol::Rule(tail));
        }
    }
    pieces.push(Production { left, right });
    pieces
}

fn is_nullable(symbol: Symbol, nullable: &IdVec<RuleId, bool>) -> bool {
    matches!(symbol, Symbol::Rule(rule) if nullable[rule])
}
