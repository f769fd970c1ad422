//! Errors and warnings for a grammar's author.
//!
//! Every stage collects [`Diagnostic`]s as data. The caller turns them into text with [`render`].

mod filter;
mod remedy;
mod render;
mod wording;

#[doc(hidden)]
pub use filter::filter_and_sort;
#[doc(hidden)]
pub use remedy::{Change, Remedy};
pub use render::{Colour, render};
pub(crate) use wording::{abridged, closest, one_of};

use crate::base::named::named;
use crate::base::source::Span;

/// An error or a warning about a grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether the diagnostic stops generation.
    pub severity: Severity,
    /// The name by which a warning can be allowed.
    pub lint: Option<Lint>,
    /// Whether this is a warning that must not fail a build, even a build that denies warnings. See
    /// [`Lint::is_advisory`].
    pub is_advisory: bool,
    /// One line that names the cause.
    pub message: String,
    /// The spans involved, with the primary span first.
    pub labels: Vec<Label>,
    /// Explanations, each of any number of lines.
    pub notes: Vec<String>,
    /// Suggestions for fixing the problem.
    pub helps: Vec<String>,
    /// The first suggestion as data, if a program can apply it.
    #[doc(hidden)]
    pub remedy: Option<Box<Remedy>>,
}

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// No parser is generated.
    Error,
    /// The parser may not be what the author meant.
    Warning,
}

/// A kind of warning, which `#[allow(..)]` and `#![allow(..)]` silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// No entry rule reaches this rule.
    UnusedRule,
    /// No rule uses this token or fragment.
    UnusedToken,
    /// This precedence level resolves no conflict.
    UnusedPrecedence,
    /// Another token always wins over this one.
    ShadowedToken,
    /// This rule derives no word.
    UselessRule,
    /// An entry rule accepts nothing.
    EmptyLanguage,
    /// This rule derives itself, so some inputs have infinitely many trees.
    Cycle,
    /// The grammar is not LR(1), so it needs the general (GLR) engine.
    Conflict,
    /// An operator has a precedence level that does not reach its alternative, which leaves an ambiguity.
    HiddenOperator,
    /// Conflicts are resolved so that this alternative never matches.
    DeadAlternative,
    /// A test on the next token holds in no valid input.
    ImpossibleTest,
    /// Inlining changes the order in which actions use the context.
    ActionOrder,
    /// A token takes text that is evidently meant for another.
    TokenOverlap,
    /// The skipped tokens do not fit the `indentation` block.
    BrokenIndentation,
    /// The lexer's modes do not fit one another or the rules.
    ModeMismatch,
    /// This attribute has no effect.
    IneffectiveAttribute,
    /// This label's accessor collides with a method of its view.
    ShadowedMethod,
    /// The parser takes far more time or memory than it need.
    Performance,
    /// Two labels on `@` stand apart like two positions, but are the same span.
    RepeatedSpan,
}

named!(Lint {
    UnusedRule "unused_rule",
    UnusedToken "unused_token",
    UnusedPrecedence "unused_precedence",
    ShadowedToken "shadowed_token",
    UselessRule "useless_rule",
    EmptyLanguage "empty_language",
    Cycle "cycle",
    Conflict "conflict",
    HiddenOperator "hidden_operator",
    DeadAlternative "dead_alternative",
    ImpossibleTest "impossible_test",
    ActionOrder "action_order",
    TokenOverlap "token_overlap",
    BrokenIndentation "broken_indentation",
    ModeMismatch "mode_mismatch",
    IneffectiveAttribute "ineffective_attribute",
    ShadowedMethod "shadowed_method",
    Performance "performance",
    RepeatedSpan "repeated_span",
});

impl Lint {
    /// Whether the lint's warnings are shown but never fail a build, even a build that denies warnings.
    ///
    /// Updating Keller must not break a build that passed. So a lint that is added later is advisory,
    /// and joins the exceptions below only if each of its warnings proves a wrong result.
    pub fn is_advisory(self) -> bool {
        !matches!(
            self,
            Self::UnusedRule
                | Self::UnusedToken
                | Self::UnusedPrecedence
                | Self::ShadowedToken
                | Self::UselessRule
                | Self::EmptyLanguage
                | Self::Cycle
                | Self::Conflict
        )
    }
}

/// A span that a diagnostic points at, with a remark.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Label {
    /// The text that is underlined.
    pub span: Span,
    /// The remark shown beside the span, which may be empty.
    pub text: String,
}

impl Diagnostic {
    /// Whether the diagnostic stops generation.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The primary span, if the diagnostic has a label.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }
}

// The generator's stages build diagnostics with these methods, which are not part of the stable API.
#[doc(hidden)]
impl Diagnostic {
    /// An error with no labels yet.
    pub fn error(message: impl Into<String>) -> Self {
        let (labels, notes, helps, remedy) = Default::default();
        let message = message.into();
        Self {
            severity: Severity::Error,
            lint: None,
            is_advisory: false,
            message,
            labels,
            notes,
            helps,
            remedy,
        }
    }

    /// A warning with no labels yet.
    pub fn warning(lint: Lint, message: impl Into<String>) -> Self {
        let is_advisory = lint.is_advisory();
        Self { severity: Severity::Warning, lint: Some(lint), is_advisory, ..Self::error(message) }
    }

    /// Makes a warning advisory although its lint is not. This is for a case that the lint once passed
    /// over, and that is no wrong result.
    pub fn advisory(self) -> Self {
        Self { is_advisory: !self.is_error(), ..self }
    }

    /// Adds a label. The first label gives the primary span.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Adds an explanation.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds a suggestion for fixing the problem.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }
}
