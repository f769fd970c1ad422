//! From a grammar's text to a [`Grammar`]: files included, names resolved, templates expanded, EBNF
//! turned into helper rules, values typed.
//!
//! Every pass runs even after errors, on what could be read, so that one run reports them all.
//! Each is linear in the size of the grammar, and recurses only within the nesting limit.

mod check;
mod helpers;
mod include;
mod inner_labels;
mod levels;
mod lints;
mod machine;
mod marks;
mod modes;
mod pattern;
mod pieces;
mod problem;
mod rules;
mod scope;
mod settings;
mod tokens;
mod types;
mod values;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::limits::Limit;
use crate::base::options::Options;
pub use crate::base::source::{Includes, NoIncludes};
use crate::base::source::{Source, Sources, Span};
use crate::front::grammar::{Grammar, Settings};
use crate::front::syntax::MacroInput;
use crate::front::syntax::ast::{ItemKind, Unparsed};
use include::Text;
use problem::Problem;
use scope::Scope;

/// The most problems that are kept. Warnings come after every error, so they never crowd one out.
const MAX_PROBLEMS: usize = 10_000;

/// What came of reading a grammar.
#[derive(Debug)]
pub struct Reading {
    /// The grammar's own source first, then the files that it includes.
    pub sources: Sources,
    /// Errors, and the warnings that are not allowed, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The grammar, unless there is an error.
    pub grammar: Option<Grammar>,
}

/// Reads a grammar from its text.
pub fn read(source: Source, options: &Options, includes: &mut dyn Includes) -> Reading {
    read_from(source, None, options, includes)
}

/// Reads a grammar from a macro's tokens. Its Rust keeps their spans.
pub fn read_macro(input: &MacroInput, options: &Options, includes: &mut dyn Includes) -> Reading {
    read_from(input.source().clone(), Some(input), options, includes)
}

/// Reads a grammar that includes nothing. The error is the rendered diagnostics.
pub fn from_text(text: &str) -> Result<Grammar, String> {
    let reading = read(Source::new("grammar.keller", text), &Options::new(), &mut NoIncludes);
    reading.grammar.ok_or_else(|| diagnostic::render(&reading.diagnostics, &reading.sources, Colour::Plain))
}

fn read_from(
    source: Source,
    tokens: Option<&MacroInput>,
    options: &Options,
    includes: &mut dyn Includes,
) -> Reading {
    let mut diagnostics = Vec::new();
    let (sources, text) = include::load(source, tokens, &options.limits, includes, &mut diagnostics);
    let settings = Settings { limits: text.limits.clone(), ..Settings::default() };
    let mut cx =
        Context { sources: &sources, tokens, diagnostics, settings, expansion: 0, unparsed: &text.unparsed };
    let grammar = lower(&mut cx, &text, options);
    let (is_sound, mut diagnostics) = (cx.is_sound(), cx.diagnostics);
    diagnostic::finish(&mut diagnostics, &grammar.settings.allowed);
    Reading { sources, diagnostics, grammar: is_sound.then_some(grammar) }
}

fn lower<'a>(cx: &mut Context<'a>, text: &'a Text, options: &Options) -> Grammar {
    let items = &text.items[..];
    let all_contextual = settings::apply(cx, &text.settings, options);
    marks::check(cx, items);
    let mut scope = Scope::new(cx, items);
    let mut lexicon = tokens::lower(cx, &mut scope, items, all_contextual);
    let levels = levels::lower(cx, &mut scope, &mut lexicon, items);
    check::rules(cx, &mut scope, &mut lexicon, &levels);
    let mut expansion = rules::lower(cx, &scope, &lexicon, &levels);
    values::assign(cx, &lexicon, &mut expansion);
    let rules::Expansion { mut rules, mut alternatives, .. } = expansion;
    let machine = machine::read(cx, &mut scope, &mut lexicon, items);
    let entries = match &machine {
        Some(machine) => machine::install(cx, machine, &lexicon, options, &mut rules, &mut alternatives),
        None => scope.entries(cx, options),
    };
    settings::check_functions(cx, &rules, &entries);
    if cx.is_sound() {
        lints::unused(cx, &scope, &lexicon, &entries, items);
    }
    let imports = items.iter().filter_map(|item| match &item.kind {
        ItemKind::Use(import) => Some(import),
        _ => None,
    });
    let mut seen = rustc_hash::FxHashSet::default();
    Grammar {
        docs: text.docs.clone(),
        settings: cx.settings.clone(),
        // Two files may well import the same name, which Rust would refuse.
        imports: imports.filter(|import| seen.insert(import.to_string())).cloned().collect(),
        tokens: lexicon.tokens,
        modes: lexicon.modes,
        indentation: lexicon.indentation,
        external: lexicon.external,
        levels: levels.levels,
        rules,
        alternatives,
        entries,
        machine,
    }
}

/// What every pass shares.
struct Context<'a> {
    sources: &'a Sources,
    tokens: Option<&'a MacroInput>,
    diagnostics: Vec<Diagnostic>,
    settings: Settings,
    /// How much of the expansion limit is used.
    expansion: usize,
    unparsed: &'a Unparsed,
}

impl<'a> Context<'a> {
    fn report(&mut self, problem: Problem, span: Span) {
        if self.diagnostics.len() < MAX_PROBLEMS {
            self.diagnostics.push(problem.at(span));
        }
    }

    fn is_sound(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn written(&self, span: Span) -> &'a str {
        &self.sources[span.source].text[span.range()]
    }

    /// Counts `amount` towards the expansion limit. Only the first failure is reported.
    fn spend(&mut self, amount: usize, span: Span) -> Option<()> {
        self.settings.limits.check(Limit::Expansion, self.expansion).ok()?;
        self.expansion = self.expansion.saturating_add(amount);
        self.within(Limit::Expansion, self.expansion, span)
    }

    fn within(&mut self, limit: Limit, amount: usize, span: Span) -> Option<()> {
        let checked = self.settings.limits.check(limit, amount);
        checked.map_err(|exceeded| self.report(Problem::Exceeded(exceeded), span)).ok()
    }
}
