//! What can be wrong with a tuple of labels or with a location, and the messages.

use crate::base::diagnostic::{Diagnostic, Lint, abridged};
use crate::base::source::Span;

pub enum LabelProblem {
    /// A tuple of labels in a group, or in an alternative that has no action.
    TupleWithoutAction,
    /// A tuple of labels that cannot match a value of this type.
    TupleMismatch(String),
    /// `@.label`, where no symbol of the sequence has that label.
    NoSuchSymbol { label: String, meant: Option<String> },
    /// Two labels on `@` with a symbol between them, and the span of the first.
    RepeatedSpan { labels: [String; 2], first: Span },
}

impl LabelProblem {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Self::TupleWithoutAction => Diagnostic::error("only an action can use a tuple of labels")
                .label(span, "")
                .help("put it on a symbol of an alternative that has an action, outside any group"),
            Self::TupleMismatch(found) => Diagnostic::error("this tuple of labels does not fit its value")
                .label(span, format!("the value is `{}`", abridged(&found))),
            Self::NoSuchSymbol { label, meant } => {
                let error = Diagnostic::error(format!("no symbol here has the label `{label}`"));
                match meant {
                    Some(meant) => error.label(span, format!("did you mean `{meant}`?")),
                    None => error.label(span, "").help(format!(
                        "`@.{label}` is the span of a symbol `{label}:X` in the same alternative and the same group"
                    )),
                }
            }
            Self::RepeatedSpan { labels: [left, right], first } => {
                Diagnostic::warning(Lint::RepeatedSpan, format!("`{left}` and `{right}` are the same span"))
                    .label(span, "`@` is the span of the whole alternative, wherever it stands")
                    .label(first, "")
                    .help(format!(
                        "for the positions before and after symbols, write `{left}:@<` and `{right}:@>`"
                    ))
                    .help("for the span of one symbol, write `name:X at:@.name`")
            }
        }
    }
}
