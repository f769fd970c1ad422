//! The finite automaton of a regular language, over letters in an order that no file's layout
//! changes: characters, or tokens by their spellings.

use std::fmt::Write;

use super::print::{self, Printer, state_name};
use super::view::{Letters, View};
use super::{Error, Language, Progress};
use crate::analysis::plan::finite;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::front::grammar::Definition;
use crate::theory::cfg::TerminalId;
use crate::theory::language::automata;
use crate::theory::regular::{Letter, LetterRange, Nfa, Regex};

/// A set of at most so many characters gets a move for each.
const FEW_CHARACTERS: usize = 4;

/// What the letters of an automaton are.
pub struct Alphabet {
    pub letters: Letters,
    /// For each letter, its token. Over characters there are none, and a letter is a character.
    pub tokens: Vec<TerminalId>,
}

impl Language {
    /// The automaton with empty moves. `purpose` says what needs it.
    pub(super) fn automaton(&self, purpose: &str) -> Result<(Nfa, Alphabet), Error> {
        self.report(Progress::Building("the automaton"));
        let limits = self.limits();
        // Patterns go straight in: the rules over characters would need their deterministic automata.
        if self.grammar.settings.scannerless.is_some()
            && !self.is_settled()?
            && self.irregular_feature().is_none()
            && self.grammar.tokens.iter().all(|token| !token.skipped)
            && let Ok(cfg) = self.written().regular(limits)?
        {
            let pattern = |token: TerminalId| match &self.grammar.tokens[token].definition {
                Definition::Pattern(regex) => regex.clone(),
                _ => Regex::Union(Vec::new()),
            };
            let nfa = automata::substitute(&finite::nfa(&cfg, limits)?, limits, |set| {
                Regex::Union(terminals(set).map(pattern).collect())
            })?;
            let letters = Letters { classes: Some(IdVec::default()), ..self.written().letters };
            return Ok((automata::trim(&nfa), Alphabet { letters, tokens: Vec::new() }));
        }
        let view = self.natural(self.exact()?)?;
        let cfg = view.regular(limits)?.map_err(|reason| self.not_regular(purpose, &reason))?;
        let alphabet = Alphabet::of(&view);
        Ok((alphabet.adopt(&finite::nfa(&cfg, limits)?, limits)?, alphabet))
    }

    pub(super) fn not_regular(&self, purpose: &str, reason: &str) -> Error {
        Error::NotRegular(format!(
            "{purpose} needs a regular language, and {} is not regular by its shape: {reason}",
            self.name()
        ))
    }
}

impl Alphabet {
    pub fn of(view: &View) -> Self {
        let Letters { host, classes } = &view.letters;
        let mut tokens: Vec<TerminalId> = host.tokens.ids().filter(|_| classes.is_none()).collect();
        tokens.sort_by_key(|&token| &host.tokens[token].spelling);
        Self { letters: view.letters.clone(), tokens }
    }

    /// An automaton over the terminals' numbers, as one over these letters.
    pub fn adopt(&self, nfa: &Nfa, limits: &Limits) -> Result<Nfa, Error> {
        let mut places = IdVec::filled(Vec::new(), self.tokens.len());
        self.tokens
            .iter()
            .zip(0..)
            .for_each(|(&token, place)| places[token].push(LetterRange::single(place)));
        let images = self.letters.classes.as_ref().unwrap_or(&places);
        let image = |set: &[LetterRange]| {
            LetterRange::normalize(terminals(set).flat_map(|t| &images[t]).copied().collect())
        };
        Ok(automata::trim(&automata::substitute(nfa, limits, |set| Regex::Class(image(set)))?))
    }

    /// The `automaton { }` block.
    pub fn block(&self, nfa: &Nfa, printer: &mut Printer) -> String {
        let mut text = format!("automaton {{\n    start {};\n", state_name(nfa.starts()[0]));
        text += &print::final_line(nfa.states().filter(|&state| nfa.accept(state).is_some()).map(state_name));
        for state in nfa.states() {
            let empty = nfa.empty_moves(state).iter().map(|&to| ("()".to_owned(), to));
            for (label, to) in self.labels(nfa, state, printer).into_iter().chain(empty) {
                let _ = writeln!(text, "    {} {label} -> {};", state_name(state), state_name(to));
            }
        }
        text + "}\n"
    }

    /// The right-linear rules of an automaton with no empty move.
    pub fn rules(&self, nfa: &Nfa, printer: &mut Printer) -> String {
        let wanted: Vec<String> = nfa.states().map(|state| state_name(state).to_uppercase()).collect();
        let (names, mut text) = (printer.names(&wanted), String::new());
        for state in nfa.states() {
            let moves = self
                .labels(nfa, state, printer)
                .into_iter()
                .map(|(label, to)| format!("{label} {}", names[to.index()]));
            let mut alternatives: Vec<String> =
                moves.chain(nfa.accept(state).map(|_| String::new())).collect();
            if alternatives.is_empty() {
                alternatives.push(names[state.index()].clone());
            }
            print::write_rule(&mut text, state == nfa.starts()[0], &names[state.index()], alternatives);
        }
        text
    }

    /// The one rule of a pattern.
    pub fn pattern(&self, regex: &Regex, printer: &mut Printer) -> String {
        let name = printer.names(&["S".to_owned()]).remove(0);
        let body = match regex {
            _ if self.letters.classes.is_some() => printer.pattern(regex),
            Regex::Union(items) if items.is_empty() => name.clone(),
            _ => printer.ebnf(regex, &self.tokens),
        };
        format!("pub {name} = {body};\n")
    }

    /// How a message shows a word: as a string in quotes, or as tokens.
    pub fn show(&self, word: &[Letter]) -> String {
        if self.letters.classes.is_some() || word.is_empty() {
            return print::quoted(&super::text::encode(
                word.iter().copied(),
                self.letters.host.settings.alphabet,
            ));
        }
        word.iter()
            .map(|&letter| self.letters.spelling(self.tokens[letter as usize]))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The moves of a state as they are written, in the order of their letters.
    fn labels(
        &self,
        nfa: &Nfa,
        state: crate::theory::regular::StateId,
        printer: &mut Printer,
    ) -> Vec<(String, crate::theory::regular::StateId)> {
        let mut moves = Vec::new();
        for (set, to) in nfa.moves(state) {
            let letters = set.iter().flat_map(|range| range.first..=range.last);
            if self.letters.classes.is_none() {
                moves.extend(
                    letters.map(|letter| (letter, to, printer.terminal(self.tokens[letter as usize]))),
                );
            } else if letters.clone().nth(FEW_CHARACTERS).is_none() {
                moves.extend(
                    letters.map(|letter| (letter, to, printer.characters(&[LetterRange::single(letter)]))),
                );
            } else {
                moves.push((set[0].first, to, printer.characters(set)));
            }
        }
        moves.sort_unstable();
        moves.into_iter().map(|(_, to, label)| (label, to)).collect()
    }
}

/// The terminals whose numbers are in `set`.
pub fn terminals(set: &[LetterRange]) -> impl Iterator<Item = TerminalId> + '_ {
    set.iter().flat_map(|range| range.first..=range.last).map(|letter| TerminalId::new(letter as usize))
}
