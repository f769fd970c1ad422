//! What each production does to a tree, as steps of the runtime's builder.
//!
//! `Member = key:STRING ":" Value` labels a token, joins three symbols and puts a node over them.
//! A helper with one symbol, and a `#[collapse]` rule with one child, have no step at all.

use keller_runtime::id::Terminal;
use keller_runtime::metadata::{Label, Step};

use super::{Catalog, Labels, Reach};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Bnf, Grammar, NodePolicy, Origin};
use crate::theory::cfg::{RuleId, Symbol, analysis};

/// The steps of every production, end to end.
pub(super) struct Programs {
    pub steps: Vec<Step>,
    /// Where those of each production start, then where the last end.
    pub starts: Vec<u32>,
    /// Whether any is a [`Step::At`].
    pub defers: bool,
}

pub(super) fn programs(grammar: &Grammar, bnf: &Bnf, catalog: &Catalog, labels: &Labels) -> Programs {
    let nullable = analysis::nullable(&grammar.cfg());
    let mut writer = Writer { grammar, catalog, labels, nullable, position: 0, steps: Vec::new() };
    let mut programs = Programs { steps: Vec::new(), starts: vec![0], defers: false };
    for origin in &bnf.origins {
        writer.position = 0;
        writer.reduce(origin);
        // Steps belong at the end unless they say otherwise.
        let mut position = writer.position;
        for (at, step) in writer.steps.drain(..) {
            if at != std::mem::replace(&mut position, at) {
                programs.steps.push(Step::At(at));
                programs.defers = true;
            }
            programs.steps.push(step);
        }
        if position != writer.position {
            programs.steps.push(Step::At(writer.position));
        }
        programs.starts.push(programs.steps.len() as u32);
    }
    programs
}

struct Writer<'a> {
    grammar: &'a Grammar,
    catalog: &'a Catalog<'a>,
    labels: &'a Labels<'a>,
    nullable: IdVec<RuleId, bool>,
    /// How many symbols of the production have been passed.
    position: u32,
    /// Each step, after the position at which it belongs.
    steps: Vec<(u32, Step)>,
}

/// The symbols that an alternative has on the builder's stack, and the labels that wait for them.
#[derive(Default)]
struct Frame {
    symbols: Vec<Symbol>,
    labels: Vec<Pending>,
}

struct Pending {
    first: usize,
    count: usize,
    label: Label,
    reach: Reach,
    /// Whether the part is still one symbol, with no label inside that a step has yet to give.
    whole: bool,
}

/// What a symbol leaves in a tree.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaves {
    Token,
    Node,
    TokenOrNode,
    AnyNumber,
}

impl Writer<'_> {
    /// The steps that make one symbol of `origin`. It recurses as deep as rules are put in place.
    fn reduce(&mut self, origin: &Origin) {
        let mut frame = Frame::default();
        self.place(origin, &mut frame);
        let policy = self.grammar.rules[self.grammar.alternatives[origin.alternative].rule].node;
        let certain =
            frame.symbols.iter().filter(|&&symbol| self.leaves(symbol) != Leaves::AnyNumber).count();
        let count = frame.symbols.len();
        if policy == NodePolicy::UnlessSingle && (count, certain) == (1, 1) {
            return;
        }
        for pending in frame.labels.iter().filter(|pending| pending.count > 0) {
            let (back, label) = ((count - pending.first) as u32, pending.label);
            self.push(match (self.leaves(frame.symbols[pending.first]), pending.reach) {
                (Leaves::Token, _) if pending.whole => Step::LabelToken { back, label },
                (Leaves::Node, _) if pending.whole => Step::LabelNode { back, label },
                (_, Reach::All) => Step::LabelAll { back, count: pending.count as u32, label },
                (_, Reach::Rest) => Step::LabelRest { back, count: pending.count as u32, label },
            });
        }
        match frame.symbols[..] {
            [] => self.push(Step::Empty),
            [_] => {}
            [first, ..] => {
                self.push(Step::Join(count as u32));
                if matches!(first, Symbol::Rule(rule) if self.nullable[rule]) {
                    self.push(Step::Trim);
                }
            }
        }
        let shape = || self.catalog.shape(self.grammar, origin.alternative);
        match policy {
            NodePolicy::Never => {}
            NodePolicy::Token(token) => self.push(Step::Fuse(Terminal(token.index() as u16))),
            NodePolicy::UnlessSingle if certain < 2 => self.push(Step::Collapse(shape())),
            NodePolicy::UnlessSingle | NodePolicy::Always => self.push(Step::Node(shape())),
        }
    }

    /// Adds the parts of `origin` to `frame`.
    fn place(&mut self, origin: &Origin, frame: &mut Frame) {
        let (grammar, labels) = (self.grammar, self.labels.of(origin.alternative));
        let parts = grammar.alternatives[origin.alternative].parts.iter();
        for ((part, inner), label) in parts.zip(&origin.parts).zip(labels) {
            let first = frame.symbols.len();
            let dissolves = |inner: &&Origin| {
                grammar.rules[grammar.alternatives[inner.alternative].rule].node == NodePolicy::Never
            };
            let dissolved = inner.as_ref().filter(dissolves);
            match (dissolved, inner) {
                (Some(inner), _) => self.place(inner, frame),
                (None, Some(inner)) => self.reduce(inner),
                (None, None) => self.position += 1,
            }
            frame.symbols.extend(dissolved.is_none().then_some(part.symbol));
            if let Some((label, reach)) = *label {
                let count = frame.symbols.len() - first;
                frame.labels.push(Pending { first, count, label, reach, whole: dissolved.is_none() });
            }
        }
    }

    fn leaves(&self, symbol: Symbol) -> Leaves {
        let Symbol::Rule(rule) = symbol else { return Leaves::Token };
        match self.grammar.rules[rule].node {
            NodePolicy::Always => Leaves::Node,
            NodePolicy::UnlessSingle => Leaves::TokenOrNode,
            NodePolicy::Token(_) if !self.nullable[rule] => Leaves::Token,
            NodePolicy::Token(_) | NodePolicy::Never => Leaves::AnyNumber,
        }
    }

    fn push(&mut self, step: Step) {
        self.steps.push((self.position, step));
    }
}
