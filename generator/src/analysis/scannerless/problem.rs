//! The reasons why a grammar cannot be rewritten over characters, and their diagnostics.

use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Exceeded;
use crate::base::source::Span;
use crate::front::grammar::{Delivery, Grammar, ModeId, Special, Token, TokenDefinition};
use crate::theory::cfg::TerminalId;

/// A reason to refuse a scannerless grammar.
pub enum Problem {
    /// The grammar uses a feature that only a lexer has.
    NeedsLexer(LexerFeature, Span),
    /// Two tokens of different precedence can begin with the same class of characters.
    SharedFirst { class: TerminalId, tokens: [TerminalId; 2] },
    /// The test at this span asks about a token that is not always one character long.
    LongTokenInTest(TerminalId, Span),
    /// With this token's classes, there are more tokens than a 16-bit id can number.
    TooManyClasses(TerminalId),
    /// This token's automaton or rules are too large.
    Exceeded(TerminalId, Exceeded),
}

/// A feature of the lexer.
#[derive(Clone, Copy)]
pub enum LexerFeature {
    Skip,
    Modes,
    Delimited,
    Scan,
    Recursion,
    End,
    Trailing,
    Delivery,
    Implied,
    AtStart,
    Priority,
    Indentation,
    External,
    GapTest,
}

/// A problem for each use of a lexer's features in `grammar`.
pub fn lexer_features(grammar: &Grammar) -> Vec<Problem> {
    let of_token = |token: &Token| match token.definition {
        _ if token.skipped => Some(LexerFeature::Skip),
        TokenDefinition::Delimited(_) => Some(LexerFeature::Delimited),
        TokenDefinition::Scanned(..) => Some(LexerFeature::Scan),
        TokenDefinition::Recursive(_) => Some(LexerFeature::Recursion),
        TokenDefinition::Pattern(ref regex) if Special::has_end(regex) => Some(LexerFeature::End),
        _ if !token.trailing.is_empty() => Some(LexerFeature::Trailing),
        _ if token.delivery != Delivery::Itself => Some(LexerFeature::Delivery),
        _ if token.implies.is_some() => Some(LexerFeature::Implied),
        _ if !token.mode_changes.is_empty() || token.modes.iter().any(|&mode| mode != ModeId::new(0)) => {
            Some(LexerFeature::Modes)
        }
        _ if token.at_start => Some(LexerFeature::AtStart),
        _ if token.priority != 0 => Some(LexerFeature::Priority),
        _ => None,
    };
    let tokens = grammar.tokens.iter().filter_map(|token| Some((of_token(token)?, token.span)));
    let indentation = grammar.indentation.iter().map(|block| (LexerFeature::Indentation, block.span));
    let external = grammar.external_lexer.iter().map(|block| (LexerFeature::External, block.span));
    tokens
        .chain(indentation)
        .chain(external)
        .chain(grammar.first_gap_test().map(|test| (LexerFeature::GapTest, test.span)))
        .map(|(feature, span)| Problem::NeedsLexer(feature, span))
        .collect()
}

impl Problem {
    /// The error to show.
    pub fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        let setting = grammar.settings.scannerless.unwrap_or(Span::START);
        match *self {
            Problem::NeedsLexer(feature, span) => {
                let (what, instead) = feature.advice();
                Diagnostic::error(format!("a scannerless grammar has no lexer, so it cannot have {what}"))
                    .label(span, "this needs a lexer")
                    .label(setting, "the lexer is turned off here")
                    .help(format!("{instead}remove `#![scannerless]`"))
            }
            Problem::SharedFirst { class, tokens } => {
                let [one, other] = tokens.map(|token| &grammar.tokens[token]);
                let (a, b, first) = (&one.spelling, &other.spelling, &grammar.tokens[class].spelling);
                Diagnostic::error(format!(
                    "{a} and {b} differ in precedence, but both can begin with {first}"
                ))
                .label(other.span, "")
                .label(one.span, "")
                .note("a scannerless parser sees one character ahead when it applies precedence")
                .help("put both on one line of the `precedence` block, or write a rule for each level")
            }
            Problem::LongTokenInTest(token, span) => {
                Diagnostic::error("a test in a scannerless grammar looks at one character")
                    .label(
                        span,
                        format!("{} is not always one character long", grammar.tokens[token].spelling),
                    )
                    .label(setting, "the lexer is turned off here")
                    .help("test for a character or a class, as in `!r\"[a-z]\"`")
            }
            Problem::TooManyClasses(token) => {
                Diagnostic::error("the grammar tells more kinds of character apart than the limit of 65,534")
                    .label(grammar.tokens[token].span, "reached here")
            }
            Problem::Exceeded(token, limit) => {
                Diagnostic::error(limit.to_string()).label(grammar.tokens[token].span, "while building this")
            }
        }
    }
}

impl LexerFeature {
    /// The feature's name in a message, and a remedy to put before "remove `#![scannerless]`".
    fn advice(self) -> (&'static str, &'static str) {
        match self {
            LexerFeature::Skip => {
                ("`skip`", "make it a `token` and write it in the rules where it may stand, or ")
            }
            LexerFeature::Modes => ("modes", "let the rules say which token stands where, or "),
            LexerFeature::Delimited => ("`..` in a token", "write it as a pattern or a rule, or "),
            LexerFeature::Scan => ("`#[scan]`", ""),
            LexerFeature::Recursion => ("a recursive token", "write it as a rule, or "),
            LexerFeature::End => ("`@end` in a token", "write `@end` in the rules, or "),
            LexerFeature::Trailing => {
                ("trailing context", "test the next character with `&` or `!` in the rules, or ")
            }
            LexerFeature::Delivery => ("`#[kind]` or `#[more]`", "write a rule in place of the kind, or "),
            LexerFeature::Implied => ("`implied`", "write the line break in the rules, or "),
            LexerFeature::AtStart => ("`#[at_start]`", "put the token at the start of the entry rule, or "),
            LexerFeature::Priority => ("`#[priority]`", "take the other token's strings out with `-`, or "),
            LexerFeature::Indentation => ("an `indentation` block", ""),
            LexerFeature::GapTest => {
                ("`@adjacent` or `@new_line`", "nothing is skipped, so remove the test, or ")
            }
            LexerFeature::External => ("`extern tokens`", ""),
        }
    }
}
