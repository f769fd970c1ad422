//! Random derivations of a bounded size.
//!
//! Choosing productions uniformly tends to give tiny sentences or never to end. So each symbol gets a
//! *slack*: the number of tokens that it may derive beyond its shortest word. A rule picks among the
//! productions that its slack can pay for, and divides the remaining slack among the symbols of that
//! production. Slack that one symbol leaves unused passes to the next rule.
//!
//! With `S = "(" S ")" | "x"` and a slack of 3, the first production costs 2. The inner `S` is left
//! with 1, so it must take `"x"`. Slack is only ever spent or passed on, so the bound always holds, and
//! it is usually approached because productions that can grow are favoured.

use super::Random;
use crate::base::id::IdVec;
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::language::surroundings::{Occurrence, Surroundings};

/// How many random steps a sentence may take for each token of its bound. Empty and unit productions
/// cost no slack and could repeat forever, so after these steps the sentence is finished in the
/// shortest way.
const STEPS_PER_TOKEN: usize = 64;

/// A grammar, prepared for drawing random sentences.
pub struct Sentences {
    pub cfg: Cfg,
    /// For each rule, its productions that derive a word.
    choices: IdVec<RuleId, Vec<Choice>>,
    /// For each rule, whether it derives words of unbounded length.
    unbounded: IdVec<RuleId, bool>,
    shortest: Shortest,
    /// For each rule, the shortest way to reach it from the start rule.
    shortest_paths: Surroundings,
}

/// A production that a random derivation can pick.
struct Choice {
    production: ProductionId,
    /// How many tokens longer the production's shortest word is than its rule's shortest word.
    cost: usize,
    /// Whether the production derives words of unbounded length.
    is_unbounded: bool,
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
        // A rule is also unbounded if it uses an unbounded rule. Each strongly connected component
        // comes after the components that it uses, so one pass is enough.
        for rules in &analysis::components(&cfg).members {
            let mut used =
                rules.iter().flat_map(|&rule| &by_rule[rule]).flat_map(|&id| cfg.productions[id].rules());
            let grows = used.any(|rule| unbounded[rule]);
            rules.iter().for_each(|&rule| unbounded[rule] |= grows);
        }
        let choice = |&id: &ProductionId| {
            let production = &cfg.productions[id];
            let cost = shortest.length_of(&production.right)? - shortest.length(production.left)?;
            Some(Choice {
                production: id,
                cost,
                is_unbounded: production.rules().any(|rule| unbounded[rule]),
            })
        };
        let choices =
            by_rule.iter().map(|productions| productions.iter().filter_map(choice).collect()).collect();
        Self {
            shortest_paths: Surroundings::new(&cfg, &shortest, cfg.starts[0]),
            cfg,
            choices,
            unbounded,
            shortest,
        }
    }

    /// The length of the shortest word. With `through`, only derivations that use that production
    /// count.
    pub fn min_length(&self, through: Option<ProductionId>) -> Option<usize> {
        let Some(production) = through.map(|id| &self.cfg.productions[id]) else {
            return self.shortest.length(self.cfg.starts[0]);
        };
        Some(
            self.shortest_paths
                .length(production.left)?
                .saturating_add(self.shortest.length_of(&production.right)?),
        )
    }

    /// A random sentence with at most `slack` tokens more than [`Sentences::min_length`], which must
    /// not be `None` for `through`.
    pub fn random(&self, through: Option<ProductionId>, slack: usize, random: &mut Random) -> Sentence {
        // The route is the stack of productions that lead from the start rule down to `through`. Each
        // comes with the index of the symbol that continues the route, and `usize::MAX` stands for no
        // symbol.
        let mut route: Vec<Occurrence> = Vec::from_iter(through.map(|id| (id, usize::MAX)));
        route.extend(
            through.iter().flat_map(|&id| self.shortest_paths.path(&self.cfg, self.cfg.productions[id].left)),
        );
        let bound = slack.saturating_add(self.min_length(through).unwrap_or(0));
        let mut sentence = Sentence { word: Vec::new(), productions: Vec::new() };
        let mut steps = STEPS_PER_TOKEN.saturating_mul(bound.saturating_add(1));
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
                let affordable = self.choices[rule].iter().filter(|choice| choice.cost <= slack);
                let weight = |choice: &Choice| if choice.is_unbounded { 2 + 2 * slack.min(24) } else { 2 };
                let choice = random
                    .pick(affordable.map(|choice| (weight(choice), choice)))
                    .expect("the shortest production needs no slack");
                slack -= choice.cost;
                (choice.production, usize::MAX)
            };
            sentence.productions.push(id);
            let right = &self.cfg.productions[id].right;
            // The slack is divided at random, and rules that can use any amount tend to get more.
            let weights = right.iter().map(|&symbol| match symbol {
                Symbol::Terminal(_) => 0,
                Symbol::Rule(rule) => 1 + random.below(if self.unbounded[rule] { 16 } else { 2 }),
            });
            let weights: Vec<usize> = weights.collect();
            let mut total: usize = weights.iter().sum();
            for (index, &symbol) in right.iter().enumerate().rev() {
                let share = (slack * weights[index] + random.below(total.max(1))) / total.max(1);
                (slack, total) = (slack - share, total - weights[index]);
                pending.push((symbol, share, index == next));
            }
            unused = slack;
        }
        debug_assert!(sentence.word.len() <= bound, "a sentence spends no more than its slack");
        sentence
    }
}
