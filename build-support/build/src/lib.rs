//! Generates [Keller](keller_generator) parsers from `build.rs`.
//!
//! ```no_run
//! // In the `main` of build.rs:
//! keller_build::compile().unwrap();
//! ```
//!
//! Each `src/PATH.keller` becomes `$OUT_DIR/PATH.rs`, which `keller_runtime::include_grammar!` makes a
//! module. With the feature `import`, so does each LALRPOP (`.lalrpop`), ANTLR (`.g4`), yacc (`.y`) and
//! ABNF (`.abnf`) file.

mod error;
mod features;
mod grammar;
mod ledger;
mod output;
mod search;

use std::path::{Path, PathBuf};

pub use error::Error;
use error::Problem;
use grammar::GrammarFile;
pub use keller_generator::limits::Limit;
use keller_generator::options::Options;
pub use keller_generator::options::{Engine, Function, Shape};
use ledger::Ledger;
use search::may_be_for_another_tool;

/// Generates a parser for every grammar under `src/`.
pub fn compile() -> Result<(), Error> {
    Builder::new().compile()
}

/// [`compile`] with options, which override the attributes of every grammar that it compiles.
///
/// ```no_run
/// use keller_build::{Builder, Function};
///
/// Builder::new().source_dir("grammars").functions([Function::Recognize]).compile().unwrap();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    source_dir: PathBuf,
    out_dir: Option<PathBuf>,
    files: Vec<PathBuf>,
    options: Options,
    deny_warnings: bool,
}

impl Default for Builder {
    fn default() -> Self {
        let (files, options) = Default::default();
        Self { source_dir: "src".into(), out_dir: None, files, options, deny_warnings: false }
    }
}

impl Builder {
    /// A builder with the settings that [`compile`] uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Looks for grammars under `folder`, in place of `src`.
    pub fn source_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { source_dir: folder.into(), ..self }
    }

    /// Writes under `folder`, in place of `$OUT_DIR`.
    pub fn out_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { out_dir: Some(folder.into()), ..self }
    }

    /// Compiles this file, and turns off the search of the source folder. It can be called several
    /// times. The path starts at the crate's root; a file outside the source folder is written as
    /// `STEM.rs`.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push(path.into());
        self
    }

    /// Requires this engine, as `#![engine(..)]` does.
    pub fn engine(self, engine: Engine) -> Self {
        Self { options: self.options.engine(engine), ..self }
    }

    /// Requires this shape of generated code, as `#![shape(..)]` does.
    pub fn shape(self, shape: Shape) -> Self {
        Self { options: self.options.shape(shape), ..self }
    }

    /// Emits only these functions.
    pub fn functions(self, functions: impl IntoIterator<Item = Function>) -> Self {
        Self { options: self.options.functions(functions), ..self }
    }

    /// Makes `rule` the only entry rule.
    pub fn start(self, rule: impl Into<String>) -> Self {
        Self { options: self.options.start(rule), ..self }
    }

    /// Sets whether the input is bytes, as `#![bytes]` does. For ABNF it says whether values such as `%xC3`
    /// are octets or characters.
    pub fn bytes(self, bytes: bool) -> Self {
        Self { options: self.options.bytes(bytes), ..self }
    }

    /// Sets whether a leading byte-order mark is ordinary input, as `#![keep_bom]` does.
    pub fn keep_bom(self, keep_bom: bool) -> Self {
        Self { options: self.options.keep_bom(keep_bom), ..self }
    }

    /// Sets whether an ANTLR grammar may lose its predicates and its `superClass`, which are otherwise
    /// errors. The parser may then accept other inputs than ANTLR's does.
    pub fn drop_predicates(self, drop_predicates: bool) -> Self {
        Self { options: self.options.drop_predicates(drop_predicates), ..self }
    }

    /// Turns on these features for `#[cfg(feature = "..")]`, beside those that Cargo has turned on. They
    /// need not be in `Cargo.toml`.
    pub fn features(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { options: self.options.features(names), ..self }
    }

    /// Sets one limit.
    pub fn limit(self, limit: Limit, value: usize) -> Self {
        Self { options: self.options.limit(limit, value), ..self }
    }

    /// Sets whether a warning fails the build. An [advisory](keller_generator::diagnostic::Lint::is_advisory)
    /// warning never does, so that updating Keller cannot break a build that passed.
    pub fn deny_warnings(self, deny_warnings: bool) -> Self {
        Self { deny_warnings, ..self }
    }

    /// Generates the parsers, passes their warnings to Cargo, and tells Cargo which files to watch. The
    /// error holds the errors of all the grammars. The output of a grammar with errors is left as it
    /// was. A parser that an earlier run made from a file that no longer exists is removed.
    pub fn compile(&self) -> Result<(), Error> {
        // Reading a grammar recurses as deep as the grammar nests, and the main thread's stack is as
        // small as 1 MiB on some systems.
        let thread = std::thread::Builder::new().stack_size(keller_generator::front::syntax::STACK_SIZE);
        let problems = std::thread::scope(|scope| match thread.spawn_scoped(scope, || self.run_jobs()) {
            Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => self.run_jobs(),
        });
        if problems.is_empty() { Ok(()) } else { Err(Error::new(problems)) }
    }

    /// Generates every parser that can be generated, and returns the problems of the others.
    fn run_jobs(&self) -> Vec<Problem> {
        let Some(out_dir) = self.out_dir.clone().or_else(|| Some(std::env::var_os("OUT_DIR")?.into())) else {
            return vec![Problem::NoOutDir];
        };
        let mut problems = Vec::new();
        // Old parsers must be removed even if no grammar is left.
        let jobs = self.jobs(&out_dir).map_err(|problem| problems.push(problem)).unwrap_or_default();
        let options = self.options.clone().features(features::enabled());
        let files: Vec<_> = jobs.iter().map(|job| GrammarFile::read(&job.grammar, &options)).collect();
        // A fragment is a file that the search found and that another grammar includes. Files that
        // include each other are not fragments, or neither would report its errors.
        let is_fragment = |file: &GrammarFile| {
            self.files.is_empty()
                && files.iter().flatten().any(|other| other.includes(file) && !file.includes(other))
        };
        let fragments: Vec<bool> = files.iter().map(|file| file.as_ref().is_ok_and(is_fragment)).collect();
        let results = files.into_iter().zip(&jobs).map(|(file, job)| output::generate(file?, &job.target));
        let results: Vec<_> = results.collect();
        let mut ledger = Ledger::open(&out_dir);
        for ((result, job), is_fragment) in results.into_iter().zip(&jobs).zip(fragments) {
            if result.is_ok() {
                ledger.record(&job.target, &job.grammar);
            }
            match result {
                // A fragment need not be a whole grammar, and the file that includes it reports its
                // errors. If it once was a whole grammar, the parser from that time is stale.
                Ok(_) if is_fragment => {}
                Err(Problem::Grammar(_)) if is_fragment => problems.extend(ledger.remove(&job.target).err()),
                Ok(warnings) if self.deny_warnings && warnings.can_be_denied && !job.is_optional => {
                    problems.push(Problem::Denied(warnings.text))
                }
                Ok(warnings) => warn(&warnings.text),
                Err(problem) if job.is_optional => {
                    warn(&format!("`{}` is left to another tool:\n{problem}", job.grammar.display()));
                    problems.extend(ledger.remove(&job.target).err());
                }
                Err(problem) => problems.push(problem),
            }
        }
        problems.extend(ledger.close().err());
        problems
    }

    /// Lists the grammars to compile. The output folder mirrors the layout of the source folder.
    fn jobs(&self, out_dir: &Path) -> Result<Vec<Job>, Problem> {
        let mut paths = self.files.clone();
        if paths.is_empty() {
            // Watching the folder is the only way to learn of a new grammar.
            watch(&self.source_dir);
            paths = search::grammars(&self.source_dir)?;
        }
        // Beside grammars that are certainly Keller's, one of LALRPOP or ANTLR may be meant for that tool. It
        // comes last, so that it can give way, and it never fails the build.
        let is_mixed = self.files.is_empty() && !paths.iter().all(|path| may_be_for_another_tool(path));
        paths.sort_by_key(|path| is_mixed && may_be_for_another_tool(path));
        let mut jobs: Vec<Job> = Vec::new();
        for path in paths {
            let is_optional = is_mixed && may_be_for_another_tool(&path);
            let stays_inside = |inner: &&Path| inner.iter().all(|step| step != "..");
            let inner = path.strip_prefix(&self.source_dir).ok().filter(stays_inside);
            let target = out_dir
                .join(inner.unwrap_or(Path::new(path.file_name().unwrap_or_default())))
                .with_extension("rs");
            match jobs.iter().find(|job| job.target == target) {
                Some(_) if is_optional => {}
                Some(first) => return Err(Problem::SameOutput(first.grammar.clone(), path)),
                None if is_optional && output::is_foreign(&target) => {}
                None => jobs.push(Job { grammar: path, target, is_optional }),
            }
        }
        Ok(jobs)
    }
}

/// A grammar file, and the Rust file that it becomes.
struct Job {
    grammar: PathBuf,
    target: PathBuf,
    /// Whether the grammar's errors are only warnings.
    is_optional: bool,
}

/// Has Cargo show `text` as a warning.
fn warn(text: &str) {
    text.lines().for_each(|line| println!("cargo:warning={line}"));
}

/// Tells Cargo to run the build script again when `path` changes.
fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.display());
}
