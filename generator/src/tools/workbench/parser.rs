//! The grammar's real parser, which checks every text that the workbench shows.
//!
//! This wraps the interpreter with what the workbench needs beyond a verdict: the tokens that the
//! parser saw, and a derivation that includes helper rules.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use keller_runtime::engines::glr::Glr;
use keller_runtime::engines::{Sink, Stop};
use keller_runtime::error::{Error as ParseError, ErrorKind};
use keller_runtime::gap::Spacing;
use keller_runtime::id::{Context, Entry, Production, Terminal};
use keller_runtime::tokens::{LexicalError, Token, TokenSource};

use super::Error;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Limit;
use crate::base::options::Function;
use crate::base::source::Span;
use crate::build_plan;
use crate::front::grammar::{AlternativeId, Grammar, Origin};
use crate::tables::{Lr, Plan};
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::tools::interpret::Interpreter;

const FIRST_ENTRY: Entry = Entry(0);

/// A grammar's plan, and the interpreter that runs the plan.
pub struct Parser {
    pub plan: Plan,
    /// The plan's grammar, which is over classes of characters if it is scannerless.
    pub grammar: Rc<Grammar>,
    /// An error if a token needs Rust code to scan it. The plan is still of use then.
    interpreter: Result<Interpreter, Error>,
}

/// The outcome of parsing a text that is meant to lex to a given sequence of tokens.
pub enum ReadBack {
    /// The text lexes to the intended tokens, and the parser accepts them.
    Accepted,
    /// The parser rejects the text, and all the tokens that it read were the intended ones.
    Rejected,
    /// The token at this index is not the intended one.
    Differs(usize),
}

ids! {
    /// A node of a [`Derivation`].
    pub struct NodeId;
}

/// A derivation tree over the author's alternatives. Unlike a syntax tree, it includes helper rules.
#[derive(Default)]
pub struct Derivation {
    pub tokens: Vec<Token>,
    /// Children come before their parents, and the root is the last.
    pub nodes: IdVec<NodeId, Node>,
}

pub struct Node {
    /// The alternative that derives this node, or `None` for a token.
    pub alternative: Option<AlternativeId>,
    pub children: Vec<NodeId>,
    /// The indices in [`Derivation::tokens`] of the tokens that the node covers.
    pub tokens: Range<usize>,
}

impl Parser {
    /// Builds a parser that supports `only` the given function, or all functions if that is `None`.
    pub fn new(
        grammar: &Grammar,
        only: Option<Function>,
        grammar_error: impl Fn(Vec<Diagnostic>) -> Error,
    ) -> Result<Self, Error> {
        let mut diagnostics = Vec::new();
        let mut grammar = grammar.clone();
        grammar.settings.functions = only.map(|function| vec![(function, Span::START)]);
        // Explaining a conflict takes a search, so the one question that shows a conflict does that
        // itself.
        grammar.settings.allowed_lints.push((crate::base::diagnostic::Lint::Conflict, None));
        let Some(plan) = build_plan(grammar, &mut diagnostics) else {
            return Err(grammar_error(diagnostics));
        };
        let interpreter =
            Interpreter::from_plan(&plan).map_err(|diagnostic| grammar_error(vec![*diagnostic]));
        Ok(Self { grammar: Rc::new(plan.grammar.clone()), plan, interpreter })
    }

    pub fn lr(&self) -> &Lr {
        self.plan.lr.as_ref().expect("a grammar that leaves every choice open has a tree engine")
    }

    /// The GLR engine, which runs any grammar.
    pub fn glr(&self) -> Glr<'_> {
        let limits = &self.grammar.settings.limits;
        Glr::new(&self.lr().tables, limits.get(Limit::ForestMemory), limits.get(Limit::ParseDepth))
    }

    pub fn interpreter(&self) -> Result<&Interpreter, Error> {
        self.interpreter.as_ref().map_err(Error::clone)
    }

    /// Whether the parser accepts `text`. Exceeding a limit is an error, not a rejection.
    pub fn accepts(&self, text: &[u8]) -> Result<bool, Error> {
        match self.interpreter()?.recognize(text) {
            Err(error) if error.kind() == ErrorKind::Limit => Err(rejected(error)),
            verdict => Ok(verdict.is_ok()),
        }
    }

    /// Whether the parser accepts these tokens, whatever their text.
    pub fn accepts_tokens(interpreter: &Interpreter, word: &[TerminalId]) -> bool {
        interpreter.recognize_tokens(FIRST_ENTRY, TextlessTokens(word)).is_ok()
    }

    /// Parses `text` and compares its tokens with `word`. Each item of `word` is a terminal and,
    /// optionally, the position at which the token must end.
    pub fn read_back(
        interpreter: &Interpreter,
        text: &[u8],
        word: &[(TerminalId, Option<usize>)],
    ) -> ReadBack {
        let differs = Cell::new(None);
        let check = |index: usize, token: Token| {
            let (terminal, end) = word.get(index).copied().unwrap_or((crate::front::grammar::END, None));
            let agrees = terminal.index() == token.terminal.index() && end.is_none_or(|end| end == token.end);
            differs.set(differs.get().or((!agrees).then_some(index)));
            agrees
        };
        let verdict = interpreter.recognize_tokens(
            FIRST_ENTRY,
            InspectedTokens { source: interpreter.lexer(text), index: 0, inspect: &check },
        );
        match (differs.get(), verdict) {
            (Some(index), _) => ReadBack::Differs(index),
            (None, Ok(())) => ReadBack::Accepted,
            (None, Err(_)) => ReadBack::Rejected,
        }
    }

    /// The tokens of `text`. If the parser rejects the text, they end with the offending token. The
    /// parser has to run, because its state decides which contextual tokens compete.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>, Error> {
        let (interpreter, tokens) = (self.interpreter()?, RefCell::new(Vec::new()));
        let record = |index: usize, token: Token| {
            if index == tokens.borrow().len() && token.terminal != Terminal::END {
                tokens.borrow_mut().push(token);
            }
            true
        };
        if interpreter.reads_bytes() || std::str::from_utf8(text).is_ok() {
            let _ = interpreter.recognize_tokens(
                FIRST_ENTRY,
                InspectedTokens { source: interpreter.lexer(text), index: 0, inspect: &record },
            );
        }
        Ok(tokens.into_inner())
    }

    /// One derivation of `text`: the first under `ambiguity(first)`, and otherwise any.
    pub fn derive(&self, text: &[u8]) -> Result<Derivation, Error> {
        let interpreter = self.interpreter()?;
        interpreter.recognize(text).map_err(rejected)?;
        let mut builder = DerivationSink {
            grammar: &self.grammar,
            origins: &self.plan.bnf.origins,
            tree: Derivation::default(),
            open: Vec::new(),
        };
        let derived = interpreter.derive_any(text, &mut builder);
        derived.map_err(|stop| stopped(stop, text))?;
        Ok(builder.tree)
    }
}

/// The error for an engine that gave up on `text`.
pub fn stopped(stop: Stop, text: &[u8]) -> Error {
    rejected(ParseError::stopped(stop, keller_runtime::error::Text::Bytes(text), 0))
}

fn rejected(error: ParseError) -> Error {
    match error.kind() {
        ErrorKind::Limit => Error::Parse(error.message().to_owned()),
        _ => Error::Rejected(format!("{}:{}: {}", error.line(), error.column(), error.message())),
    }
}

/// A token source that yields the given terminals, with empty spans.
#[derive(Clone)]
struct TextlessTokens<'a>(&'a [TerminalId]);

impl TokenSource for TextlessTokens<'_> {
    fn next(&mut self, _: &[Context], _: impl FnMut(Token)) -> Token {
        let terminal = self.0.split_off_first().map_or(Terminal::END, |first| Terminal(first.index() as u16));
        Token { terminal, start: 0, end: 0 }
    }

    fn lexical_error(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        None
    }
}

/// A token source that passes each token and its index to `inspect`. If `inspect` returns `false`, the
/// token is replaced by an invalid one, which stops the parser.
#[derive(Clone)]
struct InspectedTokens<'a, S> {
    source: S,
    index: usize,
    inspect: &'a dyn Fn(usize, Token) -> bool,
}

impl<S: TokenSource> TokenSource for InspectedTokens<'_, S> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.source.next(contexts, skipped);
        self.index += 1;
        if (self.inspect)(self.index - 1, token) {
            token
        } else {
            Token { terminal: Terminal::INVALID, ..token }
        }
    }

    fn spacing(&self) -> Spacing<'_> {
        self.source.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.source.lexical_error(token, expected)
    }
}

/// The sink that builds a [`Derivation`].
struct DerivationSink<'a> {
    grammar: &'a Grammar,
    origins: &'a IdVec<ProductionId, Origin>,
    tree: Derivation,
    /// The nodes that have no parent yet.
    open: Vec<NodeId>,
}

impl DerivationSink<'_> {
    /// Builds the node of `origin`, which starts at the token index `start`, and the nodes of the rules
    /// that were inlined into it. `symbols` yields the nodes of the production's right-hand side.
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

impl Sink for DerivationSink<'_> {
    const OBSERVABLE: bool = true;

    fn skip(&mut self, _: Token) {}

    fn shift(&mut self, token: Token) {
        let index = self.tree.tokens.len();
        self.tree.tokens.push(token);
        self.open.push(self.tree.nodes.push(Node {
            alternative: None,
            children: Vec::new(),
            tokens: index..index + 1,
        }));
    }

    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let origin = &self.origins[ProductionId::new(production.index())];
        if self.grammar.passes_operand(origin.alternative) {
            return Ok(());
        }
        let symbols = self.open.split_off(self.open.len() - origin.symbol_count());
        let start =
            symbols.first().map_or(self.tree.tokens.len(), |&first| self.tree.nodes[first].tokens.start);
        let node = self.node(origin, start, &mut symbols.into_iter());
        self.open.push(node);
        Ok(())
    }
}
