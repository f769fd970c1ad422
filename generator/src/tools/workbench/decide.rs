//! Questions about one language or grammar: emptiness, finiteness, prefix-freeness, ambiguity and
//! determinism.
//!
//! Where a question is undecidable in general, the decidable special cases are tried first, and then
//! the words are searched by increasing length.

use super::text::{Spacing, TextGenerator};
use super::view::CfgView;
use super::{Answer, Error, Language, Progress, Word};
use crate::analysis::finite;
use crate::base::diagnostic::Severity;
use crate::base::id::Id;
use crate::front::grammar::{END, Machine, MachineTransition};
use crate::tables::Lr;
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{TerminalId, analysis};
use crate::theory::language::search::{self, Goal, Hit, Outcome};
use crate::theory::language::witness;
use crate::theory::lr::{Action, State};
use crate::theory::regular::Letter;

/// If the shortest word has no text, words up to this many tokens longer are searched.
const SPARE_LENGTHS: usize = 16;

impl Language {
    /// Whether the language has no word. The witness of a no is a shortest word.
    ///
    /// The answer is unknown only if the rules derive words, but no text is found that lexes to any of
    /// those words.
    pub fn is_empty(&self) -> Result<Answer, Error> {
        let Some(shortest) = witness::shortest_word(&self.rules()?.cfg, self.limits())? else {
            return Ok(Answer::yes("the start rule derives no word"));
        };
        let mut generator = TextGenerator::new(self)?;
        let mut check = |word: &[TerminalId]| {
            let word = generator.text(word, Spacing::Tight)?;
            Some(Answer::no(format!("{word:#} is a shortest word")).with_witness([word]))
        };
        // The shortest word of the rules alone usually passes the parser, which saves building the
        // grammar that takes precedence into account.
        if let Some(answer) = check(&shortest) {
            return Ok(answer);
        }
        let view = self.exact_rules()?;
        let Some(shortest) = witness::shortest_word(&view.cfg, self.limits())? else {
            return Ok(Answer::yes("precedence rules out every word"));
        };
        let outcome =
            self.search(Goal::Word(&view.cfg), shortest.len() + SPARE_LENGTHS, |hit| check(&hit.word));
        Ok(match outcome {
            Outcome::Found(answer) => answer,
            _ if self.over_characters(&view).is_ok_and(|strings| analysis::is_empty(&strings.cfg)) => {
                Answer::yes("no text lexes to a word of the rules")
            }
            _ => Answer::unknown(format!(
                "the rules derive {}, but no text was found that lexes to a word",
                show_tokens(&view, &shortest)
            )),
        })
    }

    /// Whether the language has finitely many words, as sequences of tokens. The witness of a no is
    /// a short word that can be pumped.
    pub fn is_finite(&self) -> Result<Answer, Error> {
        let mut view = self.rules()?;
        view.cfg.starts.truncate(1);
        if !analysis::is_finite(&view.cfg) && self.precedence_resolves_conflicts()? {
            view = self.exact_rules()?;
        }
        let Some([u, v, w, x, y]) = witness::pumpable_word(&view.cfg, self.limits())? else {
            let unit =
                if self.has_character_tokens() { "" } else { "; words are counted as sequences of tokens" };
            return Ok(Answer::yes(format!("no useful rule can repeat with something around it{unit}")));
        };
        let mut generator = TextGenerator::new(self)?;
        let pumped = |times| [&u[..], &v.repeat(times), &w, &x.repeat(times), &y].concat();
        Ok(match [1, 2, 3].map(|times| generator.text(&pumped(times), Spacing::Tight)) {
            [Some(once), Some(twice), Some(thrice)] => {
                Answer::no(format!("{once:#} can be pumped to {twice:#}, {thrice:#} and so on"))
                    .with_witness([once])
            }
            _ => match self.over_characters(&view).map(|strings| analysis::is_finite(&strings.cfg)) {
                Ok(true) => {
                    Answer::yes("only finitely many words of the rules have a text that lexes to them")
                }
                _ => Answer::no(format!(
                    "{} can be pumped, as a sequence of tokens",
                    show_tokens(&view, &pumped(1))
                )),
            },
        })
    }

    /// Whether no word is a proper prefix of another word. The witness of a no is the prefix and the
    /// longer word, which is as short as possible.
    ///
    /// The answer is exact for a regular language, and it is yes for an LR grammar that needs no end
    /// marker, such as an LR(0) grammar. Otherwise the words of up to `max_length` tokens are searched.
    pub fn is_prefix_free(&self, max_length: usize) -> Result<Answer, Error> {
        let mut generator = TextGenerator::new(self)?;
        let mut check = |word: &[TerminalId], prefix: usize| {
            let [short, long] =
                [generator.text(&word[..prefix], Spacing::Tight)?, generator.text(word, Spacing::Tight)?];
            Some(Answer::no(format!("both {short:#} and {long:#} are words")).with_witness([short, long]))
        };
        let view = self.exact_rules_or_superset()?.0;
        if let Ok(Ok(dfa)) = view.dfa(self.limits()) {
            let Some((word, prefix)) = witness::word_with_prefix(&dfa) else {
                return Ok(Answer::yes("the language is regular, and no accepting state leads to another"));
            };
            if let Some(answer) = check(&terminals(word), prefix) {
                return Ok(answer);
            }
        }
        if needs_no_end_marker(self.parser()?.lr()) {
            return Ok(Answer::yes("the LR parser knows where a word ends with no end marker"));
        }
        Ok(match self.search(Goal::Prefixed(&view.cfg), max_length, |hit| check(&hit.word, hit.prefix?)) {
            Outcome::Found(answer) => answer,
            Outcome::Exhausted => Answer::yes("the language is finite, and every word was tried"),
            Outcome::Stopped { below, limit } => {
                Answer::search_stopped("word with another as its prefix", below, limit)
            }
        })
    }

    /// Whether some word has two trees, or in an automaton two accepting runs. The witness of a yes
    /// is a shortest such word.
    ///
    /// The answer is exact for a regular grammar, and it is no for an LR(1) grammar. Otherwise the
    /// words of up to `max_length` tokens are searched.
    pub fn is_ambiguous(&self, max_length: usize) -> Result<Answer, Error> {
        let parser = self.parser()?;
        if parser.lr().conflicts == 0 {
            return Ok(Answer::no(format!("the LR(1) automaton has no conflict{}", self.precedence_note()?)));
        }
        let (interpreter, mut generator) = (parser.interpreter()?, TextGenerator::new(self)?);
        let mut check = |word: &[TerminalId]| {
            let word = generator.text(word, Spacing::Tight)?;
            // `parse_tree` would hide an ambiguity that `ambiguity(first)` settles.
            let error = interpreter.parse_forest(word.as_bytes()).ok()?.tree().err()?;
            let [one, other] = error.readings()?;
            Some(
                Answer::yes(format!(
                    "{word:#} has more than one tree; in it, these are two readings:\n  {one}\n  {other}"
                ))
                .with_witness([word]),
            )
        };
        let cfg = normalize(&self.exact_rules_or_superset()?.0.cfg, NormalForm::Reduced, self.limits())?.cfg;
        if finite::check_strongly_regular(&cfg).is_ok()
            && let Ok(found) = finite::tree_preserving_nfa(&cfg, self.limits())
                .and_then(|nfa| witness::word_with_two_runs(&nfa, self.limits()))
        {
            let Some(word) = found else {
                return Ok(Answer::no(
                    "the grammar is regular, and its automaton has at most one run for each word",
                ));
            };
            if let Some(answer) = check(&terminals(word)) {
                return Ok(answer);
            }
        }
        Ok(match self.search(Goal::Ambiguous(&cfg), max_length, |hit| check(&hit.word)) {
            Outcome::Found(answer) => answer,
            Outcome::Exhausted => Answer::no("the language is finite, and every word was tried"),
            Outcome::Stopped { below, limit } => Answer::search_stopped("word with two trees", below, limit),
        })
    }

    /// Whether an automaton never has a choice of transition, or a grammar is LR(1). This is a property
    /// of how the language is written, not of the language. For an automaton, the witness of a no is
    /// the lines that cause the choice.
    pub fn is_deterministic(&self) -> Result<Answer, Error> {
        let view = self.rules_without_tests()?;
        if let Some(machine) = &view.machine {
            return Ok(machine_determinism(&view, machine));
        }
        let parser = self.parser()?;
        if parser.lr().conflicts == 0 {
            return Ok(Answer::yes(format!("the grammar is LR(1){}", self.precedence_note()?)));
        }
        let resolution = crate::analysis::conflict::resolve(&parser.grammar, &Default::default())?;
        let reports = crate::analysis::conflict::explain(&parser.grammar, &resolution, Severity::Warning);
        let first = (self.render)(reports.into_iter().take(1).collect());
        Ok(Answer::no(format!("the grammar is not LR(1)\n{first}").trim_end()))
    }

    /// Offers `take` the words that meet `goal`, shortest first, until it returns a result.
    pub(super) fn search<T>(
        &self,
        goal: Goal,
        max_length: usize,
        take: impl FnMut(Hit) -> Option<T>,
    ) -> Outcome<T> {
        search::search(
            goal,
            max_length,
            self.limits(),
            |length| self.report(Progress::Searching(length)),
            take,
        )
    }

    fn precedence_note(&self) -> Result<&'static str, Error> {
        Ok(if self.precedence_resolves_conflicts()? { " after precedence" } else { "" })
    }
}

/// Whether the parser is deterministic, and each state that has an action for the end of the input
/// takes that same action on every other lookahead that it allows. Such a parser never reads past a
/// complete word, so the language is prefix-free. Every grammar that is LR(0) without an end marker
/// qualifies.
fn needs_no_end_marker(lr: &Lr) -> bool {
    let ignores_lookahead = |state: &State| match state.actions.first() {
        Some(&(END, at_end)) => {
            state.actions.iter().all(|&(_, action)| action == at_end || action == Action::Reject)
        }
        _ => true,
    };
    lr.conflicts == 0 && lr.automaton.states.iter().all(ignores_lookahead)
}

fn machine_determinism(view: &CfgView, machine: &Machine) -> Answer {
    let line = |step: &MachineTransition| Word::from(move_line(view, machine, step) + ";");
    if let [first, second, ..] = machine.starts[..] {
        let line = format!("start {}, {};", machine.states[first].text, machine.states[second].text);
        return Answer::no("it has more than one start state").with_witness([line.into()]);
    }
    // A finite automaton is a pushdown automaton that never looks at its stack.
    let with_stack = Machine { bottom: machine.bottom.or(Some(0)), ..machine.clone() };
    let pda =
        crate::front::machine::to_pda(&with_stack, view.cfg.terminal_count).expect("it has a bottom symbol");
    match (
        pda.conflicting_transitions(),
        machine.transitions.iter().find(|step| step.input.is_none() && machine.bottom.is_none()),
    ) {
        (Some((a, b)), _) => Answer::no("these two moves can apply at once")
            .with_witness([a, b].map(|id| line(&machine.transitions[id.index()]))),
        (None, Some(step)) => Answer::no("it has an empty move").with_witness([line(step)]),
        (None, None) => Answer::yes("no two moves can apply at once"),
    }
}

/// A transition as the notation writes it, without the `;`.
pub fn move_line(view: &CfgView, machine: &Machine, step: &MachineTransition) -> String {
    let input = step.input.map_or("()".to_owned(), |input| view.letters.spelling(input));
    let symbols = |symbols: &[usize]| {
        symbols.iter().map(|&symbol| format!(" {}", machine.stack_symbols[symbol].text)).collect::<String>()
    };
    let [from, to] = [step.from, step.to].map(|state| &machine.states[state].text);
    format!("{from} {input}{} -> {to}{}", symbols(step.top.as_slice()), symbols(&step.push))
}

/// A word as its tokens, for a message.
pub fn show_tokens(view: &CfgView, word: &[TerminalId]) -> String {
    format!(
        "`{}`",
        word.iter().map(|&terminal| view.letters.spelling(terminal)).collect::<Vec<_>>().join(" ")
    )
}

/// Converts a word of an automaton whose letters are terminal ids.
pub fn terminals(word: Vec<Letter>) -> Vec<TerminalId> {
    word.into_iter().map(|letter| TerminalId::new(letter as usize)).collect()
}
