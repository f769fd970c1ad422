//! Prints grammars and automata in Keller's notation, so that reading the text back gives the same
//! language.

mod pattern;
mod tokens;

pub use pattern::{class, quoted};
pub use tokens::Printer;

use std::fmt::Write;

use super::view::CfgView;
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::pushdown::{Acceptance, Pda, StackSymbol, StateId};

/// A rule that is wider than this is printed with one line for each alternative.
const WIDTH: usize = 100;

/// The file of a grammar.
pub fn grammar(view: &CfgView) -> String {
    let mut printer = Printer::new(&view.letters);
    let body = rules(view, &mut printer);
    printer.file(&body)
}

/// The rules of a grammar, the start rules first.
pub fn rules(view: &CfgView, printer: &mut Printer) -> String {
    let (cfg, by_rule) = (&view.cfg, view.cfg.productions_by_rule());
    let names: IdVec<RuleId, String> = printer.names(&view.names).into();
    let mut is_start = IdVec::filled(false, cfg.rule_count);
    cfg.starts.iter().for_each(|&start| is_start[start] = true);
    let mut is_used = is_start.clone();
    cfg.productions.iter().flat_map(|production| production.rules()).for_each(|rule| is_used[rule] = true);
    let others = cfg.rules().filter(|&rule| !is_start[rule] && (is_used[rule] || !by_rule[rule].is_empty()));
    let mut text = String::new();
    for rule in cfg.starts.iter().copied().chain(others) {
        let alternatives = by_rule[rule].iter().map(|&id| {
            let symbols = cfg.productions[id].right.iter().map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => printer.terminal(terminal),
                Symbol::Rule(rule) => names[rule].clone(),
            });
            symbols.collect::<Vec<_>>().join(" ")
        });
        write_rule(&mut text, is_start[rule], &names[rule], alternatives.collect());
    }
    text
}

/// Appends one rule. An empty alternative is written `()`. The notation has no rule without
/// alternatives, so such a rule is written `A = A A`, which derives nothing either.
pub fn write_rule(text: &mut String, is_public: bool, name: &str, mut alternatives: Vec<String>) {
    if alternatives.is_empty() {
        alternatives.push(format!("{name} {name}"));
    }
    alternatives
        .iter_mut()
        .filter(|alternative| alternative.is_empty())
        .for_each(|empty| empty.push_str("()"));
    let head = if is_public { format!("pub {name}") } else { name.to_owned() };
    let width = head.len() + alternatives.iter().map(|alternative| alternative.len() + 3).sum::<usize>();
    let _ = match width > WIDTH && alternatives.len() > 1 {
        true => writeln!(text, "{head} =\n      {};", alternatives.join("\n    | ")),
        false => writeln!(text, "{head} = {};", alternatives.join(" | ")),
    };
}

/// A pushdown automaton with the preferred names of its states and stack symbols.
pub struct NamedPda {
    pub pda: Pda,
    pub states: Vec<String>,
    pub symbols: Vec<String>,
}

impl NamedPda {
    /// Prints the automaton as a `pushdown { }` block.
    pub fn block(&self, printer: &mut Printer) -> String {
        let states: IdVec<StateId, String> = printer.names(&self.states).into();
        let symbols: IdVec<StackSymbol, String> = printer.names(&self.symbols).into();
        let Pda { start, bottom, .. } = self.pda;
        let mut text =
            format!("pushdown {{\n    start {};\n    bottom {};\n", states[start], symbols[bottom]);
        text += &match &self.pda.acceptance {
            Acceptance::EmptyStack => "    accept empty;\n".to_owned(),
            Acceptance::FinalState(finals) => {
                final_line(finals.ids().filter(|&s| finals[s]).map(|s| &states[s]))
            }
        };
        for step in &self.pda.transitions {
            let input = step.input.map_or("()".to_owned(), |terminal| printer.terminal(terminal));
            let _ = write!(
                text,
                "    {} {input} {} -> {}",
                states[step.from], symbols[step.top], states[step.to]
            );
            step.push.iter().for_each(|&symbol| _ = write!(text, " {}", symbols[symbol]));
            text += ";\n";
        }
        text + "}\n"
    }

    /// The author's automaton, if `view` is one.
    pub fn of(view: &CfgView) -> Option<Self> {
        let (pda, machine) = (view.pushdown()?, view.machine.as_ref()?);
        let [states, symbols] = [&machine.states, &machine.stack_symbols]
            .map(|names| names.iter().map(|name| name.text.clone()).collect());
        Some(Self { pda, states, symbols })
    }

    /// Replaces the automaton by `pda`, which may have added a start state, then a further state, and a
    /// bottom symbol. The further state is named `last`.
    pub fn extended_to(mut self, pda: Pda, last: &str) -> Self {
        self.states.extend(
            ["begin", last].map(str::to_owned).into_iter().take(pda.state_count - self.pda.state_count),
        );
        self.symbols.resize(pda.symbol_count, "Bottom".to_owned());
        Self { pda, ..self }
    }
}

/// `final p, q;`, over several lines if it is long.
pub fn final_line(states: impl Iterator<Item = impl std::fmt::Display>) -> String {
    let states: Vec<String> = states.map(|state| format!(" {state}")).collect();
    let lines: Vec<String> = states.chunks(12).map(|line| line.join(",")).collect();
    format!("    final{};\n", lines.join(",\n       "))
}

/// The name of a finite automaton's state.
pub fn state_name(state: crate::theory::regular::StateId) -> String {
    format!("q{}", state.index())
}
