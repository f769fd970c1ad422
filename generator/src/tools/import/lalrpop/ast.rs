//! The syntax tree of a LALRPOP file. Each later step rewrites it in place into something that is nearer
//! to Keller's notation.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::base::source::Span;
use crate::tools::import::form::{Count, Line, Piece};

#[derive(Default)]
pub struct Grammar {
    /// The comments at the very top, which often hold a licence.
    pub heading: Vec<Line>,
    /// The text after each `use`, with the comments before it.
    pub imports: Vec<(Vec<Line>, Piece)>,
    pub header: Header,
    /// The attributes of the generated module, and those that choose LALRPOP's algorithm.
    pub dropped_attributes: Vec<String>,
    pub rules: Vec<Rule>,
    pub match_block: Option<MatchBlock>,
    pub extern_block: Option<ExternBlock>,
    /// The comments after the last item.
    pub epilogue: Vec<Line>,
    /// The words that syntax errors kept from being parsed. Any of them may be a defined name.
    pub unparsed_words: FxHashSet<String>,
}

/// `grammar<..>(..) where ..;`.
#[derive(Default)]
pub struct Header {
    pub lines: Vec<Line>,
    /// The type parameters in their brackets, followed by the `where` clause.
    pub generics: Option<Piece>,
    pub parameters: Vec<Parameter>,
}

/// A parameter of the grammar, which every action receives.
pub struct Parameter {
    pub name: Name,
    pub ty: String,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A nonterminal. With parameters it is a macro.
#[derive(Clone)]
pub struct Rule {
    pub lines: Vec<Line>,
    pub cfgs: Cfgs,
    pub inline: Option<Span>,
    pub is_public: bool,
    /// Whether LALRPOP makes the rule only if something uses it, as it does the instances of a macro.
    pub is_on_demand: bool,
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The declared type. After type inference every rule has one, and it names no symbol but a parameter.
    pub ty: Option<Type>,
    pub alternatives: Vec<Alternative>,
    /// Whether the author put the alternatives on separate lines.
    pub is_vertical: bool,
    /// The closure for `#[fallback(..)]`.
    pub fallback: Option<Piece>,
}

/// The predicates of some `#[cfg(..)]` attributes, which must all hold.
pub type Cfgs = BTreeSet<Predicate>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Predicate {
    Feature(String),
    Not(Box<Predicate>),
    All(Vec<Predicate>),
    Any(Vec<Predicate>),
}

#[derive(Clone)]
pub struct Alternative {
    pub lines: Vec<Line>,
    /// The comment at the end of the alternative's last line.
    pub remark: Option<String>,
    pub cfgs: Cfgs,
    /// `#[precedence(level = "..")]`.
    pub level: Option<(u32, Span)>,
    /// `#[assoc(side = "..")]`.
    pub side: Option<(Side, Span)>,
    pub symbols: Vec<Symbol>,
    pub condition: Option<Condition>,
    pub action: Option<Action>,
    pub span: Span,
}

/// Which uses of a rule in one of its alternatives stay at that alternative's level of precedence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    None,
    All,
}

/// `if Parameter == "text"` in a macro, or the same with `!=`, `~~` or `!~`.
#[derive(Clone)]
pub struct Condition {
    pub parameter: usize,
    pub operand: String,
    /// Whether the operand is a pattern to search for, as after `~~` and `!~`.
    pub is_search: bool,
    pub is_negated: bool,
    pub span: Span,
}

/// The Rust after `=>` or `=>?`.
#[derive(Clone)]
pub struct Action {
    pub code: String,
    /// Whether the code gives a `Result`, as after `=>?`.
    pub is_fallible: bool,
    pub span: Span,
}

#[derive(Clone)]
pub struct Symbol {
    pub binding: Binding,
    pub kind: SymbolKind,
    pub span: Span,
}

/// What the angle brackets around a symbol say.
#[derive(Clone)]
pub enum Binding {
    /// There are no brackets.
    None,
    /// `<X>`.
    Chosen,
    /// `<name:X>`, `<mut name:X>` or `<(a, b):X>`, with the text before the colon and the variables in it.
    Named { pattern: String, variables: Vec<Name> },
}

#[derive(Clone)]
pub enum SymbolKind {
    /// A rule, with the arguments if it is a macro. Until names are resolved, it may also be a terminal.
    Rule(String, Vec<Symbol>),
    /// A parameter of the enclosing macro, by its index.
    Parameter(usize),
    Terminal(Terminal),
    Group(Vec<Symbol>),
    Repeat(Box<Symbol>, Count),
    /// `@L`.
    Start,
    /// `@R`.
    End,
    /// `!`, which stands for the input that error recovery passes over.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// A name that `match` or `extern` declares.
    Named(String),
    Literal(String),
    Pattern(String),
}

/// A Rust type, in which `#Symbol#` and a macro's parameters stand for the types of symbols.
#[derive(Clone)]
pub struct Type {
    pub parts: Vec<TypePart>,
    pub span: Span,
}

#[derive(Clone)]
pub enum TypePart {
    Text(String),
    Of(Symbol),
}

/// `match { .. } else { .. }`.
pub struct MatchBlock {
    pub lines: Vec<Line>,
    pub entries: Vec<MatchEntry>,
    /// The rung of the `_`, which stands for the terminals of the rules that have no entry.
    pub catch_all: Option<usize>,
    pub span: Span,
}

pub struct MatchEntry {
    pub lines: Vec<Line>,
    pub remark: Option<String>,
    /// The number of `else`s before the entry. Of two matches of one length, the lower rung wins.
    pub rung: usize,
    /// The literal or pattern to match.
    pub spelling: Terminal,
    /// What the rules call the match, or `None` if it is skipped.
    pub terminal: Option<Terminal>,
    pub span: Span,
}

/// `extern { .. }`.
pub struct ExternBlock {
    pub lines: Vec<Line>,
    pub location: Option<Piece>,
    pub error: Option<Piece>,
    /// The type after `enum`. Without one, the block only sets the type of errors.
    pub token_type: Option<Piece>,
    pub conversions: Vec<Conversion>,
    pub span: Span,
}

/// `terminal => pattern` in an `extern` block.
pub struct Conversion {
    pub lines: Vec<Line>,
    pub cfgs: Cfgs,
    pub terminal: Terminal,
    pub span: Span,
    /// The Rust pattern, cut at each `<Type>`. There is one more piece than there are captures.
    pub pieces: Vec<String>,
    /// The type of each `<Type>`.
    pub captures: Vec<String>,
    pub pattern_span: Span,
}

impl Grammar {
    /// The `extern` block, if it declares the caller's tokens.
    pub fn external_lexer(&self) -> Option<&ExternBlock> {
        self.extern_block.as_ref().filter(|block| block.token_type.is_some())
    }

    /// The type of `@L` and `@R`, if that is not `usize`.
    pub fn custom_location(&self) -> Option<&Piece> {
        self.external_lexer()?.location.as_ref().filter(|ty| ty.text != "usize")
    }

    /// The type that the author gives to `ParseError::User`.
    pub fn error_type(&self) -> &str {
        self.extern_block
            .as_ref()
            .and_then(|block| block.error.as_ref())
            .map_or("&'static str", |ty| &ty.text)
    }

    /// The type arguments of `ParseError` and `ErrorRecovery`: the location, the token and the error.
    pub fn error_arguments(&self) -> String {
        let (location, token) = match self.external_lexer() {
            Some(ExternBlock { location, token_type: Some(token), .. }) => {
                (location.as_ref().map_or("()", |ty| &ty.text), &token.text[..])
            }
            _ => ("usize", "lalrpop_util::lexer::Token<'input>"),
        };
        format!("{location}, {token}, {}", self.error_type())
    }

    /// Whether an alternative has a `@L` or a `@R`.
    pub fn has_locations(&self) -> bool {
        self.alternatives().flat_map(|it| &it.symbols).any(|symbol| symbol.contains(&Symbol::is_location))
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }
}

impl Rule {
    /// A private rule that stands where `name` points, with no attribute and no type.
    pub fn new(name: Name, alternatives: Vec<Alternative>) -> Self {
        let (lines, cfgs, inline, parameters, ty, fallback) = Default::default();
        let (is_public, is_on_demand, is_vertical) = Default::default();
        Self {
            lines,
            cfgs,
            inline,
            is_public,
            is_on_demand,
            name,
            parameters,
            ty,
            alternatives,
            is_vertical,
            fallback,
        }
    }

    /// Calls `visit` on each symbol of the alternatives, at any depth.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        self.alternatives.iter().for_each(|alternative| alternative.walk(visit));
    }

    /// Calls `visit` on each symbol that the type names, at any depth.
    pub fn walk_type<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        for part in self.ty.iter().flat_map(|ty| &ty.parts) {
            if let TypePart::Of(symbol) = part {
                symbol.walk(visit);
            }
        }
    }

    /// The outermost symbols of the type and of the alternatives.
    pub fn symbols_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        let in_type = self.ty.iter_mut().flat_map(|ty| &mut ty.parts).filter_map(|part| match part {
            TypePart::Of(symbol) => Some(symbol),
            TypePart::Text(_) => None,
        });
        in_type.chain(self.alternatives.iter_mut().flat_map(|alternative| &mut alternative.symbols))
    }
}

impl Alternative {
    pub fn new(symbols: Vec<Symbol>, span: Span) -> Self {
        let (lines, remark, cfgs, level, side, condition, action) = Default::default();
        Self { lines, remark, cfgs, level, side, symbols, condition, action, span }
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        self.symbols.iter().for_each(|symbol| symbol.walk(visit));
    }
}

impl Conversion {
    /// The type of the only capture, or a tuple of the types of several.
    pub fn captured_type(&self) -> String {
        if let [only] = &self.captures[..] { only.clone() } else { format!("({})", self.captures.join(", ")) }
    }
}

impl Symbol {
    /// A symbol without angle brackets.
    pub fn new(kind: SymbolKind, span: Span) -> Self {
        Self { binding: Binding::None, kind, span }
    }

    pub fn is_location(&self) -> bool {
        matches!(self.kind, SymbolKind::Start | SymbolKind::End)
    }

    pub fn children(&self) -> &[Symbol] {
        match &self.kind {
            SymbolKind::Rule(_, children) | SymbolKind::Group(children) => children,
            SymbolKind::Repeat(item, _) => std::slice::from_ref(item),
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Symbol] {
        match &mut self.kind {
            SymbolKind::Rule(_, children) | SymbolKind::Group(children) => children,
            SymbolKind::Repeat(item, _) => std::slice::from_mut(item),
            _ => &mut [],
        }
    }

    /// Calls `visit` on this symbol and all its descendants, in preorder.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Whether `test` holds for this symbol or for one of its descendants.
    pub fn contains(&self, test: &dyn Fn(&Symbol) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    pub fn height(&self) -> usize {
        1 + self.children().iter().map(Symbol::height).max().unwrap_or(0)
    }

    /// The number of symbols in this one, itself included.
    pub fn size(&self) -> usize {
        1 + self.children().iter().map(Symbol::size).sum::<usize>()
    }
}

/// The indices of the symbols that give a sequence its value, and that `<>` stands for: those with names,
/// or else those in angle brackets, or else all.
pub fn selection(symbols: &[Symbol]) -> Vec<usize> {
    let rank = |symbol: &Symbol| match symbol.binding {
        Binding::None => 0,
        Binding::Chosen => 1,
        Binding::Named { .. } => 2,
    };
    let best = symbols.iter().map(rank).max();
    (0..symbols.len()).filter(|&index| Some(rank(&symbols[index])) == best).collect()
}

impl Predicate {
    pub fn holds(&self, features: &BTreeSet<String>) -> bool {
        match self {
            Predicate::Feature(name) => features.contains(name),
            Predicate::Not(inner) => !inner.holds(features),
            Predicate::All(all) => all.iter().all(|inner| inner.holds(features)),
            Predicate::Any(any) => any.iter().any(|inner| inner.holds(features)),
        }
    }
}
