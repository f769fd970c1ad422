//! Converts a grammar over tokens into the grammar of its strings, whose terminals are classes of
//! characters.
//!
//! Where each token is one character, that only renames the terminals. Otherwise the grammar is
//! composed with its lexer, which [`transducer`](super::transducer) describes.

use std::rc::Rc;

use keller_runtime::id::Context;

use super::transducer::Transducer;
use super::view::{CfgView, Letters};
use super::{Error, Language, Progress};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::front::grammar::{Delivery, Grammar, INVALID, Special, Token, TokenDefinition};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::{Classes, Dfa, Label, Letter, LetterRange, Nfa, Regex};

impl Language {
    /// Whether the parser reads single characters: the grammar is scannerless, or each token is one
    /// character and the lexer neither skips text nor has state.
    pub(super) fn has_character_tokens(&self) -> bool {
        let is_single = |token: &Token| match token.definition {
            TokenDefinition::Synthetic => true,
            _ => !token.skipped && single_letters(token).is_some(),
        };
        self.grammar.settings.scannerless.is_some()
            || (self.grammar.tokens.iter().all(is_single) && self.non_regular_lexer_feature().is_none())
    }

    /// The first feature, if any, that makes the lexer do more than maximal munch over regular
    /// patterns.
    pub(super) fn non_regular_lexer_feature(&self) -> Option<&'static str> {
        let grammar = &self.grammar;
        let of_token = |token: &Token| match token.definition {
            TokenDefinition::Delimited(_) => Some("a delimited token"),
            TokenDefinition::Scanned(..) => Some("a token that Rust code scans"),
            TokenDefinition::Recursive(_) => Some("a recursive token"),
            TokenDefinition::Pattern(ref regex) if Special::has_end(regex) => Some("`@end` in a token"),
            _ if !token.trailing.is_empty() => Some("trailing context"),
            _ if token.delivery != Delivery::Itself => Some("`#[kind]` or `#[more]`"),
            _ if token.implies.is_some() => Some("an implied token"),
            _ if !token.mode_changes.is_empty() || grammar.modes.len() > 1 => Some("modes"),
            _ => token.at_start.then_some("an `#[at_start]` token"),
        };
        let is_contextual = || {
            grammar.settings.scannerless.is_none()
                && grammar.tokens.iter().any(|token| token.contextual)
                && !crate::analysis::lexer::significant_tokens(grammar).is_ok_and(|tokens| tokens.is_clear())
        };
        (grammar.external_lexer.as_ref().map(|_| "external tokens"))
            .or(grammar.indentation.as_ref().map(|_| "indentation"))
            .or_else(|| grammar.tokens.iter().find_map(of_token))
            .or_else(|| is_contextual().then_some("contextual tokens"))
    }

    /// Converts `view` to characters if its tokens are single characters, and otherwise leaves it
    /// alone.
    pub(super) fn over_characters_if_trivial(&self, view: CfgView) -> Result<CfgView, Error> {
        if self.has_character_tokens() { self.over_characters(&view) } else { Ok(view) }
    }

    /// The grammar of the strings that lex to a word of `view`, which is over the parser's tokens.
    pub(super) fn over_characters(&self, view: &CfgView) -> Result<CfgView, Error> {
        if let Some(feature) = self.non_regular_lexer_feature() {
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
        let representatives: IdVec<TerminalId, Letter> =
            read.iter().map(|&class| lexer.classes().ranges(class)[0].first).collect();
        if self.has_character_tokens() {
            let mut images = IdVec::filled(Vec::new(), host.tokens.len());
            for terminal in read.ids() {
                if let Some(label) =
                    lexer.next(lexer.start(), representatives[terminal]).and_then(|state| lexer.accept(state))
                {
                    images[TerminalId::new(label.index())].push(terminal);
                }
            }
            return Ok(view.map_terminals(letters, &images));
        }
        self.report(Progress::Building("the grammar over characters"));
        let transducer = Transducer::new(&lexer, &representatives, self.limits())?;
        let (pda, symbols) = transducer.compose(view, read.len(), self.limits())?;
        let triples = pda.to_grammar(self.limits())?;
        let names = triples.rules.iter().map(|triple| {
            match triple.as_ref().and_then(|t| symbols.get(t.top.index())) {
                Some(&Symbol::Rule(rule)) => view.names[rule].clone(),
                Some(&Symbol::Terminal(token)) => view.letters.rule_name(token),
                None => view.names[view.cfg.starts[0]].clone(),
            }
        });
        Ok(CfgView { letters, names: names.collect(), cfg: triples.cfg, machine: None })
    }

    /// The lexer's minimal DFA over characters. The label of an accepting state is the id of the token
    /// that wins there.
    fn token_dfa(&self, host: &Grammar) -> Result<Dfa, Error> {
        let mut nfa = Nfa::default();
        let start = nfa.add_state();
        nfa.add_start(start);
        for (id, token) in host.tokens.entries() {
            if let TokenDefinition::Pattern(regex) = &token.definition {
                let end = nfa.add_state();
                nfa.set_accept(end, Label::new(id.index()));
                nfa.add_regex(start, regex, end, self.limits())?;
            }
        }
        let mut has_tie = Vec::new();
        let mut dfa = nfa.determinize_with(self.limits(), |subset| {
            let mut labels = subset.iter().filter_map(|&state| nfa.accept(state));
            let first = labels.next();
            has_tie.push(labels.next().is_some());
            first
        })?;
        if has_tie.contains(&true) {
            // Where several tokens match, the real lexer decides, so that its priority rules are not
            // repeated here. Both automata are run in step. States are numbered breadth first, so each
            // state has been reached by the time that the loop gets to it.
            let lexer = self.recognizer()?.plan.lexer.as_ref().expect("the tokens are not external");
            let mut reached = IdVec::filled(None, dfa.state_count());
            reached[dfa.start()] = Some(lexer.start(Id::new(0), Context(0), false));
            for state in dfa.states() {
                for (letters, to) in dfa.transitions(state) {
                    let bytes = super::text::encode([letters[0].first], host.settings.alphabet);
                    let next = reached[state]
                        .and_then(|from| bytes.iter().try_fold(from, |at, &byte| lexer.next(at, byte)));
                    reached[to] = reached[to].or(next);
                }
                if has_tie[state.index()] {
                    let winner =
                        reached[state].and_then(|at| lexer.accept(at)).filter(|&token| token != INVALID);
                    dfa.set_accept(state, winner.map(|token| Label::new(token.index())));
                }
            }
        }
        Ok(dfa.minimize())
    }
}

/// The characters that `token` matches, if each of its matches is a single character.
pub fn single_letters(token: &Token) -> Option<Vec<LetterRange>> {
    fn is_single_letter(regex: &Regex) -> bool {
        match regex {
            Regex::Class(_) => true,
            Regex::Concat(items) => matches!(&items[..], [item] if is_single_letter(item)),
            Regex::Union(items) => items.iter().all(is_single_letter),
            Regex::Repeat { item, min, max } | Regex::Lazy { item, min, max } => {
                (*min, *max) == (1, Some(1)) && is_single_letter(item)
            }
            Regex::Intersection(a, b) => is_single_letter(a) || is_single_letter(b),
            Regex::Difference(a, _) | Regex::Ordered(a) => is_single_letter(a),
        }
    }
    match &token.definition {
        TokenDefinition::Pattern(Regex::Class(letters)) => Some(letters.clone()),
        TokenDefinition::Pattern(regex) if is_single_letter(regex) => {
            let dfa = Dfa::from_regex(regex, &Limits::default()).ok()?;
            Some(dfa.transitions(dfa.start()).into_iter().flat_map(|(letters, _)| letters).collect())
        }
        _ => None,
    }
}

/// Splits `sets` into the coarsest disjoint classes of characters such that each set is a union of
/// classes. Returns the classes, and for each set the classes that make it up.
#[allow(clippy::type_complexity)]
pub fn refine(sets: &[&[LetterRange]]) -> (IdVec<TerminalId, Vec<LetterRange>>, Vec<Vec<TerminalId>>) {
    let classes = Classes::separating(sets.iter().copied());
    let members: Vec<_> = sets.iter().map(|set| classes.intersecting(set)).collect();
    let mut used = members.concat();
    used.sort_unstable();
    used.dedup();
    let number = |class| TerminalId::new(used.partition_point(|&other| other < class));
    let images = members.into_iter().map(|set| set.into_iter().map(number).collect()).collect();
    (used.iter().map(|&class| classes.ranges(class).to_vec()).collect(), images)
}
