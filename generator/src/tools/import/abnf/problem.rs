//! The errors and warnings about an ABNF file, and their messages.

use super::rules::{Omission, Rules};
use crate::base::diagnostic::{Diagnostic, abridged};
use crate::base::limits::Exceeded;
use crate::base::source::Span;
use crate::tools::import::as_warning;

#[derive(Clone, Debug)]
pub(super) enum Problem {
    /// A character that starts no token.
    Stray(char),
    /// A string or a prose value lacks this closing character.
    Unclosed(char),
    NotPrintable(char),
    BadNumber,
    /// A numeric value is a surrogate, or is too large for Unicode.
    NoCharacter,
    /// A numeric value is above `FF`, although the caller asks for bytes.
    NoOctet,
    BackwardsRange,
    BackwardsCount,
    Expected(&'static str),
    Unmatched {
        closer: char,
        opener: Span,
    },
    /// A line at the rule's margin does not start a new rule.
    Unindented,
    Prose(String),
    Undefined(String),
    Redefined {
        name: String,
        first: Span,
    },
    ExtendsNothing(String),
    NoRule,
    NoStart(String),
    Limit(Exceeded),
}

impl Problem {
    /// Turns the problem into an error at `span`.
    pub(super) fn at(self, span: Span) -> Diagnostic {
        let error = |message: String| Diagnostic::error(message).label(span, "");
        match self {
            Problem::Stray('#') => error("this `#` has no element right after it".into())
                .help("write HTTP's list as `#element`, and start a comment with `;`"),
            Problem::Stray(c) => {
                let error = error(format!("{} has no meaning in ABNF", describe(c)));
                help_for_stray(c).into_iter().fold(error, Diagnostic::help)
            }
            Problem::Unclosed(closer) => error(format!("this line ends before the closing `{closer}`")),
            Problem::NotPrintable(c) => error(format!("an ABNF string cannot hold {}", describe(c)))
                .help(format!("write it as `%x{:02X}`, outside the quotes", c as u32)),
            Problem::BadNumber => error("malformed numeric value".into())
                .help("write one value as `%x41`, a range as `%x41-5A`, and a sequence as `%d13.10`"),
            Problem::NoCharacter => error("this value is no Unicode character".into())
                .note("values go up to `%x10FFFF`, and leave out the surrogates `%xD800-DFFF`"),
            Problem::NoOctet => error("this value does not fit an octet".into())
                .help("to read values as characters, leave out `--bytes` or `Builder::bytes`"),
            Problem::BackwardsRange => error("this range ends before it starts".into()),
            Problem::BackwardsCount => error("this repetition's minimum is above its maximum".into()),
            Problem::Expected(what) => error(format!("expected {what}")),
            Problem::Unmatched { closer, opener } => {
                Diagnostic::error(format!("this bracket has no closing `{closer}`"))
                    .label(opener, "")
                    .label(span, "expected by here")
            }
            Problem::Unindented => error("this line neither starts a rule nor continues one".into())
                .help("start a rule with `name =`, indent a continuation, or put `;` before a comment"),
            Problem::Prose(text) => error(format!("the prose value `<{text}>` cannot be parsed"))
                .help("replace it with the rules that it describes"),
            Problem::Undefined(name) => error(format!("rule `{name}` is not defined"))
                .help("if another RFC defines it, copy its rule into this file"),
            Problem::Redefined { name, first } => error(format!("rule `{name}` is defined twice"))
                .label(first, "first defined here")
                .note("ABNF names are the same in any letter case")
                .help("add alternatives to a rule with `=/`"),
            Problem::ExtendsNothing(name) => {
                error(format!("`=/` adds to rule `{name}`, which is not defined"))
                    .help("define it with `=`, or copy the rule that it extends into this file")
            }
            Problem::NoRule => error("this file defines no rule".into()),
            Problem::NoStart(name) => Diagnostic::error(format!("there is no rule `{name}` to start from")),
            Problem::Limit(exceeded) => error(exceeded.to_string()),
        }
    }
}

/// The warning that the value at `span` is read as a character, although it seems to be an octet.
pub(super) fn may_be_octets(span: Span) -> Diagnostic {
    let warning = Diagnostic::error("values above `%x7F` are read as characters, but may be meant as octets")
        .label(span, "")
        .note("as a character, `%xC3` matches `Ã`, and not the first byte of `é` in UTF-8")
        .help("for octets, pass `--bytes`, or call `.bytes(true)` on the `Builder`")
        .help("for characters, `--characters` or `.bytes(false)` silences this warning");
    as_warning(warning).advisory()
}

/// Returns one warning that lists the rules which the translation leaves out, if there are any.
pub(super) fn list_omitted(rules: &Rules<'_>) -> Option<Diagnostic> {
    let (problem, span) = rules.rules.iter().find_map(|rule| rule.faults.first())?;
    let omitted = rules.rules.iter().filter_map(|rule| {
        Some(format!("`{}`: {}", abridged(rule.original_name()), omission_reason(rule.omission?, rules)))
    });
    let start = abridged(rules.rules[rules.start].original_name());
    let warning = Diagnostic::error(format!("some rules that `{start}` never reaches cannot be translated"))
        .label(*span, problem.clone().at(*span).message)
        .note(format!("left out:\n  {}", omitted.collect::<Vec<_>>().join("\n  ")));
    Some(as_warning(warning).advisory())
}

/// Says why a rule is left out, for the warning and for the comment that replaces the rule.
pub(super) fn omission_reason(omission: Omission, rules: &Rules<'_>) -> String {
    match omission {
        Omission::Faulty(id) => {
            let (problem, span) = &rules.rules[id].faults[0];
            problem.clone().at(*span).message
        }
        Omission::Uses(id) => format!("it uses `{}`", abridged(rules.rules[id].original_name())),
    }
}

/// Names a character for a message. Text that is pasted from a web page often has look-alikes.
fn describe(c: char) -> String {
    match c {
        '\u{A0}' => "a no-break space (U+00A0)".into(),
        '‘' | '’' | '“' | '”' => format!("the typographic quote `{c}`"),
        '!'..='~' => format!("`{c}`"),
        _ => format!("the character U+{:04X}", c as u32),
    }
}

/// Advice for a character that has a meaning in another dialect of BNF, or that looks like ABNF's own.
fn help_for_stray(c: char) -> Option<&'static str> {
    Some(match c {
        '|' => "alternatives are separated by `/`",
        '\'' | '‘' | '’' | '“' | '”' => "strings stand in plain double quotes",
        ':' => "a rule is defined with `=`",
        '+' | '?' => "a repetition goes first: `1*X` is one or more, and `[X]` is optional",
        '\u{A0}' => "use a plain space",
        _ => return None,
    })
}
