//! Compiles the recursive tokens into the runtime's recursive transition network.
//!
//! Each expression is built backwards, from the node that follows it, and its choices keep their written
//! order. A class, a difference or an intersection is a leaf, which the lexer's DFA matches. A call at the
//! very end of a body becomes a jump, so `NAME = LETTER NAME?` needs no stack.

use keller_runtime::lexing::{self as runtime, Network, NodeId};
use rustc_hash::FxHashMap;

use super::auxiliary::{Auxiliary, PatternId, PatternStarts};
use super::conditions::{Choice, candidate};
use super::problem::Problem;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::front::grammar::{
    BodyId, Grammar, Recursive, Special, TokenDefinition, empty_bodies, may_be_empty,
};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Regex;

/// The node that ends every body.
const RETURN: NodeId = NodeId(0);

/// A set of bytes, as in [`Network::first_bytes`].
type ByteSet = [u64; 4];

/// A node whose leaves have no start states yet.
#[derive(Clone, Copy)]
enum Node {
    Match(PatternId, NodeId),
    Other(runtime::Node),
}

/// The network of all recursive tokens.
#[derive(Default)]
pub(super) struct Program {
    /// Each recursive token, and its first node.
    pub entries: Vec<(TerminalId, NodeId)>,
    nodes: Vec<Node>,
}

impl Program {
    /// Compiles the recursive tokens, and adds their leaves to `auxiliary`.
    pub fn new(
        grammar: &Grammar,
        auxiliary: &mut Auxiliary,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Problem> {
        let mut program = Self { entries: Vec::new(), nodes: vec![Node::Other(runtime::Node::Return)] };
        for (token, definition) in grammar.tokens.entries().map(|(id, token)| (id, &token.definition)) {
            let TokenDefinition::Recursive(recursive) = definition else { continue };
            let is_empty = empty_bodies(&recursive.bodies);
            if may_be_empty(&recursive.body, &|body| is_empty[body]) {
                problems.push(Problem::MatchesEmpty(token));
            }
            let (nodes, limits) = (&mut program.nodes, &grammar.settings.limits);
            let builder = Builder { token, nodes, auxiliary, limits, bodies: FxHashMap::default() };
            let entry =
                builder.build(recursive).map_err(|exceeded| Problem::TooLarge(Some(token), exceeded))?;
            program.entries.push((token, entry));
        }
        Ok(program)
    }

    /// The runtime's table. `competes` is the value of [`Network::competes`].
    pub fn table(
        &self,
        grammar: &Grammar,
        auxiliary: &Auxiliary,
        starts: &PatternStarts,
        competes: Vec<bool>,
    ) -> Network {
        if self.entries.is_empty() {
            return Network::new();
        }
        let first_bytes = self.first_bytes(auxiliary);
        let of_tokens =
            self.entries.iter().fold([0; 4], |all, (_, entry)| union(all, first_bytes[entry.0 as usize]));
        let nodes = self.nodes.iter().map(|&node| match node {
            Node::Match(pattern, next) => runtime::Node::Match(starts[pattern], next),
            Node::Other(node) => node,
        });
        let choices = self.entries.iter().map(|&(token, _)| Choice { token, at_end: false });
        Network {
            tokens: choices.map(|choice| candidate(grammar, choice, auxiliary, starts)).collect(),
            entries: self.entries.iter().map(|&(_, entry)| entry).collect(),
            competes: competes.into(),
            nodes: nodes.collect(),
            first_bytes: [of_tokens].iter().chain(&first_bytes).flatten().copied().collect(),
            steps_per_byte: u32::try_from(grammar.settings.limits.get(Limit::TokenSteps)).unwrap_or(u32::MAX),
        }
    }

    /// For each node, the bytes before which a thread can get on from it. A thread that reaches the end of
    /// its body can do so before any byte, since the caller is not known.
    fn first_bytes(&self, auxiliary: &Auxiliary) -> Vec<ByteSet> {
        let leaf = |(_, pattern): &(_, Regex)| (leading_bytes(pattern), may_be_empty(pattern, &|_| false));
        let leaves: Vec<(ByteSet, bool)> = auxiliary.patterns.iter().map(leaf).collect();
        // Each node has the bytes that it can consume first, and whether it can return without any.
        let mut first = vec![([0; 4], false); self.nodes.len()];
        let then = |(bytes, is_empty): (ByteSet, bool), next: (ByteSet, bool)| match is_empty {
            true => (union(bytes, next.0), next.1),
            false => (bytes, false),
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, &node) in self.nodes.iter().enumerate() {
                let of = |node: NodeId| first[node.0 as usize];
                let new = match node {
                    Node::Match(pattern, next) => then(leaves[pattern.0 as usize], of(next)),
                    Node::Other(runtime::Node::Call(body, next)) => then(of(body), of(next)),
                    Node::Other(runtime::Node::Either(a, b) | runtime::Node::Lazy(a, b)) => {
                        (union(of(a).0, of(b).0), of(a).1 || of(b).1)
                    }
                    Node::Other(_) => ([0; 4], true),
                };
                has_changed |= std::mem::replace(&mut first[index], new) != new;
            }
        }
        first.into_iter().map(|(bytes, returns)| if returns { [u64::MAX; 4] } else { bytes }).collect()
    }
}

fn union(a: ByteSet, b: ByteSet) -> ByteSet {
    std::array::from_fn(|word| a[word] | b[word])
}

/// A superset of the bytes with which a match of `regex` can begin.
fn leading_bytes(regex: &Regex) -> ByteSet {
    match regex {
        Regex::Class(_) if Special::of(regex).is_some() => [0; 4],
        Regex::Class(letters) => {
            let ascii = letters.iter().flat_map(|range| range.first..=range.last.min(0x7F));
            let ascii = ascii.fold(0_u128, |set, byte| set | 1 << byte);
            let others = if letters.last().is_some_and(|range| range.last > 0x7F) { u64::MAX } else { 0 };
            [ascii as u64, (ascii >> 64) as u64, others, others]
        }
        Regex::Concat(items) => {
            let with_text = items.iter().position(|item| !may_be_empty(item, &|_| false));
            items[..with_text.map_or(items.len(), |index| index + 1)]
                .iter()
                .map(leading_bytes)
                .fold([0; 4], union)
        }
        Regex::Union(items) => items.iter().map(leading_bytes).fold([0; 4], union),
        Regex::Repeat { item, .. } | Regex::Lazy { item, .. } | Regex::Ordered(item) => leading_bytes(item),
        Regex::Intersection(first, _) | Regex::Difference(first, _) => leading_bytes(first),
    }
}

/// Adds the nodes of one token.
struct Builder<'a> {
    token: TerminalId,
    nodes: &'a mut Vec<Node>,
    auxiliary: &'a mut Auxiliary,
    limits: &'a Limits,
    /// The first node of each body that the token calls.
    bodies: FxHashMap<BodyId, NodeId>,
}

impl Builder<'_> {
    /// Returns the token's first node.
    fn build(mut self, token: &Recursive) -> Result<NodeId, Exceeded> {
        let called = token.called_bodies();
        for &body in &called {
            let entry = self.push(Node::Other(runtime::Node::Return))?;
            self.bodies.insert(body, entry);
        }
        // Calls need the ids before the bodies exist, so each body's first node is copied into its place. If
        // that node is another body's place, it may still be empty, and a call takes the place of the copy.
        for &body in &called {
            let first = self.add(&token.bodies[body].regex, RETURN)?;
            let is_place = self.bodies.values().any(|&entry| entry == first);
            self.nodes[self.bodies[&body].0 as usize] = match is_place {
                true => Node::Other(runtime::Node::Call(first, RETURN)),
                false => self.nodes[first.0 as usize],
            };
        }
        self.add(&token.body, RETURN)
    }

    fn push(&mut self, node: Node) -> Result<NodeId, Exceeded> {
        self.limits.check(Limit::NfaStates, self.nodes.len())?;
        self.nodes.push(node);
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }

    /// Adds the nodes that match `regex` and lead to `next`, and returns the first of them.
    fn add(&mut self, regex: &Regex, next: NodeId) -> Result<NodeId, Exceeded> {
        match (regex, Special::of(regex)) {
            (_, Some(Special::Call(body))) if next == RETURN => Ok(self.bodies[&body]),
            (_, Some(Special::Call(body))) => {
                self.push(Node::Other(runtime::Node::Call(self.bodies[&body], next)))
            }
            (Regex::Concat(items), _) if !items.is_empty() => {
                items.iter().try_rfold(next, |next, item| self.add(item, next))
            }
            (Regex::Union(items), _) if !items.is_empty() => {
                let last = self.add(&items[items.len() - 1], next)?;
                items[..items.len() - 1].iter().try_rfold(last, |later, item| {
                    let first = self.add(item, next)?;
                    self.push(Node::Other(runtime::Node::Either(first, later)))
                })
            }
            (&(Regex::Repeat { ref item, min, max } | Regex::Lazy { ref item, min, max }), _)
                if max != Some(0) =>
            {
                let mut first = next;
                for _ in 0..max.map_or(1, |max| max - min) {
                    let choice = self.push(Node::Other(runtime::Node::Return))?;
                    let more = self.add(item, if max.is_some() { first } else { choice })?;
                    self.nodes[choice.0 as usize] = Node::Other(match regex {
                        Regex::Lazy { .. } => runtime::Node::Lazy(next, more),
                        _ => runtime::Node::Either(more, next),
                    });
                    first = choice;
                }
                (0..min).try_fold(first, |next, _| self.add(item, next))
            }
            // What is repeated no times may have calls, which a leaf cannot.
            (Regex::Repeat { .. } | Regex::Lazy { .. }, _) => self.add(&Regex::Concat(Vec::new()), next),
            _ => {
                let pattern = self.auxiliary.intern(self.token, regex);
                self.push(Node::Match(pattern, next))
            }
        }
    }
}
