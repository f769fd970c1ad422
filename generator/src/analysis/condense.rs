//! A second grammar for verdicts alone, in which the regular parts run as DFAs.
//!
//! A scannerless grammar spells out its white space and its words in rules, often ambiguously, as
//! ABNF does in `ws ws`. A verdict does not depend on which rule took which character. So we keep
//! just enough rules to cut all self-embedding, and give each the minimal DFA of everything below it,
//! over characters and kept rules: a recursive transition network (Woods 1970). Written as
//! left-linear productions, such a DFA runs on one stack entry and has no conflict within itself.
//!
//! `V = W "(" V ")" W W | "x"; W = " "*;` keeps `V`, with the DFA of `" "* "(" V ")" " "* | "x"`.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::finite::{self, Recursion};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Limit, Limits};
use crate::front::grammar::END;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::lr::{self, Automaton, Precedence};
use crate::theory::regular::{Dfa, LetterRange, StateId};

/// After this many rounds of keeping one rule of each tangled group, all the rest are kept.
const CAREFUL_ROUNDS: usize = 8;

/// A grammar for the same language as the author's grammar, with its LR automaton.
pub struct Condensed {
    /// The productions. They have no origin in the author's alternatives.
    pub cfg: Cfg,
    /// The LR automaton of `cfg`.
    pub automaton: Automaton,
}

/// Tables for the language of `cfg`, if they are of modest size and have fewer conflicts than
/// `original`, its own automaton.
pub fn condense(cfg: &Cfg, original: &Automaton, limits: &Limits) -> Option<Condensed> {
    let (network, kept) = cut(cfg);
    let dfa = finite::dfa(&network, &finite::modest(&network, limits)).ok()?;
    let condensed = left_linear(&dfa, cfg, kept)?;
    let mut limits = limits.clone();
    limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(20_000));
    let exact = FixedBitSet::with_capacity(cfg.terminal_count);
    let automaton = lr::build(&condensed, END, &Precedence::default(), &exact, &limits).ok()?;
    (automaton.conflicts.len() < original.conflicts.len()).then_some(Condensed { cfg: condensed, automaton })
}

/// A regular grammar in which the uses of kept rules are further terminals, and their number. Its
/// start rules are the kept ones in the order of those terminals, and then those of `cfg`.
fn cut(cfg: &Cfg) -> (Cfg, usize) {
    let order = breadth_first(cfg);
    let mut network = Cfg { starts: Vec::new(), ..cfg.clone() };
    for round in 0.. {
        let recursion = Recursion::new(&network);
        let mut tangled = IdVec::filled(false, recursion.groups.members.len());
        recursion.irregular.iter().for_each(|&(group, _)| tangled[group] = true);
        // The rule through which a group is entered is the likeliest to lie on all its cycles.
        let mut letters = IdVec::filled(None, cfg.rule_count);
        for &rule in &order {
            let is_tangled = &mut tangled[recursion.groups.group_of[rule]];
            if *is_tangled {
                *is_tangled = round >= CAREFUL_ROUNDS;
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
    let kept = network.starts.len();
    network.starts.extend(&cfg.starts);
    (network, kept)
}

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

/// Rule `i` has the language of start state `i`. Each further state has a rule for the words that
/// lead to it, none of them empty.
fn left_linear(dfa: &Dfa, cfg: &Cfg, kept: usize) -> Option<Cfg> {
    let starts = RuleId::all(dfa.starts().len()).skip(kept).collect();
    let mut writer = Writer {
        cfg: Cfg { rule_count: dfa.starts().len(), productions: IdVec::default(), starts, ..*cfg },
        sets: FxHashMap::default(),
    };
    let moves: IdVec<StateId, _> = dfa.states().map(|state| dfa.moves(state)).collect();
    for (whole, &start) in RuleId::all(dfa.starts().len()).zip(dfa.starts()) {
        let mut rules = FxHashMap::default();
        let mut pending = vec![(start, None)];
        while let Some((state, prefix)) = pending.pop() {
            let prefix = prefix.map(Symbol::Rule);
            if dfa.accept(state).is_some() {
                writer.add(whole, prefix.into_iter().collect());
            }
            for &(ref letters, to) in &moves[state] {
                let left = match moves[to].is_empty() {
                    true => whole,
                    false => *rules.entry(to).or_insert_with(|| {
                        let rule = writer.new_rule();
                        pending.push((to, Some(rule)));
                        rule
                    }),
                };
                for symbol in writer.symbols(letters, to == state) {
                    writer.add(left, prefix.into_iter().chain([symbol]).collect());
                }
            }
            if writer.cfg.productions.len() > 20_000 {
                return None;
            }
        }
    }
    Some(writer.cfg)
}

struct Writer {
    cfg: Cfg,
    /// A rule for each set of terminals that a move reads.
    sets: FxHashMap<Vec<Symbol>, RuleId>,
}

impl Writer {
    /// The symbols that together read `letters`. A large set becomes one shared rule, which keeps
    /// the tables small but costs a reduction, so a loop, where the time goes, reads its own.
    fn symbols(&mut self, letters: &[LetterRange], is_loop: bool) -> Vec<Symbol> {
        let count = self.cfg.terminal_count;
        let letters = letters.iter().flat_map(|range| range.first as usize..=range.last as usize);
        let (terminals, calls): (Vec<usize>, Vec<usize>) = letters.partition(|&letter| letter < count);
        let mut symbols: Vec<Symbol> =
            terminals.into_iter().map(TerminalId::new).map(Symbol::Terminal).collect();
        if !is_loop && symbols.len() > 2 {
            let set = self.sets.get(&symbols).copied().unwrap_or_else(|| {
                let set = self.new_rule();
                symbols.iter().for_each(|&symbol| self.add(set, vec![symbol]));
                self.sets.insert(symbols, set);
                set
            });
            symbols = vec![Symbol::Rule(set)];
        }
        symbols.extend(calls.into_iter().map(|letter| Symbol::Rule(RuleId::new(letter - count))));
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
