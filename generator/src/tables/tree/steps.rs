//! Compiles each production into a program: the steps that the runtime's tree builder runs on reducing
//! it.
//!
//! The builder has a stack of symbols, each of which covers some children. For
//! `Member = key:STRING ":" Value`, the program labels a token, joins three symbols into one, and puts
//! a node over that symbol. A helper rule with one symbol needs no step at all, and nor does a
//! `#[collapse]` rule with one child.
//!
//! Inlining must not change the tree. So an inlined rule that leaves a node gets its steps too, and a
//! [`Step::At`] says after how many of the production's symbols they belong.

use keller_runtime::id::Terminal;
use keller_runtime::metadata::{Label, Step};

use super::{LabelScope, Labels, NodeCatalog};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Bnf, Grammar, NodePolicy, Origin};
use crate::theory::cfg::{RuleId, Symbol, analysis};

/// The programs of all productions, end to end.
pub(super) struct Programs {
    pub steps: Vec<Step>,
    /// The index at which each production's program starts, followed by the total length.
    pub starts: Vec<u32>,
    /// Whether any step is a [`Step::At`].
    pub has_inner_steps: bool,
}

/// Compiles the productions of `bnf`.
pub(super) fn programs(grammar: &Grammar, bnf: &Bnf, catalog: &NodeCatalog, labels: &Labels) -> Programs {
    let nullable = analysis::nullable(&grammar.cfg());
    let mut builder = ProgramBuilder { grammar, catalog, labels, nullable, position: 0, steps: Vec::new() };
    let mut programs = Programs { steps: Vec::new(), starts: vec![0], has_inner_steps: false };
    for origin in &bnf.origins {
        builder.position = 0;
        builder.reduce(origin);
        debug_assert_eq!(builder.position as usize, origin.symbol_count());
        // A program starts and ends at the end of the production, and needs an `At` for each change.
        let mut position = builder.position;
        for (step_position, step) in builder.steps.drain(..) {
            if step_position != std::mem::replace(&mut position, step_position) {
                programs.steps.push(Step::At(step_position));
                programs.has_inner_steps = true;
            }
            programs.steps.push(step);
        }
        if position != builder.position {
            programs.steps.push(Step::At(builder.position));
        }
        programs.starts.push(programs.steps.len() as u32);
    }
    programs
}

/// The state of compiling one production.
struct ProgramBuilder<'a> {
    grammar: &'a Grammar,
    catalog: &'a NodeCatalog<'a>,
    labels: &'a Labels<'a>,
    nullable: IdVec<RuleId, bool>,
    /// How many symbols of the production have been passed.
    position: u32,
    /// The steps so far, each with the position in the production at which it belongs.
    steps: Vec<(u32, Step)>,
}

/// The symbols that one alternative has on the builder's stack, and the labels that they are still to
/// get.
#[derive(Default)]
struct Frame {
    symbols: Vec<Symbol>,
    labels: Vec<PendingLabel>,
}

/// A label for `count` consecutive symbols of a frame, starting at index `first`.
struct PendingLabel {
    first: usize,
    count: usize,
    label: Label,
    reach: LabelScope,
    /// Whether the part is a single symbol of the frame, and not the spliced parts of an inlined
    /// transparent rule. Only then is it certain that no other pending label applies to it.
    is_one_symbol: bool,
}

/// The children that a symbol leaves in a tree. In all cases but the last, there is exactly one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Children {
    Token,
    Node,
    TokenOrNode,
    AnyNumber,
}

impl ProgramBuilder<'_> {
    /// Adds the steps that turn the parts of `origin` into one symbol. The recursion is as deep as the
    /// inlining, which is limited.
    fn reduce(&mut self, origin: &Origin) {
        let mut frame = Frame::default();
        self.add_parts(origin, &mut frame);
        let policy = self.grammar.rules[self.grammar.alternatives[origin.alternative].rule].node_policy;
        let single_children =
            frame.symbols.iter().filter(|&&symbol| self.children_of(symbol) != Children::AnyNumber).count();
        let count = frame.symbols.len();
        // A `#[collapse]` rule with exactly one child is just that child.
        if policy == NodePolicy::UnlessSingle && (count, single_children) == (1, 1) {
            return;
        }
        for pending in frame.labels.iter().filter(|pending| pending.count > 0) {
            let (back, label) = ((count - pending.first) as u32, pending.label);
            self.push(match (self.children_of(frame.symbols[pending.first]), pending.reach) {
                (Children::Token, _) if pending.is_one_symbol => Step::LabelToken { back, label },
                (Children::Node, _) if pending.is_one_symbol => Step::LabelNode { back, label },
                (_, LabelScope::All) => Step::LabelAll { back, count: pending.count as u32, label },
                (_, LabelScope::Unlabelled) => Step::LabelRest { back, count: pending.count as u32, label },
            });
        }
        match frame.symbols[..] {
            [] => self.push(Step::Empty),
            [_] => {}
            [first, ..] => {
                self.push(Step::Join(count as u32));
                // If the first symbol is empty, the joined symbol would begin with the skipped tokens
                // that follow it.
                if matches!(first, Symbol::Rule(rule) if self.nullable[rule]) {
                    self.push(Step::Trim);
                }
            }
        }
        let shape = || self.catalog.shape(self.grammar, origin.alternative);
        match policy {
            NodePolicy::Never => {}
            NodePolicy::Token(token) => self.push(Step::Fuse(Terminal(token.index() as u16))),
            // Whether there is exactly one child is known only at run time.
            NodePolicy::UnlessSingle if single_children < 2 => self.push(Step::Collapse(shape())),
            NodePolicy::UnlessSingle | NodePolicy::Always => self.push(Step::Node(shape())),
        }
    }

    /// Adds the parts of `origin` to `frame`. The parts of an inlined transparent rule are spliced in,
    /// and any other inlined rule is first reduced to one symbol.
    fn add_parts(&mut self, origin: &Origin, frame: &mut Frame) {
        let (grammar, labels) = (self.grammar, self.labels.of(origin.alternative));
        let parts = grammar.alternatives[origin.alternative].parts.iter();
        for ((part, inner), label) in parts.zip(&origin.parts).zip(labels) {
            let first = frame.symbols.len();
            let is_transparent = |inner: &&Origin| {
                grammar.rules[grammar.alternatives[inner.alternative].rule].node_policy == NodePolicy::Never
            };
            let spliced = inner.as_ref().filter(is_transparent);
            match (spliced, inner) {
                (Some(inner), _) => self.add_parts(inner, frame),
                (None, Some(inner)) => self.reduce(inner),
                (None, None) => self.position += 1,
            }
            frame.symbols.extend(spliced.is_none().then_some(part.symbol));
            if let Some((label, reach)) = *label {
                let count = frame.symbols.len() - first;
                frame.labels.push(PendingLabel {
                    first,
                    count,
                    label,
                    reach,
                    is_one_symbol: spliced.is_none(),
                });
            }
        }
    }

    fn children_of(&self, symbol: Symbol) -> Children {
        let Symbol::Rule(rule) = symbol else { return Children::Token };
        match self.grammar.rules[rule].node_policy {
            NodePolicy::Always => Children::Node,
            NodePolicy::UnlessSingle => Children::TokenOrNode,
            NodePolicy::Token(_) if !self.nullable[rule] => Children::Token,
            NodePolicy::Token(_) | NodePolicy::Never => Children::AnyNumber,
        }
    }

    fn push(&mut self, step: Step) {
        self.steps.push((self.position, step));
    }
}
