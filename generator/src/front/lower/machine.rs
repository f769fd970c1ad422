//! Lowers an `automaton` or `pushdown` block to a [`Machine`], and adds the rules derived from it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::problem::Problem;
use super::rules::bare_rule;
use super::scope::Scope;
use super::tokens::TokenTable;
use crate::base::id::IdVec;
use crate::base::options::Options;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{
    Alternative, AlternativeId, Machine, MachineTransition, Name, Part, Rule, RuleKind,
};
use crate::front::syntax::ast::{self, Item, ItemKind, MachineLine};
use crate::theory::cfg::{RuleId, TerminalId};

/// Numbers the block's states and stack symbols, and checks that it has each line that it needs.
/// Returns `None` if the grammar has no such block.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) -> Option<Machine> {
    let (block, _): (&ast::Machine, _) =
        lowering.unique_item(items, "`automaton` or `pushdown` block", |kind| match kind {
            ItemKind::Machine(block) => Some(block),
            _ => None,
        })?;
    if let Some(declared) = scope.rules.first() {
        lowering.report(Problem::RulesBesideMachine(block.keyword), declared.rule.name.span);
    }
    let mut builder = MachineBuilder::default();
    for (line, span) in &block.lines {
        builder.add_line(lowering, scope, token_table, line, *span);
    }
    builder.check(lowering, block);
    Some(Machine {
        states: builder.states.names,
        stack_symbols: builder.stack_symbols.names,
        starts: sorted_distinct(builder.starts.into_iter().map(|(state, _)| state).collect()),
        finals: sorted_distinct(builder.finals),
        bottom: builder.bottom.map(|(symbol, _)| symbol),
        accepts_empty_stack: builder.accept_empty_line.is_some(),
        transitions: builder.transitions,
        span: block.keyword,
    })
}

/// A transition's `from`, `input`, `top`, `to` and `push`, by which duplicates are recognised.
type TransitionKey = (usize, Option<TerminalId>, Option<usize>, usize, Vec<usize>);

/// The lines of a block so far, with the spans that error messages need.
#[derive(Default)]
struct MachineBuilder<'a> {
    states: Numbering<'a>,
    stack_symbols: Numbering<'a>,
    starts: Vec<(usize, Span)>,
    finals: Vec<usize>,
    bottom: Option<(usize, Span)>,
    /// The last `final` line. A `final;` with no states still selects acceptance by final state.
    final_line: Option<Span>,
    accept_empty_line: Option<Span>,
    transitions: Vec<MachineTransition>,
    seen: FxHashSet<TransitionKey>,
}

impl<'a> MachineBuilder<'a> {
    fn add_line(
        &mut self,
        lowering: &mut Lowering<'_>,
        scope: &mut Scope<'a>,
        token_table: &mut TokenTable<'a>,
        line: &'a MachineLine,
        span: Span,
    ) {
        let Self { states, stack_symbols, .. } = self;
        match line {
            MachineLine::Start(names) => {
                self.starts.extend(names.iter().map(|name| (states.number(name), name.span)))
            }
            MachineLine::Final(names) => {
                self.finals.extend(names.iter().map(|name| states.number(name)));
                self.final_line = Some(span);
            }
            MachineLine::Bottom(name) => match self.bottom {
                Some((_, first)) => lowering.report(Problem::Second("`bottom` line", first), span),
                None => self.bottom = Some((stack_symbols.number(name), span)),
            },
            MachineLine::AcceptEmpty => self.accept_empty_line = Some(span),
            MachineLine::Transition { from, input, top, to, push } => {
                let from = states.number(from);
                let input = input.as_ref().map(|reference| token_table.require(lowering, scope, reference));
                let top = top.as_ref().map(|name| stack_symbols.number(name));
                let to = states.number(to);
                let push: Vec<usize> = push.iter().map(|name| stack_symbols.number(name)).collect();
                // A duplicate would make the derived grammar ambiguous.
                if self.seen.insert((from, input, top, to, push.clone())) {
                    self.transitions.push(MachineTransition { from, input, top, to, push, span });
                }
            }
        }
    }

    /// Reports the lines that `block` lacks, and the lines that contradict each other.
    fn check(&self, lowering: &mut Lowering<'_>, block: &ast::Machine) {
        // A line with a syntax error may be the line that seems to be missing.
        if lowering.unparsed.is_empty() {
            let mut lacks = |what, line| lowering.report(Problem::MachineLacks { what, line }, block.keyword);
            if self.starts.is_empty() {
                lacks("start state", "`start p;`");
            }
            if block.has_stack && self.bottom.is_none() {
                lacks("symbol for the bottom of its stack", "`bottom Z;`");
            }
            if block.has_stack && self.final_line.or(self.accept_empty_line).is_none() {
                lacks("way to accept", "`accept empty;` or `final r;`");
            }
            if !block.has_stack && self.final_line.is_none() {
                lacks("final state", "`final r;`");
            }
        }
        if let (Some(final_line), Some(accept_empty_line)) = (self.final_line, self.accept_empty_line) {
            lowering.report(Problem::TwoWaysToAccept(final_line), accept_empty_line);
        }
        if block.has_stack
            && let [(_, first), (_, second), ..] = self.starts[..]
        {
            lowering.report(Problem::Second("start state", first), second);
        }
    }
}

/// Fills `rules` and `alternatives` with the grammar derived from `machine`, and returns its entry rule.
pub fn derive_rules(
    lowering: &mut Lowering<'_>,
    machine: &Machine,
    token_table: &TokenTable<'_>,
    options: &Options,
    rules: &mut IdVec<RuleId, Rule>,
    alternatives: &mut IdVec<AlternativeId, Alternative>,
) -> Vec<RuleId> {
    if !lowering.is_error_free() {
        return Vec::new();
    }
    let span = machine.span;
    let (cfg, names) =
        match crate::front::machine::to_cfg(machine, token_table.tokens.len(), &lowering.settings.limits) {
            Ok(derived) => derived,
            Err(exceeded) => {
                lowering.report(Problem::Exceeded(exceeded), span);
                return Vec::new();
            }
        };
    lowering.settings.allowed_lints.extend(crate::front::machine::ALLOWED_LINTS.map(|lint| (lint, None)));
    *rules = names
        .into_iter()
        .map(|text| bare_rule(RuleKind::Named(Name { text: text.clone(), span }), text, span))
        .collect();
    for production in cfg.productions {
        let parts = production.right.into_iter().map(|symbol| Part { symbol, label: None, span }).collect();
        let alternative = Alternative {
            rule: production.left,
            tests: Vec::new(),
            parts,
            name: None,
            level: None,
            recipe: None,
            docs: Vec::new(),
            span,
        };
        rules[production.left].alternatives.push(alternatives.push(alternative));
    }
    let Some(start) = &options.start else { return cfg.starts };
    let entry = rules.ids().find(|&rule| rules[rule].spelling == *start);
    if entry.is_none() {
        lowering.report(Problem::NoSuchStart { name: start.clone(), meant: None }, Span::START);
    }
    entry.into_iter().collect()
}

/// Gives each distinct name an index, in order of first appearance.
#[derive(Default)]
struct Numbering<'a> {
    names: Vec<Name>,
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, name: &'a Name) -> usize {
        *self.numbers.entry(&name.text).or_insert_with(|| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }
}

fn sorted_distinct(mut states: Vec<usize>) -> Vec<usize> {
    states.sort_stable();
    states.dedup();
    states
}
