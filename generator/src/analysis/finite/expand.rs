//! Expands rules into paths of a nondeterministic automaton (`make_fa` in Nederhof 2000).
//!
//! A right-leaning rule gets one state for each place where it can end, and a left-leaning one for
//! each place where it can begin, which closes their recursion into loops. Plain expansion doubles
//! at each level of `A = B ("+" B)*; B = C ("*" C)*; ..`, so a rule that several places would copy
//! is first made a minimal automaton of its own, and that is copied instead.

use rustc_hash::FxHashMap;

use super::recursion::{Recursion, Side};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol};
use crate::theory::regular::{Label, Letter, LetterRange, Nfa, StateId};

/// What becomes of a rule that several places would copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// They copy its minimal automaton.
    Minimal,
    /// Each expands it again.
    None,
}

/// The automaton of the start rules of `cfg`.
pub fn expand(cfg: &Cfg, sharing: Sharing, limits: &Limits) -> Result<Nfa, Exceeded> {
    let recursion = Recursion::new(cfg);
    assert!(recursion.irregular.is_empty(), "the grammar is not regular by its shape");
    let (sides, copied) = survey(cfg, &recursion);
    let by_rule = cfg.productions_by_rule();
    let mut expander = Expander { cfg, limits, by_rule, sides, pieces: FxHashMap::default(), spent: 0 };
    for members in recursion.groups.members.iter().filter(|_| sharing == Sharing::Minimal) {
        // The members of one group expand one another, so none sees another's finished piece.
        let mut pieces = Vec::new();
        for &rule in members.iter().filter(|&&rule| copied[rule]) {
            let dfa = expander.automaton(&[rule])?.determinize(limits)?;
            expander.spent += dfa.state_count();
            pieces.push((rule, dfa.minimize().to_nfa()));
        }
        expander.pieces.extend(pieces);
    }
    expander.automaton(&cfg.starts)
}

/// For each rule, the side on which it leans, and whether several places would copy it.
fn survey(cfg: &Cfg, recursion: &Recursion) -> (IdVec<RuleId, Side>, IdVec<RuleId, bool>) {
    #[derive(Clone, Default)]
    struct Uses {
        all: usize,
        first: usize,
        last: usize,
    }
    let mut uses = IdVec::<RuleId, _>::filled(Uses::default(), cfg.rule_count);
    for production in &cfg.productions {
        for (place, &symbol) in production.right.iter().enumerate() {
            if let Symbol::Rule(rule) = symbol
                && !recursion.groups.together(rule, production.left)
            {
                uses[rule].all += 1;
                uses[rule].first += usize::from(place == 0);
                uses[rule].last += usize::from(place + 1 == production.right.len());
            }
        }
    }
    let surveyed = uses.entries().map(|(rule, uses)| {
        let group = recursion.groups.group_of[rule];
        let is_free = !recursion.groups.recursive[group];
        let side = recursion.sides[group].unwrap_or(match is_free && uses.first > uses.last {
            true => Side::Left,
            false => Side::Right,
        });
        let shared = if side == Side::Left { uses.first } else { uses.last };
        (side, uses.all > 1 && shared < uses.all)
    });
    let (sides, copied): (Vec<_>, Vec<_>) = surveyed.unzip();
    (sides.into(), copied.into())
}

struct Expander<'a> {
    cfg: &'a Cfg,
    limits: &'a Limits,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    sides: IdVec<RuleId, Side>,
    /// The minimal automata of the rules that are copied.
    pieces: FxHashMap<RuleId, Nfa>,
    /// The states and moves made so far, in all automata together.
    spent: usize,
}

/// Symbols that are to lead from one state to another. Expanding them adds no move into `from`
/// and none out of `to`, unless these are a rule's own state, so paths never mix.
struct Path<'a> {
    from: StateId,
    symbols: &'a [Symbol],
    to: StateId,
}

/// An automaton under construction.
#[derive(Default)]
struct Draft<'a> {
    nfa: Nfa,
    pending: Vec<Path<'a>>,
    /// The state of each rule for each place where it ends, or if it leans left, begins.
    states: FxHashMap<(RuleId, StateId), StateId>,
}

impl<'a> Expander<'a> {
    fn automaton(&mut self, starts: &[RuleId]) -> Result<Nfa, Exceeded> {
        let mut draft = Draft::default();
        let end = draft.nfa.add_state();
        draft.nfa.set_accept(end, Label::ACCEPT);
        for &rule in starts {
            let start = draft.nfa.add_state();
            draft.nfa.add_start(start);
            self.rule(&mut draft, start, rule, end);
        }
        while let Some(Path { mut from, symbols, to }) = draft.pending.pop() {
            if symbols.is_empty() {
                draft.nfa.add_empty_move(from, to);
            }
            for (place, &symbol) in symbols.iter().enumerate() {
                let next = if place + 1 == symbols.len() { to } else { draft.nfa.add_state() };
                match symbol {
                    Symbol::Rule(rule) => self.rule(&mut draft, from, rule, next),
                    Symbol::Terminal(terminal) => {
                        let letter = terminal.index() as Letter;
                        draft.nfa.add_move(from, &[LetterRange { first: letter, last: letter }], next);
                    }
                }
                from = next;
                self.spent += 1;
                self.limits.check(Limit::NfaStates, self.spent)?;
            }
        }
        Ok(draft.nfa)
    }

    fn rule(&mut self, draft: &mut Draft<'a>, from: StateId, rule: RuleId, to: StateId) {
        let side = self.sides[rule];
        let anchor = if side == Side::Left { from } else { to };
        let state = *draft.states.entry((rule, anchor)).or_insert_with(|| {
            let state = draft.nfa.add_state();
            let (from, to) = if side == Side::Left { (from, state) } else { (state, to) };
            if let Some(piece) = self.pieces.get(&rule) {
                self.spent += copy(piece, &mut draft.nfa, from, to);
            } else {
                let rights = self.by_rule[rule].iter().map(|&id| &self.cfg.productions[id].right);
                draft.pending.extend(rights.map(|symbols| Path { from, symbols, to }));
            }
            state
        });
        match side {
            Side::Left => draft.nfa.add_empty_move(state, to),
            Side::Right => draft.nfa.add_empty_move(from, state),
        }
    }
}

/// Puts a copy of `piece` between two states, and returns its size.
fn copy(piece: &Nfa, nfa: &mut Nfa, from: StateId, to: StateId) -> usize {
    let states: IdVec<StateId, StateId> = piece.states().map(|_| nfa.add_state()).collect();
    nfa.add_empty_move(from, states[piece.starts()[0]]);
    let mut moves = 0;
    for (old, &new) in states.entries() {
        for (letters, target) in piece.moves(old) {
            nfa.add_move(new, letters, states[target]);
            moves += 1;
        }
        if piece.accept(old).is_some() {
            nfa.add_empty_move(new, to);
        }
    }
    states.len().max(moves / 4)
}
