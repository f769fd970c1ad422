//! Two grammars over one alphabet: their tokens matched by text or name, or their characters.

use std::rc::Rc;

use super::strings::refine;
use super::view::{Letters, View};
use super::{Error, Language};
use crate::base::id::IdVec;
use crate::front::grammar::{Alphabet, Closer, Definition, Grammar, Indentation, ModeChange, ModeId, Token};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, LetterRange, Regex};

/// Two views with the same letters.
pub struct Pair {
    pub views: [View; 2],
    /// Over tokens: for each letter, the second grammar's token. The first one's keep their ids.
    pub theirs: IdVec<TerminalId, Option<TerminalId>>,
    /// The tokens that are matched by name alone.
    pub redefined: Vec<String>,
}

impl Pair {
    /// Whether two languages are to be taken as sets of strings.
    pub fn needs_strings([a, b]: [&Language; 2]) -> bool {
        let is_bare = |side: &Language| {
            side.grammar.tokens.iter().all(|token| !token.skipped) && side.irregular_feature().is_none()
        };
        [a, b].iter().any(|side| side.grammar.settings.scannerless.is_some())
            || (is_bare(a) && is_bare(b) && (a.is_over_characters() || b.is_over_characters()))
    }

    pub fn over_strings(languages: [&Language; 2], views: &[View; 2]) -> Result<Self, Error> {
        let [a, b] = [languages[0].strings(&views[0])?, languages[1].strings(&views[1])?];
        let [ours, theirs] = [&a, &b].map(|view| view.letters.classes.as_ref().expect("over characters"));
        // ASCII is the same in both alphabets, so the side that has more decides.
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
        let views = [a.mapped(letters.clone(), &images.into()), b.mapped(letters, &their_images.into())];
        Ok(Self { views, theirs: IdVec::default(), redefined: Vec::new() })
    }

    pub fn over_tokens([a, b]: &[View; 2]) -> Result<Self, Error> {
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
            .map(|(id, token)| matches[id].unwrap_or_else(|| host.tokens.push(moved(token, &modes))));
        let ids: IdVec<TerminalId, TerminalId> = ids.collect();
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
        let views =
            [a.mapped(letters.clone(), &same), b.mapped(letters, &ids.iter().map(|&id| vec![id]).collect())];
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

/// What a token matches, in a form that is equal for equal languages.
#[derive(PartialEq, Eq, Hash)]
enum Text {
    Literal(Vec<u8>),
    Pieces(Vec<Option<Dfa>>, bool),
    /// A token with no text, by its role or its spelling.
    Other(String),
}

/// For each token of `b`, its counterpart in `a`; and the names of those whose texts differ.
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

fn text(grammar: &Grammar, id: TerminalId) -> Text {
    let token = &grammar.tokens[id];
    let dfa = |regex: &Regex| Dfa::from_regex(regex, &grammar.settings.limits).ok();
    match (&token.definition, &grammar.indentation) {
        (Definition::Pattern(regex) | Definition::Scanned(regex, _), _) => match dfa(regex) {
            Some(dfa) => only_word(&dfa, grammar.settings.alphabet)
                .map_or_else(|| Text::Pieces(vec![Some(dfa)], false), Text::Literal),
            None => Text::Other(format!("{regex:?}")),
        },
        (Definition::Delimited(delimited), _) => {
            let opener = [Some(&delimited.before), delimited.tag.as_ref(), Some(&delimited.after)];
            let closer = delimited
                .closer
                .iter()
                .map(|piece| if let Closer::Pattern(regex) = piece { Some(regex) } else { None });
            Text::Pieces(
                opener.into_iter().chain(closer).map(|piece| piece.and_then(dfa)).collect(),
                delimited.nested,
            )
        }
        (_, Some(block)) if id == block.indent || id == block.dedent => {
            Text::Other(format!("<indent {}>", id == block.indent))
        }
        _ => token.literal.clone().map_or_else(|| Text::Other(token.spelling.clone()), Text::Literal),
    }
}

/// The text of a minimal automaton that has one word.
fn only_word(dfa: &Dfa, alphabet: Alphabet) -> Option<Vec<u8>> {
    let word = dfa.shortest_word()?;
    let is_single =
        |(letters, _): &(Vec<LetterRange>, _)| matches!(letters[..], [range] if range.first == range.last);
    let moves: Vec<_> = dfa.states().flat_map(|state| dfa.moves(state)).collect();
    (moves.len() == word.len() && moves.iter().all(is_single)).then(|| super::text::encode(word, alphabet))
}

/// A token of one grammar, as one of another in which its modes have other ids.
fn moved(token: &Token, modes: &IdVec<ModeId, ModeId>) -> Token {
    let mode_change = token.mode_change.map(|change| match change {
        ModeChange::Push(mode) => ModeChange::Push(modes[mode]),
        ModeChange::Switch(mode) => ModeChange::Switch(modes[mode]),
        ModeChange::Pop => ModeChange::Pop,
    });
    Token {
        modes: token.modes.iter().map(|&mode| modes[mode]).collect(),
        mode_change,
        level: None,
        ..token.clone()
    }
}

fn mixed_alphabets() -> Error {
    Error::Incompatible("one grammar is over bytes and the other over characters".to_owned())
}
