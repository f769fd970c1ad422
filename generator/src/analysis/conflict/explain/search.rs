//! Finds a shortest example of a conflict.
//!
//! Like Isradisaikul and Myers (2015), we grow two derivations outwards from the two items, over
//! the same symbols to the left, and expand what each still expects to the right until the two
//! agree. We depart in three ways. The search is A* on the length of the whole sentence, so the
//! example is a shortest one if the steps suffice. It goes back through sets of states, so a rule that is used in two
//! hundred places does not make two hundred searches. And each example is run on the automaton,
//! so a tree that precedence forbids is never shown.
//!
//! For `"i" S .` against `"i" S . "e" S`, the first side steps out into `"i" . S "e" S`. Both now
//! expect `"e" S`. The second steps out into `"i" . S`, and they meet in one `S`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::atlas::{Atlas, StatesId};
use super::cause::Cause;
use super::derivation::Example;
use crate::base::id::{IdVec, ids};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::Item;

ids! {
    struct NodeId;
}

/// How many of a cause's clashes the search starts from.
const MOST_STARTS: usize = 128;
/// A longer sentence would help nobody.
const LONGEST_SENTENCE: usize = 200;
/// Adding symbols that can be empty costs no token and could go on for ever. This many times count
/// as one token.
const PADDINGS_PER_TOKEN: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Both derivations give one sentence, and none is shorter.
    ShortestSentence,
    /// Both give one sentence. Trying the simplest derivations first finds it in far fewer steps.
    AnySentence,
    /// They agree up to and with the lookahead.
    OneLookahead,
}

/// A step in building two derivations. Each number is that of a side, 0 or 1.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Start from these items.
    Start([Item; 2]),
    /// The side's production becomes the symbol after this item's dot.
    StepOut(usize, Item),
    /// Both dots move left over the same symbol.
    StepBack,
    /// The first symbol that the side expects is derived by this production.
    Expand(usize, ProductionId),
    /// Both expect the same symbol next, and derive it alike.
    Match,
    /// The side expects the lookahead next. What comes after does not matter.
    Release(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// The outermost production so far, with the dot where the shared symbols begin.
    item: Item,
    /// What is still to be matched to the right.
    expects: Vec<Symbol>,
    /// For [`Goal::OneLookahead`], whether the side has found it.
    is_released: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    sides: [Side; 2],
    /// The states that have both items.
    states: StatesId,
    lookahead: Option<TerminalId>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: Option<NodeId>,
    last_move: Move,
    /// The tokens that both sides have for certain.
    tokens: usize,
    paddings: usize,
    moves: usize,
}

/// An example of one of the cause's clashes, if one turns up within about `allowed` steps. The steps
/// taken are added to `spent`.
pub(super) fn find(
    atlas: &Atlas,
    cause: &Cause,
    goal: Goal,
    allowed: usize,
    spent: &mut usize,
) -> Option<Example> {
    atlas.take_steps();
    let mut search = Search { atlas, goal, nodes: IdVec::default(), queue: BinaryHeap::new() };
    for clash in cause.clashes.iter().take(MOST_STARTS) {
        let sides =
            clash.items.map(|item| Side { item, expects: atlas.halves(item).1.to_vec(), is_released: false });
        let states = atlas.states(clash.states.iter().copied().collect());
        let lookaheads: Vec<_> = match goal {
            Goal::ShortestSentence | Goal::AnySentence => vec![None],
            Goal::OneLookahead => clash.terminals.iter().copied().take(3).map(Some).collect(),
        };
        for lookahead in lookaheads {
            let node =
                Node { parent: None, last_move: Move::Start(clash.items), tokens: 0, paddings: 0, moves: 0 };
            search.add(node, Position { sides: sides.clone(), states, lookahead });
        }
    }
    *spent += atlas.take_steps();
    search.run(*spent + allowed, spent)
}

struct Search<'a> {
    atlas: &'a Atlas<'a>,
    goal: Goal,
    /// A node gives up its position when its turn comes.
    nodes: IdVec<NodeId, (Node, Option<Position>)>,
    /// By the least length of a sentence, then by what is left to do.
    queue: BinaryHeap<Reverse<(usize, usize, NodeId)>>,
}

impl Search<'_> {
    fn run(&mut self, most: usize, spent: &mut usize) -> Option<Example> {
        // Precedence may forbid the first way to a position and allow the next.
        let most_visits = if self.atlas.automaton.settled { 3 } else { 1 };
        let mut visits = FxHashMap::<Position, u32>::default();
        while let Some(Reverse((.., id))) = self.queue.pop().filter(|_| *spent < most) {
            let position = self.nodes[id].1.take()?;
            if self.has_met(&position)
                && let Some(example) = Example::new(self.atlas, &self.moves(id))
            {
                return Some(example);
            }
            let count = visits.entry(position.clone()).or_default();
            *count += 1;
            if *count <= most_visits {
                self.go_on(id, &position);
            }
            *spent += 1 + self.atlas.take_steps();
        }
        None
    }

    fn has_met(&self, position: &Position) -> bool {
        let [a, b] = &position.sides;
        let is_done = |side: &Side| {
            side.item.dot == 0
                && side.expects.is_empty()
                && side.is_released == (self.goal == Goal::OneLookahead)
        };
        is_done(a) && is_done(b) && self.atlas.left(a.item) == self.atlas.left(b.item)
    }

    fn moves(&self, last: NodeId) -> Vec<Move> {
        let nodes = std::iter::successors(Some(last), |&id| self.nodes[id].0.parent);
        let mut moves: Vec<Move> = nodes.map(|id| self.nodes[id].0.last_move).collect();
        moves.reverse();
        moves
    }

    fn go_on(&mut self, id: NodeId, position: &Position) {
        let [a, b] = &position.sides;
        if let Some(lookahead) = position.lookahead {
            let side = usize::from(a.expects.is_empty());
            match position.sides[side].expects.first() {
                Some(&Symbol::Rule(rule)) => {
                    self.expand(id, position, side, rule, &[Symbol::Terminal(lookahead)])
                }
                Some(Symbol::Terminal(_)) => self.make(id, position, Move::Release(side), position.states),
                None => self.go_outwards(id, position),
            }
            return;
        }
        let (Some(&first), Some(&second)) = (a.expects.first(), b.expects.first()) else {
            // What one side still expects may be empty, with no help from the other.
            let side = usize::from(a.expects.is_empty());
            if let Some(&Symbol::Rule(rule)) = position.sides[side].expects.first()
                && self.atlas.corners.can_vanish(&position.sides[side].expects)
                && let Some(production) = self.atlas.shortest.production(rule)
            {
                self.make(id, position, Move::Expand(side, production), position.states);
            }
            return self.go_outwards(id, position);
        };
        if first == second {
            self.make(id, position, Move::Match, position.states);
            if self.is_single(first) {
                return;
            }
        }
        // Expanding either side would do. The one that holds the other gets there sooner.
        let (side, rule) = match (first, second) {
            (Symbol::Rule(first), Symbol::Rule(second)) => {
                let holds = |outer, inner| self.atlas.corners.begins_with(outer, inner);
                let is_larger = holds(second, first) && !holds(first, second);
                if is_larger || self.atlas.is_single[first] && !self.atlas.is_single[second] {
                    (1, second)
                } else {
                    (0, first)
                }
            }
            (Symbol::Rule(rule), _) => (0, rule),
            (_, Symbol::Rule(rule)) => (1, rule),
            _ => return,
        };
        self.expand(id, position, side, rule, &position.sides[1 - side].expects);
    }

    /// Tries each production of the rule that `side` expects next, where `other` must match it.
    fn expand(&mut self, id: NodeId, position: &Position, side: usize, rule: RuleId, other: &[Symbol]) {
        let (atlas, corners) = (self.atlas, &self.atlas.corners);
        // Of five hundred keywords, any one that fits is as good as the rest.
        let one_will_do = atlas.is_single[rule] && self.is_single(other[0]);
        atlas.spend(atlas.productions[rule].len() / 8);
        for &production in &atlas.productions[rule] {
            let right = &atlas.cfg.productions[production].right;
            if corners.can_vanish(right) || corners.can_vanish(other) || corners.overlap(right, other) {
                self.make(id, position, Move::Expand(side, production), position.states);
                if one_will_do {
                    break;
                }
            }
        }
    }

    fn go_outwards(&mut self, id: NodeId, position: &Position) {
        let [a, b] = &position.sides;
        if a.item.dot > 0 && b.item.dot > 0 {
            return self.make(id, position, Move::StepBack, self.atlas.before(position.states));
        }
        // Steps out commute, so while one side must make one anyway, the other waits.
        let must_step = |side: &Side, other: &Side| {
            let lags = side.expects.len() < other.expects.len() || !side.is_released && other.is_released;
            other.item.dot > 0 || side.item.dot == 0 && lags
        };
        let cannot_hold = |side: &Side, other: &Side| {
            !self.atlas.corners.begins_with(self.atlas.left(side.item), self.atlas.left(other.item))
        };
        let sides: &[usize] = match () {
            _ if must_step(a, b) => &[0],
            _ if must_step(b, a) => &[1],
            _ if cannot_hold(a, b) => &[0],
            _ if cannot_hold(b, a) => &[1],
            _ => &[0, 1],
        };
        for &side in sides {
            let rule = self.atlas.left(position.sides[side].item);
            for &(parent, states) in self.atlas.parents(position.states, rule).iter() {
                // Left recursion only adds to the right, where a released side needs nothing more.
                if !(position.sides[side].is_released && parent.dot == 0 && self.atlas.left(parent) == rule) {
                    self.make(id, position, Move::StepOut(side, parent), states);
                }
            }
        }
    }

    fn make(&mut self, id: NodeId, position: &Position, next: Move, states: StatesId) {
        let atlas = self.atlas;
        let mut node = Node { parent: Some(id), last_move: next, ..self.nodes[id].0 };
        node.moves += 1;
        let mut position = Position { states, ..position.clone() };
        let sides = &mut position.sides;
        match next {
            Move::Start(_) => {}
            Move::StepOut(side, item) => {
                let (side, after) = (&mut sides[side], &atlas.halves(item).1[1..]);
                side.item = item;
                if side.is_released {
                    node.tokens += atlas.length(after);
                } else {
                    side.expects.extend_from_slice(after);
                    node.paddings += usize::from(!after.is_empty() && atlas.corners.can_vanish(after));
                }
            }
            Move::StepBack => {
                sides.iter_mut().for_each(|side| side.item.dot -= 1);
                node.tokens += atlas.length(&atlas.halves(sides[0].item).1[..1]);
            }
            Move::Expand(side, production) => {
                let (expects, right) = (&mut sides[side].expects, &atlas.cfg.productions[production].right);
                node.paddings += usize::from(right.len() > 1 && atlas.corners.can_vanish(&right[1..]));
                expects.splice(..1, right.iter().copied());
            }
            Move::Match => {
                sides[0].expects.remove(0);
                node.tokens += atlas.length(&[sides[1].expects.remove(0)]);
            }
            Move::Release(side) => {
                node.tokens += atlas.length(&std::mem::take(&mut sides[side].expects));
                sides[side].is_released = true;
            }
        }
        self.add(node, position);
    }

    fn add(&mut self, node: Node, position: Position) {
        let (atlas, corners) = (self.atlas, &self.atlas.corners);
        let [a, b] = &position.sides;
        let symbols = a.expects.len() + b.expects.len();
        atlas.spend(1 + symbols / 16);
        let at_least = |side: &Side| {
            let around = atlas.surroundings[atlas.left(side.item)].0;
            around + atlas.length(atlas.halves(side.item).0) + atlas.length(&side.expects)
        };
        let before = atlas.length(atlas.halves(a.item).0).max(atlas.length(atlas.halves(b.item).0));
        let both = before + atlas.length(&a.expects).max(atlas.length(&b.expects));
        let to_come = at_least(a).max(at_least(b)).max(both);
        let (length, padding) = (node.tokens + to_come, node.paddings / PADDINGS_PER_TOKEN);
        let (estimate, longest) = match self.goal {
            Goal::ShortestSentence => (length + padding, LONGEST_SENTENCE),
            Goal::AnySentence => (node.moves + symbols + length / 2, LONGEST_SENTENCE),
            // Both sides' tokens count here, and the example need not be the shortest.
            Goal::OneLookahead => (length + at_least(a) + at_least(b) + padding, 2 * LONGEST_SENTENCE),
        };
        let fits = || match position.lookahead {
            Some(lookahead) => corners.admit(&a.expects, lookahead) && corners.admit(&b.expects, lookahead),
            None => {
                corners.can_vanish(&a.expects)
                    || corners.can_vanish(&b.expects)
                    || corners.overlap(&a.expects, &b.expects)
            }
        };
        if length <= longest && fits() {
            let id = self.nodes.push((node, Some(position)));
            self.queue.push(Reverse((estimate, to_come + node.paddings, id)));
        }
    }

    fn is_single(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(_) => true,
            Symbol::Rule(rule) => self.atlas.is_single[rule],
        }
    }
}
