//! Reads and compiles one grammar file.
//!
//! These are separate steps because reading is quick and compiling is not. Reading yields the included
//! files and a fingerprint, which is enough to tell whether the output is up to date.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::lower::{self, LoweringOutput};
#[cfg(feature = "import")]
use keller_generator::import;
use keller_generator::options::Options;
use keller_generator::source::Source;

use crate::error::Problem;

/// A grammar that has been read, but not yet compiled.
pub struct GrammarFile {
    lowered: LoweringOutput,
    /// The canonical path of the file itself, followed by the paths of the files that it includes.
    paths: Vec<PathBuf>,
    /// A hash of the options and of the texts of all those files.
    pub fingerprint: u64,
    /// For a grammar in another notation, the original file and its translation.
    #[cfg(feature = "import")]
    original: Option<(Source, import::Imported)>,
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
        let mut hasher = DefaultHasher::new();
        (&bytes, format!("{options:?}")).hash(&mut hasher);
        let source = Source::decode(path.display().to_string(), bytes).map_err(Problem::Undecodable)?;
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        #[cfg(not(feature = "import"))]
        if keller_generator::base::notation::Notation::from_extension(extension).is_some() {
            return Err(Problem::NeedsImport(path.to_owned()));
        }
        #[cfg(feature = "import")]
        if let Some(notation) = import::Notation::from_extension(extension) {
            let import::Translation { imported, mut lowered } = import::read(&source, notation, options)
                .map_err(|errors| {
                    Problem::Grammar(diagnostic::render(&errors, &source.clone().into(), Colour::Plain))
                })?;
            lowered.grammar.iter_mut().for_each(|grammar| grammar.remove_unreached());
            return Ok(Self {
                lowered,
                paths,
                fingerprint: hasher.finish(),
                original: Some((source, imported)),
            });
        }
        let lowered = lower::read(source, options, &mut read);
        // A file whose `include` is turned off is still a fragment, which need not be a whole grammar.
        paths.extend(lowered.conditions.unread_files.iter().filter_map(|path| fs::canonicalize(path).ok()));
        lowered.sources.iter().for_each(|source| (&source.name, &source.text).hash(&mut hasher));
        Ok(Self {
            lowered,
            paths,
            fingerprint: hasher.finish(),
            #[cfg(feature = "import")]
            original: None,
        })
    }

    /// Whether this grammar includes `other`, directly or through further files.
    pub fn includes(&self, other: &GrammarFile) -> bool {
        self.paths[1..].contains(&other.paths[0])
    }

    /// Compiles the grammar. A grammar with errors gives [`Problem::Grammar`].
    pub fn compile(self) -> Result<Compiled, Problem> {
        let compilation = keller_generator::compile_lowered(self.lowered);
        let (rust, diagnostics, sources) = (compilation.rust(), compilation.diagnostics, compilation.sources);
        #[cfg(feature = "import")]
        let (diagnostics, sources) = match self.original {
            None => (diagnostics, sources),
            Some((source, imported)) => (imported.all_diagnostics(diagnostics), source.into()),
        };
        let rendered = diagnostic::render(&diagnostics, &sources, Colour::Plain);
        let can_be_denied = diagnostics.iter().any(|diagnostic| !diagnostic.is_advisory);
        match rust {
            Some(rust) => Ok(Compiled { rust, warnings: Warnings { text: rendered, can_be_denied } }),
            None => Err(Problem::Grammar(rendered)),
        }
    }
}
