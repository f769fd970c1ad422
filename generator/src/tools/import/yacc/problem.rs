//! The errors and warnings about a yacc file, and the list of what does not carry over from it.

use std::collections::BTreeMap;

use super::ast::Dropped;
use crate::base::diagnostic::{Diagnostic, abridged};
use crate::base::source::Span;
use crate::tools::import::{as_warning, suggest};

pub enum Problem {
    Error(Error, Span),
    Warning(Warning, Span),
}

/// A reason why the file cannot be imported.
pub enum Error {
    Unclosed(&'static str),
    Stray(char),
    Escape,
    NotOneCharacter,
    Expected(&'static str),
    UnknownDirective(String),
    NoSeparator,
    NoRules,
    NoColonAfterType,
    SecondPrec,
    NotEmpty,
    Predicate,
    NoDefaultPrecedence,
    Undefined { name: String, nearest: Option<String> },
    TokenWithRules { name: String, declared: Span },
    SecondLevel { name: String, first: Span },
    PrecOfRule(String),
    NoSuchStart { name: String, nearest: Option<String> },
}

/// A way in which the imported grammar may behave differently from the original parser.
pub enum Warning {
    /// This many actions use a macro such as `YYERROR`.
    ControllingActions(usize),
    /// `%expect` or `%expect-rr` has a count above zero.
    ExpectsConflicts,
    /// `%prec` names this token, which has no precedence.
    PrecWithoutLevel(String),
    /// A rule uses this token, which stands for the end of the input.
    EndInRule(String),
    /// The alias of the token `name` is taken for its text, although it may be a description.
    AliasAsText { name: String, alias: String },
    /// The token `name` does not get `alias`, which belongs to the token that is declared at `first`.
    SharedAlias { name: String, alias: String, first: Span },
    /// The token `name` does not get `alias`, since it has the alias at `first`.
    SecondAlias { name: String, alias: String, first: Span },
    /// These tokens of a grmtools grammar match only their own names.
    NamesAsText(Vec<String>),
    /// This token of `%implicit_tokens` cannot become a `skip` token.
    NotSkipped(String),
}

impl Problem {
    pub fn diagnostic(self) -> Diagnostic {
        match self {
            Problem::Error(error, span) => error.diagnostic(span),
            Problem::Warning(warning, span) if warning.is_advisory() => {
                as_warning(warning.diagnostic(span)).advisory()
            }
            Problem::Warning(warning, span) => as_warning(warning.diagnostic(span)),
        }
    }
}

impl Error {
    fn diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        match self {
            Error::Unclosed(what) => error(&format!("this {what} is never closed"), "it opens here"),
            Error::Stray(c @ ('‘' | '’' | '“' | '”')) => {
                error(&format!("`{c}` is a typographic quote"), "write a plain `'` or `\"`")
            }
            Error::Stray('\u{A0}') => error("this is a no-break space", "write a plain space"),
            Error::Stray(c) => error(&format!("`{}` means nothing in a yacc grammar", c.escape_debug()), ""),
            Error::Escape => error("C has no such escape", "write `\\\\` for a backslash"),
            Error::NotOneCharacter => error(
                "single quotes must hold one character",
                "put longer text in double quotes",
            )
            .help("if this grammar is for grmtools, begin it with `%grmtools{yacckind: Original(NoAction)}`"),
            Error::Expected(what) => error(&format!("expected {what}"), ""),
            Error::UnknownDirective(name) => {
                error(&format!("`%{}` is no declaration of yacc or Bison", abridged(&name)), "")
            }
            Error::NoSeparator => {
                error("a rule stands among the declarations", "put `%%` before the first rule")
            }
            Error::NoRules => error("the grammar has no rules", "they come after a line `%%`"),
            Error::NoColonAfterType => {
                error("this rule has no `:` after its type", "write `Name -> Type: ..;`")
            }
            Error::SecondPrec => error("an alternative can have only one `%prec`", "this is the second"),
            Error::NotEmpty => error("`%empty` stands in an alternative that is not empty", ""),
            Error::Predicate => {
                error("a semantic predicate cannot be imported", "C code decides here what the language is")
                    .help("remove it, and filter the trees of `parse_forest` instead")
            }
            Error::NoDefaultPrecedence => error("`%no-default-prec` cannot be imported", "")
                .note("in Keller an alternative always takes the precedence of its last token")
                .help("remove it if Bison then reports the same conflicts"),
            Error::Undefined { name, nearest } => suggest(
                error(&format!("`{name}` is neither a token nor a rule"), "no `%token` declares it"),
                nearest,
            ),
            Error::TokenWithRules { name, declared } => {
                error(&format!("`{name}` is a token, and cannot have a rule"), "")
                    .label(declared, "declared here")
            }
            Error::SecondLevel { name, first } => {
                error(&format!("`{name}` is given a precedence twice"), "").label(first, "first here")
            }
            Error::PrecOfRule(name) => error(&format!("`%prec` needs a token, and `{name}` is a rule"), ""),
            Error::NoSuchStart { name, nearest } => {
                suggest(error(&format!("there is no rule `{name}` to start from"), ""), nearest)
            }
        }
    }
}

impl Warning {
    /// Whether the warning must not fail a build: it reports a guess that may well be right, or something
    /// that Bison does too.
    fn is_advisory(&self) -> bool {
        matches!(
            self,
            Self::AliasAsText { .. }
                | Self::SharedAlias { .. }
                | Self::SecondAlias { .. }
                | Self::NamesAsText(_)
        )
    }

    fn diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Warning::ControllingActions(count) => Diagnostic::error(format!(
                "{} accept or reject the input by a macro such as `YYERROR`",
                counted(count, "action can", "actions can")
            ))
            .label(span, if count == 1 { "" } else { "this is the first" })
            .note("actions are dropped, so the imported grammar goes by its rules alone"),
            Warning::ExpectsConflicts => Diagnostic::error("the grammar expects Bison to settle conflicts")
                .label(span, "Keller reports them, and keeps both ways open")
                .help("to settle them as Bison does, add `#![conflicts(yacc)]` to the imported grammar"),
            Warning::PrecWithoutLevel(name) => {
                Diagnostic::error(format!("`%prec {name}` is dropped: it has no precedence"))
                    .label(span, "the alternative now has that of its last token")
                    .note("this may settle a conflict that Bison leaves to its defaults")
            }
            Warning::EndInRule(name) => {
                Diagnostic::error(format!("`{name}`, the end of the input, becomes a token like any other"))
                    .label(span, "a rule reads it here")
                    .help("let the lexer give it before its last item, wherever the rules need it")
            }
            Warning::AliasAsText { name, alias } => Diagnostic::error(format!(
                "the alias `{alias}` is taken for the text of the token `{name}`"
            ))
            .label(span, "the token matches exactly this, as a keyword does")
            .help("if the alias only describes the token, write its pattern in the imported grammar")
            .help("or give the token a `<type>`, and the import declares `extern tokens` for your own lexer"),
            Warning::SharedAlias { name, alias, first } => {
                Diagnostic::error(format!("symbol `{alias}` is used more than once as a literal string"))
                    .label(span, format!("as in Bison, this gives `{name}` no alias"))
                    .label(first, "the string stands for this token")
            }
            Warning::SecondAlias { name, alias, first } => {
                Diagnostic::error(format!("symbol `{name}` is given more than one literal string"))
                    .label(span, format!("as in Bison, `{alias}` does not stand for `{name}`"))
                    .label(first, "this is its alias")
            }
            Warning::NamesAsText(names) => Diagnostic::error(format!(
                "{}, since grmtools keeps the patterns in a `.l` file",
                counted(names.len(), "token matches only its name", "tokens match only their names")
            ))
            .label(span, if names.len() == 1 { "" } else { "this is the first" })
            .note(format!("in need of a pattern: {}", names.join(" ")))
            .help("copy each pattern into the imported grammar, as in `token INT = r\"[0-9]+\";`"),
            Warning::NotSkipped(name) => {
                Diagnostic::error(format!("the implicit token `{name}` is not passed over"))
                    .label(span, "only a token of Keller's lexer that no rule uses can be skipped")
                    .help("let the lexer drop it wherever the rules do not name it")
            }
        }
    }
}

/// Returns one warning that lists everything that was dropped, or `None` if nothing was.
pub fn list_dropped(dropped: &BTreeMap<Dropped, Vec<Span>>) -> Option<Diagnostic> {
    let first = *dropped.values().flatten().min()?;
    let diagnostic =
        Diagnostic::error("some of the yacc file does not carry over").label(first, "this is the first");
    Some(as_warning(diagnostic.note(format!("dropped:\n  {}", describe(dropped).join("\n  ")))))
}

/// Returns a line for each kind of dropped thing, for the warning and for the translation's heading.
pub fn describe(dropped: &BTreeMap<Dropped, Vec<Span>>) -> Vec<String> {
    let lines = dropped.iter().map(|(kind, spans)| match (kind, spans.len()) {
        (Dropped::Action, count) => counted(count, "action", "actions"),
        (Dropped::Code, count) => counted(count, "block of C code", "blocks of C code"),
        (Dropped::RustCode, count) => counted(count, "block of Rust code", "blocks of Rust code"),
        (Dropped::RuleType, count) => counted(count, "type of a rule", "types of rules"),
        (Dropped::Directive(name), 1) => format!("%{name}"),
        (Dropped::Directive(name), count) => format!("%{name}, {count} times"),
        (Dropped::TokenNumber, count) => counted(count, "token number", "token numbers"),
        (Dropped::UnusedToken, count) => {
            counted(count, "token that no rule uses", "tokens that no rule uses")
        }
        (Dropped::ErrorAlternative, count) => {
            counted(count, "alternative", "alternatives") + " with `error` (`parse_recovering` needs none)"
        }
    });
    lines.collect()
}

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}
