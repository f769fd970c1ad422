//! A text for a word of tokens, which the real parser lexes back to that word and accepts.
//!
//! We write a first draft and let the parser read it. Where it sees another token than we meant, we
//! add a separator or take another text for the token, and try again. So `"-" "-"` becomes `- -`
//! where `--` starts a comment, whatever the lexer's modes and contexts.

use rustc_hash::FxHashMap;

use super::lexemes::Lexemes;
use super::{Random, Word};
use crate::analysis::plan::Plan;
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Definition, ModeChange, ModeId, Token};
use crate::theory::cfg::TerminalId;
use crate::tools::interpret::Interpreter;
use crate::tools::workbench::parser::{Parser, Reading};
use crate::tools::workbench::{Error, Language};

/// How often one place in a text is rewritten before the word counts as having no text.
const REPAIRS: usize = 24;

/// Each repair reads the whole text again, so a word of more tokens than this is not spelled tight.
const LONG: usize = 500;

/// Where separators go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Only where tokens would run together.
    Tight,
    /// Between all tokens.
    Loose,
    /// After the last one too.
    Trailing,
}

pub struct Speller<'a> {
    plan: &'a Plan,
    interpreter: &'a Interpreter,
    lexemes: IdVec<TerminalId, Option<Lexemes<'a>>>,
    plain: FxHashMap<(TerminalId, ModeId), Option<Vec<u8>>>,
    /// For each mode, texts that the lexer passes over, the best first.
    separators: IdVec<ModeId, Vec<Vec<u8>>>,
}

/// A token in a draft.
struct Piece {
    token: TerminalId,
    mode: ModeId,
    /// A skipped token that leads the lexer into that mode.
    lead: Vec<u8>,
    text: Vec<u8>,
    /// The mode that it leaves the lexer in, and the separator of that mode that follows it.
    next_mode: ModeId,
    separator: Option<usize>,
}

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language) -> Result<Self, Error> {
        let parser = language.recognizer()?;
        let (plan, grammar) = (&parser.plan, &parser.plan.grammar);
        let lexemes = grammar.tokens.iter().map(|_| None).collect();
        let mut speller = Self {
            plan,
            interpreter: parser.interpreter()?,
            lexemes,
            plain: FxHashMap::default(),
            separators: IdVec::default(),
        };
        for mode in ModeId::all(grammar.modes.len().max(1)) {
            let is_separator = |token: &Token| {
                token.skipped && token.mode_change.is_none() && !token.at_start && token.modes.contains(&mode)
            };
            let skipped = grammar.tokens.ids().filter(|&id| is_separator(&grammar.tokens[id]));
            let mut texts: Vec<Vec<u8>> = skipped.filter_map(|id| speller.plain(id, mode)).collect();
            texts.extend(grammar.external.as_ref().map(|_| b" ".to_vec()));
            texts.sort_by_key(|text| (text != b" ", !text.iter().all(u8::is_ascii_whitespace), text.len()));
            // A comment may need the end of its line.
            texts.extend(texts.clone().into_iter().map(|text| [&text[..], b"\n"].concat()));
            speller.separators.push(texts);
        }
        Ok(speller)
    }

    /// A short and readable text for `word`, unless the parser rejects the word or none is found.
    pub fn spell(&mut self, word: &[TerminalId], spacing: Spacing) -> Option<Word> {
        let pieces = self.draft(word, if word.len() > LONG { Spacing::Loose } else { spacing }, None)?;
        self.settle(word, pieces).map(|(text, _)| text.into())
    }

    /// Like [`Speller::spell`], with random texts for the tokens.
    pub(super) fn sample(&mut self, word: &[TerminalId], random: &mut Random) -> Option<Word> {
        let pieces = self.draft(word, Spacing::Loose, Some(random))?;
        self.settle(word, pieces).map(|(text, _)| text.into())
    }

    /// A text for `word` that starts from the given texts of its tokens, and where each token starts.
    pub fn respell<'t>(
        &mut self,
        word: &[TerminalId],
        texts: impl Iterator<Item = &'t [u8]>,
        spacing: Spacing,
    ) -> Option<(Vec<u8>, Vec<usize>)> {
        let mut pieces = self.draft(word, spacing, None)?;
        pieces.iter_mut().zip(texts).for_each(|(piece, text)| piece.text = text.to_vec());
        self.settle(word, pieces)
    }

    /// A text with random texts for any tokens, which no parser has checked.
    pub(super) fn unchecked(&mut self, word: &[TerminalId], random: &mut Random) -> Option<Word> {
        self.draft(word, Spacing::Loose, Some(random)).map(|pieces| self.lay_out(&pieces).0.into())
    }

    fn draft(
        &mut self,
        word: &[TerminalId],
        spacing: Spacing,
        mut random: Option<&mut Random>,
    ) -> Option<Vec<Piece>> {
        let (tokens, mut modes) = (&self.plan.grammar.tokens, vec![ModeId::new(0)]);
        let top = |modes: &[ModeId]| modes[modes.len() - 1];
        let mut pieces = Vec::new();
        for (&token, place) in word.iter().zip(1..) {
            let mut lead = Vec::new();
            if matches!(tokens[token].definition, Definition::Pattern(_) | Definition::Delimited(_))
                && !tokens[token].modes.contains(&top(&modes))
            {
                let (door, after) = tokens
                    .entries()
                    .filter(|(_, door)| door.skipped && door.modes.contains(&top(&modes)))
                    .find_map(|(id, door)| {
                        let mut after = modes.clone();
                        change(&mut after, door.mode_change);
                        tokens[token].modes.contains(&top(&after)).then_some((id, after))
                    })?;
                (lead, modes) = (self.plain(door, top(&modes))?, after);
            }
            let mode = top(&modes);
            let text = random.as_deref_mut().and_then(|random| self.lexemes(token).random(mode, random));
            let text = text.or_else(|| self.plain(token, mode))?;
            change(&mut modes, tokens[token].mode_change);
            let is_spaced = spacing == Spacing::Trailing
                || (place < word.len() && (spacing == Spacing::Loose || self.plan.lexer.is_none()));
            // Unasked, only plain white space goes between tokens.
            let is_blank = self.separators[top(&modes)]
                .first()
                .is_some_and(|text| text.iter().all(|byte| b" \t".contains(byte)));
            pieces.push(Piece {
                token,
                mode,
                lead,
                text,
                next_mode: top(&modes),
                separator: (is_spaced && is_blank).then_some(0),
            });
        }
        Some(pieces)
    }

    /// Repairs a draft until the parser reads it as meant.
    fn settle(&mut self, word: &[TerminalId], mut pieces: Vec<Piece>) -> Option<(Vec<u8>, Vec<usize>)> {
        if self.plan.lr.as_ref().is_some_and(|lr| lr.precedence_settled)
            && !Parser::accepts_tokens(self.interpreter, word)
        {
            return None;
        }
        let (mut repairs, mut random) = (vec![0; pieces.len()], Random(0));
        for _ in 0..2 * LONG {
            let (text, starts) = self.lay_out(&pieces);
            let is_layout = |piece: &Piece| piece.text.is_empty() || self.is_newline(piece.token);
            let ends = pieces
                .iter()
                .zip(&starts)
                .map(|(piece, start)| (piece.token, (!is_layout(piece)).then_some(start + piece.text.len())));
            let place = match Parser::read_back(self.interpreter, &text, &ends.collect::<Vec<_>>()) {
                Reading::Accepted => return Some((text, starts)),
                Reading::Rejected => return None,
                Reading::Differs(place) => place.min(pieces.len().checked_sub(1)?),
            };
            repairs[place] += 1;
            let choices = |piece: &Piece| self.separators[piece.next_mode].len();
            match repairs[place] {
                REPAIRS => return None,
                1 if choices(&pieces[place]) > 0 => {
                    pieces[place].separator = pieces[place].separator.xor(Some(0))
                }
                _ => {
                    if repairs[place] == 2 && choices(&pieces[place]) > 0 {
                        pieces[place].separator = Some(0);
                    }
                    let around = place.saturating_sub(1)..pieces.len().min(place + 2);
                    for (piece, at) in pieces[around.clone()].iter_mut().zip(around) {
                        let count = self.separators[piece.next_mode].len();
                        if at <= place && repairs[place] > REPAIRS / 4 {
                            piece.separator = Some(random.below(count + 1)).filter(|&choice| choice < count);
                        }
                        if at >= place
                            && let Some(text) = self.lexemes(piece.token).random(piece.mode, &mut random)
                        {
                            piece.text = text;
                        }
                    }
                }
            }
        }
        None
    }

    /// The text of a draft, and where each token starts.
    fn lay_out(&self, pieces: &[Piece]) -> (Vec<u8>, Vec<usize>) {
        let indentation = self.plan.grammar.indentation.as_ref();
        let (mut text, mut starts) = (Vec::new(), Vec::new());
        let (mut depth, mut starts_line) = (0usize, true);
        for (place, piece) in pieces.iter().enumerate() {
            match indentation {
                Some(block) if piece.token == block.indent => depth += 1,
                Some(block) if piece.token == block.dedent => depth = depth.saturating_sub(1),
                _ if std::mem::replace(&mut starts_line, self.is_newline(piece.token)) => {
                    text.extend(b"    ".repeat(depth))
                }
                _ => {}
            }
            text.extend(&piece.lead);
            starts.push(text.len());
            text.extend(&piece.text);
            let ends_line = pieces.get(place + 1).is_some_and(|next| self.is_newline(next.token));
            if let Some(choice) = piece.separator.filter(|_| !starts_line && !ends_line) {
                text.extend(&self.separators[piece.next_mode][choice]);
            }
        }
        (text, starts)
    }

    fn is_newline(&self, token: TerminalId) -> bool {
        self.plan.grammar.indentation.as_ref().is_some_and(|block| block.newline == token)
    }

    fn lexemes(&mut self, token: TerminalId) -> &Lexemes<'a> {
        self.lexemes[token].get_or_insert_with(|| Lexemes::new(self.plan, token))
    }

    /// The plain text of a token in a mode.
    pub(super) fn plain(&mut self, token: TerminalId, mode: ModeId) -> Option<Vec<u8>> {
        if !self.plain.contains_key(&(token, mode)) {
            let text = self.lexemes(token).plain(mode);
            self.plain.insert((token, mode), text);
        }
        self.plain[&(token, mode)].clone()
    }
}

/// What a token does to the stack of modes, which never gets empty.
fn change(modes: &mut Vec<ModeId>, change: Option<ModeChange>) {
    let last = modes.len() - 1;
    match change {
        Some(ModeChange::Push(mode)) => modes.push(mode),
        Some(ModeChange::Switch(mode)) => modes[last] = mode,
        Some(ModeChange::Pop) => modes.truncate(last.max(1)),
        None => {}
    }
}
