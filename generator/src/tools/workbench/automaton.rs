//! The finite automaton of a regular language, and its printed forms.
//!
//! The letters of the automaton are characters, or tokens sorted by their spellings. Token ids would
//! depend on the order of the declarations, and then equal languages could print as different minimal
//! automata.

use std::fmt::Write;

use super::print::{self, Printer, state_name};
use super::view::{CfgView, Letters};
use super::{Error, Language, Progress};
use crate::analysis::finite;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::front::grammar::TokenDefinition;
use crate::theory::cfg::TerminalId;
use crate::theory::language::automata;
use crate::theory::regular::{Letter, LetterRange, Nfa, Regex};

/// A transition on at most this many characters is printed as one line for each character.
const FEW_CHARACTERS: usize = 4;

/// The letters of an automaton, in an order that does not depend on the order of declarations.
pub struct SortedAlphabet {
    pub letters: Letters,
    /// The token of each letter. This is empty over characters, where a letter is a code point or a
    /// byte.
    pub tokens: Vec<TerminalId>,
}

impl Language {
    /// An NFA for the language, possibly with empty transitions. If the grammar is not regular, the
    /// error names `purpose` as the operation that needed the NFA.
    pub(super) fn automaton(&self, purpose: &str) -> Result<(Nfa, SortedAlphabet), Error> {
        self.report(Progress::Building("the automaton"));
        let limits = self.limits();
        // In a scannerless grammar, each token's pattern is substituted straight into the NFA. Going
        // through the rules over characters would determinise every pattern first.
        if self.grammar.settings.scannerless.is_some()
            && !self.has_tests()
            && !self.precedence_resolves_conflicts()?
            && self.non_regular_lexer_feature().is_none()
            && self.grammar.tokens.iter().all(|token| !token.skipped)
            && let Ok(cfg) = self.rules_as_written().regular(limits)?
        {
            let pattern = |token: TerminalId| match &self.grammar.tokens[token].definition {
                TokenDefinition::Pattern(regex) => regex.clone(),
                _ => Regex::Union(Vec::new()),
            };
            let nfa = automata::substitute(&finite::nfa(&cfg, limits)?, limits, |set| {
                Regex::Union(terminals_in(set).map(pattern).collect())
            })?;
            let letters = Letters { classes: Some(IdVec::default()), ..self.rules_as_written().letters };
            return Ok((automata::trim(&nfa), SortedAlphabet { letters, tokens: Vec::new() }));
        }
        let view = self.over_characters_if_trivial(self.exact_rules()?)?;
        let cfg = view.regular(limits)?.map_err(|reason| self.not_regular(purpose, &reason))?;
        let alphabet = SortedAlphabet::of(&view);
        Ok((alphabet.relabel(&finite::nfa(&cfg, limits)?, limits)?, alphabet))
    }

    pub(super) fn not_regular(&self, purpose: &str, reason: &str) -> Error {
        Error::NotRegular(format!(
            "{purpose} needs a regular language, and {} is not regular by its shape: {reason}",
            self.name()
        ))
    }
}

impl SortedAlphabet {
    /// The sorted alphabet of the terminals of `view`.
    pub fn of(view: &CfgView) -> Self {
        let Letters { host, classes } = &view.letters;
        let mut tokens: Vec<TerminalId> = host.tokens.ids().filter(|_| classes.is_none()).collect();
        tokens.sort_by_key(|&token| &host.tokens[token].spelling);
        Self { letters: view.letters.clone(), tokens }
    }

    /// Converts an NFA whose letters are terminal ids into an NFA over this alphabet.
    pub fn relabel(&self, nfa: &Nfa, limits: &Limits) -> Result<Nfa, Error> {
        let mut singletons = IdVec::filled(Vec::new(), self.tokens.len());
        self.tokens
            .iter()
            .zip(0..)
            .for_each(|(&token, letter)| singletons[token].push(LetterRange::single(letter)));
        let images = self.letters.classes.as_ref().unwrap_or(&singletons);
        let image = |set: &[LetterRange]| {
            LetterRange::normalize(terminals_in(set).flat_map(|t| &images[t]).copied().collect())
        };
        Ok(automata::trim(&automata::substitute(nfa, limits, |set| Regex::Class(image(set)))?))
    }

    /// Prints `nfa` as an `automaton { }` block.
    pub fn block(&self, nfa: &Nfa, printer: &mut Printer) -> String {
        let mut text = format!("automaton {{\n    start {};\n", state_name(nfa.starts()[0]));
        text += &print::final_line(nfa.states().filter(|&state| nfa.accept(state).is_some()).map(state_name));
        for state in nfa.states() {
            let empty = nfa.epsilon_transitions(state).iter().map(|&to| ("()".to_owned(), to));
            for (label, to) in self.labels(nfa, state, printer).into_iter().chain(empty) {
                let _ = writeln!(text, "    {} {label} -> {};", state_name(state), state_name(to));
            }
        }
        text + "}\n"
    }

    /// Prints `nfa`, which has no empty transitions, as right-linear rules.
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
                // A rule needs an alternative. `Q = Q` derives nothing, like the state.
                alternatives.push(names[state.index()].clone());
            }
            print::write_rule(&mut text, state == nfa.starts()[0], &names[state.index()], alternatives);
        }
        text
    }

    /// Prints `regex` as a single rule: a pattern over characters, or EBNF over tokens.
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

    /// The printed label and the target of each transition of `state`, in the order of their letters.
    fn labels(
        &self,
        nfa: &Nfa,
        state: crate::theory::regular::StateId,
        printer: &mut Printer,
    ) -> Vec<(String, crate::theory::regular::StateId)> {
        let mut moves = Vec::new();
        for (set, to) in nfa.transitions(state) {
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
pub fn terminals_in(set: &[LetterRange]) -> impl Iterator<Item = TerminalId> + '_ {
    set.iter().flat_map(|range| range.first..=range.last).map(|letter| TerminalId::new(letter as usize))
}
