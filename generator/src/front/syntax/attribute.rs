//! Parses `#![..]` and `#[..]`. Lowering checks that each attribute is on the right kind of item.
//!
//! To add an attribute, give it a variant in the syntax tree, an example in one of the two lists
//! here, and an arm in the matching method.

use super::ast::{Attribute, ItemAttribute, Preamble, Setting, SourceFile};
use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser, doc_lines};
use super::problem::Problem;
use crate::base::diagnostic::Lint;
use crate::base::limits::Limit;
use crate::base::options::{Engine, Function, Shape};
use crate::front::grammar::Name;
use crate::theory::lr::Associativity;

/// An example of each inner attribute. The list defines which names exist and which of them take
/// arguments, and error messages quote from it.
pub const SETTINGS: &[&str] = &[
    "action_error(Type)",
    "allow(unused_rule)",
    "ambiguity(first)",
    "bytes",
    "conflicts(yacc)",
    "context(cx: Type)",
    "contextual",
    "engine(pda)",
    "generate(recognize, parse)",
    "generics(<'ast, T: Clone>)",
    "inlining(always)",
    "keep_bom",
    "limit(dfa_states = 500000)",
    "position(Type, |offset| Type(offset))",
    "scan_state(Type)",
    "scannerless",
    "shape(tables)",
    "spans(lalrpop)",
    "ties(first)",
];

/// An example of each attribute of an item or an alternative, used like [`SETTINGS`].
pub const ITEM_ATTRIBUTES: &[&str] = &[
    "allow(unused_rule)",
    "ambiguity(first)",
    "any_token",
    "assoc(right)",
    "at_start",
    "before(\"(\")",
    "cfg(feature = \"name\")",
    "classify(|text| KIND)",
    "collapse",
    "contextual",
    "define(name)",
    "display(\"a value\")",
    "ends_line",
    "extends(main)",
    "fallback(|span| Expr::Error(span))",
    "highlight(string)",
    "inline",
    "kind(TOKEN)",
    "kinds(FIRST, SECOND)",
    "lazy",
    "may_end",
    "modes(main, Mode)",
    "more",
    "nested",
    "not_before(\".\")",
    "outline(name = function)",
    "pop",
    "prec(LEVEL)",
    "precedence(order)",
    "priority(1)",
    "push(Mode)",
    "scan(crate::function)",
    "scan_with(crate::function)",
    "scope",
    "switch(Mode)",
    "transparent",
    "use(name)",
    "when(Parameter)",
];

/// The attribute's name in one of the examples.
pub fn name_of(example: &str) -> &str {
    example.split('(').next().unwrap_or(example)
}

impl Parser<'_> {
    pub fn sees_setting(&self) -> bool {
        self.sees("#") && self.peek(1) == LexemeKind::Punct(b'!') && self.peek(2) == LexemeKind::Punct(b'[')
    }

    /// Parses one `#![..]` into `file`.
    pub fn setting(&mut self, file: &mut SourceFile) {
        file.settings.extend(self.attribute(true, &mut file.docs, |parser, name| {
            Ok(Some(match name {
                "action_error" => {
                    Setting::ActionError(parser.only_argument(|parser| parser.conversion(false))?)
                }
                "allow" => Setting::Allow(parser.lints()?),
                "ambiguity" => parser.policy(|_| "first").map(|()| Setting::FirstTree)?,
                "bytes" => Setting::Bytes,
                "conflicts" => parser.policy(|_| "yacc").map(|()| Setting::YaccConflicts)?,
                "context" => Setting::Context(parser.list(")", Self::user_context)?),
                "contextual" => Setting::Contextual,
                "engine" => Setting::Engine(
                    parser.only_argument(|parser| parser.one_of("engine", Engine::ALL, Engine::name))?,
                ),
                "generate" => Setting::Generate(parser.list(")", |parser| {
                    Ok((parser.one_of("function", Function::ALL, Function::name)?, parser.previous()))
                })?),
                "generics" => Setting::Generics(parser.only_argument(Self::generics)?),
                "inlining" => parser.policy(|_| "always").map(|()| Setting::AlwaysInline)?,
                "keep_bom" => Setting::KeepBom,
                "position" => Setting::Position(parser.only_argument(|parser| parser.conversion(true))?),
                "scan_state" => Setting::ScanState(parser.only_argument(|parser| parser.rust_type(b')'))?),
                "scannerless" => Setting::Scannerless,
                "shape" => Setting::Shape(
                    parser.only_argument(|parser| parser.one_of("shape", Shape::ALL, Shape::name))?,
                ),
                "spans" => parser.policy(|_| "lalrpop").map(|()| Setting::LalrpopSpans)?,
                "ties" => parser.policy(|_| "first").map(|()| Setting::FirstTokenWins)?,
                // The only name left in `SETTINGS` is `limit`.
                _ => return parser.limits(),
            }))
        }));
    }

    /// Parses one `#[..]` into `preamble`.
    pub fn item_attribute(&mut self, preamble: &mut Preamble) {
        let mode = |parser: &mut Self| parser.name("a mode's name");
        // A context's alternatives can have attributes in turn, so it counts as a level of nesting.
        let context = |parser: &mut Self| parser.nested(Self::choice);
        preamble.attributes.extend(self.attribute(false, &mut preamble.docs, |parser, name| {
            Ok(Some(match name {
                "allow" => ItemAttribute::Allow(parser.lints()?),
                "ambiguity" => parser.policy(|_| "first").map(|()| ItemAttribute::FirstTree)?,
                "any_token" => ItemAttribute::AnyToken,
                "assoc" => ItemAttribute::Assoc(parser.only_argument(|parser| {
                    let sides = [Associativity::Left, Associativity::Right, Associativity::NonAssociative];
                    parser.one_of("associativity", &sides, Associativity::keyword)
                })?),
                "at_start" => ItemAttribute::AtStart,
                "before" => ItemAttribute::Before(parser.only_argument(context)?),
                "cfg" => ItemAttribute::Cfg(parser.only_condition(0)?),
                "when" => ItemAttribute::When(parser.only_condition(0)?),
                "classify" => ItemAttribute::Classify(parser.only_argument(Self::rust_function)?),
                "collapse" => ItemAttribute::Collapse,
                "contextual" => ItemAttribute::Contextual,
                "define" | "highlight" | "outline" | "scope" | "use" => {
                    ItemAttribute::Editor(parser.annotation(name)?)
                }
                "display" => {
                    ItemAttribute::Display(parser.only_argument(|parser| parser.string("a name in quotes"))?)
                }
                "ends_line" => ItemAttribute::EndsLine,
                "fallback" => ItemAttribute::Fallback(parser.only_argument(Self::rust_function)?),
                "inline" => ItemAttribute::Inline,
                "kind" => ItemAttribute::Kind(parser.only_argument(Self::reference)?),
                "kinds" => ItemAttribute::Kinds(parser.list(")", Self::kind_name)?),
                "lazy" => ItemAttribute::Lazy,
                "extends" => ItemAttribute::Extends(parser.list(")", mode)?),
                "may_end" => ItemAttribute::MayEnd,
                "modes" => ItemAttribute::Modes(parser.list(")", mode)?),
                "more" => ItemAttribute::More,
                "nested" => ItemAttribute::Nested,
                "not_before" => ItemAttribute::NotBefore(parser.only_argument(context)?),
                "pop" => ItemAttribute::Pop,
                "prec" => ItemAttribute::Prec(parser.only_argument(Self::reference)?),
                "precedence" => parser.policy(|_| "order").map(|()| ItemAttribute::PrecedenceByOrder)?,
                "priority" => ItemAttribute::Priority(parser.only_argument(Self::number)?),
                "push" => ItemAttribute::Push(parser.only_argument(mode)?),
                "scan" => ItemAttribute::Scan(parser.only_argument(Self::rust_path)?),
                "scan_with" => ItemAttribute::ScanWith(parser.only_argument(Self::rust_function)?),
                "switch" => ItemAttribute::Switch(parser.only_argument(mode)?),
                // The only name left in `ITEM_ATTRIBUTES` is `transparent`.
                _ => ItemAttribute::Transparent,
            }))
        }));
    }

    /// Parses one attribute, `#![..]` if `inner`, and consumes all of it even after an error.
    ///
    /// `meaning` parses the arguments. It is called with a known name, and after the `(` if the
    /// attribute takes arguments. A `doc` attribute is appended to `docs` instead.
    fn attribute<T>(
        &mut self,
        inner: bool,
        docs: &mut Vec<String>,
        meaning: impl FnOnce(&mut Self, &str) -> Parsed<Option<T>>,
    ) -> Option<Attribute<T>> {
        let first = self.bump();
        self.position += usize::from(inner);
        let closer = self.closing_bracket();
        self.position += 1;
        let Ok(closer) = closer else {
            self.skip_line();
            return None;
        };
        let outer_end = std::mem::replace(&mut self.end, closer);
        let result = self.attribute_body(inner, docs, meaning);
        if result.is_ok() && self.peek(0) != LexemeKind::End {
            self.expected("`]`");
        }
        (self.position, self.end) = (closer + 1, outer_end);
        let (name, meaning) = result.ok()?;
        Some(Attribute { name, meaning: meaning?, span: first.to(self.previous()) })
    }

    /// Parses what is between an attribute's square brackets.
    fn attribute_body<T>(
        &mut self,
        inner: bool,
        docs: &mut Vec<String>,
        meaning: impl FnOnce(&mut Self, &str) -> Parsed<Option<T>>,
    ) -> Parsed<(Name, Option<T>)> {
        let name = self.name("an attribute's name")?;
        // A macro receives a doc comment as `#[doc = ".."]`.
        if name.text == "doc" {
            self.expect("=", "`=`")?;
            docs.extend(doc_lines(&self.string("text in quotes")?));
            return Ok((name, None));
        }
        let examples = if inner { SETTINGS } else { ITEM_ATTRIBUTES };
        let Some(&example) = examples.iter().find(|example| name_of(example) == name.text) else {
            return Err(self.report(Problem::UnknownAttribute { name: name.text, inner }, name.span));
        };
        // `scope` may have arguments or none.
        if self.eat("(") != example.contains('(') && name.text != "scope" {
            return Err(self.report(Problem::AttributeForm { example, inner }, name.span));
        }
        let meaning = meaning(self, &name.text)?;
        Ok((name, meaning))
    }

    /// Parses an attribute's only argument and its `)`.
    fn only_argument<T>(&mut self, argument: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let argument = argument(self)?;
        self.expect(")", "`)`").map(|()| argument)
    }

    /// Parses the only argument of an attribute that has one policy, which `name` gives, and its `)`.
    fn policy(&mut self, name: fn(()) -> &'static str) -> Parsed<()> {
        self.only_argument(|parser| parser.one_of("policy", &[()], name))
    }

    /// Parses the name of one of `choices`. `what` is the noun for them in the error message.
    pub fn one_of<T: Copy>(
        &mut self,
        what: &'static str,
        choices: &[T],
        name: fn(T) -> &'static str,
    ) -> Parsed<T> {
        let word = self.name("a name")?;
        choices.iter().copied().find(|&choice| name(choice) == word.text).ok_or_else(|| {
            let known = choices.iter().copied().map(name).collect();
            self.report(Problem::UnknownWord { what, word: word.text, known }, word.span)
        })
    }

    /// Parses a name of `#[kinds(..)]`, which must serve Rust too.
    fn kind_name(&mut self) -> Parsed<(Name, proc_macro2::Ident)> {
        let start = self.position;
        let name = self.name("a token's name")?;
        self.position = start;
        Ok((name, self.rust_identifier("a token's name")?))
    }

    fn lints(&mut self) -> Parsed<Vec<Lint>> {
        self.list(")", |parser| parser.one_of("lint", Lint::ALL, Lint::name))
    }

    /// Parses the arguments of `#![limit(..)]`. They take effect at once, since they bound parsing too.
    fn limits(&mut self) -> Parsed<Option<Setting>> {
        let limits = self.list(")", |parser| {
            let limit = parser.one_of("limit", Limit::ALL, Limit::name)?;
            parser.expect("=", "`=`")?;
            Ok((limit, parser.number()?))
        })?;
        limits.iter().for_each(|&(limit, value)| self.bounds.grammar.set(limit, value));
        let bounds_reading =
            limits.iter().any(|(limit, _)| matches!(limit, Limit::GrammarSize | Limit::Nesting));
        Ok(bounds_reading.then_some(Setting::ReadingLimit))
    }
}
