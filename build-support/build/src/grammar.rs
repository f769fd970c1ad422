//! Reads and compiles one grammar file.
//!
//! These are separate steps because reading is quick and compiling is not. Reading yields the included
//! files and a fingerprint, which is enough to tell whether the output is up to date.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use keller_generator::base::notation::{Notation, unsupported};
use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::lower::{self, LoweringOutput};
#[cfg(feature = "import")]
use keller_generator::import;
use keller_generator::options::Options;
use keller_generator::source::Source;

use crate::error::Problem;

/// A grammar that has been read, but not yet compiled.
pub struct GrammarFile {
    content: Content,
    /// The canonical path of the file itself, followed by the paths of the files that it includes.
    paths: Vec<PathBuf>,
    /// A hash of the options and of the texts of all those files.
    pub fingerprint: u64,
}

enum Content {
    Keller(Box<LoweringOutput>),
    /// A grammar in another notation, and the options with which to read its translation.
    #[cfg(feature = "import")]
    Translated(Box<(import::Translation, Options)>),
}

/// The result of compiling a grammar that has no errors.
pub struct Compiled {
    /// The parser's source.
    pub rust: String,
    pub warnings: Warnings,
}

/// The warnings about one grammar.
pub struct Warnings {
    /// The rendered warnings, or an empty string.
    pub text: String,
    /// Whether one of them is not advisory, and so fails a build that denies warnings.
    pub can_be_denied: bool,
}

impl GrammarFile {
    /// Reads the grammar at `path`, and tells Cargo to watch every file that the grammar needs.
    pub fn read(path: &Path, options: &Options) -> Result<Self, Problem> {
        let mut paths = Vec::new();
        let mut read = |path: &Path| {
            // Watch before reading, so that creating a missing file also runs the build script again.
            crate::watch(path);
            paths.push(fs::canonicalize(path)?);
            // Reading a pipe or a device could block the build forever.
            if path.is_file() { fs::read(path) } else { Err(io::Error::other("it is not a file")) }
        };
        let bytes = read(path).map_err(|cause| Problem::Read(path.to_owned(), cause))?;
        let source = Source::decode(path.display().to_string(), bytes).map_err(Problem::Undecodable)?;
        let content = match notation(path) {
            #[cfg(not(feature = "import"))]
            Some(_) => return Err(Problem::NeedsImport(path.to_owned())),
            #[cfg(feature = "import")]
            Some(notation) => {
                let translation = import::import_files(source, notation, options, &mut read);
                Content::Translated(Box::new((translation, options.clone())))
            }
            None => {
                let lowered = lower::read(source, options, &mut read);
                // A file with the extension of another tool may still be in Keller's notation.
                if let (None, Some(message)) = (&lowered.grammar, unsupported(path)) {
                    return Err(Problem::Unsupported(message));
                }
                // A file whose `include` is turned off is still a fragment, which need not be a whole grammar.
                let unread = &lowered.conditions.unread_files;
                paths.extend(unread.iter().filter_map(|path| fs::canonicalize(path).ok()));
                Content::Keller(Box::new(lowered))
            }
        };
        let sources = match &content {
            Content::Keller(lowered) => &lowered.sources,
            #[cfg(feature = "import")]
            Content::Translated(translated) => &translated.0.sources,
        };
        let mut hasher = DefaultHasher::new();
        format!("{options:?}").hash(&mut hasher);
        sources.iter().for_each(|source| (&source.name, &source.text).hash(&mut hasher));
        Ok(Self { content, paths, fingerprint: hasher.finish() })
    }

    /// Whether this grammar includes `other`, directly or through further files.
    pub fn includes(&self, other: &GrammarFile) -> bool {
        self.paths[1..].contains(&other.paths[0])
    }

    /// Compiles the grammar. A grammar with errors gives [`Problem::Grammar`].
    pub fn compile(self) -> Result<Compiled, Problem> {
        let (rust, diagnostics, sources) = match self.content {
            Content::Keller(lowered) => {
                let compilation = keller_generator::compile_lowered(*lowered);
                (compilation.rust(), compilation.diagnostics, compilation.sources)
            }
            #[cfg(feature = "import")]
            Content::Translated(translated) => match *translated {
                (import::Translation { sources, result: Err(errors), .. }, _) => (None, errors, sources),
                (import::Translation { sources, result: Ok(imported), .. }, options) => {
                    let mut lowered = imported.lower(&sources.main().name, &options);
                    lowered.grammar.iter_mut().for_each(|grammar| grammar.remove_unreached());
                    let compilation = keller_generator::compile_lowered(lowered);
                    (compilation.rust(), imported.all_diagnostics(compilation.diagnostics), sources)
                }
            },
        };
        let rendered = diagnostic::render(&diagnostics, &sources, Colour::Plain);
        let can_be_denied = diagnostics.iter().any(|diagnostic| !diagnostic.is_advisory);
        match rust {
            Some(rust) => Ok(Compiled { rust, warnings: Warnings { text: rendered, can_be_denied } }),
            None => Err(Problem::Grammar(rendered)),
        }
    }
}

/// The notation that the extension of `path` stands for, or `None` for Keller's own.
pub fn notation(path: &Path) -> Option<Notation> {
    Notation::from_extension(path.extension()?.to_str()?)
}
