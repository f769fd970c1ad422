//! The problems that a grammar's tokens can have, and their diagnostics.

use super::preference::Reason;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::limits::Exceeded;
use crate::base::source::Span;
use crate::front::grammar::{Alphabet, Grammar, Special, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Letter, LetterRange};

/// An example string, as the letters that may stand at each of its positions.
type Witness = Vec<Vec<LetterRange>>;

pub(super) enum Problem {
    /// A token, or the opener of a delimited token, matches the empty string.
    MatchesEmpty(TerminalId),
    /// The closer of a delimited token matches the empty string.
    EmptyCloser(TerminalId),
    /// A trailing context of a token matches the empty string.
    EmptyContext(TerminalId),
    /// The closer of a delimited token repeats the tag more than once.
    TagRepeated(TerminalId),
    /// A delimited token both nests and has a tag.
    NestedWithTag(TerminalId),
    /// Two tokens match `witness`, and neither is preferred. `equal` says that their languages are equal.
    Tie {
        tokens: [TerminalId; 2],
        witness: Witness,
        equal: bool,
    },
    /// `token` loses on every string that it matches. For example, it loses to `by` on `witness`.
    Shadowed {
        token: TerminalId,
        by: TerminalId,
        reason: Reason,
        witness: Witness,
    },
    /// The language of a token is empty.
    MatchesNothing(TerminalId),
    /// An automaton exceeds a limit. The token is the one most to blame, if that is known.
    TooLarge(Option<TerminalId>, Exceeded),
    TooManyTokens,
    TooManyContexts,
    TooManyStates,
    TooManyConditions,
    /// A token has a `#[scan]` function, which the interpreter cannot run.
    NeedsRust(TerminalId),
    /// The interpreter meets a token with `#[classify]`.
    NeedsActions(TerminalId),
}

impl Problem {
    pub(super) fn is_error(&self) -> bool {
        !matches!(self, Self::Shadowed { .. } | Self::MatchesNothing(_))
    }

    pub(super) fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        let name = |token: TerminalId| format!("`{}`", grammar.tokens[token].spelling);
        let span = |token: TerminalId| grammar.tokens[token].span;
        match *self {
            Self::MatchesEmpty(token) => {
                let is_delimited = matches!(grammar.tokens[token].definition, TokenDefinition::Delimited(_));
                let what = if is_delimited { "the opener of" } else { "the token" };
                let has_end = matches!(&grammar.tokens[token].definition, TokenDefinition::Pattern(it) if Special::has_end(it));
                let help = match grammar.tokens[token].skipped {
                    _ if has_end => {
                        "`@end` takes no text, so put some before it, or write `@end` in the rules"
                    }
                    true => {
                        "make it match at least one character, with `+` in place of `*`; a skipped token is optional already"
                    }
                    false => {
                        "make it match at least one character, with `+` in place of `*`, and write `?` after it in the rules"
                    }
                };
                Diagnostic::error(format!("{what} {} matches the empty string", name(token)))
                    .label(span(token), "the lexer would find this for ever without moving on")
                    .help(help)
            }
            Self::EmptyCloser(token) => {
                Diagnostic::error(format!("the closer of {} matches the empty string", name(token)))
                    .label(span(token), "this would end right after its opener")
                    .help("make the part after `..` match at least one character")
            }
            Self::EmptyContext(token) => {
                Diagnostic::error(format!("the trailing context of {} matches the empty string", name(token)))
                    .label(span(token), "every text begins with that, so the context would decide nothing")
                    .help("make the context match at least one character, or `@end`")
            }
            Self::TagRepeated(token) => Diagnostic::error(format!(
                "the closer of {} repeats its opener's label more than once",
                name(token)
            ))
            .label(span(token), "")
            .help("repeat it once, or scan this token with a Rust function: `#[scan(path)]`"),
            Self::NestedWithTag(token) => {
                Diagnostic::error(format!("{} cannot both nest and repeat a part of its opener", name(token)))
                    .label(span(token), "")
                    .help("remove `#[nested]`: the token can already hold others whose labelled part differs")
            }
            Self::Tie { tokens: [first, second], ref witness, equal } => {
                let (a, b, text) = (name(first), name(second), witness_literal(witness, grammar));
                let tie = Diagnostic::error(format!("the tokens {a} and {b} both match {text}"))
                    .label(span(second), format!("this matches {text}"))
                    .label(span(first), format!("this matches {text}"));
                if [first, second].iter().all(|&token| !grammar.tokens[token].trailing.is_empty()) {
                    tie.note("some text satisfies the trailing contexts of both")
                        .help("put `#[priority(1)]` on the one that should win")
                } else if equal {
                    tie.note("they match exactly the same strings").help("use one token in both places")
                } else {
                    tie.note("neither has a higher priority, and each matches strings that the other does not")
                        .help("put `#[priority(1)]` on the one that should win, or take one out of the other with `-`")
                }
                .help("if the parser never expects both in one place, mark both `#[contextual]`")
            }
            Self::Shadowed { token, by, reason, ref witness } => {
                let (loser, winner, text) = (name(token), name(by), witness_literal(witness, grammar));
                let why = match reason {
                    Reason::Priority if grammar.settings.first_token_wins => {
                        "it comes first in the order of ties"
                    }
                    Reason::Priority => "it has a higher priority",
                    Reason::Literal => "a literal beats a pattern",
                    Reason::Subset | Reason::Context => "it is more specific",
                };
                Diagnostic::warning(Lint::ShadowedToken, format!("the token {loser} can never win"))
                    .label(span(token), "whatever this matches goes to another token")
                    .label(span(by), format!("{text} goes to {winner}, since {why}"))
                    .help(format!("remove {loser}, or give it a higher `#[priority(..)]` than {winner}"))
            }
            Self::MatchesNothing(token) => {
                Diagnostic::warning(Lint::ShadowedToken, format!("the token {} matches nothing", name(token)))
                    .label(span(token), "no string fits this")
            }
            Self::TooLarge(token, exceeded) => {
                let error = Diagnostic::error(format!("the lexer is too large: {exceeded}"));
                match token {
                    Some(token) => error.label(span(token), "it was growing with this token"),
                    None => error.label(Span::START, ""),
                }
            }
            Self::TooManyTokens => {
                Diagnostic::error(format!("the grammar passes the fixed limit of {} tokens", u16::MAX - 2))
                    .label(span(TerminalId(u16::MAX.into())), "this is one too many")
                    .help("match a family of literals with one pattern")
            }
            Self::TooManyContexts => Diagnostic::error(format!(
                "the contextual tokens pass the fixed limit of {} combinations",
                u16::MAX
            ))
            .label(Span::START, "")
            .help("mark only the tokens that need it `#[contextual]`"),
            Self::TooManyConditions => Diagnostic::error(format!(
                "the tokens with trailing context pass the fixed limit of {} combinations",
                u16::MAX
            ))
            .label(Span::START, ""),
            Self::TooManyStates => {
                Diagnostic::error("the lexer passes the fixed limit of 2^31 states inside characters")
                    .label(Span::START, "")
                    .help("lower the largest count in `{min,max}`, and check the length in an action")
            }
            Self::NeedsActions(token) => Diagnostic::error(format!(
                "the token {} has `#[classify]`, whose Rust cannot run here",
                name(token)
            ))
            .label(span(token), "its kind depends on the actions, which only a generated parser runs")
            .help("generate the parser, and call it with the context"),
            Self::NeedsRust(token) => Diagnostic::error(format!(
                "the token {} is scanned by a Rust function, which cannot run here",
                name(token)
            ))
            .label(span(token), "only a generated parser can scan this")
            .help("generate the parser, or write the token as `opener .. closer` or with a mode"),
        }
    }
}

/// Writes `witness` as a Rust string literal, with the most readable letter at each position.
fn witness_literal(witness: &Witness, grammar: &Grammar) -> String {
    let letters =
        witness.iter().map(|ranges| most_readable_letter(ranges)).filter(|&letter| letter != Special::END);
    match grammar.settings.alphabet {
        Alphabet::Chars => format!("{:?}", letters.filter_map(char::from_u32).collect::<String>()),
        Alphabet::Bytes => {
            format!("\"{}\"", letters.map(|byte| byte as u8).collect::<Vec<_>>().escape_ascii())
        }
    }
}

fn most_readable_letter(ranges: &[LetterRange]) -> Letter {
    let within = |(low, high): (char, char)| {
        let range = ranges.iter().find(|range| range.last >= low.into() && range.first <= high.into())?;
        Some(range.first.max(low.into()))
    };
    [('a', 'z'), ('A', 'Z'), ('0', '9'), ('!', '~'), (' ', ' ')]
        .into_iter()
        .find_map(within)
        .unwrap_or(ranges[0].first)
}
