//! The errors and warnings that lowering finds in a syntactically valid grammar, and their messages.

mod label;
mod next_token;
mod pattern;

pub use label::LabelProblem;
pub use next_token::TestProblem;
pub use pattern::PatternError;

use crate::base::diagnostic::{Diagnostic, Lint, abridged};
use crate::base::limits::Exceeded;
use crate::base::options::Function;
use crate::base::source::{DecodeError, Span};
use crate::front::grammar::Name;

/// A semantic error or a warning. Its primary span is passed beside it. A `Span` in a variant is a
/// second location that the message points at, such as an earlier declaration, and `meant` is a
/// suggestion for a misspelt name.
pub enum Problem {
    // Files and settings.
    /// The file's path, and the I/O error.
    Unreadable(String, String),
    Undecodable(DecodeError),
    IncludeCycle(Vec<String>),
    RepeatedAttribute(Name),
    ConflictingAttributes(Name, String),
    MisplacedAttribute(String, &'static str),
    /// A second occurrence of something that a grammar may have only once.
    Second(&'static str, Span),
    Exceeded(Exceeded),
    // Names.
    Redefined {
        name: String,
        first: Span,
        both_rules: bool,
    },
    Repeated {
        what: &'static str,
        name: String,
        first: Span,
    },
    Undefined {
        name: String,
        meant: Option<String>,
    },
    /// The only declarations of a name are turned off by `#[cfg(..)]`.
    Disabled(String, Span),
    AllAlternativesDisabled,
    UndefinedMode {
        name: String,
        meant: Option<String>,
    },
    NoRules,
    NoSuchStart {
        name: String,
        meant: Option<String>,
    },
    PublicTemplate(String),
    Arity {
        name: String,
        wanted: usize,
        given: usize,
    },
    /// A template that instantiates itself with ever deeper arguments.
    UnboundedTemplate(String, Exceeded),
    // Tokens.
    Pattern(PatternError),
    /// A literal that is not UTF-8, in a grammar over characters.
    NotText,
    EmptyLiteral,
    /// A token's body names something that is not a regular language.
    NotRegular {
        name: String,
        declared: Span,
        is_rule: bool,
    },
    /// A rule or a fragment is named where a token is required.
    NoToken {
        name: String,
        what: &'static str,
        declared: Span,
    },
    OnlyInRules(&'static str),
    LabelInToken,
    DelimitedFragment,
    ScannedAndDelimited,
    NestedWithoutCloser,
    EndsLineWithoutCloser,
    ContextualSkip,
    /// `messages Name { }` names something that is not an entry rule.
    MessagesForNoEntry(String),
    EmptyMessage,
    NewlineWithoutText,
    SeveralTokens(Vec<Name>),
    PatternBesideExtern(Span),
    NotExternal(String, Span),
    ExternalNeedsPattern(String),
    ExternalNeedsType,
    /// The pattern of a typed external token binds `found` variables. Its type is a tuple of `fields`
    /// fields, if that is not `None`.
    ExternalVariables {
        found: usize,
        fields: Option<usize>,
    },
    // Rules.
    SkippedInRule(String, Span),
    FragmentInRule(String, Span),
    DifferenceInRule,
    Test(TestProblem),
    InsideGroup(&'static str),
    UnlabelledSpan,
    Label(LabelProblem),
    TwoLevels(String, Span),
    RuleWithLevel(String),
    NoLevel {
        name: String,
        meant: Option<String>,
    },
    // Values.
    ActionWithoutType(String, Span),
    /// An alternative has no action, and its default value cannot have the rule's type.
    NeedsAction {
        rule: String,
        declared: Span,
        wanted: String,
        found: String,
    },
    /// The alternatives of a group whose value is needed have different types.
    MixedGroup {
        first: (String, Span),
        found: String,
    },
    /// The type of a value holds an `impl Trait`.
    ImplTrait,
    /// The type of a value holds a `_`.
    InferredType,
    /// In a template's type, this parameter stands where Rust allows no type.
    ParameterIsNoType(String),
    /// A label that Rust does not allow as a variable.
    ReservedLabel(String),
    LabelHidesContext(String),
    UntypedEntry(Function, String, Span),
    FunctionBesideExtern(Function, Span),
    FallbackWithoutType(String, Span),
    SpansNeedPlainTokens {
        cause: Span,
    },
    // Machines.
    RulesBesideMachine(Span),
    MachineLacks {
        what: &'static str,
        line: &'static str,
    },
    TwoWaysToAccept(Span),
    // Lints.
    UnusedRule(String),
    UnusedToken(String),
    UnusedFragment(String),
}

impl Problem {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        let labelled = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        let error = |message: &str| labelled(message, "");
        let suggesting = |message: &str, meant: Option<String>| {
            labelled(message, &meant.map_or(String::new(), |meant| format!("did you mean `{meant}`?")))
        };
        let warning = |lint, message: String| Diagnostic::warning(lint, message).label(span, "");
        match self {
            Self::Unreadable(path, cause) => error(&format!("cannot read `{path}`: {cause}")),
            Self::Undecodable(cause) => error(&cause.to_string()),
            Self::IncludeCycle(files) => error("this file includes itself").note(files.join(" includes ")),
            Self::RepeatedAttribute(first) => {
                error(&format!("`{}` is given twice", first.text)).label(first.span, "first here")
            }
            Self::ConflictingAttributes(first, second) => {
                error(&format!("`{second}` cannot go with `{}`", first.text)).label(first.span, "")
            }
            Self::MisplacedAttribute(name, place) => error(&format!("`{name}` belongs on {place}")),
            Self::Second(what, first) => {
                labelled(&format!("there can be only one {what}"), "this is the second").label(first, "this is the first")
            }
            Self::Exceeded(exceeded) => error(&exceeded.to_string()),

            Self::Redefined { name, first, both_rules } => {
                let error = labelled(&format!("`{name}` is defined twice"), "again here").label(first, "first here");
                if both_rules { error.help("put all its alternatives in one rule, with `|` between them") } else { error }
            }
            Self::Repeated { what, name, first } => {
                labelled(&format!("the {what} `{name}` is used twice"), "again here").label(first, "first here")
            }
            Self::Undefined { name, meant } => {
                let (help, has_suggestion) = (built_in(&name), meant.is_some());
                let error = suggesting(&format!("`{}` is not defined", abridged(&name)), meant);
                match help {
                    _ if has_suggestion => error,
                    Some(help) => error.help(help),
                    None => error.help(format!("define it as a rule or a token, or write `\"{}\"` to match that text", abridged(&name))),
                }
            }
            Self::Disabled(name, declared) => error(&format!("`{name}` is not defined with these features"))
                .label(declared, "a `cfg` turns this declaration off")
                .help("turn its feature on, or put the same `cfg` on what uses it"),
            Self::AllAlternativesDisabled => error("with these features, `cfg` turns off every alternative here")
                .help("put a `cfg` on the whole of it and on its uses, or add an alternative under `#[cfg(not(..))]`"),
            Self::UndefinedMode { name, meant: None } => {
                error(&format!("there is no mode called `{name}`")).help(format!("declare it with `mode {name} {{ .. }}`"))
            }
            Self::UndefinedMode { name, meant } => suggesting(&format!("there is no mode called `{name}`"), meant),
            Self::NoRules => error("this grammar has no rule to start from").help("write one, such as `pub Greeting = \"hello\";`"),
            Self::NoSuchStart { name, meant } => {
                let error = Diagnostic::error(format!("there is no rule called `{name}` to start from"));
                meant.into_iter().fold(error, |error, meant| error.help(format!("did you mean `{meant}`?")))
            }
            Self::PublicTemplate(name) => error("a template cannot be an entry rule")
                .help(format!("give it arguments in a rule of its own, such as `pub Start = {name}<..>;`")),
            Self::Arity { name, wanted: 0, .. } => error(&format!("`{name}` is not a template, so it takes no arguments")),
            Self::Arity { name, wanted, given } => {
                let plural = if wanted == 1 { "" } else { "s" };
                labelled(&format!("the template `{name}` takes {wanted} argument{plural}"), &format!("{given} given"))
            }
            Self::UnboundedTemplate(name, exceeded) => {
                labelled(&format!("the expansion of the template `{name}` keeps growing"), "its arguments get deeper each time")
                    .note(exceeded.to_string())
            }

            Self::Pattern(error) => error.into_diagnostic(span),
            Self::NotText => error("these bytes are not UTF-8").help("to parse `&[u8]`, write `#![bytes]` at the top of the grammar"),
            Self::EmptyLiteral => labelled("a token cannot match the empty string", "write `()` for the empty word"),
            Self::NotRegular { name, declared, is_rule: true } => error(&format!("a token cannot hold the rule `{name}`"))
                .label(declared, "write `fragment` before this to make it a piece of tokens"),
            Self::NotRegular { name, declared, .. } => error(&format!("`{name}` cannot be a piece of another token"))
                .label(declared, "this is not one regular language"),
            Self::NoToken { name, what, declared } => {
                error(&format!("a token must stand here, but `{name}` is {what}")).label(declared, "declared here")
            }
            Self::OnlyInRules(what) => error(&format!("{what} can stand in a rule, but not in a token")),
            Self::LabelInToken => error("a token cannot have this label")
                .note("only an opener has one, for the closer to repeat: `\"[\" eq:\"=\"* \"[\" .. \"]\" eq \"]\"`"),
            Self::DelimitedFragment => error("a fragment cannot have a closer").help("declare it with `token` or `skip`"),
            Self::ScannedAndDelimited => error("a token ends either at its closer or where its function says, not both"),
            Self::NestedWithoutCloser => error("a nested token needs an opener and a closer")
                .help("write `..` between them, as in `#[nested] skip COMMENT = \"/*\" .. \"*/\";`"),
            Self::EndsLineWithoutCloser => error("`#[ends_line]` applies to a closer, and this token has none")
                .help("write `opener .. closer`, as in `\"<<\" word:r\"\\w+\" .. \"\\n\" word`"),
            Self::MessagesForNoEntry(name) => error(&format!("examples are parsed from an entry rule, and `{name}` is not one"))
                .help("name a `pub` rule, or no rule at all"),
            Self::EmptyMessage => error("this message is empty"),
            Self::ContextualSkip => error("a skipped token cannot be contextual")
                .note("a contextual token competes where the parser can take it, and the parser never takes this one"),
            Self::NewlineWithoutText => error("the newline token needs a pattern").help("declare `token NEWLINE = r\"\\r?\\n\";`"),
            Self::SeveralTokens(names) => {
                let error = labelled("several tokens are spelled like this", "write the name of the one that is meant");
                names.into_iter().fold(error, |error, name| error.label(name.span, ""))
            }
            Self::PatternBesideExtern(block) => error("this needs Keller's lexer, but the grammar has an external one")
                .label(block, "all tokens come from here"),
            Self::NotExternal(text, block) => error(&format!("`{text}` is not among the external tokens"))
                .label(block, format!("add a line such as `{text} = Token::Name;` to this block")),
            Self::ExternalNeedsPattern(text) => error("a literal needs a Rust pattern that says which token it is")
                .help(format!("write `{text} = Token::Name;`")),
            Self::ExternalNeedsType => error("a pattern needs the type of the tokens")
                .help("write `extern tokens Token { .. }`, or leave out the patterns to have an enum generated"),
            Self::ExternalVariables { found, fields: Some(fields @ 2..) } => labelled(
                &format!("this pattern needs a variable for each of the {fields} fields of the token's type, or one for the whole"),
                &format!("this has {found}"),
            ),
            Self::ExternalVariables { found, .. } => {
                labelled("the pattern of a token with a type needs one variable, for its value", &format!("this has {found}"))
                    .help("write a line such as `NUM: i64 = Token::Number(n);`, or `PAIR: (i64, u8) = Token::Pair(a, b);` for several")
            }

            Self::SkippedInRule(name, declared) => error(&format!("`{name}` is skipped, so the parser never sees it"))
                .label(declared, "declared with `skip` here")
                .help("remove it here, since skipped text may stand between any two tokens, or declare it with `token`"),
            Self::FragmentInRule(name, declared) => error(&format!("the fragment `{name}` can stand only in a token"))
                .label(declared, "declare it with `token` to use it in rules"),
            Self::DifferenceInRule => error("`-` can stand in a token, but not in a rule")
                .help("declare a token, such as `token NAME = r\"[a-z]+\" - \"if\";`"),
            Self::Test(problem) => problem.into_diagnostic(span),
            Self::InsideGroup(what) => error(&format!("an alternative inside brackets cannot have {what}"))
                .help("move the alternatives into a rule of their own"),
            Self::UnlabelledSpan => error("`@` needs a label")
                .help("write `at:@` to give the action the alternative's span")
                .help("the tests on the next token are `@adjacent`, `@new_line` and `@end`"),
            Self::Label(problem) => problem.into_diagnostic(span),
            Self::TwoLevels(name, first) => {
                labelled(&format!("`{name}` is given a precedence twice"), "again here").label(first, "first here")
            }
            Self::RuleWithLevel(name) => error(&format!("`{name}` is a rule, and only tokens have a precedence"))
                .help(format!("list its operators here, and write `#[inline]` before `{name}`")),
            Self::NoLevel { name, meant: None } => error(&format!("`{name}` has no precedence"))
                .help(format!("give it a line in the `precedence` block, as in `precedence {{ right {name}; }}`")),
            Self::NoLevel { name, meant } => suggesting(&format!("`{name}` has no precedence"), meant),

            Self::ActionWithoutType(name, action) => {
                labelled(&format!("`{name}` has an action but no type"), &format!("write `{name}: Type`"))
                    .label(action, "")
                    .help("for an action that gives no value, the type is `()`")
            }
            Self::NeedsAction { rule, declared, wanted, found } => {
                labelled("this alternative needs an action", &format!("its value is `{}`", abridged(&found)))
                    .label(declared, format!("`{rule}` has the type `{}`", abridged(&wanted)))
                    .help("label the symbols that make the value, as in `n:NUM`, and add `=> { .. }`")
            }
            Self::MixedGroup { first: (wanted, first), found } => {
                labelled("the alternatives of this group have different types", &format!("this is `{}`", abridged(&found)))
                    .label(first, format!("this is `{}`", abridged(&wanted)))
                    .help("move them into a rule with a type, and give each an action")
            }
            Self::ImplTrait => labelled("the type of a value cannot hold `impl Trait`", "its type has one")
                .note("the parser stores each value, so it must be able to name the type")
                .help("write `Box<dyn Trait + '_>`, or declare a parameter with `#![generics(<T: Trait>)]`"),
            Self::InferredType => labelled("the type of a value cannot hold `_`", "its type has one").help("write the type in full"),
            Self::ParameterIsNoType(name) => error(&format!("the template's type uses `{name}` where no type can stand"))
                .note("in a template's type, a parameter stands for the type of its argument's value")
                .help("if a trait, a constant or a generic type of that name is meant, rename the parameter"),
            Self::ReservedLabel(name) => labelled(&format!("`{name}` cannot be a variable in Rust"), "choose another label"),
            Self::LabelHidesContext(name) => labelled(&format!("`{name}` is already the name of the context"), "choose another label"),
            Self::FallbackWithoutType(name, fallback) => {
                labelled(&format!("`{name}` has a fallback but no type"), &format!("write `{name}: Type`"))
                    .label(fallback, "this makes a value of the rule's type")
            }
            Self::FunctionBesideExtern(function, block) => {
                error(&format!("`{}` needs Keller's lexer", function.name())).label(block, "the tokens come from your own")
            }
            Self::SpansNeedPlainTokens { cause } => error("`#![spans(lalrpop)]` needs tokens that are plain patterns, or `extern tokens`")
                .label(cause, "with this, only the parse itself can find the next token")
                .help("remove the attribute; an empty rule then lies at the end of the token before it"),
            Self::UntypedEntry(function, name, declared) => Diagnostic::error(format!("`{}` needs an entry rule with a type", function.name()))
                .label(declared, format!("write `{name}: Type`, with actions"))
                .label(span, "")
                .help("for a tree with no actions, generate `parse_tree`"),

            Self::RulesBesideMachine(block) => {
                error("a grammar has either rules or an automaton, not both").label(block, "the automaton is here")
            }
            Self::MachineLacks { what, line } => error(&format!("this automaton has no {what}")).help(format!("add a line such as {line}")),
            Self::TwoWaysToAccept(finals) => {
                error("a pushdown automaton accepts either by empty stack or by final state, not both").label(finals, "")
            }

            Self::UnusedRule(name) => warning(Lint::UnusedRule, format!("no entry rule leads to `{name}`"))
                .help("use it, remove it, or make it an entry with `pub`"),
            Self::UnusedToken(name) => warning(Lint::UnusedToken, format!("no rule uses the token `{name}`"))
                .note("an input that holds it is rejected; to pass over it, declare it with `skip`"),
            Self::UnusedFragment(name) => warning(Lint::UnusedToken, format!("no token uses the fragment `{name}`")),
        }
    }
}

/// Advice for an undefined name that is built into another notation.
fn built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        "SOI" | "EOI" | "EOF" => "remove it: an entry rule always matches the whole input",
        "ε" | "epsilon" | "empty" => "to match the empty word, write `()`",
        "error" => {
            "remove this alternative: `parse_repaired` and `parse_recovering` repair errors with no help from the grammar"
        }
        "ANY" => "for any character, write `r\"(?s).\"`",
        "ASCII_DIGIT" => "write the pattern `r\"[0-9]\"`",
        "ASCII_HEX_DIGIT" => "write the pattern `r\"[0-9a-fA-F]\"`",
        "ASCII_ALPHA" => "write the pattern `r\"[a-zA-Z]\"`",
        "ASCII_ALPHANUMERIC" => "write the pattern `r\"[a-zA-Z0-9]\"`",
        _ => return None,
    })
}
