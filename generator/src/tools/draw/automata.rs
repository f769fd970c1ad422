//! Finite, pushdown and LR automata as graphs. Transitions between the same two states share one arrow.

use std::collections::BTreeMap;

use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::id::{Entry, State, Terminal};

use super::graph::{Graph, Layout, NodeId, NodeKind};
use crate::analysis::scannerless::class_pattern;
use crate::base::id::Id;
use crate::base::limits::Exceeded;
use crate::front::grammar::{END, Grammar, Machine, TokenDefinition};
use crate::tables::{Lr, Plan};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::lr::{self, Action};
use crate::theory::regular::{LetterRange, Regex};

/// Bounds the lines in the label of an arrow, the ranges shown of a class of characters, and the
/// lookaheads shown for a reduction.
const MAX_SHOWN: usize = 8;

/// An automaton as its author wrote it. A pushdown transition is labelled
/// `input, top → pushed symbols`.
pub fn machine(grammar: &Grammar, machine: &Machine) -> Result<Graph, Exceeded> {
    let mut graph = Graph::new(Layout::LeftToRight, &grammar.settings.limits);
    for (state, name) in machine.states.iter().enumerate() {
        graph.node(
            if machine.finals.contains(&state) { NodeKind::Accepting } else { NodeKind::State },
            [&name.text],
        )?;
    }
    let symbol = |&symbol: &usize| machine.stack_symbols[symbol].text.as_str();
    let mut legend = Vec::from_iter(machine.bottom.iter().map(|bottom| format!("bottom {}", symbol(bottom))));
    legend.extend(machine.accepts_empty_stack.then(|| "accept empty".to_owned()));
    for &state in &machine.starts {
        graph.start(NodeId::new(state), &legend)?;
    }
    let mut labels = BTreeMap::<_, Vec<String>>::new();
    for step in &machine.transitions {
        let input = step.input.map_or("ε", |token| &grammar.tokens[token].spelling);
        let pushed = if step.push.is_empty() {
            "ε".to_owned()
        } else {
            Vec::from_iter(step.push.iter().map(symbol)).join(" ")
        };
        let label = step.top.map_or(input.to_owned(), |top| format!("{input}, {} → {pushed}", symbol(&top)));
        labels.entry((step.from, step.to)).or_default().push(label);
    }
    for ((from, to), labels) in labels {
        let lines = if machine.bottom.is_some() { labels } else { wrapped(&labels) };
        graph.edge(NodeId::new(from), NodeId::new(to), &lines)?;
    }
    Ok(graph)
}

/// The plan's DFA over tokens, or else its LR automaton.
pub fn of_plan(plan: &Plan) -> Result<Graph, Exceeded> {
    let mut graph = Graph::new(Layout::LeftToRight, &plan.grammar.settings.limits);
    if let Some(dfa) = &plan.dfa {
        add_dfa(&mut graph, &plan.grammar, dfa)?;
    } else if let Some(lr) = &plan.lr {
        add_lr_automaton(&mut graph, plan, lr)?;
    }
    Ok(graph)
}

fn add_dfa(graph: &mut Graph, grammar: &Grammar, dfa: &DfaTables) -> Result<(), Exceeded> {
    // State 0 is the dead state, which is not drawn.
    let (states, node) =
        ((1..dfa.state_count() as u32).map(State), |state: State| NodeId::new(state.index() - 1));
    for state in states.clone() {
        let kind = dfa.next(state, Terminal::END).map_or(NodeKind::State, |_| NodeKind::Accepting);
        graph.node(kind, [node(state).index().to_string()])?;
    }
    for (entry, &rule) in (0..).zip(&grammar.entries) {
        graph.start(node(dfa.start(Entry(entry))), &[grammar.rules[rule].spelling.clone()])?;
    }
    for state in states {
        let mut moves = BTreeMap::<State, Vec<TerminalId>>::new();
        for terminal in dfa.expected(state).filter(|&terminal| terminal != Terminal::END) {
            let to = dfa.next(state, terminal).unwrap_or(DfaTables::DEAD);
            moves.entry(to).or_default().push(TerminalId::new(terminal.index()));
        }
        for (to, tokens) in moves {
            graph.edge(node(state), node(to), &transition_label(grammar, &tokens))?;
        }
    }
    Ok(())
}

/// The label of a transition on any of `tokens`. In a scannerless grammar, the tokens' classes of
/// characters are merged into one class.
fn transition_label(grammar: &Grammar, tokens: &[TerminalId]) -> Vec<String> {
    if grammar.settings.scannerless.is_none()
        || tokens.len() == 1 && grammar.tokens[tokens[0]].literal.is_some()
    {
        return wrapped(&Vec::from_iter(tokens.iter().map(|&token| lookahead_name(grammar, token))));
    }
    let letters = tokens.iter().flat_map(|&token| match &grammar.tokens[token].definition {
        TokenDefinition::Pattern(Regex::Class(letters)) => letters.as_slice(),
        _ => &[],
    });
    vec![class_pattern(
        &LetterRange::normalize(letters.copied().collect()),
        grammar.settings.alphabet,
        MAX_SHOWN,
    )]
}

/// Joins `words` with commas, four to a line, and cuts off a long list.
fn wrapped(words: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = words.chunks(4).take(MAX_SHOWN).map(|line| line.join(", ")).collect();
    lines.extend((words.len() > 4 * MAX_SHOWN).then(|| format!("and {} more", words.len() - 4 * MAX_SHOWN)));
    lines
}

fn add_lr_automaton(graph: &mut Graph, plan: &Plan, lr: &Lr) -> Result<(), Exceeded> {
    // All transitions into an LR state read the same symbol, which the state's items show before the
    // dot. So a large automaton can do without labels on its arrows.
    let is_small = lr.automaton.states.len() <= 2 * MAX_SHOWN;
    for (id, state) in lr.automaton.states.entries() {
        // Actions are sorted by lookahead, so conflicting actions are neighbours.
        let has_conflict = state.actions.windows(2).any(|pair| pair[0].0 == pair[1].0);
        let lines = std::iter::once(format!("state {}", id.index())).chain(items(plan, state));
        graph.node(if has_conflict { NodeKind::Conflict } else { NodeKind::LrState }, lines)?;
    }
    for (start, &rule) in lr.automaton.starts.iter().zip(&plan.grammar.entries) {
        graph.start(NodeId::new(start.index()), &[plan.grammar.rules[rule].spelling.clone()])?;
    }
    for (id, state) in lr.automaton.states.entries() {
        for (symbol, to) in state.transitions() {
            graph.edge(
                NodeId::new(id.index()),
                NodeId::new(to.index()),
                &Vec::from_iter(is_small.then(|| name(plan, symbol))),
            )?;
        }
    }
    Ok(())
}

/// The lines of an LR state: its incomplete kernel items, and then each reduction with its lookaheads.
fn items(plan: &Plan, state: &lr::State) -> Vec<String> {
    let (grammar, productions) = (&plan.grammar, &plan.bnf.cfg.productions);
    let dotted = |item: lr::Item| {
        let written = |symbol| match symbol {
            Symbol::Terminal(token) => grammar.tokens[token].spelling.clone(),
            Symbol::Rule(_) => name(plan, symbol),
        };
        let words = plan.bnf.spell(grammar, item.production, Some(item.dot), &written);
        format!("{} = {}", name(plan, Symbol::Rule(productions[item.production].left)), words.join(" "))
    };
    let is_unfinished = |item: &lr::Item| (item.dot as usize) < productions[item.production].right.len();
    let mut lines: Vec<String> = state.kernel.iter().copied().filter(is_unfinished).map(dotted).collect();
    let mut reductions = BTreeMap::<_, Vec<String>>::new();
    for &(token, action) in &state.actions {
        let lookahead = lookahead_name(grammar, token);
        match action {
            Action::Reduce(production) => reductions.entry(production).or_default().push(lookahead),
            Action::Accept => lines.push(format!("accept on {lookahead}")),
            Action::Shift(_) | Action::Reject => {}
        }
    }
    for (production, mut lookaheads) in reductions {
        if lookaheads.len() > MAX_SHOWN {
            lookaheads.splice(MAX_SHOWN.., ["…".to_owned()]);
        }
        let dot = productions[production].right.len() as u32;
        lines.extend([dotted(lr::Item { production, dot }), format!("  reduce on {}", lookaheads.join(" "))]);
    }
    lines
}

/// The name of what a transition reads. A copy of a rule has a prime.
fn name(Plan { grammar, bnf, .. }: &Plan, symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(lookahead) => lookahead_name(grammar, lookahead),
        Symbol::Rule(rule) => {
            let original = bnf.original_rule(grammar, rule);
            format!("{}{}", grammar.rules[original].spelling, if original == rule { "" } else { "′" })
        }
    }
}

/// A token, after the tests on the gap that single out this form of it. The end of the input is `$`.
fn lookahead_name(grammar: &Grammar, lookahead: TerminalId) -> String {
    let token = if grammar.token_id(lookahead) == END { "$" } else { &grammar.token_of(lookahead).spelling };
    format!("{}{token}", grammar.gap_tests(lookahead))
}
