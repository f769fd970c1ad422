//! Reads `#![..]` and `#[..]`. Whether one may stand where it does is for lowering to say.

use super::ast::{Attribute, Mark, Preamble, Setting, Spec};
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader, doc_lines};
use crate::base::diagnostic::Lint;
use crate::base::limits::Limit;
use crate::base::options::{Engine, Function, Shape};
use crate::front::grammar::{ContextParameter, Name};

/// An example of each attribute of a grammar.
pub const SETTINGS: &[&str] = &[
    "allow(unused_rule)",
    "bytes",
    "conflicts(yacc)",
    "context(cx: Type)",
    "contextual",
    "engine(pda)",
    "generate(recognize, parse)",
    "keep_bom",
    "limit(dfa_states = 500000)",
    "scannerless",
    "shape(tables)",
];

/// An example of each attribute of an item or an alternative.
pub const MARKS: &[&str] = &[
    "allow(unused_rule)",
    "at_start",
    "collapse",
    "contextual",
    "display(\"a value\")",
    "inline",
    "modes(main, Mode)",
    "nested",
    "pop",
    "prec(LEVEL)",
    "priority(1)",
    "push(Mode)",
    "scan(crate::function)",
    "switch(Mode)",
    "transparent",
];

pub fn name_of(example: &str) -> &str {
    example.split('(').next().unwrap_or(example)
}

impl Reader<'_> {
    pub fn sees_setting(&self) -> bool {
        self.sees("#") && self.peek(1) == Kind::Sign(b'!') && self.peek(2) == Kind::Sign(b'[')
    }

    pub fn setting(&mut self, spec: &mut Spec) {
        spec.settings.extend(self.attribute(true, &mut spec.docs, |reader, name| {
            Ok(Some(match name {
                "allow" => Setting::Allow(reader.lints()?),
                "bytes" => Setting::Bytes,
                "conflicts" => reader
                    .one(|reader| reader.word("policy", &[()], |_| "yacc"))
                    .map(|()| Setting::YaccConflicts)?,
                "context" => Setting::Context(reader.one(Self::context)?),
                "contextual" => Setting::Contextual,
                "engine" => {
                    Setting::Engine(reader.one(|reader| reader.word("engine", Engine::ALL, Engine::name))?)
                }
                "generate" => Setting::Generate(reader.list(")", |reader| {
                    Ok((reader.word("function", Function::ALL, Function::name)?, reader.previous()))
                })?),
                "keep_bom" => Setting::KeepBom,
                "scannerless" => Setting::Scannerless,
                "shape" => {
                    Setting::Shape(reader.one(|reader| reader.word("shape", Shape::ALL, Shape::name))?)
                }
                _ => return reader.limits().map(|()| None),
            }))
        }));
    }

    pub fn mark(&mut self, preamble: &mut Preamble) {
        let mode = |reader: &mut Self| reader.name("a mode's name");
        preamble.marks.extend(self.attribute(false, &mut preamble.docs, |reader, name| {
            Ok(Some(match name {
                "allow" => Mark::Allow(reader.lints()?),
                "at_start" => Mark::AtStart,
                "collapse" => Mark::Collapse,
                "contextual" => Mark::Contextual,
                "display" => Mark::Display(reader.one(|reader| reader.string("a name in quotes"))?),
                "inline" => Mark::Inline,
                "modes" => Mark::Modes(reader.list(")", mode)?),
                "nested" => Mark::Nested,
                "pop" => Mark::Pop,
                "prec" => Mark::Prec(reader.one(Self::reference)?),
                "priority" => Mark::Priority(reader.one(Self::number)?),
                "push" => Mark::Push(reader.one(mode)?),
                "scan" => Mark::Scan(reader.one(Self::rust_path)?),
                "switch" => Mark::Switch(reader.one(mode)?),
                _ => Mark::Transparent,
            }))
        }));
    }

    /// Passes over one attribute. `meaning` gets a known name, after the `(` if it has arguments.
    fn attribute<T>(
        &mut self,
        inner: bool,
        docs: &mut Vec<String>,
        meaning: impl FnOnce(&mut Self, &str) -> Read<Option<T>>,
    ) -> Option<Attribute<T>> {
        let first = self.bump();
        self.at += usize::from(inner);
        let closer = self.closer();
        self.at += 1;
        let Ok(closer) = closer else {
            self.skip_line();
            return None;
        };
        let fence = std::mem::replace(&mut self.fence, closer);
        let read = self.attribute_body(inner, docs, meaning);
        if read.is_ok() && self.peek(0) != Kind::End {
            self.expected("`]`");
        }
        (self.at, self.fence) = (closer + 1, fence);
        let (name, meaning) = read.ok()?;
        Some(Attribute { name, meaning: meaning?, span: first.to(self.previous()) })
    }

    fn attribute_body<T>(
        &mut self,
        inner: bool,
        docs: &mut Vec<String>,
        meaning: impl FnOnce(&mut Self, &str) -> Read<Option<T>>,
    ) -> Read<(Name, Option<T>)> {
        let name = self.name("an attribute's name")?;
        // This is how a macro receives a doc comment.
        if name.text == "doc" {
            self.expect("=", "`=`")?;
            docs.extend(doc_lines(&self.string("text in quotes")?));
            return Ok((name, None));
        }
        let examples = if inner { SETTINGS } else { MARKS };
        let Some(&example) = examples.iter().find(|example| name_of(example) == name.text) else {
            return Err(self.report(Problem::UnknownAttribute { name: name.text, inner }, name.span));
        };
        if self.eat("(") != example.contains('(') {
            return Err(self.report(Problem::AttributeForm { example, inner }, name.span));
        }
        let meaning = meaning(self, &name.text)?;
        Ok((name, meaning))
    }

    fn one<T>(&mut self, argument: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let argument = argument(self)?;
        self.expect(")", "`)`").map(|()| argument)
    }

    /// One of `choices`, by its name.
    fn word<T: Copy>(&mut self, what: &'static str, choices: &[T], name: fn(T) -> &'static str) -> Read<T> {
        let word = self.name("a name")?;
        choices.iter().copied().find(|&choice| name(choice) == word.text).ok_or_else(|| {
            let known = choices.iter().copied().map(name).collect();
            self.report(Problem::UnknownWord { what, word: word.text, known }, word.span)
        })
    }

    fn lints(&mut self) -> Read<Vec<Lint>> {
        self.list(")", |reader| reader.word("lint", Lint::ALL, Lint::name))
    }

    /// Limits take effect at once, since they bound the reading too.
    fn limits(&mut self) -> Read<()> {
        let limits = self.list(")", |reader| {
            let limit = reader.word("limit", Limit::ALL, Limit::name)?;
            reader.expect("=", "`=`")?;
            Ok((limit, reader.number()?))
        })?;
        limits.into_iter().for_each(|(limit, value)| self.bounds.grammar.set(limit, value));
        Ok(())
    }

    fn context(&mut self) -> Read<ContextParameter> {
        let name = self.rust_identifier("a name for the context")?;
        self.expect(":", "`:` and the context's type")?;
        Ok(ContextParameter { name, ty: self.rust_type(b')')? })
    }
}
