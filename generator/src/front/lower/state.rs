//! The state that all passes of lowering share: the sources, the settings, the diagnostics so far,
//! and the running total against the expansion limit.

use super::conditions::Conditions;
use super::include::MergedFiles;
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limit;
use crate::base::source::{Sources, Span};
use crate::front::grammar::Settings;
use crate::front::syntax::MacroInput;
use crate::front::syntax::ast::{Item, ItemKind, Unparsed};

/// The most diagnostics that are kept. Warnings are reported last, so they never displace an error.
const MAX_PROBLEMS: usize = 10_000;

/// One run of lowering.
pub struct Lowering<'a> {
    pub sources: &'a Sources,
    /// The macro call that the main source was laid out from, or `None` for a file.
    pub macro_input: Option<&'a MacroInput>,
    /// The syntax errors, and then what the passes have reported.
    pub diagnostics: Vec<Diagnostic>,
    pub settings: Settings,
    /// Whether the grammar has `#![contextual]`.
    pub all_contextual: bool,
    pub unparsed: &'a Unparsed,
    pub conditions: &'a Conditions,
    /// The total charged against [`Limit::Expansion`] so far.
    expansion: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(
        sources: &'a Sources,
        macro_input: Option<&'a MacroInput>,
        files: &'a MergedFiles,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let settings = Settings { limits: files.limits.clone(), ..Settings::default() };
        let MergedFiles { unparsed, conditions, .. } = files;
        Self {
            sources,
            macro_input,
            diagnostics,
            settings,
            all_contextual: false,
            unparsed,
            conditions,
            expansion: 0,
        }
    }

    pub fn report(&mut self, problem: Problem, span: Span) {
        if self.diagnostics.len() < MAX_PROBLEMS {
            self.diagnostics.push(problem.into_diagnostic(span));
        }
    }

    /// Whether no error has been reported so far, syntax errors included.
    pub fn is_error_free(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The text of `span`, as the author wrote it.
    pub fn source_text(&self, span: Span) -> &'a str {
        &self.sources[span.source].text[span.range()]
    }

    /// Charges `amount` against the expansion limit, and returns `None` if the total exceeds it.
    /// Only the first failure is reported.
    pub fn charge_expansion(&mut self, amount: usize, span: Span) -> Option<()> {
        self.settings.limits.check(Limit::Expansion, self.expansion).ok()?;
        self.expansion = self.expansion.saturating_add(amount);
        self.check_limit(Limit::Expansion, self.expansion, span)
    }

    /// Reports an error at `span` and returns `None` if `amount` exceeds `limit`.
    pub fn check_limit(&mut self, limit: Limit, amount: usize, span: Span) -> Option<()> {
        let checked = self.settings.limits.check(limit, amount);
        checked.map_err(|exceeded| self.report(Problem::Exceeded(exceeded), span)).ok()
    }

    /// Finds a kind of item that a grammar may have only once. Returns the first result of `pick`
    /// with that item's span, and reports every later item that `pick` accepts as a second `what`.
    pub fn unique_item<'i, T>(
        &mut self,
        items: &'i [Item],
        what: &'static str,
        pick: impl Fn(&'i ItemKind) -> Option<T>,
    ) -> Option<(T, Span)> {
        let mut found = items.iter().filter_map(|item| Some((pick(&item.kind)?, item.span)));
        let (first, first_span) = found.next()?;
        found.for_each(|(_, span)| self.report(Problem::Second(what, first_span), span));
        Some((first, first_span))
    }
}
