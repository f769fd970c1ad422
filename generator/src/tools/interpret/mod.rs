//! Runs a grammar directly, without generating and compiling Rust.
//!
//! The interpreter runs the runtime's table drivers, which generated code in the table shape uses too.
//! Direct code is a second implementation of lexing and parsing, so it could drift from the
//! interpreter. The differential tests in `tests/emitted` keep the two in line.

mod document;
mod engines;
mod refused;
mod tokens;

use std::fmt;
use std::sync::Arc;

use keller_runtime::engines::{Recognizer, Sink, Stop};
use keller_runtime::error::{Error, ErrorKind, Input, Position, Text};
use keller_runtime::first::First;
use keller_runtime::forest::Forest;
use keller_runtime::forest::general::{General, parse_forest};
use keller_runtime::forest::tables::ForestTables;
use keller_runtime::id::Entry;
use keller_runtime::lexing::Lexeme;
use keller_runtime::metadata::Vocabulary;
use keller_runtime::recovery::{Endings, Recovery, Replay};
use keller_runtime::tokens::TokenSource;
use keller_runtime::tree::Tree;
use keller_runtime::tree::build::{TreeBuilder, parse_tree};
use keller_runtime::{driver, prefix};

use crate::analysis::lexer;
use crate::base::diagnostic::{self, Diagnostic, Lint};
use crate::base::limits::Limit;
use crate::base::options::Engine;
use crate::base::options::Options;
use crate::base::source::{Includes, NoIncludes, Source};
use crate::build_plan;
use crate::front::grammar::Alphabet;
use crate::front::lower;
use crate::tables;
use crate::tables::Plan;
use engines::Engines;
pub use refused::Refused;
use tokens::{TokenCursor, TokenTables};

/// A parser for one entry rule of a grammar. It is `Send` and `Sync`, and a clone shares its tables.
///
/// Its methods mirror the functions of a generated parser, except for `parse`, because actions are Rust
/// and cannot be run. The methods take a `str` or a `[u8]`. A grammar with `extern tokens` has no lexer
/// here, so its input is the names or literals of tokens, separated by white space.
///
/// ```
/// use keller_generator::interpret::Interpreter;
///
/// let sums = Interpreter::new(r#"pub Sum = Sum "+" Sum | "n";"#)?;
/// assert_eq!(sums.parse_tree("n+n")?.to_string(), r#"(Sum (Sum "n") "+" (Sum "n"))"#);
/// assert_eq!(sums.parse_forest("n+n+n+n")?.count().to_string(), "5");
/// assert!(sums.recognize("n+").unwrap_err().is_incomplete());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Interpreter {
    tables: Arc<Tables>,
    entry: Entry,
}

/// Everything that the parsers of a grammar's entry rules share.
struct Tables {
    token_tables: TokenTables,
    engines: Engines,
    vocabulary: Vocabulary,
    forest: ForestTables,
    /// What error recovery needs to complete an input. It is present whenever there are LR tables.
    endings: Option<Endings>,
    /// The names of the entry rules.
    entries: Vec<String>,
    alphabet: Alphabet,
}

impl Interpreter {
    /// The parser of the first entry rule of `grammar`, which includes no other file.
    pub fn new(grammar: &str) -> Result<Self, Refused> {
        Self::with_options(Source::new("grammar", grammar), &Options::new(), &mut NoIncludes)
    }

    /// The parser of the first entry rule of the grammar in `source`.
    pub fn with_options(
        source: Source,
        options: &Options,
        includes: &mut dyn Includes,
    ) -> Result<Self, Refused> {
        let lower::LoweringOutput { sources, mut diagnostics, grammar, .. } =
            lower::read(source, options, includes);
        let interpreter = grammar.and_then(|mut grammar| {
            // Warnings are dropped on success, and explaining a conflict takes a search.
            grammar.settings.allowed_lints.push((Lint::Conflict, None));
            let settings = grammar.settings.clone();
            let plan = build_plan(grammar, &mut diagnostics);
            diagnostic::filter_and_sort(&mut diagnostics, &settings.allowed_lints);
            Self::from_plan(&plan?).map_err(|error| diagnostics.push(*error)).ok()
        });
        interpreter.ok_or(Refused { diagnostics, sources })
    }

    /// The parser of the first entry rule. It fails on a token that only Rust code can scan.
    #[doc(hidden)]
    pub fn from_plan(plan: &Plan) -> Result<Self, Box<Diagnostic>> {
        let grammar = &plan.grammar;
        lexer::check_interpretable(grammar)?;
        let tables = Tables {
            token_tables: TokenTables::new(plan),
            engines: Engines::new(plan),
            vocabulary: plan.vocabulary.clone(),
            forest: tables::forest::forest_tables(
                grammar,
                &plan.bnf,
                plan.lr.as_ref().is_some_and(|lr| lr.precedence_resolved),
            ),
            endings: plan
                .lr
                .as_ref()
                .map(|lr| tables::recovery::endings(&plan.grammar, &plan.bnf, &lr.automaton)),
            entries: grammar.entries.iter().map(|&rule| grammar.rules[rule].spelling.clone()).collect(),
            alphabet: grammar.settings.alphabet,
        };
        Ok(Self { tables: Arc::new(tables), entry: Entry(0) })
    }

    /// The names of the entry rules, in the grammar's order.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.tables.entries.iter().map(String::as_str)
    }

    /// The parser of the entry rule called `name`, if the grammar has such a rule.
    pub fn rule(&self, name: &str) -> Option<Self> {
        let entry = Entry(self.rules().position(|rule| rule == name)? as u16);
        Some(Self { tables: Arc::clone(&self.tables), entry })
    }

    /// The engine that decides whether an input is accepted.
    pub fn engine(&self) -> Engine {
        self.tables.engines.engine
    }

    /// The engine that gives trees. There is none under `#![engine(dfa)]`, or if a regular grammar's
    /// `#![generate(..)]` asks for no tree. Every method that gives trees then fails, with
    /// [`ErrorKind::Unsupported`].
    pub fn tree_engine(&self) -> Option<Engine> {
        self.tables.engines.tree_engine
    }

    /// Whether the grammar is over bytes. If not, a `[u8]` that is not UTF-8 is rejected.
    pub fn reads_bytes(&self) -> bool {
        self.tables.alphabet == Alphabet::Bytes
    }

    /// Checks that `input` is in the language, without building a tree.
    pub fn recognize<I: Input + ?Sized>(&self, input: &I) -> Result<(), Error> {
        let Tables { engines, vocabulary, .. } = &*self.tables;
        driver::recognize(engines, self.entry, self.start(input)?, input, &vocabulary.names)
    }

    /// The length in bytes of the longest prefix of `input` that is in the language. If there is none, the
    /// error is that of [`Interpreter::recognize`].
    pub fn recognize_prefix<I: Input + ?Sized>(&self, input: &I) -> Result<usize, Error> {
        let Tables { engines, vocabulary, .. } = &*self.tables;
        let TokenCursor::Lexer(lexer) = self.start_tree(input)? else {
            return Err(unsupported("`recognize_prefix` does not work with `extern tokens`"));
        };
        prefix::recognize(engines.glr(), self.entry, lexer, input, &vocabulary.names)
    }

    /// The syntax tree of `input`. It is an error if the input is ambiguous, unless `ambiguity(first)` settles that.
    pub fn parse_tree<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<Tree<'a, I>, Error> {
        let Tables { engines, vocabulary: Vocabulary { names, shapes }, forest, .. } = &*self.tables;
        let (entry, tokens) = (self.entry, self.start_tree(input)?);
        match (engines.tree_engine, engines.cyk()) {
            (Some(Engine::Dpda), _) => parse_tree(&engines.dpda(), entry, tokens, input, names, shapes),
            (_, Some(cyk)) => {
                parse_tree(&First::new(General::new(cyk, forest, input)), entry, tokens, input, names, shapes)
            }
            _ => parse_tree(
                &First::new(General::new(engines.glr(), forest, input)),
                entry,
                tokens,
                input,
                names,
                shapes,
            ),
        }
    }

    /// The first tree of `input`, in the order of [`Forest::trees`].
    pub fn parse_first<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<Tree<'a, I>, Error> {
        match self.parse_tree(input) {
            Err(error) if error.kind() == ErrorKind::Ambiguous => Ok(self.parse_forest(input)?.first()),
            only => only,
        }
    }

    /// Parses any input with error recovery, and returns a tree and all the errors. The tree has error
    /// nodes and missing tokens where the input was repaired.
    pub fn parse_recovering<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> (Tree<'a, I>, Vec<Error>) {
        let Tables { engines, vocabulary, forest, .. } = &*self.tables;
        let tokens = match self.start_tree(input) {
            Ok(tokens) => tokens,
            Err(error) => return (TreeBuilder::failure(&vocabulary.shapes, input), vec![error]),
        };
        let recovery = self.recovery();
        match engines.tree_engine {
            Some(Engine::Dpda) => recovery.parse(&engines.dpda(), self.entry, tokens, input),
            _ => recovery.parse(
                &First::new(General::new(recovery.glr, forest, input)),
                self.entry,
                tokens,
                input,
            ),
        }
    }

    /// The tables and limits of recovery, for a grammar that gives trees.
    fn recovery(&self) -> Recovery<'_> {
        let Tables { engines, vocabulary: Vocabulary { names, shapes }, endings, .. } = &*self.tables;
        let (endings, error_limit) =
            (endings.as_ref().expect("there are LR tables"), engines.limits.get(Limit::RecoveryErrors));
        Recovery { glr: engines.glr(), endings, names, shapes, error_limit }
    }

    /// All the trees of `input`, as a shared packed parse forest (SPPF).
    pub fn parse_forest<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<Forest<'a, I>, Error> {
        let Tables { engines, vocabulary: Vocabulary { names, shapes }, forest, .. } = &*self.tables;
        let (entry, tokens) = (self.entry, self.start_tree(input)?);
        match engines.cyk() {
            Some(cyk) => parse_forest(&cyk, entry, tokens, input, names, shapes, forest),
            None => parse_forest(&engines.glr(), entry, tokens, input, names, shapes, forest),
        }
    }

    /// Every token of `input`, including skipped and invalid tokens. No parser runs, so all contextual
    /// tokens compete everywhere. This fails for a grammar with `extern tokens`, and for input that is
    /// not UTF-8 unless the grammar is over bytes.
    pub fn tokens<'a, I: Input + ?Sized>(
        &'a self,
        input: &'a I,
    ) -> Result<impl Iterator<Item = Lexeme<'a, I>>, Error> {
        self.start(input)?;
        let TokenTables::Lexer(tables) = &self.tables.token_tables else {
            return Err(unsupported(
                "the grammar has `extern tokens`, which only the caller's Rust lexer can make",
            ));
        };
        Ok(keller_runtime::lexing::tokens(&**tables, input, &self.tables.vocabulary.shapes.tokens))
    }

    /// A source of the tokens of `input`, which must be UTF-8 unless the grammar is over bytes.
    #[doc(hidden)]
    pub fn lexer<'a>(&'a self, input: &'a [u8]) -> impl TokenSource + 'a {
        self.tables.token_tables.start(input)
    }

    /// Checks that the tokens from any source form a word of the rule `entry`.
    #[doc(hidden)]
    pub fn recognize_tokens(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.tables.engines.recognize(entry, tokens)
    }

    /// Reports a tree of `input` to `sink`, even if there are several. The grammar must give trees.
    #[doc(hidden)]
    pub fn derive_any(&self, input: &[u8], sink: &mut impl Sink) -> Result<(), Stop> {
        let glr = self.tables.engines.glr();
        First::new(General::new(glr, &self.tables.forest, input)).replay(
            glr,
            self.entry,
            self.lexer(input),
            sink,
        )
    }

    /// Like [`Interpreter::start`], but fails if no engine gives trees.
    fn start_tree<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<TokenCursor<'a>, Error> {
        match self.tree_engine() {
            Some(_) => self.start(input),
            None => Err(unsupported(
                "the grammar gives no trees: it has `#![engine(dfa)]`, or its `#![generate(..)]` asks for none",
            )),
        }
    }

    /// A cursor at the start of `input`. It fails if the grammar needs UTF-8 and the input is not.
    fn start<'a, I: Input + ?Sized>(&'a self, input: &'a I) -> Result<TokenCursor<'a>, Error> {
        if let (Text::Bytes(bytes), Alphabet::Chars) = (input.text(), self.tables.alphabet) {
            Error::decode(bytes)?;
        }
        Ok(self.tables.token_tables.start(input.text().bytes()))
    }
}

fn unsupported(message: &str) -> Error {
    Error::new(ErrorKind::Unsupported, 0..0, Position::START, message.to_owned())
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = &self.tables.entries[self.entry.index()];
        f.debug_struct("Interpreter")
            .field("rule", rule)
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}
