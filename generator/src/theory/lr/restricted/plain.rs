//! Rewrites a grammar with restrictions into a grammar without, whose trees correspond one to one.
//!
//! A rule of the new grammar stands for the derivations of an old rule that begin with one set of allowed
//! terminals and end with another. Productions are taken one symbol at a time, with a rule for each prefix
//! and each set that the prefix leaves. So the size is polynomial in the number of different sets, and only
//! the combinations that occur are made, as in an Earley parser.
//!
//! `S = A "b" | A "c"; A = "x" !"b" | "y";` gives `A` two rules, one for `x` and one for `y`. Only the
//! second is combined with `"b"`.

use rustc_hash::FxHashMap;

use super::Restrictions;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis};
use crate::theory::lr::Item;
use crate::theory::lr::sets::{EMPTY, SetId, Sets};

/// A grammar without restrictions.
pub struct Plain {
    /// Its useful productions. It is strongly regular if the old grammar is. A word ends with the form of
    /// the end of the input, unless that form is `end` itself.
    pub cfg: Cfg,
    /// For each rule, the old rule whose derivations it stands for, or whose beginnings.
    pub origins: IdVec<RuleId, RuleId>,
    /// For each production of the old grammar, whether some tree uses it.
    pub is_used: IdVec<ProductionId, bool>,
}

/// The grammar that derives the words of `cfg` which satisfy `restrictions`. `end` stands for the end of the
/// input.
pub fn without_restrictions(
    cfg: &Cfg,
    restrictions: &Restrictions,
    end: TerminalId,
    limits: &Limits,
) -> Result<Plain, Exceeded> {
    let mut rewriter = Rewriter::run(cfg, restrictions, limits)?;
    let mut productions = std::mem::take(&mut rewriter.productions);
    let starts: Vec<RuleId> = RuleId::all(cfg.starts.len()).collect();
    for (&left, results) in starts.iter().zip(rewriter.start_results()) {
        for &(allowed, rule) in results {
            for &form in restrictions.forms[end].iter().filter(|&&form| rewriter.sets.contains(allowed, form))
            {
                let right =
                    [Symbol::Rule(rule)].into_iter().chain((form != end).then_some(Symbol::Terminal(form)));
                productions.push(Production { left, right: right.collect() });
            }
        }
    }
    let Rewriter { origins, completions, .. } = rewriter;
    let mut plain =
        Cfg { terminal_count: cfg.terminal_count, rule_count: origins.len(), productions, starts };
    // A rule is made only once it has a derivation, so every rule that is reached is useful.
    let reachable = analysis::reachable(&plain);
    plain.productions = plain.productions.into_iter().filter(|it| reachable[it.left]).collect();
    let mut is_used = IdVec::filled(false, cfg.productions.len());
    completions.into_iter().for_each(|(old, rule)| is_used[old] |= reachable[rule]);
    Ok(Plain { cfg: plain, origins, is_used })
}

impl Plain {
    /// An equivalent grammar that is easier to read: a rule with one production and one use is written in
    /// place, and so is a rule whose only production is a single symbol. The rules keep their ids.
    pub fn with_few_rules(mut self) -> Self {
        let (cfg, by_rule) = (&self.cfg, self.cfg.productions_by_rule());
        let mut uses = IdVec::filled(0, cfg.rule_count);
        cfg.productions.iter().flat_map(Production::rules).for_each(|rule| uses[rule] += 1);
        // Every rule derives a word, so the rules with one production form no cycle.
        let replacement = |rule: RuleId| match by_rule[rule][..] {
            [only] if !cfg.starts.contains(&rule) => {
                Some(&cfg.productions[only].right).filter(|it| uses[rule] == 1 || it.len() <= 1)
            }
            _ => None,
        };
        let kept = cfg.productions.iter().filter(|production| replacement(production.left).is_none());
        let productions = kept.map(|production| {
            let (mut right, mut pending) = (Vec::new(), Vec::from_iter(production.right.iter().rev()));
            while let Some(&symbol) = pending.pop() {
                match symbol {
                    Symbol::Rule(rule) if replacement(rule).is_some() => {
                        pending.extend(replacement(rule).into_iter().flatten().rev())
                    }
                    _ => right.push(symbol),
                }
            }
            Production { left: production.left, right }
        });
        self.cfg.productions = productions.collect();
        self
    }
}

/// The derivations of the first symbols of a production, between two sets of allowed terminals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Prefix {
    production: ProductionId,
    length: usize,
    before: SetId,
    after: SetId,
}

/// An old rule under one set of allowed terminals.
#[derive(Default)]
struct Call {
    /// Each set that its derivations leave, with the new rule for those derivations.
    results: Vec<(SetId, RuleId)>,
    /// The prefixes that go on with the rule.
    callers: Vec<Prefix>,
}

/// How a prefix goes on: with a symbol of the new grammar, or with nothing if it is a whole production.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    /// The end of the prefix.
    pub item: Item,
    pub before: SetId,
    pub symbol: Option<Symbol>,
    pub after: SetId,
}

pub(super) struct Rewriter<'a> {
    cfg: &'a Cfg,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    restrictions: &'a Restrictions,
    pub sets: Sets,
    /// See [`Restrictions::first`].
    first: SetId,
    /// See [`Restrictions::later`].
    pub later: SetId,
    pub steps: Vec<Step>,
    pub productions: IdVec<ProductionId, Production>,
    /// See [`Plain::origins`].
    pub origins: IdVec<RuleId, RuleId>,
    /// Each old production, with each new rule that derives it.
    completions: Vec<(ProductionId, RuleId)>,
    calls: FxHashMap<(RuleId, SetId), Call>,
    /// The new rule of each prefix. A prefix of no symbols has none, which keeps left recursion on the left.
    prefixes: FxHashMap<Prefix, RuleId>,
    pending: Vec<Prefix>,
}

impl<'a> Rewriter<'a> {
    /// Makes the rules for everything that the start rules of `cfg` lead to.
    pub fn run(cfg: &'a Cfg, restrictions: &'a Restrictions, limits: &Limits) -> Result<Self, Exceeded> {
        let mut sets = Sets::new(cfg.terminal_count, limits);
        let (first, later) = (sets.of_bits(&restrictions.first), sets.of_bits(&restrictions.later));
        let mut rewriter = Rewriter {
            cfg,
            by_rule: cfg.productions_by_rule(),
            restrictions,
            sets,
            first,
            later,
            steps: Vec::new(),
            productions: IdVec::default(),
            origins: cfg.starts.iter().copied().collect(),
            completions: Vec::new(),
            calls: FxHashMap::default(),
            prefixes: FxHashMap::default(),
            pending: Vec::new(),
        };
        cfg.starts.iter().for_each(|&start| _ = rewriter.call(start, first));
        while let Some(prefix) = rewriter.pending.pop() {
            rewriter.extend(prefix);
            limits.check(Limit::Expansion, rewriter.productions.len())?;
        }
        Ok(rewriter)
    }

    /// For each start rule, each set that its derivations from the start of the input leave, with their rule.
    pub fn start_results(&self) -> impl Iterator<Item = &[(SetId, RuleId)]> {
        self.cfg.starts.iter().map(|&start| &self.calls[&(start, self.first)].results[..])
    }

    fn call(&mut self, rule: RuleId, before: SetId) -> &mut Call {
        self.calls.entry((rule, before)).or_insert_with(|| {
            let start = |&production| Prefix { production, length: 0, before, after: before };
            self.pending.extend(self.by_rule[rule].iter().rev().map(start));
            Call::default()
        })
    }

    /// Follows `prefix` with each thing that can come next.
    fn extend(&mut self, prefix: Prefix) {
        let mut allowed = prefix.after;
        for restriction in &self.restrictions.productions[prefix.production] {
            if restriction.position == prefix.length {
                let set = self.sets.of_bits(&restriction.allowed);
                allowed = self.sets.intersection(allowed, set);
            }
        }
        match self.cfg.productions[prefix.production].right.get(prefix.length) {
            _ if allowed == EMPTY => {}
            None => self.complete(prefix, allowed),
            Some(&Symbol::Terminal(terminal)) => {
                for &form in &self.restrictions.forms[terminal] {
                    if self.sets.contains(allowed, form) {
                        self.append(prefix, Symbol::Terminal(form), self.later);
                    }
                }
            }
            Some(&Symbol::Rule(rule)) => {
                let call = self.call(rule, allowed);
                call.callers.push(prefix);
                for (after, result) in call.results.clone() {
                    self.append(prefix, Symbol::Rule(result), after);
                }
            }
        }
    }

    /// Adds `prefix`, which is a whole production, to the rule for its result.
    fn complete(&mut self, prefix: Prefix, after: SetId) {
        let old = self.cfg.productions[prefix.production].left;
        let call = self.calls.entry((old, prefix.before)).or_default();
        let known = call.results.iter().find(|result| result.0 == after).map(|result| result.1);
        let left = known.unwrap_or_else(|| self.origins.push(old));
        if known.is_none() {
            call.results.push((after, left));
            call.callers
                .clone()
                .into_iter()
                .for_each(|caller| self.append(caller, Symbol::Rule(left), after));
        }
        self.add(left, prefix, None, after);
        self.completions.push((prefix.production, left));
    }

    fn append(&mut self, prefix: Prefix, symbol: Symbol, after: SetId) {
        let longer = Prefix { length: prefix.length + 1, after, ..prefix };
        let left = *self.prefixes.entry(longer).or_insert_with(|| {
            self.pending.push(longer);
            self.origins.push(self.cfg.productions[prefix.production].left)
        });
        self.add(left, prefix, Some(symbol), after);
    }

    fn add(&mut self, left: RuleId, prefix: Prefix, last: Option<Symbol>, after: SetId) {
        let item = Item { production: prefix.production, dot: prefix.length as u32 };
        self.steps.push(Step { item, before: prefix.after, symbol: last, after });
        let first = self.prefixes.get(&prefix).map(|&rule| Symbol::Rule(rule));
        self.productions.push(Production { left, right: first.into_iter().chain(last).collect() });
    }
}
