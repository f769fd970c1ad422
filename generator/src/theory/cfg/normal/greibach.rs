//! Greibach normal form by the left-corner transform (Rosenkrantz, 1967). The result has polynomial
//! size, whereas the textbook's substitution of each rule into the next is exponential.
//!
//! A *left corner* of `A` is `A` itself, or a rule with which `A` can start. The *remainder* `A/B`
//! derives what is left of an `A` after its left corner `B`. For a left corner `C` of `A`:
//!
//! - `C = "t" x` gives `A = "t" x A/C`;
//! - `C = B y` gives `A/B = y A/C`;
//! - if `C` is `A`, each of these also appears without its final `A/A`.
//!
//! So `E = E "+" "a" | "a"` becomes `E = "a" | "a" E/E; E/E = "+" "a" | "+" "a" E/E`. If `y` starts
//! with a rule, that rule is inlined, using its new productions, which start with terminals. Only
//! reachable rules are built.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Form, Output, RuleOrigin};
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit};
use crate::theory::cfg::{ProductionId, RuleId, Symbol};

/// A right-hand side, with the original production from which it descends.
type RightHandSide = (Vec<Symbol>, Option<ProductionId>);

/// Runs [`Pass::LeftCorner`](super::Pass::LeftCorner).
pub(super) fn left_corner(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let by_rule = form.cfg.productions_by_rule();
    let mut pending = form.cfg.starts.clone();
    let mut reached: FxHashSet<RuleId> = pending.iter().copied().collect();
    let mut corners = LeftCornerGrammar { form, by_rule, rights: FxHashMap::default(), size: 0 };
    while let Some(rule) = pending.pop() {
        let mut written = FxHashSet::default();
        for (right, origin) in corners.rights_of(rule, out)? {
            let (heads, rest) = match right.first() {
                Some(&Symbol::Rule(first)) => (corners.rights_of(first, out)?, &right[1..]),
                _ => (vec![(Vec::new(), None)], &right[..]),
            };
            for (mut whole, _) in heads {
                whole.extend(rest);
                for &symbol in &whole {
                    if let Symbol::Rule(used) = symbol
                        && reached.insert(used)
                    {
                        pending.push(used);
                    }
                }
                if written.insert(whole.clone()) {
                    out.push(rule, whole, origin)?;
                }
            }
        }
    }
    Ok(())
}

/// The left-corner grammar, built one original rule at a time.
struct LeftCornerGrammar<'a> {
    form: &'a mut Form,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    rights: FxHashMap<RuleId, Vec<RightHandSide>>,
    size: usize,
}

impl LeftCornerGrammar<'_> {
    /// The right-hand sides of `rule` in the left-corner grammar. An original rule is transformed on
    /// first use.
    fn rights_of(&mut self, rule: RuleId, out: &Output) -> Result<Vec<RightHandSide>, Exceeded> {
        if let Entry::Vacant(entry) = self.rights.entry(rule) {
            entry.insert(Vec::new());
            self.transform(rule);
            out.limits.check(Limit::NormalFormSize, self.size)?;
        }
        Ok(self.rights[&rule].clone())
    }

    /// Writes the productions of `rule` and of all its remainders.
    fn transform(&mut self, rule: RuleId) {
        // A breadth-first search finds the left corners, and creates their remainders.
        let mut corners = vec![rule];
        let mut remainders = FxHashMap::default();
        let mut next = 0;
        while let Some(&corner) = corners.get(next) {
            next += 1;
            for &id in &self.by_rule[corner] {
                if let Some(&Symbol::Rule(first)) = self.form.cfg.productions[id].right.first()
                    && let Entry::Vacant(entry) = remainders.entry(first)
                {
                    entry.insert(self.form.add_rule(RuleOrigin::Remainder { rule, corner: first }));
                    corners.extend((first != rule).then_some(first));
                }
            }
        }
        for corner in corners {
            for &id in &self.by_rule[corner] {
                let (left, body) = match &self.form.cfg.productions[id].right[..] {
                    [Symbol::Rule(first), rest @ ..] => (remainders[first], rest),
                    whole => (rule, whole),
                };
                let (rights, origin) = (self.rights.entry(left).or_default(), self.form.productions[id]);
                if corner == rule {
                    rights.push((body.to_vec(), origin));
                }
                if let Some(&remainder) = remainders.get(&corner) {
                    rights.push(([body, &[Symbol::Rule(remainder)]].concat(), origin));
                }
                self.size += 1 + body.len();
            }
        }
    }
}
