//! Complements, and the alphabets that they are taken over.

use std::rc::Rc;

use super::print::{self, NamedPda, Printer};
use super::strings::refine;
use super::view::{CfgView, Letters};
use super::{Error, Language};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::{self, Grammar, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::language::automata;
use crate::theory::pushdown::Phase;
use crate::theory::regular::{Dfa, Letter, LetterRange, Regex};

impl Language {
    /// The complement: the words over an alphabet that are not in this language. The language must be
    /// regular, or be written as a deterministic pushdown automaton.
    ///
    /// By default, the alphabet consists of the tokens or characters that the rules use. For a language
    /// over characters, `alphabet` is a string of characters or a class in brackets such as `[a-z]`.
    /// Otherwise it lists the names or texts of tokens, separated by spaces.
    pub fn complement(&self, alphabet: Option<&str>) -> Result<String, Error> {
        let (mut view, limits) = (self.operand()?, self.limits());
        let mut terminals = view.used_terminals();
        if let Some(alphabet) = alphabet {
            (view, terminals) = match &view.letters.classes {
                Some(classes) => with_characters(&view, classes, alphabet)?,
                None => with_tokens(&view, alphabet)?,
            };
        }
        if let Some(automaton) =
            NamedPda::of(&view).filter(|automaton| automaton.pda.conflicting_transitions().is_none())
        {
            let mut printer = Printer::new(&view.letters);
            let body = complement_named_pda(automaton, &terminals, limits)?.block(&mut printer);
            return Ok(printer.file(&body));
        }
        match view.dfa(limits)? {
            Ok(dfa) => {
                let letters: Vec<_> = terminals
                    .iter()
                    .map(|terminal| LetterRange::single(terminal.index() as Letter))
                    .collect();
                self.minimal_automaton_file(&view, &automata::complement(&dfa, &letters, limits)?.to_nfa())
            }
            Err(reason) => Err(Error::NotClosed(format!(
                "context-free languages are not closed under complement, so the operand must be regular or a \
                 deterministic pushdown automaton; in {} {reason}{}",
                self.name(),
                if view.pushdown().is_some() { ", and it is not deterministic" } else { "" }
            ))),
        }
    }
}

/// Adds the characters that `alphabet` describes to `view`, whose terminals are `classes`. Returns the
/// new view, and the terminals that make up `alphabet` in it.
fn with_characters(
    view: &CfgView,
    classes: &[Vec<LetterRange>],
    alphabet: &str,
) -> Result<(CfgView, Vec<TerminalId>), Error> {
    let host = &view.letters.host;
    let wanted = match alphabet.len() > 2 && alphabet.starts_with('[') && alphabet.ends_with(']') {
        true => Language::pattern(alphabet)?.grammar.tokens.iter().find_map(super::strings::single_letters),
        false => Some(LetterRange::normalize(letters_of(alphabet, host).map(LetterRange::single).collect())),
    };
    let mut wanted = wanted.ok_or_else(|| {
        Error::Incompatible(format!("the alphabet `{alphabet}` is not one class of characters"))
    })?;
    if host.settings.alphabet == grammar::Alphabet::Bytes {
        wanted.retain(|range| range.first <= 0xFF);
        wanted.iter_mut().for_each(|range| range.last = range.last.min(0xFF));
    }
    let (classes, mut images) =
        refine(&classes.iter().chain([&wanted]).map(Vec::as_slice).collect::<Vec<_>>());
    let terminals = images.pop().unwrap_or_default();
    Ok((
        view.map_terminals(Letters { host: Rc::clone(host), classes: Some(classes) }, &images.into()),
        terminals,
    ))
}

/// Adds the tokens that `alphabet` lists to `view`. A text that is no token yet becomes a new literal.
/// Returns the new view, and the terminals that make up `alphabet` in it.
fn with_tokens(view: &CfgView, alphabet: &str) -> Result<(CfgView, Vec<TerminalId>), Error> {
    let host = &view.letters.host;
    let (mut wider, mut terminals) = (Grammar::clone(host), Vec::new());
    for word in alphabet.split_whitespace() {
        let named = wider.tokens.ids().find(|&id| wider.tokens[id].spelling == word);
        let known = named.or_else(|| {
            wider.tokens.ids().find(|&id| wider.tokens[id].literal.as_deref() == Some(word.as_bytes()))
        });
        let is_usable = known.map_or(host.external_lexer.is_none(), |id| !wider.tokens[id].skipped);
        if !is_usable {
            return Err(Error::Incompatible(format!(
                "`{word}` in the alphabet is no token that the parser can see"
            )));
        }
        terminals.push(known.unwrap_or_else(|| {
            wider.tokens.push(grammar::Token {
                spelling: print::quoted(word.as_bytes()),
                literal: Some(word.into()),
                definition: TokenDefinition::Pattern(Regex::word(letters_of(word, host))),
                modes: vec![Id::new(0)],
                ..host.tokens[grammar::END].clone()
            })
        }));
    }
    terminals.sort_unstable();
    terminals.dedup();
    let same = host.tokens.ids().map(|id| vec![id]).collect();
    Ok((view.map_terminals(Letters { host: Rc::new(wider), classes: None }, &same), terminals))
}

/// The words over all the terminals of `view` that `dfa` rejects.
pub fn complement_dfa(view: &CfgView, dfa: &Dfa, limits: &Limits) -> Result<Dfa, Exceeded> {
    let all =
        view.cfg.terminal_count.checked_sub(1).map(|last| LetterRange { first: 0, last: last as Letter });
    automata::complement(dfa, all.as_slice(), limits)
}

/// A grammar of the words over all the terminals of `view` that are not in its language. There is none
/// unless `view` is a deterministic pushdown automaton.
pub fn complement_pushdown(view: &CfgView, limits: &Limits) -> Result<Option<CfgView>, Exceeded> {
    let Some(pda) = view.pushdown().filter(|pda| pda.conflicting_transitions().is_none()) else {
        return Ok(None);
    };
    let (complement, _) = pda.complement(&TerminalId::all(pda.terminal_count).collect::<Vec<_>>(), limits)?;
    let cfg = complement.to_grammar(limits)?.cfg;
    let names = IdVec::filled("Other".to_owned(), cfg.rule_count);
    Ok(Some(view.with(cfg, names)))
}

/// The complement of a deterministic pushdown automaton, with its states named after their originals.
fn complement_named_pda(
    automaton: NamedPda,
    alphabet: &[TerminalId],
    limits: &Limits,
) -> Result<NamedPda, Exceeded> {
    let by_state = automaton.pda.by_final_state();
    let NamedPda { pda, mut states, mut symbols } = automaton.extended_to(by_state, "done");
    let (pda, origins) = pda.complement(alphabet, limits)?;
    states.extend(["begin", "dead", "looping"].map(str::to_owned));
    symbols.resize(pda.symbol_count, "Bottom".to_owned());
    let states = origins.iter().map(|&(state, phase)| match phase {
        Phase::Pending => states[state.index()].clone(),
        Phase::Accepted => format!("{}_in", states[state.index()]),
        Phase::Rejected => format!("{}_out", states[state.index()]),
    });
    Ok(NamedPda { states: states.collect(), symbols, pda })
}

fn letters_of(text: &str, grammar: &Grammar) -> impl Iterator<Item = Letter> + use<> {
    match grammar.settings.alphabet {
        grammar::Alphabet::Chars => text.chars().map(Letter::from).collect::<Vec<_>>().into_iter(),
        grammar::Alphabet::Bytes => text.bytes().map(Letter::from).collect::<Vec<_>>().into_iter(),
    }
}
