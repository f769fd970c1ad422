//! Questions about one language or grammar.

use super::text::{Spacing, Speller};
use super::view::View;
use super::{Answer, Error, Language, Progress, Word};
use crate::analysis::plan::{Lr, finite};
use crate::base::diagnostic::Severity;
use crate::base::id::Id;
use crate::front::grammar::{END, Machine, Move};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{TerminalId, analysis};
use crate::theory::language::search::{self, Goal, Hit, Outcome};
use crate::theory::language::witness;
use crate::theory::lr::{Action, State};
use crate::theory::regular::Letter;

/// How many lengths past the shortest word are searched for one that has a text.
const SPARE_LENGTHS: usize = 16;

impl Language {
    /// Whether the language has no word. The witness of a no is a shortest word.
    ///
    /// The answer is unknown only if the rules have words but none is found that a text lexes to.
    pub fn is_empty(&self) -> Result<Answer, Error> {
        let Some(shortest) = witness::shortest_word(&self.rules()?.cfg, self.limits())? else {
            return Ok(Answer::yes("the start rule derives no word"));
        };
        let mut speller = Speller::new(self)?;
        let mut check = |word: &[TerminalId]| {
            let word = speller.spell(word, Spacing::Tight)?;
            Some(Answer::no(format!("{word:#} is a shortest word")).shown_by([word]))
        };
        if let Some(answer) = check(&shortest) {
            return Ok(answer);
        }
        let view = self.exact()?;
        let Some(shortest) = witness::shortest_word(&view.cfg, self.limits())? else {
            return Ok(Answer::yes("precedence rules out every word"));
        };
        let outcome =
            self.search(Goal::Word(&view.cfg), shortest.len() + SPARE_LENGTHS, |hit| check(&hit.word));
        Ok(match outcome {
            Outcome::Found(answer) => answer,
            _ if self.strings(&view).is_ok_and(|strings| analysis::is_empty(&strings.cfg)) => {
                Answer::yes("no text lexes to a word of the rules")
            }
            _ => Answer::unknown(format!(
                "the rules derive {}, but no text was found that lexes to a word",
                spelled(&view, &shortest)
            )),
        })
    }

    /// Whether the language has finitely many words, as sequences of tokens. The witness of a no is
    /// a short word that can be pumped.
    pub fn is_finite(&self) -> Result<Answer, Error> {
        let mut view = self.rules()?;
        view.cfg.starts.truncate(1);
        if !analysis::is_finite(&view.cfg) && self.is_settled()? {
            view = self.exact()?;
        }
        let Some([u, v, w, x, y]) = witness::pumpable_word(&view.cfg, self.limits())? else {
            let unit =
                if self.is_over_characters() { "" } else { "; words are counted as sequences of tokens" };
            return Ok(Answer::yes(format!("no useful rule can repeat with something around it{unit}")));
        };
        let mut speller = Speller::new(self)?;
        let pumped = |times| [&u[..], &v.repeat(times), &w, &x.repeat(times), &y].concat();
        Ok(match [1, 2, 3].map(|times| speller.spell(&pumped(times), Spacing::Tight)) {
            [Some(once), Some(twice), Some(thrice)] => {
                Answer::no(format!("{once:#} can be pumped to {twice:#}, {thrice:#} and so on"))
                    .shown_by([once])
            }
            _ => match self.strings(&view).map(|strings| analysis::is_finite(&strings.cfg)) {
                Ok(true) => {
                    Answer::yes("only finitely many words of the rules have a text that lexes to them")
                }
                _ => Answer::no(format!(
                    "{} can be pumped, as a sequence of tokens",
                    spelled(&view, &pumped(1))
                )),
            },
        })
    }

    /// Whether no word is a prefix of another. The witness of a no is two such words, of which the
    /// longer is as short as can be.
    ///
    /// This is exact for a regular language, and yes for an LR grammar that needs no end marker, such
    /// as an LR(0) one. Otherwise the words of up to `max_length` tokens are searched.
    pub fn is_prefix_free(&self, max_length: usize) -> Result<Answer, Error> {
        let mut speller = Speller::new(self)?;
        let mut check = |word: &[TerminalId], prefix: usize| {
            let [short, long] =
                [speller.spell(&word[..prefix], Spacing::Tight)?, speller.spell(word, Spacing::Tight)?];
            Some(Answer::no(format!("both {short:#} and {long:#} are words")).shown_by([short, long]))
        };
        let view = self.exact_or_wider()?.0;
        if let Ok(Ok(dfa)) = view.dfa(self.limits()) {
            let Some((word, prefix)) = witness::word_with_prefix(&dfa) else {
                return Ok(Answer::yes("the language is regular, and no accepting state leads to another"));
            };
            if let Some(answer) = check(&terminals(word), prefix) {
                return Ok(answer);
            }
        }
        if never_looks_for_the_end(self.parser()?.lr()) {
            return Ok(Answer::yes("the LR parser knows where a word ends with no end marker"));
        }
        Ok(match self.search(Goal::Prefixed(&view.cfg), max_length, |hit| check(&hit.word, hit.prefix?)) {
            Outcome::Found(answer) => answer,
            Outcome::Exhausted => Answer::yes("the language is finite, and every word was tried"),
            Outcome::Stopped { below, limit } => {
                Answer::searched("word with another as its prefix", below, limit)
            }
        })
    }

    /// Whether some word has two trees, or in an automaton two accepting runs. The witness of a yes
    /// is a shortest such word.
    ///
    /// This is exact for a regular grammar, and no for an LR(1) one. Otherwise the words of up to
    /// `max_length` tokens are searched.
    pub fn is_ambiguous(&self, max_length: usize) -> Result<Answer, Error> {
        let parser = self.parser()?;
        if parser.lr().conflicts == 0 {
            return Ok(Answer::no(format!(
                "the LR(1) automaton has no conflict{}",
                self.after_precedence()?
            )));
        }
        let (interpreter, mut speller) = (parser.interpreter()?, Speller::new(self)?);
        let mut check = |word: &[TerminalId]| {
            let word = speller.spell(word, Spacing::Tight)?;
            let error = interpreter.parse_tree(word.as_bytes()).err()?;
            let [one, other] = error.readings()?;
            Some(
                Answer::yes(format!(
                    "{word:#} has more than one tree; in it, these are two readings:\n  {one}\n  {other}"
                ))
                .shown_by([word]),
            )
        };
        let cfg = normalize(&self.exact_or_wider()?.0.cfg, NormalForm::Reduced, self.limits())?.cfg;
        if finite::check(&cfg).is_ok()
            && let Ok(found) = finite::runs(&cfg, self.limits())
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
            Outcome::Stopped { below, limit } => Answer::searched("word with two trees", below, limit),
        })
    }

    /// Whether an automaton never has a choice, or a grammar is LR(1). This is about how the
    /// language is written, not about the language. For an automaton, the witness of a no is the
    /// lines that clash.
    pub fn is_deterministic(&self) -> Result<Answer, Error> {
        let view = self.rules()?;
        if let Some(machine) = &view.machine {
            return Ok(machine_determinism(&view, machine));
        }
        let parser = self.parser()?;
        if parser.lr().conflicts == 0 {
            return Ok(Answer::yes(format!("the grammar is LR(1){}", self.after_precedence()?)));
        }
        let resolution = crate::analysis::conflict::resolve(&parser.grammar, &Default::default())?;
        let reports = crate::analysis::conflict::explain(&parser.grammar, &resolution, Severity::Warning);
        let first = (self.render)(reports.into_iter().take(1).collect());
        Ok(Answer::no(format!("the grammar is not LR(1)\n{first}").trim_end()))
    }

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

    fn after_precedence(&self) -> Result<&'static str, Error> {
        Ok(if self.is_settled()? { " after precedence" } else { "" })
    }
}

/// Whether the parser is deterministic, and wherever the input can end does the same whatever comes
/// next. It then accepts a word's prefix before it reads on. That holds for every grammar that is
/// LR(0) with no end marker.
fn never_looks_for_the_end(lr: &Lr) -> bool {
    let is_blind = |state: &State| match state.actions.first() {
        Some(&(END, at_end)) => {
            state.actions.iter().all(|&(_, action)| action == at_end || action == Action::Reject)
        }
        _ => true,
    };
    lr.conflicts == 0 && lr.automaton.states.iter().all(is_blind)
}

fn machine_determinism(view: &View, machine: &Machine) -> Answer {
    let line = |step: &Move| Word::from(move_line(view, machine, step) + ";");
    if let [first, second, ..] = machine.starts[..] {
        let line = format!("start {}, {};", machine.states[first].text, machine.states[second].text);
        return Answer::no("it has more than one start state").shown_by([line.into()]);
    }
    // A finite automaton is a pushdown automaton that never looks at its stack.
    let with_stack = Machine { bottom: machine.bottom.or(Some(0)), ..machine.clone() };
    let pda = crate::front::machine::pushdown(&with_stack, view.cfg.terminal_count)
        .expect("it has a bottom symbol");
    match (pda.clash(), machine.moves.iter().find(|step| step.input.is_none() && machine.bottom.is_none())) {
        (Some((a, b)), _) => Answer::no("these two moves can apply at once")
            .shown_by([a, b].map(|id| line(&machine.moves[id.index()]))),
        (None, Some(step)) => Answer::no("it has an empty move").shown_by([line(step)]),
        (None, None) => Answer::yes("no two moves can apply at once"),
    }
}

/// A move as it is written, less its `;`.
pub fn move_line(view: &View, machine: &Machine, step: &Move) -> String {
    let input = step.input.map_or("()".to_owned(), |input| view.letters.spelling(input));
    let symbols = |symbols: &[usize]| {
        symbols.iter().map(|&symbol| format!(" {}", machine.stack_symbols[symbol].text)).collect::<String>()
    };
    let [from, to] = [step.from, step.to].map(|state| &machine.states[state].text);
    format!("{from} {input}{} -> {to}{}", symbols(step.top.as_slice()), symbols(&step.push))
}

/// A word as its tokens, for a message.
pub fn spelled(view: &View, word: &[TerminalId]) -> String {
    format!(
        "`{}`",
        word.iter().map(|&terminal| view.letters.spelling(terminal)).collect::<Vec<_>>().join(" ")
    )
}

pub fn terminals(word: Vec<Letter>) -> Vec<TerminalId> {
    word.into_iter().map(|letter| TerminalId::new(letter as usize)).collect()
}
