//! Builds a second grammar for recognition alone, in which the regular parts run as DFAs.
//!
//! **Problem.** A scannerless grammar spells out its white space and its words in rules, often
//! ambiguously, as ABNF does with `ws ws`. GLR then splits its stack at nearly every character,
//! although acceptance does not depend on which rule took which character.
//!
//! **Idea.** Keep just enough rules to cut all the recursion that needs a stack. Treat each use of a
//! kept rule as a letter. Everything below a kept rule is then regular, and becomes one minimal DFA: a
//! recursive transition network (Woods 1970). Written as left-linear productions, such a DFA runs on
//! one stack entry and has no conflict within itself.
//!
//! `V = W "(" V ")" W W | "x"; W = " "*;` keeps `V`, with the DFA of `" "* "(" V ")" " "* | "x"`. The
//! ambiguous `W W` is gone.
//!
//! **Why it is right.** Each DFA accepts exactly the sequences of characters and kept rules that its
//! rule derives, so the language is unchanged. The trees are not, which is why only recognition uses
//! the result.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::finite::{self, Recursion};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Limit, Limits};
use crate::front::grammar::END;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::lr::{self, Automaton, Precedence};
use crate::theory::regular::{Dfa, LetterRange, StateId};

/// For this many rounds, one rule of each irregular component is kept. The next round keeps all the
/// rules of such components, which bounds the number of rounds.
const GRADUAL_ROUNDS: usize = 8;

/// Condensing is optional, so it gives up beyond this many productions or LR states.
const MAX_SIZE: usize = 20_000;

/// A grammar for the same language as the author's grammar, with its LR automaton.
pub struct Condensed {
    /// The productions. They have no origin in the author's alternatives.
    pub cfg: Cfg,
    /// The LR automaton of `cfg`.
    pub automaton: Automaton,
}

/// Condenses `cfg`, whose own automaton is `original`. Returns `None` unless the result is small and
/// has fewer conflicts.
pub fn condense(cfg: &Cfg, original: &Automaton, limits: &Limits) -> Option<Condensed> {
    let (network, kept_count) = cut_recursion(cfg);
    let dfa = finite::dfa(&network, &finite::reduced_limits(&network, limits)).ok()?;
    let condensed = left_linear(&dfa, cfg, kept_count)?;
    let mut limits = limits.clone();
    limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(MAX_SIZE));
    let exact = FixedBitSet::with_capacity(cfg.terminal_count);
    let automaton = lr::build(&condensed, END, &Precedence::default(), &exact, &limits).ok()?;
    (automaton.conflicts.len() < original.conflicts.len()).then_some(Condensed { cfg: condensed, automaton })
}

/// Chooses the rules to keep, and replaces their uses by new terminals, which makes the grammar
/// regular. Returns that grammar and the number of kept rules.
///
/// Its start rules are the kept rules, in the order of their terminals, followed by the start rules of
/// `cfg`.
fn cut_recursion(cfg: &Cfg) -> (Cfg, usize) {
    let order = breadth_first(cfg);
    let mut network = Cfg { starts: Vec::new(), ..cfg.clone() };
    for round in 0.. {
        let recursion = Recursion::new(&network);
        let mut needs_cut = IdVec::filled(false, recursion.components.members.len());
        recursion.irregular.iter().for_each(|&(component, _)| needs_cut[component] = true);
        // In breadth-first order, the first rule of a component is the rule through which it is
        // entered. That rule is the likeliest to lie on all its cycles.
        let mut letters = IdVec::filled(None, cfg.rule_count);
        for &rule in &order {
            let must_keep = &mut needs_cut[recursion.components.component_of[rule]];
            if *must_keep {
                *must_keep = round >= GRADUAL_ROUNDS;
                letters[rule] = Some(TerminalId::new(network.terminal_count));
                network.terminal_count += 1;
                network.starts.push(rule);
            }
        }
        if recursion.irregular.is_empty() {
            break;
        }
        for symbol in network.productions.iter_mut().flat_map(|production| &mut production.right) {
            if let Symbol::Rule(rule) = *symbol {
                *symbol = letters[rule].map_or(*symbol, Symbol::Terminal);
            }
        }
    }
    let kept_count = network.starts.len();
    network.starts.extend(&cfg.starts);
    (network, kept_count)
}

/// The reachable rules, in breadth-first order from the start rules.
fn breadth_first(cfg: &Cfg) -> Vec<RuleId> {
    let by_rule = cfg.productions_by_rule();
    let mut seen = IdVec::filled(false, cfg.rule_count);
    let mut is_new = |rule: &RuleId| !std::mem::replace(&mut seen[*rule], true);
    let (mut order, mut next) = (cfg.starts.iter().copied().filter(&mut is_new).collect::<Vec<_>>(), 0);
    while let Some(&rule) = order.get(next) {
        order.extend(by_rule[rule].iter().flat_map(|&id| cfg.productions[id].rules()).filter(&mut is_new));
        next += 1;
    }
    order
}

/// Writes `dfa` as left-linear productions, or returns `None` if they are too many.
///
/// Rule `i` derives the language of start state `i`. Each state that is reached from there has a rule
/// for the nonempty words that lead to it, so a transition from `P` to `Q` on `x` becomes `Q = P x`.
fn left_linear(dfa: &Dfa, cfg: &Cfg, kept_count: usize) -> Option<Cfg> {
    let starts = RuleId::all(dfa.starts().len()).skip(kept_count).collect();
    let mut builder = CfgBuilder {
        cfg: Cfg { rule_count: dfa.starts().len(), productions: IdVec::default(), starts, ..*cfg },
        set_rules: FxHashMap::default(),
    };
    let transitions: IdVec<StateId, _> = dfa.states().map(|state| dfa.transitions(state)).collect();
    for (start_rule, &start) in RuleId::all(dfa.starts().len()).zip(dfa.starts()) {
        let mut rules = FxHashMap::default();
        let mut pending = vec![(start, None)];
        while let Some((state, prefix)) = pending.pop() {
            let prefix = prefix.map(Symbol::Rule);
            if dfa.accept(state).is_some() {
                builder.add(start_rule, prefix.into_iter().collect());
            }
            for &(ref letters, to) in &transitions[state] {
                // A state without transitions can only accept, so it needs no rule of its own.
                let left = match transitions[to].is_empty() {
                    true => start_rule,
                    false => *rules.entry(to).or_insert_with(|| {
                        let rule = builder.new_rule();
                        pending.push((to, Some(rule)));
                        rule
                    }),
                };
                for symbol in builder.symbols(letters, to == state) {
                    builder.add(left, prefix.into_iter().chain([symbol]).collect());
                }
            }
            if builder.cfg.productions.len() > MAX_SIZE {
                return None;
            }
        }
    }
    Some(builder.cfg)
}

struct CfgBuilder {
    cfg: Cfg,
    /// The shared rule for each large set of terminals that a transition reads.
    set_rules: FxHashMap<Vec<Symbol>, RuleId>,
}

impl CfgBuilder {
    /// The symbols, any one of which reads one of `letters`. A large set of terminals becomes one
    /// shared rule, which keeps the tables small but costs a reduction. Most of the input is read in
    /// loops, so a loop keeps its terminals.
    fn symbols(&mut self, letters: &[LetterRange], is_loop: bool) -> Vec<Symbol> {
        let count = self.cfg.terminal_count;
        let letters = letters.iter().flat_map(|range| range.first as usize..=range.last as usize);
        let (terminals, kept_rules): (Vec<usize>, Vec<usize>) = letters.partition(|&letter| letter < count);
        let mut symbols: Vec<Symbol> =
            terminals.into_iter().map(TerminalId::new).map(Symbol::Terminal).collect();
        if !is_loop && symbols.len() > 2 {
            let set = self.set_rules.get(&symbols).copied().unwrap_or_else(|| {
                let set = self.new_rule();
                symbols.iter().for_each(|&symbol| self.add(set, vec![symbol]));
                self.set_rules.insert(symbols, set);
                set
            });
            symbols = vec![Symbol::Rule(set)];
        }
        symbols.extend(kept_rules.into_iter().map(|letter| Symbol::Rule(RuleId::new(letter - count))));
        symbols
    }

    fn new_rule(&mut self) -> RuleId {
        self.cfg.rule_count += 1;
        RuleId::new(self.cfg.rule_count - 1)
    }

    fn add(&mut self, left: RuleId, right: Vec<Symbol>) {
        self.cfg.productions.push(Production { left, right });
    }
}
