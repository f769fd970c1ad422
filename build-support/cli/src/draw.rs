//! `keller draw`: pictures of a grammar, its automata, or one of its parses.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use keller_driver::input::InputName;
use keller_generator::draw::{Format, Picture};
use keller_generator::interpret::Interpreter;
use keller_generator::limits::{Limit, Limits};
use keller_generator::options::Engine;
use keller_generator::workbench::Error;
use keller_runtime::error::{ErrorKind, Input};

use crate::files::Output;
use crate::load::{GlobalOptions, ValidGrammar};
use crate::outcome::{Failure, Outcome, Status};
use crate::parse::InputSource;
use crate::terminal;
use crate::workbench::language;

/// Draw a grammar, its lexer or automaton, or a parse, as SVG, HTML or DOT
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller draw json.keller --as railroad -o json.html
  keller draw 'regex:[01]*00' --as automaton -o dfa.svg
  keller draw sums.keller --as forest --text '1+2+3' -o forest.dot")]
pub struct Draw {
    /// A grammar or automaton file, `-`, or regex:PATTERN
    grammar: PathBuf,
    /// The input of a tree, a forest or a CYK table [default: standard input]
    file: Option<PathBuf>,
    /// What to draw
    #[arg(long = "as", value_enum)]
    kind: Kind,
    /// Take this text as the input
    #[arg(long, allow_hyphen_values = true, conflicts_with = "file")]
    text: Option<OsString>,
    /// Draw the first tree of an ambiguous input
    #[arg(long)]
    first: bool,
    #[command(flatten)]
    output: Output,
    /// The kind of file [default: by the output's extension, or else svg, and html for railroad]
    #[arg(long, value_enum)]
    format: Option<Extension>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// A diagram for each rule and named token
    Railroad,
    /// The lexer's automaton over characters
    Lexer,
    /// An automaton file as it is, a regular grammar's DFA, or else (and under `--engine pda`) the LR automaton
    Automaton,
    /// The input's tree
    Tree,
    /// All the input's trees, shared
    Forest,
    /// The rules that derive each stretch of the input
    CykTable,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Extension {
    Svg,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "gv")]
    Dot,
}

impl Draw {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let format = self.format()?;
        let needs_input = matches!(self.kind, Kind::Tree | Kind::Forest | Kind::CykTable);
        if !needs_input && (self.file.is_some() || self.text.is_some()) {
            return Err(Failure::new("only a tree, a forest and a CYK table are drawn of an input"));
        }
        let mut loaded = global.load(&self.grammar)?;
        let wants_lr = matches!(loaded.grammar.settings.engine, Some((Engine::Dpda | Engine::Pda, _)));
        let picture = match self.kind {
            Kind::Railroad => Picture::railroad(&language(loaded)),
            Kind::Lexer => Picture::lexer(&language(loaded))?,
            Kind::Automaton if wants_lr => Picture::lr_automaton(&language(loaded))?,
            Kind::Automaton => Picture::automaton(&language(loaded))?,
            Kind::Tree | Kind::Forest | Kind::CykTable => {
                // These pictures need trees, which the `dfa` engine and `#![generate(..)]` could rule
                // out.
                let settings = &mut loaded.grammar.settings;
                settings.engine.take_if(|(engine, _)| *engine == Engine::Dfa);
                settings.functions = None;
                let Some(picture) = self.draw_input(global, loaded)? else { return Ok(Status::No) };
                picture
            }
        };
        let spinner = terminal::spinner("drawing");
        let text = picture.render(format).map_err(|error| match error {
            Error::Limit(exceeded) if exceeded.limit == Limit::LayoutSize => {
                Failure::new(format_args!("{exceeded}, or write a .dot file for Graphviz"))
            }
            error => error.into(),
        });
        drop(spinner);
        self.output.write(&text?).map(|()| Status::Yes)
    }

    /// The format that `--format` names, or else the output's extension, or else the kind's default.
    fn format(&self) -> Result<Format, Failure> {
        let extension =
            self.output.path.as_deref().and_then(Path::extension).map(|name| name.to_string_lossy());
        let chosen = match (self.format, extension) {
            (Some(format), _) => format,
            (None, Some(extension)) => clap::ValueEnum::from_str(&extension, true).map_err(|_| {
                Failure::new(format_args!(
                    "Keller draws no .{extension} files; end the name in .svg, .html or .dot"
                ))
            })?,
            (None, None) if self.kind == Kind::Railroad => Extension::Html,
            (None, None) => Extension::Svg,
        };
        Ok(match chosen {
            Extension::Svg => Format::Svg,
            Extension::Html => Format::Html,
            Extension::Dot => Format::Dot,
        })
    }

    /// Draws the input. If the input is rejected, prints the error and returns `None`.
    fn draw_input(&self, global: &GlobalOptions, loaded: ValidGrammar) -> Result<Option<Picture>, Failure> {
        let (interpreter, limits) = (loaded.interpreter()?, loaded.grammar.settings.limits.clone());
        let file = self.file.as_deref().unwrap_or(Path::new("-"));
        let source = self.text.as_ref().map_or(InputSource::File(file), InputSource::Text);
        let (name, unreadable) = (source.name(), |error| Failure::file("read", file, error));
        let mut inputs = source.open(global, &interpreter, false).map_err(unreadable)?;
        let input = inputs.read(u64::MAX).map_err(unreadable)?.expect("a file is one input");
        // `None` means that the parser takes the input as bytes.
        let text = match input.text() {
            _ if interpreter.reads_bytes() && !input.is_broken() => None,
            Ok(text) => Some(text),
            Err(rejection) => {
                terminal::eprint(format_args!(
                    "reject {}\n",
                    InputName { file: &name, line: None }.explain(&rejection)
                ));
                return Ok(None);
            }
        };
        match (self.kind, text) {
            (Kind::CykTable, _) => {
                let table = language(loaded).cyk_table(input.bytes)?;
                Ok(Some(Picture::cyk_table(table, &limits)?))
            }
            (_, Some(text)) => self.draw_parse(&interpreter, &name, text, &limits),
            (_, None) => self.draw_parse(&interpreter, &name, input.bytes, &limits),
        }
    }

    /// Draws the input's tree or forest. If there is none to draw, prints why and returns `None`.
    fn draw_parse<I: Input + ?Sized>(
        &self,
        interpreter: &Interpreter,
        name: &str,
        input: &I,
        limits: &Limits,
    ) -> Result<Option<Picture>, Failure> {
        let picture = match self.kind {
            Kind::Forest => interpreter.parse_forest(input).map(|forest| Picture::forest(&forest, limits)),
            _ if self.first => interpreter.parse_first(input).map(|tree| Picture::tree(&tree, limits)),
            _ => interpreter.parse_tree(input).map(|tree| Picture::tree(&tree, limits)),
        };
        let error = match picture {
            Ok(picture) => return Ok(Some(picture?)),
            Err(error) if error.kind() == ErrorKind::Limit => {
                return Err(Failure::new(format_args!("{name}:{error}")));
            }
            Err(error) => error,
        };
        terminal::eprint(format_args!("{}\n", error.render(name, input).trim_end()));
        if error.kind() == ErrorKind::Ambiguous {
            terminal::eprint("note: `--as forest` draws all the trees, and `--first` the first one\n");
        }
        Ok(None)
    }
}
