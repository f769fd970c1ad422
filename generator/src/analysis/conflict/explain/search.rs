//! Searches for a short counterexample for a conflict.
//!
//! Like Isradisaikul and Myers (2015), the search grows two derivations outwards from the two
//! conflicting items. To the left of the conflict they must cover the same symbols, since the parser
//! has one stack. To the right, each side has a list of symbols that it still expects, and these are
//! expanded until the two lists match. The search succeeds when both sides have become the same rule
//! and expect nothing more.
//!
//! For the dangling `else`, the sides start as `"i" S .` and `"i" S . "e" S`. Both step back over
//! `"i" S`. The first side steps out into `"i" . S "e" S`, so that both expect `"e" S`, which is
//! matched. The second side steps out into `"i" . S`. Both step back over `"i"`, and each is then a
//! whole `S`.
//!
//! The search departs from the paper in three ways:
//!
//! - It is A* on the length of the whole sentence, so the example is a shortest one if the steps
//!   suffice.
//! - It walks back through sets of states, so a rule with two hundred uses does not cause two hundred
//!   searches.
//! - Each example is run on the automaton, so a tree that precedence forbids is never shown.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::cause::Cause;
use super::counterexample::Counterexample;
use super::space::{SearchSpace, StateSetId};
use crate::base::id::{IdVec, ids};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::Item;

ids! {
    struct NodeId;
}

/// How many of a cause's item conflicts the search starts from.
const MAX_STARTS: usize = 128;
/// The limit on the tokens of a counterexample. A longer sentence would not help the author.
const MAX_SENTENCE_LENGTH: usize = 200;
/// A move that adds nullable symbols costs no token, so such moves could go on for ever. This many of
/// them are charged as one token.
const NULLABLE_MOVES_PER_TOKEN: usize = 3;

/// The kind of counterexample to search for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// A shortest sentence with two derivations.
    ShortestUnifying,
    /// Any sentence with two derivations. Trying the simplest derivations first takes far fewer steps.
    AnyUnifying,
    /// Two sentences that agree up to and including the lookahead.
    Nonunifying,
}

/// A step in building the two derivations. Each `usize` is the index of a side, 0 or 1.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// The sides start from these conflicting items.
    Start([Item; 2]),
    /// The side's outermost production becomes the symbol after the dot of this parent item.
    StepOut(usize, Item),
    /// Both dots move left over the same symbol.
    StepBack,
    /// The first symbol that the side expects is derived by this production.
    Expand(usize, ProductionId),
    /// Both sides expect the same symbol next, and derive the same word from it.
    Match,
    /// The side expects the lookahead next. In a nonunifying search, the rest of what it expects need
    /// not match anything.
    FindLookahead(usize),
}

/// What the search needs to know about one of the two derivations.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// The outermost production so far. The symbols before the dot have yet to be stepped back over.
    item: Item,
    /// The symbols to the right of the conflict that have yet to be matched.
    expects: Vec<Symbol>,
    /// For [`Goal::Nonunifying`], whether the side has derived the lookahead.
    has_lookahead: bool,
}

/// A vertex of the search graph.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    sides: [Side; 2],
    /// The states of the automaton that contain the items of both sides.
    states: StateSetId,
    /// For [`Goal::Nonunifying`], the terminal that both sides must derive first.
    lookahead: Option<TerminalId>,
}

/// A path to a configuration, and the cost of that path.
#[derive(Clone, Copy)]
struct Node {
    parent: Option<NodeId>,
    last_move: Move,
    /// The number of tokens that the path has added to the sentence.
    tokens: usize,
    /// The number of moves that added a nullable tail to what a side expects.
    nullable_moves: usize,
    moves: usize,
}

/// Searches for a counterexample for any of the cause's item conflicts, for about `budget` steps. The
/// steps taken are added to `spent`.
pub(super) fn find(
    space: &SearchSpace,
    cause: &Cause,
    goal: Goal,
    budget: usize,
    spent: &mut usize,
) -> Option<Counterexample> {
    // Work that was done before this search does not count against its budget.
    space.take_steps();
    let mut search = Search { space, goal, nodes: IdVec::default(), queue: BinaryHeap::new() };
    for item_conflict in cause.item_conflicts.iter().take(MAX_STARTS) {
        let sides = item_conflict.items.map(|item| Side {
            item,
            expects: space.split_at_dot(item).1.to_vec(),
            has_lookahead: false,
        });
        let states = space.intern_states(item_conflict.states.iter().copied().collect());
        let lookaheads: Vec<_> = match goal {
            Goal::ShortestUnifying | Goal::AnyUnifying => vec![None],
            Goal::Nonunifying => item_conflict.terminals.iter().copied().take(3).map(Some).collect(),
        };
        for lookahead in lookaheads {
            let node = Node {
                parent: None,
                last_move: Move::Start(item_conflict.items),
                tokens: 0,
                nullable_moves: 0,
                moves: 0,
            };
            search.enqueue(node, Configuration { sides: sides.clone(), states, lookahead });
        }
    }
    *spent += space.take_steps();
    search.run(*spent + budget, spent)
}

struct Search<'a> {
    space: &'a SearchSpace<'a>,
    goal: Goal,
    /// Every node, with its configuration while it is in the queue. Afterwards only the path is needed.
    nodes: IdVec<NodeId, (Node, Option<Configuration>)>,
    queue: BinaryHeap<Reverse<QueueEntry>>,
}

/// A node that waits for its turn. The order of the fields is the order of priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueueEntry {
    /// The estimated cost of the best counterexample that the node leads to.
    estimate: usize,
    /// The work that is left to do, which breaks ties in favour of nodes that are nearly done.
    remaining: usize,
    id: NodeId,
}

impl Search<'_> {
    /// Takes nodes from the queue until a counterexample is found or `spent` reaches `limit`.
    fn run(&mut self, limit: usize, spent: &mut usize) -> Option<Counterexample> {
        // Precedence or a test may forbid the first path to a configuration and allow a later path.
        let may_forbid = self.space.automaton.has_resolved_conflicts || self.space.has_tests;
        let max_visits = if may_forbid { 3 } else { 1 };
        let mut visits = FxHashMap::<Configuration, u32>::default();
        while let Some(Reverse(QueueEntry { id, .. })) = self.queue.pop().filter(|_| *spent < limit) {
            let config = self.nodes[id].1.take()?;
            if self.is_goal(&config)
                && let Some(example) = Counterexample::new(self.space, &self.moves(id))
            {
                return Some(example);
            }
            let count = visits.entry(config.clone()).or_default();
            *count += 1;
            if *count <= max_visits {
                self.add_successors(id, &config);
            }
            *spent += 1 + self.space.take_steps();
        }
        None
    }

    /// Whether both sides are complete derivations of the same rule.
    fn is_goal(&self, config: &Configuration) -> bool {
        let [a, b] = &config.sides;
        let is_done = |side: &Side| {
            side.item.dot == 0
                && side.expects.is_empty()
                && side.has_lookahead == (self.goal == Goal::Nonunifying)
        };
        is_done(a) && is_done(b) && self.space.left(a.item) == self.space.left(b.item)
    }

    /// The moves of the path that ends in `last`, from the first.
    fn moves(&self, last: NodeId) -> Vec<Move> {
        let nodes = std::iter::successors(Some(last), |&id| self.nodes[id].0.parent);
        let mut moves: Vec<Move> = nodes.map(|id| self.nodes[id].0.last_move).collect();
        moves.reverse();
        moves
    }

    /// Enqueues the moves that are worth making from `config`.
    fn add_successors(&mut self, id: NodeId, config: &Configuration) {
        let [a, b] = &config.sides;
        // In a nonunifying search each side derives the lookahead on its own, the first side first.
        if let Some(lookahead) = config.lookahead {
            let side = usize::from(a.expects.is_empty());
            match config.sides[side].expects.first() {
                Some(&Symbol::Rule(rule)) => {
                    self.expand(id, config, side, rule, &[Symbol::Terminal(lookahead)])
                }
                Some(Symbol::Terminal(_)) => {
                    self.add_move(id, config, Move::FindLookahead(side), config.states)
                }
                None => self.add_outward_moves(id, config),
            }
            return;
        }
        let (Some(&first), Some(&second)) = (a.expects.first(), b.expects.first()) else {
            // At least one side expects nothing. The other side catches up by deriving the empty word,
            // or else the derivations must grow outwards.
            let side = usize::from(a.expects.is_empty());
            if let Some(&Symbol::Rule(rule)) = config.sides[side].expects.first()
                && self.space.corners.is_nullable(&config.sides[side].expects)
                && let Some(production) = self.space.shortest.production(rule)
            {
                self.add_move(id, config, Move::Expand(side, production), config.states);
            }
            return self.add_outward_moves(id, config);
        };
        if first == second {
            self.add_move(id, config, Move::Match, config.states);
            // A symbol that is always one token long cannot be divided differently by the two sides.
            if self.is_single_token(first) {
                return;
            }
        }
        // Expanding either side would be correct. Expanding the rule that can begin with the other rule
        // leads to a match sooner.
        let (side, rule) = match (first, second) {
            (Symbol::Rule(first), Symbol::Rule(second)) => {
                let can_begin = |outer, inner| self.space.corners.can_begin_with(outer, inner);
                let second_contains_first = can_begin(second, first) && !can_begin(first, second);
                if second_contains_first
                    || self.space.is_single_token[first] && !self.space.is_single_token[second]
                {
                    (1, second)
                } else {
                    (0, first)
                }
            }
            (Symbol::Rule(rule), _) => (0, rule),
            (_, Symbol::Rule(rule)) => (1, rule),
            _ => return,
        };
        self.expand(id, config, side, rule, &config.sides[1 - side].expects);
    }

    /// Expands `rule`, which `side` expects next, by each production that could match the start of
    /// `other`.
    fn expand(&mut self, id: NodeId, config: &Configuration, side: usize, rule: RuleId, other: &[Symbol]) {
        let (space, corners) = (self.space, &self.space.corners);
        // If the rule is a choice among five hundred keywords, any keyword that matches is as good as
        // the rest.
        let one_is_enough = !space.has_tests && space.is_single_token[rule] && self.is_single_token(other[0]);
        space.spend(space.productions[rule].len() / 8);
        for &production in &space.productions[rule] {
            let right = &space.cfg.productions[production].right;
            if corners.is_nullable(right)
                || corners.is_nullable(other)
                || corners.first_sets_overlap(right, other)
            {
                self.add_move(id, config, Move::Expand(side, production), config.states);
                if one_is_enough {
                    break;
                }
            }
        }
    }

    /// Enqueues the moves that extend the derivations to the left or upwards.
    fn add_outward_moves(&mut self, id: NodeId, config: &Configuration) {
        let [a, b] = &config.sides;
        if a.item.dot > 0 && b.item.dot > 0 {
            return self.add_move(id, config, Move::StepBack, self.space.states_before(config.states));
        }
        // The two sides can step out in either order with the same result. So if one side must step out
        // in any case, only that side does.
        let must_step = |side: &Side, other: &Side| {
            let is_behind =
                side.expects.len() < other.expects.len() || !side.has_lookahead && other.has_lookahead;
            other.item.dot > 0 || side.item.dot == 0 && is_behind
        };
        let cannot_contain = |side: &Side, other: &Side| {
            !self.space.corners.can_begin_with(self.space.left(side.item), self.space.left(other.item))
        };
        let sides: &[usize] = match () {
            _ if must_step(a, b) => &[0],
            _ if must_step(b, a) => &[1],
            _ if cannot_contain(a, b) => &[0],
            _ if cannot_contain(b, a) => &[1],
            _ => &[0, 1],
        };
        for &side in sides {
            let rule = self.space.left(config.sides[side].item);
            for &(parent, states) in self.space.parent_items(config.states, rule).iter() {
                // Stepping out into left recursion adds symbols only on the right, where a side that
                // has its lookahead needs nothing more.
                if !(config.sides[side].has_lookahead && parent.dot == 0 && self.space.left(parent) == rule) {
                    self.add_move(id, config, Move::StepOut(side, parent), states);
                }
            }
        }
    }

    /// Enqueues the configuration that the move `next` leads to from node `id`.
    fn add_move(&mut self, id: NodeId, config: &Configuration, next: Move, states: StateSetId) {
        let space = self.space;
        let mut node = Node { parent: Some(id), last_move: next, ..self.nodes[id].0 };
        node.moves += 1;
        let mut config = Configuration { states, ..config.clone() };
        let sides = &mut config.sides;
        match next {
            Move::Start(_) => {}
            Move::StepOut(side, item) => {
                let (side, after) = (&mut sides[side], &space.split_at_dot(item).1[1..]);
                side.item = item;
                if side.has_lookahead {
                    node.tokens += space.min_length(after);
                } else {
                    side.expects.extend_from_slice(after);
                    node.nullable_moves += usize::from(!after.is_empty() && space.corners.is_nullable(after));
                }
            }
            Move::StepBack => {
                // The same states contain both items, so the same symbol precedes both dots.
                sides.iter_mut().for_each(|side| side.item.dot -= 1);
                debug_assert_eq!(
                    space.split_at_dot(sides[0].item).1[0],
                    space.split_at_dot(sides[1].item).1[0]
                );
                node.tokens += space.min_length(&space.split_at_dot(sides[0].item).1[..1]);
            }
            Move::Expand(side, production) => {
                let (expects, right) = (&mut sides[side].expects, &space.cfg.productions[production].right);
                node.nullable_moves += usize::from(right.len() > 1 && space.corners.is_nullable(&right[1..]));
                expects.splice(..1, right.iter().copied());
            }
            Move::Match => {
                sides[0].expects.remove(0);
                node.tokens += space.min_length(&[sides[1].expects.remove(0)]);
            }
            Move::FindLookahead(side) => {
                node.tokens += space.min_length(&std::mem::take(&mut sides[side].expects));
                sides[side].has_lookahead = true;
            }
        }
        self.enqueue(node, config);
    }

    /// Estimates the cost of a node and enqueues it, unless it is too long or can never succeed.
    fn enqueue(&mut self, node: Node, config: Configuration) {
        let (space, corners) = (self.space, &self.space.corners);
        let [a, b] = &config.sides;
        let symbols = a.expects.len() + b.expects.len();
        space.spend(1 + symbols / 16);
        // Each side alone gives a lower bound on the tokens still to come. So do the longer left part
        // and the longer right part together, since a unifying sentence must contain both.
        let lower_bound = |side: &Side| {
            let around = space.surroundings[space.left(side.item)].length;
            around + space.min_length(space.split_at_dot(side.item).0) + space.min_length(&side.expects)
        };
        let before = space
            .min_length(space.split_at_dot(a.item).0)
            .max(space.min_length(space.split_at_dot(b.item).0));
        let both = before + space.min_length(&a.expects).max(space.min_length(&b.expects));
        let remaining = lower_bound(a).max(lower_bound(b)).max(both);
        let (length, penalty) = (node.tokens + remaining, node.nullable_moves / NULLABLE_MOVES_PER_TOKEN);
        let (estimate, max_length) = match self.goal {
            Goal::ShortestUnifying => (length + penalty, MAX_SENTENCE_LENGTH),
            Goal::AnyUnifying => (node.moves + symbols + length / 2, MAX_SENTENCE_LENGTH),
            // The tokens of both sides count here, and the example need not be the shortest.
            Goal::Nonunifying => {
                (length + lower_bound(a) + lower_bound(b) + penalty, 2 * MAX_SENTENCE_LENGTH)
            }
        };
        let can_succeed = || match config.lookahead {
            Some(lookahead) => {
                corners.allows_lookahead(&a.expects, lookahead)
                    && corners.allows_lookahead(&b.expects, lookahead)
            }
            None => {
                corners.is_nullable(&a.expects)
                    || corners.is_nullable(&b.expects)
                    || corners.first_sets_overlap(&a.expects, &b.expects)
            }
        };
        if length <= max_length && can_succeed() {
            let id = self.nodes.push((node, Some(config)));
            self.queue.push(Reverse(QueueEntry { estimate, remaining: remaining + node.nullable_moves, id }));
        }
    }

    fn is_single_token(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(_) => true,
            Symbol::Rule(rule) => self.space.is_single_token[rule],
        }
    }
}
