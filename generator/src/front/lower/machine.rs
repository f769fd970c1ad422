//! Numbers the names of an `automaton` or `pushdown` block, and installs the rules derived from it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::problem::Problem;
use super::rules::bare_rule;
use super::scope::Scope;
use super::tokens::{Lexicon, only};
use crate::base::id::IdVec;
use crate::base::options::Options;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{Alternative, AlternativeId, Machine, Move, Name, Part, Rule, RuleKind};
use crate::front::syntax::ast::{self, Item, ItemKind, MachineLine};
use crate::theory::cfg::RuleId;

pub fn read<'a>(
    cx: &mut Context<'_>,
    scope: &mut Scope<'a>,
    lexicon: &mut Lexicon<'a>,
    items: &'a [Item],
) -> Option<Machine> {
    let (block, _): (&ast::Machine, _) =
        only(cx, items, "`automaton` or `pushdown` block", |kind| match kind {
            ItemKind::Machine(block) => Some(block),
            _ => None,
        })?;
    if let Some(declared) = scope.rules.first() {
        cx.report(Problem::RulesBesideMachine(block.keyword), declared.rule.name.span);
    }
    let (mut states, mut symbols) = (Numbering::default(), Numbering::default());
    let (mut starts, mut finals, mut moves) = (Vec::new(), Vec::new(), Vec::new());
    let (mut bottom, mut by_state, mut by_stack, mut seen) = (None, None, None, FxHashSet::default());
    for (line, span) in &block.lines {
        match line {
            MachineLine::Start(names) => {
                starts.extend(names.iter().map(|name| (states.number(name), name.span)))
            }
            MachineLine::Final(names) => {
                finals.extend(names.iter().map(|name| states.number(name)));
                by_state = Some(*span);
            }
            MachineLine::Bottom(name) => match bottom {
                Some((_, first)) => cx.report(Problem::Second("`bottom` line", first), *span),
                None => bottom = Some((symbols.number(name), *span)),
            },
            MachineLine::AcceptEmpty => by_stack = Some(*span),
            MachineLine::Transition { from, input, top, to, push } => {
                let (from, top) = (states.number(from), top.as_ref().map(|name| symbols.number(name)));
                let input = input.as_ref().map(|reference| lexicon.require(cx, scope, reference));
                let (to, push) =
                    (states.number(to), push.iter().map(|name| symbols.number(name)).collect::<Vec<_>>());
                if seen.insert((from, input, top, to, push.clone())) {
                    moves.push(Move { from, input, top, to, push, span: *span });
                }
            }
        }
    }
    let needs = [
        (starts.is_empty(), "start state", "`start p;`"),
        (block.has_stack && bottom.is_none(), "symbol for the bottom of its stack", "`bottom Z;`"),
        (
            block.has_stack && by_state.or(by_stack).is_none(),
            "way to accept",
            "`accept empty;` or `final r;`",
        ),
        (!block.has_stack && by_state.is_none(), "final state", "`final r;`"),
    ];
    for (_, what, line) in needs.into_iter().filter(|&(is_missing, ..)| is_missing) {
        if cx.unparsed.is_empty() {
            cx.report(Problem::MachineLacks { what, line }, block.keyword);
        }
    }
    if let (Some(by_state), Some(by_stack)) = (by_state, by_stack) {
        cx.report(Problem::TwoWaysToAccept(by_state), by_stack);
    }
    if let (true, [(_, first), (_, second), ..]) = (block.has_stack, &starts[..]) {
        cx.report(Problem::Second("start state", *first), *second);
    }
    Some(Machine {
        states: states.names,
        stack_symbols: symbols.names,
        starts: distinct(starts.into_iter().map(|(state, _)| state).collect()),
        finals: distinct(finals),
        bottom: bottom.map(|(symbol, _)| symbol),
        accepts_empty_stack: by_stack.is_some(),
        moves,
        span: block.keyword,
    })
}

/// Adds the machine's rules, and gives the entry.
pub fn install(
    cx: &mut Context<'_>,
    machine: &Machine,
    lexicon: &Lexicon<'_>,
    options: &Options,
    rules: &mut IdVec<RuleId, Rule>,
    alternatives: &mut IdVec<AlternativeId, Alternative>,
) -> Vec<RuleId> {
    if !cx.is_sound() {
        return Vec::new();
    }
    let span = machine.span;
    let (cfg, names) = match crate::front::machine::rules(machine, lexicon.tokens.len(), &cx.settings.limits)
    {
        Ok(derived) => derived,
        Err(exceeded) => {
            cx.report(Problem::Exceeded(exceeded), span);
            return Vec::new();
        }
    };
    cx.settings.allowed.extend(crate::front::machine::ALLOWED.map(|lint| (lint, None)));
    *rules = names
        .into_iter()
        .map(|text| bare_rule(RuleKind::Named(Name { text: text.clone(), span }), text, span))
        .collect();
    for production in cfg.productions {
        let parts = production.right.into_iter().map(|symbol| Part { symbol, label: None, span }).collect();
        let alternative = Alternative {
            rule: production.left,
            parts,
            name: None,
            level: None,
            value: None,
            docs: Vec::new(),
            span,
        };
        rules[production.left].alternatives.push(alternatives.push(alternative));
    }
    let Some(start) = &options.start else { return cfg.starts };
    let entry = rules.ids().find(|&rule| rules[rule].spelling == *start);
    if entry.is_none() {
        cx.report(Problem::NoSuchStart { name: start.clone(), meant: None }, Span::START);
    }
    entry.into_iter().collect()
}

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

fn distinct(mut states: Vec<usize>) -> Vec<usize> {
    states.order();
    states.dedup();
    states
}
