//! Finds a text for a sequence of tokens, such that the real parser lexes the text back to those tokens
//! and accepts it.
//!
//! Joining the tokens' texts is not enough, because neighbours can run together. Predicting that would
//! mean repeating the lexer's modes and contexts here. Instead, the parser reads a draft. Where it sees
//! another token than intended, the draft gets a separator or another text for that token, and is read
//! again. For example, where `--` starts a comment, the draft `--` for `"-" "-"` differs at its first
//! token and is repaired to `- -`.

use rustc_hash::FxHashMap;

use super::lexemes::Lexemes;
use super::{Random, Word};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Delivery, ModeChange, ModeId, Token, TokenDefinition};
use crate::tables::Plan;
use crate::theory::cfg::TerminalId;
use crate::tools::interpret::Interpreter;
use crate::tools::workbench::parser::{Parser, ReadBack};
use crate::tools::workbench::{Error, Language};

/// How often the draft may be repaired at one token before the search for a text gives up.
const MAX_REPAIRS: usize = 24;

/// The most stacks of modes that are searched for one in which a token competes.
const MAX_ROUTES: usize = 64;

/// A word of more tokens than this starts with separators everywhere, because each repair parses the
/// whole text again.
const MAX_TIGHT_TOKENS: usize = 500;

/// Where separators go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Only where tokens would run together.
    Tight,
    /// Between all tokens.
    Loose,
    /// Between all tokens, and after the last token.
    Trailing,
}

/// Generates texts for the words of one language, and caches the texts of its tokens.
pub struct TextGenerator<'a> {
    plan: &'a Plan,
    interpreter: &'a Interpreter,
    lexemes: IdVec<TerminalId, Option<Lexemes<'a>>>,
    /// The cache of [`TextGenerator::plain`].
    plain: FxHashMap<(TerminalId, ModeId), Option<Vec<u8>>>,
    /// For each mode, the texts that the lexer skips, in order of preference.
    separators: IdVec<ModeId, Vec<Vec<u8>>>,
}

/// A token in a draft.
struct Piece {
    token: TerminalId,
    /// The token that the lexer matches: `token`, or another of that kind.
    matched: TerminalId,
    /// The mode in which the lexer must read the token.
    mode: ModeId,
    /// The text of the unseen tokens that take the lexer into `mode`, or nothing if it is in that mode.
    mode_switch: Vec<u8>,
    text: Vec<u8>,
    /// The mode of the lexer after the token.
    next_mode: ModeId,
    /// The separator after the token, as an index into the separators of `next_mode`.
    separator: Option<usize>,
}

impl<'a> TextGenerator<'a> {
    pub fn new(language: &'a Language) -> Result<Self, Error> {
        let parser = language.recognizer()?;
        let (plan, grammar) = (&parser.plan, &parser.plan.grammar);
        let lexemes = grammar.tokens.iter().map(|_| None).collect();
        let mut generator = Self {
            plan,
            interpreter: parser.interpreter()?,
            lexemes,
            plain: FxHashMap::default(),
            separators: IdVec::default(),
        };
        for mode in ModeId::all(grammar.modes.len().max(1)) {
            let is_separator = |token: &Token| {
                token.skipped
                    && token.mode_changes.is_empty()
                    && !token.at_start
                    && token.modes.contains(&mode)
            };
            let skipped = grammar.tokens.ids().filter(|&id| is_separator(&grammar.tokens[id]));
            let mut texts: Vec<Vec<u8>> = skipped.filter_map(|id| generator.plain(id, mode)).collect();
            texts.extend(grammar.external_lexer.as_ref().map(|_| b" ".to_vec()));
            texts.sort_by_key(|text| (text != b" ", !text.iter().all(u8::is_ascii_whitespace), text.len()));
            // A line comment separates tokens only if a line break follows it.
            texts.extend(texts.clone().into_iter().map(|text| [&text[..], b"\n"].concat()));
            // A token with `#[ends_line]` needs a separator that begins with a line break.
            let ends_line =
                |token: &Token| matches!(&token.definition, TokenDefinition::Delimited(it) if it.ends_line);
            if grammar.tokens.iter().any(ends_line) {
                texts.insert(0, b"\n".to_vec());
            }
            generator.separators.push(texts);
        }
        Ok(generator)
    }

    /// A short and readable text for `word`, unless the parser rejects the word or none is found.
    pub fn text(&mut self, word: &[TerminalId], spacing: Spacing) -> Option<Word> {
        let pieces =
            self.draft(word, if word.len() > MAX_TIGHT_TOKENS { Spacing::Loose } else { spacing }, None)?;
        self.repair(word, pieces).map(|(text, _)| text.into())
    }

    /// Like [`TextGenerator::text`], with random texts for the tokens.
    pub(super) fn sample(&mut self, word: &[TerminalId], random: &mut Random) -> Option<Word> {
        let pieces = self.draft(word, Spacing::Loose, Some(random))?;
        self.repair(word, pieces).map(|(text, _)| text.into())
    }

    /// A text for `word` whose first draft uses the given `texts` for the tokens. Also returns the
    /// position at which each token starts.
    pub fn text_from_lexemes<'t>(
        &mut self,
        word: &[TerminalId],
        texts: impl Iterator<Item = &'t [u8]>,
        spacing: Spacing,
    ) -> Option<(Vec<u8>, Vec<usize>)> {
        let mut pieces = self.draft(word, spacing, None)?;
        pieces.iter_mut().zip(texts).for_each(|(piece, text)| piece.text = text.to_vec());
        self.repair(word, pieces)
    }

    /// A draft with random texts for the tokens. It is not parsed, so `word` need not be in the
    /// language.
    pub(super) fn unchecked(&mut self, word: &[TerminalId], random: &mut Random) -> Option<Word> {
        self.draft(word, Spacing::Loose, Some(random)).map(|pieces| self.lay_out(&pieces).0.into())
    }

    /// Chooses a text for each token, and tracks the lexer's stack of modes to do so.
    fn draft(
        &mut self,
        word: &[TerminalId],
        spacing: Spacing,
        mut random: Option<&mut Random>,
    ) -> Option<Vec<Piece>> {
        let (tokens, mut modes) = (&self.plan.grammar.tokens, vec![ModeId::new(0)]);
        let top = |modes: &[ModeId]| modes[modes.len() - 1];
        let mut pieces = Vec::new();
        for (&token, index) in word.iter().zip(1..) {
            let (mode_switch, matched) = self.route(token, &mut modes)?;
            let mode = top(&modes);
            let text = random.as_deref_mut().and_then(|random| self.lexemes(matched).random(mode, random));
            let text = text.or_else(|| self.plain(matched, mode))?;
            apply_mode_changes(&mut modes, &tokens[matched].mode_changes);
            let is_spaced = spacing == Spacing::Trailing
                || (index < word.len() && (spacing == Spacing::Loose || self.plan.lexer.is_none()));
            // A first draft separates tokens only with spaces and tabs. Other separators are left to
            // repairs.
            let is_blank = self.separators[top(&modes)]
                .first()
                .is_some_and(|text| text.iter().all(|byte| b" \t".contains(byte)));
            pieces.push(Piece {
                token,
                matched,
                mode,
                mode_switch,
                text,
                next_mode: top(&modes),
                separator: (is_spaced && is_blank).then_some(0),
            });
        }
        Some(pieces)
    }

    /// Finds a token of the kind `kind`, and the fewest skipped tokens and `#[more]` pieces after which it
    /// competes. Returns their text and that token, and applies their commands to `modes`.
    fn route(&mut self, kind: TerminalId, modes: &mut Vec<ModeId>) -> Option<(Vec<u8>, TerminalId)> {
        let grammar = &self.plan.grammar;
        let has_pattern = |&id: &TerminalId| {
            !matches!(
                grammar.tokens[id].definition,
                TokenDefinition::Synthetic | TokenDefinition::External(_)
            )
        };
        if has_pattern(&kind) && grammar.tokens[kind].modes.contains(modes.last()?) {
            return Some((Vec::new(), kind));
        }
        let sources: Vec<TerminalId> = grammar.tokens_of_kind(kind).filter(has_pattern).collect();
        if sources.is_empty() {
            return Some((Vec::new(), kind));
        }
        let mut routes = vec![(modes.clone(), Vec::new())];
        for index in 0..MAX_ROUTES {
            let (stack, text) = routes.get(index)?.clone();
            let mode = *stack.last()?;
            if let Some(&source) = sources.iter().find(|&&id| grammar.tokens[id].modes.contains(&mode)) {
                *modes = stack;
                return Some((text, source));
            }
            let is_unseen = |token: &Token| token.skipped || token.delivery == Delivery::More;
            for (id, token) in
                grammar.tokens.entries().filter(|(_, it)| is_unseen(it) && it.modes.contains(&mode))
            {
                let mut after = stack.clone();
                apply_mode_changes(&mut after, &token.mode_changes);
                if routes.iter().all(|(known, _)| *known != after) {
                    routes.extend(self.plain(id, mode).map(|own| (after, [&text[..], &own].concat())));
                }
            }
        }
        None
    }

    /// Repairs a draft until the parser reads it as `word`. Returns the text and the start of each
    /// token.
    fn repair(&mut self, word: &[TerminalId], mut pieces: Vec<Piece>) -> Option<(Vec<u8>, Vec<usize>)> {
        // No text can help if precedence makes the parser reject the tokens themselves.
        if self.plan.lr.as_ref().is_some_and(|lr| lr.precedence_resolved)
            && !Parser::accepts_tokens(self.interpreter, word)
        {
            return None;
        }
        let (mut repairs, mut random) = (vec![0; pieces.len()], Random(0));
        for _ in 0..2 * MAX_TIGHT_TOKENS {
            let (text, starts) = self.lay_out(&pieces);
            let is_layout = |piece: &Piece| {
                let is_made_up =
                    matches!(self.plan.grammar.tokens[piece.matched].definition, TokenDefinition::Synthetic);
                is_made_up || piece.text.is_empty() || self.is_newline(piece.token)
            };
            let ends = pieces
                .iter()
                .zip(&starts)
                .map(|(piece, start)| (piece.token, (!is_layout(piece)).then_some(start + piece.text.len())));
            let index = match Parser::read_back(self.interpreter, &text, &ends.collect::<Vec<_>>()) {
                ReadBack::Accepted => return Some((text, starts)),
                ReadBack::Rejected => return None,
                ReadBack::Differs(index) => index.min(pieces.len().checked_sub(1)?),
            };
            repairs[index] += 1;
            let choices = |piece: &Piece| self.separators[piece.next_mode].len();
            // Repairs at one token escalate. The first toggles the separator after the token. Later
            // repairs draw new texts for the token and its successor, and finally new separators on
            // both sides of the token as well.
            match repairs[index] {
                MAX_REPAIRS => return None,
                1 if choices(&pieces[index]) > 0 => {
                    pieces[index].separator = pieces[index].separator.xor(Some(0))
                }
                _ => {
                    if repairs[index] == 2 && choices(&pieces[index]) > 0 {
                        pieces[index].separator = Some(0);
                    }
                    let around = index.saturating_sub(1)..pieces.len().min(index + 2);
                    for (piece, at) in pieces[around.clone()].iter_mut().zip(around) {
                        let count = self.separators[piece.next_mode].len();
                        if at <= index && repairs[index] > MAX_REPAIRS / 4 {
                            piece.separator = Some(random.below(count + 1)).filter(|&choice| choice < count);
                        }
                        if at >= index
                            && let Some(text) = self.lexemes(piece.matched).random(piece.mode, &mut random)
                        {
                            piece.text = text;
                        }
                    }
                }
            }
        }
        None
    }

    /// The text of a draft, and the position at which each token starts. Indent and dedent tokens turn
    /// into the indentation of the following lines.
    fn lay_out(&self, pieces: &[Piece]) -> (Vec<u8>, Vec<usize>) {
        let indentation = self.plan.grammar.indentation.as_ref();
        let (mut text, mut starts) = (Vec::new(), Vec::new());
        let (mut depth, mut starts_line) = (0usize, true);
        for (index, piece) in pieces.iter().enumerate() {
            match indentation {
                Some(block) if piece.token == block.indent => depth += 1,
                Some(block) if piece.token == block.dedent => depth = depth.saturating_sub(1),
                _ if std::mem::replace(&mut starts_line, self.is_newline(piece.token)) => {
                    text.extend(b"    ".repeat(depth))
                }
                _ => {}
            }
            text.extend(&piece.mode_switch);
            starts.push(text.len());
            text.extend(&piece.text);
            let ends_line = pieces.get(index + 1).is_some_and(|next| self.is_newline(next.token));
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

    /// A short and readable text for `token` in `mode`, if one is found.
    pub(super) fn plain(&mut self, token: TerminalId, mode: ModeId) -> Option<Vec<u8>> {
        if !self.plain.contains_key(&(token, mode)) {
            let text = self.lexemes(token).plain(mode);
            self.plain.insert((token, mode), text);
        }
        self.plain[&(token, mode)].clone()
    }
}

/// Applies a token's mode commands to the stack of modes. The last mode is never popped.
fn apply_mode_changes(modes: &mut Vec<ModeId>, changes: &[ModeChange]) {
    for &change in changes {
        let last = modes.len() - 1;
        match change {
            ModeChange::Push(mode) => modes.push(mode),
            ModeChange::Switch(mode) => modes[last] = mode,
            ModeChange::Pop => modes.truncate(last.max(1)),
        }
    }
}
