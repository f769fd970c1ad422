//! The syntax tree of one `.g4` file.

use std::ops::RangeInclusive;

use crate::base::source::Span;
use crate::tools::import::form::{Count, Line};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct File {
    pub kind: FileKind,
    /// The name in `grammar Name;`, or the start of the file if that line is faulty.
    pub span: Span,
    /// The comments before the first rule that belong to no rule.
    pub prologue: Vec<Line>,
    pub options: Vec<OptionValue>,
    pub imports: Vec<Name>,
    /// The names in `tokens { .. }`.
    pub tokens: Vec<Name>,
    /// The names in `channels { .. }`.
    pub channels: Vec<Name>,
    /// Each `mode M;`, with the comments before it.
    pub modes: Vec<(Name, Vec<Line>)>,
    pub rules: Vec<Rule>,
    /// The comments after the last rule.
    pub epilogue: Vec<Line>,
    /// The code outside the rules, such as `@header { .. }`.
    pub code: Vec<Code>,
    /// Whether a syntax error may have hidden a definition, so that no name can be called undefined.
    pub is_incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// `grammar Name;`, with rules of both kinds.
    Combined,
    Lexer,
    Parser,
}

/// `name = value`, in an `options` block or between `<` and `>`.
#[derive(Clone, Debug)]
pub struct OptionValue {
    pub name: Name,
    /// The value as written, without any quotes.
    pub value: Name,
}

/// A piece of the target language, which the translation leaves out.
#[derive(Clone, Debug)]
pub struct Code {
    pub kind: CodeKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    /// `{ .. }` in a rule.
    Action,
    /// `{ .. }?`.
    Predicate,
    /// `@name { .. }`.
    NamedAction,
    /// The `[ .. ]` of a rule's parameters, of its use, of `returns` and of `locals`.
    Values,
    /// `catch [ .. ] { .. }` or `finally { .. }`.
    Handler,
}

/// A lexer rule or a parser rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The comments and empty lines above the rule.
    pub lines: Vec<Line>,
    pub name: Name,
    pub is_fragment: bool,
    /// The last `mode M;` above the rule.
    pub mode: Option<Name>,
    pub options: Vec<OptionValue>,
    /// There is at least one.
    pub alternatives: Vec<Alternative>,
    /// Whether the author put the alternatives on separate lines.
    pub is_vertical: bool,
    /// The lexer commands, after `->`.
    pub commands: Vec<Command>,
    /// All the code in the rule, in the order of the text.
    pub code: Vec<Code>,
}

/// An alternative of a rule or of a group. Only those of a rule have comments or a name.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// The comments above the alternative, and those within it.
    pub lines: Vec<Line>,
    /// The `assoc` of `<assoc = right>`.
    pub right_associative: Option<Span>,
    pub elements: Vec<Element>,
    /// `# Name`.
    pub name: Option<Name>,
    /// The comment at the end of the alternative's last line.
    pub remark: Option<String>,
    /// The token with which the alternative starts, or which follows it if it is empty.
    pub start: Span,
}

/// `name` or `name(argument)`.
#[derive(Clone, Debug)]
pub struct Command {
    pub name: Name,
    pub argument: Option<Name>,
}

#[derive(Clone, Debug)]
pub enum Element {
    /// The name of a rule or a token.
    Reference(Name),
    Literal(Literal),
    /// In a lexer rule: `[a-z]`, `'a'..'z'`, or `~` before characters.
    Characters(CharacterSet),
    /// `.`.
    Wildcard(Span),
    /// In a parser rule: `~` before these references and literals.
    OtherToken(Vec<Element>, Span),
    /// `EOF`.
    End(Span),
    Group(Vec<Alternative>),
    Repeat {
        item: Box<Element>,
        count: Count,
        is_lazy: bool,
    },
    /// `label = item` or `label += item`.
    Labelled(Name, Box<Element>),
}

/// A Unicode code point. ANTLR can also name the surrogates, which are not characters.
pub type CodePoint = u32;

#[derive(Clone, Debug)]
pub struct Literal {
    /// The literal as written, with its quotes. To ANTLR, `'a'` and `'\u0061'` are different tokens.
    pub spelling: String,
    pub value: Vec<CodePoint>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct CharacterSet {
    pub is_negated: bool,
    pub members: Vec<Member>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Member {
    Range(RangeInclusive<CodePoint>),
    /// A Unicode property, as an item of a class in the syntax of the `regex` crate.
    Property(String),
}

impl Name {
    /// Whether this names a token, and not a parser rule. Only the first letter tells.
    pub fn is_token(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

impl Rule {
    /// Calls `visit` on every element of the rule, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        self.alternatives.iter().for_each(|alternative| alternative.walk(visit));
    }

    /// The rule's only element, if it has one alternative with one element.
    pub fn only_element(&self) -> Option<&Element> {
        only_element(&self.alternatives)
    }
}

impl Alternative {
    fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        self.elements.iter().for_each(|element| element.walk(visit));
    }
}

impl Element {
    fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        visit(self);
        match self {
            Self::OtherToken(excluded, _) => excluded.iter().for_each(|element| element.walk(visit)),
            Self::Group(alternatives) => alternatives.iter().for_each(|alternative| alternative.walk(visit)),
            Self::Repeat { item, .. } | Self::Labelled(_, item) => item.walk(visit),
            _ => {}
        }
    }

    /// The element without its label.
    pub fn unlabelled(&self) -> &Element {
        if let Self::Labelled(_, item) = self { item } else { self }
    }

    /// The element without any redundant parentheses around it.
    pub fn ungrouped(&self) -> &Element {
        match self {
            Self::Group(alternatives) => only_element(alternatives).map_or(self, Self::ungrouped),
            _ => self,
        }
    }
}

fn only_element(alternatives: &[Alternative]) -> Option<&Element> {
    match alternatives {
        [Alternative { elements, .. }] if elements.len() == 1 => elements.first(),
        _ => None,
    }
}

/// The value of the option `name`. If it is set several times, the last value counts.
pub fn option<'a>(options: &'a [OptionValue], name: &str) -> Option<&'a Name> {
    options.iter().rfind(|option| option.name.text == name).map(|option| &option.value)
}
