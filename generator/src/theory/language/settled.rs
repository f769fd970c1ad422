//! A grammar for exactly the trees that an LR automaton builds after precedence has removed some of
//! its actions. With it, every question about a grammar can be asked of the real parser's language.
//!
//! A tree survives if the automaton can shift each of its tokens, and reduce each of its nodes
//! before the token that follows. So each rule is split by the state in which it starts and, where
//! that matters, by the class of the token after it and of its own first token. With `left "+"`,
//! the right operand in `E = E "+" E | "a"` starts in a state from which no `"+"` is shifted, and
//! what remains is `E = E "+" "a" | "a"`.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::quotient;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis};
use crate::theory::lr::{Action, Automaton, StateId};

ids! {
    /// Terminals before which the same reductions are ruled out.
    struct Class;
}

/// The class before which every reduction is allowed.
const HARMLESS: Class = Class(0);

/// The grammar of the automaton's first start rule. `end` is the terminal that ends the input, and
/// `ranked` tells before which terminals an action may have been removed.
pub fn grammar(
    cfg: &Cfg,
    automaton: &Automaton,
    end: TerminalId,
    ranked: impl Fn(TerminalId) -> bool,
    limits: &Limits,
) -> Result<Cfg, Exceeded> {
    let mut builder = Builder::new(cfg, automaton, ranked);
    let start = builder.whole(automaton.starts[0], cfg.starts[0], None, builder.classes[end]);
    let (mut productions, mut size, mut done) = (IdVec::default(), 0, 0);
    let by_rule = cfg.productions_by_rule();
    while let Some(&Piece { state, part, first, follow }) = builder.pieces.get(done) {
        let left = RuleId::new(done);
        done += 1;
        let items = match part {
            Part::Whole(rule) => by_rule[rule].iter().map(|&production| (production, 0)).collect(),
            Part::Rest(production, dot) => vec![(production, dot)],
        };
        for (production, dot) in items {
            for right in builder.rights(state, production, dot, first, follow) {
                size += 1 + right.len();
                productions.push(Production { left, right });
            }
        }
        limits.check(Limit::NormalFormSize, size)?;
    }
    let split =
        Cfg { terminal_count: cfg.terminal_count, rule_count: done, productions, starts: vec![start] };
    Ok(quotient::merged(&normalize(&split, NormalForm::Reduced, limits)?.cfg))
}

/// A rule of the new grammar.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece {
    state: StateId,
    part: Part,
    /// If given, the class of its first token, or where it is empty, of the token after it.
    first: Option<Class>,
    follow: Class,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole(RuleId),
    Rest(ProductionId, usize),
}

struct Builder<'a> {
    cfg: &'a Cfg,
    automaton: &'a Automaton,
    nullable: IdVec<RuleId, bool>,
    classes: IdVec<TerminalId, Class>,
    /// The classes before which a state does not make a reduction.
    barred: FxHashMap<(StateId, ProductionId), FixedBitSet>,
    /// For each rule, the classes that are barred for some node at its right edge.
    minded: IdVec<RuleId, FixedBitSet>,
    /// For each rule, the classes with which it can start.
    firsts: IdVec<RuleId, FixedBitSet>,
    pieces: IdVec<RuleId, Piece>,
    ids: FxHashMap<Piece, RuleId>,
}

impl<'a> Builder<'a> {
    fn new(cfg: &'a Cfg, automaton: &'a Automaton, ranked: impl Fn(TerminalId) -> bool) -> Self {
        let mut bars = IdVec::<TerminalId, Vec<_>>::filled(Vec::new(), cfg.terminal_count);
        let mut empty = cfg.productions_by_rule();
        empty
            .iter_mut()
            .for_each(|productions| productions.retain(|&id| cfg.productions[id].right.is_empty()));
        for (id, state) in automaton.states.entries() {
            let complete = state
                .kernel
                .iter()
                .filter(|item| item.dot as usize == cfg.productions[item.production].right.len());
            let mut reductions: Vec<ProductionId> = complete.map(|item| item.production).collect();
            reductions.extend(state.gotos.iter().flat_map(|&(rule, _)| &empty[rule]));
            for actions in state.actions.chunk_by(|a, b| a.0 == b.0).filter(|actions| ranked(actions[0].0)) {
                let lost = reductions.iter().filter(|&&p| actions.iter().all(|a| a.1 != Action::Reduce(p)));
                bars[actions[0].0].extend(lost.map(|&production| (id, production)));
            }
        }
        let mut numbers = FxHashMap::from_iter([(&[][..], HARMLESS)]);
        let classes = bars.iter().map(|bars| {
            let next = Class::new(numbers.len());
            *numbers.entry(&bars[..]).or_insert(next)
        });
        let classes: IdVec<TerminalId, Class> = classes.collect();

        let none = FixedBitSet::with_capacity(numbers.len());
        let mut barred = FxHashMap::default();
        let mut minded = IdVec::filled(none.clone(), cfg.rule_count);
        for (bars, class) in bars.iter().zip(&classes) {
            for &(state, production) in bars {
                barred.entry((state, production)).or_insert_with(|| none.clone()).insert(class.index());
                minded[cfg.productions[production].left].insert(class.index());
            }
        }
        let nullable = analysis::nullable(cfg);
        let mut firsts = IdVec::filled(none, cfg.rule_count);
        let mut starters = IdVec::filled(Vec::new(), cfg.rule_count);
        let mut enders = starters.clone();
        for Production { left, right } in &cfg.productions {
            for symbol in edge(right.iter(), &nullable) {
                match symbol {
                    Symbol::Terminal(terminal) => firsts[*left].insert(classes[terminal].index()),
                    Symbol::Rule(rule) => starters[rule].push(*left),
                }
            }
            for symbol in edge(right.iter().rev(), &nullable) {
                if let Symbol::Rule(rule) = symbol {
                    enders[rule].push(*left);
                }
            }
        }
        spread(&mut firsts, &starters);
        spread(&mut minded, &enders);
        Self {
            cfg,
            automaton,
            nullable,
            classes,
            barred,
            minded,
            firsts,
            pieces: IdVec::default(),
            ids: FxHashMap::default(),
        }
    }

    /// The right-hand sides for what follows `dot` in a production.
    fn rights(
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
                let from = here.actions.partition_point(|action| action.0 < *terminal);
                let mut actions = here.actions[from..].iter().take_while(|action| action.0 == *terminal);
                let next = actions
                    .find_map(|action| if let Action::Shift(next) = action.1 { Some(next) } else { None });
                let next = next.filter(|_| starts_with(self.classes[*terminal]));
                let rest = next.and_then(|next| self.rest(next, production, dot + 1, None, follow));
                Vec::from_iter(rest.map(|rest| [&[Symbol::Terminal(*terminal)], &rest[..]].concat()))
            }
            [Symbol::Rule(rule), after @ ..] => {
                let Ok(place) = here.gotos.binary_search_by_key(rule, |goto| goto.0) else {
                    return Vec::new();
                };
                let middles = match self.minded[*rule].is_clear()
                    && !(self.nullable[*rule] && first.is_some())
                {
                    true => vec![None],
                    false => {
                        self.lookaheads(after, follow).ones().map(|class| Some(Class::new(class))).collect()
                    }
                };
                let rights = middles.into_iter().filter_map(|middle| {
                    // Before a terminal, the class is plain and needs no rule of its own.
                    let asked = middle.filter(|_| matches!(after.first(), Some(Symbol::Rule(_))));
                    let rest = self.rest(here.gotos[place].1, production, dot + 1, asked, follow)?;
                    let head = self.whole(state, *rule, first, middle.unwrap_or(HARMLESS));
                    Some([&[Symbol::Rule(head)], &rest[..]].concat())
                });
                rights.collect()
            }
        }
    }

    fn whole(&mut self, state: StateId, rule: RuleId, first: Option<Class>, follow: Class) -> RuleId {
        let matters = self.minded[rule][follow.index()] || (self.nullable[rule] && first.is_some());
        self.id(Piece {
            state,
            part: Part::Whole(rule),
            first,
            follow: if matters { follow } else { HARMLESS },
        })
    }

    /// The symbols, none or one, that stand for the rest of a production, unless it is ruled out.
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
        Some(vec![Symbol::Rule(self.id(Piece { state, part: Part::Rest(production, dot), first, follow }))])
    }

    fn id(&mut self, piece: Piece) -> RuleId {
        *self.ids.entry(piece).or_insert_with(|| self.pieces.push(piece))
    }

    fn reduces(&self, state: StateId, production: ProductionId, follow: Class) -> bool {
        self.barred.get(&(state, production)).is_none_or(|barred| !barred[follow.index()])
    }

    /// The classes with which `symbols` and then `follow` can start.
    fn lookaheads(&self, symbols: &[Symbol], follow: Class) -> FixedBitSet {
        let mut classes = FixedBitSet::with_capacity(self.firsts[self.cfg.starts[0]].len());
        for symbol in edge(symbols.iter(), &self.nullable) {
            match symbol {
                Symbol::Terminal(terminal) => classes.insert(self.classes[terminal].index()),
                Symbol::Rule(rule) => classes.union_with(&self.firsts[rule]),
            }
        }
        if symbols.iter().all(|symbol| matches!(*symbol, Symbol::Rule(rule) if self.nullable[rule])) {
            classes.insert(follow.index());
        }
        classes
    }
}

/// The symbols up to and with the first that is not nullable.
fn edge<'a>(
    symbols: impl Iterator<Item = &'a Symbol>,
    nullable: &IdVec<RuleId, bool>,
) -> impl Iterator<Item = Symbol> {
    let mut open = true;
    symbols.copied().take_while(move |&symbol| {
        std::mem::replace(&mut open, matches!(symbol, Symbol::Rule(rule) if nullable[rule]))
    })
}

/// Adds each rule's set to those of its `heirs`, until nothing changes.
fn spread(sets: &mut IdVec<RuleId, FixedBitSet>, heirs: &IdVec<RuleId, Vec<RuleId>>) {
    let mut pending: Vec<RuleId> = sets.ids().collect();
    while let Some(rule) = pending.pop() {
        let set = sets[rule].clone();
        for &heir in &heirs[rule] {
            if !set.is_subset(&sets[heir]) {
                sets[heir].union_with(&set);
                pending.push(heir);
            }
        }
    }
}
