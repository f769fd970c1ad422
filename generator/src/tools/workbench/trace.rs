//! Traces of how a word is recognised: leftmost derivations, runs of automata, and CYK tables. The size
//! of a trace is bounded by [`Limit::TableSize`].

use std::fmt::{self, Write};

use keller_runtime::engines::cyk::Cyk;
use keller_runtime::id::Nonterminal;
use keller_runtime::tokens::Token;

use super::decide::move_line;
use super::parser::{self, NodeId, Parser};
use super::print::{quoted, state_name};
use super::view::CfgView;
use super::{Error, Language};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::base::options::Engine;
use crate::front::grammar::{Machine, NodePolicy, RuleKind};
use crate::theory::cfg::{ProductionId, RuleId, TerminalId};
use crate::theory::pushdown::{Pda, TransitionId};

/// The table that shows which of the author's rules derive each span of an input. It displays as a
/// triangle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CykTable {
    /// The texts of the input's tokens, in quotes.
    pub tokens: Vec<String>,
    /// `rows[i][n]` lists the rules that derive the `n + 1` tokens that start at token `i`.
    pub rows: Vec<Vec<Vec<String>>>,
}

impl Language {
    /// The trace that suits the grammar: the [CYK table](Language::cyk_table) under
    /// `#![engine(cyk)]`; the [run](Language::run) of an automaton, of a single pattern, or under
    /// `#![engine(dfa)]`; and otherwise the [derivation](Language::derivation), which is empty for
    /// a rejected input.
    pub fn trace(&self, input: impl AsRef<[u8]>) -> Result<String, Error> {
        let has_run = self.grammar.machine.is_some() && self.rules()?.machine.is_some();
        match self.engine {
            Some(Engine::Cyk) => Ok(self.cyk_table(input)?.to_string()),
            _ if has_run || self.engine == Some(Engine::Dfa) || self.is_pattern() => self.run(input),
            _ => self
                .derivation(input)
                .or_else(|error| if let Error::Rejected(_) = error { Ok(String::new()) } else { Err(error) }),
        }
    }

    /// The leftmost derivation of one of the input's trees, a line for each step. Groups and
    /// repetitions take no step of their own.
    ///
    /// ```
    /// # use keller_generator::workbench::Language;
    /// let nested = Language::read(r#"pub S = "a" S "b" | ();"#)?;
    /// assert_eq!(nested.derivation("ab")?, "   S\n=> \"a\" S \"b\"\n=> \"a\" \"b\"\n");
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn derivation(&self, input: impl AsRef<[u8]>) -> Result<String, Error> {
        let (text, parser) = (input.as_ref(), self.parser()?);
        let (tree, grammar) = (parser.derive(text)?, &parser.grammar);
        let rule = |id: NodeId| {
            let rule = &grammar.rules[grammar.alternatives[tree.nodes[id].alternative?].rule];
            (!matches!(rule.node_policy, NodePolicy::Token(_))).then_some(rule)
        };
        let show = |&id: &NodeId| match (rule(id), &tree.tokens[tree.nodes[id].tokens.clone()]) {
            (Some(rule), _) => rule.spelling.clone(),
            (None, [only]) if only.start == only.end => {
                grammar.tokens[TerminalId::new(only.terminal.index())].spelling.clone()
            }
            (None, [first, .., last] | [first @ last]) => quoted(&text[first.start..last.end]),
            (None, []) => quoted(b""),
        };
        // The sentential form is `done`, which holds only tokens, followed by `pending` in reverse.
        // Helper rules are replaced by their children before they enter `pending`.
        let (mut done, mut pending) = (Vec::new(), Vec::from_iter(tree.nodes.ids().next_back()));
        let (mut lines, mut cells) = (String::new(), 0);
        loop {
            let form: Vec<String> = done.iter().chain(pending.iter().rev()).map(show).collect();
            cells += 1 + form.len();
            self.limits().check(Limit::TableSize, cells)?;
            let arrow = if lines.is_empty() { "  " } else { "=>" };
            let _ =
                writeln!(lines, "{arrow} {}", if form.is_empty() { "()".to_owned() } else { form.join(" ") });
            done.extend(std::iter::from_fn(|| pending.pop_if(|id| rule(*id).is_none())));
            let Some(leftmost) = pending.pop() else { return Ok(lines) };
            let mut children = tree.nodes[leftmost].children.clone();
            while let Some(child) = children.pop() {
                match rule(child) {
                    Some(rule) if matches!(rule.kind, RuleKind::Helper(_)) => {
                        children.extend(&tree.nodes[child].children)
                    }
                    _ => pending.push(child),
                }
            }
        }
    }

    /// An automaton's run, a line for each step, up to where it accepts or gets no further.
    ///
    /// For a finite automaton, each line shows all the states that it can be in. For a pushdown
    /// automaton, each line shows the state, the rest of the input, the stack and the transition taken,
    /// on an accepting run if there is one. A grammar runs as its minimal DFA, so it must be regular in
    /// form, as [`Language::convert`] defines that.
    pub fn run(&self, input: impl AsRef<[u8]>) -> Result<String, Error> {
        let (text, parser) = (input.as_ref(), self.recognizer()?);
        let (view, tokens) = (self.rules()?, parser.tokens(text)?);
        let rows = match (&view.machine, view.pushdown()) {
            (Some(machine), Some(pda)) => self.pushdown_run(&view, machine, &pda, text, &tokens)?,
            (Some(machine), None) => self.finite_run(machine, text, &tokens)?,
            _ => self.minimal_dfa_run(parser, text, &tokens)?,
        };
        let mut lines = String::new();
        let _ = write_columns(&mut lines, &rows);
        Ok(lines)
    }

    /// The CYK table of an input, accepted or not.
    pub fn cyk_table(&self, input: impl AsRef<[u8]>) -> Result<CykTable, Error> {
        let (text, parser, limits) = (input.as_ref(), self.parser()?, self.limits());
        self.check_precedence_unused()?;
        if self.has_tests() {
            let name = self.name();
            return Err(Error::Incompatible(format!(
                "{name} has tests on the next token, which a CYK table cannot show"
            )));
        }
        let interpreter = parser.interpreter()?;
        if !interpreter.reads_bytes() && std::str::from_utf8(text).is_err() {
            return Ok(CykTable { tokens: Vec::new(), rows: Vec::new() });
        }
        let tables = crate::tables::cyk::build(
            &parser.grammar,
            &crate::front::grammar::Bnf::new(&parser.grammar),
            limits,
        )?;
        let cyk = Cyk::new(&tables, parser.glr(), limits.get(Limit::ChartMemory));
        let (chart, tokens) =
            cyk.chart(interpreter.lexer(text)).map_err(|stop| parser::stopped(stop, text))?;
        let named: Vec<_> = parser
            .grammar
            .rules
            .entries()
            .filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)))
            .collect();
        limits.check(Limit::TableSize, tokens.len().saturating_mul(tokens.len()) / 2)?;
        let cell = |span: std::ops::Range<usize>| {
            let derives =
                |&&(id, _): &&(RuleId, _)| chart.derives(Nonterminal(id.index() as u32), span.clone());
            named.iter().filter(derives).map(|(_, rule)| rule.spelling.clone()).collect()
        };
        let rows =
            (0..tokens.len()).map(|start| (start..tokens.len()).map(|last| cell(start..last + 1)).collect());
        Ok(CykTable {
            rows: rows.collect(),
            tokens: tokens.iter().map(|token| quoted(&text[token.start..token.end])).collect(),
        })
    }

    /// The rows of a run of the language's minimal DFA: each token, and the state after it.
    fn minimal_dfa_run(
        &self,
        parser: &Parser,
        text: &[u8],
        tokens: &[Token],
    ) -> Result<Vec<Vec<String>>, Error> {
        let (nfa, alphabet) = self.automaton("a run")?;
        let dfa = nfa.determinize(self.limits())?.minimize();
        let mut state = Some(dfa.start());
        let name = |state: Option<_>| state.map_or("none".to_owned(), state_name);
        let mut rows = vec![vec!["start".to_owned(), name(state)]];
        for token in tokens {
            let piece = &text[token.start..token.end];
            // An alphabet of characters lists no tokens, and the token's text is then the letter.
            let letter = match alphabet.tokens.iter().position(|own| own.index() == token.terminal.index()) {
                Some(index) => Some(index as u32),
                None if parser.interpreter()?.reads_bytes() => piece.first().map(|&byte| byte.into()),
                None => String::from_utf8_lossy(piece).chars().next().map(u32::from),
            };
            state = state.zip(letter).and_then(|(state, letter)| dfa.next(state, letter));
            rows.push(vec![quoted(piece), name(state)]);
        }
        Ok(rows)
    }

    /// The rows of a run of the author's finite automaton: each token, and the set of states after it,
    /// closed under empty transitions.
    fn finite_run(
        &self,
        machine: &Machine,
        text: &[u8],
        tokens: &[Token],
    ) -> Result<Vec<Vec<String>>, Error> {
        let mut moves = vec![Vec::new(); machine.states.len()];
        machine.transitions.iter().for_each(|step| moves[step.from].push(step));
        let targets = |state: usize, input| {
            moves[state].iter().filter(move |step| step.input == input).map(|step| step.to)
        };
        let (mut pending, mut rows, mut cells) = (machine.starts.clone(), Vec::new(), 0);
        let labels = tokens.iter().map(|token| quoted(&text[token.start..token.end]));
        let inputs = tokens.iter().map(|token| Some(TerminalId::new(token.terminal.index()))).chain([None]);
        for (label, input) in ["start".to_owned()].into_iter().chain(labels).zip(inputs) {
            let mut states = std::collections::BTreeSet::new();
            while let Some(state) = pending.pop() {
                if states.insert(state) {
                    pending.extend(targets(state, None));
                }
            }
            cells += 1 + states.len();
            self.limits().check(Limit::TableSize, cells)?;
            let names: Vec<&str> = states.iter().map(|&state| machine.states[state].text.as_str()).collect();
            rows.push(vec![label, format!("{{{}}}", names.join(", "))]);
            pending.extend(states.into_iter().flat_map(|state| targets(state, input)));
        }
        Ok(rows)
    }

    /// The rows of a run of the author's pushdown automaton: an accepting run if there is one, and
    /// otherwise a run that reads as far as possible.
    fn pushdown_run(
        &self,
        view: &CfgView,
        machine: &Machine,
        pda: &Pda,
        text: &[u8],
        tokens: &[Token],
    ) -> Result<Vec<Vec<String>>, Error> {
        self.limits().check(Limit::TableSize, tokens.len().saturating_mul(text.len()) / 2)?;
        let word: Vec<TerminalId> =
            tokens.iter().map(|token| TerminalId::new(token.terminal.index())).collect();
        let moves = match self.accepting_moves(text) {
            Ok((written, moves)) => moves.into_iter().map(|id| written.transitions[id].clone()).collect(),
            Err(Error::Rejected(_)) => {
                pda.furthest_run(&word).into_iter().map(|id| pda.transitions[id].clone()).collect::<Vec<_>>()
            }
            Err(error) => return Err(error),
        };
        let (mut state, mut position, mut stack, mut cells) = (pda.start, 0, vec![pda.bottom], 0);
        let mut rows = vec![["state", "input", "stack", "move"].map(str::to_owned).to_vec()];
        for step in moves.iter().map(Some).chain([None]) {
            let symbols: Vec<&str> = stack
                .iter()
                .rev()
                .map(|symbol| machine.stack_symbols[symbol.index()].text.as_str())
                .collect();
            let rest = &text[tokens.get(position).map_or(text.len(), |token| token.start)..];
            cells += symbols.len() + rest.len();
            self.limits().check(Limit::TableSize, cells)?;
            let stack_text = if symbols.is_empty() { "()".to_owned() } else { symbols.join(" ") };
            let mut row = vec![machine.states[state.index()].text.clone(), quoted(rest), stack_text];
            if let Some(step) = step {
                let input = step.input.map(|_| word[position]);
                let push = step.push.iter().map(|symbol| symbol.index()).collect();
                let (from, top, to) = (state.index(), Some(step.top.index()), step.to.index());
                row.push(move_line(
                    view,
                    machine,
                    &crate::front::grammar::MachineTransition {
                        from,
                        input,
                        top,
                        to,
                        push,
                        span: machine.span,
                    },
                ));
                stack.pop();
                stack.extend(step.push.iter().rev());
                (state, position) = (step.to, position + usize::from(input.is_some()));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// The pushdown automaton as written, and the transitions of a run that accepts `text`. The parser
    /// runs the automaton's triple grammar, whose productions stand for transitions, so a leftmost
    /// derivation lists the transitions in order.
    fn accepting_moves(&self, text: &[u8]) -> Result<(Pda, Vec<TransitionId>), Error> {
        let tree = self.parser()?.derive(text)?;
        let pda = self.rules_as_written().pushdown().expect("the language is a pushdown automaton's");
        let triples = pda.to_grammar(self.limits())?;
        let mut productions = IdVec::filled(None::<ProductionId>, self.parser()?.grammar.alternatives.len());
        for (rule, own) in self.grammar.rules.iter().zip(triples.cfg.productions_by_rule()) {
            rule.alternatives
                .iter()
                .zip(own)
                .for_each(|(&alternative, id)| productions[alternative] = Some(id));
        }
        let (mut moves, mut pending) = (Vec::new(), Vec::from_iter(tree.nodes.ids().next_back()));
        while let Some(id) = pending.pop() {
            moves.extend(
                tree.nodes[id]
                    .alternative
                    .and_then(|alternative| triples.transitions[productions[alternative]?]),
            );
            pending.extend(tree.nodes[id].children.iter().rev());
        }
        Ok((pda, moves))
    }
}

impl fmt::Display for CykTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head =
            ["length".to_owned()].into_iter().chain((1..=self.rows.len()).map(|length| length.to_string()));
        let rows = self.tokens.iter().zip(&self.rows).map(|(token, cells)| {
            let cells =
                cells.iter().map(|rules| if rules.is_empty() { "-".to_owned() } else { rules.join(" ") });
            [token.clone()].into_iter().chain(cells).collect()
        });
        write_columns(f, &[head.collect()].into_iter().chain(rows).collect::<Vec<Vec<String>>>())
    }
}

/// Writes rows, which may differ in length, with their cells lined up.
pub fn write_columns(out: &mut impl Write, rows: &[Vec<impl AsRef<str>>]) -> fmt::Result {
    /// A cell that is longer than this does not widen its column any further.
    const WIDEST: usize = 60;
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.as_ref().chars().count().min(WIDEST).max(*width));
    }
    for row in rows {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{:width$}  ", cell.as_ref())).collect();
        writeln!(out, "{}", cells.trim_end())?;
    }
    Ok(())
}
