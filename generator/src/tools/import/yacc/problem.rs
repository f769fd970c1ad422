//! What is wrong with a yacc file, and what does not carry over from it.

use std::collections::BTreeMap;

use super::ast::Dropped;
use crate::base::diagnostic::{Diagnostic, Severity, abridged};
use crate::base::source::Span;

pub enum Problem {
    Fault(Fault, Span),
    Caution(Caution, Span),
}

/// An error.
pub enum Fault {
    Unclosed(&'static str),
    Stray(char),
    Escape,
    NotOneCharacter,
    Expected(&'static str),
    UnknownDirective(String),
    NoSeparator,
    NoRules,
    SecondPrec,
    NotEmpty,
    Predicate,
    NoDefaultPrecedence,
    Undefined { name: String, nearest: Option<String> },
    TokenWithRules { name: String, declared: Span },
    SecondLevel { name: String, first: Span },
    SharedAlias { alias: String, first: Span },
    PrecOfRule(String),
    NoSuchStart { name: String, nearest: Option<String> },
}

/// A way in which the result may act otherwise than Bison's parser.
pub enum Caution {
    /// This many actions can accept or reject the input.
    Steering(usize),
    ExpectsConflicts,
    PrecWithoutLevel(String),
    EndInRule(String),
}

impl Problem {
    pub fn diagnostic(self) -> Diagnostic {
        match self {
            Problem::Fault(fault, span) => fault.diagnostic(span),
            Problem::Caution(caution, span) => warning(caution.diagnostic(span)),
        }
    }
}

impl Fault {
    fn diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        let suggest = |error: Diagnostic, nearest: Option<String>| match nearest {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => error,
        };
        match self {
            Fault::Unclosed(what) => error(&format!("this {what} is never closed"), "it opens here"),
            Fault::Stray(c @ ('‘' | '’' | '“' | '”')) => {
                error(&format!("`{c}` is a typographic quote"), "write a plain `'` or `\"`")
            }
            Fault::Stray('\u{A0}') => error("this is a no-break space", "write a plain space"),
            Fault::Stray(c) => error(&format!("`{}` means nothing in a yacc grammar", c.escape_debug()), ""),
            Fault::Escape => error("C has no such escape", "write `\\\\` for a backslash"),
            Fault::NotOneCharacter => {
                error("single quotes must hold one character", "put longer text in double quotes")
            }
            Fault::Expected(what) => error(&format!("expected {what}"), ""),
            Fault::UnknownDirective(name) => {
                error(&format!("`%{}` is no declaration of yacc or Bison", abridged(&name)), "")
            }
            Fault::NoSeparator => {
                error("a rule stands among the declarations", "put `%%` before the first rule")
            }
            Fault::NoRules => error("the grammar has no rules", "they come after a line `%%`"),
            Fault::SecondPrec => error("an alternative can have only one `%prec`", "this is the second"),
            Fault::NotEmpty => error("`%empty` stands in an alternative that is not empty", ""),
            Fault::Predicate => {
                error("a semantic predicate cannot be imported", "C code decides here what the language is")
                    .help("remove it, and filter the trees of `parse_forest` instead")
            }
            Fault::NoDefaultPrecedence => error("`%no-default-prec` cannot be imported", "")
                .note("in Keller an alternative always takes the precedence of its last token")
                .help("remove it if Bison then reports the same conflicts"),
            Fault::Undefined { name, nearest } => suggest(
                error(&format!("`{name}` is neither a token nor a rule"), "no `%token` declares it"),
                nearest,
            ),
            Fault::TokenWithRules { name, declared } => {
                error(&format!("`{name}` is a token, and cannot have a rule"), "")
                    .label(declared, "declared here")
            }
            Fault::SecondLevel { name, first } => {
                error(&format!("`{name}` is given a precedence twice"), "").label(first, "first here")
            }
            Fault::SharedAlias { alias, first } => {
                error(&format!("two tokens have the alias `{alias}`"), "").label(first, "first here")
            }
            Fault::PrecOfRule(name) => error(&format!("`%prec` needs a token, and `{name}` is a rule"), ""),
            Fault::NoSuchStart { name, nearest } => {
                suggest(error(&format!("there is no rule `{name}` to start from"), ""), nearest)
            }
        }
    }
}

impl Caution {
    fn diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Caution::Steering(count) => Diagnostic::error(format!(
                "{} accept or reject the input by a macro such as `YYERROR`",
                counted(count, "action can", "actions can")
            ))
            .label(span, if count == 1 { "" } else { "this is the first" })
            .note("actions are dropped, so the imported grammar goes by its rules alone"),
            Caution::ExpectsConflicts => Diagnostic::error("the grammar expects Bison to settle conflicts")
                .label(span, "Keller reports them, and keeps both ways open")
                .help("to settle them as Bison does, add `#![conflicts(yacc)]` to the imported grammar"),
            Caution::PrecWithoutLevel(name) => {
                Diagnostic::error(format!("`%prec {name}` is dropped: it has no precedence"))
                    .label(span, "the alternative now has that of its last token")
                    .note("this may settle a conflict that Bison leaves to its defaults")
            }
            Caution::EndInRule(name) => {
                Diagnostic::error(format!("`{name}`, the end of the input, becomes a token like any other"))
                    .label(span, "a rule reads it here")
                    .help("let the lexer give it before its last item, wherever the rules need it")
            }
        }
    }
}

/// One warning that lists all that was dropped.
pub fn list_dropped(dropped: &BTreeMap<Dropped, Vec<Span>>) -> Option<Diagnostic> {
    let first = *dropped.values().flatten().min()?;
    let diagnostic =
        Diagnostic::error("some of the yacc file does not carry over").label(first, "this is the first");
    Some(warning(diagnostic.note(format!("dropped:\n  {}", describe(dropped).join("\n  ")))))
}

/// A line for each kind of dropped thing.
pub fn describe(dropped: &BTreeMap<Dropped, Vec<Span>>) -> Vec<String> {
    let lines = dropped.iter().map(|(kind, spans)| match (kind, spans.len()) {
        (Dropped::Action, count) => counted(count, "action", "actions"),
        (Dropped::Code, count) => counted(count, "block of C code", "blocks of C code"),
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

/// These warnings are about the import, so no lint of a grammar allows them.
fn warning(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }
}
