//! The errors and warnings about a LALRPOP file.

use crate::base::diagnostic::{Diagnostic, abridged, one_of};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::base::source::Span;
use crate::tools::import::{as_warning, suggest};

/// After this many errors the file is most likely no LALRPOP grammar at all.
const MAX_ERRORS: usize = 100;

/// A reason why the file cannot be imported.
pub enum Error {
    Exceeded(Exceeded),
    Unclosed(&'static str),
    UnclosedInType,
    Expected {
        what: String,
        found: String,
    },
    Bar,
    Escape,
    NoHeader,
    /// The file may have only one of these.
    Second(&'static str),
    UnknownAttribute {
        name: String,
        known: &'static [&'static str],
    },
    /// An attribute does not have the form that the text shows.
    Malformed(&'static str),
    /// A condition tests this name, which is no parameter of a macro.
    NoParameter(String),
    Undefined {
        name: String,
        nearest: Option<String>,
    },
    Redefined {
        name: String,
        first: Span,
    },
    ArgumentCount {
        name: String,
        wanted: usize,
        found: usize,
    },
    NoEntry,
    NoSuchStart {
        name: String,
        nearest: Option<String>,
    },
    PublicMacro,
    TwoLexers,
    NoLocationType,
    RepeatedLocation,
    NameInGroup,
    NameWithoutAction,
    ChosenBesideNamed,
    NoFirstLevel,
    SideOnTightestLevel,
    LevelsInMacro,
    /// An alternative inherits its precedence from one that a `#[cfg(..)]` may remove.
    InheritedFromCfg,
    /// A condition tests an argument that is no literal.
    NoLiteral {
        argument: Span,
    },
    Regex(String),
    /// The terminal has no entry in the block with this keyword.
    Undeclared {
        terminal: String,
        block: &'static str,
    },
    /// Nothing gives the type of this rule.
    NoType(String),
    MixedTypes {
        found: String,
        wanted: String,
        first: Span,
    },
    /// This entry rule matches no valid input.
    OnlyErrors(String),
}

/// A way in which the imported grammar behaves differently from the original parser.
pub enum Warning {
    /// This many alternatives with `!` have become fallbacks.
    Fallbacks(usize),
    DroppedRecovery(NoFallback),
    /// The errors of actions have this type, which borrows.
    BorrowingError(String),
    /// An `extern` block has a later pattern for the same terminal.
    ReplacedPattern {
        later: Span,
    },
}

/// Why an alternative with `!` does not become a fallback.
#[derive(Clone, Copy)]
pub enum NoFallback {
    OtherSymbols,
    UsesError,
    Fallible,
    Conditional,
    Second,
}

/// Proof that an error has been reported.
pub struct Reported;

/// The diagnostics so far, and the limits that every step keeps.
pub struct Report<'l> {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub limits: &'l Limits,
    /// The work that has been charged against the limit `expansion`.
    spent: usize,
}

impl<'l> Report<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Self { errors: Vec::new(), warnings: Vec::new(), limits, spent: 0 }
    }

    pub fn error(&mut self, error: Error, span: Span) -> Reported {
        let diagnostic = error.diagnostic(span);
        // Each instance of a macro would repeat the macro's errors.
        if !self.has_given_up() && !self.errors.contains(&diagnostic) {
            self.errors.push(diagnostic);
        }
        Reported
    }

    /// Adds a warning. It is advisory, since the author can do nothing about it in the original.
    pub fn warn(&mut self, warning: Warning, span: Span) {
        self.warnings.push(as_warning(warning.diagnostic(span)).advisory());
    }

    pub fn has_given_up(&self) -> bool {
        self.errors.len() >= MAX_ERRORS
    }

    /// Fails if any error has been reported.
    pub fn status(&self) -> Result<(), Reported> {
        if self.errors.is_empty() { Ok(()) } else { Err(Reported) }
    }

    pub fn check(&mut self, limit: Limit, amount: usize, span: Span) -> Result<(), Reported> {
        self.limits.check(limit, amount).map_err(|exceeded| self.error(Error::Exceeded(exceeded), span))
    }

    /// Counts `symbols` that have been made or visited again, and fails when there have been too many.
    pub fn charge(&mut self, symbols: usize, span: Span) -> Result<(), Reported> {
        self.spent = self.spent.saturating_add(symbols);
        self.check(Limit::Expansion, self.spent, span)
    }
}

impl Error {
    fn diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        match self {
            Error::Exceeded(exceeded) => error(&exceeded.to_string(), ""),
            Error::Unclosed(what) => error(&format!("this {what} is never closed"), "it opens here"),
            Error::UnclosedInType => error("a bracket in this type is never closed", ""),
            Error::Expected { what, found } => match &found[..] {
                "" => error(&format!("expected {what}, found the end of the file"), ""),
                "‘" | "’" | "“" | "”" => error(&format!("`{found}` is a typographic quote"), "write a plain `\"`"),
                "|" => Error::Bar.diagnostic(span),
                _ => error(&format!("expected {what}, found `{}`", abridged(&found).replace(char::is_control, "\u{FFFD}")), ""),
            },
            Error::Bar => error("LALRPOP has no `|`", "").help("alternatives are written `Rule = { A, B };`"),
            Error::Escape => error("a literal can have no such escape", "write `\\\\` for a backslash")
                .help("a regular expression is written `r\"..\"`"),
            Error::NoHeader => error("a LALRPOP file needs a `grammar` line", "").help("put `grammar;` before the rules"),
            Error::Second(what) => error(&format!("there can be only one {what}"), "this is the second"),
            Error::UnknownAttribute { name, known } => {
                error(&format!("LALRPOP has no attribute `{}` here", abridged(&name)), &format!("expected {}", one_of(known)))
            }
            Error::Malformed(form) => error("this attribute is malformed", "").help(format!("write {form}")),
            Error::NoParameter(name) => {
                error(&format!("`{}` is no parameter of a macro", abridged(&name)), "a condition can test nothing else")
            }
            Error::Undefined { name, nearest } => suggest(error(&format!("`{}` is not defined", abridged(&name)), ""), nearest),
            Error::Redefined { name, first } => {
                error(&format!("`{}` is defined twice", abridged(&name)), "").label(first, "it is first defined here")
            }
            Error::ArgumentCount { name, wanted, found } => {
                let noun = if wanted == 1 { "argument" } else { "arguments" };
                let error = error(&format!("`{}` takes {wanted} {noun}, but has {found}", abridged(&name)), "");
                match (wanted, found) {
                    (0, _) => error.help("if the `<` starts the next symbol, put a space before it"),
                    (_, 0) => error.help("no space may stand between the name and the `<` of its arguments"),
                    _ => error,
                }
            }
            Error::NoEntry => error("no rule is `pub`, so there is nothing to parse", "").help("put `pub` before the start rule"),
            Error::NoSuchStart { name, nearest } => {
                suggest(Diagnostic::error(format!("there is no rule `{}` to start at", abridged(&name))), nearest)
            }
            Error::PublicMacro => error("a macro cannot be `pub`", "").help("add a `pub` rule that gives it arguments"),
            Error::TwoLexers => error("a grammar with external tokens can have no `match` block", ""),
            Error::NoLocationType => {
                error("a location needs a type", "").help("add `type Location = usize;` to the `extern` block")
            }
            Error::RepeatedLocation => error("a location cannot be optional or repeated", "it matches nothing"),
            Error::NameInGroup => error("a symbol in a group cannot have a name", "")
                .help("write `<name:(<A> B)>` for `(<name:A> B)`"),
            Error::NameWithoutAction => error("an alternative with a named symbol needs an action", "").help("add `=> ..`"),
            Error::ChosenBesideNamed => {
                error("a symbol in angle brackets needs a name if another has one", "name it, or remove the brackets")
            }
            Error::NoFirstLevel => error("the first alternative needs a `#[precedence(..)]`", "")
                .note("an alternative without one has the level of the alternative before it"),
            Error::SideOnTightestLevel => error("the lowest level can have no associativity", "")
                .note("there is no tighter level for the other operands"),
            Error::LevelsInMacro => error("a macro cannot have several levels of precedence", ""),
            Error::InheritedFromCfg => error("this alternative's precedence depends on a `#[cfg(..)]` before it", "")
                .help("give it a `#[precedence(..)]` of its own"),
            Error::NoLiteral { argument } => {
                error("a condition can test only a literal", "").label(argument, "this is the argument")
            }
            Error::Regex(cause) => error(&format!("this regular expression is not valid: {cause}"), ""),
            Error::Undeclared { terminal, block } => {
                let error = error(&format!("`{}` has no entry in the `{block}` block", abridged(&terminal)), "");
                if block == "match" { error.help("add it, or add `_` for every terminal that has no entry") } else { error }
            }
            Error::NoType(name) => error(&format!("the type of `{}` cannot be inferred", abridged(&name)), "declare it")
                .note("a type is inferred from an alternative that has no action, and does not depend on the rule itself"),
            Error::MixedTypes { found, wanted, first } => {
                error("the alternatives of a rule must have one type", &format!("this has the type `{}`", abridged(&found)))
                    .label(first, format!("this has the type `{}`", abridged(&wanted)))
            }
            Error::OnlyErrors(name) => error(&format!("`{}` matches no valid input", abridged(&name)), "")
                .note("each of its alternatives needs `!`, or has a condition that does not hold"),
        }
    }
}

impl Warning {
    fn diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Warning::Fallbacks(count) => Diagnostic::error(
                "an alternative with `!` becomes its rule's `#[fallback(..)]`",
            )
            .label(span, if count == 1 { String::new() } else { format!("this is the first of {count}") })
            .note("a statement that hands the error on is left out")
            .help(
                "call `parse_repaired`, which returns the value and every error; `parse` stops at the first",
            ),
            Warning::DroppedRecovery(reason) => {
                let reason = match reason {
                    NoFallback::OtherSymbols => {
                        "a fallback stands for a whole rule, but this has more than the `!`"
                    }
                    NoFallback::UsesError => {
                        "a fallback has only a span, but this builds its value from the error"
                    }
                    NoFallback::Fallible => "a fallback cannot fail",
                    NoFallback::Conditional => "a fallback cannot depend on a `#[cfg(..)]`",
                    NoFallback::Second => "the rule has a fallback already",
                };
                Diagnostic::error("this use of `!` is left out")
                    .label(span, reason)
                    .note("valid input is parsed as before, and `parse_repaired` repairs errors without it")
            }
            Warning::ReplacedPattern { later } => Diagnostic::error("this pattern is left out")
                .label(span, "")
                .label(later, "as in LALRPOP, only the last pattern of a terminal counts"),
            Warning::BorrowingError(ty) => {
                Diagnostic::error("only the text of an action's error reaches the caller")
                    .label(span, format!("`{ty}` borrows, and Keller's `Error` does not"))
                    .help("to keep the error itself, put it into a parameter of the grammar")
            }
        }
    }
}
