//! From a grammar over tokens to the grammar of its strings. Where each token is one character, that
//! only renames the terminals; otherwise it takes the [transducer](super::transducer).

use std::rc::Rc;

use keller_runtime::id::Context;

use super::transducer::Transducer;
use super::view::{Letters, View};
use super::{Error, Language, Progress};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::front::grammar::{Definition, Grammar, INVALID, Token};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::{Classes, Dfa, Label, Letter, LetterRange, Nfa, Regex};

impl Language {
    /// Whether each token is one character, and the lexer has nothing more to do.
    pub(super) fn is_over_characters(&self) -> bool {
        let is_single = |token: &Token| match token.definition {
            Definition::Synthetic => true,
            _ => !token.skipped && single_letters(token).is_some(),
        };
        self.grammar.settings.scannerless.is_some()
            || (self.grammar.tokens.iter().all(is_single) && self.irregular_feature().is_none())
    }

    /// What makes the lexer more than a longest match among patterns, if anything does.
    pub(super) fn irregular_feature(&self) -> Option<&'static str> {
        let grammar = &self.grammar;
        let of_token = |token: &Token| match token.definition {
            Definition::Delimited(_) => Some("a delimited token"),
            Definition::Scanned(..) => Some("a token that Rust code scans"),
            _ if token.mode_change.is_some() || grammar.modes.len() > 1 => Some("modes"),
            _ => token.at_start.then_some("an `#[at_start]` token"),
        };
        let is_contextual = || {
            grammar.settings.scannerless.is_none()
                && grammar.tokens.iter().any(|token| token.contextual)
                && !crate::analysis::lexer::significant(grammar).is_ok_and(|tokens| tokens.is_clear())
        };
        (grammar.external.as_ref().map(|_| "external tokens"))
            .or(grammar.indentation.as_ref().map(|_| "indentation"))
            .or_else(|| grammar.tokens.iter().find_map(of_token))
            .or_else(|| is_contextual().then_some("contextual tokens"))
    }

    /// `view` over characters where its tokens are single ones, and otherwise as it is.
    pub(super) fn natural(&self, view: View) -> Result<View, Error> {
        if self.is_over_characters() { self.strings(&view) } else { Ok(view) }
    }

    /// The grammar of the strings that lex to a word of `view`, which is over the parser's tokens.
    pub(super) fn strings(&self, view: &View) -> Result<View, Error> {
        if let Some(feature) = self.irregular_feature() {
            let name = self.name();
            return Err(Error::Incompatible(format!(
                "{name} has {feature}, so no grammar over characters is known for it"
            )));
        }
        let host = &view.letters.host;
        let lexer = self.token_dfa(host)?;
        let is_read = |&class: &_| lexer.states().any(|state| lexer.step(state, class).is_some());
        let read: IdVec<TerminalId, _> = lexer.classes().ids().filter(is_read).collect();
        let classes = read.iter().map(|&class| lexer.classes().ranges(class).to_vec()).collect();
        let letters = Letters { host: Rc::clone(host), classes: Some(classes) };
        let samples: IdVec<TerminalId, Letter> =
            read.iter().map(|&class| lexer.classes().ranges(class)[0].first).collect();
        if self.is_over_characters() {
            let mut images = IdVec::filled(Vec::new(), host.tokens.len());
            for terminal in read.ids() {
                if let Some(label) =
                    lexer.next(lexer.start(), samples[terminal]).and_then(|state| lexer.accept(state))
                {
                    images[TerminalId::new(label.index())].push(terminal);
                }
            }
            return Ok(view.mapped(letters, &images));
        }
        self.report(Progress::Building("the grammar over characters"));
        let transducer = Transducer::new(&lexer, &samples, self.limits())?;
        let (pda, symbols) = transducer.behind(view, read.len(), self.limits())?;
        let triples = pda.to_grammar(self.limits())?;
        let names = triples.rules.iter().map(|triple| {
            match triple.as_ref().and_then(|t| symbols.get(t.top.index())) {
                Some(&Symbol::Rule(rule)) => view.names[rule].clone(),
                Some(&Symbol::Terminal(token)) => view.letters.rule_name(token),
                None => view.names[view.cfg.starts[0]].clone(),
            }
        });
        Ok(View { letters, names: names.collect(), cfg: triples.cfg, machine: None })
    }

    /// The lexer's automaton over characters. A state's label is the number of the token that wins there.
    fn token_dfa(&self, host: &Grammar) -> Result<Dfa, Error> {
        let mut nfa = Nfa::default();
        let start = nfa.add_state();
        nfa.add_start(start);
        for (id, token) in host.tokens.entries() {
            if let Definition::Pattern(regex) = &token.definition {
                let end = nfa.add_state();
                nfa.set_accept(end, Label::new(id.index()));
                nfa.add_regex(start, regex, end, self.limits())?;
            }
        }
        let mut contested = Vec::new();
        let mut dfa = nfa.determinize_with(self.limits(), |subset| {
            let mut labels = subset.iter().filter_map(|&state| nfa.accept(state));
            let first = labels.next();
            contested.push(labels.next().is_some());
            first
        })?;
        if contested.contains(&true) {
            // The real lexer says who wins, on one string that leads to the state.
            let lexer = self.recognizer()?.plan.lexer.as_ref().expect("the tokens are not external");
            let mut reached = IdVec::filled(None, dfa.state_count());
            reached[dfa.start()] = Some(lexer.start(Id::new(0), Context(0), false));
            for state in dfa.states() {
                for (letters, to) in dfa.moves(state) {
                    let bytes = super::text::encode([letters[0].first], host.settings.alphabet);
                    let next = reached[state]
                        .and_then(|from| bytes.iter().try_fold(from, |at, &byte| lexer.next(at, byte)));
                    reached[to] = reached[to].or(next);
                }
                if contested[state.index()] {
                    let winner =
                        reached[state].and_then(|at| lexer.accept(at)).filter(|&token| token != INVALID);
                    dfa.set_accept(state, winner.map(|token| Label::new(token.index())));
                }
            }
        }
        Ok(dfa.minimize())
    }
}

/// The characters of a token that matches only single ones.
pub fn single_letters(token: &Token) -> Option<Vec<LetterRange>> {
    fn is_short(regex: &Regex) -> bool {
        match regex {
            Regex::Class(_) => true,
            Regex::Concat(items) => matches!(&items[..], [item] if is_short(item)),
            Regex::Union(items) => items.iter().all(is_short),
            Regex::Repeat { item, min, max } => (*min, *max) == (1, Some(1)) && is_short(item),
            Regex::Intersection(a, b) => is_short(a) || is_short(b),
            Regex::Difference(a, _) => is_short(a),
        }
    }
    match &token.definition {
        Definition::Pattern(Regex::Class(letters)) => Some(letters.clone()),
        Definition::Pattern(regex) if is_short(regex) => {
            let dfa = Dfa::from_regex(regex, &Limits::default()).ok()?;
            Some(dfa.moves(dfa.start()).into_iter().flat_map(|(letters, _)| letters).collect())
        }
        _ => None,
    }
}

/// The coarsest classes of characters of which each of `sets` is a union, and for each set its classes.
#[allow(clippy::type_complexity)]
pub fn refine(sets: &[&[LetterRange]]) -> (IdVec<TerminalId, Vec<LetterRange>>, Vec<Vec<TerminalId>>) {
    let classes = Classes::separating(sets.iter().copied());
    let members: Vec<_> = sets.iter().map(|set| classes.meeting(set)).collect();
    let mut used = members.concat();
    used.sort_unstable();
    used.dedup();
    let number = |class| TerminalId::new(used.partition_point(|&other| other < class));
    let images = members.into_iter().map(|set| set.into_iter().map(number).collect()).collect();
    (used.iter().map(|&class| classes.ranges(class).to_vec()).collect(), images)
}
