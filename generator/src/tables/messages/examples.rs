//! Runs the examples of the `messages` blocks through the finished parser, and records how each fails.

use fixedbitset::FixedBitSet;
use keller_runtime::engines::dfa::Dfa;
use keller_runtime::engines::glr::Glr;
use keller_runtime::engines::shadow::Shadowed;
use keller_runtime::engines::{Recognizer, Rejection, Stop};
use keller_runtime::error::{Error, Examples, Surroundings, Text};
use keller_runtime::id::{Entry, State};
use keller_runtime::lexing::{LexTables, Lexer};
use keller_runtime::tokens::{LexicalError, TokenSource};
use rustc_hash::FxHashMap;

use super::TokenNames;
use super::kinds::diagnose_with_kinds;
use super::problem::Problem;
use super::states::ErrorStates;
use crate::analysis::conflict;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::front::grammar::{Example, ExampleEntries};
use crate::tables::{self, Plan, one_line};
use crate::theory::lr::ConflictPolicy;

/// Adds the tables for the grammar's examples to `plan`. If the result is `None`, an error has been added
/// to `diagnostics`.
pub(in crate::tables) fn add_examples(mut plan: Plan, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan> {
    if plan.grammar.examples.is_empty() {
        return Some(plan);
    }
    let mut problems = Vec::new();
    if let Err(problem) = run_examples(&mut plan, &mut problems) {
        problems.push(problem);
    }
    diagnostics.extend(problems.iter().map(|problem| problem.diagnostic(&plan.grammar)));
    problems.is_empty().then_some(plan)
}

fn run_examples(plan: &mut Plan, problems: &mut Vec<Problem>) -> Result<(), Problem> {
    let grammar = &plan.grammar;
    let own_automaton;
    let (automaton, mut lr_tables) = match &plan.lr {
        Some(lr) => (&lr.automaton, lr.tables.clone()),
        None => {
            // The DFA decides what is valid and how tokens are read, so conflicts may stay.
            own_automaton =
                conflict::build_automaton(grammar, &mut plan.bnf, ConflictPolicy::Keep, &FixedBitSet::new())
                    .map_err(|exceeded| Problem::TooLarge(grammar.examples[0].span, exceeded))?;
            (&own_automaton, tables::lr::pack(&plan.bnf.cfg, &own_automaton, &IdVec::default()))
        }
    };
    let states = ErrorStates::new(grammar, &plan.bnf, automaton);
    lr_tables.error_reductions = states.reductions().into();

    let limits = &grammar.settings.limits;
    let runner = Runner {
        plan,
        glr: Glr::new(&lr_tables, limits.get(Limit::ForestMemory), limits.get(Limit::ParseDepth)),
        starts: &lr_tables.starts,
        lexer: plan.lexer.as_ref().map(|lexer| lexer.tables()),
        token_names: TokenNames::new(grammar),
    };
    let table = Examples { cores: states.cores.iter().copied().collect(), ..Examples::new() };
    let mut recorder = Recorder { states: &states, table, recorded: FxHashMap::default() };
    for example in &grammar.examples {
        let recorded = runner.failures(example).and_then(|failures| {
            failures.iter().try_for_each(|(rejection, error)| recorder.record(example, rejection, error))
        });
        problems.extend(recorded.err().filter(|_| example.entries != ExampleEntries::Incomplete));
    }

    plan.vocabulary.names.examples = recorder.table;
    plan.shadow = (plan.dfa.is_some() || plan.condensed.is_some()).then(|| lr_tables.clone());
    if let Some(lr) = &mut plan.lr {
        lr.tables = lr_tables;
    }
    Ok(())
}

/// The parser that the examples run on.
struct Runner<'a> {
    plan: &'a Plan,
    glr: Glr<'a>,
    /// The start state of each entry rule.
    starts: &'a [u32],
    lexer: Option<LexTables>,
    token_names: TokenNames,
}

impl Runner<'_> {
    /// How `example` fails in each entry rule that it is for.
    fn failures(&self, example: &Example) -> Result<Vec<(Rejection, Error)>, Problem> {
        let entries = &self.plan.grammar.entries;
        let is_wanted = |&index: &usize| !matches!(example.entries, ExampleEntries::One(one) if one != index);
        let mut rejections = Vec::new();
        for index in (0..entries.len()).filter(is_wanted) {
            let (entry, input) = (Entry(index as u16), &example.input[..]);
            let outcome = match &self.lexer {
                Some(tables) => diagnose_with_kinds(&self.plan.grammar, input, &|kinds| {
                    self.diagnose(entry, kinds.apply(Lexer::with_scanner(tables, input)))
                }),
                None => self.diagnose(entry, self.token_names.read(input)),
            };
            let stopped = |stop| Problem::Stopped(example.span, Error::stopped(stop, Text::Absent, 0));
            let is_named = matches!(example.entries, ExampleEntries::One(_));
            let accepted = Problem::Accepted { example: example.span, rule: entries[index], is_named };
            rejections.push(outcome.map_err(stopped)?.ok_or(accepted)?);
        }
        let furthest = rejections.iter().map(|rejection| rejection.found.start).max();
        rejections.retain(|rejection| Some(rejection.found.start) == furthest);
        if example.entries == ExampleEntries::Incomplete {
            // An example for another entry rule usually fails at once, while the stack is still empty.
            let is_start = |state: &State| self.starts.contains(&state.0);
            rejections.retain(|rejection| !rejection.states.iter().flatten().any(is_start));
        }
        rejections.into_iter().map(|rejection| self.describe(example, rejection)).collect()
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        match &self.plan.dfa {
            Some(dfa) => Shadowed::new(Dfa::new(dfa), self.glr).diagnose(entry, tokens),
            None => self.glr.diagnose(entry, tokens),
        }
    }

    /// Pairs `rejection` with the error that the parser would give without any example.
    fn describe(&self, example: &Example, rejection: Rejection) -> Result<(Rejection, Error), Problem> {
        let text = match self.lexer.as_ref().is_none_or(|lexer| lexer.utf8) {
            true => Text::Chars(&example.input),
            false => Text::Bytes(&example.input),
        };
        let error =
            Error::rejected(&self.plan.vocabulary.names, text, rejection.clone(), Surroundings::default());
        match rejection.fault {
            Some(LexicalError::External(_)) => Err(Problem::Unreadable(example.span, error)),
            _ if example.any_token && !Examples::allows_any_token(&error) => {
                Err(Problem::AnyTokenInLexer(example.span, error))
            }
            _ => Ok((rejection, error)),
        }
    }
}

/// The table of examples under construction.
struct Recorder<'a> {
    states: &'a ErrorStates<'a>,
    table: Examples,
    /// The first example for each terminal, detail and list of cores.
    recorded: FxHashMap<(u16, String, Vec<u32>), &'a Example>,
}

impl<'a> Recorder<'a> {
    fn record(&mut self, example: &'a Example, rejection: &Rejection, error: &Error) -> Result<(), Problem> {
        let (terminal, detail) = match example.any_token {
            true => (Examples::ANY_TOKEN, ""),
            false => (rejection.found.terminal.0, Examples::detail(error)),
        };
        let cores = self.table.cores_of(&rejection.states);
        let key = (terminal, detail.to_owned(), cores.clone());
        match self.recorded.get(&key) {
            Some(first) if first.message == example.message => return Ok(()),
            Some(first) => {
                let found = error.found().filter(|_| !example.any_token).map(ToString::to_string);
                return Err(Problem::Collision { examples: [first.span, example.span], found });
            }
            None => self.recorded.insert(key, example),
        };
        self.table.terminals.to_mut().push(terminal);
        self.table.details.push(detail);
        self.table.messages.push(&one_line(example.message.as_bytes()));
        for list in [self.states.anchors(&rejection.states), cores] {
            self.table.core_lists.to_mut().extend(list);
            self.table.core_list_ends.to_mut().push(self.table.core_lists.len() as u32);
        }
        Ok(())
    }
}
