//! The problems that the examples of a `messages` block can have, and their diagnostics.

use keller_runtime::error::Error;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Exceeded;
use crate::base::source::Span;
use crate::front::grammar::Grammar;
use crate::theory::cfg::RuleId;

/// Each span is that of an example.
pub(super) enum Problem {
    /// The entry rule `rule` accepts the example. `is_named` says that the block names that rule.
    Accepted { example: Span, rule: RuleId, is_named: bool },
    /// Two examples with different messages fail alike. `found` is their token, unless it is any token.
    Collision { examples: [Span; 2], found: Option<String> },
    /// The example holds a token that only Rust code could read, or an unknown name of an external token.
    Unreadable(Span, Error),
    /// An example with `#[any_token]` fails inside a token, or in its indentation.
    AnyTokenInLexer(Span, Error),
    /// Parsing the example passes a limit.
    Stopped(Span, Error),
    /// The LR automaton, which only the examples need, passes a limit.
    TooLarge(Span, Exceeded),
}

impl Problem {
    pub(super) fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        match self {
            Self::Accepted { example, rule, is_named } => {
                let error =
                    Diagnostic::error("this example is accepted, so its message would never be given")
                        .label(*example, format!("this is a valid `{}`", grammar.rules[*rule].spelling));
                match grammar.entries.len() > 1 && !is_named {
                    true => {
                        error.help("if it is meant for another entry rule, put it in `messages Rule { .. }`")
                    }
                    false => error.help("write an input that has the mistake"),
                }
            }
            Self::Collision { examples: [first, second], found } => {
                let token = found.as_ref().map_or("any token".to_owned(), String::clone);
                Diagnostic::error("two examples collide: they fail alike, but have different messages")
                    .label(*second, format!("this fails at {token}"))
                    .label(*first, "and so does this, in the same state of the parser")
                    .help("remove one of them, or give both a message that fits both")
            }
            Self::Unreadable(example, error) => {
                Diagnostic::error("this example cannot be read while the parser is generated")
                    .label(*example, "")
                    .note(error.to_string())
            }
            Self::AnyTokenInLexer(example, error) => Diagnostic::error(
                "`#[any_token]` needs an example that fails at a token, but this fails in the lexer",
            )
            .label(*example, "")
            .note(error.to_string())
            .help("remove `#[any_token]`"),
            Self::Stopped(example, error) => {
                Diagnostic::error(format!("this example cannot be parsed: {}", error.message()))
                    .label(*example, "")
            }
            Self::TooLarge(example, exceeded) => {
                Diagnostic::error(format!("`messages` needs an LR automaton, which is too large: {exceeded}"))
                    .label(*example, "")
            }
        }
    }
}
