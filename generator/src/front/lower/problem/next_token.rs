//! What can be wrong with a test on the next token, and the messages.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

pub enum TestProblem {
    /// The operand of `&` or `!` is a sequence, a repetition or the like.
    NotTokens,
    /// The operand leads to this rule, which has an alternative that is not a single token.
    RuleIsNotTokens {
        rule: String,
        alternative: Span,
    },
    /// `@adjacent` or `@new_line` stands after `&`, or in a choice of tokens.
    GapInOperand,
    Labelled,
    Repeated,
    GapWithExternalLexer,
    /// With the forms that tests on the gap tell apart, a 16-bit id cannot number the tokens.
    TooManyForms,
}

impl TestProblem {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        const ONE_TOKEN: &str = "a test in a rule looks at one token";
        const NEEDS_NO_TEST: &str =
            "the `pda` engine follows every alternative at once, however far it must look";
        match self {
            Self::NotTokens => Diagnostic::error(ONE_TOKEN)
                .label(span, "this is not a token or a choice of tokens")
                .note(NEEDS_NO_TEST)
                .help("write `&T`, `!T` or `!(T | U)`; in a token, `!` and `&` apply to any expression"),
            Self::RuleIsNotTokens { rule, alternative } => Diagnostic::error(ONE_TOKEN)
                .label(span, format!("`{rule}` is not a choice of tokens"))
                .label(alternative, "this is not a single token")
                .note(NEEDS_NO_TEST)
                .help("list the tokens, as in `!(T | U)`"),
            Self::GapInOperand => Diagnostic::error("a test on the gap is not a token")
                .label(span, "")
                .help("write it by itself; tests in a row must all hold, and of a choice of tests any one"),
            Self::Labelled => Diagnostic::error("a test on the next token has no value")
                .label(span, "it matches no text")
                .help("remove the label"),
            Self::Repeated => Diagnostic::error("a test on the next token cannot be repeated")
                .label(span, "it matches no text")
                .help("put it in a group with what it guards, as in `(!\"end\" Word)*`"),
            Self::GapWithExternalLexer => Diagnostic::error(
                "`@adjacent` and `@new_line` cannot be used with `extern tokens`",
            )
            .label(span, "the parser does not see the text between the tokens")
            .help("let your lexer give such a token a kind of its own, and test for that with `&` or `!`"),
            Self::TooManyForms => Diagnostic::error(
                "with the gaps before them, the grammar has more than 65,534 kinds of token",
            )
            .label(span, "each token that can come next at such a test counts up to four times"),
        }
    }
}
