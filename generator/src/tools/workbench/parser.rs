//! The grammar's real parser, which has the last word on every text that the workbench shows.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use keller_runtime::engines::glr::Glr;
use keller_runtime::engines::{Sink, Stop};
use keller_runtime::error::{Error as ParseError, ErrorKind};
use keller_runtime::id::{Context, Entry, Production, Terminal};
use keller_runtime::tokens::{Fault, Token, TokenSource};

use super::Error;
use crate::analysis::plan::{self, Lr, Plan};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Limit;
use crate::base::options::Function;
use crate::base::source::Span;
use crate::front::grammar::{AlternativeId, Grammar, Origin};
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::tools::interpret::Interpreter;

const FIRST: Entry = Entry(0);

pub struct Parser {
    pub plan: Plan,
    /// The plan's grammar, which is over classes of characters if it is scannerless.
    pub grammar: Rc<Grammar>,
    interpreter: Result<Interpreter, Error>,
}

/// How the parser reads a text that was written to be certain tokens.
pub enum Reading {
    Accepted,
    /// They are those tokens, as far as it reads.
    Rejected,
    /// The token at this place is another.
    Differs(usize),
}

ids! {
    /// A node of a [`Derivation`].
    pub struct NodeId;
}

/// A tree over the author's alternatives, helpers included.
#[derive(Default)]
pub struct Derivation {
    pub tokens: Vec<Token>,
    /// Children come before their parents, and the root is the last.
    pub nodes: IdVec<NodeId, Node>,
}

pub struct Node {
    /// A token has none.
    pub alternative: Option<AlternativeId>,
    pub children: Vec<NodeId>,
    /// The places of the tokens that it covers.
    pub tokens: Range<usize>,
}

impl Parser {
    /// A parser for `only` one function, or for all.
    pub fn new(
        grammar: &Grammar,
        only: Option<Function>,
        faulty: impl Fn(Vec<Diagnostic>) -> Error,
    ) -> Result<Self, Error> {
        let mut diagnostics = Vec::new();
        let mut grammar = grammar.clone();
        grammar.settings.functions = only.map(|function| vec![(function, Span::START)]);
        // Conflicts are explained only where a question asks for that.
        grammar.settings.allowed.push((crate::base::diagnostic::Lint::Conflict, None));
        let Some(plan) = plan::plan(grammar, &mut diagnostics) else { return Err(faulty(diagnostics)) };
        let interpreter = Interpreter::from_plan(&plan).map_err(|diagnostic| faulty(vec![*diagnostic]));
        Ok(Self { grammar: Rc::new(plan.grammar.clone()), plan, interpreter })
    }

    pub fn lr(&self) -> &Lr {
        self.plan.lr.as_ref().expect("a grammar that leaves every choice open has a tree engine")
    }

    /// The general engine, which runs any grammar.
    pub fn glr(&self) -> Glr<'_> {
        let limits = &self.grammar.settings.limits;
        Glr::new(&self.lr().tables, limits.get(Limit::ForestMemory), limits.get(Limit::ParseDepth))
    }

    pub fn interpreter(&self) -> Result<&Interpreter, Error> {
        self.interpreter.as_ref().map_err(Error::clone)
    }

    pub fn accepts(&self, text: &[u8]) -> Result<bool, Error> {
        match self.interpreter()?.recognize(text) {
            Err(error) if error.kind() == ErrorKind::Limit => Err(rejected(error)),
            verdict => Ok(verdict.is_ok()),
        }
    }

    /// Whether the parser accepts these tokens, whatever their text.
    pub fn accepts_tokens(interpreter: &Interpreter, word: &[TerminalId]) -> bool {
        interpreter.recognize_tokens(FIRST, Bare(word)).is_ok()
    }

    /// Parses `text`, and holds its tokens against `word`, each of which may say where it ends.
    pub fn read_back(
        interpreter: &Interpreter,
        text: &[u8],
        word: &[(TerminalId, Option<usize>)],
    ) -> Reading {
        let differs = Cell::new(None);
        let check = |place: usize, token: Token| {
            let (terminal, end) = word.get(place).copied().unwrap_or((crate::front::grammar::END, None));
            let agrees = terminal.index() == token.terminal.index() && end.is_none_or(|end| end == token.end);
            differs.set(differs.get().or((!agrees).then_some(place)));
            agrees
        };
        let verdict = interpreter
            .recognize_tokens(FIRST, Watched { source: interpreter.lexer(text), place: 0, watch: &check });
        match (differs.get(), verdict) {
            (Some(place), _) => Reading::Differs(place),
            (None, Ok(())) => Reading::Accepted,
            (None, Err(_)) => Reading::Rejected,
        }
    }

    /// The tokens of `text`, up to and with the one at which it is rejected.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>, Error> {
        let (interpreter, tokens) = (self.interpreter()?, RefCell::new(Vec::new()));
        let record = |place: usize, token: Token| {
            if place == tokens.borrow().len() && token.terminal != Terminal::END {
                tokens.borrow_mut().push(token);
            }
            true
        };
        if interpreter.reads_bytes() || std::str::from_utf8(text).is_ok() {
            let _ = interpreter.recognize_tokens(
                FIRST,
                Watched { source: interpreter.lexer(text), place: 0, watch: &record },
            );
        }
        Ok(tokens.into_inner())
    }

    /// One tree of `text`.
    pub fn derive(&self, text: &[u8]) -> Result<Derivation, Error> {
        let interpreter = self.interpreter()?;
        interpreter.recognize(text).map_err(rejected)?;
        let mut builder =
            Builder { origins: &self.plan.bnf.origins, tree: Derivation::default(), open: Vec::new() };
        let derived = self.glr().derive_any(FIRST, interpreter.lexer(text), &mut builder);
        derived.map_err(|stop| stopped(stop, text))?;
        Ok(builder.tree)
    }
}

pub fn stopped(stop: Stop, text: &[u8]) -> Error {
    rejected(ParseError::stopped(stop, keller_runtime::error::Text::Bytes(text), 0))
}

fn rejected(error: ParseError) -> Error {
    match error.kind() {
        ErrorKind::Limit => Error::Parse(error.message().to_owned()),
        _ => Error::Rejected(format!("{}:{}: {}", error.line(), error.column(), error.message())),
    }
}

/// Tokens with no text.
#[derive(Clone)]
struct Bare<'a>(&'a [TerminalId]);

impl TokenSource for Bare<'_> {
    fn next(&mut self, _: &[Context], _: impl FnMut(Token)) -> Token {
        let terminal = self.0.split_off_first().map_or(Terminal::END, |first| Terminal(first.index() as u16));
        Token { terminal, start: 0, end: 0 }
    }

    fn fault(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        None
    }
}

/// A source that shows each token and its place to `watch`, and gives invalid text if that objects.
#[derive(Clone)]
struct Watched<'a, S> {
    source: S,
    place: usize,
    watch: &'a dyn Fn(usize, Token) -> bool,
}

impl<S: TokenSource> TokenSource for Watched<'_, S> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.source.next(contexts, skipped);
        self.place += 1;
        if (self.watch)(self.place - 1, token) {
            token
        } else {
            Token { terminal: Terminal::INVALID, ..token }
        }
    }

    fn fault(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<Fault> {
        self.source.fault(token, expected)
    }
}

struct Builder<'a> {
    origins: &'a IdVec<ProductionId, Origin>,
    tree: Derivation,
    /// The nodes that have no parent yet.
    open: Vec<NodeId>,
}

impl Builder<'_> {
    /// Makes the node of `origin`, which starts at the token `start`, and those put in place in it.
    fn node(&mut self, origin: &Origin, start: usize, symbols: &mut impl Iterator<Item = NodeId>) -> NodeId {
        let (mut children, mut end) = (Vec::new(), start);
        for part in &origin.parts {
            let child = match part {
                Some(inner) => self.node(inner, end, symbols),
                None => symbols.next().expect("a production has a symbol for each such part"),
            };
            end = self.tree.nodes[child].tokens.end;
            children.push(child);
        }
        self.tree.nodes.push(Node { alternative: Some(origin.alternative), children, tokens: start..end })
    }
}

impl Sink for Builder<'_> {
    const OBSERVABLE: bool = true;

    fn skip(&mut self, _: Token) {}

    fn shift(&mut self, token: Token) {
        let place = self.tree.tokens.len();
        self.tree.tokens.push(token);
        self.open.push(self.tree.nodes.push(Node {
            alternative: None,
            children: Vec::new(),
            tokens: place..place + 1,
        }));
    }

    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let origin = &self.origins[ProductionId::new(production.index())];
        let symbols = self.open.split_off(self.open.len() - origin.width());
        let start =
            symbols.first().map_or(self.tree.tokens.len(), |&first| self.tree.nodes[first].tokens.start);
        let node = self.node(origin, start, &mut symbols.into_iter());
        self.open.push(node);
        Ok(())
    }
}
