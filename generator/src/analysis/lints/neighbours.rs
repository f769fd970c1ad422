//! Warns of two tokens that the rules put side by side, but that the lexer does not split there.
//!
//! - A contextual *catch-all* such as `[^<]+` matches nearly every literal, and a literal is never cut
//!   from the front of such a match. So the `>` of `>hi` is not a token, although the catch-all is absent.
//! - In a grammar that skips nothing, `"let" NAME` can only be written `letx`, which is one name.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::texts::{self, Lexing, Text};
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{END, Grammar, INVALID, Token};
use crate::theory::cfg::{Cfg, Symbol, TerminalId, analysis, first};
use crate::theory::regular::{Dfa, Letter, StateId};

/// A token is a catch-all if it goes on with a letter, and with this many of ASCII's 32 punctuation
/// marks. A name goes on with few marks, and an operator with no letter.
const CATCH_ALL_MARKS: usize = 20;

pub(super) fn check(lexing: Lexing<'_>, cfg: &Cfg, diagnostics: &mut Vec<Diagnostic>) {
    let has_contexts = lexing.lexer.every_token().0 > 0;
    if has_contexts && lexing.lexer.dfa().states().any(|state| is_blocked_widely(lexing, state)) {
        check_catch_alls(lexing, &preceding_tokens(cfg), diagnostics);
    }
    let tokens = &lexing.grammar.tokens;
    if !tokens.iter().any(|token| token.skipped) && tokens.iter().any(is_keyword) {
        check_keywords(lexing, &preceding_tokens(cfg), diagnostics);
    }
}

/// For each token, the tokens that can come directly before it.
fn preceding_tokens(cfg: &Cfg) -> IdVec<TerminalId, FixedBitSet> {
    let nullable = analysis::nullable(cfg);
    let (last, before_rule) = (first::last(cfg, &nullable), first::predecessors(cfg, &nullable, END));
    let mut preceding = IdVec::filled(FixedBitSet::with_capacity(cfg.terminal_count), cfg.terminal_count);
    for production in &cfg.productions {
        let mut before = before_rule[production.left].clone();
        for &symbol in &production.right {
            match symbol {
                Symbol::Terminal(terminal) => {
                    preceding[terminal].union_with(&before);
                    before.clear();
                    before.insert(terminal.index());
                }
                Symbol::Rule(rule) if nullable[rule] => before.union_with(&last[rule]),
                Symbol::Rule(rule) => before.clone_from(&last[rule]),
            }
        }
    }
    preceding
}

/// The distinct states in which `id`, a literal, has just won.
fn states_after_literal(lexing: Lexing<'_>, starts: &[Vec<StateId>], id: TerminalId) -> Vec<StateId> {
    let token = &lexing.grammar.tokens[id];
    let Some(literal) = &token.literal else { return Vec::new() };
    let (starts, mut seen) =
        (token.modes.iter().flat_map(|mode| &starts[mode.index()]), FxHashSet::default());
    let ends = starts.filter_map(|&start| lexing.run_bytes(start, literal));
    ends.filter(|&end| lexing.lexer.accept(end) == Some(id) && seen.insert(end)).collect()
}

fn starts_by_mode(lexing: Lexing<'_>) -> Vec<Vec<StateId>> {
    lexing.grammar.modes.ids().map(|mode| lexing.starts(mode)).collect()
}

/// Whether an absent catch-all makes the text invalid after nearly any next character.
fn is_blocked_widely(lexing: Lexing<'_>, state: StateId) -> bool {
    let blocks =
        |&byte: &u8| lexing.lexer.next(state, byte).and_then(|to| lexing.lexer.accept(to)) == Some(INVALID);
    blocks(&b'a') && (b'!'..=b'~').filter(u8::is_ascii_punctuation).filter(blocks).count() >= CATCH_ALL_MARKS
}

fn check_catch_alls(
    lexing: Lexing<'_>,
    preceding: &IdVec<TerminalId, FixedBitSet>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (grammar, starts) = (lexing.grammar, starts_by_mode(lexing));
    let automaton = |token: &Token| texts::automaton(grammar, &texts::competing_pattern(token)?);
    let automata: IdVec<TerminalId, Option<Dfa>> = grammar.tokens.iter().map(automaton).collect();
    let mut reported = FxHashSet::default();
    for (id, token) in grammar.tokens.entries() {
        let mut states = states_after_literal(lexing, &starts, id).into_iter();
        let Some(state) = states.find(|&state| is_blocked_widely(lexing, state)) else { continue };
        let followers = grammar.tokens.ids().filter(|&next| preceding[next].contains(id.index()));
        let mut examples = followers.filter_map(|next| {
            automata[next].as_ref().and_then(|dfa| texts::shortest_from(dfa, dfa.start()))
        });
        let Some(rest) = examples.find(|rest| lexing.winner(state, rest) == Some(INVALID)) else { continue };
        let literal = texts::literal_text(grammar, token.literal.as_deref().unwrap_or_default());
        let text = [&literal[..], &rest].concat();
        let is_culprit = |&other: &TerminalId| {
            let matches = |text: &Text| automata[other].as_ref().is_some_and(|dfa| dfa.accepts(text.clone()));
            let shares_mode = grammar.tokens[other].modes.iter().any(|mode| token.modes.contains(mode));
            grammar.tokens[other].contextual && shares_mode && matches(&literal) && matches(&text)
        };
        if let Some(culprit) = grammar.tokens.ids().find(is_culprit).filter(|&it| reported.insert(it)) {
            diagnostics.push(catch_all_warning(grammar, &grammar.tokens[culprit], token, &text));
        }
    }
}

fn catch_all_warning(grammar: &Grammar, catch_all: &Token, literal: &Token, text: &Text) -> Diagnostic {
    let (name, blocked, text) = (&catch_all.spelling, &literal.spelling, texts::quoted(grammar, text));
    let message = format!("`{name}` blocks `{blocked}` even where the parser does not expect `{name}`");
    Diagnostic::warning(Lint::TokenOverlap, message)
        .label(catch_all.span, format!("this matches both {blocked} and {text}"))
        .label(literal.span, format!("so this is not found at the start of {text}"))
        .note("a literal is never cut from a longer match of a token that also matches the literal itself")
        .help(format!("put `{name}` in a mode of its own, or subtract the literals from it with `-`"))
}

fn is_keyword(token: &Token) -> bool {
    token.literal.as_ref().is_some_and(|text| text.len() > 1 && text.iter().all(u8::is_ascii_alphabetic))
}

/// Warns of the first keyword that merges with every text of a pattern that follows it. One `skip`
/// mends them all.
fn check_keywords(
    lexing: Lexing<'_>,
    preceding: &IdVec<TerminalId, FixedBitSet>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (grammar, starts) = (lexing.grammar, starts_by_mode(lexing));
    for (next_id, next) in grammar.tokens.entries().filter(|(_, token)| token.literal.is_none()) {
        let mut keywords = preceding[next_id].ones().map(TerminalId::new).peekable();
        let pattern = keywords.peek().and_then(|_| texts::competing_pattern(next));
        let Some(dfa) = pattern.and_then(|pattern| texts::automaton(grammar, &pattern)) else { continue };
        let first_letters: Vec<Letter> = (0..128).filter(|&it| dfa.next(dfa.start(), it).is_some()).collect();
        let always_merges = |&id: &TerminalId| {
            let merges =
                |&state: &StateId| first_letters.iter().all(|&it| lexing.winner(state, &[it]).is_some());
            let states = states_after_literal(lexing, &starts, id);
            !states.is_empty() && !first_letters.is_empty() && states.iter().all(merges)
        };
        let Some(id) = keywords.filter(|&id| is_keyword(&grammar.tokens[id])).find(always_merges) else {
            continue;
        };
        let keyword = &grammar.tokens[id];
        let mut text = texts::literal_text(grammar, keyword.literal.as_deref().unwrap_or_default());
        text.extend(texts::shortest_from(&dfa, dfa.start()).unwrap_or_default());
        let message =
            format!("nothing can separate `{}` from the `{}` after it", keyword.spelling, next.spelling);
        return diagnostics.push(
            Diagnostic::warning(Lint::TokenOverlap, message)
                .label(
                    keyword.span,
                    format!("in {}, a longer match wins over this", texts::quoted(grammar, &text)),
                )
                .label(next.span, "the rules let this come next")
                .note("white space is skipped only if a `skip` says so")
                .help("add `skip SPACE = r\"\\s+\";`"),
        );
    }
}
