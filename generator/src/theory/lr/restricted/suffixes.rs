//! The ways to complete each LR item under restrictions, from which error recovery finds an end for a sentence.
//!
//! What can complete an item depends on the terminals that are allowed at its dot, and decides which are
//! allowed after its rule. [`plain`](super::plain) has found every such set, and every step from one to the
//! next. Read backwards, those steps give a rule for each item and each pair of sets.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Restrictions;
use super::plain::{Rewriter, Step};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::base::sort::Sort;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol};
use crate::theory::lr::Item;

ids! {
    /// A set of allowed terminals. The set 0 is [`Restrictions::later`], which restricts nothing.
    pub struct AllowedId;
}

/// A grammar without restrictions, with rules for the rest of each item.
pub struct Suffixes {
    /// The rules. It has no start rule.
    pub cfg: Cfg,
    /// The sets that occur.
    pub sets: IdVec<AllowedId, FixedBitSet>,
    /// For each item that occurs in some derivation, the ways to complete it.
    pub of_items: FxHashMap<Item, Vec<Suffix>>,
    /// For each start rule of the old grammar, its derivations from the start of the input, by the set that
    /// they leave.
    pub of_starts: Vec<Vec<(AllowedId, RuleId)>>,
}

/// The derivations of the rest of an item, between two sets of allowed terminals.
#[derive(Clone, Copy)]
pub struct Suffix {
    /// What the symbols before the dot allow.
    pub before: AllowedId,
    /// What is allowed after the item's rule.
    pub after: AllowedId,
    /// The rule for these derivations.
    pub rule: RuleId,
}

impl Suffixes {
    /// The suffixes of `cfg` under `restrictions`.
    pub fn new(cfg: &Cfg, restrictions: &Restrictions, limits: &Limits) -> Result<Self, Exceeded> {
        let mut rewriter = Rewriter::run(cfg, restrictions, limits)?;
        let (mut steps, productions) =
            (std::mem::take(&mut rewriter.steps), std::mem::take(&mut rewriter.productions));
        let mut cfg = Cfg { rule_count: rewriter.origins.len(), productions, starts: Vec::new(), ..*cfg };
        let (mut sets, mut ids) = (IdVec::default(), FxHashMap::default());
        let mut number = |set| {
            *ids.entry(set)
                .or_insert_with(|| sets.push(rewriter.sets.members(set).into_iter().map(Id::index).collect()))
        };
        number(rewriter.later);
        let of_starts = rewriter
            .start_results()
            .map(|results| results.iter().map(|&(set, rule)| (number(set), rule)).collect());
        let of_starts = of_starts.collect();

        // A step recurs for each set that its production can begin with.
        let mut seen = FxHashSet::default();
        steps.retain(|&step| seen.insert(step));
        steps.sort_stable_by_key(|step| std::cmp::Reverse(step.item.dot));
        let mut of_items = FxHashMap::<Item, Vec<Suffix>>::default();
        for Step { item, before, symbol, after } in steps {
            let (before, after) = (number(before), number(after));
            let rights: Vec<(AllowedId, Vec<_>)> = match symbol {
                None => vec![(after, Vec::new())],
                Some(symbol) => {
                    let rests = of_items.get(&Item { dot: item.dot + 1, ..item }).into_iter().flatten();
                    let rests = rests.filter(|rest| rest.before == after);
                    rests.map(|rest| (rest.after, vec![symbol, Symbol::Rule(rest.rule)])).collect()
                }
            };
            let suffixes = of_items.entry(item).or_default();
            for (after, right) in rights {
                let known =
                    suffixes.iter().find(|it| (it.before, it.after) == (before, after)).map(|it| it.rule);
                let left = known.unwrap_or(RuleId::new(cfg.rule_count));
                if known.is_none() {
                    suffixes.push(Suffix { before, after, rule: left });
                    cfg.rule_count += 1;
                }
                cfg.productions.push(Production { left, right });
            }
            limits.check(Limit::Expansion, cfg.productions.len())?;
        }
        Ok(Self { cfg, sets, of_items, of_starts })
    }
}
