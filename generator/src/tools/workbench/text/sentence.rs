//! Random derivations of a bounded size.
//!
//! Each symbol has a slack: how many tokens it may derive beyond its fewest. A rule takes one of the
//! productions that its slack allows, and shares what is left among their symbols; what a symbol
//! leaves unused goes to the next. So the bound always holds, and is usually approached.

use super::Random;
use crate::base::id::IdVec;
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::language::contexts::{Contexts, Occurrence};

/// How many random steps a sentence may take for each token of its bound. Empty and unit
/// productions add no token, so after these it is finished in the shortest way.
const STEPS_PER_TOKEN: usize = 64;

pub struct Sentences {
    pub cfg: Cfg,
    /// For each rule, the productions that derive a word: how many tokens each needs beyond the
    /// rule's fewest, and whether it can grow without bound.
    choices: IdVec<RuleId, Vec<(ProductionId, usize, bool)>>,
    unbounded: IdVec<RuleId, bool>,
    shortest: Shortest,
    contexts: Contexts,
}

/// A word, and the productions that derived it.
pub struct Sentence {
    pub word: Vec<TerminalId>,
    pub productions: Vec<ProductionId>,
}

impl Sentences {
    pub fn new(cfg: Cfg) -> Self {
        let (shortest, by_rule) = (Shortest::new(&cfg), cfg.productions_by_rule());
        let mut unbounded = analysis::pumping(&cfg);
        for rules in &analysis::groups(&cfg).members {
            let mut used =
                rules.iter().flat_map(|&rule| &by_rule[rule]).flat_map(|&id| cfg.productions[id].rules());
            let grows = used.any(|rule| unbounded[rule]);
            rules.iter().for_each(|&rule| unbounded[rule] |= grows);
        }
        let choice = |&id: &ProductionId| {
            let production = &cfg.productions[id];
            let extra = shortest.length_of(&production.right)? - shortest.length(production.left)?;
            Some((id, extra, production.rules().any(|rule| unbounded[rule])))
        };
        let choices =
            by_rule.iter().map(|productions| productions.iter().filter_map(choice).collect()).collect();
        Self { contexts: Contexts::new(&cfg, &shortest, cfg.starts[0]), cfg, choices, unbounded, shortest }
    }

    /// The length of the shortest word, or of the shortest whose derivation uses a given production.
    pub fn fewest(&self, through: Option<ProductionId>) -> Option<usize> {
        let Some(production) = through.map(|id| &self.cfg.productions[id]) else {
            return self.shortest.length(self.cfg.starts[0]);
        };
        Some(
            self.contexts
                .length(production.left)?
                .saturating_add(self.shortest.length_of(&production.right)?),
        )
    }

    /// A sentence that has at most `slack` tokens more than [`Sentences::fewest`], which must exist.
    pub fn random(&self, through: Option<ProductionId>, slack: usize, random: &mut Random) -> Sentence {
        // The productions that lead to the given one, the first last.
        let mut route: Vec<Occurrence> = Vec::from_iter(through.map(|id| (id, usize::MAX)));
        route.extend(
            through.iter().flat_map(|&id| self.contexts.path(&self.cfg, self.cfg.productions[id].left)),
        );
        let mut sentence = Sentence { word: Vec::new(), productions: Vec::new() };
        let mut steps = STEPS_PER_TOKEN.saturating_mul(1 + slack + self.fewest(through).unwrap_or(0));
        let (mut pending, mut unused) =
            (vec![(Symbol::Rule(self.cfg.starts[0]), slack, through.is_some())], 0);
        while let Some((symbol, own, is_on_route)) = pending.pop() {
            let rule = match symbol {
                Symbol::Rule(rule) => rule,
                Symbol::Terminal(terminal) => {
                    sentence.word.push(terminal);
                    continue;
                }
            };
            let mut slack = own + std::mem::take(&mut unused);
            let (id, next) = if let Some(step) = route.pop_if(|_| is_on_route) {
                step
            } else if steps == 0 && self.shortest.length(rule) == Some(0) {
                continue;
            } else if steps == 0 {
                (self.shortest.production(rule).expect("it derives a word"), usize::MAX)
            } else {
                steps -= 1;
                let weighed = self.choices[rule]
                    .iter()
                    .filter(|choice| choice.1 <= slack)
                    .map(|&(id, extra, grows)| (if grows { 2 + 2 * slack.min(24) } else { 2 }, (id, extra)));
                let (id, extra) = random.pick(weighed).expect("the shortest production needs no slack");
                slack -= extra;
                (id, usize::MAX)
            };
            sentence.productions.push(id);
            let right = &self.cfg.productions[id].right;
            let weights = right.iter().map(|&symbol| match symbol {
                Symbol::Terminal(_) => 0,
                Symbol::Rule(rule) => 1 + random.below(if self.unbounded[rule] { 16 } else { 2 }),
            });
            let weights: Vec<usize> = weights.collect();
            let mut total: usize = weights.iter().sum();
            for (place, &symbol) in right.iter().enumerate().rev() {
                let share = (slack * weights[place] + random.below(total.max(1))) / total.max(1);
                (slack, total) = (slack - share, total - weights[place]);
                pending.push((symbol, share, place == next));
            }
            unused = slack;
        }
        sentence
    }
}
