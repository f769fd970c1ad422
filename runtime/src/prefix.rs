//! The longest prefix of an input that is a sentence, for `parse_prefix` and `recognize_prefix`.
//!
//! The parser reads on until a token does not fit. Each token on the way ends a *candidate*, which is a
//! sentence if the input may end there. That test makes all the reductions that are still open, so after
//! each `^` operand of `1^1^1…` it would walk down the whole stack. Two things keep the time linear:
//!
//! - Candidates are tested in batches, from the last one backwards, up to the first success. A batch is at
//!   least as long as the stack is deep, which pays for that success.
//! - A failed test leaves a mark at each depth that it passed, and later tests stop at such a mark.

use alloc::vec;
use alloc::vec::Vec;

use crate::driver;
use crate::engines::glr::{Glr, Stacks, Tops};
use crate::engines::{Deriver, Sink, Stop};
use crate::error::{Error, Input};
use crate::gap::Spacing;
use crate::id::{Context, Entry, State, Terminal};
use crate::lexing::{Lexer, Scanner};
use crate::metadata::Names;
use crate::tokens::{LexicalError, Token, TokenSource};

/// The fewest candidates in a batch, other than the last.
const MIN_BATCH: usize = 256;

/// The length of the longest prefix that is a sentence of `entry`. If there is none, the error is that of
/// the whole input.
pub fn recognize<S: Scanner, I: Input + ?Sized>(
    glr: Glr<'_>,
    entry: Entry,
    lexer: Lexer<'_, S>,
    input: &I,
    names: &Names,
) -> Result<usize, Error> {
    longest(glr, entry, lexer.clone()).map_err(|stop| driver::explain(stop, &glr, entry, lexer, input, names))
}

/// Reports the tree of the longest prefix to `sink`, and returns the prefix's length.
pub fn parse<S: Scanner, I: Input + ?Sized>(
    glr: Glr<'_>,
    engine: &impl Deriver,
    entry: Entry,
    lexer: Lexer<'_, S>,
    input: &I,
    names: &Names,
    sink: &mut impl Sink,
) -> Result<usize, Error> {
    let end = recognize(glr, entry, lexer.clone(), input, names)?;
    driver::parse(engine, entry, PrefixTokens { lexer, end }, input, names, sink).map(|()| end)
}

/// The parser and the lexer after a token.
struct Candidate<'input, S> {
    tops: Tops,
    lexer: Lexer<'input, S>,
}

fn longest<S: Scanner>(glr: Glr<'_>, entry: Entry, mut lexer: Lexer<'_, S>) -> Result<usize, Stop> {
    let mut stacks = Stacks::new(glr);
    let mut tops = stacks.start(entry);
    let mut batch = vec![Candidate { tops, lexer: lexer.clone() }];
    let (mut best, mut contexts) = (None, Vec::new());
    loop {
        stacks.contexts(tops, &mut contexts);
        let token = lexer.next(&contexts, |_| {});
        let Some(next) = stacks.step(tops, lexer.spacing().lookahead(token.terminal))? else {
            return last_sentence(&mut stacks, &mut batch)?.or(best).ok_or(Stop::Rejected);
        };
        if token.terminal == Terminal::END {
            return Ok(lexer.position());
        }
        tops = next;
        // An empty token, such as a dedent, ends at the same place as the token before it.
        if token.start < token.end {
            batch.push(Candidate { tops, lexer: lexer.clone() });
        }
        if batch.len() >= MIN_BATCH.max(stacks.depth(tops)) {
            best = last_sentence(&mut stacks, &mut batch)?.or(best);
            stacks.collect(core::slice::from_mut(&mut tops));
        }
    }
}

/// The end of the last candidate that is a sentence. It empties `batch`.
fn last_sentence<S: Scanner>(
    stacks: &mut Stacks<'_>,
    batch: &mut Vec<Candidate<'_, S>>,
) -> Result<Option<usize>, Stop> {
    let mut tests = EndTests::default();
    for Candidate { tops, lexer } in batch.drain(..).rev() {
        let end = lexer.position();
        if tests.accepts(stacks, tops, last_terminals(lexer))? {
            return Ok(Some(end));
        }
    }
    Ok(None)
}

/// What `lexer` would give if the input ended here: any dedents and the like, and then the end or an error.
fn last_terminals<S: Scanner>(mut lexer: Lexer<'_, S>) -> Vec<Terminal> {
    lexer.end_input_here();
    let mut lookaheads = Vec::new();
    loop {
        let terminal = lexer.next(&[Context(0)], |_| {}).terminal;
        lookaheads.push(lexer.spacing().lookahead(terminal));
        if matches!(terminal, Terminal::END | Terminal::INVALID) {
            return lookaheads;
        }
    }
}

/// What the failed tests of one batch have learnt.
#[derive(Default)]
struct EndTests {
    /// The terminals that the marked stacks do not accept.
    terminals: Vec<Terminal>,
    /// For each depth, the last stack that a test passed there: the stack below its top, and its top state.
    marks: Vec<Option<(Tops, State)>>,
}

impl EndTests {
    /// Whether `tops` accepts after `terminals`. It must not be called again once it has said yes.
    fn accepts(
        &mut self,
        stacks: &mut Stacks<'_>,
        mut tops: Tops,
        terminals: Vec<Terminal>,
    ) -> Result<bool, Stop> {
        if terminals != self.terminals {
            *self = Self { terminals, marks: Vec::new() };
        }
        let mut passed = Vec::new();
        let mut is_marked = false;
        while let (Some(reduced), false) = (stacks.reduce_on(tops, self.terminals[0]), is_marked) {
            tops = reduced;
            let (depth, mark) = (stacks.depth(tops), stacks.pop(tops).zip(stacks.states(tops).next()));
            is_marked = self.marks.get(depth) == Some(&mark);
            passed.push((depth, mark));
        }
        for (depth, mark) in passed {
            self.marks.resize(self.marks.len().max(depth + 1), None);
            self.marks[depth] = mark;
        }
        if is_marked {
            return Ok(false);
        }
        for &terminal in &self.terminals {
            let Some(next) = stacks.step(tops, terminal)? else { return Ok(false) };
            tops = next;
        }
        Ok(true)
    }
}

/// The tokens of an input up to `end`. They are matched in the whole input, since trailing context may
/// look past `end`.
#[derive(Clone)]
struct PrefixTokens<'input, S> {
    lexer: Lexer<'input, S>,
    end: usize,
}

impl<S: Scanner> TokenSource for PrefixTokens<'_, S> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        if self.lexer.position() == self.end {
            self.lexer.end_input_here();
        }
        self.lexer.next(contexts, skipped)
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.lexer.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.lexer.lexical_error(token, expected)
    }
}
