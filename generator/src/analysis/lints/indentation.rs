//! Warns of skipped tokens that do not fit an `indentation` block.
//!
//! A line break inside a skipped token does not end the line. That is what a line continuation is for,
//! and it does no harm in the middle of a block comment. It is a mistake in white space, and at the end of
//! a comment: the next line then joins this one, or takes the comment's indentation.

use super::texts::{self, Lexing, Text, any_of, anything, both};
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{CloserPart, Grammar, Indentation, Token, TokenDefinition};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::{Letter, Regex, StateId};

/// A comment can hold any word, and a line continuation cannot.
const WORD: &str = "note";
/// The marks that begin a line continuation in languages that let a comment follow the mark.
const CONTINUATION_MARKS: [&str; 3] = ["\\", "...", "&"];

pub(super) fn check(lexing: Lexing<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = lexing.grammar;
    let Some(block) = &grammar.indentation else { return };
    // A mode without the line break has no lines, so its tokens may skip what they like.
    let modes = grammar.tokens[block.newline].modes.iter();
    let starts: Vec<StateId> = modes.flat_map(|&mode| lexing.starts(mode)).collect();
    for (id, token) in grammar.tokens.entries().filter(|&(id, token)| token.skipped && id != block.newline) {
        let wins = |text: &Text| starts.iter().any(|&start| lexing.winner(start, text) == Some(id));
        let Some(pattern) = texts::competing_pattern(token) else { continue };
        let first_win = |pattern: Regex| texts::examples(grammar, &pattern).into_iter().find(wins);
        let (blank, comment) = match &token.definition {
            TokenDefinition::Pattern(_) => (
                first_win(both(pattern.clone(), blank_with_break())),
                first_win(both(pattern, whole_comment())),
            ),
            _ => (
                None,
                closer_with_break(grammar, token).and_then(|end| Some([first_win(pattern)?, end].concat())),
            ),
        };
        if let Some(text) = blank {
            let help = "leave the line break out of it, as in `r\"[ \\t]+\"`";
            diagnostics.push(takes_break(grammar, block, token, &text).help(help));
        } else if let Some(text) = comment.filter(|text| !is_continuation(text)) {
            let help = "end the comment before its line break, as in `r\"#[^\\n]*\"`";
            diagnostics.push(takes_break(grammar, block, token, &text).help(help));
        }
    }
    let mut parts = grammar.alternatives.iter().flat_map(|alternative| &alternative.parts);
    if parts.any(|part| part.symbol == Symbol::Terminal(block.indent))
        && !skips_indentation(lexing, block.newline)
    {
        diagnostics.push(
            Diagnostic::warning(Lint::BrokenIndentation, "no `skip` token matches the indentation of a line")
                .label(block.span, "this measures spaces and tabs, but does not skip them")
                .note("every indented line is rejected")
                .help("add `skip SPACE = r\"[ \\t]+\";`"),
        );
    }
}

fn letters(text: &str) -> Text {
    text.bytes().map(Letter::from).collect()
}

/// White space with a line break in it.
fn blank_with_break() -> Regex {
    let blank = any_of(" \t\r\n").repeat(0, None);
    Regex::Concat(vec![blank.clone(), any_of("\n"), blank])
}

/// A line break, and perhaps the next line's indentation.
fn line_end() -> Regex {
    Regex::Concat(vec![any_of("\r").repeat(0, Some(1)), any_of("\n"), any_of(" \t").repeat(0, None)])
}

/// A text whose last line ends with a word and a line break.
fn whole_comment() -> Regex {
    Regex::Concat(vec![anything(), Regex::word(letters(WORD)), line_end()])
}

/// The rest of a delimited token after its opener, if its closer can end with a line break.
fn closer_with_break(grammar: &Grammar, token: &Token) -> Option<Text> {
    let TokenDefinition::Delimited(delimited) = &token.definition else { return None };
    let parts = delimited.closer.iter().filter_map(|part| match part {
        CloserPart::Pattern(pattern) => Some(pattern.clone()),
        _ => delimited.tag.clone(),
    });
    let closer = both(Regex::Concat(parts.collect()), Regex::Concat(vec![anything(), line_end()]));
    Some([letters(WORD), texts::examples(grammar, &closer).into_iter().next()?].concat())
}

fn is_continuation(text: &Text) -> bool {
    CONTINUATION_MARKS.iter().any(|mark| text.starts_with(&letters(mark)))
}

/// Whether some indentation is skipped, or is taken by the line break before it.
fn skips_indentation(lexing: Lexing<'_>, newline: TerminalId) -> bool {
    let grammar = lexing.grammar;
    let blank = || any_of(" \t").repeat(1, None);
    let has_match = |token: &Token, shape: Regex| {
        let automaton = texts::competing_pattern(token).map(|it| texts::automaton(grammar, &both(it, shape)));
        // A token that is too large to examine, or is no regular pattern, gets the benefit of the doubt.
        automaton.flatten().is_none_or(|dfa| dfa.shortest_word().is_some())
    };
    grammar.tokens.iter().any(|token| token.skipped && has_match(token, blank()))
        || has_match(&grammar.tokens[newline], Regex::Concat(vec![anything(), any_of("\n"), blank()]))
}

fn takes_break(grammar: &Grammar, block: &Indentation, token: &Token, text: &Text) -> Diagnostic {
    let newline = &grammar.tokens[block.newline];
    Diagnostic::warning(Lint::BrokenIndentation, format!("`{}` can skip the end of a line", token.spelling))
        .label(token.span, format!("this takes all of {}", texts::quoted(grammar, text)))
        .label(newline.span, "only this token ends a line")
        .note("the indentation of the next line is then ignored, so that line may land in the wrong block")
}
