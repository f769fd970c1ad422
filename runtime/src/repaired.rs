//! The body of `parse_repaired`: runs the actions on a repaired input, and tracks which values are missing.
//!
//! The values wait on the stacks of `parse`, and a missing value is simply not there. So that a reduction
//! knows what to pop, `Evaluation` keeps one more stack, with a `Symbol` for each symbol of the LR stack.
//!
//! An action cannot be undone, and a repair may change tokens before the error. Generated code therefore
//! recognises an input before it runs any action. It then gives a sentence to `parse` itself, and comes
//! here only if an action fails. The stacks of `parse` are valid at that point, but the stack of symbols does
//! not exist. It is rebuilt by reading the input again with the actions turned off, up to the one that failed.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::{Index, Range};

use crate::driver::explain;
use crate::engines::lr::LrTables;
use crate::engines::{ActionFailure, Deriver, Recognizer, Sink, Stop};
use crate::error::{Error, ErrorKind, Input, Locator};
use crate::id::{Entry, Production, Terminal};
use crate::metadata::Names;
use crate::recovery::{PartParser, Recovery, Repaired, Replay, TableParts, TokenLog};
use crate::support::{ActionResult, Extent};
use crate::tokens::{Token, TokenSource};

/// The generated stacks of values, as `parse_repaired` uses them.
pub trait RepairedValues {
    /// Whether an empty token, such as a dedent, lies nowhere, so that it does not stretch a span.
    const HAS_TEXTLESS_TOKENS: bool = false;

    /// The productions whose action can fail in `parse`, in ascending order.
    const FALLIBLE: &'static [u32] = &[];

    /// How many actions that can fail `parse` has begun.
    fn fallible_runs(&self) -> usize {
        0
    }

    /// Keeps the value of a token from the caller's lexer.
    fn take_token(&mut self, _terminal: Terminal) {}

    /// Where `production` lies if it covers no text, unless that is at `end`, the end of the last token.
    fn place_empty(&mut self, _production: Production, _end: usize) -> Option<usize> {
        None
    }

    /// Pops the values of `parts`, and pushes that of `production`. Returns `None` if that is missing.
    fn evaluate(&mut self, production: Production, parts: &Parts<'_>) -> Option<()>;

    /// Pushes the fallback of `production`, whose action has failed in `parse`. Returns `None` if it has none.
    fn replace_failed(&mut self, _production: Production, _span: Range<usize>) -> Option<()> {
        None
    }
}

/// Whether `tokens` are a sentence, with no work spent on an error.
#[inline]
pub fn recognize(engine: &impl Recognizer, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
    engine.recognize(entry, tokens)
}

/// What `parse` gives on a general engine, or `None` for a syntax error, which recovery will describe.
#[inline]
pub fn derive<I: Input + ?Sized>(
    engine: &impl Deriver,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
    values: &mut impl Sink,
) -> Option<Result<(), Error>> {
    match engine.derive(entry, tokens.clone(), values) {
        Err(Stop::Rejected) => None,
        result => Some(result.map_err(|stop| explain(stop, engine, entry, tokens, input, names))),
    }
}

/// The result of `parse_repaired`. `pop` takes the root's value from its stack.
#[inline]
pub fn with_root<T>(repaired: Repaired, pop: impl FnOnce() -> T) -> (Option<T>, Vec<Error>) {
    (repaired.is_complete.then(pop), repaired.errors)
}

/// Runs those actions of the repaired `tokens` that have not yet run. `parsed` is the result of `parse`, if
/// that has had `values` first. The outcome is complete if the root has a value, which is then on its stack.
pub fn finish<I: Input + ?Sized>(
    parsed: Option<Result<(), Error>>,
    recovery: &Recovery<'_>,
    engine: &impl Replay,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    values: &mut impl RepairedValues,
) -> Repaired {
    finish_with(parsed, recovery, TableParts(engine), entry, tokens, input, values)
}

/// Does what [`finish`] does, with `parser` to find the errors.
pub fn finish_with<T: TokenSource, I: Input + ?Sized>(
    parsed: Option<Result<(), Error>>,
    recovery: &Recovery<'_>,
    parser: impl PartParser<T, TokenLog>,
    entry: Entry,
    tokens: T,
    input: &I,
    values: &mut impl RepairedValues,
) -> Repaired {
    let (mut errors, mut runs_ahead) = (Vec::new(), 0);
    match parsed {
        Some(Ok(())) => return Repaired { errors, is_complete: true },
        Some(Err(error)) if error.kind() == ErrorKind::Limit => {
            return Repaired { errors: Vec::from([error]), is_complete: false };
        }
        Some(Err(error)) if error.kind() == ErrorKind::Action => {
            errors.push(error);
            runs_ahead = values.fallible_runs();
        }
        // A general engine has refused the input before any action, and recovery will find the error again.
        _ => {}
    }
    let mut sink = Evaluation { runs_ahead, ..Evaluation::new(values, recovery.glr.tables()) };
    let mut repaired = recovery.derive_with(parser, entry, tokens, input, &mut sink);
    repaired.errors.append(&mut errors);
    sink.finish(repaired, input)
}

/// What is known about one symbol of the LR stack.
#[derive(Clone, Copy)]
struct Symbol {
    /// The text of the input that the symbol covers. An inserted token covers none.
    extent: Extent,
    /// Whether the symbol's value is on its stack. It means nothing for a symbol that has no type.
    has_value: bool,
    has_written_token: bool,
    /// Whether some token is inserted or malformed.
    has_missing_token: bool,
}

impl Symbol {
    /// A symbol without tokens, after a token that ends at `end`.
    #[inline]
    fn empty(end: usize) -> Self {
        let extent = Extent { start: Extent::NOWHERE, end };
        Self { extent, has_value: false, has_written_token: false, has_missing_token: false }
    }

    /// The symbol that covers this one and `next`. Its extent must be the one that `parse` computes.
    #[inline]
    fn followed_by(self, next: Self) -> Self {
        let start = if self.extent.start == Extent::NOWHERE { next.extent.start } else { self.extent.start };
        Self {
            extent: Extent { start, end: next.extent.end },
            has_value: false,
            has_written_token: self.has_written_token | next.has_written_token,
            has_missing_token: self.has_missing_token | next.has_missing_token,
        }
    }
}

/// The sink behind `parse_repaired`.
pub(crate) struct Evaluation<'a, V> {
    pub values: &'a mut V,
    tables: &'a LrTables,
    symbols: Vec<Symbol>,
    /// Where the last token that was not inserted ends.
    end: usize,
    /// Where each run of deleted tokens starts, in ascending order.
    deleted: Vec<usize>,
    failures: RefCell<Vec<ActionFailure>>,
    /// How many of the coming actions that can fail `parse` has already run. The last of them failed. Until
    /// this is 0, `values` is ahead of the events, and must not be touched.
    runs_ahead: usize,
}

impl<'a, V: RepairedValues> Evaluation<'a, V> {
    pub(crate) fn new(values: &'a mut V, tables: &'a LrTables) -> Self {
        let (symbols, deleted, failures) = Default::default();
        Self { values, tables, symbols, end: 0, deleted, failures, runs_ahead: 0 }
    }

    /// Adds the failed actions to `repaired`, which stays complete only if the root has a value.
    pub(crate) fn finish<I: Input + ?Sized>(self, mut repaired: Repaired, input: &I) -> Repaired {
        repaired.is_complete &= self.symbols.last().is_some_and(|root| root.has_value);
        // An outer action fails after an inner one but starts before it, and the locator wants ascending offsets.
        let (mut failures, mut locator) = (self.failures.into_inner(), Locator::new(input.text()));
        failures.sort_by_key(|failure| failure.span.start);
        repaired
            .errors
            .extend(failures.into_iter().map(|failure| Error::failed_action(failure, &mut locator)));
        repaired.errors.sort_by_key(|error| error.span().start);
        repaired
    }

    /// Moves the symbols from `first` on to where `production` lies, if they cover no text and the grammar
    /// has a place for that case.
    #[inline]
    fn place_if_empty(&mut self, production: Production, first: usize) -> Option<usize> {
        let symbols = &mut self.symbols[first..];
        if self.runs_ahead > 0 || symbols.iter().any(|symbol| symbol.extent.start != Extent::NOWHERE) {
            return None;
        }
        self.end = self.values.place_empty(production, self.end)?;
        symbols.iter_mut().for_each(|symbol| symbol.extent.end = self.end);
        Some(self.end)
    }

    #[inline]
    fn push_token(&mut self, token: Token, is_missing: bool) {
        let is_empty = token.start == token.end;
        let extent = match is_empty && (is_missing || V::HAS_TEXTLESS_TOKENS) {
            true => Extent { start: Extent::NOWHERE, end: self.end },
            false => Extent { start: token.start, end: token.end },
        };
        self.end = extent.end;
        let has_written_token = !(is_missing && is_empty);
        self.symbols.push(Symbol {
            extent,
            has_value: !is_missing,
            has_written_token,
            has_missing_token: is_missing,
        });
    }
}

impl<V: RepairedValues> Sink for Evaluation<'_, V> {
    const OBSERVABLE: bool = true;

    fn skip(&mut self, token: Token) {
        self.deleted.extend((token.terminal == Terminal::INVALID).then_some(token.start));
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        self.push_token(token, false);
        if self.runs_ahead == 0 {
            self.values.take_token(token.terminal);
        }
    }

    fn shift_missing(&mut self, token: Token) {
        self.push_token(token, true);
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let first = self.symbols.len() - self.tables.production(production).1;
        let placed = self.place_if_empty(production, first);
        let symbols = &self.symbols[first..];
        let before = placed.or(self.symbols[..first].last().map(|symbol| symbol.extent.end)).unwrap_or(0);
        let mut joined = symbols.iter().copied().reduce(Symbol::followed_by).unwrap_or(Symbol::empty(before));
        joined.extent = placed.map_or(joined.extent, |at| Extent { start: at, end: at });
        let is_intact = !joined.has_missing_token && self.deleted.last().is_none_or(|&last| last < before);
        let parts = Parts { symbols, before, is_intact, deleted: &self.deleted, failures: &self.failures };
        let has_value = if self.runs_ahead == 0 {
            self.values.evaluate(production, &parts).is_some()
        } else {
            self.runs_ahead -= usize::from(V::FALLIBLE.binary_search(&production.0).is_ok());
            self.runs_ahead > 0 || self.values.replace_failed(production, joined.extent.range()).is_some()
        };
        self.symbols.truncate(first);
        self.symbols.push(Symbol { has_value, ..joined });
        Ok(())
    }
}

/// The symbols of the production that is being reduced. A `within` selects some of them by index: all, or
/// those of an alternative that was inlined.
pub struct Parts<'a> {
    symbols: &'a [Symbol],
    /// The end of the token before the production.
    before: usize,
    /// Whether recovery has certainly changed nothing inside the production, which spares most checks.
    is_intact: bool,
    deleted: &'a [usize],
    failures: &'a RefCell<Vec<ActionFailure>>,
}

impl Parts<'_> {
    /// The value of the symbol at `index`, which `pop` takes from its stack, unless it is missing.
    #[inline]
    pub fn take<T>(&self, index: usize, pop: impl FnOnce() -> T) -> Option<T> {
        self.symbols[index].has_value.then(pop)
    }

    /// The value that `recipe` makes, unless the symbols have tokens and all of them are inserted.
    #[inline]
    pub fn build<T>(&self, within: Range<usize>, recipe: impl FnOnce() -> Option<T>) -> Option<T> {
        if !self.is_intact && self.is_invented(within) { None } else { recipe() }
    }

    /// The value of an action that can fail. A failure is recorded.
    #[inline]
    pub fn check<T>(&self, within: Range<usize>, result: ActionResult<T>) -> Option<T> {
        let record =
            |source| self.failures.borrow_mut().push(ActionFailure { span: self.span(within), source });
        result.map_err(record).ok()
    }

    /// The text of the symbols, unless recovery has changed it. Such text would not match its rule.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text<'i, I: Index<Range<usize>> + ?Sized>(
        &self,
        within: Range<usize>,
        input: &'i I,
    ) -> Option<&'i I::Output> {
        (self.is_intact || self.is_unchanged(within.clone())).then(|| &input[self.span(within)])
    }

    /// The span of the symbols.
    #[inline]
    pub fn span(&self, within: Range<usize>) -> Range<usize> {
        self.joined(within).extent.range()
    }

    /// The span of the symbols `located`, which stays inside that of their alternative even if it is empty.
    pub fn locate(&self, within: Range<usize>, located: Range<usize>) -> Range<usize> {
        let Extent { start, end } = self.joined(located).extent;
        Extent { start, end: end.max(self.span(within).start) }.range()
    }

    fn is_invented(&self, within: Range<usize>) -> bool {
        let joined = self.joined(within);
        !joined.has_written_token && joined.has_missing_token
    }

    fn is_unchanged(&self, within: Range<usize>) -> bool {
        let joined = self.joined(within);
        let span = joined.extent.range();
        let next_deleted = self.deleted.get(self.deleted.partition_point(|&start| start <= span.start));
        !joined.has_missing_token && next_deleted.is_none_or(|&start| start >= span.end)
    }

    /// The symbols as one.
    #[inline]
    fn joined(&self, within: Range<usize>) -> Symbol {
        let end_before = || self.symbols[..within.end].last().map_or(self.before, |symbol| symbol.extent.end);
        let symbols = self.symbols[within.clone()].iter().copied();
        symbols.reduce(Symbol::followed_by).unwrap_or_else(|| Symbol::empty(end_before()))
    }
}

/// `list`, unless so many of its items are missing that it is shorter than its repetition promises.
#[inline]
pub fn at_least<T>(count: u32, list: Vec<T>) -> Option<Vec<T>> {
    (list.len() as u64 >= u64::from(count)).then_some(list)
}
