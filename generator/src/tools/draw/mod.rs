//! Pictures of grammars, automata and parses, as SVG, HTML or DOT. SVG needs no Graphviz.
//!
//! ```
//! use keller_generator::draw::{Format, Picture};
//! use keller_generator::workbench::Language;
//!
//! let picture = Picture::automaton(&Language::pattern("[01]*00")?)?;
//! assert!(picture.render(Format::Dot)?.contains("digraph"));
//! assert!(picture.render(Format::Svg)?.contains("<svg"));
//! # Ok::<(), keller_generator::workbench::Error>(())
//! ```

mod automata;
mod canvas;
mod graph;
mod layered;
mod lexer;
mod markup;
mod parses;
mod railroad;
mod table;
mod tidy;
mod tracks;

use std::rc::Rc;

use keller_runtime::error::Input;
use keller_runtime::forest::Forest;
use keller_runtime::tree::Tree;

use crate::base::diagnostic::Lint;
use crate::base::limits::{Limit, Limits};
use crate::base::options::Function;
use crate::base::source::Span;
use crate::front::grammar::Grammar;
use crate::tables::Plan;
use crate::tools::workbench::{CykTable, Error, Language};
use graph::{Graph, Layout};

/// A picture that is ready to be [rendered](Picture::render) in a [`Format`]. Its size is bounded by
/// [`Limit::PictureSize`].
#[derive(Clone, Debug)]
pub struct Picture {
    title: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Railroad(Rc<Grammar>),
    Graph(Box<Graph>),
    Table(CykTable),
}

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An SVG image.
    Svg,
    /// A self-contained HTML page.
    Html,
    /// The input of Graphviz, which can lay out larger graphs than [`Limit::LayoutSize`] allows.
    Dot,
}

impl Picture {
    /// A railroad diagram for each rule and named token. As HTML it has the doc comments too.
    pub fn railroad(language: &Language) -> Self {
        Self { title: name(language).to_owned(), content: Content::Railroad(Rc::clone(&language.grammar)) }
    }

    /// The lexer's minimal automaton over characters, with the token that wins in each accepting
    /// state. For a scannerless grammar, which has no lexer, it is [`Picture::automaton`].
    pub fn lexer(language: &Language) -> Result<Self, Error> {
        if language.grammar.settings.scannerless.is_some() {
            return Self::automaton(language);
        }
        let plan = build_plan(language, Some(Function::Recognize))?;
        let missing =
            || Error::Incompatible(format!("{} has `extern tokens`, and so no lexer to draw", language.name));
        let graph = lexer::graph(&plan.grammar, plan.lexer.as_ref().ok_or_else(missing)?)?;
        Ok(Self::of(format!("The lexer of {}", name(language)), graph))
    }

    /// An `automaton { }` or `pushdown { }` block as it is written, the minimal DFA of a regular
    /// grammar, or else the [LR automaton](Picture::lr_automaton).
    pub fn automaton(language: &Language) -> Result<Self, Error> {
        let graph = match &language.grammar.machine {
            Some(machine) => automata::machine(&language.grammar, machine)?,
            None => automata::of_plan(&build_plan(language, Some(Function::Recognize))?)?,
        };
        Ok(Self::of(format!("The automaton of {}", name(language)), graph))
    }

    /// The LR automaton, with the kernel items and reductions of each state, and its conflicts in red.
    pub fn lr_automaton(language: &Language) -> Result<Self, Error> {
        let plan = Plan { dfa: None, ..build_plan(language, None)? };
        Ok(Self::of(format!("The LR automaton of {}", name(language)), automata::of_plan(&plan)?))
    }

    /// A syntax tree, without its skipped tokens.
    pub fn tree<I: Input + ?Sized>(tree: &Tree<'_, I>, limits: &Limits) -> Result<Self, Error> {
        Ok(Self::of(format!("A tree of {}", tree.root().name()), parses::tree(tree, limits)?))
    }

    /// All the trees of an input, as a shared forest. An ambiguous node has a numbered circle for each
    /// of its derivations.
    pub fn forest<I: Input + ?Sized>(forest: &Forest<'_, I>, limits: &Limits) -> Result<Self, Error> {
        Ok(Self::of(format!("The trees of {}", forest.root().name()), parses::forest(forest, limits)?))
    }

    /// A CYK table: the triangle of the rules that derive each span of an input.
    pub fn cyk_table(table: CykTable, limits: &Limits) -> Result<Self, Error> {
        limits.check(Limit::PictureSize, table.rows.iter().map(Vec::len).sum())?;
        Ok(Self { title: "The CYK table".to_owned(), content: Content::Table(table) })
    }

    /// The text of the picture's file in `format`. Railroad diagrams have no DOT form.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        let title = &self.title;
        let canvas = match (&self.content, format) {
            (Content::Railroad(grammar), Format::Html) => return Ok(railroad::html(grammar, title)?),
            (Content::Railroad(grammar), Format::Svg) => {
                return Ok(markup::svg_file(&railroad::svg(grammar)?));
            }
            (Content::Railroad(_), Format::Dot) => {
                return Err(Error::Incompatible(
                    "railroad diagrams have no DOT form; choose HTML or SVG".to_owned(),
                ));
            }
            (Content::Graph(graph), Format::Dot) => return Ok(graph.dot(title)),
            (Content::Table(table), Format::Dot) => return Ok(table::dot(table)),
            (Content::Table(table), _) => table::draw(table),
            (Content::Graph(graph), _) if graph.layout == Layout::Tree => tidy::draw(graph),
            (Content::Graph(graph), _) => {
                graph.check(Limit::LayoutSize)?;
                layered::draw(graph)
            }
        };
        let svg = canvas.finish(title);
        Ok(if format == Format::Html { markup::page(title, "", &svg) } else { markup::svg_file(&svg) })
    }

    fn of(title: String, graph: Graph) -> Self {
        Self { title, content: Content::Graph(Box::new(graph)) }
    }
}

/// The plan that supports `only` the given function, or all functions if that is `None`.
fn build_plan(language: &Language, only: Option<Function>) -> Result<Plan, Error> {
    let (mut grammar, mut diagnostics) = (Grammar::clone(&language.grammar), Vec::new());
    grammar.settings.functions = only.map(|function| vec![(function, Span::START)]);
    grammar.settings.allowed_lints.push((Lint::Conflict, None));
    crate::build_plan(grammar, &mut diagnostics).ok_or_else(|| language.grammar_error(diagnostics))
}

/// The grammar's file name without its folders, so that a picture does not depend on where it is drawn.
fn name(language: &Language) -> &str {
    language.name.rsplit(['/', '\\']).next().unwrap_or_default()
}
