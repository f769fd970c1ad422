//! The errors in recursive tokens, trailing context, `#[kind]`, `#[more]` and `implied`.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::front::lower::Lowering;

/// A misuse of one of the lexer's features. A `Span` is a second place that the message points at.
pub enum TokenProblem {
    /// The body of this name can reach that name again before it has matched any text.
    LeftRecursion(String),
    /// A recursive name stands in this place, where only a regular language can.
    RecursionIn(&'static str),
    /// `@end` stands in this part of a delimited token.
    EndIn(&'static str),
    /// The first attribute does not go with the feature that the second text describes.
    Incompatible(&'static str, &'static str),
    /// A rule or an item names a token that the parser never sees, because of this attribute.
    NeverSeen {
        name: String,
        attribute: &'static str,
        declared: Span,
    },
    /// Of a token and its kind, which has this name, only one is skipped.
    HalfSkipped(String, Span),
    /// A line break after this token would imply two different tokens.
    ImpliesTwo(String, Span),
    /// `implied .. after` names a kind that `#[classify]` chooses.
    ClassifiedTrigger(String),
    ImpliedBesideIndentation(Span),
}

impl TokenProblem {
    pub fn report(self, lowering: &mut Lowering<'_>, span: Span) {
        let error = |message: &str| Diagnostic::error(message).label(span, "");
        lowering.diagnostics.push(match self {
            Self::LeftRecursion(name) => {
                error(&format!("`{name}` is defined in terms of itself from its very start"))
                    .note("a token may name itself only after it has matched some text")
                    .help("repeat with `*`: write `A = A \"x\" | \"y\"` as `A = \"y\" \"x\"*`")
            }
            Self::RecursionIn(place) => {
                error(&format!("a recursive token or fragment cannot stand in {place}"))
                    .note("only a regular language can stand there")
            }
            Self::EndIn(place) => error(&format!("`@end` cannot stand in {place}")),
            Self::Incompatible(attribute, feature) => {
                error(&format!("`#[{attribute}]` cannot stand on {feature}"))
            }
            Self::NeverSeen { name, attribute, declared } => {
                error(&format!("`{name}` has `#[{attribute}]`, so the parser never sees it"))
                    .label(declared, "declared here")
                    .help("name the token whose kind it ends up with")
            }
            Self::HalfSkipped(kind, declared) => {
                error(&format!("only one of this token and its kind `{kind}` is skipped"))
                    .label(declared, "the kind is declared here")
                    .help("declare both with `token`, or both with `skip`")
            }
            Self::ImpliesTwo(name, first) => {
                error(&format!("a line break after `{name}` already implies another token"))
                    .label(first, "that token")
            }
            Self::ClassifiedTrigger(name) => {
                error(&format!("the lexer never sees `{name}`, which `#[classify]` chooses"))
                    .help("name the token that has `#[classify]`")
            }
            Self::ImpliedBesideIndentation(block) => {
                error("a grammar cannot have both `implied` and `indentation`")
                    .label(block, "this block already gives line breaks a meaning")
                    .help("write its newline token in the rules, wherever a line may end a statement")
            }
        });
    }
}
