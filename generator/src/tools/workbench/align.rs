//! Puts two grammars over one alphabet, so that they can be compared or combined.
//!
//! The alphabet is either the union of their tokens, matched by text or by name, or the classes of
//! characters that both grammars distinguish.

use std::rc::Rc;

use super::strings::refine;
use super::view::{CfgView, Letters};
use super::{Error, Language};
use crate::base::id::IdVec;
use crate::front::grammar::{
    Alphabet, CloserPart, Delivery, Grammar, Indentation, ModeChange, ModeId, Special, Token, TokenDefinition,
};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, LetterRange, Regex};

/// Two views with the same letters.
pub struct Aligned {
    pub views: [CfgView; 2],
    /// Over tokens: the second grammar's own id for each merged token that it has. The tokens of the
    /// first grammar keep their ids.
    pub theirs: IdVec<TerminalId, Option<TerminalId>>,
    /// The names of the tokens that both grammars declare, but with different patterns.
    pub redefined: Vec<String>,
}

impl Aligned {
    /// Whether two languages must be aligned over characters: one is scannerless, or one has only
    /// single-character tokens and neither has skipped tokens or a non-regular lexer.
    pub fn needs_strings([a, b]: [&Language; 2]) -> bool {
        let is_bare = |side: &Language| {
            side.grammar.tokens.iter().all(|token| !token.skipped)
                && side.non_regular_lexer_feature().is_none()
        };
        [a, b].iter().any(|side| side.grammar.settings.scannerless.is_some())
            || (is_bare(a) && is_bare(b) && (a.has_character_tokens() || b.has_character_tokens()))
    }

    /// Aligns two grammars over classes of characters.
    pub fn over_strings(languages: [&Language; 2], views: &[CfgView; 2]) -> Result<Self, Error> {
        let [a, b] = [languages[0].over_characters(&views[0])?, languages[1].over_characters(&views[1])?];
        let [ours, theirs] = [&a, &b].map(|view| view.letters.classes.as_ref().expect("over characters"));
        // ASCII means the same as bytes and as characters, so a grammar that stays within ASCII can
        // adopt the alphabet of the other grammar.
        let is_ascii = |classes: &[Vec<LetterRange>]| classes.iter().flatten().all(|range| range.last < 0x80);
        let alphabets = [&a, &b].map(|view| view.letters.host.settings.alphabet);
        if alphabets[0] != alphabets[1] && !is_ascii(ours) && !is_ascii(theirs) {
            return Err(mixed_alphabets());
        }
        let host = Rc::clone(if alphabets[0] == alphabets[1] || is_ascii(theirs) {
            &a.letters.host
        } else {
            &b.letters.host
        });
        let (classes, mut images) = refine(&ours.iter().chain(theirs).map(Vec::as_slice).collect::<Vec<_>>());
        let (their_images, letters) =
            (images.split_off(ours.len()), Letters { host, classes: Some(classes) });
        let views = [
            a.map_terminals(letters.clone(), &images.into()),
            b.map_terminals(letters, &their_images.into()),
        ];
        Ok(Self { views, theirs: IdVec::default(), redefined: Vec::new() })
    }

    /// Aligns two grammars over the tokens of `a`, extended by the tokens and modes that only `b` has.
    pub fn over_tokens([a, b]: &[CfgView; 2]) -> Result<Self, Error> {
        let (mut host, other) = (Grammar::clone(&a.letters.host), &*b.letters.host);
        if host.settings.alphabet != other.settings.alphabet {
            return Err(mixed_alphabets());
        }
        let (matches, redefined) = match_tokens(&host, other);
        let modes = other.modes.iter().map(|mode| {
            let same =
                host.modes.entries().find(|(_, ours)| ours.name.text == mode.name.text).map(|(id, _)| id);
            same.unwrap_or_else(|| host.modes.push(mode.clone()))
        });
        let modes: IdVec<ModeId, ModeId> = modes.collect();
        let ids = other
            .tokens
            .entries()
            .map(|(id, token)| matches[id].unwrap_or_else(|| host.tokens.push(with_mode_ids(token, &modes))));
        let ids: IdVec<TerminalId, TerminalId> = ids.collect();
        for (id, token) in other.tokens.entries().filter(|&(id, _)| matches[id].is_none()) {
            let copy = &mut host.tokens[ids[id]];
            copy.implies = token.implies.map(|implied| ids[implied]);
            if let Delivery::Kind(kind) = token.delivery {
                copy.delivery = Delivery::Kind(ids[kind]);
            }
        }
        host.indentation = host.indentation.or(other.indentation.as_ref().map(|block| Indentation {
            newline: ids[block.newline],
            indent: ids[block.indent],
            dedent: ids[block.dedent],
            brackets: block.brackets.iter().map(|&(open, close)| (ids[open], ids[close])).collect(),
            span: block.span,
        }));
        let mut theirs = IdVec::filled(None, host.tokens.len());
        ids.entries().for_each(|(own, &shared)| theirs[shared] = Some(own));
        let letters = Letters { host: Rc::new(host), classes: None };
        let same = a.letters.host.tokens.ids().map(|id| vec![id]).collect();
        let views = [
            a.map_terminals(letters.clone(), &same),
            b.map_terminals(letters, &ids.iter().map(|&id| vec![id]).collect()),
        ];
        Ok(Self { views, theirs, redefined })
    }

    /// Whether the two lexers have the same tokens, with the same texts.
    pub fn has_one_lexer(&self, first: &Language) -> bool {
        self.redefined.is_empty()
            && self.theirs.len() == first.grammar.tokens.len()
            && !self.theirs.contains(&None)
            || self.views[0].letters.classes.is_some()
    }
}

/// What a token matches, in a canonical form, so that tokens which match the same texts get equal keys.
#[derive(PartialEq, Eq, Hash)]
enum TokenKey {
    Literal(Vec<u8>),
    /// The minimal DFA of a pattern, or of each piece of a delimited token, and whether the token
    /// has `#[nested]` and `#[ends_line]`.
    Pieces(Vec<Option<Dfa>>, [bool; 2]),
    /// A token that has no DFA, identified by its role, its spelling or the structure of its pattern.
    Other(String),
}

/// For each token of `b`, its counterpart in `a`. Also returns the names of the tokens that were
/// matched by name although their texts differ.
fn match_tokens(a: &Grammar, b: &Grammar) -> (IdVec<TerminalId, Option<TerminalId>>, Vec<String>) {
    let keys = |grammar: &Grammar| -> IdVec<TerminalId, _> {
        let key = |(id, token): (_, &Token)| {
            (token.name.as_ref().map(|name| name.text.clone()), text(grammar, id), token.skipped)
        };
        grammar.tokens.entries().map(key).collect()
    };
    let (ours, theirs) = (keys(a), keys(b));
    let (mut matches, mut redefined) = (IdVec::filled(None, b.tokens.len()), Vec::new());
    let mut taken = IdVec::filled(false, a.tokens.len());
    // The best matches are made first: by name and text, then by text alone, then by name alone.
    for (by_name, by_text) in [(true, true), (false, true), (true, false)] {
        let mut free = rustc_hash::FxHashMap::<_, Vec<TerminalId>>::default();
        for (id, (name, text, skipped)) in ours.entries().filter(|&(id, _)| !taken[id]) {
            free.entry((by_name.then_some(name), by_text.then_some(text), skipped)).or_default().push(id);
        }
        for (id, (name, text, skipped)) in theirs.entries() {
            if matches[id].is_none()
                && (by_text || name.is_some())
                && let Some(candidates) =
                    free.get_mut(&(by_name.then_some(name), by_text.then_some(text), skipped))
                && !candidates.is_empty()
            {
                taken[candidates[0]] = true;
                matches[id] = Some(candidates.remove(0));
                redefined.extend(name.clone().filter(|_| !by_text));
            }
        }
    }
    (matches, redefined)
}

fn text(grammar: &Grammar, id: TerminalId) -> TokenKey {
    let token = &grammar.tokens[id];
    let dfa = |regex: &Regex| Dfa::from_regex(regex, &grammar.settings.limits).ok();
    match (&token.definition, &grammar.indentation) {
        (TokenDefinition::Recursive(recursive), _) => {
            let bodies: Vec<_> =
                recursive.called_bodies().iter().map(|&body| &recursive.bodies[body].regex).collect();
            TokenKey::Other(format!("{:?} {bodies:?} {:?}", recursive.body, token.trailing))
        }
        (TokenDefinition::Pattern(regex), _) if !token.trailing.is_empty() || Special::has_end(regex) => {
            let parts = [Some(regex), token.trailing.before.as_ref(), token.trailing.not_before.as_ref()];
            TokenKey::Pieces(parts.into_iter().map(|part| part.and_then(dfa)).collect(), [false; 2])
        }
        (TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _), _) => match dfa(regex) {
            Some(dfa) => only_word(&dfa, grammar.settings.alphabet)
                .map_or_else(|| TokenKey::Pieces(vec![Some(dfa)], [false; 2]), TokenKey::Literal),
            None => TokenKey::Other(format!("{regex:?}")),
        },
        (TokenDefinition::Delimited(delimited), _) => {
            let opener = [Some(&delimited.before), delimited.tag.as_ref(), Some(&delimited.after)];
            let closer = delimited
                .closer
                .iter()
                .map(|piece| if let CloserPart::Pattern(regex) = piece { Some(regex) } else { None });
            TokenKey::Pieces(
                opener.into_iter().chain(closer).map(|piece| piece.and_then(dfa)).collect(),
                [delimited.nested, delimited.ends_line],
            )
        }
        (_, Some(block)) if id == block.indent || id == block.dedent => {
            TokenKey::Other(format!("<indent {}>", id == block.indent))
        }
        _ => token.literal.clone().map_or_else(|| TokenKey::Other(token.spelling.clone()), TokenKey::Literal),
    }
}

/// The text of the only word of the minimal automaton `dfa`, if it has exactly one word.
fn only_word(dfa: &Dfa, alphabet: Alphabet) -> Option<Vec<u8>> {
    let word = dfa.shortest_word()?;
    let is_single =
        |(letters, _): &(Vec<LetterRange>, _)| matches!(letters[..], [range] if range.first == range.last);
    let moves: Vec<_> = dfa.states().flat_map(|state| dfa.transitions(state)).collect();
    (moves.len() == word.len() && moves.iter().all(is_single)).then(|| super::text::encode(word, alphabet))
}

/// A copy of `token` for a grammar in which its modes have the ids `modes`. The precedence level is
/// dropped, because it refers to the original grammar.
fn with_mode_ids(token: &Token, modes: &IdVec<ModeId, ModeId>) -> Token {
    let mode_changes = token.mode_changes.iter().map(|&change| match change {
        ModeChange::Push(mode) => ModeChange::Push(modes[mode]),
        ModeChange::Switch(mode) => ModeChange::Switch(modes[mode]),
        ModeChange::Pop => ModeChange::Pop,
    });
    Token {
        modes: token.modes.iter().map(|&mode| modes[mode]).collect(),
        mode_changes: mode_changes.collect(),
        level: None,
        ..token.clone()
    }
}

fn mixed_alphabets() -> Error {
    Error::Incompatible("one grammar is over bytes and the other over characters".to_owned())
}
