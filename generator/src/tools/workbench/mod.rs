//! Questions, conversions and test inputs for the language of a grammar or an automaton.
//!
//! Everything is a method of [`Language`]. A result that is a grammar or an automaton is the text of
//! a `.keller` file, which [`Language::read`] and the rest of Keller read back.
//!
//! ```
//! use keller_generator::workbench::{Form, Language, Verdict};
//!
//! let strict = Language::read(r#"pub List = "[" "x" ** "," "]";"#)?;
//! let lenient = Language::read(r#"pub List = "[" "x" **? "," "]";"#)?;
//! let answer = strict.equals(&lenient, 10)?;
//! assert_eq!(answer.verdict, Verdict::No);
//! assert_eq!(answer.witness[0], "[x,]");
//!
//! let chomsky = Language::read(&strict.convert(Form::Chomsky)?)?;
//! assert_eq!(chomsky.equals(&strict, 10)?.verdict, Verdict::Yes);
//! # Ok::<(), keller_generator::workbench::Error>(())
//! ```
//!
//! A *word* is a sequence of tokens, and its length is the number of tokens. Where the tokens are
//! single characters, or the grammar is scannerless, a word is simply a string.

// The algorithms live in `crate::theory`. This module connects them to real grammars: `view` and
// `strings` reduce a grammar to a plain context-free one, `align` gives two grammars a common alphabet,
// and `print` writes a result as a file. The rules alone can derive token sequences that no text lexes
// to, so `text` finds a text for each witness and `parser` confirms it.

mod align;
mod answer;
mod automaton;
mod classes;
mod combine;
mod compare;
mod complement;
mod convert;
mod decide;
mod error;
mod parser;
mod print;
mod pump;
mod strings;
mod text;
mod trace;
mod transducer;
mod view;

pub use answer::{Answer, Verdict};
pub use classes::{Class, Classes};
pub use convert::{Conversion, Form, Step};
pub use error::Error;
pub use pump::Pumping;
pub use text::{Coverage, Samples, Sampling, Word, Words};
pub use trace::CykTable;

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::limits::{Limit, Limits};
use crate::base::options::Options;
use crate::base::options::{Engine, Function};
use crate::base::source::{Includes, NoIncludes, Source};
use crate::front::grammar::Grammar;
use crate::front::lower;
use parser::Parser;

/// The language of a grammar's first entry rule, or of an automaton.
///
/// A construction that can grow very large stops with [`Error::Limit`] when it exceeds one of the
/// grammar's [limits](crate::base::limits). Actions, types and labels are ignored, and results do not
/// contain them.
pub struct Language {
    pub(crate) grammar: Rc<Grammar>,
    /// What messages call the grammar.
    pub(crate) name: String,
    /// Renders diagnostics against the grammar's source files.
    render: Box<dyn Fn(Vec<Diagnostic>) -> String>,
    /// The engine that the author asked for, which only selects the kind of trace. It is removed from
    /// `grammar`, because the workbench needs LR tables even under `#![engine(dfa)]`.
    engine: Option<Engine>,
    /// The full parser, built on first use.
    parser: OnceCell<Result<Parser, Error>>,
    /// A cheaper parser that only gives verdicts, built on first use.
    recognizer: OnceCell<Result<Parser, Error>>,
    listener: Box<dyn Fn(Progress)>,
}

/// A report from a long computation, for [`Language::on_progress`]. It displays as a short phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// The named construction has started.
    Building(&'static str),
    /// A search has reached the words of this length.
    Searching(usize),
}

impl Language {
    /// Reads the text of a `.keller` file that includes no other file.
    pub fn read(text: &str) -> Result<Self, Error> {
        Self::with_options(Source::new("<grammar>", text), &Options::new(), &mut NoIncludes)
    }

    /// Reads a `.keller` file, with a choice of entry rule and limits.
    pub fn with_options(
        source: Source,
        options: &Options,
        includes: &mut dyn Includes,
    ) -> Result<Self, Error> {
        let name = source.name.clone();
        let lower::LoweringOutput { grammar, diagnostics, sources, .. } =
            lower::read(source, options, includes);
        let render = move |found: Vec<Diagnostic>| diagnostic::render(&found, &sources, Colour::Plain);
        match grammar {
            Some(grammar) => Ok(Self::new(grammar, name, render)),
            None => {
                Err(Error::Grammar(render(diagnostics.into_iter().filter(Diagnostic::is_error).collect())))
            }
        }
    }

    /// The language of the strings that `pattern` matches from start to end. The pattern has the syntax
    /// of the `regex` crate.
    pub fn pattern(pattern: &str) -> Result<Self, Error> {
        // The raw string needs more `#` signs around it than the pattern has in a row.
        let longest = pattern.split(|c| c != '#').map(str::len).max().unwrap_or(0);
        let fence = "#".repeat(if pattern.contains('"') { longest + 1 } else { 0 });
        Self::read(&format!("#![scannerless]\npub S = r{fence}\"{pattern}\"{fence};\n"))
    }

    /// The language of a lowered grammar, with its name in messages and a way to show its diagnostics.
    #[doc(hidden)]
    pub fn new(
        mut grammar: Grammar,
        name: String,
        render: impl Fn(Vec<Diagnostic>) -> String + 'static,
    ) -> Self {
        let engine = grammar.settings.engine.take().map(|(engine, _)| engine);

        Self {
            grammar: Rc::new(grammar),
            name,
            render: Box::new(render),
            engine,
            parser: OnceCell::new(),
            recognizer: OnceCell::new(),
            listener: Box::new(|_| ()),
        }
    }

    /// Overrides one of the grammar's limits. An operation on two languages obeys the limits of `self`.
    #[must_use]
    pub fn limit(self, limit: Limit, value: usize) -> Self {
        self.edited(|grammar| grammar.settings.limits.set(limit, value))
    }

    /// Drops all precedence declarations, which leaves the language of the rules alone. That language
    /// can be larger, because resolving a conflict by precedence can remove words.
    #[must_use]
    pub fn ignore_precedence(self) -> Self {
        self.edited(|grammar| {
            grammar.settings.yacc_defaults = false;
            grammar.levels = Default::default();
            grammar.tokens.iter_mut().for_each(|token| token.level = None);
            grammar.alternatives.iter_mut().for_each(|alternative| alternative.level = None);
            let by_order = grammar.rules.iter_mut().filter(|rule| rule.has_precedence_by_order());
            by_order.for_each(|rule| rule.order.form = Default::default());
        })
    }

    /// Calls `listener` with reports on the progress of long computations.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(Progress) + 'static) -> Self {
        Self { listener: Box::new(listener), ..self }
    }

    /// Whether the parser accepts `input`.
    pub fn contains(&self, input: impl AsRef<[u8]>) -> Result<bool, Error> {
        self.recognizer()?.accepts(input.as_ref())
    }

    /// Changes the grammar, and discards the parsers that were built from the old grammar.
    fn edited(mut self, edit: impl FnOnce(&mut Grammar)) -> Self {
        edit(Rc::make_mut(&mut self.grammar));
        Self { parser: OnceCell::new(), recognizer: OnceCell::new(), ..self }
    }

    fn limits(&self) -> &Limits {
        &self.grammar.settings.limits
    }

    fn report(&self, progress: Progress) {
        (self.listener)(progress);
    }

    fn parser(&self) -> Result<&Parser, Error> {
        self.check_token_functions()?;
        let parser = self.parser.get_or_init(|| {
            self.report(Progress::Building("the parser"));
            Parser::new(&self.grammar, None, |diagnostics| self.grammar_error(diagnostics))
        });
        parser.as_ref().map_err(Error::clone)
    }

    /// A parser that only has to give verdicts. A large finite automaton then needs no LR automaton,
    /// which would be most of the work. Other grammars share the full parser.
    fn recognizer(&self) -> Result<&Parser, Error> {
        let may_be_large = self.grammar.settings.scannerless.is_some() || self.grammar.machine.is_some();
        if !may_be_large || self.parser.get().is_some_and(Result::is_ok) {
            return self.parser();
        }
        let recognizer = self.recognizer.get_or_init(|| {
            self.report(Progress::Building("the recognizer"));
            Parser::new(&self.grammar, Some(Function::Recognize), |diagnostics| {
                self.grammar_error(diagnostics)
            })
        });
        recognizer.as_ref().map_err(Error::clone)
    }

    /// Whether precedence resolves a conflict, in which case the rules alone may derive words that the
    /// parser rejects.
    fn precedence_resolves_conflicts(&self) -> Result<bool, Error> {
        let is_possible = !self.grammar.levels.is_empty()
            || self.grammar.settings.yacc_defaults
            || self.grammar.rules.iter().any(|rule| rule.has_precedence_by_order());
        Ok(is_possible && self.parser()?.lr().precedence_resolved)
    }

    /// The [`Error::Grammar`] that shows the errors among `diagnostics`.
    pub(crate) fn grammar_error(&self, mut diagnostics: Vec<Diagnostic>) -> Error {
        diagnostics.retain(Diagnostic::is_error);
        Error::Grammar((self.render)(diagnostics))
    }

    /// What messages call the grammar.
    fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Progress::Building(what) => write!(f, "building {what}"),
            Progress::Searching(length) => write!(f, "searching the words of length {length}"),
        }
    }
}
