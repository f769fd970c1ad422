//! The errors and warnings about an ANTLR grammar, and their messages.

use super::ast::{FileKind, Name};
use crate::base::diagnostic::{Diagnostic, abridged, closest, one_of};
use crate::base::limits::Exceeded;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::tools::import::as_warning;

/// After this many errors, reading stops. There are at most as many warnings.
const MAX_PROBLEMS: usize = 1000;

/// Only this many undefined names get a suggestion, since each is compared with every name.
const MAX_SUGGESTIONS: usize = 20;

const DROP_HELP: &str = "to drop it and accept the difference, pass `--drop-predicates`, or call `.drop_predicates(true)` on the `Builder`";

#[derive(Clone, Debug)]
pub enum Problem {
    /// A character that starts no token.
    Stray(char),
    /// A piece of this kind lacks its closing delimiter.
    Unclosed(&'static str),
    DoubleQuoted,
    /// `found` is `None` at the end of the file.
    Expected {
        what: String,
        found: Option<String>,
    },
    MissingSemicolon,
    /// A literal or a set has nothing in it.
    Empty(&'static str),
    /// An unknown escape, where a backslash may also stand before each of `signs`.
    BadEscape {
        signs: String,
    },
    BackwardsRange,
    UnknownProperty(String),
    PropertyInRange,
    NotOneCharacter,
    RuleInComplement {
        in_lexer_rule: bool,
    },
    OnlyInLexerRules(&'static str),
    MisplacedCommand,
    /// `# Name` inside parentheses.
    NameInGroup,
    BadOption {
        option: &'static str,
        values: [&'static str; 2],
    },
    ModeOutsideLexer,
    /// A grammar of this kind defines a rule of the other kind.
    WrongRule(FileKind),
    /// A grammar of this kind imports one of another kind.
    WrongImport(FileKind),
    NoLexer,
    /// `tokenVocab` names a grammar that has no lexer.
    NotALexer(String),
    NoRule,
    DefinesEof,
    Redefined {
        name: String,
        first: Span,
    },
    Undefined {
        what: &'static str,
        name: String,
        meant: Option<String>,
    },
    NoStart {
        name: String,
        meant: Option<String>,
    },
    ParserRuleInLexer(String),
    NoTokenForLiteral,
    SeveralTokensForLiteral([Span; 2]),
    UnknownCommand {
        name: String,
        known: &'static [&'static str],
    },
    CommandArgument {
        command: String,
        has_argument: bool,
    },
    /// `type(EOF)` or `type(7)`.
    UnnamedType,
    ChannelWithMore,
    Predicate,
    SuperClass,
    Limit(Exceeded),

    // The rest are warnings.
    /// The translation leaves these things out.
    Dropped(Vec<String>),
    /// Code that is dropped uses this method or field of the lexer.
    ControlsLexer(String),
    /// This command is written with a capital letter.
    CapitalisedCommand(&'static str),
    MisplacedAssoc,
    ImplicitToken(String),
    NeverProduced(String),
    /// This entry rule does not read `EOF`.
    NoEof(String),
}

/// The diagnostics of one import.
#[derive(Default)]
pub struct Problems {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Problems {
    pub fn report(&mut self, problem: Problem, span: Span) {
        self.push(problem.at(span));
    }

    /// Reports that `name` is not among the `known` names of its kind.
    pub fn report_undefined<'a>(
        &mut self,
        what: &'static str,
        name: &Name,
        known: impl Iterator<Item = &'a str>,
    ) {
        let meant = (self.errors.len() < MAX_SUGGESTIONS).then(|| closest(&name.text, known)).flatten();
        self.report(
            Problem::Undefined { what, name: name.text.clone(), meant: meant.map(str::to_owned) },
            name.span,
        );
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        if list.len() < MAX_PROBLEMS {
            list.push(diagnostic);
        }
    }

    /// Whether further errors would be ignored.
    pub fn is_full(&self) -> bool {
        self.errors.len() == MAX_PROBLEMS
    }

    /// The warnings, or the errors if there are any. Both are in the order of the text.
    pub fn into_warnings(self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let has_errors = !self.errors.is_empty();
        let mut diagnostics = if has_errors { self.errors } else { self.warnings };
        diagnostics.sort_stable_by_key(Diagnostic::span);
        diagnostics.dedup();
        if has_errors { Err(diagnostics) } else { Ok(diagnostics) }
    }
}

impl Problem {
    fn at(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(message).label(span, "");
        // A `.g4` file has no way to allow a warning, so none may fail a build.
        let warning = |message: &str| as_warning(error(message)).advisory();
        let suggest = |error: Diagnostic, meant: Option<String>| {
            meant.into_iter().fold(error, |error, meant| error.help(format!("did you mean `{meant}`?")))
        };
        match self {
            Self::Stray(c @ ('‘' | '’' | '“' | '”')) => {
                error(&format!("`{c}` is a typographic quote")).help("write a literal in plain single quotes")
            }
            Self::Stray('\u{A0}') => error("this is a no-break space (U+00A0)").help("use a plain space"),
            Self::Stray(c @ ('!' | '^' | '$')) => error(&format!("`{c}` has no meaning in ANTLR 4"))
                .note("ANTLR 3's operators for building trees are not supported"),
            Self::Stray(c @ '!'..='~') => error(&format!("`{c}` has no meaning here")),
            Self::Stray(c) => error(&format!("the character U+{:04X} has no meaning here", c as u32)),
            Self::Unclosed(what) => error(&format!("this {what} is never closed")),
            Self::DoubleQuoted => error("a literal is written in single quotes"),
            Self::Expected { what, found: None } => error(&format!("expected {what}, but the file ends")),
            Self::Expected { what, found: Some(found) } => {
                error(&format!("expected {what}, found `{}`", abridged(&found)))
            }
            Self::MissingSemicolon => Diagnostic::error("a `;` is missing").label(span, "add `;` here"),
            Self::Empty(what) => error(&format!("a {what} cannot be empty")),
            Self::BadEscape { signs } => {
                let signs: String = signs.chars().map(|sign| format!("`\\{sign}`, ")).collect();
                error("invalid escape").help(format!(
                    r"here ANTLR knows `\n`, `\r`, `\t`, `\b`, `\f`, `\\`, {signs}`\uXXXX` and `\u{{X..}}` up to 10FFFF"
                ))
            }
            Self::BackwardsRange => error("this range ends before it starts"),
            Self::UnknownProperty(name) => {
                error(&format!("Keller knows no Unicode property `{}`", abridged(&name))).note(
                    "it knows the general categories, the scripts, the blocks and most binary properties",
                )
            }
            Self::PropertyInRange => error("a Unicode property cannot be an end of a range"),
            Self::NotOneCharacter => error("a literal in a range or after `~` must be one character"),
            Self::RuleInComplement { in_lexer_rule: true } => {
                error("in a lexer rule, `~` cannot stand before a name")
                    .help("list the characters, as in `~[a-z]`")
            }
            Self::RuleInComplement { in_lexer_rule: false } => {
                error("`~` takes tokens, and this is a parser rule")
            }
            Self::OnlyInLexerRules(what) => error(&format!("{what} is allowed only in a lexer rule"))
                .note("the name of a lexer rule starts with a capital letter"),
            Self::MisplacedCommand => error("a lexer command must end the only alternative of its rule")
                .help("put the alternatives in parentheses, and the command after them"),
            Self::NameInGroup => {
                error("only a rule's own alternatives can have a name, and not those of a group")
            }
            Self::BadOption { option, values } => error(&format!("`{option}` must be {}", one_of(&values))),
            Self::ModeOutsideLexer => error("only a `lexer grammar` can have modes"),
            Self::WrongRule(FileKind::Lexer) => error("a `lexer grammar` cannot have a parser rule")
                .help("start the name with a capital letter"),
            Self::WrongRule(_) => error("a `parser grammar` cannot have a lexer rule")
                .help("move it to the lexer, or start its name with a small letter"),
            Self::WrongImport(FileKind::Lexer) => error("a `lexer grammar` can import only lexer grammars"),
            Self::WrongImport(_) => error("a `parser grammar` can import only parser grammars")
                .help("name its lexer with `options { tokenVocab = NAME; }`"),
            Self::NoLexer => error("this parser grammar names no lexer")
                .help("add `options { tokenVocab = NAME; }`, or read the grammar that imports this one"),
            Self::NotALexer(name) => error(&format!("the grammar `{}` has no lexer rules", abridged(&name))),
            Self::NoRule => error("this grammar defines no rule"),
            Self::DefinesEof => error("`EOF` stands for the end of the input, and cannot be defined"),
            Self::Redefined { name, first } => error(&format!("rule `{}` is defined twice", abridged(&name)))
                .label(first, "first defined here"),
            Self::Undefined { what, name, meant } => {
                suggest(error(&format!("{what} `{}` is not defined", abridged(&name))), meant)
            }
            Self::NoStart { name, meant } => {
                suggest(Diagnostic::error(format!("there is no parser rule `{name}` to start from")), meant)
            }
            Self::ParserRuleInLexer(name) => {
                error(&format!("a lexer rule cannot use the parser rule `{}`", abridged(&name)))
            }
            Self::NoTokenForLiteral => error("no lexer rule is just this literal")
                .help("add such a rule to the lexer, or write a token's name here"),
            Self::SeveralTokensForLiteral([first, second]) => {
                error("several lexer rules are just this literal")
                    .label(first, "")
                    .label(second, "")
                    .help("write the token's name in place of the literal")
            }
            Self::UnknownCommand { name, known } => {
                error(&format!("`{}` is no lexer command", abridged(&name)))
                    .help(format!("use {}", one_of(known)))
            }
            Self::CommandArgument { command, has_argument } => {
                error(&format!("`{command}` {} argument", if has_argument { "takes no" } else { "needs an" }))
            }
            Self::UnnamedType => {
                error("Keller can translate `type(..)` only with the name of a token other than `EOF`")
            }
            Self::ChannelWithMore => error("Keller cannot translate `channel(..)` together with `more`")
                .help("put the channel on the rule that ends the token"),
            Self::Predicate => {
                error("this predicate is code that decides what is accepted, and Keller cannot run it")
                    .help(DROP_HELP)
            }
            Self::SuperClass => {
                error("a `superClass` is code that can change what is accepted, and Keller cannot run it")
                    .help(DROP_HELP)
            }
            Self::Limit(exceeded) => error(&exceeded.to_string()),

            Self::Dropped(omissions) => warning("the grammar's code is dropped")
                .note(format!("left out:\n  {}", omissions.join("\n  "))),
            Self::ControlsLexer(name) => {
                warning(&format!("this code is dropped, but seems to control the lexer with `{name}`"))
                    .note("the original may then accept other inputs than its rules say")
                    .help("where you can, say the same with a lexer command such as `-> skip`")
            }
            Self::CapitalisedCommand(command) => warning(
                "with a capital letter this is no lexer command, so it is dropped",
            )
            .note("ANTLR takes it for an action, which its generated lexers run and its interpreter does not")
            .help(format!("write `{command}`")),
            Self::MisplacedAssoc => warning("`assoc` has no effect here, in ANTLR or in Keller")
                .help("put `<assoc = right>` at the start of the alternative"),
            Self::ImplicitToken(name) => {
                warning(&format!("token `{}` is not defined, so it never matches", abridged(&name)))
            }
            Self::NeverProduced(name) => warning(&format!(
                "the lexer never gives the parser a token `{}`",
                abridged(&name)
            ))
            .note(
                "no rule has that type, except one that is a fragment, is skipped or goes to another channel",
            ),
            Self::NoEof(name) => warning(&format!(
                "rule `{}` does not end with `EOF`, but must still match the whole input",
                abridged(&name)
            ))
            .note("ANTLR's parser would stop without an error where the rule cannot go on"),
        }
    }
}
