//! Builds a grammar for exactly the trees that an LR automaton accepts after precedence has removed
//! some of its actions. With it, the workbench can answer questions about the language of the real
//! parser, which may be smaller than the language of the rules.
//!
//! # The idea
//!
//! A tree survives precedence if the automaton can shift each of its tokens, and can reduce each of its
//! nodes on the token that follows the node. Whether it can depends on the LR state and on that token.
//! So each rule is specialised by the state in which it starts, and by the token that follows it. The
//! rest of a production is specialised in the same way, one symbol at a time. In `A = B C`, the token
//! that follows `B` is the first token of `C`, so the new grammar has a production for each choice of
//! that token, and specialises `C` to start with it.
//!
//! Two things keep the result small. Terminals on which the same reductions were removed form one
//! *class*, and rules are specialised by class. And a rule is specialised by the following class only
//! if a removed reduction at its right edge depends on that class.
//!
//! # An example
//!
//! Take `E = E "+" E | "a"` with `left "+"`. In the state after `E "+" E`, the shift of `"+"` is
//! removed. The copy of `E` for the right operand would need that shift for its production `E "+" E`,
//! so it keeps only `"a"`. What remains is equivalent to `E = E "+" "a" | "a"`.
//!
//! # Why it is right
//!
//! The state in which a node starts determines the state before each of its children, and the state in
//! which the node is reduced. So a derivation in the new grammar is a tree of the old grammar,
//! annotated with the states and lookahead classes of its LR run. A production is written exactly if
//! the automaton has the action that it stands for.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::quotient;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis, first};
use crate::theory::lr::{Action, Automaton, StateId};

ids! {
    /// A class of terminals: as lookaheads, its members rule out the same reductions in the same
    /// states.
    struct Class;
}

/// The class of the terminals that rule out no reduction. It also stands for a class that does not
/// matter.
const UNRESTRICTED: Class = Class(0);

/// The grammar of the trees that `automaton` accepts for its first start rule. `end` is the terminal
/// that ends the input. `may_lose_actions` tells on which terminals resolving a conflict may have
/// removed an action.
pub fn grammar(
    cfg: &Cfg,
    automaton: &Automaton,
    end: TerminalId,
    may_lose_actions: impl Fn(TerminalId) -> bool,
    limits: &Limits,
) -> Result<Cfg, Exceeded> {
    let mut builder = Builder::new(cfg, automaton, may_lose_actions);
    let start = builder.whole_rule(automaton.starts[0], cfg.starts[0], None, builder.classes[end]);
    let (mut productions, mut size, mut done) = (IdVec::default(), 0, 0);
    let by_rule = cfg.productions_by_rule();
    // Writing the productions of one rule can add further rules to the list.
    while let Some(&SpecialisedRule { state, part, first, follow }) = builder.rules.get(done) {
        let left = RuleId::new(done);
        done += 1;
        let items = match part {
            Part::Whole(rule) => by_rule[rule].iter().map(|&production| (production, 0)).collect(),
            Part::Rest(production, dot) => vec![(production, dot)],
        };
        for (production, dot) in items {
            for right in builder.right_hand_sides(state, production, dot, first, follow) {
                size += 1 + right.len();
                productions.push(Production { left, right });
            }
        }
        limits.check(Limit::NormalFormSize, size)?;
    }
    let specialised =
        Cfg { terminal_count: cfg.terminal_count, rule_count: done, productions, starts: vec![start] };
    Ok(quotient::merged(&normalize(&specialised, NormalForm::Reduced, limits)?.cfg))
}

/// A rule of the new grammar: a part of the old grammar, specialised to its surroundings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SpecialisedRule {
    /// The LR state in which the part starts.
    state: StateId,
    part: Part,
    /// If set, the class that the part's first token must have. If the part derives the empty word, the
    /// condition applies to the token after it.
    first: Option<Class>,
    /// The class of the token after the part.
    follow: Class,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// A whole rule.
    Whole(RuleId),
    /// The symbols of a production from this position on.
    Rest(ProductionId, usize),
}

struct Builder<'a> {
    cfg: &'a Cfg,
    automaton: &'a Automaton,
    nullable: IdVec<RuleId, bool>,
    classes: IdVec<TerminalId, Class>,
    /// For a state and a production, the lookahead classes on which the state does not reduce the
    /// production.
    ruled_out: FxHashMap<(StateId, ProductionId), FixedBitSet>,
    /// For each rule, the following classes that matter: those that rule out the reduction of some node
    /// at the rule's right edge.
    relevant_follows: IdVec<RuleId, FixedBitSet>,
    /// The FIRST set of each rule, as classes.
    first_sets: IdVec<RuleId, FixedBitSet>,
    rules: IdVec<RuleId, SpecialisedRule>,
    ids: FxHashMap<SpecialisedRule, RuleId>,
}

impl<'a> Builder<'a> {
    fn new(cfg: &'a Cfg, automaton: &'a Automaton, may_lose_actions: impl Fn(TerminalId) -> bool) -> Self {
        let missing = missing_reductions(cfg, automaton, &may_lose_actions);
        let mut numbers = FxHashMap::from_iter([(&[][..], UNRESTRICTED)]);
        let classes = missing.iter().map(|missing| {
            let next = Class::new(numbers.len());
            *numbers.entry(&missing[..]).or_insert(next)
        });
        let classes: IdVec<TerminalId, Class> = classes.collect();

        let none = FixedBitSet::with_capacity(numbers.len());
        let mut ruled_out = FxHashMap::default();
        let mut relevant_follows = IdVec::filled(none.clone(), cfg.rule_count);
        for (missing, class) in missing.iter().zip(&classes) {
            for &(state, production) in missing {
                ruled_out.entry((state, production)).or_insert_with(|| none.clone()).insert(class.index());
                relevant_follows[cfg.productions[production].left].insert(class.index());
            }
        }
        let nullable = analysis::nullable(cfg);
        let first_sets =
            first::first_classes(cfg, &nullable, none.len(), &|terminal| classes[terminal].index());
        // The token after a rule is also the token after each rule that can end it.
        let mut last_rules = IdVec::filled(Vec::new(), cfg.rule_count);
        for production in &cfg.productions {
            for &symbol in first::trailing(&production.right, &nullable) {
                if let Symbol::Rule(rule) = symbol {
                    last_rules[production.left].push(rule);
                }
            }
        }
        let relevant_follows = first::close(relevant_follows, &last_rules);
        Self {
            cfg,
            automaton,
            nullable,
            classes,
            ruled_out,
            relevant_follows,
            first_sets,
            rules: IdVec::default(),
            ids: FxHashMap::default(),
        }
    }

    /// The new right-hand sides for the symbols of `production` from `dot` on, starting in `state`.
    /// Each has at most two symbols: the next symbol, and a rule for the rest.
    fn right_hand_sides(
        &mut self,
        state: StateId,
        production: ProductionId,
        dot: usize,
        first: Option<Class>,
        follow: Class,
    ) -> Vec<Vec<Symbol>> {
        let (cfg, here) = (self.cfg, &self.automaton.states[state]);
        let starts_with = |class| first.is_none_or(|first| first == class);
        match &cfg.productions[production].right[dot..] {
            [] => Vec::from_iter(
                (starts_with(follow) && self.reduces(state, production, follow)).then(Vec::new),
            ),
            [Symbol::Terminal(terminal), ..] => {
                let next = here.actions_on(*terminal).find_map(|action| match action {
                    Action::Shift(next) => Some(next),
                    _ => None,
                });
                let next = next.filter(|_| starts_with(self.classes[*terminal]));
                let rest = next.and_then(|next| self.rest(next, production, dot + 1, None, follow));
                Vec::from_iter(rest.map(|rest| [&[Symbol::Terminal(*terminal)], &rest[..]].concat()))
            }
            [Symbol::Rule(rule), after @ ..] => {
                let Some(next) = here.goto(*rule) else { return Vec::new() };
                // A nullable rule passes a condition on its first token on to the token after it.
                let follow_matters =
                    !self.relevant_follows[*rule].is_clear() || (self.nullable[*rule] && first.is_some());
                // The classes that can come between the rule and the rest, or one `None` if any will do.
                let middles = if follow_matters {
                    self.lookaheads(after, follow).ones().map(|class| Some(Class::new(class))).collect()
                } else {
                    vec![None]
                };
                let right_hand_sides = middles.into_iter().filter_map(|middle| {
                    // A rest that starts with a terminal has only one possible class, so it needs no
                    // condition.
                    let first_of_rest = middle.filter(|_| matches!(after.first(), Some(Symbol::Rule(_))));
                    let rest = self.rest(next, production, dot + 1, first_of_rest, follow)?;
                    let head = self.whole_rule(state, *rule, first, middle.unwrap_or(UNRESTRICTED));
                    Some([&[Symbol::Rule(head)], &rest[..]].concat())
                });
                right_hand_sides.collect()
            }
        }
    }

    /// The new rule for a whole `rule`. A following class that does not matter is dropped, so that
    /// copies are shared.
    fn whole_rule(&mut self, state: StateId, rule: RuleId, first: Option<Class>, follow: Class) -> RuleId {
        let matters = self.relevant_follows[rule][follow.index()] || (self.nullable[rule] && first.is_some());
        self.id(SpecialisedRule {
            state,
            part: Part::Whole(rule),
            first,
            follow: if matters { follow } else { UNRESTRICTED },
        })
    }

    /// The symbols that stand for `production` from `dot` on: one rule, or no symbol at the end of the
    /// production. Returns `None` at the end if the reduction is ruled out.
    fn rest(
        &mut self,
        state: StateId,
        production: ProductionId,
        dot: usize,
        first: Option<Class>,
        follow: Class,
    ) -> Option<Vec<Symbol>> {
        if dot == self.cfg.productions[production].right.len() {
            return self.reduces(state, production, follow).then(Vec::new);
        }
        Some(vec![Symbol::Rule(self.id(SpecialisedRule {
            state,
            part: Part::Rest(production, dot),
            first,
            follow,
        }))])
    }

    /// The id of a new rule. A rule that is seen for the first time is queued.
    fn id(&mut self, rule: SpecialisedRule) -> RuleId {
        *self.ids.entry(rule).or_insert_with(|| self.rules.push(rule))
    }

    fn reduces(&self, state: StateId, production: ProductionId, follow: Class) -> bool {
        self.ruled_out.get(&(state, production)).is_none_or(|ruled_out| !ruled_out[follow.index()])
    }

    /// The FIRST set, as classes, of `symbols` followed by a token of the class `follow`.
    fn lookaheads(&self, symbols: &[Symbol], follow: Class) -> FixedBitSet {
        let mut classes = FixedBitSet::with_capacity(self.first_sets[self.cfg.starts[0]].len());
        for &symbol in first::leading(symbols, &self.nullable) {
            match symbol {
                Symbol::Terminal(terminal) => classes.insert(self.classes[terminal].index()),
                Symbol::Rule(rule) => classes.union_with(&self.first_sets[rule]),
            }
        }
        if symbols.iter().all(|symbol| symbol.is_nullable(&self.nullable)) {
            classes.insert(follow.index());
        }
        classes
    }
}

/// For each terminal that may have lost actions, the completed items that are not reduced on it, each with
/// its state. A state with no action at all on the terminal is left out: no conflict was resolved there,
/// so the terminal cannot follow.
fn missing_reductions(
    cfg: &Cfg,
    automaton: &Automaton,
    may_lose_actions: &dyn Fn(TerminalId) -> bool,
) -> IdVec<TerminalId, Vec<(StateId, ProductionId)>> {
    let mut missing = IdVec::filled(Vec::new(), cfg.terminal_count);
    let mut empty_productions = cfg.productions_by_rule();
    for productions in empty_productions.iter_mut() {
        productions.retain(|&id| cfg.productions[id].right.is_empty());
    }
    for (id, state) in automaton.states.entries() {
        let complete = state
            .kernel
            .iter()
            .filter(|item| item.dot as usize == cfg.productions[item.production].right.len());
        let mut reductions: Vec<ProductionId> = complete.map(|item| item.production).collect();
        // An empty production is complete in the closure, which holds the rules that have a goto.
        reductions.extend(state.gotos.iter().flat_map(|&(rule, _)| &empty_productions[rule]));
        for actions in state.actions.chunk_by(|a, b| a.0 == b.0) {
            let terminal = actions[0].0;
            if may_lose_actions(terminal) {
                let lost = reductions
                    .iter()
                    .filter(|&&production| !actions.contains(&(terminal, Action::Reduce(production))));
                missing[terminal].extend(lost.map(|&production| (id, production)));
            }
        }
    }
    missing
}
