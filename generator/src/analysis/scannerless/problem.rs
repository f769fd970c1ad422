//! What a grammar over characters cannot honour.

use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Exceeded;
use crate::base::source::Span;
use crate::front::grammar::{Definition, Grammar, ModeId, Token};
use crate::theory::cfg::TerminalId;

/// A reason to refuse a scannerless grammar.
pub enum Refusal {
    /// Something that only a lexer can do.
    NeedsLexer(Feature, Span),
    /// Two tokens of different precedence begin with one class of characters.
    SharedFirst { class: TerminalId, tokens: [TerminalId; 2] },
    /// With this token the classes of characters outnumber the ids of tokens.
    TooManyClasses(TerminalId),
    /// This token's automaton or rules are too large.
    Exceeded(TerminalId, Exceeded),
}

/// A feature of the lexer.
#[derive(Clone, Copy)]
pub enum Feature {
    Skip,
    Modes,
    Delimited,
    Scan,
    AtStart,
    Priority,
    Indentation,
    External,
}

/// Every use of the lexer's features.
pub fn lexer_features(grammar: &Grammar) -> Vec<Refusal> {
    let of_token = |token: &Token| match token.definition {
        _ if token.skipped => Some(Feature::Skip),
        Definition::Delimited(_) => Some(Feature::Delimited),
        Definition::Scanned(..) => Some(Feature::Scan),
        _ if token.mode_change.is_some() || token.modes.iter().any(|&mode| mode != ModeId::new(0)) => {
            Some(Feature::Modes)
        }
        _ if token.at_start => Some(Feature::AtStart),
        _ if token.priority != 0 => Some(Feature::Priority),
        _ => None,
    };
    let tokens = grammar.tokens.iter().filter_map(|token| Some((of_token(token)?, token.span)));
    let indentation = grammar.indentation.iter().map(|block| (Feature::Indentation, block.span));
    let external = grammar.external.iter().map(|block| (Feature::External, block.span));
    tokens
        .chain(indentation)
        .chain(external)
        .map(|(feature, span)| Refusal::NeedsLexer(feature, span))
        .collect()
}

impl Refusal {
    /// The error to show.
    pub fn explain(&self, grammar: &Grammar) -> Diagnostic {
        let setting = grammar.settings.scannerless.unwrap_or(Span::START);
        match *self {
            Refusal::NeedsLexer(feature, span) => {
                let (what, instead) = feature.advice();
                Diagnostic::error(format!("a scannerless grammar has no lexer, so it cannot have {what}"))
                    .label(span, "this needs a lexer")
                    .label(setting, "the lexer is turned off here")
                    .help(format!("{instead}remove `#![scannerless]`"))
            }
            Refusal::SharedFirst { class, tokens } => {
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
            Refusal::TooManyClasses(token) => {
                Diagnostic::error("the grammar tells more kinds of character apart than the limit of 65,534")
                    .label(grammar.tokens[token].span, "reached here")
            }
            Refusal::Exceeded(token, limit) => {
                Diagnostic::error(limit.to_string()).label(grammar.tokens[token].span, "while building this")
            }
        }
    }
}

impl Feature {
    /// What it is called, and the start of a remedy.
    fn advice(self) -> (&'static str, &'static str) {
        match self {
            Feature::Skip => {
                ("`skip`", "make it a `token` and write it in the rules where it may stand, or ")
            }
            Feature::Modes => ("modes", "let the rules say which token stands where, or "),
            Feature::Delimited => ("`..` in a token", "write it as a pattern or a rule, or "),
            Feature::Scan => ("`#[scan]`", ""),
            Feature::AtStart => ("`#[at_start]`", "put the token at the start of the entry rule, or "),
            Feature::Priority => ("`#[priority]`", "take the other token's strings out with `-`, or "),
            Feature::Indentation => ("an `indentation` block", ""),
            Feature::External => ("`extern tokens`", ""),
        }
    }
}
